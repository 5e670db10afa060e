"""What every result offers: text, a notebook display, a DataFrame and a table file, in any units."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from cfst.output.exit_status import SUCCESS
from cfst.output.table_files import frame_of, write_sheets
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError, unknown_name
from cfst_common.files import FilePath, refuse_clashes
from cfst_common.sheet import Sheet
from cfst_common.text import for_console
from cfst_common.units import Units, UnitsLike, get_units

if TYPE_CHECKING:
    from pandas import DataFrame

# How to make each table, by its name. A large one comes as blocks of rows, to be held one at a time.
Tables = Mapping[str, Callable[[], Sheet | Iterable[Sheet]]]


class Printable:
    """A result that is printed. A subclass defines `_printout`."""

    _max_rows = 20
    # For a call that names none.
    _default_units: UnitsLike = None

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        """The sheets are in our units. `units` is for any numbers in their titles, notes and texts."""
        raise NotImplementedError

    def _display(self, units: Units) -> list[Sheet]:
        """What a notebook shows."""
        return self._printout(units, self._max_rows)

    @property
    def exit_status(self) -> int:
        """What a command would exit with: 0 if all was solved, 1 if some of it was, and 2 if none was."""
        return SUCCESS

    def to_text(self, *, units: UnitsLike = None, max_rows: int | None = None) -> str:
        """What `print` shows.

        Args:
            units: "si" (mm, MPa, kN, kN·m), "us" (in, ksi, kip, kip·ft) or "us-in" (with kip·in).
            max_rows: the most cases, tests or points to list, if the result lists them.
        """
        if max_rows is not None and (not isinstance(max_rows, Integral) or max_rows < 0):
            raise InputError(f"max_rows = {max_rows!r} must be a whole number, 0 or more")
        system = get_units(units or self._default_units)
        sheets = self._printout(system, self._max_rows if max_rows is None else max_rows)
        return for_console("\n\n".join(filter(None, (sheet.text(system) for sheet in sheets))))

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        system = get_units(self._default_units)
        sheets = (sheet for sheet in self._display(system) if sheet.columns or sheet.title or sheet.notes)
        return "<br>".join(sheet.html(system) for sheet in sheets)


class Tabular(Printable):
    """A result that holds one or more tables. A subclass also defines `_tables`."""

    # Those that the result was read from, which no output may replace.
    _files: Iterable[object] = ()
    # For a file, if neither the call nor `_default_units` names any.
    _file_units: UnitsLike = None

    def _tables(self) -> Tables:
        raise NotImplementedError

    @property
    def table_names(self) -> list[str]:
        """The tables that `to_pandas` and `to_table` can give. The first is the default."""
        return list(self._tables())

    def to_pandas(
        self, table: str | None = None, *, columns: Sequence[str] | None = None, units: UnitsLike = None
    ) -> "DataFrame":
        """A table as a DataFrame.

        Args:
            table: one of `table_names`.
            columns: the columns to give, in order.
            units: as for `to_text`. If it is given, each heading carries its unit, as in "N_max (kip)".
                Otherwise the headings are plain names, and the numbers are in mm, MPa, kN and kN·m.
        """
        units = units or self._default_units
        return frame_of(self._sheets(self._table_name(table), column_names(columns), get_units(units)), units)

    def to_table(
        self,
        path: FilePath,
        table: str | None = None,
        *,
        columns: Sequence[str] | None = None,
        units: UnitsLike = None,
        overwrite: bool = False,
    ) -> None:
        """Write a table as a file. `to_csv` is another name for this.

        Args:
            path: ends in .csv, .tsv, .xlsx or .tex.
            table, columns: as for `to_pandas`.
            units: as for `to_pandas`. The headings of a LaTeX table always carry their units.
            overwrite: whether to replace an existing file. An input is never replaced.
        """
        table, units = self._table_name(table), units or self._default_units or self._file_units
        check_outputs(self._files, tables=[Path(path)], overwrite=overwrite)
        write_sheets(path, self._sheets(table, column_names(columns), get_units(units)), units, table)

    to_csv = to_table

    def _table_name(self, table: str | None, **flags: bool) -> str:
        """The table's name. A flag such as `curves=True` is another way to name one."""
        for name, is_set in flags.items():
            if is_set and table not in (None, name):
                raise InputError(f"give table={table!r} or {name}=True, not both")
            table = name if is_set else table
        if table is not None and table not in self.table_names:
            raise unknown_name("table", table, self.table_names)
        return table or self.table_names[0]

    def _sheets(self, table: str, columns: list[str], units: Units) -> Iterable[Sheet]:
        made = self._tables()[table]()
        sheets = [made] if isinstance(made, Sheet) else made
        return (sheet.only(columns) if columns else sheet for sheet in sheets)

    def _check_output(self, path: FilePath | None) -> None:
        refuse_clashes(self._files, [path])


def column_names(columns: Sequence[str] | None) -> list[str]:
    if columns is None:
        return []
    return [columns] if isinstance(columns, str) else list(columns)
