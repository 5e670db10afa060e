"""Fibre models and design formulas behind one interface: a measured and a predicted peak for each row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.columns import known
from cfst_fibre.models.lookup import get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import Rows, solve
from cfst_validation.codes import get_method
from cfst_validation.codes.evaluation import evaluate
from cfst_validation.curves.prediction import OUTCOME_COLUMNS
from cfst_validation.properties import is_valid

Row = Specimen | Rejected
CHUNK = 2000
UNTESTED = "no N_test or M_test, nor H_test"
# The quantities on which a row can be scored: each one's unit, and what to say if a predictor lacks it.
PEAKS = {
    "N": ("kN", "gives no axial capacity"),
    "M": ("kN m", "gives no capacity in pure bending"),
    "H": ("kN", "gives no transverse load"),
}


@dataclass(frozen=True)
class Predictions:
    """One entry per row, in order, of the quantity that `peak_kinds` names: a load in kN or a moment in kN·m.

    `measured` is NaN where the row has no test value, and `predicted` wherever `status` is not "ok".
    `warnings` and `warning_codes` hold one text per row, empty if there is none.
    """

    measured: Array
    predicted: Array
    status: AnyArray
    message: AnyArray
    warnings: AnyArray
    warning_codes: AnyArray

    def outcomes(self) -> dict[str, AnyArray]:
        return {name: getattr(self, name) for name in OUTCOME_COLUMNS}

    def reasons(self) -> tuple[AnyArray, AnyArray]:
        """`status` and `message`, in which a row that was solved but not measured is "untested"."""
        untested = (self.status == "ok") & np.isnan(self.measured)
        return np.where(untested, "untested", self.status), np.where(untested, UNTESTED, self.message)


class PeakPredictor:
    """Predicts the peaks of some rows under any model or formula."""

    def __init__(self, rows: Rows, settings: Settings | None = None) -> None:
        self._batch, self._settings = Batch.of(rows), replace(settings or Settings(), curves=False)
        self._chunks = [self._batch[first : first + CHUNK] for first in range(0, len(self._batch), CHUNK)]
        self.measured, self._kinds = measured_peaks(self._batch), peak_kinds(self._batch)

    def __call__(self, model: Model) -> Predictions:
        found: dict[str, list] = {name: [] for name in (*(f"{kind}_max" for kind in PEAKS), *OUTCOME_COLUMNS)}
        for chunk in self._chunks:
            cases = solve(chunk, model, self._settings).cases
            for name, column in found.items():
                column.extend(cases[name].tolist())
        return self._chosen(found)

    def by_formula(self, method: str) -> Predictions:
        return self._chosen(vars(evaluate(get_method(method), self._batch)))

    def _chosen(self, found: Mapping[str, Sequence | AnyArray]) -> Predictions:
        """Each row's own quantity, from columns of all of them."""
        status, message, warnings, codes = (np.array(found[name], dtype=object) for name in OUTCOME_COLUMNS)
        predicted = np.full(len(status), np.nan)
        for kind, (_, lacking) in PEAKS.items():
            predicted = np.where(self._kinds == kind, found.get(f"{kind}_max", np.nan), predicted)
            silent = (self._kinds == kind) & (status == "ok") & ~(predicted > 0)
            status[silent], message[silent] = NotCoveredError.status, lacking
        predicted[status != "ok"] = np.nan
        return Predictions(self.measured, predicted, status, message, warnings, codes)


def predict(
    rows: Rows,
    *,
    model: Model | str | None = None,
    method: str | None = None,
    settings: Settings | None = None,
) -> Predictions:
    """Predict every row with a design `method` if one is named, and otherwise with the fibre `model`."""
    if method is not None and model is not None:
        raise InputError("give a model or a method, not both")
    predictor = PeakPredictor(rows, settings)
    return predictor(get_model(model)) if method is None else predictor.by_formula(method)


def peak_kinds(batch: Batch) -> AnyArray:
    """What each row is scored on: its axial load "N", its moment "M" or its transverse load "H"."""
    column = batch.setup == "column"
    load_measured = np.where(column, known(batch.N_test), known(batch.H_test))
    kinds = np.where(known(batch.M_test) & ~load_measured, "M", np.where(column, "N", "H"))
    return np.where(is_valid(batch), kinds, "N").astype(object)


def measured_peaks(rows: Rows) -> Array:
    """Each row's N_test, M_test or H_test; NaN where it has none, or is invalid."""
    batch = Batch.of(rows)
    kinds = peak_kinds(batch)
    peaks = np.where(kinds == "N", batch.N_test, np.where(kinds == "M", batch.M_test, batch.H_test))
    return np.where(is_valid(batch), peaks, np.nan)
