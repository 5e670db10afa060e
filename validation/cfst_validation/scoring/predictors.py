"""Fibre models and design formulas behind one interface: a measured and a predicted peak for each row."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import WARNING_SEPARATOR
from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.models.lookup import get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve
from cfst_validation.codes import capacities

Row = Specimen | Rejected
CHUNK = 2000
UNTESTED = "no N_test or M_test, nor H_test"
# The quantities on which a row can be scored: each one's unit, and what to say if a predictor lacks it.
PEAKS = {
    "N": ("kN", "gives no axial capacity"),
    "M": ("kN m", "gives no capacity in pure bending"),
    "H": ("kN", "gives no transverse load"),
}
_TEXTS = ("status", "message", "warnings")


@dataclass(frozen=True)
class Predictions:
    """One entry per row, in order, of the quantity that `peak_kind` names: a load in kN or a moment in kN·m.

    `measured` is NaN where the row has no test value, and `predicted` wherever `status` is not "ok".
    `warnings` holds one text per row, empty if there is none.
    """

    measured: Array
    predicted: Array
    status: AnyArray
    message: AnyArray
    warnings: AnyArray


class PeakPredictor:
    """Predicts the peaks of some rows under any model. The rows are turned into batches only once."""

    def __init__(self, rows: Sequence[Row], settings: Settings | None = None) -> None:
        self._settings = replace(settings or Settings(), curves=False)
        self._batches = [Batch.of(rows[first : first + CHUNK]) for first in range(0, len(rows), CHUNK)]
        self._measured, self._kinds = measured_peaks(rows), peak_kinds(rows)

    def __call__(self, model: Model) -> Predictions:
        found: dict[str, list] = {name: [] for name in (*(f"{kind}_max" for kind in PEAKS), *_TEXTS)}
        for batch in self._batches:
            cases = solve(batch, model, self._settings).cases
            for name, column in found.items():
                column.extend(cases[name].tolist())
        return _chosen(found, self._measured, self._kinds)


def predict(
    rows: Sequence[Row],
    *,
    model: Model | str | None = None,
    method: str | None = None,
    settings: Settings | None = None,
) -> Predictions:
    """Predict every row with a design `method` if one is named, and otherwise with the fibre `model`."""
    if method is not None and model is not None:
        raise InputError("give a model or a method, not both")
    rows = list(rows)
    if method is None:
        return PeakPredictor(rows, settings)(get_model(model))
    results = capacities(rows, method)
    found = {name: [getattr(r, name) for r in results] for name in ("N_max", "M_max", "status", "message")}
    found["warnings"] = [WARNING_SEPARATOR.join(result.warnings) for result in results]
    return _chosen(found, measured_peaks(rows), peak_kinds(rows))


def peak_kind(row: Row) -> str:
    """What the row is scored on: its axial load "N", its moment "M" or its transverse load "H"."""
    if isinstance(row, Rejected):
        return "N"
    if row.setup != "column":
        return "M" if row.H_test is None and row.M_test is not None else "H"
    return "M" if row.N_test is None and row.M_test is not None else "N"


def peak_kinds(rows: Sequence[Row]) -> AnyArray:
    return np.array([peak_kind(row) for row in rows], dtype=object)


def is_beam(row: Row) -> bool:
    return peak_kind(row) == "M"


def measured_peaks(rows: Sequence[Row]) -> Array:
    """Each row's N_test, M_test or H_test; NaN where it has none."""
    return np.array([getattr(row, f"{peak_kind(row)}_test", None) or math.nan for row in rows], dtype=float)


def _chosen(found: Mapping[str, list], measured: Array, kinds: AnyArray) -> Predictions:
    """Each row's own quantity, from columns of all of them."""
    status, message, warnings = (np.array(found[name], dtype=object) for name in _TEXTS)
    predicted = np.full(len(kinds), np.nan)
    for kind, (_, lacking) in PEAKS.items():
        predicted = np.where(kinds == kind, found.get(f"{kind}_max", np.nan), predicted)
        silent = (kinds == kind) & (status == "ok") & ~(predicted > 0)
        status[silent], message[silent] = NotCoveredError.status, lacking
    predicted[status != "ok"] = np.nan
    return Predictions(measured, predicted, status, message, warnings)
