"""What `cfst.capacity` returns."""

import sys
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.output.exit_status import status_of_rows
from cfst.output.plots.labels import proper_name
from cfst.results.diagram import LENGTHS, MAX_SLENDERNESS, column_diagram
from cfst.results.spool import Spool
from cfst.results.tabular import Tables, Tabular
from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import WARNING_SEPARATOR
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet
from cfst_common.units import Units, UnitsLike, get_units
from cfst_common.warning_codes import warned
from cfst_fibre.columns import constant, per_value
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.evaluation import Evaluations
from cfst_validation.codes.method import Factors

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_UNITS = {
    "N_max": "kN",
    "N_design": "kN",
    "N_test": "kN",
    "M_max": "kN·m",
    "M_design": "kN·m",
    "M_test": "kN·m",
}
_MEASURED = ("N_test", "M_test")


@dataclass(frozen=True)
class Block:
    """Some rows of a table, and what a formula gave for them.

    `specimens` are the same rows as the user gave them, unless they are streamed from a table.
    """

    batch: Batch
    found: Evaluations
    method: str
    factors: Factors | None
    specimens: Sequence[Any] | None = None

    def specimen(self, row: int) -> Any:
        return self.batch.row(row) if self.specimens is None else self.specimens[row]

    @property
    def units(self) -> dict[str, str]:
        return _UNITS | self.found.units

    def results(self) -> dict[str, Array]:
        design = ("N_design", "M_design") if self.factors else ()
        return {name: getattr(self.found, name) for name in ("N_max", "M_max", *design)}

    @cached_property
    def measured(self) -> dict[str, Array]:
        """NaN for a row that is no valid specimen."""
        columns = {name: getattr(self.batch, name).copy() for name in _MEASURED}
        for column in columns.values():
            column[list(self.batch.refused)] = np.nan
        return columns

    def columns(self, rows: slice, values: Iterable[str], extra: Iterable[str]) -> dict[str, AnyArray]:
        """The results, then those intermediate values and those other columns of the table."""
        batch, found, count = self.batch, self.found, len(self.batch)
        no_numbers, no_texts, method = (
            np.broadcast_to(constant(x, 1), count) for x in (np.nan, "", self.method)
        )
        columns = {"id": batch.id, "status": found.status, **self.results()}
        columns |= {name: getattr(found, name) for name in ("warnings", "warning_codes", "message")}
        columns |= {"method": method, **self.measured, "source": batch.source}
        columns |= {name: found.values.get(name, no_numbers) for name in values}
        for name in extra:
            columns[f"input_{name}" if name in columns else name] = batch.extra.get(name, no_texts)
        return {name: column[rows] for name, column in columns.items()}

    def summary(self, rows: slice) -> dict[str, AnyArray]:
        """The columns that are printed."""
        found = self.found
        remarks = np.where(found.message == "", found.warnings, found.message)
        columns = {"id": self.batch.id, "status": found.status, **self.results(), **self.measured}
        return {name: column[rows] for name, column in (columns | {"remarks": remarks}).items()}


def _joined(parts: Sequence[Mapping[str, AnyArray]]) -> dict[str, AnyArray]:
    """One table from several with the same columns."""
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]} if parts else {}


class Capacity(Tabular):
    """One specimen by one formula, in kN and kN·m, with NaN where there is no value.

    Attributes:
        N_max: The nominal capacity at the specimen's eccentricity.
        M_max: The nominal capacity in pure bending.
        N_design: `N_max` with capacity factors, if any were asked for. `M_design` is the same for `M_max`.
        values: The intermediate values of the nominal case, by name.
        warnings: Each limit of the method that the specimen breaks.
        warning_codes: The code of each warning.
        status: "ok", "not_covered" or "invalid_input", with the reason in `message`.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> cfst.capacity(tube, method="ec4").status
        'ok'
    """

    def __init__(self, block: Block, row: int, place: object = None) -> None:
        """`place` says which row of which table this is, since each request for it makes a new object."""
        found = block.found
        self.id, self.method = block.batch.id[row], block.method
        self.status, self.message = found.status[row], found.message[row]
        self.N_max, self.M_max = found.N_max.item(row), found.M_max.item(row)
        self.N_design, self.M_design = found.N_design.item(row), found.M_design.item(row)
        self.values = found.values_of(row)
        self.warning_codes: list[str] = found.warning_codes[row].split()
        # From the right, because the first may quote the user's own text.
        sentences = found.warnings[row].rsplit(WARNING_SEPARATOR, len(self.warning_codes) - 1)
        self.warnings: list[str] = sentences if self.warning_codes else []
        self._block, self._row, self._place = block, row, place or object()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Capacity) and self._place == other._place

    def __hash__(self) -> int:
        return hash(self._place)

    @property
    def exit_status(self) -> int:
        return status_of_rows(self.status == "ok", 1)

    def _tables(self) -> Tables:
        return {"capacities": self._sheet}

    def _sheet(self) -> Sheet:
        block, row = self._block, self._row
        return Sheet(block.columns(slice(row, row + 1), self.values, block.specimen(row).extra), block.units)

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        """The working."""
        block, row = self._block, self._row
        title = f"{self.id or 'specimen'} by {self.method}"
        if self.status != "ok":
            return [Sheet(title=f"{title}: {self.status}: {block.found.reason[row]}")]
        results = {name: column.item(row) for name, column in (block.results() | block.measured).items()}
        values, unit = results | self.values, block.units
        working = {name: units.text(x, unit.get(name, "")) for name, x in values.items() if x == x}
        factors = f" ({block.factors})" if block.factors else ""
        return [Sheet.of_pairs(title + factors, working, [f"warning: {text}" for text in self.warnings])]

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, units: UnitsLike = None
    ) -> "Figure":
        """Draw this method's column curve for the specimen, and save it if `path` is given."""
        specimen = self._block.specimen(self._row)
        if not isinstance(specimen, Specimen):
            raise InputError(f"{self.id}: {self.message}")
        diagram = column_diagram(specimen, [self.method], {}, MAX_SLENDERNESS, LENGTHS)
        return diagram._finish(None).plot(path=path, ax=ax, units=units)


