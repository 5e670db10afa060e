"""Turn one row of cells into a Specimen, or into the reason why it is none."""

import dataclasses
from collections.abc import Iterable, Iterator
from itertools import starmap
from typing import Any

from cfst.tables.cells.numerals import is_blank, is_unknown
from cfst.tables.cells.text import key_of, tidy
from cfst.tables.cells.words import WORD_FIELDS
from cfst.tables.columns.header import TableColumn
from cfst.tables.columns.quantities import Quantity
from cfst.tables.fields.layout import TIMES, Layout
from cfst.tables.geometry import settle_shape, settle_sides, turn_to_axis
from cfst.tables.sources.grid import Grid
from fibre.member import Rejected
from fibre.specimen import Specimen
from materials.errors import InputError

Relative = list[tuple[str, float, str]]
# A row yet to be read: its reader, and the arguments of `read`. It pickles cheaply, for a worker.
RawRow = tuple["RowReader", int, list[str], str, str, str]

_DEFAULTS = {f.name: f.default for f in dataclasses.fields(Specimen) if f.default is not dataclasses.MISSING}
# "Not recorded" is as good as a blank for these. For a length or an eccentricity it is not.
_MAY_BE_UNKNOWN = frozenset(
    ("D", "H", "B", "t", "r", "fy", "fu", "Es", "fc", "Ec", "Di", "ti", "fyi", "N_test", "M_test", "um_test")
) | {"forming", "axis", "shape"}
_ZERO_IS_BLANK = ("fu", "Ec", "Di", "ti", "fyi")


