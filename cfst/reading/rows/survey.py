"""A first pass over a sheet: its headers, which rows are specimens, and how many."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise, takewhile

import numpy as np

from cfst.reading.cells.numerals import decimal_mark, is_blank, is_number
from cfst.reading.cells.remarks import CITATION, any_summary, is_summary, row_text, skipped_note
from cfst.reading.cells.words import is_word, shapes_mentioned
from cfst.reading.columns.header import (
    SEARCHED_ROWS,
    Header,
    fields_named,
    find_header,
    is_unit_row,
    take_samples,
)
from cfst.reading.fields.choosing import lay_out
from cfst.reading.fields.layout import Layout
from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst.reading.rows.chunks import Piece
from cfst.reading.rows.reader import RowReader
from cfst.reading.sources.grid import Grid, Page, Row
from cfst_common.errors import InputError

_ENOUGH_HEADINGS = 3
_SAMPLE_ROWS = 2_000
_YEAR = re.compile(r"(?<![\d.])(19|20)\d\d(?![\d.]\d|\d)")
_FOOTNOTE = re.compile(r"\s*(#|%|\*|//|notes?\b|source:|注)", re.IGNORECASE)


def holds_specimens(grid: Grid, mapped: dict[str, str]) -> bool:
    rows = islice(grid.rows(), SEARCHED_ROWS)
    return any(_is_header(cells, mapped) for _, cells in rows)


def _is_header(cells: list[str], mapped: dict[str, str]) -> bool:
    if sum(map(is_number, cells)) > len(cells) / 4:
        return False
    named = fields_named(cells, SPECIMEN_HEADINGS, mapped.values())
    return len(named) >= _ENOUGH_HEADINGS and bool(mapped or named & {"t", "fy"})


class Block:
    """The rows under one header, which run up to row `stop`."""

    def __init__(self, grid: Grid, header: Header, sample: list[Row], layout: Layout) -> None:
        self.layout, self.title = layout, f"{grid.sheet} {header.title}"
        self.start, self.stop = sample[0][0], sample[0][0] - 1
        self._numeric = sorted({q.column.index for q in layout.numbers})
        self._essential = [
            q.column.index for q in layout.numbers if q.field in ("D", "H", "B", "t", "fy", "fc")
        ]
        self._texts = {name: column.index for name, column in layout.texts.items()}
        doubtful = set(self.doubtful(Page.of(sample)).tolist())
        data = [row for i, row in enumerate(sample) if i not in doubtful or self.is_specimen(row[1])]
        widths = [len(cells) for _, cells in data] or [header.width]
        usual = max(sorted(set(widths)), key=widths.count)
        numbers = (cells[i] for _, cells in data for i in self._numeric if i < len(cells))
        mark = decimal_mark(numbers, grid.delimiter)
        self.reader = RowReader(grid, layout, mark, header.width, usual)
        sources = self.reader.sources(Page.of(data)) if data and layout.has("source") else []
        named_once = not any(a and a == b for a, b in pairwise(sources))
        self.source_runs_on = named_once and "" in sources and bool(sources[0])
        self.notes = layout.describe()
        for applies, note in (
            (mark == ",", "decimal commas"),
            (not layout.has("shape"), "shape is inferred from the sizes given"),
            (not any(map(layout.has, ("L", "Le", "span"))), "no column gives a length"),
            (self.source_runs_on, "a blank source is the one above it"),
        ):
            if applies:
                self.notes.append(note)
        for column in (*(q.column for q in layout.numbers), *layout.texts.values()):
            column.forget_sample()  # the reader travels with every chunk

    def doubtful(self, page: Page) -> np.ndarray:
        """The rows that need a closer look. Most have a yield stress and an ordinary name, and do not."""
        columns, _ = page.columns()
        probe = self.layout.quantities["fy"].column.index
        if probe >= len(columns):
            return np.arange(len(page))
        if isinstance(stresses := columns[probe], np.ndarray):
            doubt = np.isnan(stresses)
        elif all(stresses) and "".join(stresses).replace(".", "").isdigit():
            doubt = np.zeros(len(page), bool)
        else:
            doubt = np.array([not cell.lstrip()[:1].isdigit() for cell in stresses], bool)
        for cells in columns[: self._texts.get("id", 0) + 1]:
            if not isinstance(cells, np.ndarray) and any_summary(cells):
                doubt |= np.fromiter(map(is_summary, cells), bool)
        return np.flatnonzero(doubt)

    def is_specimen(self, cells: list[str]) -> bool:
        """Whether the row is meant as a specimen, however badly. In doubt it is, and gets rejected."""
        filled = {i: cell for i, cell in enumerate(cells) if not is_blank(cell)}
        name, shape = (filled.get(self._texts.get(field, -1), "") for field in ("id", "shape"))
        if name and shape and is_word("shape", shape):
            return True
        if not filled or is_summary(filled[min(filled)]) or is_summary(name):
            return False
        numbers = [filled[i] for i in self._numeric if i in filled and is_number(filled[i])]
        if len(numbers) >= _ENOUGH_HEADINGS:
            return True
        if _FOOTNOTE.match(filled[min(filled)]) and not re.match(r"#\d", filled[min(filled)]):
            return False
        if len(filled) <= 3 and CITATION.search(row_text(cells)) and all(map(_YEAR.fullmatch, numbers)):
            return False
        if any(map(is_summary, filled.values())):
            return False
        if numbers or sum(i in filled for i in self._essential) >= _ENOUGH_HEADINGS:
            return True
        return re.fullmatch(r"(?=.*\d)\S{1,20}", name.strip()) is not None


class Survey:
    """What a sheet holds. Every fault of the file as a whole is raised here, before any row is used."""

    def __init__(self, grid: Grid, mapped: dict[str, str], units: dict[str, str]) -> None:
        self._grid, self._mapped, self._units = grid, mapped, units
        self._blocks: list[Block] = []
        self._remarks: dict[int, str] = {}
        self.count = 0
        self._unread, self._in_hand = grid.pages(), deque[Page]()
        while ahead := self._look_ahead():
            self._survey_block(ahead)
        if not self.count:
            raise InputError(f"{grid.label}: there are no specimens in it")
        self.extra_columns = list(dict.fromkeys(name for b in self._blocks for name in b.layout.extras))
        notes = [*grid.notes, *dict.fromkeys(note for block in self._blocks for note in block.notes)]
        notes += skipped_note("as text", [(n, text) for n, text in self._remarks.items() if text])
        if any(map(CITATION.search, self._remarks.values())) and not self._blocks[0].layout.has("source"):
            notes.append("a row of text that cites a paper is the source of the specimens under it")
        rows_read = f"{self.count:,} row{'s' * (self.count > 1)}"
        self.notes = [f"{grid.label}: {rows_read}", *(f"  {note}" for note in notes)]

    def _look_ahead(self) -> list[Row]:
        while sum(map(len, self._in_hand)) < _SAMPLE_ROWS and (page := next(self._unread, None)) is not None:
            self._in_hand.append(page)
        rows = list(islice(chain.from_iterable(page.rows() for page in self._in_hand), _SAMPLE_ROWS))
        if self._in_hand and not rows:
            self._in_hand.clear()
            return self._look_ahead()
        return rows

    def _pass(self, last: int) -> None:
        """Let go of the rows up to number `last`."""
        pages = [page.take(np.flatnonzero(page.numbers > last)) for page in self._in_hand]
        self._in_hand = deque(filter(len, pages))

    def _survey_block(self, ahead: list[Row]) -> None:
        """Survey from the header among the rows `ahead` up to the next one."""
        try:
            header = find_header(ahead, SPECIMEN_HEADINGS, _ENOUGH_HEADINGS, self._mapped.values())
            sample = list(takewhile(lambda row: not self._starts_block(row[1]), ahead[header.body :]))
            if not sample or (self._blocks and not any(is_number(c) for _, cells in sample for c in cells)):
                passed = ahead[: max(header.body + len(sample), 1)]  # a key to the symbols, or a header alone
                self._remarks.update((number, row_text(cells)) for number, cells in passed if self._blocks)
                self._pass(passed[-1][0])
                return
            take_samples(header, [row for row in sample if len(row[1]) - row[1].count("") > 1])
            layout = lay_out(header, self._mapped, self._units, f"{self._grid.sheet} {header.title}")
            block = Block(self._grid, header, sample, layout)
        except InputError as error:
            where = f", table from row {ahead[0][0]}" if self._blocks else ""
            raise InputError(f"{self._grid.label}{where}: {error}") from None
        self._blocks.append(block)
        self._pass(block.stop)
        while (page := self._in_hand.popleft() if self._in_hand else next(self._unread, None)) is not None:
            if not self._survey_page(block, page):
                self._in_hand.appendleft(page)
                self._pass(block.stop)
                return

    def _survey_page(self, block: Block, page: Page) -> bool:
        """Count the specimens. False if a new header ends the block on this page."""
        positions = block.doubtful(page)
        doubtful = page.take(positions)
        for position, number, cells in zip(
            positions.tolist(), doubtful.numbers.tolist(), doubtful.cells(), strict=True
        ):
            if self._starts_block(cells):
                self.count, block.stop = self.count + position, number - 1
                return False
            if sum(map(bool, cells)) > 1 and is_unit_row(cells) and not any(map(is_number, cells)):
                raise InputError(f"{self._grid.label}, row {number}: new units need the headings above them")
            if not block.is_specimen(cells):
                self._remarks[number] = row_text(cells)
                self.count -= 1
        self.count, block.stop = self.count + len(page), int(page.numbers.max(initial=block.stop))
        return True

    def _starts_block(self, cells: list[str]) -> bool:
        numbers = 0
        for cell in cells:
            numbers += cell[:1].isdigit()
            if numbers == _ENOUGH_HEADINGS:
                return False
        return _is_header(cells, self._mapped)

    def pieces(self, prefix: str) -> Iterator[Piece]:
        """The second pass: the specimens, a page at a time, with what the rows of text above them say."""
        remarks = np.array(list(self._remarks), int)
        cited, titled = _said_above(self._blocks[0].title, list(self._remarks.values()))
        count, running = 0, ("", "")
        for page in self._grid.pages():
            numbers = page.numbers
            wanted = ~np.isin(numbers, remarks)
            for block in self._blocks:
                if not len(page) or block.stop < numbers[0] or block.start > numbers[-1]:
                    continue
                rows = page.take(np.flatnonzero(wanted & (numbers >= block.start) & (numbers <= block.stop)))
                if not len(rows):
                    continue
                above = np.searchsorted(remarks, rows.numbers)
                sources = cited[above]
                if block.source_runs_on:
                    for i, source in enumerate(block.reader.sources(rows)):
                        if source or sources[i] != running[0]:  # a citation between the rows starts afresh
                            running = sources[i], source or sources[i]
                        sources[i] = running[1]
                yield Piece(block.reader, rows, prefix, count + 1, sources, titled[above])
                count += len(rows)


def _said_above(title: str, remarks: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The paper cited and the shape named, before any remark and then after each."""
    cited, titled = [""], [_only_shape(title)]
    for text in remarks:
        label = not _FOOTNOTE.match(text)
        cited.append(text if label and CITATION.search(text) else cited[-1])
        titled.append(_only_shape(text) if label and text and shapes_mentioned(text) else titled[-1])
    return np.array(cited, object), np.array(titled, object)


def _only_shape(text: str) -> str:
    shapes = shapes_mentioned(text)
    return shapes.pop() if len(shapes) == 1 else ""
