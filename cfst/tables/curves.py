"""Read a measured load–deformation curve."""

import os
from array import array
from collections.abc import Iterable, Mapping
from itertools import chain, islice
from pathlib import Path

import numpy as np

from cfst.tables.files import open_grids
from cfst.tables.grid import MAX_CURVE_POINTS, Grid, Row
from cfst.tables.header import (
    SEARCHED_ROWS,
    Column,
    Header,
    fields_named,
    find_header,
    listed,
    named,
    take_samples,
)
from cfst.tables.headings import Term, Vocabulary
from cfst.tables.numerals import decimal_mark, is_blank, is_number, is_unknown
from cfst.tables.quantities import Quantity, checked_names, checked_units, quantity
from cfst.tables.remarks import is_summary, row_text, skipped_note
from cfst.tables.units import unit_of
from materials.errors import InputError
from validation.measured import CURVE_KINDS, MeasuredCurve

_MEASURED = r"(measured|test|exp|average|avg|mean|applied|total)?"
_AXIAL = _MEASURED + r"(axial|longitudinal|vertical|compressive|compression|end)?"
_TEST = r"(test|exp|avg|mean)?"
_MOVEMENT = r"(displacement|disp|displ|deformation)"
CURVE_HEADINGS = Vocabulary(
    (
        Term("N", "force", rf"{_AXIAL}(load|force){_TEST}|[np]{_TEST}|(轴向)?(荷载|载荷|力)|轴力|kraft|last"),
        Term("N", "force", r"f|loadcell|standardforce", 2),
        Term("strain", "strain", rf"{_AXIAL}(strain|ε|eps|epsilon)[alvz]?{_TEST}|(轴向|纵向)?应变|dehnung"),
        Term("strain", "strain", rf"{_AXIAL}(microstrain|με)", kind="µε"),
        Term("shortening", "length", rf"{_AXIAL}shortening|(轴向|竖向)(位移|变形)|δl"),
        Term("shortening", "length", rf"{_MEASURED}(axial|vertical|end|compressive)({_MOVEMENT}|deflection)"),
        Term("shortening", "length", rf"{_MEASURED}{_MOVEMENT}|stroke|crosshead|extension|位移|weg", 2),
        Term("um", "length", rf"um{_TEST}|(跨中|侧向)?挠度|侧向位移"),
        Term("um", "length", rf"{_MEASURED}(mid(height|span)?|lateral|horizontal|transverse)*deflection"),
        Term("um", "length", rf"{_MEASURED}(mid(height|span)?|lateral|horizontal|transverse)+{_MOVEMENT}"),
        Term("shortening", "length", "δ", 3),
        Term("um", "length", "δ|u|f", 3),
    )
)
_SYMBOL_ONLY = 3  # a rank that confirms words ("Deflection δ") and says nothing alone
_LARGEST_RATIO = 0.3
_SMALLEST_MICROSTRAIN = 100
_LARGEST_LOAD = 200_000


