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
from cfst.reading.fields.terms import LENGTHS, SIZES, SPECIMEN_HEADINGS
from cfst.reading.rows.chunks import Piece
from cfst.reading.rows.reader import RowReader
from cfst.reading.sources.grid import Grid, Page, Row
from cfst_common.errors import InputError

_ENOUGH_HEADINGS = 3
_ENOUGH_VALUES = 3  # for a row to be a specimen, and not text
_CELLS_IN_A_CITATION = 3  # at most
_NUMBERS_IN_A_HEADER = 0.25  # at most, as a share of its cells
_SAMPLE_ROWS = 2_000
_ESSENTIAL = (*SIZES, "t", "fy", "fc")
_SPECIMEN_NAME = re.compile(r"(?=.*\d)\S{1,20}")  # one short word with a digit
_YEAR = re.compile(r"(?<![\d.])(19|20)\d\d(?![\d.]\d|\d)")
_FOOTNOTE = re.compile(r"\s*(#|%|\*|//|notes?\b|source:|注)", re.IGNORECASE)


def holds_specimens(grid: Grid, mapped: dict[str, str]) -> bool:
    rows = islice(grid.rows(), SEARCHED_ROWS)
    return any(_is_header(cells, mapped) for _, cells in rows)


def _is_header(cells: list[str], mapped: dict[str, str]) -> bool:
    if sum(map(is_number, cells)) > _NUMBERS_IN_A_HEADER * len(cells):
        return False
    named = fields_named(cells, SPECIMEN_HEADINGS, mapped.values())
    return len(named) >= _ENOUGH_HEADINGS and bool(mapped or named & {"t", "fy"})


def _count_filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


class Block:
    """The rows under one header, which run up to row `stop`."""

    def __init__(self, grid: Grid, header: Header, sample: list[Row], layout: Layout) -> None:
        self.layout, self.title = layout, f"{grid.sheet} {header.title}"
        first_number, _ = sample[0]
        self.start, self.stop = first_number, first_number - 1
        self._numeric = sorted({q.column.index for q in layout.numbers})
        self._essential = [q.column.index for q in layout.numbers if q.field in _ESSENTIAL]
        self._texts = {name: column.index for name, column in layout.texts.items()}
        specimens = self._specimens_among(sample)
        numbers = (cells[i] for _, cells in specimens for i in self._numeric if i < len(cells))
        mark = decimal_mark(numbers, grid.delimiter)
        self.reader = RowReader(grid, layout, mark, header.width, _usual_width(specimens, header))
        self.source_runs_on = self._source_runs_on(specimens)
        self.notes = self._notes(mark)
        for column in (
            *(q.column for q in (*layout.numbers, *layout.moments.values())),
            *layout.texts.values(),
        ):
            column.forget_sample()  # the reader travels with every chunk

    def _specimens_among(self, rows: list[Row]) -> list[Row]:
        doubtful = set(self.doubtful(Page.of(rows)).tolist())
        return [row for i, row in enumerate(rows) if i not in doubtful or self.is_specimen(row[1])]

    def _source_runs_on(self, specimens: list[Row]) -> bool:
        """Whether each source is named once, on the first of its rows."""
        if not specimens or not self.layout.has("source"):
            return False
        sources = self.reader.sources(Page.of(specimens))
        repeated = any(above and above == below for above, below in pairwise(sources))
        return sources[0] != "" and "" in sources and not repeated

    def _notes(self, mark: str) -> list[str]:
        notes = self.layout.describe()
        if mark == ",":
            notes.append("decimal commas")
        if not self.layout.has("shape"):
            notes.append("shape is inferred from the sizes given")
        if not self.layout.has(*LENGTHS):
            notes.append("no column gives a length")
        if self.source_runs_on:
            notes.append("a blank source is the one above it")
        return notes

    def doubtful(self, page: Page) -> np.ndarray:
        """The rows that need a closer look. Most have a yield stress and an ordinary name, and do not."""
        columns, _ = page.columns()
        probe = self.layout.quantities["fy"].column.index
        if probe >= len(columns):
            return np.arange(len(page))
        stresses = columns[probe]
        if isinstance(stresses, np.ndarray):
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
        if not filled:
            return False
        name, shape = self._text("id", filled), self._text("shape", filled)
        if name and is_word("shape", shape):
            return True
        first_cell = filled[min(filled)]
        if is_summary(first_cell) or is_summary(name):
            return False
        numbers = [filled[i] for i in self._numeric if i in filled and is_number(filled[i])]
        if len(numbers) >= _ENOUGH_VALUES:
            return True
        if _is_remark(list(filled.values()), numbers):
            return False
        return bool(numbers) or self._has_essentials(filled) or bool(_SPECIMEN_NAME.fullmatch(name.strip()))

    def _text(self, field: str, filled: dict[int, str]) -> str:
        return filled.get(self._texts[field], "") if field in self._texts else ""

    def _has_essentials(self, filled: dict[int, str]) -> bool:
        return sum(i in filled for i in self._essential) >= _ENOUGH_VALUES


