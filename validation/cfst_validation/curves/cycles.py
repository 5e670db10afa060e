"""Each cycle's energy, damping and stiffness.

The deformation `x` starts at zero and runs one way between its turning points, as `clean_loops` leaves it.
"""

import math
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution, Notes
from cfst_validation.curves.measures import NEAR_ZERO
from cfst_validation.curves.reversals import turning_points

# The turning points must differ by this share of the loop's range of load for a spring to stand for it.
SPRINGY = 0.5
# That of a rigid–plastic loop, which fills the rectangle between its turning points.
MOST_DAMPING = 2 / math.pi
# Negative work is that of an elastic cycle, and so zero, while it is within this much damping.
ELASTIC_DAMPING = 0.005

GIVES_BACK_WORK = Caution(
    "left_blank",
    "The energy and damping are blank: the loop gives back more work than it takes, as when it does not "
    "close or one channel lags.",
)
NEGATIVE_TOTAL = Caution("left_blank", "The cumulative energy is blank: the work done so far is negative.")
NO_SPRING = Caution(
    "left_blank", "The damping is blank: the turning points carry under half of the loop's range of load."
)
NO_STIFFNESS = Caution(
    "left_blank", "The secant stiffness is blank: the load does not rise between the turning points."
)
OVER_RIGID_PLASTIC = Caution(
    "left_blank",
    "The damping is blank: it would pass 0.64, that of a rigid–plastic loop, as this one does not close or "
    "loses its strength.",
)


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


def cycles(x: Array, load: Array) -> tuple[list[Cycle], Notes]:
    """Each complete cycle, and why any of its figures is blank."""
    notes, loops = Notes(), _loops(x, load)
    if not loops:
        return [], notes
    high, low, load_range, total = map(np.array, zip(*loops, strict=True))
    span, rise = x[high] - x[low], load[high] - load[low]
    unnoticed = ELASTIC_DAMPING * math.pi / 2 * span * load_range
    energy = np.diff(total, prepend=0.0)
    energy = np.where(energy < -unnoticed, np.nan, energy.clip(0))
    total = np.where(total < -np.cumsum(unnoticed), np.nan, total.clip(0))
    springy = rise > SPRINGY * load_range
    damping = 2 * energy / (math.pi * span * np.where(springy, rise, np.nan))
    notes.warn(np.isnan(energy), GIVES_BACK_WORK)
    notes.warn(np.isnan(total), NEGATIVE_TOTAL)
    notes.warn(~springy, NO_SPRING)
    notes.warn(damping > MOST_DAMPING, OVER_RIGID_PLASTIC)
    notes.warn(rise <= 0, NO_STIFFNESS)
    columns = {
        "deformation_max": x[high],
        "load_at_max": load[high],
        "deformation_min": x[low],
        "load_at_min": load[low],
        "energy": energy,
        "cumulative_energy": total,
        "damping": np.where(damping > MOST_DAMPING, np.nan, damping),
        "secant_stiffness": np.where(rise > 0, rise / span, np.nan),
    }
    found = [Cycle(**{key: float(values[i]) for key, values in columns.items()}) for i in range(len(loops))]
    return found, notes


class _Loop(NamedTuple):
    high: int
    low: int
    load_range: float
    work_so_far: float


def _loops(x: Array, load: Array) -> list[_Loop]:
    """A cycle goes out, back, and on to zero deformation, or as near to it as the record then comes."""
    ends = turning_points(x)
    work = np.r_[0.0, np.cumsum(np.diff(x) * (load[1:] + load[:-1]) / 2)]
    sign, found = np.sign(x[ends[1]] - x[0]), []
    x, load = sign * x, sign * load
    for number in range(1, len(ends) - 1, 2):
        start, out, back, *later = ends[number - 1 : number + 3]
        stop = later[0] if later and x[back] < 0 else back
        # Taking the load off ends a cycle, but only half of one in a test that pushes both ways.
        unloaded = _near_zero(load, stop, out) and (stop != back or x[start] >= 0)
        if x[back] < 0 <= x[stop]:
            total = _work_at_zero(x[back : stop + 1], load[back : stop + 1], work[back : stop + 1])
        elif stop < ends[-1] or unloaded or _near_zero(x, stop, out):
            total = float(work[stop])
        else:
            break
        high, low = (out, back) if sign > 0 else (back, out)
        found.append(_Loop(high, low, float(np.ptp(load[start : back + 1])), total))
    return found


def _near_zero(values: Array, index: int, tip: int) -> bool:
    return bool(abs(values[index]) <= NEAR_ZERO * abs(values[tip]))


def _work_at_zero(x: Array, load: Array, work: Array) -> float:
    """The work done by the time a rising `x` reaches zero."""
    last = int(np.argmax(x >= 0)) - 1
    return float(work[last] - x[last] * (load[last] + np.interp(0.0, x, load)) / 2)
