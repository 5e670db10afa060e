"""The backbone of a record in each direction, with its yield point and ductility.

The deformation `x` starts at zero and runs one way between its turning points, as `clean_loops` leaves it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Caution, Notes
from cfst_common.errors import unknown_name
from cfst_validation.curves.cleaning import deformation_at, is_reversed
from cfst_validation.curves.measures import DUCTILITY_SHARE, NEAR_ZERO, peak, stiffness, work_up_to
from cfst_validation.curves.reversals import turning_points

YIELD_METHODS = ("secant", "energy")
SECANT_SHARE = 0.75
# Repeats of an amplitude creep beyond it. A new one gains this share of what the last did, but always
# within these shares of the amplitude.
NEW_GAIN = 0.25
NEW_AMPLITUDE = (0.03, 0.1)
# A loop's corner is within this share of its amplitude.
NEAR_TIP = 0.05
# A load on the way to a tip is the peak if it is this many times the highest tip's.
ABOVE_THE_TIPS = 1.01
# A last excursion that goes this many times as far as any cycle is a push to failure.
FINAL_PUSH = 1.5
# An amplitude over this many times the last leaves a wide gap. Ordinary protocols at most double it.
WIDE_GAP = 2.5
# A leg continues the backbone if it passes the last tip no more than this share of its top load above it.
STEP = 0.1
# A chord across a wide gap hides the yield if the stiffness before it would put that this many times nearer.
HIDDEN_YIELD = 1.3
# A chord stands for a loading that stays within this share of its tip's load from it.
NEAR_CHORD = 0.3
# A straight rise yields at its peak, and noise may put that up to this share beyond it.
STRAIGHT_RISE = 0.05

ONE_CHORD = Caution(
    "left_blank",
    "The yield point and ductility are blank: the backbone rises in one chord, which hides the yield.",
)
IN_WIDE_GAP = Caution(
    "left_blank",
    "The yield point and ductility are blank: the yield lies in a wide gap between two amplitudes, where "
    "the record does not trace the backbone.",
)
NO_YIELD = Caution(
    "left_blank", "The yield point and ductility are blank: the backbone does not soften before its peak."
)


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


def backbones(x: Array, load: Array, yield_method: str = "secant") -> tuple[list[Backbone], Notes]:
    """The backbone of each direction that was pushed, "positive" first, and why any figure is blank."""
    if yield_method not in YIELD_METHODS:
        raise unknown_name("yield method", yield_method, YIELD_METHODS)
    found, reasons, ends = [], [], turning_points(x)
    for direction, sign in (("positive", 1), ("negative", -1)):
        chosen = _envelope(sign * x, sign * load, ends)
        along, force = sign * x[chosen], np.r_[0.0, sign * load[chosen[1:]]]
        if along[-1] <= NEAR_ZERO * np.abs(x).max() or force.max() <= NEAR_ZERO * np.abs(load).max():
            continue
        x_peak, top = peak(along, force)
        x_yield, reason = math.nan, NO_YIELD
        if _rises_in_one_chord(sign * x, sign * load, ends, chosen):
            reason = ONE_CHORD
        elif _yields_in_wide_gap(sign * x, sign * load, ends, chosen):
            reason = IN_WIDE_GAP
        else:
            x_yield = _yield_deformation(along, force, yield_method)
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
            ductility=x_last / x_yield,
            ultimate_reached=reached,
        )
        found.append(backbone)
        reasons.append(reason if math.isnan(x_yield) else None)
    notes = Notes()
    for caution in (ONE_CHORD, IN_WIDE_GAP, NO_YIELD):
        notes.warn(np.array([reason is caution for reason in reasons], dtype=bool), caution)
    return found, notes


def _envelope(x: Array, load: Array, ends: list[int]) -> list[int]:
    """Indices of the first loading, of the first cycle's tip at each new amplitude, and of the peak.

    The curve between the tips is kept where the load is never reversed, in a last push to failure, and
    across a wide gap between amplitudes.
    """
    chosen, summits, one_sided = [0], [], not is_reversed(load)
    reach = least_gain = 0.0
    for start, end in pairwise(ends):
        if x[end] <= reach + least_gain or x[end] < x[start]:
            continue
        leg = np.arange(start + 1, end + 1)
        new = leg[x[leg] > reach]
        is_last = x[end:].min() > 0 and x[end:].max() == x[end]
        if start == 0:
            chosen += new.tolist() if one_sided or is_last else new[new <= _tip(x, load, new)].tolist()
        elif one_sided:
            # Reloading is still on its way up when it passes the last amplitude.
            regained = load[new] >= min(load[chosen[-1]], load[new].max())
            chosen += new[regained.argmax() :].tolist()
        elif is_last and x[end] > FINAL_PUSH * np.abs(x[: start + 1]).max():
            chosen += _from_chord(x, load, chosen[-1], new)
        elif reach and x[end] > WIDE_GAP * reach and _continues(x, load, chosen[-1], leg):
            chosen += _from_chord(x, load, chosen[-1], new[new <= _tip(x, load, new)])
        else:
            chosen.append(_tip(x, load, new))
            if x[strongest := leg[load[leg].argmax()]] > reach:
                summits.append(int(strongest))
        least_gain = x[end] * np.clip(NEW_GAIN * (1 - reach / x[end]), *NEW_AMPLITUDE)
        reach = x[end]
    if summits and load[summits].max() > ABOVE_THE_TIPS * load[chosen].max():
        chosen = sorted([*chosen, summits[load[summits].argmax()]])
    return chosen


def _from_chord(x: Array, load: Array, tip: int, new: AnyArray) -> list[int]:
    """The `new` points from where they reach their chord from the last tip. Until then they are reloading."""
    chord = np.interp(x[new], x[[tip, new[-1]]], load[[tip, new[-1]]])
    return new[np.argmax(load[new] >= chord) :].tolist()


def _continues(x: Array, load: Array, tip: int, leg: AnyArray) -> bool:
    """After yielding the other way, a leg passes the last tip far above it, and would put a step there."""
    return bool(np.interp(x[tip], x[leg], load[leg]) - load[tip] <= STEP * load[leg].max())


def _tip(x: Array, load: Array, leg: AnyArray) -> int:
    """The corner of a loop. A specimen that is held there creeps on a little, and sheds load as it does."""
    near = leg[x[leg] >= (1 - NEAR_TIP) * x[leg[-1]]]
    return int(near[np.argmax(x[near] * load[near])]) if load[leg[-1]] > 0 else int(leg[-1])


def _rises_in_one_chord(x: Array, load: Array, ends: list[int], chosen: list[int]) -> bool:
    """Whether most of the rise is the chord to a first tip, and the specimen had yielded on its way there."""
    tip = chosen[1]
    if tip <= ends[1] or load[tip] < SECANT_SHARE * load[chosen[1:]].max():
        return False
    leg = np.arange(max(end for end in ends if end < tip), tip + 1)
    pushing = leg[load[leg] >= 0]
    gap = np.abs(load[pushing] - load[tip] * x[pushing] / x[tip]).max()
    return len(chosen) == 2 or bool(gap > NEAR_CHORD * load[tip])


def _yields_in_wide_gap(x: Array, load: Array, ends: list[int], chosen: list[int]) -> bool:
    """Whether the secant's point is on a long chord between tips, along which the specimen softened."""
    level = SECANT_SHARE * load[chosen[1:]].max()
    number = 1 + int(np.argmax(load[chosen[1:]] >= level))
    before, after = chosen[number - 1 : number + 1]
    start = max(end for end in ends if end < after)
    if number == 1 or before > start or x[after] <= WIDE_GAP * x[before]:
        return False
    leg = np.arange(start + 1, after + 1)
    traced = np.any((x[leg] > x[before]) & (x[leg] < x[after])) and _continues(x, load, before, leg)
    on_chord = np.interp(level, load[[before, after]], x[[before, after]])
    return bool(not traced and on_chord * load[before] > HIDDEN_YIELD * level * x[before])