def _is_remark(cells: list[str], numbers: list[str]) -> bool:
    """Whether a row's filled cells are a footnote, a citation or a summary."""
    is_footnote = _FOOTNOTE.match(cells[0]) and not re.match(r"#\d", cells[0])  # "#3" is a name
    only_years = all(map(_YEAR.fullmatch, numbers))
    is_citation = len(cells) <= _CELLS_IN_A_CITATION and only_years and CITATION.search(row_text(cells))
    return bool(is_footnote or is_citation) or any(map(is_summary, cells))


def _usual_width(specimens: list[Row], header: Header) -> int:
    """The number of cells that most rows have."""
    widths = [len(cells) for _, cells in specimens]
    return max(sorted(set(widths)), key=widths.count, default=header.width)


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
        rows_read = "1 row" if self.count == 1 else f"{self.count:,} rows"
        self.notes = [f"{grid.label}: {rows_read}", *(f"  {note}" for note in notes)]

    def _look_ahead(self) -> list[Row]:
        while sum(map(len, self._in_hand)) < _SAMPLE_ROWS:
            page = next(self._unread, None)
            if page is None:
                break
            self._in_hand.append(page)
        rows = list(islice(chain.from_iterable(page.rows() for page in self._in_hand), _SAMPLE_ROWS))
        if self._in_hand and not rows:
            self._in_hand.clear()
            return self._look_ahead()
        return rows

    def _discard_up_to(self, last: int) -> None:
        pages = [page.take(np.flatnonzero(page.numbers > last)) for page in self._in_hand]
        self._in_hand = deque(filter(len, pages))

    def _survey_block(self, ahead: list[Row]) -> None:
        """Survey from the header among the rows `ahead` up to the next one."""
        try:
            header = find_header(ahead, SPECIMEN_HEADINGS, _ENOUGH_HEADINGS, self._mapped.values())
            sample = list(takewhile(lambda row: not self._starts_block(row[1]), ahead[header.body :]))
            if self._is_false_start(sample):
                self._skip(ahead[: max(header.body + len(sample), 1)])
                return
            take_samples(header, [(number, cells) for number, cells in sample if _count_filled(cells) > 1])
            layout = lay_out(header, self._mapped, self._units, f"{self._grid.sheet} {header.title}")
            block = Block(self._grid, header, sample, layout)
        except InputError as error:
            where = f", table from row {ahead[0][0]}" if self._blocks else ""
            raise InputError(f"{self._grid.label}{where}: {error}") from None
        self._blocks.append(block)
        self._discard_up_to(block.stop)
        while (page := self._next_page()) is not None:
            if not self._survey_page(block, page):
                self._in_hand.appendleft(page)
                self._discard_up_to(block.stop)
                return

    def _is_false_start(self, sample: list[Row]) -> bool:
        """A header with nothing under it, or a key to the symbols that follows a table."""
        if not self._blocks:
            return not sample
        return not any(is_number(cell) for _, cells in sample for cell in cells)

    def _skip(self, rows: list[Row]) -> None:
        if self._blocks:
            self._remarks.update((number, row_text(cells)) for number, cells in rows)
        last_number, _ = rows[-1]
        self._discard_up_to(last_number)

    def _next_page(self) -> Page | None:
        if self._in_hand:
            return self._in_hand.popleft()
        return next(self._unread, None)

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
            if _count_filled(cells) > 1 and is_unit_row(cells) and not any(map(is_number, cells)):
                raise InputError(f"{self._grid.label}, row {number}: new units need the headings above them")
            if not block.is_specimen(cells):
                self._remarks[number] = row_text(cells)
                self.count -= 1
        self.count, block.stop = self.count + len(page), int(page.numbers.max(initial=block.stop))
        return True

    def _starts_block(self, cells: list[str]) -> bool:
        numbers = 0
        for cell in cells:
            if cell[:1].isdigit():
                numbers += 1
                if numbers == _ENOUGH_VALUES:
                    return False
        return _is_header(cells, self._mapped)

    def pieces(self, prefix: str) -> Iterator[Piece]:
        """The second pass: the specimens, a page at a time, with what the rows of text above them say."""
        remarks = np.array(list(self._remarks), int)
        cited, titled = _said_above(self._blocks[0].title, list(self._remarks.values()))
        count, last_citation, last_source = 0, "", ""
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
                        citation = sources[i]
                        if source or citation != last_citation:  # a citation between the rows starts afresh
                            last_citation, last_source = citation, source or citation
                        sources[i] = last_source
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