def read_curve(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> MeasuredCurve:
    """Read load against axial strain, shortening or mid-height deflection from a CSV, TSV or xlsx file.

    `columns` maps N, and one of strain, shortening and um, to a heading or a column number; `units`
    maps them to a unit. The points come in file order, in kN and mm, with their signs untouched.
    """
    mapped = checked_names("--map", columns, CURVE_HEADINGS.dimensions)
    stated = checked_units(units, CURVE_HEADINGS)

    def holds_curve(grid: Grid) -> bool:
        rows = [cells for _, cells in islice(grid.rows(), SEARCHED_ROWS)]
        headed = any(fields_named(cells, CURVE_HEADINGS, mapped.values()) for cells in rows)
        return headed and sum(sum(map(is_number, cells)) >= 2 for cells in rows) >= 3

    grid, *others = open_grids(path, sheet, holds_curve)
    if others:
        raise InputError(f"{path}: a curve is read from one sheet; name it with --sheet")
    return _read(grid, mapped, stated, Path(path).stem if sheet is None else grid.sheet or Path(path).stem)


def _read(grid: Grid, mapped: dict[str, str], units: dict[str, str], name: str) -> MeasuredCurve:
    rows = grid.rows()
    first = list(islice(rows, 2 * SEARCHED_ROWS))
    try:
        header = find_header(first, CURVE_HEADINGS, 2, mapped.values())
        body = first[header.body :]
        if not body:
            raise InputError("there are no points under the headings")
        take_samples(header, body)
        along, load = _choose(header, mapped, units)
    except InputError as error:
        raise InputError(f"{grid.label}: {error}") from None
    cells = (
        row[q.column.index] for _, row in grid.rows() for q in (along, load) if q.column.index < len(row)
    )
    mark = decimal_mark(cells, grid.delimiter)
    x, N, notes = _points(grid, chain(body, rows), (along, load), mark, header.width)
    if len(N) < 2:
        raise InputError(f"{grid.label}: a curve needs at least 2 points, and this has {len(N)}")
    if along.field == "strain" and not along.stated and along.unit_index is None:
        x = x * _infer_strain_unit(grid, along, float(np.abs(x).max()), notes)
    if not load.stated and load.unit_index is None and np.abs(N).max() > _LARGEST_LOAD:
        raise InputError(
            f"{grid.label}: column {load.column.heading!r} has no unit and reaches {np.abs(N).max():,.0f}; "
            "say which with --units N=N or --units N=kN"
        )
    if unread := [repr(c.heading) for c in header.columns if c not in (along.column, load.column)]:
        notes.insert(0, f"not read: {', '.join(unread)}")
    notes = [*(f"{q.how}: {named(q.field, q.column)}" for q in (along, load)), *grid.notes, *notes]
    if mark == ",":
        notes.append("decimal commas")
    notes = [f"{grid.label}: {len(N):,} points", *(f"  {note}" for note in notes)]
    return MeasuredCurve(along.field, x, N, notes, name)


def _choose(header: Header, mapped: dict[str, str], units: dict[str, str]) -> tuple[Quantity, Quantity]:
    taken = {name: header.find(name, heading) for name, heading in mapped.items() if heading}
    if len(set(taken.values())) < len(taken):
        raise InputError("--map gives one column to two quantities")
    if len(taken.keys() - {"N"}) > 1:
        raise InputError("--map may name only one of strain, shortening and um")
    known = [
        (meaning.term, column)
        for column in header.columns
        if column not in taken.values() and (meaning := column.meaning(CURVE_HEADINGS))
        if meaning.term.rank < _SYMBOL_ONLY and meaning.term.field not in mapped
    ]
    chosen = []
    for what, names in (("the deformation", CURVE_KINDS), ("the load", ("N",))):
        found: list[tuple[str, Column]] = [(name, taken[name]) for name in names if name in taken]
        rivals = [(term, column) for term, column in known if term.field in names]
        rivals = [(term, column) for term, column in rivals if column.sample] or rivals
        best = min((term.rank for term, _ in rivals), default=0)
        found = found or [(term.field, column) for term, column in rivals if term.rank == best]
        if len(found) != 1:
            fix = " or ".join(f"--map {name}=HEADING" for name in names)
            if found:
                raise InputError(f"{what} could be {listed([c for _, c in found])}; choose with {fix}")
            headings = ", ".join(repr(column.heading) for column in header.columns)
            raise InputError(f"none of {headings} is known to be {what}; say which is with {fix}")
        name, column = found[0]
        meaning = column.meaning(CURVE_HEADINGS)
        implied = {name: meaning.term.kind} if meaning and meaning.term.kind and not meaning.unit else {}
        chosen.append(quantity(name, column, CURVE_HEADINGS, implied | units))
        if chosen[-1].unit.side:
            raise InputError(f"{name} cannot be given as a multiple of a side")
    return chosen[0], chosen[1]


def _points(
    grid: Grid, rows: Iterable[Row], pair: tuple[Quantity, Quantity], mark: str, width: int
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    points = array("d")
    words: list[tuple[int, str]] = []
    gaps: list[tuple[int, str]] = []
    along, load = pair
    plain = mark == "." and along.unit_index is None and load.unit_index is None
    for number, cells in rows:
        if len(points) > 2 * MAX_CURVE_POINTS:
            raise InputError(f"{grid.label} has over {MAX_CURVE_POINTS:,} points, the limit")
        if plain and len(cells) == width and not cells[0][:1].isalpha():
            try:
                x, N = float(cells[along.column.index]), float(cells[load.column.index])
            except ValueError:
                pass
            else:
                if (x - x) + (N - N) == 0:  # both finite
                    points.extend((x * along.unit.factor, N * load.unit.factor))
                    continue
        cells = cells + [""] * (width - len(cells))
        texts = [cells[q.column.index] for q in pair]
        if any(map(is_summary, cells)) or not any(map(is_number, texts)):
            if points and len(fields_named(cells, CURVE_HEADINGS)) >= 2:
                raise InputError(f"{grid.label}, row {number}: a second curve starts; keep one to a file")
            if text := row_text(cells):
                words.append((number, text))
        elif any(cell.strip() for cell in cells[width:]):
            raise InputError(
                f"{grid.label}, row {number}: {len(cells)} cells under {width} headings; "
                "put numbers that hold a comma in quotes"
            )
        elif any(is_blank(text) or is_unknown(text) for text in texts):
            gaps.append((number, ""))
        else:
            for q, text in zip(pair, texts, strict=True):
                try:
                    value, unit = q.read(text, cells, mark)
                except InputError as error:
                    raise InputError(f"{grid.label}, row {number}: {q.field} = {text!r} {error}") from None
                points.append(value * unit.factor)
                q.stated = q.stated or unit != q.unit
    table = np.array(points).reshape(-1, 2)
    notes = skipped_note("as text", words) + skipped_note("as a value is missing", gaps)
    return table[:, 0].copy(), table[:, 1].copy(), notes


def _infer_strain_unit(grid: Grid, strain: Quantity, largest: float, notes: list[str]) -> float:
    """The factor for a strain with no unit, where its size leaves one reading."""
    if largest <= _LARGEST_RATIO:
        return 1.0
    if largest < _SMALLEST_MICROSTRAIN:
        raise InputError(
            f"{grid.label}: column {strain.column.heading!r} has no unit and reaches {largest:g}; "
            "say which with --units strain=% (or permille, microstrain, ratio)"
        )
    strain.unit, strain.stated = unit_of("µε", "strain"), True
    notes.append(f"the strain has no unit and reaches {largest:,.0f}, which only microstrain can")
    return strain.unit.factor
