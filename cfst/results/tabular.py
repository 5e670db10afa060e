"""What every result offers: text, a notebook display, a DataFrame and a table file, in any units."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from cfst.output.sheet import ROWS_SHOWN, Sheet, frame_of, write_sheets
from cfst_common.files import FilePath
from cfst_common.text import for_console
from cfst_common.units import SI, Units, UnitsLike, get_units

if TYPE_CHECKING:
    from pandas import DataFrame


class Tabular:
    """A result that is a table. A subclass defines `_sheet`, and may also define the methods after it."""

    def _sheet(self) -> Sheet:
        """Every row and column, for files and DataFrames."""
        raise NotImplementedError

    def _shown(self, units: Units) -> Sheet:
        """What is printed and displayed. `units` is for any numbers in the title and the notes."""
        return self._sheet().without_blank_columns().head(ROWS_SHOWN)

    def _text(self, units: Units) -> str:
        return self._shown(units).text(units)

    def _inputs(self) -> Iterable[object]:
        """The files that the result was read from, which no table may replace."""
        return ()

    def to_text(self, *, units: UnitsLike = None) -> str:
        """What `print` shows, in other units.

        Args:
            units: "si" (mm, MPa, kN, kN·m), "us" (in, ksi, kip, kip·ft) or "us-in" (with kip·in).
        """
        return for_console(self._text(get_units(units)))

    def to_pandas(self, *, units: UnitsLike = None) -> "DataFrame":
        """The table as a DataFrame.

        Args:
            units: as for `to_text`. If it is given, each heading carries its unit, as in "N_max (kip)".
                Otherwise the headings are plain names, and the numbers are in mm, MPa, kN and kN·m.
        """
        return frame_of([self._sheet()], units)

    def to_table(self, path: FilePath, *, units: UnitsLike = None, overwrite: bool = False) -> None:
        """Write the table as a file.

        Args:
            path: ends in .csv, .tsv, .xlsx or .tex.
            units: as for `to_pandas`. The headings of a LaTeX table always carry their units.
            overwrite: whether to replace an existing file.
        """
        write_sheets(path, [self._sheet()], units, overwrite=overwrite, inputs=self._inputs())

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return self._shown(SI).html()
