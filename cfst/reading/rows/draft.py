"""Some rows' fields as columns, on their way to a Batch."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst_common.cautions import Caution
from cfst_fibre.columns import constant, per_value


class Draft:
    """`draft["D"]` is a column, with NaN or "" where it is not given. `errors` has each bad row's first."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.columns: dict[str, np.ndarray] = {}
        self.errors: dict[int, str] = {}
        self.cautions: dict[Caution, np.ndarray] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> np.ndarray:
        if name in self.columns:
            return self.columns[name]
        return constant(np.nan if SPECIMEN_HEADINGS.dimensions[name] else "", self.count)

    def given(self, name: str) -> np.ndarray:
        """The rows with a value other than zero."""
        if name not in self.columns:
            return np.zeros(self.count, bool)
        column = self.columns[name]
        if column.dtype == object:
            return column != ""
        return ~np.isnan(column) & (column != 0)

    def put(self, name: str, rows: np.ndarray, values: Any) -> None:
        """Set the field on the rows that are true in `rows`, from one value or a whole column."""
        if rows.any():
            column = self.columns[name] = self[name].copy()
            column[rows] = values[rows] if isinstance(values, np.ndarray) else values

    def clear(self, name: str, rows: np.ndarray) -> None:
        if name in self.columns:
            self.put(name, rows, "" if self.columns[name].dtype == object else np.nan)

    def pop(self, name: str) -> np.ndarray:
        column = self[name]
        self.columns.pop(name, None)
        return column

    def refuse(self, rows: np.ndarray, cause: str | Callable[[int], str]) -> None:
        for row in np.flatnonzero(rows).tolist():
            if row not in self.errors:
                self.errors[row] = cause if isinstance(cause, str) else cause(row)

    def warn(self, rows: np.ndarray, caution: Caution) -> None:
        if rows.any():
            self.cautions[caution] = rows | self.cautions.get(caution, False)

    def mark_unmodelled(self, rows: np.ndarray, reason: str) -> None:
        """Add to the rows' `unmodelled` field, from which every analysis makes the caution of that code."""
        if rows.any():
            self.put("unmodelled", rows, per_value(lambda listed: _with(listed, reason), self["unmodelled"]))


def _with(listed: str, reason: str) -> str:
    """The list of reasons with one more. Results that are read back list it already."""
    if not listed:
        return reason
    if f"; {reason}; " in f"; {listed}; ":
        return listed
    return f"{listed}; {reason}"
