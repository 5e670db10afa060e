"""The one description of a table, and how it looks as text and as HTML. Users' text stays text in both.

Whatever cfst prints, displays or saves as a table is first a `Sheet`. DataFrames and files are made from it
in `cfst.output.table_files`.
"""

import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any, NamedTuple
from unicodedata import east_asian_width

import numpy as np

from cfst_common.errors import unknown_name
from cfst_common.text import number, printable
from cfst_common.units import SI, Units

Records = Sequence[Mapping[str, Any]]

_MISSING = "–"
_LINE_WIDTH = 100
_LEAST_NAME_WIDTH = 15
_TO_THE_LEFT = ' style="text-align:left"'


class _Shown(NamedTuple):
    """A column as it is read."""

    name: str
    heading: str
    values: list[Any]
    cells: list[str]
    is_text: bool


@dataclass(frozen=True)
class Sheet:
    """A table by columns, in mm, MPa and kN.

    Attributes:
        units: the unit of each column that has the same one in every row.
        in_row_unit: the columns whose unit each row gives for itself, in the column "unit".
        headings, formats: for a column that needs them, its words and a specification such as ".3f". They
            are for reading: text, HTML and LaTeX. A DataFrame or a spreadsheet has names and every digit.
        title, subtitles, notes: lines above and below the table, in text and HTML.
        layout: "table"; "pairs" for names beside values; or "prose" for notes that are wrapped.
    """

    columns: Mapping[str, Any] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    in_row_unit: Collection[str] = ()
    headings: Mapping[str, str] = field(default_factory=dict)
    formats: Mapping[str, str] = field(default_factory=dict)
    title: str = ""
    subtitles: Sequence[str] = ()
    notes: Sequence[str] = ()
    layout: str = "table"

    @classmethod
    def of_records(cls, records: Records, **description: Any) -> "Sheet":
        """From a dictionary for each row. A key that a row lacks is blank."""
        names = dict.fromkeys(name for record in records for name in record)
        return cls({name: [record.get(name, np.nan) for record in records] for name in names}, **description)

    @classmethod
    def of_pairs(cls, title: str, pairs: Mapping[str, str], notes: Sequence[str] = ()) -> "Sheet":
        columns = {"name": list(pairs), "value": list(pairs.values())}
        return cls(columns, title=title, notes=notes, layout="pairs")

    @classmethod
    def of_prose(cls, *paragraphs: str) -> "Sheet":
        return cls(notes=paragraphs, layout="prose")

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def head(self, rows: int, of: int | None = None) -> "Sheet":
        """The first rows, with a note that counts the rest. `of` is the full count, if not all are here."""
        left = (len(self) if of is None else of) - rows
        more = [f"... and {left:,} more"] if left > 0 and rows else []
        columns = {name: values[:rows] for name, values in self.columns.items()} if rows else {}
        return replace(self, columns=columns, notes=[*more, *self.notes])

    def only(self, names: Sequence[str]) -> "Sheet":
        """Those columns, in that order. The column "unit" stays with any that need it."""
        for name in names:
            if name not in self.columns:
                raise unknown_name("column", name, self.columns)
        if "unit" in self.columns and any(name in self.in_row_unit for name in names):
            names = [*names, "unit"]
        return replace(self, columns={name: self.columns[name] for name in names})

    def without(self, *names: str) -> "Sheet":
        return replace(self, columns={n: values for n, values in self.columns.items() if n not in names})

    def without_blank_columns(self) -> "Sheet":
        return self.without(*(name for name, values in self.columns.items() if all(map(_blank, values))))

    def heading(self, name: str) -> str:
        return self.headings.get(name, name)

    def cells(self, name: str, values: Iterable[Any]) -> list[str]:
        return [cell(value, self.formats.get(name)) for value in values]

    def converted(self, units: Units) -> "Sheet":
        """The same table with its numbers in `units`. Its `units` then hold the names to print."""
        columns = dict(self.columns)
        names = {name: units.name(self.units.get(name, "")) for name in columns}
        for name in filter(names.get, self.columns):
            columns[name] = units.outward(np.asarray(columns[name], float), self.units[name])
        if units is not SI and self.in_row_unit and "unit" in columns:
            ours = np.asarray(columns["unit"], object)
            for name in columns.keys() & self.in_row_unit:
                columns[name] = np.array(columns[name], float)
                for unit in set(ours):
                    columns[name][ours == unit] = units.outward(columns[name][ours == unit], unit)
            columns["unit"] = [units.name(unit) for unit in ours]
        return replace(self, columns=columns, units=names, in_row_unit=())

    def text(self, units: Units = SI) -> str:
        """Aligned columns: text to the left, numbers to the right."""
        above = [self.title, *self.subtitles] if self.title else []
        if self.layout == "prose":
            return "\n".join(map(_wrapped, self.notes))
        if self.layout == "pairs":
            names, values = self.columns.values()
            width = max([_LEAST_NAME_WIDTH, *map(len, names)])
            pairs = (f"{name:<{width}} {value}" for name, value in zip(names, values, strict=True))
            lines = [f"  {line}" for line in (*pairs, *self.notes)]
        else:
            rows = zip(*map(_aligned, self._shown(units)), strict=True)
            lines = [*("  ".join(row).rstrip() for row in rows), *self.notes]
        return "\n".join(map(printable, [*above, *lines]))

    def html(self, units: Units = SI) -> str:
        """For a notebook."""
        above = [f"<strong>{_html(self.title)}</strong>", *map(_html, self.subtitles)] if self.title else []
        table = self.html_table(units) if len(self) else ""
        below = "".join(f"<div>{_html(note)}</div>" for note in self.notes)
        # The classes keep MathJax from reading a $ in a user's text as the start of a formula.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><div>{"<br>".join(above)}</div>{table}{below}</div>'
        )

    def html_table(self, units: Units = SI) -> str:
        """The table alone. A row "opens" a group if its first cell differs from the one above."""
        columns = self._shown(units)
        head = "".join(f"<th{_TO_THE_LEFT * c.is_text}>{_html(c.heading)}</th>" for c in columns)
        lines = ["<table>" if self.layout == "pairs" else f"<table><thead><tr>{head}</tr></thead>", "<tbody>"]
        groups = columns[0].cells
        for row, cells in enumerate(zip(*map(_html_cells, columns), strict=True)):
            opens = ' class="opens"' if row == 0 or groups[row] != groups[row - 1] else ""
            lines.append(f"<tr{opens}>{''.join(cells)}</tr>")
        return "\n".join([*lines, "</tbody></table>"])

    def _shown(self, units: Units) -> list[_Shown]:
        sheet, shown = self.converted(units), []
        for name, column in sheet.columns.items():
            values = listed(column)
            heading = printable(SI.label(sheet.heading(name), sheet.units[name]))
            is_text = any(isinstance(value, str) for value in values)
            shown.append(_Shown(name, heading, values, sheet.cells(name, values), is_text))
        return shown


