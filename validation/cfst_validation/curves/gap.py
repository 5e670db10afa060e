"""The gap in load between a measured curve and a predicted one, as a share of the measured peak.

Curves are matched by the distance along their paths, so that loops can be compared too.
"""

from collections.abc import Sequence

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.curves.measures import travel
from cfst_validation.curves.prediction import CurveTest, PredictedCurve


def load_after(distances: Array, x: Array, N: Array, *, hold_end: bool = True) -> Array:
    """The load after each distance along a curve's path. Past its end that is the last load, or NaN."""
    return np.interp(distances, travel(x), N, right=None if hold_end else np.nan)


class SampledCurves:
    """Measured curves, each read at the same shares of its path. Every array has a row for each curve.

    Gaps are over the greatest of the loads that are read, or with `true_peaks` over the record's greatest.
    """

    def __init__(self, tests: Sequence[CurveTest], shares: Array, *, true_peaks: bool = False) -> None:
        self.x, self.measured = np.empty((2, len(tests), len(shares)))
        self.peaks = np.empty((len(tests), 1))
        for i, test in enumerate(tests):
            self.x[i] = shares * travel(test.x)[-1]
            self.measured[i] = load_after(self.x[i], test.x, test.N)
            self.peaks[i] = np.abs(test.N if true_peaks else self.measured[i]).max()

    def loads(self, curves: Sequence[PredictedCurve], *, hold_end: bool = True) -> Array:
        """The predictions' loads at `x`; NaN for one that failed."""
        loads = np.full_like(self.x, np.nan)
        for i, curve in enumerate(curves):
            if curve.status == "ok":
                loads[i] = load_after(self.x[i], curve.x, curve.N, hold_end=hold_end)
        return loads

    def peak_ratios(self, loads: Array) -> Array:
        """Predicted over measured, as a column."""
        return np.abs(loads).max(axis=1, keepdims=True) / self.peaks

    def gaps(self, loads: Array) -> Array:
        return (loads - self.measured) / self.peaks

    def shape_gaps(self, loads: Array) -> Array:
        """The gaps that are left once each prediction is scaled to the measured peak."""
        return self.gaps(loads / self.peak_ratios(loads))


def rms_percent(gaps: Array) -> Array:
    """The root mean square of each row's known gaps, in %; NaN for a row that has none."""
    with np.errstate(invalid="ignore"):
        return 100 * np.sqrt(np.nansum(gaps**2, axis=1) / np.isfinite(gaps).sum(axis=1))


def shared_rms_percent(measured: tuple[Array, Array], predicted: tuple[Array, Array]) -> float:
    """The root-mean-square gap in %, integrated exactly, over only the path that both curves cover."""
    along_measured, along_predicted = travel(measured[0]), travel(predicted[0])
    end = min(along_measured[-1], along_predicted[-1])
    x = np.unique(np.minimum(np.r_[along_measured, along_predicted], end))
    gap = (load_after(x, *predicted) - load_after(x, *measured)) / np.abs(measured[1]).max()
    # The gap is straight between the points of either curve.
    square = np.diff(x) @ (gap[:-1] ** 2 + gap[:-1] * gap[1:] + gap[1:] ** 2) / 3
    return float(100 * np.sqrt(square / end))
