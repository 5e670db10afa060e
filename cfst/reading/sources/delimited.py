"""Text tables: commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice, repeat
from pathlib import Path

import numpy as np

from cfst.reading.cells.numerals import is_number
from cfst.reading.cells.text import Cells
from cfst.reading.sources.encoding import STRAY_BYTES, detect_encoding
from cfst.reading.sources.grid import MAX_LINE_CHARACTERS, MAX_ROWS, PAGE_ROWS, Grid, Page, Row, TableChanged
from cfst_common.errors import InputError

# In order of preference: decimal commas make a semicolon file look comma-separated too.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_LINES_IN_A_CELL = 50
_SAMPLE_LINES = 200
_BLOCK_CHARACTERS = 1 << 16
_BLOCK_BYTES = 1 << 20
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


@dataclass(frozen=True)
class _LinePage(Page):
    """`content` has a line for each row, which is split only when it is used."""

    delimiter: str

    def cells(self) -> Sequence[list[str]]:
        return [_split(line, self.delimiter) for line in self.content]

    def columns(self) -> tuple[list[Cells], np.ndarray]:
        # One split does for the whole page. A newline is put as a cell of its own between the rows,
        # so if every row is as wide as the first, the newlines fall at a regular stride.
        text = f"{self.delimiter}\n{self.delimiter}".join(self.content)
        if len(self) and '"' not in text and self.delimiter != " ":
            cells, width = text.split(self.delimiter), self.content[0].count(self.delimiter) + 1
            ends = cells[width :: width + 1]
            if len(cells) + 1 == len(self) * (width + 1) and ends.count("\n") == len(ends):
                return [cells[i :: width + 1] for i in range(width)], np.full(len(self), width)
        return super().columns()


class _TextFile:
    """A file that is read several times, and must be the same each time."""

    def __init__(self, path: Path) -> None:
        self._name, self._path, self._stamp = path, path.absolute(), stamp(path)
        self._hashes: list[int] = []
        self._encoding, self.note = detect_encoding(path)

    def blocks(self) -> Iterator[list[str]]:
        """Its lines, a block at a time."""
        self._refuse_change()
        with open(self._path, encoding=self._encoding, errors=STRAY_BYTES) as file:
            for position in count():
                text = file.read(_BLOCK_CHARACTERS) + file.readline(MAX_LINE_CHARACTERS + 1)
                if position == len(self._hashes):
                    self._hashes.append(hash(text))
                # The time of a change can be too coarse to show it, or be put back.
                self._refuse_change(self._hashes[position] != hash(text))
                if not text:
                    return
                lines = text.replace("\0", "").replace("\x1a", "").removesuffix("\n").split("\n")
                if len(lines[-1]) > MAX_LINE_CHARACTERS:
                    raise InputError(
                        f"{self._name} has a line longer than the limit, {MAX_LINE_CHARACTERS:,} characters"
                    )
                yield lines

    def _refuse_change(self, differs: bool = False) -> None:
        if differs or stamp(self._path) != self._stamp:
            raise TableChanged.of(self._name)


def stamp(path: Path) -> tuple[int, ...]:
    """What changes when a file is saved."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_size, status.st_mtime_ns


def text_grid(path: Path) -> Grid:
    _refuse_too_many_lines(path)
    file = _TextFile(path)
    delimiter = _detect_delimiter(list(islice(chain.from_iterable(file.blocks()), _SAMPLE_LINES)))
    notes = [file.note] if file.note else []
    return Grid(str(path), lambda: _pages(file.blocks(), delimiter), delimiter=delimiter, notes=notes)


def _refuse_too_many_lines(path: Path) -> None:
    """Counting bytes refuses in a second what parsing would take a minute to reach."""
    lines = 0
    with open(path, "rb") as file:
        while block := file.read(_BLOCK_BYTES):
            lines += block.count(b"\n") or block.count(b"\r")
            if lines > MAX_ROWS + _SAMPLE_LINES:  # with room for titles and notes
                raise InputError(f"{path} has over {MAX_ROWS:,} rows, the limit")


def _detect_delimiter(lines: list[str]) -> str:
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "))):
        return declared[1]
    numeric_lines = {
        delimiter: sum(_is_data(_split(line, delimiter)) for line in lines)
        for delimiter in _DELIMITERS
        if any(delimiter in line for line in lines)
    }
    most = max(numeric_lines.values(), default=0)
    if not most:
        marks = [delimiter for delimiter in _DELIMITERS if delimiter != " "]
        return max(marks, key="".join(lines).count)
    return next(delimiter for delimiter, found in numeric_lines.items() if found > most / 2)


def _is_data(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) >= 2


def _has_open_quote(line: str) -> bool:
    return line.count('"') % 2 == 1


def _split(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(re.sub(r"^[#%] ", "", text))]
    if '"' not in text:
        return text.split(delimiter)
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))


def _pages(blocks: Iterator[list[str]], delimiter: str) -> Iterator[Page]:
    number = 0
    for lines in blocks:
        if delimiter == " " or '"' not in "".join(lines) or not any(map(_has_open_quote, lines)):
            page = _LinePage(np.arange(number + 1, number + 1 + len(lines)), lines, delimiter)
            filled = np.fromiter(map(str.strip, lines, repeat(delimiter)), bool)
            yield page.take(np.flatnonzero(filled))
            number += len(lines)
            continue
        ahead = deque(lines)
        while ahead:
            rows: list[Row] = []
            while ahead and len(rows) < PAGE_ROWS:
                line, number = ahead.popleft(), number + 1
                if not _has_open_quote(line):
                    rows.append((number, _split(line, delimiter)))
                    continue
                if len(ahead) < _LINES_IN_A_CELL:
                    ahead.extend(next(blocks, ()))
                rows.append((number, _continued(line, ahead, delimiter)))
            yield Page.of(rows)


def _continued(line: str, ahead: deque[str], delimiter: str) -> list[str]:
    """The cells of a row whose quoted cell runs over several lines.

    A quote that is never closed, or a ditto mark, must not swallow the rows after it.
    """
    lines = [line]
    for following in list(islice(ahead, _LINES_IN_A_CELL)):
        inside = following.partition('"')[0]
        if _is_data(inside.split(delimiter)):
            break
        lines.append(following)
        if not _has_open_quote("".join(lines)):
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
