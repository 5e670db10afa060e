"""The sheets of an .xlsx workbook."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from cfst.reading.cells.text import Stored
from cfst.reading.sources.grid import (
    ALL_SHEETS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_WORKBOOK_BYTES,
    UNCALCULATED,
    Grid,
    Row,
    paged,
)
from cfst_common.errors import CfstError, InputError, unknown_name

_MAX_CELLS = 30_000_000
# A workbook spells out a control character, such as the carriage return of text pasted from Windows.
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# A formula written by a script has no value until a spreadsheet saves it, and would read as a blank.
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
# Some writers put 0 in its place, and mark the workbook as still to be calculated.
_ZERO_VALUE = re.compile(rb'<c r="([A-Z]+\d+)"[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)<v>0</v></c>')
_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"|calcMode="manual"[^>]*calcOnSave="(0|false)"')


def sheet_grids(path: Path, sheet: str | None) -> tuple[list[Grid], bool]:
    """The named sheet, or else every visible one; and whether `sheet` named one."""
    sheets = _guarded(path, _visibility)
    if sheet is not None:
        named = [name for name in sheets if name.strip().casefold() == str(sheet).strip().casefold()]
        if named:
            return [_grid(path, named[0])], True
        if sheet != ALL_SHEETS:
            raise InputError(f"{path}: {unknown_name('sheet', sheet, sheets)}")
    return [_grid(path, name) for name, visible in sheets.items() if visible], False


def _grid(path: Path, name: str) -> Grid:
    rows = cache(lambda: _guarded(path, partial(_sheet_rows, name=name)))
    return Grid(f"{path}, sheet {name!r}", lambda: paged(rows()), sheet=name)


def _guarded(path: Path, read: Any) -> Any:
    """`read(book, archive)`, with whatever a damaged file raises turned into one clear error."""
    try:
        with open(path, "rb") as file, zipfile.ZipFile(path) as archive, warnings.catch_warnings():
            size = sum(part.file_size for part in archive.infolist())
            if size > MAX_WORKBOOK_BYTES:
                raise InputError(
                    f"it unzips to {size / 1e6:,.0f} MB; the limit is {MAX_WORKBOOK_BYTES / 1e6:g} MB"
                )
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return read(openpyxl.load_workbook(file, read_only=True, data_only=True), archive)
    except CfstError as error:
        raise InputError(f"{path}: {error}; save the table as CSV") from None
    except Exception as error:
        raise InputError(
            f"{path} is damaged or not an .xlsx workbook ({error}); save it as .xlsx or CSV"
        ) from None


def _visibility(book: Any, archive: zipfile.ZipFile) -> dict[str, bool]:
    return {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}


def _sheet_rows(book: Any, archive: zipfile.ZipFile, name: str) -> list[Row]:
    sheet = book[name]
    sheet.reset_dimensions()  # some writers state a wrong extent
    rows = dict(_filled_rows(sheet))
    # The streaming reader tells of neither merged cells nor formulas, and the other takes gigabytes.
    xml = archive.read(sheet._worksheet_path)
    uncalculated = _NO_VALUE.findall(xml)
    if "xl/workbook.xml" in archive.namelist() and _TO_BE_CALCULATED.search(archive.read("xl/workbook.xml")):
        uncalculated += _ZERO_VALUE.findall(xml)
    for reference in uncalculated:
        row, column = coordinate_to_tuple(reference.decode())
        _put(rows.setdefault(row, []), column, UNCALCULATED)
    for reference in _MERGED.findall(xml):
        _spread(rows, *range_boundaries(reference.decode()))
    width = max(map(len, rows.values()), default=0)
    if width * len(rows) > _MAX_CELLS:
        raise InputError(f"sheet {name!r} has over {_MAX_CELLS:,} cells, the limit")
    return [(number, cells + [""] * (width - len(cells))) for number, cells in sorted(rows.items())]


def _filled_rows(sheet: Any) -> Iterator[Row]:
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > MAX_ROWS:
            raise InputError(f"sheet {sheet.title!r} has over {MAX_ROWS:,} rows, the limit")
        cells = ["" if cell.value is None else _text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(
                f"row {number} of sheet {sheet.title!r} has over {MAX_COLUMNS:,} columns, the limit"
            )
        if cells:
            yield number, cells


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
            return Stored(f"{100 * value:.15g}%")
        return Stored(f"{value:.15g}")
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), str(value))


def _put(cells: list[str], column: int, text: str) -> None:
    cells.extend([""] * (column - len(cells)))
    cells[column - 1] = text


def _spread(rows: dict[int, list[str]], left: int, top: int, right: int, bottom: int) -> None:
    """A merged cell holds for each of its rows; a merged number for each of its columns too."""
    first = rows.get(top, [])
    if len(first) < left or not (text := first[left - 1]):
        return
    last_column = min(right, MAX_COLUMNS) if isinstance(text, Stored) else left
    for number in range(top, bottom + 1):
        if number in rows:
            for column in range(left, last_column + 1):
                _put(rows[number], column, text)
