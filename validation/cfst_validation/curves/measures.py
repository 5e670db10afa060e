"""The measures on which a predicted curve is compared with a measured one."""

import math
from dataclasses import dataclass

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.curves.cleaning import deformation_at, straight_part

DUCTILITY_SHARE = 0.85
# A deformation or a load under this share of the greatest is taken as zero.
NEAR_ZERO = 0.05
# A prediction that covers less of its record than this has ended early.
NEARLY_ALL = 0.98


@dataclass(frozen=True)
class Measure:
    measured: float
    predicted: float

    @property
    def error(self) -> float:
        """100 (predicted − measured)/measured."""
        return 100 * (self.predicted - self.measured) / self.measured if self.measured else math.nan


def travel(x: Array) -> Array:
    """The distance along the path, by which loops are matched. It is `x` itself while `x` only rises."""
    return x - 2 * np.cumsum(np.minimum(np.diff(x, prepend=x[0]), 0))


def peak(x: Array, N: Array) -> tuple[float, float]:
    """Deformation and load at the peak; on a plateau, where the plateau begins."""
    return float(x[np.argmax(N.max() * (1 - 1e-6) <= N)]), float(N.max())


def stiffness(x: Array, N: Array) -> float:
    """Slope of the rise. Unlike a secant from the origin, it does not depend on any slack."""
    flexibility, _ = straight_part(x, N)
    return 1 / flexibility if flexibility > 0 else math.nan


def ductility(x: Array, N: Array) -> float:
    """Deformation once the load has fallen to 85 %, over that at the peak (Han et al. 2001), or NaN."""
    x_peak, N_max = peak(x, N)
    falling = x >= x_peak
    if x_peak <= 0 or N[falling].min() > DUCTILITY_SHARE * N_max:
        return math.nan
    return deformation_at(x[falling], -N[falling], -DUCTILITY_SHARE * N_max) / x_peak


def up_to(x: Array, N: Array, end: float) -> tuple[Array, Array]:
    if end >= x[-1]:
        return x, N
    return np.r_[x[x < end], end], np.r_[N[x < end], np.interp(end, x, N)]


def work_up_to(x: Array, N: Array, end: float) -> float:
    x, N = up_to(x, N, end)
    return float(np.trapezoid(N, x))


def as_far_as(x: Array, N: Array, distance: float) -> tuple[Array, Array]:
    """`up_to` for a curve that may turn back: its part within a distance along its path."""
    along = travel(x)
    return up_to(along, x, distance)[1], up_to(along, N, distance)[1]


def measures(measured: tuple[Array, Array], predicted: tuple[Array, Array]) -> dict[str, Measure]:
    """The prediction is cut where the test ends, and energy is summed as far as both curves reach."""
    predicted = up_to(*predicted, measured[0][-1])
    end = predicted[0][-1]
    theirs, ours = _axial_measures(*measured, end), _axial_measures(*predicted, end)
    return {name: Measure(theirs[name], ours[name]) for name in theirs}


def _axial_measures(x: Array, N: Array, energy_end: float) -> dict[str, float]:
    x_peak, N_max = peak(x, N)
    return {
        "N_max": N_max,
        "deformation_peak": x_peak,
        "stiffness": stiffness(x, N),
        "ductility": ductility(x, N),
        "energy": work_up_to(x, N, energy_end),
    }
