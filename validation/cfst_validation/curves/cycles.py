"""What a test report gives: backbone, yield point, ductility, and each cycle's energy, damping and stiffness.

The deformation `x` starts at zero and runs one way between its turning points, as `clean_loops` leaves it.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import unknown_name
from cfst_validation.curves.cleaning import deformation_at, is_reversed, turning_points
from cfst_validation.curves.measures import DUCTILITY_SHARE, peak, stiffness, work_up_to

YIELD_METHODS = ("secant", "energy")
SECANT_SHARE = 0.75
# An excursion must pass all earlier ones by this share, or it repeats their amplitude.
NEW_AMPLITUDE = 0.03
# A deformation or a load under this share of the greatest is taken as a return to zero.
NEAR_ZERO = 0.05
SPRINGY = 0.5


class Backbone(NamedTuple):
    """The envelope in one direction and its landmarks, all with that direction's sign."""

    direction: str
    x: Array
    load: Array
    yield_deformation: float
    yield_load: float
    peak_deformation: float
    peak_load: float
    ultimate_deformation: float
    ductility: float
    ultimate_reached: bool  # if not, the last two are lower bounds


class Cycle(NamedTuple):
    """One loop. The loads are those at its two turning points."""

    deformation_max: float
    load_at_max: float
    deformation_min: float
    load_at_min: float
    energy: float
    cumulative_energy: float
    damping: float
    secant_stiffness: float


def backbones(x: Array, load: Array, yield_method: str = "secant") -> list[Backbone]:
    """The backbone of each direction in which the specimen was pushed: "positive", then "negative"."""
    if yield_method not in YIELD_METHODS:
        raise unknown_name("yield method", yield_method, YIELD_METHODS)
    found = []
    for direction, sign in (("positive", 1), ("negative", -1)):
        along, force = _envelope(sign * x, sign * load)
        if along[-1] <= NEAR_ZERO * np.abs(x).max() or force.max() <= 0:
            continue
        x_peak, top = peak(along, force)
        if yield_method == "secant":
            x_yield = deformation_at(along, force, SECANT_SHARE * top) / SECANT_SHARE
        else:
            x_yield = 2 * (x_peak - work_up_to(along, force, x_peak) / top)
        falling = along >= x_peak
        reached = bool(force[falling].min() <= DUCTILITY_SHARE * top)
        x_last = float(along[-1])
        if reached:
            x_last = deformation_at(along[falling], -force[falling], -DUCTILITY_SHARE * top)
        backbone = Backbone(
            direction=direction,
            x=sign * along,
            load=sign * force,
            yield_deformation=sign * x_yield,
            yield_load=sign * float(np.interp(x_yield, along, force)),
            peak_deformation=sign * x_peak,
            peak_load=sign * top,
            ultimate_deformation=sign * x_last,
            ductility=x_last / x_yield if x_yield > 0 else math.nan,
            ultimate_reached=reached,
        )
        found.append(backbone)
    return found


def _envelope(x: Array, load: Array) -> tuple[Array, Array]:
    """The first loading whole, then the tip of each excursion to a new amplitude, and any peak before it.

    If the load is never reversed, reloading rejoins the first loading, and all new ground is kept.
    """
    chosen, reach, one_sided = [0], 0.0, not is_reversed(load)
    for start, end in pairwise(turning_points(x)):
        if x[end] <= (1 + NEW_AMPLITUDE) * reach:
            continue
        new = start + np.flatnonzero(x[start : end + 1] > reach)
        strongest = new[load[new].argmax()]
        if start == 0 or one_sided:
            chosen += new.tolist()
        else:
            chosen += [strongest, end] if load[strongest] > 1.01 * abs(load[end]) else [end]
        reach = x[end]
    return x[chosen], np.r_[0.0, load[chosen[1:]]]


def cycles(x: Array, load: Array) -> list[Cycle]:
    """Each complete cycle: out, back, and on to zero deformation. A one-sided cycle ends where it turns."""
    ends = turning_points(x)
    work = np.r_[0.0, np.cumsum(np.diff(x) * (load[1:] + load[:-1]) / 2)]
    sign, found, before = np.sign(x[ends[1]]), [], 0.0
    for number in range(1, len(ends) - 1, 2):
        out, back, *later = ends[number : number + 3]
        stop = later[0] if later and sign * x[back] < 0 else back
        leg = slice(back, stop + 1)
        if sign * x[back] < 0 <= sign * x[stop]:
            total = _work_at_zero(sign * x[leg], sign * load[leg], work[leg])
        elif stop < ends[-1] or _near_zero(x, stop, out) or _near_zero(load, stop, out):
            total = float(work[stop if stop == ends[-1] else back])
        else:
            break
        high, low = (out, back) if sign > 0 else (back, out)
        span, rise, energy = x[high] - x[low], load[high] - load[low], total - before
        # Once the turning points carry little of the loop's load, no linear spring stands for the loop.
        springy = rise > SPRINGY * np.ptp(load[ends[number - 1] : back + 1])
        damping = 2 * energy / (math.pi * span * rise) if springy else math.nan
        cycle = Cycle(
            deformation_max=float(x[high]),
            load_at_max=float(load[high]),
            deformation_min=float(x[low]),
            load_at_min=float(load[low]),
            energy=energy,
            cumulative_energy=total,
            damping=float(damping),
            secant_stiffness=float(rise / span),
        )
        found.append(cycle)
        before = total
    return found


def _near_zero(values: Array, index: int, tip: int) -> bool:
    return bool(abs(values[index]) <= NEAR_ZERO * abs(values[tip]))


def _work_at_zero(x: Array, load: Array, work: Array) -> float:
    """The work done by the time a rising `x` reaches zero."""
    last = int(np.argmax(x >= 0)) - 1
    return float(work[last] - x[last] * (load[last] + np.interp(0.0, x, load)) / 2)


def report_measures(x: Array, load: Array, name: str) -> dict[str, float]:
    """The figures on which bending tests are compared. Each landmark is the mean of the two directions'."""
    sides = backbones(x, load)

    def mean(values: list[float]) -> float:
        return float(np.mean(np.abs(values))) if values else math.nan

    return {
        f"{name}_max": float((load * np.sign(x)).max()),
        "deformation_peak": mean([side.peak_deformation for side in sides]),
        "stiffness": mean([stiffness(np.abs(side.x), np.abs(side.load)) for side in sides]),
        "yield_deformation": mean([side.yield_deformation for side in sides]),
        "yield_load": mean([side.yield_load for side in sides]),
        "ductility": mean([side.ductility for side in sides if side.ultimate_reached]),
        "energy": float(np.trapezoid(load, x)),
    }
