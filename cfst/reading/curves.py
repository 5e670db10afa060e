"""Read a measured curve."""

import math
import os
import re
from array import array
from collections.abc import Iterable, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from cfst.reading.cells.numerals import decimal_mark, is_blank, is_number, is_unknown
from cfst.reading.cells.remarks import is_summary, row_text, skipped_note
from cfst.reading.columns.header import (
    SEARCHED_ROWS,
    Header,
    fields_named,
    find_header,
    named,
    take_samples,
)
from cfst.reading.columns.quantities import Quantity, UnitsOption, checked_names, checked_units
from cfst.reading.fields.curve_columns import CURVE_HEADINGS, choose_columns
from cfst.reading.sources.grid import MAX_CURVE_POINTS, Grid, Row
from cfst.reading.sources.opening import open_grids
from cfst.reading.units import unit_of
from cfst_common.errors import InputError
from cfst_validation.curves.measured import MeasuredCurve

# For a column with no unit: the largest believable value in ours, and the units to suggest beyond it.
_LARGEST = {
    "N": (200_000, ("N", "kN")),
    "H": (20_000, ("N", "kN")),
    "M": (20_000, ("Nmm", "kNm")),
    "strain": (0.3, ("%", "permille")),
    "drift": (0.3, ("%", "ratio")),
    "curvature": (0.003, ("1/m", "1/mm")),
}
_QUANTITIES = 2  # a load and a deformation
_POINTS_ON_A_SHEET = 3  # at least, for it to be taken as a curve
_SMALLEST_MICROSTRAIN = 100
_FIGURES = re.compile(r" *(\([\d., ]+\)|[\d., ]+-) *")  # an accountant's negative must not pass for a remark


def read_curve(
    path: Any,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: UnitsOption = None,
    lateral: bool = False,
) -> MeasuredCurve:
    """Read a measured curve, with its points in their recorded order and their signs untouched.

    A curve is an axial load `N` against `strain`, `shortening` or mid-height deflection `um`; a
    transverse load `H` against `displacement` or `drift`; or a moment `M` against `curvature`.

    Args:
        path: a CSV, TSV or xlsx file, a DataFrame or a dict of arrays.
        sheet: the sheet of a workbook that holds several curves.
        columns: the heading or column number of a quantity, such as {"N": "Load cell 2"}.
        units: the unit of a quantity, such as {"strain": "%"}; or "us" for columns that state none.
        lateral: True for a beam or cantilever, so that a plain "Load" is read as `H`.

    Returns:
        The curve in kN, kN·m, mm, 1/mm and plain ratios. Its `notes` say how it was read.

    Examples:
        >>> cfst.read_curve({"Drift (%)": [0, 1, -1], "Lateral load (kN)": [0, 52, -50]}).x.tolist()
        [0.0, 0.01, -0.01]
    """
    mapped = checked_names("--map", columns, CURVE_HEADINGS.dimensions)
    stated = checked_units(units, CURVE_HEADINGS)

    def holds_curve(grid: Grid) -> bool:
        rows = [cells for _, cells in islice(grid.rows(), SEARCHED_ROWS)]
        headed = any(fields_named(cells, CURVE_HEADINGS, mapped.values()) for cells in rows)
        points = [cells for cells in rows if sum(map(is_number, cells)) >= _QUANTITIES]
        return headed and len(points) >= _POINTS_ON_A_SHEET

    grid, *others = open_grids(path, sheet, holds_curve)
    if others:
        raise InputError(f"{path}: a curve is read from one sheet; name it with --sheet")
    name = Path(path).stem if isinstance(path, str | os.PathLike) else ""
    if sheet is not None and grid.sheet:
        name = grid.sheet
    return _read(grid, mapped, stated, lateral, name)


def _read(
    grid: Grid, mapped: dict[str, str], units: dict[str, str], lateral: bool, name: str
) -> MeasuredCurve:
    rows = grid.rows()
    first = list(islice(rows, 2 * SEARCHED_ROWS))
    try:
        header = find_header(first, CURVE_HEADINGS, _QUANTITIES, mapped.values())
        body = first[header.body :]
        if not body:
            raise InputError("there are no points under the headings")
        take_samples(header, body)
        along, load = choose_columns(header, mapped, units, lateral)
    except InputError as error:
        raise InputError(f"{grid.label}: {error}") from None
    cells = (
        row[q.column.index] for _, row in grid.rows() for q in (along, load) if q.column.index < len(row)
    )
    mark = decimal_mark(cells, grid.delimiter)
    x, y, notes = _Points(grid.label, along, load, mark, header.width).read(chain(body, rows))
    if len(y) < 2:
        raise InputError(f"{grid.label}: a curve needs at least 2 points, and this has {len(y)}")
    x = x * _unstated_factor(grid, along, x, notes)
    y = y * _unstated_factor(grid, load, y, notes)
    how_read = [f"{q.how}: {named(q.field, q.column)}" for q in (along, load)]
    notes = [*how_read, *grid.notes, *_unread(header, along, load), *notes]
    if mark == ",":
        notes.append("decimal commas")
    notes = [f"{grid.label}: {len(y):,} points", *(f"  {note}" for note in notes)]
    return MeasuredCurve(along.field, x, y, notes, name)


