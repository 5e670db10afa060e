"""Open a table by what it holds, whatever a file's extension, and choose among its sheets."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cfst.reading.sources.delimited import text_grid
from cfst.reading.sources.frames import frame_grid, is_frame
from cfst.reading.sources.grid import ALL_SHEETS, MAX_FILE_BYTES, Grid
from cfst_common.errors import InputError

_ZIP = b"PK\x03\x04"  # as every .xlsx file starts
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x89HDF": "an HDF5 file",
    b"%PDF": "a PDF",
    b"MATLAB 5": "a MATLAB file",
    b"MATLAB 7": "a MATLAB file",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
}


def is_table(source: Any) -> bool:
    """Whether `source` is a table's path, a DataFrame, a list of dicts or a dict of arrays."""
    return isinstance(source, str | os.PathLike) or is_frame(source)


def open_grids(source: Any, sheet: str | None, holds_table: Callable[[Grid], bool]) -> list[Grid]:
    """The table in memory, the text file, the named sheet, the only sheet that `holds_table`, or all."""
    if not is_table(source):
        raise InputError(
            "expected a table's path, a DataFrame, a list of dicts or a dict of arrays, "
            f"not {type(source).__name__}"
        )
    if is_frame(source):
        if sheet is not None:
            raise InputError(f"sheet = {sheet!r} names part of a workbook, and this table is not one")
        return [frame_grid(source)]
    path = Path(source)
    start = _first_bytes(path)
    if not start.startswith(_ZIP):
        if sheet not in (None, ALL_SHEETS):
            raise InputError(f"{path} is a text file, so it has no sheet {sheet!r}")
        return [text_grid(path)]

    from cfst.reading.sources.workbook import sheet_grids

    grids, named = sheet_grids(path, sheet)
    if named or len(grids) == 1:
        return grids
    return _sheets_with_tables(path, grids, holds_table, several=sheet == ALL_SHEETS)


def _sheets_with_tables(
    path: Path, grids: list[Grid], holds_table: Callable[[Grid], bool], several: bool
) -> list[Grid]:
    chosen = [grid for grid in grids if holds_table(grid)]
    if not chosen or (len(chosen) > 1 and not several):
        names = ", ".join(repr(grid.sheet) for grid in chosen or grids)
        found = "several sheets hold a table" if chosen else "no sheet has headings that are known"
        raise InputError(f"{path}: {found}; choose one of {names} with --sheet")
    if others := [repr(grid.sheet) for grid in grids if grid not in chosen]:
        chosen[0].notes.append(f"sheets not read, as no table was found on them: {', '.join(others)}")
    return chosen


def _first_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise InputError(f"{path} is not a file" if path.exists() else f"{path}: no such file")
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path} is empty")
    if size > MAX_FILE_BYTES:
        raise InputError(f"{path} is {size / 1e9:.1f} GB; the limit is {MAX_FILE_BYTES / 1e9:g} GB")
    with open(path, "rb") as file:
        start = file.read(max(map(len, _OTHER_FORMATS)))
    for signature, kind in _OTHER_FORMATS.items():
        if start.startswith(signature):
            raise InputError(f"{path} is {kind}; save the table as .xlsx or CSV")
    return start
