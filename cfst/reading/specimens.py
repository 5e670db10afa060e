"""Read a table of specimens."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, overload

import numpy as np

from cfst.reading.columns.quantities import UnitsOption, checked_names, checked_units
from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst.reading.rows.chunks import TableChunk as TableChunk
from cfst.reading.rows.chunks import in_chunks
from cfst.reading.rows.survey import Survey, holds_specimens
from cfst.reading.sources.delimited import stamp
from cfst.reading.sources.grid import PAGE_ROWS
from cfst.reading.sources.grid import TableChanged as TableChanged
from cfst.reading.sources.opening import is_table as is_table
from cfst.reading.sources.opening import open_grids
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member, Rejected
from cfst_fibre.specimens.specimen import Specimen

Entry = Specimen | Rejected
# A path, a DataFrame, a list of dicts or a dict of arrays. A DataFrame cannot be named without pandas.
TableLike = FilePath | Sequence[Mapping[str, Any]] | Mapping[str, Any] | Any

_DATA = Path(__file__).parent.parent / "data"
_PAPERS = {
    "han-2001-stubs.csv": "Han et al. 2001",
    "han-2001-members.csv": "Han et al. 2001",
    "dundu-2016-columns.csv": "Dundu 2016",
    "zhou-2018-stubs.csv": "Zhou et al. 2018",
    "zhou-2018-collected.csv": "",  # names its own sources
}


class Table(Sequence[Entry]):
    """The rows of a specimen table in order: a Specimen each, or a Rejected with its `id` and `message`.

    `notes` says how the columns were read. `extra_columns` are those carried in each row's `extra`.

    Examples:
        >>> len(cfst.paper_tests())
        115
    """

    def __init__(
        self, rows: Iterable[Entry] | Batch, path: Path | None, notes: list[str], extra_columns: list[str]
    ):
        self._held = rows if isinstance(rows, Batch) else list(rows)
        self.path, self.notes, self.extra_columns = path, notes, extra_columns

    @cached_property
    def _rows(self) -> list[Entry]:
        """Made only if they are asked for: scoring and fitting work on the columns."""
        return self._held.rows() if isinstance(self._held, Batch) else self._held

    def __len__(self) -> int:
        return len(self._held)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> Entry: ...
    @overload
    def __getitem__(self, index: slice) -> "Table": ...
    def __getitem__(self, index: int | slice) -> "Entry | Table":
        if isinstance(index, slice):
            return Table(self._rows[index], self.path, self.notes, self.extra_columns)
        return self._rows[index]

    def __repr__(self) -> str:
        rejected = sum(isinstance(row, Rejected) for row in self._rows)
        return f"Table({len(self) - rejected:,} specimens, {rejected:,} rejected rows)"


class TableStream:
    """A specimen table that has been surveyed, and whose rows are read as they are asked for."""

    def __init__(
        self, source: TableLike, sheet: str | None, columns: Mapping[str, str] | None, units: UnitsOption
    ):
        mapped = checked_names("--map", columns, SPECIMEN_HEADINGS.dimensions)
        stated = checked_units(units, SPECIMEN_HEADINGS)
        self._options = {
            "sheet": sheet,
            "columns": columns,
            "units": units if isinstance(units, Mapping) else stated,
        }
        self.path = Path(source) if isinstance(source, str | os.PathLike) else None
        self._file = self.path.absolute() if self.path else None
        self._stamp = stamp(self._file) if self._file else None
        try:
            self._grids = open_grids(source, sheet, lambda grid: holds_specimens(grid, mapped))
            self._surveys = {grid.sheet: Survey(grid, mapped, stated) for grid in self._grids}
        finally:
            self._refuse_change()  # which would also be the true cause of any error
        surveys = self._surveys.values()
        self.notes = [note for survey in surveys for note in survey.notes]
        self.extra_columns = list(dict.fromkeys(name for survey in surveys for name in survey.extra_columns))

    def __len__(self) -> int:
        return sum(survey.count for survey in self._surveys.values())

    def __iter__(self) -> Iterator[Entry]:
        return (row for chunk in self.chunks(PAGE_ROWS) for row in chunk.batch().rows())

    def chunks(self, size: int, start: int = 0) -> Iterator[TableChunk]:
        """The rows from number `start` on. Raises TableChanged before any row of a file saved since."""
        several = len(self._surveys) > 1
        pieces = (
            piece
            for sheet, survey in self._surveys.items()
            for piece in survey.pieces(f"{sheet}-" if several else "specimen-")
        )
        return (TableChunk(chunk, self.extra_columns) for chunk in in_chunks(pieces, size, start))

    def changed(self) -> bool:
        """Whether the file has been saved, moved or deleted since it was opened."""
        return self._file is not None and stamp(self._file) != self._stamp

    def fingerprint(self) -> str:
        """A digest of the table as it was surveyed, and of the options that it is read with."""
        if self._file is None:
            digest = hashlib.sha256()
            for page in self._grids[0].pages():
                columns, _ = page.columns()
                for cells in columns:
                    if isinstance(cells, np.ndarray):
                        digest.update(np.asarray(cells, float).tobytes())
                    else:
                        digest.update(ascii(list(cells)).encode())
        else:
            try:
                with self._file.open("rb") as stream:
                    digest = hashlib.file_digest(stream, "sha256")
            finally:
                self._refuse_change()
        options = {name: value for name, value in self._options.items() if value}
        digest.update(json.dumps(options, sort_keys=True, default=str).encode())
        return digest.hexdigest()

    def _refuse_change(self) -> None:
        if self.changed():
            raise TableChanged.of(self.path) from None


def stream_specimens(
    path: TableLike,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: UnitsOption = None,
) -> TableStream:
    """`read_specimens`, without holding the rows of a text file in memory."""
    return TableStream(path, sheet, columns, units)


def read_specimens(
    path: TableLike,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: UnitsOption = None,
) -> Table:
    """Read a table of specimens.

    Args:
        path: a CSV, TSV or xlsx file, a DataFrame, a list of dicts or a dict of arrays.
        sheet: the name of a workbook's sheet, or "all".
        columns: the heading that holds a field, such as {"N_test": "Peak load"}.
        units: the unit of a field or a kind, such as {"Es": "GPa", "length": "in"}; or "us" for
            inches, ksi and kips in every column that states no unit.

    Returns:
        A Specimen for each row, in mm, MPa, kN and kN·m. A bad row keeps its place as a Rejected.

    Raises:
        CfstError: if the table is unreadable or ambiguous as a whole.

    Examples:
        >>> table = cfst.read_specimens({"D (in)": [6, 8], "t": 4, "fy": 350, "fcu": 40})
        >>> table[1].shape, table[1].D, table[1].fc_type
        ('circular', 203.2, 'cube')
    """
    return _read_whole(TableStream(path, sheet, columns, units))


def _read_whole(stream: TableStream) -> Table:
    whole: Batch | list[Entry] = next(stream.chunks(len(stream))).batch() if len(stream) else []
    return Table(whole, stream.path, stream.notes, stream.extra_columns)


def paper_tests() -> Table:
    """The 115 tests tabulated by Han, Zhao & Tao (2001), Dundu (2016) and Zhou, Sun & Wu (2018).

    Returns:
        The specimens, in mm, MPa and kN, each with its measured load as `N_test`.

    Examples:
        >>> tests = cfst.paper_tests()
        >>> len(tests), tests[0].shape
        (115, 'square')
    """
    tables = {name: read_specimens(_DATA / name) for name in _PAPERS}
    rows = [replace(row, source=row.source or _PAPERS[name]) for name in tables for row in tables[name]]
    extra_columns = list(dict.fromkeys(name for table in tables.values() for name in table.extra_columns))
    note = f"{len(rows)} bundled tests, from Han et al. 2001, Dundu 2016 and Zhou et al. 2018"
    return Table(rows, None, [note], extra_columns)


def as_batch(rows: Sequence[Entry]) -> Batch:
    """The columns of what `as_rows` gives."""
    return Batch.of(rows._held if isinstance(rows, Table) else rows)


def as_rows(
    tests: TableLike | Specimen | Iterable[Entry] | None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: UnitsOption = None,
) -> Sequence[Entry]:
    """The rows of a table, of one specimen or several, or of the bundled tests if `tests` is None."""
    tests = list(tests) if isinstance(tests, Iterator) else tests
    if is_table(tests):
        return read_specimens(tests, sheet=sheet, columns=columns, units=units)
    # A system of units may be meant for the output alone.
    if sheet is not None or columns or (isinstance(units, Mapping) and units.keys() - {"system"}):
        raise InputError("--sheet, --map and --units describe a table, and none was given")
    if tests is None:
        return paper_tests()
    if isinstance(tests, TableStream):
        return _read_whole(tests)
    if isinstance(tests, Table):
        return tests
    rows: list[Any] = list(tests) if isinstance(tests, Iterable) else [tests]
    for row in rows:
        if not isinstance(row, Member | Rejected):
            raise InputError(
                f"expected a table's path, a DataFrame, dicts or Specimens, not {type(row).__name__}"
            )
    return rows
