"""Find the header among titles, grouping rows and a row of units."""

import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, zip_longest

from cfst.reading.cells.numerals import NOTHING, is_blank, is_number, is_unknown, parse_number, plain_numbers
from cfst.reading.cells.text import key_of, tidy
from cfst.reading.columns.lookup import Meaning, Vocabulary, name_and_unit
from cfst.reading.sources.grid import MAX_COLUMNS, Row
from cfst.reading.units import find_unit
from cfst_common.errors import InputError, unknown_name

SEARCHED_ROWS = 300
_HEADER_DEPTH = 4
_JUDGED_CELLS = 500


@dataclass(eq=False)
class TableColumn:
    """`unit` is from a row of units; `unit_index` is a column of them; `stack` is the other header rows."""

    index: int
    heading: str
    unit: str = ""
    unit_index: int | None = None
    group: str = ""
    stack: list[str] = field(default_factory=list)
    sample: list[str] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # of the sample's rows

    @property
    def symbol(self) -> str:
        """The heading without its unit."""
        return name_and_unit(self.heading)[0].strip()

    @property
    def heading_unit(self) -> str:
        return name_and_unit(self.heading)[1]

    @property
    def nonzero_rows(self) -> set[int]:
        """The rows of the sample in which it is not zero."""
        pairs = zip(self.numbers, self.sample, strict=True)
        return {number for number, cell in pairs if cell.strip("0., ") and not is_unknown(cell)}

    @property
    def numeric(self) -> bool:
        return 2 * sum(map(is_number, self.sample[:50])) >= len(self.sample[:50]) > 0

    @cached_property
    def values(self) -> list[float]:
        """Roughly, the numbers among the first cells of the sample."""
        cells = list(dict.fromkeys(self.sample[:_JUDGED_CELLS]))
        if (plain := plain_numbers(cells, ".")) is not None:
            return plain.tolist()
        values = []
        for cell in cells:
            with suppress(InputError):
                values.append(parse_number(cell, ".")[0])
        return values

    def forget_sample(self) -> None:
        self.sample, self.numbers, self.values = [], [], []

    def meaning(self, vocabulary: Vocabulary) -> Meaning | None:
        """By its heading under its group ("Steel" over "E"), alone, or with the other header rows."""
        own = vocabulary.meaning(self.heading, self.unit)
        name = name_and_unit(self.group)[0]
        grouped = vocabulary.meaning(f"{name} {self.heading}", self.unit) if self.group else None
        found = grouped or own
        for other in self.stack:
            found = found or vocabulary.meaning(f"{self.heading} {other}", self.unit)
        for other in self.stack:
            # Words above or below that are not known leave the symbol to speak: "Tube wall" over "t".
            if not found and len(key_of(name_and_unit(other)[0])) <= 5 < len(key_of(self.heading)):
                found = vocabulary.meaning(other, self.unit)
        if found and not found.unit:
            for text in (*self.stack, self.group):
                unit = name_and_unit(text)[1]
                if (known := find_unit(unit)) and known.dimension == found.term.dimension:
                    return found._replace(unit=unit)
        return found


@dataclass
class Header:
    """`body` is the position, among the rows searched, of the first row under the header."""

    row: int
    body: int
    columns: list[TableColumn]
    width: int
    title: str = ""

    def find(self, name: str, wanted: str) -> TableColumn:
        """The column that --map means: by heading, heading without its unit, or number from 1."""
        tests: tuple[Callable[[TableColumn], bool], ...] = (
            lambda column: column.heading == tidy(wanted),
            lambda column: key_of(column.heading) == key_of(wanted),
            lambda column: key_of(column.symbol) == key_of(wanted),
            lambda column: key_of(f"{column.group} {column.heading}") == key_of(wanted),
            lambda column: str(column.index + 1) == wanted.strip(),
        )
        for test in tests:
            found = list(filter(test, self.columns))
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"--map {name}={wanted} fits {listed(found)}; give the column's number")
        headings = (column.heading for column in self.columns)
        raise InputError(f"--map {name}: {unknown_name('heading', wanted, headings)}")


def named(name: str, column: TableColumn) -> str:
    return name if name == column.heading else f"{name} = {column.heading!r}"


def listed(columns: Sequence[TableColumn]) -> str:
    return " and ".join(f"{column.heading!r} (column {column.index + 1})" for column in columns)


def fields_named(cells: Sequence[str], vocabulary: Vocabulary, mapped: Collection[str] = ()) -> set[str]:
    """The fields that a row would give if it were the header."""
    wanted = {key_of(heading) for heading in mapped if not is_number(heading)} - {""}
    found = set()
    for cell in cells[:MAX_COLUMNS]:
        if cell and not is_number(cell):
            if meaning := vocabulary.meaning(cell):
                found.add(meaning.term.field)
            elif wanted and (hit := wanted & {key_of(cell), key_of(name_and_unit(cell)[0])}):
                found |= hit
    return found


