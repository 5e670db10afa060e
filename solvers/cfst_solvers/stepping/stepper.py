"""What the section and member tracers share: limits, step sizes, peak bisection and point spacing.

A curve is found in two passes. The first takes adaptive steps and solves for the peak and the end.
The second solves at the points asked for, so their number does not move the capacity.
"""

import math
from typing import NamedTuple

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inner, number

# Why a path stopped.
AT_STRAIN_LIMIT, AT_TENSILE_LIMIT, LOAD_FELL, NO_EQUILIBRIUM, BIFURCATION = range(5)
AT_PRELOAD, PRELOAD_FAILS, PATH_FINISHED, HELD_LOAD_FAILS, HELD_LOAD_LOST = range(5, 10)
GOING = -1
# The first columns of a path: the control strain so far, the load or moment, and its rate.
CONTROL, VALUE, RATE = range(3)
# The first columns of a summary.
STOP, COUNT, STILL_RISING = range(3)

MOST_STEPS = 3000
TENSILE_LIMIT = 0.2
FIRST_STEP = 1e-4
SMALLEST_STEP = 1e-10
_LANDING = 1e-7
# A drop on cracking is not the falling branch.
_LEAST_STRAIN_TO_STOP = 0.002


class Limits(NamedTuple):
    strain: float  # the capacity is sought up to here
    last_strain: float
    stop_fraction: float
    growth: float  # of the step, as a share of the strain so far
    points: int  # 0 keeps the peak only


@inner
def bisected(step: float, room: float, rate: float, negligible: float) -> float:
    """The step to take when a peak or a failure is known to lie within `room`."""
    return min(step, room if rate * room <= negligible or room < SMALLEST_STEP else room / 2)


@inner
def passed_a_peak(
    before: Array, value: float, rate: float, step: float, best: float, negligible: float
) -> bool:
    """Whether the step jumped a maximum that could beat `best` and is not yet pinned down."""
    gain = before[RATE] * step
    turned = rate <= 0 or value < before[VALUE]
    return turned and gain > negligible and before[VALUE] + 2 * gain > best and step > SMALLEST_STEP


@inner
def progress(high: float, low: float, N: float, limits: Limits, preload: float) -> tuple[float, int]:
    """The share used of whichever limit is nearest, and that limit."""
    share, limit = high / limits.last_strain, AT_STRAIN_LIMIT
    if -low / TENSILE_LIMIT > share:
        share, limit = -low / TENSILE_LIMIT, AT_TENSILE_LIMIT
    if preload > 0 and N / preload > share:
        share, limit = N / preload, AT_PRELOAD
    return share, limit


@inner
def overshot(share: float) -> bool:
    return share > 1 + _LANDING


@inner
def reason_to_stop(share: float, limit: int, high: float, value: float, best: float, limits: Limits) -> int:
    if share > 1 - _LANDING:
        return limit
    if high > _LEAST_STRAIN_TO_STOP and best > 0 and value < limits.stop_fraction * best:
        return LOAD_FELL
    return GOING


@inner
def _arc(path: Array, k: int, span: float, height: float) -> float:
    across, up = (
        (path[k + 1, CONTROL] - path[k, CONTROL]) / span,
        (path[k + 1, VALUE] - path[k, VALUE]) / height,
    )
    return math.sqrt(across * across + up * up)


@inner
def space_points(path: Array, last: int, peak: int, places: Array) -> None:
    """Spread the points evenly along the drawn curve, with one on the peak.

    A place is a step number plus the fraction of the next step.
    """
    span = path[last, CONTROL] - path[0, CONTROL]
    height = abs(path[peak, VALUE]) + abs(path[0, VALUE]) + 1e-300
    to_peak = total = 0.0
    for k in range(last):
        total += _arc(path, k, span, height)
        if k < peak:
            to_peak = total
    end = len(places) - 1
    slot = 0 if peak == 0 else end if peak == last else min(max(int(end * to_peak / total + 0.5), 1), end - 1)
    k, covered = number(0), 0.0
    arc = _arc(path, k, span, height)
    for j in range(1, end):
        wanted = to_peak * j / slot if j < slot else to_peak + (total - to_peak) * (j - slot) / (end - slot)
        while k < last - 1 and covered + arc < wanted:
            covered += arc
            k += 1
            arc = _arc(path, k, span, height)
        places[j] = k + min((wanted - covered) / arc, 1.0)
    places[0], places[end], places[slot] = 0, last, peak
