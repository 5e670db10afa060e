"""What the workbench's results share: several tables, and a printout of tables and paragraphs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from cfst.output.report.tables import (
    Block,
    Records,
    blocks_as_html,
    blocks_as_text,
    heading,
    in_units,
    rounded,
)
from cfst.output.sheet import Sheet, frame_of, is_latex, write_sheets
from cfst.results.tabular import Tabular
from cfst_common.errors import InputError, unknown_name
from cfst_common.files import FilePath, refuse_clashes
from cfst_common.units import SI, Units, UnitsLike, get_units

if TYPE_CHECKING:
    from pandas import DataFrame


class Findings(Tabular):
    """A subclass defines `_tables` and `_blocks`. The first of its tables is the default one."""

    _files: Iterable[object] = ()
    # The unit of each column that has the same one in every row.
    _column_units: Mapping[str, str] = {}

    def _tables(self) -> Mapping[str, Callable[[], Records]]:
        raise NotImplementedError

    def _blocks(self, units: Units) -> list[Block]:
        raise NotImplementedError

    def to_pandas(self, table: str | None = None, *, units: UnitsLike = None) -> "DataFrame":
        """One of the tables as a DataFrame.

        Args:
            table: a name from the class's description, which lists the default first.
            units: "si", "us" or "us-in". If it is given, the headings carry their units.
        """
        return frame_of([self._sheet(table, units)], units)

    def to_table(
        self, path: FilePath, table: str | None = None, *, units: UnitsLike = None, overwrite: bool = False
    ) -> None:
        """Write one of the tables.

        Args:
            path: ends in .csv, .tsv, .xlsx or .tex.
            table, units: as for `to_pandas`.
            overwrite: whether to replace an existing file. An input is never replaced.
        """
        sheet = self._sheet(table, units)
        if not len(sheet):
            raise InputError(f"{path}: there are no {table or next(iter(self._tables()))} to list")
        if is_latex(path):
            sheet = Sheet(dict(_for_print(sheet)), sheet.units)
        write_sheets(path, [sheet], units, overwrite=overwrite, inputs=self._inputs())

    def to_csv(self, path: FilePath, *, overwrite: bool = False, units: UnitsLike = None) -> None:
        """`to_table` for the default table."""
        self.to_table(path, units=units, overwrite=overwrite)

    def _sheet(self, table: str | None = None, units: UnitsLike = None) -> Sheet:
        tables = self._tables()
        if table is not None and table not in tables:
            raise unknown_name("table", table, tables)
        records = tables[table or next(iter(tables))]()
        return Sheet.of_records(in_units(records, get_units(units)), self._column_units)

    def _inputs(self) -> Iterable[object]:
        return self._files

    def _check_output(self, path: FilePath | None) -> None:
        refuse_clashes(self._inputs(), [path])

    def _text(self, units: Units) -> str:
        return blocks_as_text(self._blocks(units))

    def _repr_html_(self) -> str:
        return blocks_as_html(self._blocks(SI))


def _for_print(sheet: Sheet) -> Iterator[tuple[str, Any]]:
    """The columns with the headings and the digits of the printout."""
    for key, values in sheet.columns.items():
        title = heading(key)
        if key in sheet.units:
            yield key, values
        else:
            yield key if title in map(heading, sheet.columns.keys() - {key}) else title, rounded(key, values)
