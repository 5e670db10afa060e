"""The tests that a model is fitted to, and a model's misses on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import Rows
from cfst_validation.curves.gap import SampledCurves
from cfst_validation.curves.prediction import CurvePredictor, CurveTest, outcome_columns
from cfst_validation.scoring.predictors import PeakPredictor

CURVE_SAMPLES = 60
# The middles of even steps along a curve.
_SHARES = (np.arange(CURVE_SAMPLES) + 0.5) / CURVE_SAMPLES


@dataclass(frozen=True)
class Misses:
    """Residuals, NaN where there is no prediction: each row's, then CURVE_SAMPLES for each curve.

    The rest have one entry per test. `status` and `message` say why it has no residual.
    """

    residuals: Array
    status: AnyArray
    message: AnyArray
    warnings: AnyArray
    warning_codes: AnyArray


class Evidence:
    """Peak tests (`rows`) and measured `curves`. "Tests" are the rows followed by the curves.

    A row's residual is ln(predicted/measured). A curve's residuals are the gaps in load at even steps of
    deformation, over the measured peak; together they weigh as much as one row.
    `weights` has one entry per test, and `groups` names each test's programme (default: its `source`).
    """

    def __init__(
        self,
        rows: Rows = (),
        curves: Sequence[CurveTest] = (),
        *,
        weights: ArrayLike | None = None,
        groups: Sequence[str] | AnyArray | None = None,
        settings: Settings | None = None,
    ) -> None:
        self.rows, self.curves = Batch.of(rows), list(curves)
        self.settings = settings or Settings()
        self.curve_rows = Batch.of([curve.specimen for curve in self.curves])
        count = len(self)
        self.weights = np.ones(count) if weights is None else np.asarray(weights, dtype=float)
        if groups is None:
            groups = np.concatenate([self.rows.source, self.curve_rows.source])
        self.groups = np.array(groups, dtype=object)
        if self.weights.shape != (count,) or self.groups.shape != (count,):
            raise InputError(f"weights and groups need one entry for each of the {count} tests")
        if not np.all(np.isfinite(self.weights) & (self.weights >= 0)):
            raise InputError("weights must be finite and not negative")
        sizes = np.array([1] * len(self.rows) + [CURVE_SAMPLES] * len(self.curves), dtype=int)
        self.test_of_residual = np.repeat(np.arange(count), sizes)
        self.residual_weights = np.repeat(self.weights / sizes, sizes)
        self._predict_peaks = PeakPredictor(self.rows, self.settings)
        self._predict_curves = CurvePredictor(self.curves, self.settings)
        self.measured = self._predict_peaks.measured
        self._samples = SampledCurves(self.curves, _SHARES, true_peaks=True)

    def __len__(self) -> int:
        return len(self.rows) + len(self.curves)

    def subset(self, chosen: AnyArray) -> "Evidence":
        """The tests for which `chosen` is true."""
        rows, curves = chosen[: len(self.rows)], chosen[len(self.rows) :]
        return Evidence(
            self.rows[rows],
            [curve for curve, keep in zip(self.curves, curves, strict=True) if keep],
            weights=self.weights[chosen],
            groups=self.groups[chosen],
            settings=self.settings,
        )

    def misses(self, model: Model, *, hold_ends: bool = False) -> Misses:
        """With `hold_ends`, a predicted curve that ends early keeps its last load instead of giving NaN."""
        peaks, curves = self._predict_peaks(model), self._predict_curves(model)
        gaps = self._samples.gaps(self._samples.loads(curves, hold_end=hold_ends))
        of_peaks, of_curves = peaks.outcomes(), outcome_columns(curves)
        of_peaks["status"], of_peaks["message"] = peaks.reasons()
        outcomes = {name: np.concatenate([of_peaks[name], of_curves[name]]) for name in of_peaks}
        return Misses(np.concatenate([np.log(peaks.predicted / peaks.measured), gaps.ravel()]), **outcomes)

    def peaks(self, residuals: Array) -> Array:
        """The predicted peak of each row, from residuals."""
        return self.measured * np.exp(residuals[: len(self.rows)])

    def gaps(self, residuals: Array) -> Array:
        """The curves' part of some residuals, a row for each curve."""
        return residuals[len(self.rows) :].reshape(-1, CURVE_SAMPLES)
