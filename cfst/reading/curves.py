"""Read a measured curve."""

import math
import os
import re
from array import array
from collections.abc import Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from cfst.reading.cells.numerals import decimal_mark, is_blank, is_number, is_unknown, parse_number
from cfst.reading.cells.remarks import is_summary, row_text, skipped_note
from cfst.reading.cells.text import key_of, tidy
from cfst.reading.columns.header import (
    SEARCHED_ROWS,
    Header,
    fields_named,
    find_header,
    is_unit_row,
    named,
    take_samples,
)
from cfst.reading.columns.quantities import Quantity, UnitsOption, checked_names, checked_units
from cfst.reading.fields.curve_columns import CURVE_HEADINGS, choose_columns
from cfst.reading.records import MOST_RESULTS, QUANTITIES, first_break, record_start
from cfst.reading.sources.grid import MAX_CURVE_POINTS, Grid, Row
from cfst.reading.sources.opening import open_grids
from cfst.reading.stated_units import (
    apply_preamble,
    preamble_units,
    refuse_volts,
    statements,
    take_odd_units,
    takes_stated_unit,
)
from cfst.reading.units import find_unit, unit_of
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
_POINTS_ON_A_SHEET = 3  # at least, for it to be taken as a curve
_SMALLEST_MICROSTRAIN = 100
_OVERLOAD = 1e30  # loggers write 9.9e37
_SECOND_CURVE = "a second curve starts; keep one to a file"
_CLOCK = re.compile(
    r"time|zeit|temps|tiempo|tempo|时间|時間|시간|время|^t\b|scan|sample|index|^no\b", re.IGNORECASE
)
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
        points = [cells for cells in rows if sum(map(is_number, cells)) >= QUANTITIES]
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
    start = record_start(first, mapped.values())
    results, first = first[:start], first[start:]
    try:
        header = _header(first, mapped)
        body = first[header.body :]
        if not body:
            raise InputError("there are no points under the headings")
        _refuse_points_above(header, first[: header.body])
        take_samples(header, body)
        along, load = choose_columns(header, mapped, units, lateral)
        preamble = preamble_units([row for row in (*results, *first) if row[0] < header.row])
        unlabelled = [q for q in (along, load) if takes_stated_unit(q, units)]
        for q in unlabelled:
            apply_preamble(q, preamble)
            refuse_volts(q)
    except InputError as error:
        raise InputError(f"{grid.label}: {error}") from None
    record = islice(grid.rows(), start, None)
    cells = (row[q.column.index] for _, row in record for q in (along, load) if q.column.index < len(row))
    mark = decimal_mark(cells, grid.delimiter)
    points = _Points(grid.label, along, load, mark, header, first[: header.body], unlabelled)
    x, y, notes = points.read(chain(body, rows))
    if results:
        notes.insert(
            0, f"passed over, as results before the record: rows {results[0][0]} to {results[-1][0]}"
        )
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


def _header(rows: list[Row], mapped: dict[str, str]) -> Header:
    header = find_header(rows, CURVE_HEADINGS, QUANTITIES, mapped.values())
    # "Force unit, kip" right above the headings is no row of groups or of units.
    hidden = [(n, [""] if n == header.row - 1 and statements(cells) else cells) for n, cells in rows]
    if hidden != rows:
        header = find_header(hidden, CURVE_HEADINGS, QUANTITIES, mapped.values())
    take_odd_units(header, hidden)
    return header


def _refuse_points_above(header: Header, above: list[Row]) -> None:
    """The first headings that are known may be those of a later block."""
    points = [n for n, cells in above if len(cells) == header.width and all(map(is_number, cells))]
    if len(points) > MOST_RESULTS:
        raise InputError(
            f"rows {points[0]} to {points[-1]} hold points above the headings of row {header.row}; "
            "keep one curve to a file, with its headings first"
        )


def _unread(header: Header, along: Quantity, load: Quantity) -> list[str]:
    """A note on the other columns, if there are any."""
    headings = [repr(c.heading) for c in header.columns if c not in (along.column, load.column)]
    return [f"not read: {', '.join(headings)}"] if headings else []