class Capacities(Tabular, Sequence[Capacity]):
    """A `Capacity` for each row of a table, in order.

    `N_max`, `M_max`, `N_design`, `M_design`, `status` and `warning_codes` are arrays with an entry for each
    row. A row's codes are joined by spaces. Its table has the results, the warnings, the intermediate
    values, and the input's other columns.

    Examples:
        >>> len(cfst.capacity(cfst.paper_tests(), method="ec4"))
        115
    """

    def __init__(
        self, blocks: Iterable[Block], method: str, factors: Factors | None, table: object, spool: bool
    ) -> None:
        self.method = method
        self._factors, self._files, self._identity = factors, [table], object()
        self._values: dict[str, None] = {}
        self._extra: dict[str, None] = {}
        self._units = dict(_UNITS)
        numbers, texts = [np.empty((4, 0))], [np.empty((2, 0), dtype=object)]
        self._starts = [0]

        def tallied(block: Block) -> Block:
            found = block.found
            numbers.append(np.array([found.N_max, found.M_max, found.N_design, found.M_design]))
            # Rows with the same codes share one string, so that each costs only a pointer.
            texts.append(np.array([found.status, per_value(sys.intern, found.warning_codes)]))
            self._starts.append(self._starts[-1] + len(block.batch))
            self._values.update(dict.fromkeys(found.values))
            self._extra.update(dict.fromkeys(block.batch.extra))
            self._units |= found.units
            return block

        self._blocks: Sequence[Block] = (Spool if spool else list)(map(tallied, blocks))
        self.N_max, self.M_max, self.N_design, self.M_design = np.hstack(numbers)
        self.status, self.warning_codes = np.hstack(texts)

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))[index]
        if isinstance(rows, range):
            return [self[row] for row in rows]
        number = bisect_right(self._starts, rows) - 1
        return Capacity(self._blocks[number], rows - self._starts[number], (self._identity, rows))

    def warned(self, *codes: str) -> AnyArray:
        """The mask of the rows that have a warning with any of these codes, or with none named, any warning.

        Examples:
            >>> usual = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40)
            >>> cfst.capacity([usual, usual.replace(fy=690)], method="ec4").warned("over_range").tolist()
            [False, True]
        """
        # Every warning has a code, so the sentences can stay on disk.
        return warned(self.warning_codes, self.warning_codes, codes)

    @property
    def exit_status(self) -> int:
        return status_of_rows((self.status == "ok").sum(), len(self))

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        starts = [start for start in self._starts[:-1] if start < max_rows]
        parts = [self._blocks[number].summary(slice(max_rows - start)) for number, start in enumerate(starts)]
        factors = f" ({self._factors})" if self._factors else ""
        solved = f"{(self.status == 'ok').sum():,} of {len(self):,} rows computed"
        tally = f"{self.method}{factors}: {solved}, {self.warned().sum():,} with warnings."
        return [
            Sheet(_joined(parts), _UNITS, notes=[tally]).without_blank_columns().head(max_rows, len(self))
        ]

    def _tables(self) -> Tables:
        return {"capacities": self._block_sheets}

    def _block_sheets(self) -> Iterator[Sheet]:
        for block in self._blocks:
            yield Sheet(block.columns(slice(None), self._values, self._extra), self._units)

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

        u, tested = get_units(units), _joined([block.measured for block in self._blocks])
        for name, predicted, words, unit in (
            ("N_test", self.N_max, "load", "kN"),
            ("M_test", self.M_max, "moment", "kN·m"),
        ):
            measured = tested.get(name, np.empty(0))
            if np.isfinite(measured).any():
                both = u.outward(measured, unit), u.outward(predicted, unit)
                title = label or proper_name(self.method)
                return plot_parity(*both, quantity=u.label(words, unit), title=title, path=path, ax=ax)
        raise InputError("no row has N_test or M_test, so there is nothing to plot the capacities against")
