"""What every kernel call shares: its limits, and names for what it returns."""

from typing import NamedTuple

from cfst_common.arrays import AnyArray, Array
from cfst_solvers.settings import Settings
from cfst_solvers.stepping.limits import Limits

# A perfectly straight column never leaves the straight path, so this share of L always remains.
LEAST_BOW = 1e-6
# The strain to which laws are needed when a path of turning points, not a strain, ends the curve.
PATH_REACH = 0.25
USUAL_GROWTH = 0.125


class Traces(NamedTuple):
    """Case i's curve is the first `counts[i]` of its `points` columns."""

    stop: AnyArray
    counts: AnyArray
    still_rising: AnyArray
    peak: dict[str, Array]  # NaN where nothing was solved
    curve: dict[str, Array]  # (cases, points)
    shape: dict[str, Array]  # (cases, stations), for members, beams and cantilevers


def reach_of(settings: Settings) -> float:
    """The strain to which laws are needed; a step may try a little past the limit."""
    return 1.25 * (settings.max_strain or settings.strain_limit)


def limits_of(settings: Settings, stub: bool = False) -> Limits:
    last = settings.max_strain if stub and settings.max_strain else settings.strain_limit
    return Limits(
        float(settings.strain_limit),
        float(last),
        -1.0 if stub else float(settings.stop_fraction),
        USUAL_GROWTH,
        int(settings.points) if settings.curves else 0,
    )
