"""What the solvers that follow turning points share: the targets, the step size and the peak's place."""

from typing import NamedTuple

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.jit.decorators import inner

_FIRST_STEP = 8e-4
_GROWTH = 0.25


class Routes(NamedTuple):
    """After its start at zero, case i's curve has a point at each of targets[bounds[i]:bounds[i + 1]]."""

    targets: Array
    is_given: AnyArray  # by the user, so the point may not move
    bounds: AnyArray


@inner
def longest_step(travel: float) -> float:
    """In strain, once it has changed by `travel` since the last reversal."""
    return max(_FIRST_STEP, _GROWTH * travel)


@inner
def resistance(heading: float, displacement: float, load: float) -> float:
    """The load as a candidate for the peak. Pulling a leaning member upright is no measure of strength."""
    return heading * load if heading * displacement >= 0 else 0.0


@inner
def still_rising(targets: Array, peak_at: float) -> bool:
    """Whether the path goes no further on the peak's side."""
    for target in targets:
        if (target - peak_at) * peak_at > 0:
            return False
    return peak_at != 0


@inner
def add_peak(peak: Array, curve: Array, count: int, before: int, is_given: AnyArray) -> int:
    """Put a peak that lies just before point `before` on the curve; gives the new count.

    It takes the place of a neighbour, unless both are the user's.
    """
    at = before
    if before == count or is_given[before - 1]:
        if before > 1 and not is_given[before - 2]:
            at = before - 1
        else:
            for point in range(count, before, -1):
                for row in range(len(peak)):
                    curve[row, point] = curve[row, point - 1]
            count += 1
    for row in range(len(peak)):
        curve[row, at] = peak[row]
    return count
