"""Paths that go one way until they meet a limit: those of columns, and of moment–curvature.

Such a curve is found in two passes. The first is the stepper's, and solves for the peak and the end.
The second solves at the points asked for, so their number does not move the capacity.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, number
from cfst_fibre.kernels.layout import record, records
from cfst_solvers.stepping import stepper, stops

MOST_STEPS = 3000
TENSILE_LIMIT = 0.2
_LANDING = 1e-7  # the share of a limit within which the last step must land
_LEAST_STRAIN_TO_STOP = 0.002  # a drop on cracking is not the falling branch
HIGHER = 1 + 1e-12  # a new peak must beat the old by more than rounding, or a level curve's would wander

# `control` is the sum of the steps, and `strain` the greatest compressive one. `share` is how much has been
# used of the nearest limit, and `limit` is the stop that it would give.
_STEP = record("control value rate strain share", "limit", "may_be_peak")
# `last` and `peak` are step numbers. `preload` is a load at which to stop, or zero.
_TALLY = record("preload", "last peak")


class Limits(NamedTuple):
    strain: float  # the capacity is sought up to here
    last_strain: float
    stop_fraction: float
    growth: float  # of the step, as a share of the strain so far
    points: int  # 0 keeps the peak only


class Log(NamedTuple):
    """The first pass, and where along it the second puts its points."""

    steps: Any  # the one after the last is the attempt
    tally: Any  # (1,)
    places: Array  # each is a step number plus the fraction of the next step

    @classmethod
    def empty(cls, points: int) -> "Log":
        return cls(records(MOST_STEPS, _STEP), records(1, _TALLY), np.empty(max(points, 1)))


@inner
def begin(log: Log, preload: float) -> None:
    tally = log.tally[0]
    tally.last, tally.peak, tally.preload = -1, 0, preload


@inlined
def next_step(log: Log) -> Any:
    return log.steps[log.tally[0].last + 1]


@inner
def note_strains(log: Log, limits: Limits, high: float, low: float, N: float) -> None:
    """Enter how near the attempt comes to each limit."""
    new, preload = next_step(log), log.tally[0].preload
    new.strain, new.share, new.limit = high, high / limits.last_strain, stops.AT_STRAIN_LIMIT
    if -low / TENSILE_LIMIT > new.share:
        new.share, new.limit = -low / TENSILE_LIMIT, stops.AT_TENSILE_LIMIT
    if preload > 0 and N / preload > new.share:
        new.share, new.limit = N / preload, stops.AT_PRELOAD


@inlined
def overshot(log: Log) -> bool:
    return next_step(log).share > 1 + _LANDING


@inlined
def aim_at_limit(log: Log, step: float, leaping: bool) -> stepper.Attempt:
    """What to do about a step that overshot."""
    old, new = log.steps[log.tally[0].last], next_step(log)
    if leaping or step < stepper.SMALLEST_STEP:
        return stepper.stopped(new.limit)
    return stepper.retry(step * (1 - old.share) / (new.share - old.share))


@inner
def keep_step(log: Log, limits: Limits) -> int:
    """Make the attempt the last step; gives GOING or why to stop."""
    new, tally = next_step(log), log.tally[0]
    tally.last += 1
    best = log.steps[tally.peak].value
    if new.may_be_peak and new.value > max(best, HIGHER * best):
        tally.peak, best = tally.last, new.value
    if new.share > 1 - _LANDING:
        return new.limit
    if new.strain > _LEAST_STRAIN_TO_STOP and best > 0 and new.value < limits.stop_fraction * best:
        return stops.LOAD_FELL
    return stops.NO_EQUILIBRIUM if tally.last == len(log.steps) - 1 else stops.GOING


@inner
def _arc(steps: Any, k: int, width: float, height: float) -> float:
    across = (steps[k + 1].control - steps[k].control) / width
    up = (steps[k + 1].value - steps[k].value) / height
    return math.sqrt(across * across + up * up)


@inner
def space_points(log: Log) -> None:
    """Spread the places evenly along the curve as it would be drawn, with one on the peak."""
    steps, places, last, peak = log.steps, log.places, log.tally[0].last, log.tally[0].peak
    width = steps[last].control - steps[0].control
    height = abs(steps[peak].value) + abs(steps[0].value) + 1e-300
    to_peak = total = 0.0
    for k in range(last):
        total += _arc(steps, k, width, height)
        if k < peak:
            to_peak = total
    end = len(places) - 1
    if peak == 0:
        at_peak = 0
    elif peak == last:
        at_peak = end
    else:
        at_peak = min(max(int(end * to_peak / total + 0.5), 1), end - 1)
    k, covered = number(0), 0.0
    arc = _arc(steps, k, width, height)
    for j in range(1, end):
        if j < at_peak:
            wanted = to_peak * j / at_peak
        else:
            wanted = to_peak + (total - to_peak) * (j - at_peak) / (end - at_peak)
        while k < last - 1 and covered + arc < wanted:
            covered += arc
            k += 1
            arc = _arc(steps, k, width, height)
        places[j] = k + min((wanted - covered) / arc, 1.0)
    places[0], places[end], places[at_peak] = 0, last, peak


@inner
def raise_peak(peak: Array, curve: Array, row: int) -> None:
    """A ripple from the mesh can lift a point a hair over the solved peak. That point then becomes the peak.

    Each row of `curve` is a quantity, and `row` is the one that the peak is of.
    """
    for point in range(curve.shape[1]):
        if curve[row, point] > peak[row] * HIGHER:
            for quantity in range(len(peak)):
                peak[quantity] = curve[quantity, point]
