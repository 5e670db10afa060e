"""A first pass over a sheet: its headers, which rows are specimens, and how many."""

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise, takewhile

from cfst.tables.cells.numerals import decimal_mark, is_blank, is_number
from cfst.tables.cells.remarks import is_summary, row_text, skipped_note
from cfst.tables.cells.words import is_word, shapes_mentioned
from cfst.tables.columns.header import (
    SEARCHED_ROWS,
    Header,
    fields_named,
    find_header,
    is_unit_row,
    take_samples,
)
from cfst.tables.fields.layout import Layout, lay_out
from cfst.tables.fields.terms import SPECIMEN_HEADINGS
from cfst.tables.rows import RawRow, RowReader
from cfst.tables.sources.grid import Grid, Row
from materials.errors import InputError

_ENOUGH_HEADINGS = 3
_SAMPLE_ROWS = 2_000
_YEAR = re.compile(r"(?<![\d.])(19|20)\d\d(?![\d.]\d|\d)")
_CITATION = re.compile(r"[^\W\d_]{2}.*[ (,\[](19|20)\d\d[a-z]?\b|et al")
_FOOTNOTE = re.compile(r"\s*(#|%|\*|//|notes?\b|source:|注)", re.IGNORECASE)
_AXIS_NOTES = {
    True: "axis: strong or x bends in the plane of H, weak or y in the plane of B, whichever is longer",
    False: "axis: D is the longer side for strong, the shorter for weak, as listed for x, and B for y",
}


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
        self.start, self.stop = sample[0][0], 0
        self._numeric = sorted({q.column.index for q in layout.numbers})
        self._essential = [
            q.column.index for q in layout.numbers if q.field in ("D", "H", "B", "t", "fy", "fc")
        ]
        self._texts = {name: column.index for name, column in layout.texts.items()}
        self.probe = layout.quantities["fy"].column.index
        self.label = self._texts.get("id", 0)
        data = [cells for _, cells in sample if self.is_specimen(cells)]
        widths = [len(cells) for cells in data] or [header.width]
        usual = max(sorted(set(widths)), key=widths.count)
        numbers = (cells[i] for cells in data for i in self._numeric if i < len(cells))
        mark = decimal_mark(numbers, grid.delimiter)
        self.reader = RowReader(grid, layout, mark, header.width, usual)
        sources = [self.reader.source(cells) for cells in data]
        named_once = not any(a and a == b for a, b in pairwise(sources))
        self.source_runs_on = named_once and "" in sources and bool(sources[0])
        self.notes = layout.describe()
        for applies, note in (
            (mark == ",", "decimal commas"),
            (not layout.has("shape"), "shape is inferred from the sizes given"),
            (not layout.has("L") and not layout.has("Le"), "no column gives a length"),
            (layout.has("axis"), _AXIS_NOTES[self.reader.axis_as_listed]),
            (self.source_runs_on, "a blank source is the one above it"),
        ):
            if applies:
                self.notes.append(note)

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
        if len(filled) <= 3 and _CITATION.search(row_text(cells)) and all(map(_YEAR.fullmatch, numbers)):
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
        rows = grid.rows()
        ahead = list(islice(rows, _SAMPLE_ROWS))
        while ahead:
            ahead = self._survey_block(ahead, rows)
            ahead += islice(rows, _SAMPLE_ROWS - len(ahead)) if ahead else ()
        if not self.count:
            raise InputError(f"{grid.label}: there are no specimens in it")
        self.extra_columns = list(dict.fromkeys(name for b in self._blocks for name in b.layout.extras))
        notes = [*grid.notes, *dict.fromkeys(note for block in self._blocks for note in block.notes)]
        notes += skipped_note("as text", [(n, text) for n, text in self._remarks.items() if text])
        if any(map(_CITATION.search, self._remarks.values())) and not self._blocks[0].layout.has("source"):
            notes.append("a row of text that cites a paper is the source of the specimens under it")
        rows_read = f"{self.count:,} row{'s' * (self.count > 1)}"
        self.notes = [f"{grid.label}: {rows_read}", *(f"  {note}" for note in notes)]

    def _survey_block(self, ahead: list[Row], rest: Iterator[Row]) -> list[Row]:
        """Survey up to the next header, and return the rows from there that are already in hand."""
        try:
            header = find_header(ahead, SPECIMEN_HEADINGS, _ENOUGH_HEADINGS, self._mapped.values())
            body = ahead[header.body :]
            sample = list(takewhile(lambda row: not self._starts_block(row[1]), body))
            if self._blocks and not any(is_number(cell) for _, cells in sample for cell in cells):
                passed = ahead[: header.body] + sample  # a key to the symbols, or a header left over
                self._remarks.update((number, row_text(cells)) for number, cells in passed)
                return body[len(sample) :]
            if not sample:
                return body
            take_samples(header, [row for row in sample if sum(map(bool, row[1])) > 1])
            block = Block(self._grid, header, sample, lay_out(header, self._mapped, self._units))
        except InputError as error:
            where = f", table from row {ahead[0][0]}" if self._blocks else ""
            raise InputError(f"{self._grid.label}{where}: {error}") from None
        self._blocks.append(block)
        in_hand, probe, label = iter(body), block.probe, block.label
        last = max(probe, label)
        for number, cells in chain(in_hand, rest):
            block.stop = number
            # Most rows have a yield stress and an ordinary name, and need no closer look.
            evident = len(cells) > last and cells[probe][:1].isdigit()
            evident = (
                evident
                and not is_summary(cells[label])
                and not (label and is_summary(next(filter(None, cells))))
            )
            if not evident and self._starts_block(cells):
                block.stop -= 1
                return [(number, cells), *in_hand]
            if (
                not evident
                and sum(map(bool, cells)) > 1
                and is_unit_row(cells)
                and not any(map(is_number, cells))
            ):
                raise InputError(f"{self._grid.label}, row {number}: new units need the headings above them")
            if evident or block.is_specimen(cells):
                self.count += 1
            else:
                self._remarks[number] = row_text(cells)
        return []

    def _starts_block(self, cells: list[str]) -> bool:
        return sum(cell[:1].isdigit() for cell in cells) < _ENOUGH_HEADINGS and _is_header(
            cells, self._mapped
        )

    def raw_rows(self, id_prefix: str) -> Iterator[RawRow]:
        rows, remarks, count = self._grid.rows(), self._remarks, 0
        cited = ""
        titled = _only_shape(self._blocks[0].title)
        blocks = iter(self._blocks)
        block: Block | None = next(blocks)
        for number, cells in rows:
            while block is not None and number > block.stop:
                block = next(blocks, None)
            if block is None:
                return
            if number in remarks:
                text = remarks[number]
                cited = text if _CITATION.search(text) and not _FOOTNOTE.match(text) else cited
                titled = _only_shape(text) if shapes_mentioned(text) and not _FOOTNOTE.match(text) else titled
            elif number >= block.start:
                count += 1
                source = block.reader.source(cells)
                if source and block.source_runs_on:
                    cited = source
                yield block.reader, number, cells, f"{id_prefix}{count}", source or cited, titled


def _only_shape(text: str) -> str:
    shapes = shapes_mentioned(text)
    return shapes.pop() if len(shapes) == 1 else ""