def cell(value: Any, specification: str | None = None) -> str:
    """A value as it is read, on one line."""
    if value is None or value != value:
        return _MISSING
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return format(value, specification) if specification else number(value)
    return printable(" ".join(str(value).split()))


def stacked(label: str, curves: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """Curves with the same quantities, end to end. The column `label` says which curve a point is on."""
    columns: dict[str, list[Any]] = {}
    for name, curve in curves.items():
        points = len(next(iter(curve.values())))
        for quantity, values in {label: [name] * points, **curve}.items():
            columns.setdefault(quantity, []).extend(listed(values))
    return columns


def listed(values: Any) -> list[Any]:
    """A column as Python's own numbers and strings."""
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def _blank(value: Any) -> bool:
    return value is None or value != value or value == ""


def _aligned(column: _Shown) -> list[str]:
    cells = [column.heading, *column.cells]
    align, width = str.ljust if column.is_text else str.rjust, max(map(_width, cells))
    return [align(text, width - _width(text) + len(text)) for text in cells]


def _width(text: str) -> int:
    """A terminal gives a Chinese character two places."""
    return sum(1 + (east_asian_width(character) in "WF") for character in text)


def _wrapped(paragraph: str) -> str:
    """A number and its % stay on one line, and an indented paragraph hangs."""
    joined = printable(paragraph).replace(" %", "\0%")
    hanging = "    " if paragraph.startswith(" ") else ""
    lines = textwrap.fill(joined, _LINE_WIDTH, subsequent_indent=hanging, break_on_hyphens=False)
    return lines.replace("\0", " ")


def _html_cells(column: _Shown) -> list[str]:
    """A page can style text by its column's name, and sort numbers by all their digits."""
    if column.is_text:
        return [f'<td class="{_html(column.name)}"{_TO_THE_LEFT}>{_html(text)}</td>' for text in column.cells]
    pairs = zip(column.values, column.cells, strict=True)
    return [f'<td data-value="{_html(str(value))}">{_html(text)}</td>' for value, text in pairs]


def _html(text: str) -> str:
    return escape(printable(text))
