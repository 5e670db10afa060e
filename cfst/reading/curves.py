"""Read a measured curve."""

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
    TableColumn,
    fields_named,
    find_header,
    listed,
    named,
    take_samples,
)
from cfst.reading.columns.lookup import Term, Vocabulary
from cfst.reading.columns.quantities import Quantity, UnitsOption, checked_names, checked_units, quantity
from cfst.reading.sources.grid import MAX_CURVE_POINTS, Grid, Row
from cfst.reading.sources.opening import open_grids
from cfst.reading.units import unit_of
from cfst_common.errors import InputError
from cfst_validation.curves.measured import MeasuredCurve

_MEASURED = r"(measured|test|exp|average|avg|mean|applied|total)?"
_AXIAL = _MEASURED + r"(axial|longitudinal|vertical|compressive|compression|end)?"
_TEST = r"(test|exp|avg|mean)?"
_MOVEMENT = r"(displacement|disp|displ|deformation)"
_SIDEWAYS = r"(mid(height|span)?|lateral|horizontal|transverse)"
_ANY_LOAD, _SYMBOL_ONLY = 2, 3  # ranks; the last confirms words ("Deflection δ") and says nothing alone
_COLUMN_TERMS = (
    Term("N", "force", rf"{_AXIAL}(load|force){_TEST}|[np]{_TEST}|(轴向)?(荷载|载荷|力)|轴力|kraft|last"),
    Term("N", "force", r"f|loadcell|standardforce", 2),
    Term("strain", "strain", rf"{_AXIAL}(strain|ε|eps|epsilon)[alvz]?{_TEST}|(轴向|纵向)?应变|dehnung"),
    Term("strain", "strain", rf"{_AXIAL}(microstrain|με)", kind="µε"),
    Term("shortening", "length", rf"{_AXIAL}shortening|(轴向|竖向)(位移|变形)|δl"),
    Term("shortening", "length", rf"{_MEASURED}(axial|vertical|end|compressive)({_MOVEMENT}|deflection)"),
    Term("shortening", "length", rf"{_MEASURED}{_MOVEMENT}|stroke|crosshead|extension|位移|weg", 2),
    Term("um", "length", rf"um{_TEST}|(跨中|侧向)?挠度|侧向位移"),
    Term("um", "length", rf"{_MEASURED}({_SIDEWAYS}*deflection|{_SIDEWAYS}+{_MOVEMENT})"),
    Term("shortening", "length", "δ", _SYMBOL_ONLY),
    Term("um", "length", "δ|u|f", _SYMBOL_ONLY),
)
_LATERAL_TERMS = (
    Term("H", "force", rf"[hv]{_TEST}|{_MEASURED}({_SIDEWAYS}|shear)(load|force)|(base)?shear"),
    Term("H", "force", r"(水平|侧向)(荷载|力)|剪力"),
    Term("H", "force", rf"{_MEASURED}(actuator)?(load|force){_TEST}|[pfq]{_TEST}|荷载|载荷|力", _ANY_LOAD),
    Term("drift", "strain", r"(lateral|store?y)?drift(ratio|angle)?|chordrotation|δ/[lh]|(层间)?位移角"),
    Term("displacement", "length", rf"{_MEASURED}({_SIDEWAYS}|top|tip)*({_MOVEMENT}|deflection|drift)"),
    Term("displacement", "length", r"(水平|侧向|柱顶|跨中)?(位移|挠度)|δ|delta|um?"),
    Term("displacement", "length", rf"stroke|vertical({_MOVEMENT}|deflection)", 2),
    Term("drift", "strain", r"θ|r", _SYMBOL_ONLY),
    Term("M", "moment", rf"m{_TEST}|{_MEASURED}(mid(span)?|base)?(bending)?moment|(跨中)?弯矩"),
    Term("curvature", "curvature", rf"{_MEASURED}(mid(span)?)?(curvature|φ|κ|χ|phi|kappa)|曲率"),
)
CURVE_HEADINGS = Vocabulary(_COLUMN_TERMS + _LATERAL_TERMS)
_LATERAL_HEADINGS = Vocabulary(_LATERAL_TERMS)
# What each load may be plotted against, and the headings that say so.
_CURVES = {
    "N": (("strain", "shortening", "um"), Vocabulary(_COLUMN_TERMS)),
    "H": (("displacement", "drift"), _LATERAL_HEADINGS),
    "M": (("curvature",), _LATERAL_HEADINGS),
}
# The largest believable value in our own unit, and the units to suggest beyond it.
_LARGEST = {
    "N": (200_000, "N", "kN"),
    "H": (20_000, "N", "kN"),
    "M": (20_000, "Nmm", "kNm"),
    "strain": (0.3, "%", "permille"),
    "drift": (0.3, "%", "ratio"),
    "curvature": (0.003, "1/m", "1/mm"),
}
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
        return headed and sum(sum(map(is_number, cells)) >= 2 for cells in rows) >= 3

    grid, *others = open_grids(path, sheet, holds_curve)
    if others:
        raise InputError(f"{path}: a curve is read from one sheet; name it with --sheet")
    stem = Path(path).stem if isinstance(path, str | os.PathLike) else ""
    return _read(grid, mapped, stated, lateral, stem if sheet is None else grid.sheet or stem)


