"""Tables out, as DataFrames, CSV, xlsx or LaTeX. In each, a user's text stays text."""

import codecs
import csv
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cfst.output.latex import LatexTable
from cfst.output.targets import check_table_name
from cfst_common.errors import InputError
from cfst_common.files import FilePath, replacing
from cfst_common.sheet import Sheet, listed
from cfst_common.text import FORMULA_START
from cfst_common.units import SI, UnitsLike, get_units

if TYPE_CHECKING:
    from pandas import DataFrame

Rows = Iterable[Sequence[object]]

SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_BLOCK_BYTES = 1 << 20

_SIGNED_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def frame_of(sheets: Iterable[Sheet], units: UnitsLike) -> "DataFrame":
    """One DataFrame from sheets with the same columns."""
    import pandas

    frames = [pandas.DataFrame(_labelled(sheet, units)) for sheet in sheets]
    return pandas.concat(frames, ignore_index=True) if frames else pandas.DataFrame()


def write_sheets(path: FilePath, sheets: Iterable[Sheet], units: UnitsLike, name: str) -> None:
    """One file from sheets with the same columns, held one at a time. `name` says what the rows are."""
    blocks = (_for_print(sheet, units) if is_latex(path) else _labelled(sheet, units) for sheet in sheets)
    first = next(blocks, None)
    if not first:
        raise InputError(f"{path}: the table {name!r} has no rows")
    rows = (zip(*map(listed, block.values()), strict=True) for block in chain([first], blocks))
    write_table(path, list(first), chain.from_iterable(rows))


def write_table(path: FilePath, header: Sequence[str], rows: Rows) -> None:
    """Write a table in the format that the file's suffix names. A failure leaves the previous file.

    Args:
        path: ends in .xlsx for a workbook, .tex for LaTeX, or .tsv for tabs; otherwise CSV.
        header: the headings.
        rows: text and numbers, used one row at a time. None and NaN are left blank.
    """
    check_table_name(path)
    writers: dict[str, Callable[[Path, Sequence[str], Rows], None]] = {
        ".xlsx": _write_workbook,
        ".tex": _write_latex,
        ".tsv": partial(_write_text, delimiter="\t"),
    }
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as aside:
        writers.get(Path(path).suffix.lower(), _write_text)(aside, header, rows)


def is_latex(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".tex"


def _labelled(sheet: Sheet, units: UnitsLike) -> dict[str, Any]:
    """The columns in `units`, with the unit in each heading; or, for None, just as they are."""
    if units is None:
        return dict(sheet.columns)
    sheet, columns = sheet.converted(get_units(units)), {}
    for name, values in sheet.columns.items():
        heading = SI.label(name, sheet.units[name])
        while heading in columns or (heading != name and heading in sheet.columns):
            heading += "_"
        columns[heading] = values
    return columns


def _for_print(sheet: Sheet, units: UnitsLike) -> dict[str, Any]:
    """With the digits of the printout, and its headings too unless they have a unit or are repeated."""
    uses, columns = Counter(map(sheet.heading, sheet.columns)), {}
    for name, values in _labelled(sheet, get_units(units)).items():
        heading = sheet.heading(name) if uses[sheet.heading(name)] == 1 else name
        columns[heading] = sheet.cells(name, listed(values)) if name in sheet.formats else values
    return columns


def _write_text(path: Path, header: Sequence[str], rows: Rows, delimiter: str = ",") -> None:
    with open(path, "w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(map(_text_cell, row) for row in chain([header], rows))
    # Without this mark, Excel reads the file in the machine's own code page. A pipe cannot be read back.
    if path.is_file() and not _is_ascii(path):
        _prepend(path, codecs.BOM_UTF8)


def _text_cell(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if isinstance(value, str):
        return "'" + value if FORMULA_START.match(value) and not _SIGNED_NUMBER.fullmatch(value) else value
    return None if value != value else value


def _write_workbook(path: Path, header: Sequence[str], rows: Rows) -> None:
    """Rows beyond a sheet's limit go on to further sheets, each with the headings."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        value = value.item() if hasattr(value, "item") else value
        if value is None or value != value or value == "":
            return None
        if isinstance(value, int | float) and math.isfinite(value):
            return value
        text = WriteOnlyCell(sheet, _UNPRINTABLE.sub("\ufffd", str(value))[:_CELL_CHARACTERS])
        text.data_type = "s"  # or "=1+1" would be a formula, and "#N/A" an error
        return text

    book, rows = Workbook(write_only=True), iter(rows)
    ahead = list(islice(rows, 1))
    try:
        while ahead or not book.worksheets:
            sheet = book.create_sheet(f"Table {len(book.worksheets) + 1}")
            sheet.freeze_panes = "A2"
            for number, heading in enumerate(header, 1):
                sheet.column_dimensions[get_column_letter(number)].width = min(max(len(heading) + 2, 11), 40)
            for row in chain([header], ahead, islice(rows, SHEET_ROWS - 2)):
                sheet.append([cell(value) for value in row])
            ahead = list(islice(rows, 1))
    finally:
        for sheet in book.worksheets:
            sheet.close()
    book.save(path)


def _write_latex(path: Path, header: Sequence[str], rows: Rows) -> None:
    table = LatexTable(header)
    with open(path, "w", encoding="utf-8", newline="") as file:
        file.writelines(table.lines(rows))
        file.write(table.closing())
    _prepend(path, table.opening().encode())


def _is_ascii(path: Path) -> bool:
    with open(path, "rb") as file:
        return all(block.isascii() for block in iter(partial(file.read, _BLOCK_BYTES), b""))


def _prepend(path: Path, opening: bytes) -> None:
    """Move the file along in place, since it may not fit in memory."""
    with open(path, "r+b") as file:
        carried = opening
        while block := file.read(_BLOCK_BYTES):
            file.seek(-len(block), os.SEEK_CUR)
            moved = carried + block
            file.write(moved[: len(block)])
            carried = moved[len(block) :]
        file.write(carried)