def _unread(header: Header, along: Quantity, load: Quantity) -> list[str]:
    """A note on the other columns, if there are any."""
    headings = [repr(c.heading) for c in header.columns if c not in (along.column, load.column)]
    return [f"not read: {', '.join(headings)}"] if headings else []


class _Points:
    """Collects a curve's points from its rows, and the rows that are passed over."""

    def __init__(self, label: str, along: Quantity, load: Quantity, mark: str, width: int) -> None:
        self._label, self._along, self._load, self._mark, self._width = label, along, load, mark, width
        self._values = array("d")  # deformation and load by turns
        self._remarks: list[tuple[int, str]] = []
        self._gaps: list[tuple[int, str]] = []

    def read(self, rows: Iterable[Row]) -> tuple[np.ndarray, np.ndarray, list[str]]:
        """The deformations, the loads, and notes."""
        along, load, values = self._along, self._load, self._values
        plain = self._mark == "." and along.unit_index is None and load.unit_index is None
        most_values = _QUANTITIES * MAX_CURVE_POINTS
        for number, cells in rows:
            if len(values) > most_values:
                raise InputError(f"{self._label} has over {MAX_CURVE_POINTS:,} points, the limit")
            # Nearly every row is two plain numbers, and there may be millions.
            if plain and len(cells) == self._width and not cells[0][:1].isalpha():
                try:
                    x, y = float(cells[along.column.index]), float(cells[load.column.index])
                except ValueError:
                    x = y = math.nan
                if math.isfinite(x) and math.isfinite(y):
                    values.extend((x * along.unit.factor, y * load.unit.factor))
                    continue
            self._read_with_care(number, cells + [""] * (self._width - len(cells)))
        table = np.array(values).reshape(-1, _QUANTITIES)
        notes = skipped_note("as text", self._remarks) + skipped_note("as a value is missing", self._gaps)
        return table[:, 0].copy(), table[:, 1].copy(), notes

    def _read_with_care(self, number: int, cells: list[str]) -> None:
        texts = [cells[self._along.column.index], cells[self._load.column.index]]
        has_figures = any(map(is_number, texts)) or all(map(_FIGURES.fullmatch, texts))
        if any(map(is_summary, cells)) or not has_figures:
            self._pass_over(number, cells)
        elif any(cell.strip() for cell in cells[self._width :]):
            raise self._error(
                number,
                f"{len(cells)} cells under {self._width} headings; put numbers that hold a comma in quotes",
            )
        elif any(is_blank(text) or is_unknown(text) for text in texts):
            self._gaps.append((number, ""))
        else:
            self._values.append(self._value(self._along, number, cells))
            self._values.append(self._value(self._load, number, cells))

    def _pass_over(self, number: int, cells: list[str]) -> None:
        if self._values and len(fields_named(cells, CURVE_HEADINGS)) >= _QUANTITIES:
            raise self._error(number, "a second curve starts; keep one to a file")
        if text := row_text(cells):
            self._remarks.append((number, text))

    def _value(self, q: Quantity, number: int, cells: list[str]) -> float:
        text = cells[q.column.index]
        beside = "" if q.unit_index is None else cells[q.unit_index]
        try:
            value, unit = q.read(text, beside, self._mark)
        except InputError as error:
            raise self._error(number, f"{q.field} = {text!r} {error}") from None
        if unit != q.unit:  # typed after the number
            q.stated = True
        return value * unit.factor

    def _error(self, number: int, cause: str) -> InputError:
        return InputError(f"{self._label}, row {number}: {cause}")


def _unstated_factor(grid: Grid, q: Quantity, values: np.ndarray, notes: list[str]) -> float:
    """The factor for a column with no unit, where the size of its values leaves one reading."""
    if not q.unit_is_assumed or q.field not in _LARGEST:
        return 1.0
    believable, likely_units = _LARGEST[q.field]
    largest = float(np.abs(values).max())
    if largest <= believable:
        return 1.0
    if q.field != "strain" or largest < _SMALLEST_MICROSTRAIN:
        choices = " or ".join(f"--units {q.field}={unit}" for unit in likely_units)
        raise InputError(
            f"{grid.label}: column {q.column.heading!r} has no unit and reaches {largest:,.6g}; "
            f"say which with {choices}"
        )
    q.unit, q.stated = unit_of("µε", "strain"), True
    notes.append(f"the strain has no unit and reaches {largest:,.0f}, which only microstrain can")
    return q.unit.factor
