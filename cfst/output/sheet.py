"""A table of named columns with units, as text, a web page, a DataFrame or a file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any
from unicodedata import east_asian_width

import numpy as np

from cfst.output.table_files import write_table
from cfst_common.files import FilePath, check_target, refuse_clashes
from cfst_common.text import html_table, number, printable
from cfst_common.units import SI, Units, UnitsLike, get_units

if TYPE_CHECKING:
    from pandas import DataFrame


ROWS_SHOWN = 20


@dataclass(frozen=True)
class Sheet:
    """A table by columns, in mm, MPa and kN. `units` has the unit of each column that has one.

    `title` is shown above the table and `notes` below it; neither goes into a file or a DataFrame.
    `formats` holds a format specification, such as ".3f", for any column that needs its own.
    """

    columns: Mapping[str, Any]
    units: Mapping[str, str] = field(default_factory=dict)
    title: str = ""
    notes: Sequence[str] = ()
    formats: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, Any]], *rest: Any, **named: Any) -> "Sheet":
        """The same from a dictionary for each row. A key that a row lacks is blank."""
        names = dict.fromkeys(name for record in records for name in record)
        return cls({name: [record.get(name, np.nan) for record in records] for name in names}, *rest, **named)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def converted(self, units: Units | None) -> dict[str, Any]:
        """The columns in `units`, with the unit in each heading; or, for None, just as they are."""
        if units is None:
            return dict(self.columns)
        columns = {}
        for name, values in self.columns.items():
            unit = self.units.get(name, "")
            heading = units.label(name, unit)
            while heading in columns or (heading != name and heading in self.columns):
                heading += "_"
            columns[heading] = units.outward(np.asarray(values, float), unit) if units.name(unit) else values
        return columns

    def head(self, rows: int) -> "Sheet":
        """The first rows, with a note that counts the rest."""
        if len(self) <= rows:
            return self
        columns = {name: values[:rows] for name, values in self.columns.items()}
        return replace(self, columns=columns, notes=[f"... and {len(self) - rows:,} more", *self.notes])

    def without_blank_columns(self) -> "Sheet":
        """Those columns alone in which some row has a value."""
        return replace(self, columns={n: v for n, v in self.columns.items() if not all(map(_blank, v))})

    def text(self, units: Units = SI) -> str:
        """Aligned columns: text to the left, numbers to the right."""
        columns = []
        for values, cells in zip(self.columns.values(), self._cells(units), strict=True):
            align = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
            width = max(map(_width, cells))
            columns.append([align(cell, width - _width(cell) + len(cell)) for cell in cells])
        lines = ("  ".join(row).rstrip() for row in zip(*columns, strict=True))
        return "\n".join(map(printable, [*self.title.splitlines(), *lines, *self.notes]))

    def html(self, units: Units = SI) -> str:
        header, *rows = list(zip(*self._cells(units), strict=True)) or [()]
        return html_table(self.title, rows, header, self.notes)

    def _cells(self, units: Units) -> Iterator[list[str]]:
        for name, (heading, values) in zip(self.columns, self.converted(units).items(), strict=True):
            yield [printable(heading), *(_cell(value, self.formats.get(name)) for value in _listed(values))]


def frame_of(sheets: Iterable[Sheet], units: UnitsLike) -> "DataFrame":
    """One DataFrame from one or more sheets with the same columns."""
    import pandas

    system = None if units is None else get_units(units)
    return pandas.concat([pandas.DataFrame(sheet.converted(system)) for sheet in sheets], ignore_index=True)


def write_sheets(
    path: FilePath, sheets: Iterable[Sheet], units: UnitsLike, *, overwrite: bool, inputs: Iterable[Any] = ()
) -> None:
    """One file from one or more sheets with the same columns. Only one is held at a time."""
    system = None if units is None and not is_latex(path) else get_units(units)
    refuse_clashes(inputs, [path])
    check_target(Path(path), overwrite=overwrite)
    blocks = (sheet.converted(system) for sheet in sheets)
    first = next(blocks)
    rows = (zip(*map(_listed, block.values()), strict=True) for block in chain([first], blocks))
    write_table(path, list(first), chain.from_iterable(rows))


def is_latex(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".tex"


def _listed(values: Any) -> list[Any]:
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def _width(text: str) -> int:
    """A terminal gives a Chinese character two places."""
    return sum(1 + (east_asian_width(character) in "WF") for character in text)


def _blank(value: Any) -> bool:
    return value is None or value != value or value == ""


def _cell(value: Any, specification: str | None) -> str:
    if _blank(value):
        return ""
    if isinstance(value, float):
        return format(value, specification) if specification else number(value)
    return f"{value:,}" if type(value) is int else printable(str(value))
