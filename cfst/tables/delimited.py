"""Text tables: commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from cfst.tables.encoding import STRAY_BYTES, detect_encoding
from cfst.tables.grid import MAX_LINE_CHARACTERS, MAX_ROWS, Grid, Row
from cfst.tables.numerals import is_number
from materials.errors import InputError

# In order of preference: decimal commas make a semicolon file look comma-separated too.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_LINES_IN_A_CELL = 50
_SAMPLE_LINES = 200
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


def text_grid(path: Path) -> Grid:
    _refuse_too_many_lines(path)
    encoding, note = detect_encoding(path)
    delimiter = _detect_delimiter(list(islice(_lines(path, encoding), _SAMPLE_LINES)))
    rows = partial(_rows, path, encoding, delimiter)
    return Grid(str(path), rows, delimiter=delimiter, notes=[note] if note else [])


def _refuse_too_many_lines(path: Path) -> None:
    """Counting bytes refuses in a second what parsing would take a minute to reach."""
    lines = 0
    with open(path, "rb") as file:
        while block := file.read(1 << 20):
            lines += block.count(b"\n") or block.count(b"\r")
            if lines > MAX_ROWS + _SAMPLE_LINES:  # with room for titles and notes
                raise InputError(f"{path} has over {MAX_ROWS:,} rows, the limit")


def _lines(path: Path, encoding: str) -> Iterator[str]:
    with open(path, encoding=encoding, errors=STRAY_BYTES) as file:
        for line in iter(partial(file.readline, MAX_LINE_CHARACTERS + 1), ""):
            if len(line) > MAX_LINE_CHARACTERS:
                raise InputError(
                    f"{path} has a line longer than the limit, {MAX_LINE_CHARACTERS:,} characters"
                )
            yield line.rstrip("\n\x1a").replace("\0", "")


def _detect_delimiter(lines: list[str]) -> str:
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "))):
        return declared[1]
    numeric_lines = {
        delimiter: sum(sum(map(is_number, _split(line, delimiter))) >= 2 for line in lines)
        for delimiter in _DELIMITERS
        if any(delimiter in line for line in lines)
    }
    most = max(numeric_lines.values(), default=0)
    if not most:
        return max(_DELIMITERS[:-1], key="".join(lines).count)
    return next(delimiter for delimiter, count in numeric_lines.items() if count > most / 2)


def _split(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(re.sub(r"^[#%] ", "", text))]
    if '"' not in text:
        return text.split(delimiter)
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))


def _rows(path: Path, encoding: str, delimiter: str) -> Iterator[Row]:
    lines = _lines(path, encoding)
    ahead: deque[str] = deque()
    number = 0
    while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
        number += 1
        if line.count('"') % 2 and delimiter != " ":
            ahead.extend(islice(lines, _LINES_IN_A_CELL - len(ahead)))
            cells = _continued(line, ahead, delimiter)
        else:
            cells = _split(line, delimiter)
        if any(cells):
            yield number, cells


def _continued(line: str, ahead: deque[str], delimiter: str) -> list[str]:
    """The cells of a row whose quoted cell runs over several lines.

    A quote that is never closed, or a ditto mark, must not swallow the rows after it.
    """
    lines = [line]
    for following in ahead:
        inside = following.partition('"')[0]
        if sum(map(is_number, inside.split(delimiter))) >= 2:
            break
        lines.append(following)
        if sum(part.count('"') for part in lines) % 2 == 0:
            try:
                (cells,) = csv.reader(
                    [part + "\n" for part in lines], delimiter=delimiter, skipinitialspace=True, strict=True
                )
            except (csv.Error, ValueError):
                break
            for _ in lines[1:]:
                ahead.popleft()
            return cells
    opens_a_cell = re.search(rf'(^|{re.escape(delimiter)}) *"[^"]*$', line)
    return line.split(delimiter) if opens_a_cell else _split(line, delimiter)