def _yield_deformation(x: Array, load: Array, method: str) -> float:
    """NaN unless it lies between the origin and the peak."""
    x_peak, top = peak(x, load)
    if method == "secant":
        x_yield = deformation_at(x, load, SECANT_SHARE * top) / SECANT_SHARE
    else:
        x_yield = 2 * (x_peak - work_up_to(x, load, x_peak) / top)
    if 0 < x_yield <= (1 + STRAIGHT_RISE) * x_peak and np.interp(x_yield, x, load) > 0:
        return min(x_yield, x_peak)
    return math.nan


def report_measures(curves: Sequence[tuple[Array, Array]], name: str) -> list[dict[str, float]]:
    """The figures on which bending tests are compared. Each landmark is the mean of the two directions'.

    A direction in which any curve shows no yield point stays out for them all, if that leaves one.
    """
    found = [backbones(*curve)[0] for curve in curves]
    blank = {side.direction for sides in found for side in sides if math.isnan(side.yield_deformation)}
    return [
        _measures(*curve, [side for side in sides if side.direction not in blank] or sides, name)
        for curve, sides in zip(curves, found, strict=True)
    ]


def _measures(x: Array, load: Array, sides: list[Backbone], name: str) -> dict[str, float]:
    def mean(values: list[float]) -> float:
        return float(np.mean(np.abs(values))) if values else math.nan

    return {
        f"{name}_max": float((load * np.sign(x)).max()),
        "deformation_peak": mean([side.peak_deformation for side in sides]),
        "stiffness": mean([stiffness(np.abs(side.x), _outwards(side)) for side in sides]),
        "yield_deformation": mean([side.yield_deformation for side in sides]),
        "yield_load": mean([side.yield_load for side in sides]),
        "ductility": mean([side.ductility for side in sides if side.ultimate_reached]),
        "energy": float(np.trapezoid(load, x)),
    }


def _outwards(side: Backbone) -> Array:
    return side.load * np.sign(side.peak_load)