class RowReader:
    """Reads the rows under one header. The header has `width` cells, and most rows have `usual`."""

    def __init__(self, grid: Grid, layout: Layout, mark: str, width: int, usual: int) -> None:
        self._label, self._mark, self._width = grid.label, mark, width
        numbers = [*map(_without_sample, layout.quantities.values())]
        strengths = [*map(_without_sample, layout.strengths)]
        only = strengths[0] if len(strengths) == 1 else None
        self._alternatives = [] if only else strengths
        self._fc_kind = only.kind if only else ""
        numbers += [only] if only else []
        plain = [q for q in numbers if mark in (".", ";") and _is_plain(q)]
        self._plain = [(q.field, q.column.index, q.unit.factor, q) for q in plain]
        self._careful = [q for q in numbers if q not in plain]
        texts = {name: column.index for name, column in layout.texts.items()}
        self._words = [(name, i) for name, i in texts.items() if name in WORD_FIELDS]
        self._constants = {name: WORD_FIELDS[name](text) for name, text in layout.constants.items()}
        self._id, self._source, self._year = texts.get("id"), texts.get("source"), texts.get("year")
        self._extras = list(layout.extras.items())
        self._zero_is_blank = [name for name in _ZERO_IS_BLANK if layout.has(name)]
        ragged = usual < width and grid.delimiter != " "  # blank cells at the end are left off
        self._longest = max(width, usual)
        self._shortest = (
            0 if ragged else 1 + max([q.column.index for q in layout.numbers] + [*texts.values()])
        )
        self._diameter = "D" in layout.quantities and not layout.quantities["D"].kind
        self._lone_side = layout.width_stands_alone
        self._uncommon = any(map(layout.has, ("Le", "ends", "axis")))
        self.axis_as_listed = _axis_as_listed(layout)

    def source(self, cells: list[str]) -> str:
        """The programme that the row itself names."""
        if self._source is None or self._source >= len(cells):
            return ""
        source = tidy(cells[self._source])
        year = tidy(cells[self._year]) if self._year is not None and self._year < len(cells) else ""
        return f"{source} {year}" if source and year not in source else source

    def read(
        self, number: int, cells: list[str], unnamed: str, source: str, titled: str
    ) -> Specimen | Rejected:
        """`unnamed` is the id of a row that has none; `titled` the shape that the words above speak of."""
        count = len(cells)
        if count < self._width:
            cells = cells + [""] * (self._width - count)
        name = (self._id is not None and tidy(cells[self._id])) or unnamed
        extra = {heading: cells[i].strip() for heading, i in self._extras} if self._extras else {}
        try:
            surplus = count > self._width and (count > self._longest or "".join(cells[self._width :]).strip())
            if surplus or count < self._shortest:
                raise InputError(
                    f"it has {count} cells where the table has {self._width}, so values may be under the "
                    "wrong headings; look for a stray or missing separator"
                )
            values = self._values(cells, titled)
            # The same as Specimen(**values), checks included, in half the time of a frozen __init__.
            specimen = object.__new__(Specimen)
            specimen.__dict__.update(_DEFAULTS, **values)
            specimen.__dict__.update(id=name, source=source, extra=extra)
            specimen.__post_init__()
        except InputError as error:
            hint = " Give its unit in the heading, or with --units." if "; is it in " in str(error) else ""
            return Rejected(name, f"{self._label}, row {number}: {error}{hint}", source, extra)
        return specimen

    def _values(self, cells: list[str], titled: str) -> dict[str, Any]:
        values = self._constants.copy()
        relative: Relative = []
        for name, index, factor, quantity in self._plain:
            if cell := cells[index]:
                try:
                    value = float(cell)
                except ValueError:
                    value = None
                if value is None or value != value or "_" in cell:
                    self._read_carefully(quantity, cells, values, relative)
                else:
                    values[name] = value * factor
        for quantity in self._careful:
            self._read_carefully(quantity, cells, values, relative)
        for name, index in self._words:
            if cell := cells[index]:
                try:
                    values[name] = WORD_FIELDS[name](cell)
                except InputError as error:
                    if not _is_absent(name, cell):
                        raise InputError(f"{name} = {_quoted(cell)} {error}") from None
        for name in self._zero_is_blank:
            if values.get(name) == 0:
                del values[name]
        if self._fc_kind or self._alternatives:
            self._settle_strength(cells, values)
        self._settle_section(values, relative, titled)
        return values

    def _read_carefully(
        self, q: Quantity, cells: list[str], values: dict[str, Any], relative: Relative
    ) -> None:
        cell = cells[q.column.index]
        if _is_absent(q.field, cell):
            return
        try:
            text = cell if q.part is None else _part(cell, *q.part)
            value, unit = q.read(text, cells, self._mark)
        except InputError as error:
            raise InputError(f"{q.field} = {_quoted(cell)} {error}") from None
        if not unit.side:
            values[q.field] = value * unit.factor
        elif q.field in ("D", "H", "B") or (q.field == "t" and value <= 0):
            raise InputError(f"{q.field} = {_quoted(cell)} cannot be a ratio to {unit.side}")
        else:
            relative.append((q.field, 1 / value if q.kind.endswith("/t") else value, unit.side))

    def _settle_strength(self, cells: list[str], values: dict[str, Any]) -> None:
        """Reconcile the test piece that a heading implies (fcu) with the row's own fc_type."""
        kind = self._fc_kind
        for quantity in self._alternatives:
            self._read_carefully(quantity, cells, values, [])
            if values.get("fc"):
                kind = quantity.kind
                break
        stated = values.get("fc_type", "")
        if kind == "ambiguous":
            if not stated and values.get("fc"):
                raise InputError("fc_type is missing, and fck could be a cylinder or a prism strength")
        elif kind and not stated.startswith(kind):
            if stated and not kind.startswith(stated) and not self._alternatives:
                raise InputError(f"fc_type = {stated!r}, but the heading of fc says {kind}")
            values["fc_type"] = kind

    def _settle_section(self, values: dict[str, Any], relative: Relative, titled: str) -> None:
        from_side = settle_sides(values, self._lone_side)
        if "D" not in values:
            raise InputError("D is missing")
        for name, ratio, side in relative:
            values[name] = ratio * (values.get(side) or values["D"])
        if "t" not in values or "fy" not in values:
            raise InputError(f"{'fy' if 't' in values else 't'} is missing")
        if self._uncommon:
            self._settle_member(values)
        inferred = "shape" not in values
        if inferred or "r" in values:
            settle_shape(values, self._diameter and not from_side)
        if inferred and titled and not values.get("r"):
            shape = values["shape"]
            if titled != {"square": "rectangular", "double-skin": "circular"}.get(shape, shape):
                raise InputError(
                    f"shape is missing: the sizes suggest {shape}, the words above the row do not; "
                    "add a shape column, or --map shape=NAME"
                )

    def _settle_member(self, values: dict[str, Any]) -> None:
        if axis := values.pop("axis", None):
            turn_to_axis(values, axis, self.axis_as_listed)
        if ends := values.pop("ends", None):
            values["end_top"], values["end_bottom"] = ends
        effective = values.pop("Le", None)
        if effective is not None:
            if values.get("L"):
                values["K"] = effective / values["L"]
            else:
                values["L"] = effective


def read_rows(rows: Iterable[RawRow]) -> Iterator[Specimen | Rejected]:
    return starmap(RowReader.read, rows)


def _without_sample(q: Quantity) -> Quantity:
    return dataclasses.replace(q, column=TableColumn(q.column.index, q.column.heading))


def _is_plain(q: Quantity) -> bool:
    return q.unit_index is None and q.part is None and not q.unit.side


def _is_absent(name: str, cell: str) -> bool:
    return is_blank(cell) or (name in _MAY_BE_UNKNOWN and is_unknown(cell))


def _quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:40] + "…")


def _part(cell: str, position: int, count: int) -> str:
    parts = TIMES.split(cell.strip().lstrip("Φφϕ⌀Øø□"))
    if len(parts) != count:
        raise InputError(f"is not {count} sizes with × between them")
    return parts[position]


def _axis_as_listed(layout: Layout) -> bool:
    """Denavit's database calls bending in the plane of H "strong" even where H is the shorter side."""
    axis, depth = layout.texts.get("axis"), layout.quantities.get("H")
    if axis is None or depth is None:
        return False
    return key_of(axis.heading) == "bendingaxis" and depth.column.unit_index is not None
