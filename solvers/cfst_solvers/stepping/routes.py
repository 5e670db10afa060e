"""Paths that go from one given target to the next, and may turn back: cycles, beams and cantilevers."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.jit.decorators import inlined, inner, pasted
from cfst_solvers.stepping import stops
from cfst_solvers.stepping.limits import HIGHER

_FIRST_STEP = 8e-4
_GROWTH = 0.25
GREATEST_HELD_STRAIN = 0.02  # a load that needs more, before the path starts, is not carried

# The fields that a solver's `path.progress` record must have. `heading` is 1 or −1 towards `target`, and
# `count` is of the curve's points so far. The peak is `best`, at `peak_at`. It lies just before the point
# `peak_before`, which is zero if the peak is itself a point.
PROGRESS_FLOATS, PROGRESS_INTEGERS = "target heading best peak_at", "count peak_before"


class Routes(NamedTuple):
    """After its start at zero, case i's curve has a point at each of targets[bounds[i]:bounds[i + 1]]."""

    targets: Array
    is_given: AnyArray  # by the user, so the point may not move
    bounds: AnyArray


def route_follower(
    step_on: Callable[[Any, float], int], turn: Callable[[Any], None], write: Callable[[Any, float], None]
) -> Callable[[Any, float, Array], int]:
    """The loop over targets for one solver. It takes the path, its start and the targets.

    `step_on` is the solver's stepper, which stops AT_TARGET. `turn(path)` is called before the heading
    changes, and `write(path, place)` writes the last point accepted as the curve's next.
    """

    @pasted
    def follow(path: Any, place: float, targets: Array) -> int:
        progress = path.progress
        progress.heading = progress.best = progress.peak_at = 0.0
        progress.count = progress.peak_before = 0
        while True:
            write(path, place)
            progress.count += 1
            if progress.count > len(targets):
                return stops.PATH_FINISHED
            progress.target = targets[progress.count - 1]
            if (progress.target - place) * progress.heading <= 0:
                turn(path)
                progress.heading = math.copysign(1.0, progress.target - place)
            stop = step_on(path, math.inf)
            if stop != stops.AT_TARGET:
                return stop
            place = progress.target

    return follow


@inner
def usual_step(travel: float) -> float:
    """In strain, once it has changed by `travel` since the last reversal."""
    return max(_FIRST_STEP, _GROWTH * travel)


@inlined
def may_be_peak(progress: Any, place: float) -> bool:
    """Pulling a leaning member upright is no measure of its strength."""
    return progress.heading * place >= 0


@inner
def note_peak(progress: Any, place: float, load: float, at_target: bool) -> bool:
    """Whether an accepted point is the new peak."""
    if not (may_be_peak(progress, place) and progress.heading * load > HIGHER * progress.best):
        return False
    progress.best, progress.peak_at = abs(load), place
    progress.peak_before = 0 if at_target else progress.count
    return True


@inner
def still_rising(progress: Any, targets: Array) -> bool:
    """Whether the peak is at a target, and the path went no further on that side."""
    if progress.peak_before or progress.peak_at == 0:
        return False
    for target in targets[: progress.count - 1]:  # noqa: SIM110 (kernels have no generators)
        if (target - progress.peak_at) * progress.peak_at > 0:
            return False
    return True


@inner
def finish_curve(progress: Any, peak: Array, curve: Array, is_given: AnyArray) -> int:
    """Put the peak on the curve; gives the count of points, which is zero if curves are not kept.

    The peak takes the place of a neighbour, unless both are the user's.
    """
    count, before = progress.count, progress.peak_before
    if not curve.shape[1]:
        return 0
    if not before:
        return count
    # Point k is at target k − 1.
    if before < count and not is_given[before - 1]:
        at = before
    elif before > 1 and not is_given[before - 2]:
        at = before - 1
    else:
        for point in range(count, before, -1):
            for row in range(len(peak)):
                curve[row, point] = curve[row, point - 1]
        at, count = before, count + 1
    for row in range(len(peak)):
        curve[row, at] = peak[row]
    return count
