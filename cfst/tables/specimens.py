"""Read a table of specimens."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

from cfst.tables.columns.quantities import checked_names, checked_units
from cfst.tables.fields.terms import SPECIMEN_HEADINGS
from cfst.tables.rows import RawRow, read_rows
from cfst.tables.sources.grid import TableChanged as TableChanged
from cfst.tables.sources.opening import is_table as is_table
from cfst.tables.sources.opening import open_grids
from cfst.tables.survey import Survey, holds_specimens
from fibre.member import Member, Rejected
from fibre.specimen import Specimen
from materials.errors import InputError
from materials.files import FilePath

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
    """

    def __init__(self, rows: Iterable[Entry], path: Path | None, notes: list[str], extra_columns: list[str]):
        self._rows = list(rows)
        self.path, self.notes, self.extra_columns = path, notes, extra_columns

    def __len__(self) -> int:
        return len(self._rows)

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
    """A specimen table whose rows are read as they are asked for. It can be iterated more than once."""

    def __init__(self, path: Path | None, surveys: dict[str, Survey]) -> None:
        self._surveys = surveys
        self.path = path
        self.notes = [note for survey in surveys.values() for note in survey.notes]
        self.extra_columns = list(dict.fromkeys(name for s in surveys.values() for name in s.extra_columns))

    def __len__(self) -> int:
        return sum(survey.count for survey in self._surveys.values())

    def __iter__(self) -> Iterator[Entry]:
        return read_rows(self.raw_rows())

    def raw_rows(self) -> Iterator[RawRow]:
        for sheet, survey in self._surveys.items():
            yield from survey.raw_rows(f"{sheet}-" if len(self._surveys) > 1 else "specimen-")


def stream_specimens(
    path: TableLike,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> TableStream:
    """`read_specimens`, without holding the rows of a text file in memory."""
    mapped = checked_names("--map", columns, SPECIMEN_HEADINGS.dimensions)
    stated = checked_units(units, SPECIMEN_HEADINGS)
    grids = open_grids(path, sheet, lambda grid: holds_specimens(grid, mapped))
    return TableStream(
        Path(path) if isinstance(path, str | os.PathLike) else None,
        {grid.sheet: Survey(grid, mapped, stated) for grid in grids},
    )


def read_specimens(
    path: TableLike,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Table:
    """Read specimens from a CSV, TSV or xlsx file, in mm, MPa, kN and kN·m.

    `sheet` is a sheet's name, or "all". `columns` maps a field to its heading, such as
    {"N_test": "Peak load"}, and `units` maps it to its unit, such as {"Es": "GPa"}. A bad row keeps its
    place as a Rejected; a file that is unreadable or ambiguous as a whole raises CfstError.
    """
    stream = stream_specimens(path, sheet=sheet, columns=columns, units=units)
    return Table(stream, stream.path, stream.notes, stream.extra_columns)


def paper_tests() -> Table:
    """The 115 tests tabulated by Han, Zhao & Tao (2001), Dundu (2016) and Zhou, Sun & Wu (2018)."""
    tables = {name: read_specimens(_DATA / name) for name in _PAPERS}
    rows = [replace(row, source=row.source or _PAPERS[name]) for name in tables for row in tables[name]]
    extra_columns = list(dict.fromkeys(name for table in tables.values() for name in table.extra_columns))
    note = f"{len(rows)} bundled tests, from Han et al. 2001, Dundu 2016 and Zhou et al. 2018"
    return Table(rows, None, [note], extra_columns)


def as_rows(
    tests: TableLike | Specimen | Iterable[Entry] | None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Sequence[Entry]:
    """The rows of a table, of one specimen or several, or of the bundled tests if `tests` is None."""
    tests = list(tests) if isinstance(tests, Iterator) else tests
    if is_table(tests):
        return read_specimens(tests, sheet=sheet, columns=columns, units=units)
    if sheet is not None or columns or units:
        raise InputError("--sheet, --map and --units describe a table, and none was given")
    if tests is None:
        return paper_tests()
    if isinstance(tests, Table):
        return tests
    rows = list(tests) if isinstance(tests, Iterable) else [tests]
    for row in rows:
        if not isinstance(row, Member | Rejected):
            raise InputError(
                f"expected a table's path, a DataFrame, dicts or Specimens, not {type(row).__name__}"
            )
    return rows
