"""What `cfst.capacity` returns."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.report.tables import as_text, cell, save_records
from cfst.store.targets import FilePath, check_target
from fibre.member import Rejected
from fibre.specimen import Specimen
from materials.arrays import Array
from materials.errors import InputError
from solvers.solution import WARNING_SEPARATOR
from validation.codes import evaluation
from validation.codes.method import Factors

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROWS_IN_REPR = 20
# The start of an intermediate value's name gives its unit.
_UNITS = {"kN": ("N_", "P_"), "kN·m": ("M_",), "MPa": ("f", "F", "E", "steel_stress")}


def _unit(name: str) -> str:
    return next((unit for unit, starts in _UNITS.items() if name.startswith(starts)), "")


class Capacity:
    """One specimen by one formula, in kN and kN·m, with NaN where there is no value.

    N_max, M_max: nominal capacity at the specimen's eccentricity, and in pure bending.
    N_design, M_design: the same with capacity factors, if any were asked for.
    values: the intermediate values of the nominal case, by name.
    warnings: each limit of the method that the specimen breaks.
    id, method, status, message: as in the CSV.
    """

    def __init__(
        self, found: evaluation.Capacity, row: Specimen | Rejected, method: str, factors: Factors | None
    ) -> None:
        self.id, self.method, self.status, self.message = found.id, method, found.status, found.message
        self.N_max, self.M_max = found.N_max, found.M_max
        self.N_design, self.M_design = found.N_design, found.M_design
        self.values, self.warnings = found.values, found.warnings
        self._row, self._factors = row, factors

    def _results(self) -> dict[str, float]:
        design = {"N_design": self.N_design, "M_design": self.M_design} if self._factors else {}
        return {"N_max": self.N_max, "M_max": self.M_max, **design}

    def _measured(self) -> dict[str, float]:
        return {name: getattr(self._row, name, None) or math.nan for name in ("N_test", "M_test")}

    def __repr__(self) -> str:
        title = f"{self.id or 'specimen'} by {self.method}"
        if self.status != "ok":
            return f"{title}: {self.status}: {self.message.removeprefix(self.method + ': ')}"
        lines = [title + (f" ({self._factors})" if self._factors else "")]
        for name, value in {**self._results(), **self._measured(), **self.values}.items():
            if not math.isnan(value):
                lines.append(f"  {name:<16}{cell('', float(value)):>10} {_unit(name)}".rstrip())
        return "\n".join(lines + [f"  warning: {text}" for text in self.warnings])

    def plot(self, *, path: FilePath | None = None, ax: "Axes | None" = None) -> "Figure":
        """This method's column curve for the specimen."""
        from cfst.api.design import column_curves

        if not isinstance(self._row, Specimen):
            raise InputError(f"{self.id}: {self.message}")
        return column_curves(self._row, method=self.method).plot(path=path, ax=ax)


class Capacities(Sequence[Capacity]):
    """A `Capacity` for each row of a table, in order. `N_max` and its kin are arrays."""

    def __init__(
        self,
        rows: Sequence[Specimen | Rejected],
        found: Sequence[evaluation.Capacity],
        method: str,
        factors: Factors | None,
    ) -> None:
        self.method = method
        self._factors = factors
        self._entries = [Capacity(one, row, method, factors) for one, row in zip(found, rows, strict=True)]
        self.N_max, self.M_max = self._column("N_max"), self._column("M_max")
        self.N_design, self.M_design = self._column("N_design"), self._column("M_design")
        self.status = np.array([entry.status for entry in self._entries], dtype=object)

    def _column(self, name: str) -> Array:
        return np.array([getattr(entry, name) for entry in self._entries], dtype=float)

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: Any) -> Any:
        return self._entries[index]

    def __repr__(self) -> str:
        return self._text(_ROWS_IN_REPR)

    def _summary(self) -> str:
        factors = f" ({self._factors})" if self._factors else ""
        flagged = sum(bool(entry.warnings) for entry in self._entries)
        solved = f"{(self.status == 'ok').sum():,} of {len(self):,} rows computed"
        return f"{self.method}{factors}: {solved}, {flagged:,} with warnings. Units: kN and kN·m."

    def _text(self, most: int) -> str:
        records = [
            {"id": entry.id, "status": entry.status, **entry._results(), **entry._measured()}
            | {"remarks": entry.message or WARNING_SEPARATOR.join(entry.warnings)}
            for entry in self._entries[:most]
        ]
        if not records:
            return self._summary()
        filled = [key for key in records[0] if any(cell(key, row[key]) not in ("", "–") for row in records)]
        more = [f"… and {len(self) - most:,} more"] if len(self) > most else []
        return "\n".join(
            [as_text([{key: row[key] for key in filled} for row in records]), *more, self._summary()]
        )

    def to_csv(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Write a row for each: results, warnings, intermediate values, and the table's other columns."""
        check_target(Path(path), overwrite=overwrite)
        if not self._entries:
            raise InputError(f"{path}: there are no rows to write")
        values = dict.fromkeys((name for entry in self._entries for name in entry.values), math.nan)
        extra = dict.fromkeys((name for entry in self._entries for name in entry._row.extra), "")
        records = []
        for entry in self._entries:
            record = {"id": entry.id, "status": entry.status, **entry._results()}
            record |= {"warnings": WARNING_SEPARATOR.join(entry.warnings), "message": entry.message}
            record |= {"method": self.method, **entry._measured(), "source": entry._row.source}
            record |= values | entry.values
            for name, text in (extra | dict(entry._row.extra)).items():
                record[f"input_{name}" if name in record else name] = text
            records.append(record)
        save_records(path, records)

    def plot(self, *, path: FilePath | None = None, ax: "Axes | None" = None) -> "Figure":
        """Predicted against measured load, or moment if the table holds only beams."""
        from cfst.plots.validation import plot_parity

        for name, predicted, quantity in (
            ("N_test", self.N_max, "load (kN)"),
            ("M_test", self.M_max, "moment (kN·m)"),
        ):
            measured = np.array([entry._measured()[name] for entry in self._entries])
            if np.isfinite(measured).any():
                return plot_parity(
                    measured, predicted, quantity=quantity, title=self.method, path=path, ax=ax
                )
        raise InputError("no row has N_test or M_test, so there is nothing to plot the capacities against")