class _Points:
    """Collects a curve's points from its rows, and the rows that are passed over.

    `above` are the rows before the first point. A machine may write them again with each block of points.
    `unlabelled` are the quantities whose unit a row of words could state.
    """

    def __init__(
        self,
        label: str,
        along: Quantity,
        load: Quantity,
        mark: str,
        header: Header,
        above: list[Row],
        unlabelled: list[Quantity],
    ) -> None:
        self._unlabelled = unlabelled
        self._label, self._along, self._load, self._mark = label, along, load, mark
        self._width = header.width
        self._headings = next((cells for number, cells in above if number == header.row), [])
        self._above = {_texts(cells) for _, cells in above}
        self._titles = {key_of(cells[0]) for number, cells in above if number < header.row}
        first = header.columns[0]
        self._starts_with_numbers = (
            first.index == 0 and first.numeric and first not in (along.column, load.column)
        )
        self._clock = next((c.index for c in header.columns if _CLOCK.search(c.heading) and c.numeric), None)
        self._values = array("d")  # deformation and load by turns
        self._remarks: list[tuple[int, str]] = []
        self._gaps: list[tuple[int, str]] = []
        self._seams: dict[int, tuple[int, bool]] = {}  # by the next point: the row, and if the clock runs on

    def read(self, rows: Iterator[Row]) -> tuple[np.ndarray, np.ndarray, list[str]]:
        """The deformations, the loads, and notes."""
        along, load, values, headings = self._along, self._load, self._values, self._headings
        plain = self._mark == "." and along.unit_index is None and load.unit_index is None
        most_values = QUANTITIES * MAX_CURVE_POINTS
        along_at, load_at, width = along.column.index, load.column.index, self._width
        along_factor, load_factor = along.unit.factor, load.unit.factor
        last_point: list[str] = []
        repeated_at = 0  # the row of a repeated header, until the next point
        for number, cells in rows:
            if len(values) > most_values:
                raise InputError(f"{self._label} has over {MAX_CURVE_POINTS:,} points, the limit")
            if cells == headings:
                repeated_at = number
                continue
            # Nearly every row is two plain numbers, and there may be millions.
            if plain and not repeated_at and len(cells) == width and not cells[0][:1].isalpha():
                try:
                    x, y = float(cells[along_at]), float(cells[load_at])
                except ValueError:
                    x = y = math.nan
                if math.isfinite(x) and math.isfinite(y):
                    values.extend((x * along_factor, y * load_factor))
                    last_point = cells
                    continue
            before = len(values) // QUANTITIES
            cells = cells + [""] * (self._width - len(cells))
            if self._is_point(cells):
                self._read_with_care(number, cells)
            elif headings and _texts(cells) == _texts(headings):
                repeated_at = number
            else:
                self._pass_over(number, cells, rows)
            if len(values) // QUANTITIES > before:
                if repeated_at and before:
                    self._seams[before] = repeated_at, self._clock_runs_on(last_point, cells)
                repeated_at, last_point = 0, cells
        table = np.array(values).reshape(-1, QUANTITIES)
        if (absurd := np.abs(table) > _OVERLOAD).any():
            raise InputError(
                f"{self._label}: point {absurd.any(axis=1).argmax() + 1:,} is {table[absurd][0]:.3g}, "
                "as a logger writes for an overload; delete it or leave it blank"
            )
        notes = skipped_note("as text", self._remarks) + skipped_note("as a value is missing", self._gaps)
        return table[:, 0].copy(), table[:, 1].copy(), self._join_blocks(table) + notes

    def _is_point(self, cells: list[str]) -> bool:
        first = cells[0].strip()
        is_word = first[:1].isalpha() and not is_unknown(first)
        if is_word and (self._starts_with_numbers or key_of(first) in self._titles):  # such as "Peak"
            return False
        texts = [cells[self._along.column.index], cells[self._load.column.index]]
        has_figures = any(map(is_number, texts)) or all(map(_FIGURES.fullmatch, texts))
        return has_figures and not any(map(is_summary, cells))

    def _read_with_care(self, number: int, cells: list[str]) -> None:
        texts = [cells[self._along.column.index], cells[self._load.column.index]]
        if any(cell.strip() for cell in cells[self._width :]):
            raise self._error(
                number,
                f"{len(cells)} cells under {self._width} headings; put numbers that hold a comma in quotes",
            )
        if any(is_blank(text) or is_unknown(text) for text in texts):
            self._gaps.append((number, ""))
        else:
            self._values.append(self._value(self._along, number, cells))
            self._values.append(self._value(self._load, number, cells))

    def _pass_over(self, number: int, cells: list[str], rest: Iterator[Row]) -> None:
        if _texts(cells) in self._above or not (text := row_text(cells)):
            return
        self._remarks.append((number, text))
        if is_unit_row(cells) and all(find_unit(cells[q.column.index]) for q in (self._along, self._load)):
            raise self._error(number, "the units change; keep one set of units to a file")
        for q in self._unlabelled:
            for unit in preamble_units([(number, cells)]).get(q.dimension, ()):
                if find_unit(unit) != q.unit:
                    raise self._error(
                        number,
                        f"{q.field} is said to be in {unit!r}, but was read in {q.unit.name}; keep one "
                        f"set of units to a file, above its headings, or use --units {q.field}=UNIT",
                    )
        if self._values and len(fields_named(cells, CURVE_HEADINGS)) >= QUANTITIES:
            # Other headings start either the machine's results, which end the file, or another curve.
            figures = 0
            for later, cells in rest:
                self._remarks.append((later, row_text(cells)))
                figures += sum(map(is_number, cells)) >= QUANTITIES
                if figures > MOST_RESULTS:
                    raise self._error(number, _SECOND_CURVE)

    def _clock_runs_on(self, before: list[str], after: list[str]) -> bool:
        if self._clock is None:
            return False
        try:
            earlier, later = (parse_number(cells[self._clock], self._mark)[0] for cells in (before, after))
        except InputError:
            return False
        return later >= earlier

    def _join_blocks(self, points: np.ndarray) -> list[str]:
        """A note on the repeated headers. Raises InputError if one of them starts another curve."""
        if not self._seams:
            return []
        numbers, clock_runs_on = zip(*self._seams.values(), strict=True)
        broken = first_break(points, list(self._seams), clock_runs_on)
        if broken is not None:
            raise self._error(numbers[broken], _SECOND_CURVE)
        return [f"{len(numbers) + 1:,} blocks under the same headings are joined"]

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


def _texts(cells: list[str]) -> tuple[str, ...]:
    return tuple(filter(None, map(tidy, cells)))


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
