"""The tests that a model is fitted to, and a model's misses on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError
from cfst_fibre.models.model import Model
from cfst_solvers.settings import Settings
from cfst_validation.curves.measures import travel
from cfst_validation.curves.prediction import CurvePredictor, CurveTest
from cfst_validation.scoring.predictors import UNTESTED, PeakPredictor, Row

CURVE_SAMPLES = 60


@dataclass(frozen=True)
class Misses:
    """Residuals, NaN where there is no prediction: each row's, then CURVE_SAMPLES for each curve.

    `status` and `messages` have one entry per test, and say why it has no residual. So has `warnings`.
    """

    residuals: Array
    status: list[str]
    messages: list[str]
    warnings: Sequence[str] = ()


class Evidence:
    """Peak tests (`rows`) and measured `curves`. "Tests" are the rows followed by the curves.

    A row's residual is ln(predicted/measured). A curve's residuals are the gaps in load at even steps of
    deformation, over the measured peak; together they weigh as much as one row.
    `weights` has one entry per test, and `groups` names each test's programme (default: its `source`).
    """

    def __init__(
        self,
        rows: Sequence[Row] = (),
        curves: Sequence[CurveTest] = (),
        *,
        weights: ArrayLike | None = None,
        groups: Sequence[str] | AnyArray | None = None,
        settings: Settings | None = None,
    ) -> None:
        self.rows, self.curves = list(rows), list(curves)
        self.settings = settings or Settings()
        self.specimens = [*self.rows, *(curve.specimen for curve in self.curves)]
        count = len(self.specimens)
        self.weights = np.ones(count) if weights is None else np.asarray(weights, dtype=float)
        self.groups = np.array([s.source for s in self.specimens] if groups is None else groups, dtype=object)
        if self.weights.shape != (count,) or self.groups.shape != (count,):
            raise InputError(f"weights and groups need one entry for each of the {count} tests")
        if not np.all(np.isfinite(self.weights) & (self.weights >= 0)):
            raise InputError("weights must be finite and not negative")
        sizes = np.array([1] * len(self.rows) + [CURVE_SAMPLES] * len(self.curves), dtype=int)
        self.test_of_residual = np.repeat(np.arange(count), sizes)
        self.residual_weights = np.repeat(self.weights / sizes, sizes)
        self._predict_peaks = PeakPredictor(self.rows, self.settings)
        self._predict_curves = CurvePredictor(self.curves, self.settings)
        self._samples = [_sampled(test) for test in self.curves]

    def __len__(self) -> int:
        return len(self.specimens)

    def subset(self, chosen: AnyArray) -> "Evidence":
        """The tests for which `chosen` is true."""
        rows, curves = chosen[: len(self.rows)], chosen[len(self.rows) :]
        return Evidence(
            [row for row, keep in zip(self.rows, rows, strict=True) if keep],
            [curve for curve, keep in zip(self.curves, curves, strict=True) if keep],
            weights=self.weights[chosen],
            groups=self.groups[chosen],
            settings=self.settings,
        )

    def misses(self, model: Model, *, hold_ends: bool = False) -> Misses:
        """With `hold_ends`, a predicted curve that ends early keeps its last load instead of giving NaN."""
        peaks = self._predict_peaks(model)
        residuals = [np.log(peaks.predicted / peaks.measured)]
        untested = np.isnan(peaks.measured) & (peaks.status == "ok")
        messages = np.where(untested, UNTESTED, peaks.message).tolist()
        status = np.where(untested, "untested", peaks.status).tolist()
        curves = self._predict_curves(model)
        for (x, measured, peak), curve in zip(self._samples, curves, strict=True):
            status.append(curve.status)
            messages.append(curve.message)
            residuals.append((curve.at(x, hold_end=hold_ends) - measured) / peak)
        warnings = [*peaks.warnings, *(curve.warnings for curve in curves)]
        return Misses(np.concatenate(residuals), status, messages, warnings)


def _sampled(test: CurveTest) -> tuple[Array, Array, float]:
    """Even steps along the test's path, its loads there, and its peak."""
    along = travel(test.x)
    x = along[-1] * (np.arange(CURVE_SAMPLES) + 0.5) / CURVE_SAMPLES
    return x, np.interp(x, along, test.N), float(np.abs(test.N).max())
