"""What `cfst.capacity` returns."""

import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.output.plots.labels import proper_name
from cfst.output.sheet import ROWS_SHOWN, Sheet, write_sheets
from cfst.results.diagram import LENGTHS, MAX_SLENDERNESS, column_diagram
from cfst.results.spool import BLOCK, Spool
from cfst.results.tabular import Tabular
from cfst_common.cautions import WARNING_SEPARATOR
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.text import html_table, printable
from cfst_common.units import SI, Units, UnitsLike, get_units
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.evaluation import Evaluation
from cfst_validation.codes.method import Factors

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The start of a value's name gives its unit.
_UNITS = {"kN": ("N_", "P_"), "kN·m": ("M_",), "MPa": ("f", "F", "E", "steel_stress")}
_ARRAYS = ("N_max", "M_max", "N_design", "M_design")


def _units_of(names: Iterable[str]) -> dict[str, str]:
    return {name: unit for name in names for unit, starts in _UNITS.items() if name.startswith(starts)}


class Capacity(Tabular):
    """One specimen by one formula, in kN and kN·m, with NaN where there is no value.

    Attributes:
        N_max: The nominal capacity at the specimen's eccentricity.
        M_max: The nominal capacity in pure bending.
        N_design: `N_max` with capacity factors, if any were asked for. `M_design` is the same for `M_max`.
        values: The intermediate values of the nominal case, by name.
        warnings: Each limit of the method that the specimen breaks.
        status: "ok", "not_covered" or "invalid_input", with the reason in `message`.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> cfst.capacity(tube, method="ec4").status
        'ok'
    """

    def __init__(
        self, found: Evaluation, row: Specimen | Rejected, method: str, factors: Factors | None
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
        return {name: float(getattr(self._row, name, None) or math.nan) for name in ("N_test", "M_test")}

    def _sheet(self) -> Sheet:
        return _sheet_of([self], self.values, self._row.extra)

    def _working(self, units: Units) -> tuple[str, list[tuple[str, str]], list[str]]:
        """A title, each value beside its name, and the warnings."""
        title = f"{self.id or 'specimen'} by {self.method}"
        if self.status != "ok":
            return f"{title}: {self.status}: {self.message.removeprefix(self.method + ': ')}", [], []
        values = {**self._results(), **self._measured(), **self.values}
        unit = _units_of(values)
        rows = [(name, _figure(x, unit.get(name, ""), units)) for name, x in values.items() if x == x]
        factors = f" ({self._factors})" if self._factors else ""
        return title + factors, rows, [f"warning: {text}" for text in self.warnings]

    def _text(self, units: Units) -> str:
        title, rows, warnings = self._working(units)
        lines = [title, *(f"  {name:<16}{text}" for name, text in rows), *(f"  {text}" for text in warnings)]
        return "\n".join(map(printable, lines))

    def _repr_html_(self) -> str:
        title, rows, warnings = self._working(SI)
        return html_table(title, rows, notes=warnings)

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, units: UnitsLike = None
    ) -> "Figure":
        """Draw this method's column curve for the specimen, and save it if `path` is given."""
        if not isinstance(self._row, Specimen):
            raise InputError(f"{self.id}: {self.message}")
        diagram = column_diagram(self._row, [self.method], {}, MAX_SLENDERNESS, LENGTHS)
        return diagram._finish(None).plot(path=path, ax=ax, units=units)


def _figure(value: float, unit: str, units: Units) -> str:
    shown = units.outward(value, unit)
    return f"{shown:>10{',.0f' if abs(shown) >= 1000 else '.4g'}} {units.name(unit)}".rstrip()


def _sheet_of(entries: Sequence[Capacity], values: Iterable[str], extra: Iterable[str]) -> Sheet:
    """The results, then those intermediate values and those other columns of the table."""
    records = [
        {"id": entry.id, "status": entry.status, **entry._results()}
        | {"warnings": WARNING_SEPARATOR.join(entry.warnings), "message": entry.message}
        | {"method": entry.method, **entry._measured(), "source": entry._row.source}
        | {name: entry.values.get(name, math.nan) for name in values}
        for entry in entries
    ]
    columns = dict(Sheet.of_records(records).columns)
    units = _units_of(columns)
    for name in extra:
        columns[f"input_{name}" if name in columns else name] = [e._row.extra.get(name, "") for e in entries]
    return Sheet(columns, units)


