"""Fibre models and design formulas behind one interface: a measured and a predicted peak for each row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fibre.member import Rejected
from fibre.model import Model
from fibre.models import get_model
from fibre.specimen import Specimen
from materials.arrays import AnyArray, Array
from materials.errors import InputError, NotCoveredError
from solvers.dispatch import solve
from solvers.settings import Settings
from solvers.solution import WARNING_SEPARATOR

Row = Specimen | Rejected
CHUNK = 2000


@dataclass(frozen=True)
class Predictions:
    """One entry per row, in order: a load in kN, or for a beam a moment in kN·m.

    `measured` is NaN where the row has no test value, and `predicted` wherever `status` is not "ok".
    `warnings` holds one text per row, empty if there is none.
    """

    measured: Array
    predicted: Array
    status: AnyArray
    message: AnyArray
    warnings: AnyArray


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
        found = _by_model(rows, get_model(model), replace(settings or Settings(), curves=False))
    else:
        found = _by_method(rows, method)
    status, message, warnings = (np.array(found[name], dtype=object) for name in _TEXTS)
    beams = np.array([is_beam(row) for row in rows], dtype=bool)
    predicted = np.where(beams, found["M_max"], found["N_max"])
    silent = (status == "ok") & ~(predicted > 0)
    status[silent] = NotCoveredError.status
    message[silent & beams] = "gives no capacity in pure bending"
    message[silent & ~beams] = "gives no axial capacity"
    predicted[status != "ok"] = np.nan
    return Predictions(measured_peaks(rows), predicted, status, message, warnings)


def is_beam(row: Row) -> bool:
    return isinstance(row, Specimen) and row.M_test is not None and row.N_test is None


def measured_peaks(rows: Sequence[Row]) -> Array:
    """Each row's N_test, or a beam's M_test; NaN where there is neither."""
    peaks = [(row.N_test or row.M_test) if isinstance(row, Specimen) else None for row in rows]
    return np.array([peak or math.nan for peak in peaks], dtype=float)


_TEXTS = ("status", "message", "warnings")


def _by_model(rows: list[Row], model: Model, settings: Settings) -> dict[str, list]:
    found: dict[str, list] = {name: [] for name in ("N_max", "M_max", *_TEXTS)}
    for first in range(0, len(rows), CHUNK):
        cases = solve(rows[first : first + CHUNK], model, settings).cases
        for name, column in found.items():
            column.extend(cases[name].tolist())
    return found


def _by_method(rows: list[Row], method: str) -> dict[str, list]:
    from validation.codes import capacities

    results = capacities(rows, method)
    found = {name: [getattr(r, name) for r in results] for name in ("N_max", "M_max", "status", "message")}
    return found | {"warnings": [WARNING_SEPARATOR.join(result.warnings) for result in results]}