def find_header(
    rows: Sequence[Row], vocabulary: Vocabulary, enough: int, mapped: Collection[str] = ()
) -> Header:
    """The first row that names `enough` fields; failing that, the words above the first numbers."""
    if not rows:
        raise InputError("there is nothing in it")
    if max(len(cells) for _, cells in rows) > MAX_COLUMNS:
        raise InputError(f"it has over {MAX_COLUMNS:,} columns, the limit")

    def score(position: int) -> int:
        cells = rows[position][1]
        count = len(fields_named(cells, vocabulary, mapped))
        return count if count > _numbers(cells) else 0

    first = next((i for i in range(min(len(rows), SEARCHED_ROWS)) if score(i) >= enough), None)
    if first is not None:
        block = [first]
        while len(block) < _HEADER_DEPTH and _continues_header(rows, block[-1] + 1):
            block.append(block[-1] + 1)
        return _header(rows, max(block, key=score), vocabulary)
    data = next((i for i, (_, cells) in enumerate(rows) if _numbers(cells) >= 2), None)
    if data is None:
        raise InputError("no table was found: no row has known headings, or two numbers")
    for position in reversed(range(max(data - _HEADER_DEPTH, 0), data)):
        cells = rows[position][1]
        under_words = position > 0 and _filled(rows[position - 1][1]) >= 2
        if _filled(cells) >= 2 and not (under_words and is_unit_row(cells)):
            return _header(rows, position, vocabulary)
    width = len(rows[data][1])
    return Header(0, data, [TableColumn(i, f"column {i + 1}") for i in range(width)], width)


def is_unit_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell.strip("()[] "))]
    units = [cell for cell in filled if find_unit(cell)]
    return 2 * len(units) >= len(filled) > 0


def _numbers(cells: Sequence[str]) -> int:
    return sum(is_number(cell) and not find_unit(cell) for cell in cells)


def _filled(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _continues_header(rows: Sequence[Row], position: int) -> bool:
    if position >= len(rows):
        return False
    cells = rows[position][1]
    return is_unit_row(cells) or (_filled(cells) >= 2 and not _numbers(cells))


def _header(rows: Sequence[Row], position: int, vocabulary: Vocabulary) -> Header:
    number, cells = rows[position]
    columns = [TableColumn(i, tidy(cell).lstrip("#% ") or tidy(cell)) for i, cell in enumerate(cells)]
    body = position + 1
    while body < position + _HEADER_DEPTH and _continues_header(rows, body):
        below = rows[body][1]
        units = is_unit_row(below)
        if not units and not _is_subheader(below, columns, vocabulary):
            break
        for column, text in zip(columns, map(tidy, below), strict=False):
            if is_blank(text.strip("()[] ")) or text == column.heading:
                continue
            if column.heading and (units or (find_unit(text) and text not in ("t", "N"))):
                column.unit = text.strip("()[] ")
            else:
                column.stack.append(text)
        body += 1
    above = rows[position - 1][1] if position and rows[position - 1][0] == number - 1 else []
    grouped = not _numbers(above) and (_filled(above) >= 2 or (_filled(above) == 1 and not above[0].strip()))
    if grouped:
        _add_groups(columns, above)
    _name_blanks(columns)
    title = " ".join(cell for _, cells in rows[: position - grouped] for cell in cells if cell)
    return Header(number, body, _pair_units(columns), len(cells), title)


def _is_subheader(cells: Sequence[str], columns: list[TableColumn], vocabulary: Vocabulary) -> bool:
    """More headings, as opposed to a first specimen whose numbers are all wrong."""
    under_blank = any(
        cell.strip() and not column.heading for column, cell in zip(columns, cells, strict=False)
    )
    return (
        under_blank or len(fields_named(cells, vocabulary)) >= 2 or sum(map(bool, map(find_unit, cells))) >= 2
    )


def _add_groups(columns: list[TableColumn], above: list[str]) -> None:
    group = ""
    for column in columns:
        text = tidy(above[column.index]) if column.index < len(above) else ""
        if text and column.heading in ("", text):  # a heading two rows tall, which spans nothing
            column.heading, group = text, ""
        elif text and find_unit(text) and not column.unit:
            column.unit, group = text, ""
        else:
            column.group = group = text or group


def _name_blanks(columns: list[TableColumn]) -> None:
    """A blank over a subheading is the rest of a merged cell: "Eccentricity" over "top", "bottom"."""
    spanning = ""
    for column in columns:
        if column.heading:
            spanning = column.heading if column.stack else ""
        elif column.stack:
            column.group, column.heading = spanning, column.stack.pop(0)


def _pair_units(columns: list[TableColumn]) -> list[TableColumn]:
    """Attach each column of units ("D_units", or "unit" on the right) to its values."""
    by_key = {key_of(column.heading): column for column in columns}
    kept: list[TableColumn] = []
    for column in columns:
        match = re.fullmatch(r"(.*?)units?\d*|units?(?:of)?(.*)|单位", key_of(column.heading))
        name = (match[1] or match[2]) if match else None
        owner = by_key.get(name) if name else kept[-1] if match and kept else None
        if owner is not None and owner.unit_index is None:
            owner.unit_index = column.index
        else:
            kept.append(column)
    return kept


def take_samples(header: Header, rows: Sequence[Row]) -> None:
    """Give each column its filled cells, and a name if it has values but no heading."""
    numbers, columns = (
        [number for number, _ in rows],
        list(zip_longest(*(row[1] for row in rows), fillvalue="")),
    )
    for column in header.columns:
        cells = columns[column.index] if column.index < len(columns) else ()
        filled = [cell not in NOTHING for cell in map(str.strip, cells)]
        column.sample, column.numbers = list(compress(cells, filled)), list(compress(numbers, filled))
        if not column.heading and column.sample:
            column.heading = f"column {column.index + 1}"
    header.columns = [column for column in header.columns if column.heading]