def _read(
    grid: Grid, mapped: dict[str, str], units: dict[str, str], lateral: bool, name: str
) -> MeasuredCurve:
    rows = grid.rows()
    first = list(islice(rows, 2 * SEARCHED_ROWS))
    try:
        header = find_header(first, CURVE_HEADINGS, 2, mapped.values())
        body = first[header.body :]
        if not body:
            raise InputError("there are no points under the headings")
        take_samples(header, body)
        along, load = _choose(header, mapped, units, lateral)
    except InputError as error:
        raise InputError(f"{grid.label}: {error}") from None
    cells = (
        row[q.column.index] for _, row in grid.rows() for q in (along, load) if q.column.index < len(row)
    )
    mark = decimal_mark(cells, grid.delimiter)
    x, y, notes = _points(grid, chain(body, rows), (along, load), mark, header.width)
    if len(y) < 2:
        raise InputError(f"{grid.label}: a curve needs at least 2 points, and this has {len(y)}")
    x, y = (values * _unstated_factor(grid, q, values, notes) for q, values in ((along, x), (load, y)))
    if unread := [repr(c.heading) for c in header.columns if c not in (along.column, load.column)]:
        notes.insert(0, f"not read: {', '.join(unread)}")
    notes = [*(f"{q.how}: {named(q.field, q.column)}" for q in (along, load)), *grid.notes, *notes]
    if mark == ",":
        notes.append("decimal commas")
    notes = [f"{grid.label}: {len(y):,} points", *(f"  {note}" for note in notes)]
    return MeasuredCurve(along.field, x, y, notes, name)


def _known(header: Header, vocabulary: Vocabulary) -> list[tuple[Term, TableColumn]]:
    meanings = ((column.meaning(vocabulary), column) for column in header.columns)
    return [(m.term, column) for m, column in meanings if m and m.term.rank < _SYMBOL_ONLY]


def _load_of(header: Header, mapped: dict[str, str], lateral: bool) -> str:
    """Whether the curve is one of N, H or M."""
    loads = [load for load, (kinds, _) in _CURVES.items() if any(map(mapped.get, (load, *kinds)))]
    if len(loads) > 1:
        pairs = "; ".join(f"{load} with {' or '.join(kinds)}" for load, (kinds, _) in _CURVES.items())
        raise InputError(f"--map must name the quantities of one curve: {pairs}")
    if loads:
        return loads[0]
    terms = [term for term, _ in _known(header, _LATERAL_HEADINGS)]
    found = {term.field for term in terms}
    axial = {term.field for term, _ in _known(header, _CURVES["N"][1])}
    transverse = any(term.field == "H" and term.rank < _ANY_LOAD for term in terms)
    if "H" in found and ("drift" in found or ("displacement" in found and (lateral or transverse))):
        return "H"
    if not lateral and "N" in axial and len(axial) > 1:
        return "N"
    return "M" if "curvature" in found else "H" if lateral or transverse or "drift" in found else "N"


def _choose(
    header: Header, mapped: dict[str, str], units: dict[str, str], lateral: bool
) -> tuple[Quantity, Quantity]:
    load = _load_of(header, mapped, lateral)
    kinds, vocabulary = _CURVES[load]
    taken = {name: header.find(name, heading) for name, heading in mapped.items() if heading}
    if len(set(taken.values())) < len(taken):
        raise InputError("--map gives one column to two quantities")
    if len(taken.keys() - {load}) > 1:
        raise InputError(f"--map may name only one of {', '.join(kinds)}")
    known = [
        (t, c) for t, c in _known(header, vocabulary) if c not in taken.values() and t.field not in mapped
    ]
    if any(term.field == "displacement" and term.rank == 1 and column.sample for term, column in known):
        known = [(term, column) for term, column in known if term.field != "drift"]  # the same, over L
    chosen = []
    for what, names in (("the deformation", kinds), ("the load", (load,))):
        found: list[tuple[str, TableColumn]] = [(name, taken[name]) for name in names if name in taken]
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
        meaning = column.meaning(vocabulary)
        implied = {name: meaning.term.kind} if meaning and meaning.term.kind and not meaning.unit else {}
        chosen.append(quantity(name, column, vocabulary, implied | units))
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
        if any(map(is_summary, cells)) or not (
            any(map(is_number, texts)) or all(map(_FIGURES.fullmatch, texts))
        ):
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
                    value, unit = q.read(text, "" if q.unit_index is None else cells[q.unit_index], mark)
                except InputError as error:
                    raise InputError(f"{grid.label}, row {number}: {q.field} = {text!r} {error}") from None
                points.append(value * unit.factor)
                q.stated = q.stated or unit != q.unit
    table = np.array(points).reshape(-1, 2)
    notes = skipped_note("as text", words) + skipped_note("as a value is missing", gaps)
    return table[:, 0].copy(), table[:, 1].copy(), notes


def _unstated_factor(grid: Grid, q: Quantity, values: np.ndarray, notes: list[str]) -> float:
    """The factor for a column with no unit, where the size of its values leaves one reading."""
    largest = float(np.abs(values).max())
    if q.stated or q.unit_index is not None or q.field not in _LARGEST or largest <= _LARGEST[q.field][0]:
        return 1.0
    if q.field != "strain" or largest < _SMALLEST_MICROSTRAIN:
        choices = " or ".join(f"--units {q.field}={unit}" for unit in _LARGEST[q.field][1:])
        raise InputError(
            f"{grid.label}: column {q.column.heading!r} has no unit and reaches {largest:,.6g}; "
            f"say which with {choices}"
        )
    q.unit, q.stated = unit_of("µε", "strain"), True
    notes.append(f"the strain has no unit and reaches {largest:,.0f}, which only microstrain can")
    return q.unit.factor