class Capacities(Tabular, Sequence[Capacity]):
    """A `Capacity` for each row of a table, in order.

    `N_max`, `M_max`, `N_design`, `M_design` and `status` are arrays with an entry for each row.

    Examples:
        >>> len(cfst.capacity(cfst.paper_tests(), method="ec4"))
        115
    """

    def __init__(
        self, entries: Iterable[Capacity], method: str, factors: Factors | None, table: object, spool: bool
    ) -> None:
        self.method = method
        self._factors, self._table = factors, table
        self._values: dict[str, None] = {}
        self._extra: dict[str, None] = {}
        self._flagged = 0
        numbers, statuses = array("d"), []

        def tallied(entry: Capacity) -> Capacity:
            numbers.extend(getattr(entry, name) for name in _ARRAYS)
            statuses.append(entry.status)
            self._values.update(dict.fromkeys(entry.values))
            self._extra.update(dict.fromkeys(entry._row.extra))
            self._flagged += bool(entry.warnings)
            return entry

        self._entries: Sequence[Capacity] = (Spool if spool else list)(map(tallied, entries))
        self.N_max, self.M_max, self.N_design, self.M_design = np.asarray(numbers).reshape(-1, 4).T
        self.status = np.array(statuses, dtype=object)

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: Any) -> Any:
        return self._entries[index]

    def _inputs(self) -> Iterable[object]:
        return [self._table]

    def _summary(self) -> str:
        factors = f" ({self._factors})" if self._factors else ""
        solved = f"{(self.status == 'ok').sum():,} of {len(self):,} rows computed"
        return f"{self.method}{factors}: {solved}, {self._flagged:,} with warnings."

    def _shown(self, units: Units, most: int = ROWS_SHOWN) -> Sheet:
        records = [
            {"id": entry.id, "status": entry.status, **entry._results(), **entry._measured()}
            | {"remarks": entry.message or WARNING_SEPARATOR.join(entry.warnings)}
            for entry in self._entries[:most]
        ]
        sheet = Sheet.of_records(records).without_blank_columns()
        more = [f"... and {len(self) - most:,} more"] if len(self) > most else []
        return replace(sheet, units=_units_of(sheet.columns), notes=[*more, self._summary()])

    def _sheet(self) -> Sheet:
        return _sheet_of(self._entries[:], self._values, self._extra)

    def _sheets(self) -> Iterator[Sheet]:
        for first in range(0, len(self), BLOCK):
            yield _sheet_of(self._entries[first : first + BLOCK], self._values, self._extra)

    def to_table(self, path: FilePath, *, units: UnitsLike = None, overwrite: bool = False) -> None:
        """Write a row for each: results, warnings, intermediate values, and the table's other columns.

        Args:
            path: Ends in .csv, .tsv, .xlsx or .tex.
            units: "si", "us" or "us-in". If it is given, each heading carries its unit.
            overwrite: Whether to replace an existing file.
        """
        if not self._entries:
            raise InputError(f"{path}: there are no rows to write")
        write_sheets(path, self._sheets(), units, overwrite=overwrite, inputs=self._inputs())

    to_csv = to_table

    def plot(
        self,
        *,
        path: FilePath | None = None,
        ax: "Axes | None" = None,
        units: UnitsLike = None,
        label: str | None = None,
    ) -> "Figure":
        """Draw predicted against measured load, or moment if the table holds only beams.

        `label` replaces the method's name in the title.
        """
        from cfst.output.plots.validation import plot_parity

        u = get_units(units)
        for name, predicted, words, unit in (
            ("N_test", self.N_max, "load", "kN"),
            ("M_test", self.M_max, "moment", "kN·m"),
        ):
            measured = np.array([entry._measured()[name] for entry in self._entries])
            if np.isfinite(measured).any():
                both = u.outward(measured, unit), u.outward(predicted, unit)
                title = label or proper_name(self.method)
                return plot_parity(*both, quantity=u.label(words, unit), title=title, path=path, ax=ax)
        raise InputError("no row has N_test or M_test, so there is nothing to plot the capacities against")
