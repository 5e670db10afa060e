"""Find the header among titles, grouping rows and a row of units."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, zip_longest

from cfst.reading.cells.numerals import NOTHING, is_blank, is_number, is_unknown, parse_number, plain_numbers
from cfst.reading.cells.text import key_of, tidy
from cfst.reading.columns.lookup import Meaning, Vocabulary, bracketed, name_and_unit, unbracketed
from cfst.reading.sources.grid import MAX_COLUMNS, Row
from cfst.reading.units import find_unit
from cfst_common.errors import InputError, unknown_name

SEARCHED_ROWS = 300
_HEADER_DEPTH = 4
_JUDGED_CELLS = 500
_GLANCED_CELLS = 50
_LONGEST_SYMBOL = 5  # characters
_CHANNEL = re.compile(r"[0-9]{1,5}")
_FIRST_CHANNEL = 100  # loggers count from 101 or 1001; two smaller numbers could be a point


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
    def bare_name(self) -> str:
        """The heading without its unit, even one in brackets that is not known."""
        return self.symbol if self.heading_unit else unbracketed(self.heading)

    @property
    def unit_text(self) -> str:
        """Whatever stands where a unit would."""
        return self.heading_unit or self.unit or bracketed(self.heading).strip("-–—")

    @property
    def nonzero_rows(self) -> set[int]:
        """The rows of the sample in which it is not zero."""
        pairs = zip(self.numbers, self.sample, strict=True)
        return {number for number, cell in pairs if cell.strip("0., ") and not is_unknown(cell)}

    @property
    def numeric(self) -> bool:
        """Whether at least half of the first cells are numbers."""
        cells = self.sample[:_GLANCED_CELLS]
        return bool(cells) and sum(map(is_number, cells)) >= len(cells) / 2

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

    def values_by_row(self) -> dict[int, float]:
        """Roughly, the first numbers of the sample, by their rows."""
        values = {}
        for number, cell in zip(self.numbers, self.sample[:_JUDGED_CELLS], strict=False):
            with suppress(InputError):
                values[number] = parse_number(cell, ".")[0]
        return values

    def forget_sample(self) -> None:
        self.sample, self.numbers, self.values = [], [], []

    def meaning(self, vocabulary: Vocabulary) -> Meaning | None:
        """By its heading under its group ("Steel" over "E"), alone, or with the other header rows."""
        meanings = (vocabulary.meaning(reading, self.unit) for reading in self._readings())
        found = next(filter(None, meanings), None)
        if found and not found.unit:
            for below in filter(None, map(vocabulary.meaning, self.stack)):  # "Eccentricity" over "e/D"
                if below.term.is_ratio and below.term.field == found.term.field:
                    return below
            for text in (*self.stack, self.group):
                unit = name_and_unit(text)[1]
                if (known := find_unit(unit)) and known.dimension == found.term.dimension:
                    return found._replace(unit=unit)
        return found

    def _readings(self) -> Iterator[str]:
        """The ways to read its heading, the likeliest first."""
        if self.group:
            group_name, _ = name_and_unit(self.group)
            yield f"{group_name} {self.heading}"
        yield self.heading
        for other in self.stack:
            yield f"{self.heading} {other}"
        # Words that are not known leave the symbol under them to speak: "Tube wall" over "t".
        for other in self.stack:
            other_name, _ = name_and_unit(other)
            if len(key_of(other_name)) <= _LONGEST_SYMBOL < len(key_of(self.heading)):
                yield other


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
            elif wanted:
                name, _ = name_and_unit(cell)
                found |= wanted & {key_of(cell), key_of(name)}
    return found


def find_header(
    rows: Sequence[Row], vocabulary: Vocabulary, enough: int, mapped: Collection[str] = ()
) -> Header:
    """The first row that names `enough` fields; failing that, the words above the first numbers."""
    if not rows:
        raise InputError("there is nothing in it")
    if max(len(cells) for _, cells in rows) > MAX_COLUMNS:
        raise InputError(f"it has over {MAX_COLUMNS:,} columns, the limit")
    position = _row_of_known_headings(rows, vocabulary, enough, mapped)
    if position is None:
        return _header_above_numbers(rows, vocabulary)
    return _header(rows, position, vocabulary)


def _row_of_known_headings(
    rows: Sequence[Row], vocabulary: Vocabulary, enough: int, mapped: Collection[str]
) -> int | None:
    """In a header of several rows, the one that names the most fields."""

    def score(position: int) -> int:
        _, cells = rows[position]
        count = len(fields_named(cells, vocabulary, mapped))
        if not count:
            return 0
        return count if count > _numbers(cells) or numbers_channels(rows, position) else 0

    for first in range(min(len(rows), SEARCHED_ROWS)):
        if score(first) >= enough:
            stop = first + 1
            while stop < first + _HEADER_DEPTH and _continues_header(rows, stop):
                stop += 1
            return max(range(first, stop), key=score)
    return None


def _header_above_numbers(rows: Sequence[Row], vocabulary: Vocabulary) -> Header:
    data = next((i for i, (_, cells) in enumerate(rows) if _numbers(cells) >= 2), None)
    if data is None:
        raise InputError("no table was found: no row has known headings, or two numbers")
    if numbers_channels(rows, data):
        return _header(rows, data, vocabulary)
    for position in reversed(range(max(data - _HEADER_DEPTH, 0), data)):
        cells = rows[position][1]
        under_words = position > 0 and _filled(rows[position - 1][1]) >= 2
        if _filled(cells) >= 2 and not (under_words and is_unit_row(cells)):
            return _header(rows, position, vocabulary)
    width = len(rows[data][1])
    return Header(0, data, [TableColumn(i, f"column {i + 1}") for i in range(width)], width)


def numbers_channels(rows: Sequence[Row], position: int) -> bool:
    """Whether the row's numbers are headings, as a logger gives its channels: Load, 101, 102."""
    if position + 1 >= len(rows):
        return False
    cells, below = ([cell.strip() for cell in rows[at][1]] for at in (position, position + 1))
    numbers = [cell for cell in cells if is_number(cell)]
    if (
        not numbers
        or not all(_CHANNEL.fullmatch(cell) for cell in numbers)
        or len(set(numbers)) < len(numbers)
    ):
        return False
    if is_unit_row(below):
        return not _numbers(below)
    if len(below) != len(cells) or not all(map(is_number, filter(None, below))):
        return False
    if any(cell[:1].isalpha() and not is_unknown(cell) for cell in cells):
        return True
    channels = list(map(int, numbers))
    counted = channels == list(range(channels[0], channels[0] + len(channels)))
    return counted and channels[0] > 0 and (len(channels) > 2 or channels[0] >= _FIRST_CHANNEL)


def is_unit_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell.strip("()[] "))]
    units = [cell for cell in filled if find_unit(cell)]
    return bool(filled) and len(units) >= len(filled) / 2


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
        _, below = rows[body]
        if not is_unit_row(below) and not _is_subheader(below, columns, vocabulary):
            break
        _add_row_below(columns, below)
        body += 1
    title_rows = list(rows[:position])
    if title_rows and _is_row_of_groups(title_rows[-1], number):
        _, groups = title_rows.pop()
        _add_groups(columns, groups)
    _name_blanks(columns)
    title = " ".join(cell for _, row in title_rows for cell in row if cell)
    return Header(number, body, _pair_units(columns), len(cells), title)


def _add_row_below(columns: list[TableColumn], below: list[str]) -> None:
    """Each cell is its column's unit, or more of its heading."""
    all_units = is_unit_row(below)
    for column, text in zip(columns, map(tidy, below), strict=False):
        bare = text.strip("()[] ")
        if is_blank(bare) or text == column.heading:
            continue
        is_unit = all_units or (find_unit(text) and text not in ("t", "N"))  # these two are symbols too
        if column.heading and is_unit:
            column.unit = bare
        else:
            column.stack.append(text)


def _is_row_of_groups(row: Row, header_number: int) -> bool:
    """Words right above the header. One cell alone in the first column is a title."""
    number, cells = row
    if number != header_number - 1 or _numbers(cells):
        return False
    return _filled(cells[1:]) > 0


def _is_subheader(cells: Sequence[str], columns: list[TableColumn], vocabulary: Vocabulary) -> bool:
    """More headings, as opposed to a first specimen whose numbers are all wrong."""
    under_blank = any(
        cell.strip() and not column.heading for column, cell in zip(columns, cells, strict=False)
    )
    units = [cell for cell in cells if find_unit(cell)]
    return under_blank or len(fields_named(cells, vocabulary)) >= 2 or len(units) >= 2


def _add_groups(columns: list[TableColumn], above: list[str]) -> None:
    group = ""
    for column in columns:
        text = tidy(above[column.index]) if column.index < len(above) else ""
        if text and column.heading in ("", text):  # a heading two rows tall, which spans nothing
            column.heading, group = text, ""
        elif text and find_unit(text) and not column.unit:
            column.unit, group = text, ""
        else:
            group = text or group
            column.group = group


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
        owner = None
        if match and (name := match[1] or match[2]):
            owner = by_key.get(name)
        elif match and kept:
            owner = kept[-1]
        if owner is not None and owner.unit_index is None:
            owner.unit_index = column.index
        else:
            kept.append(column)
    return kept


def take_samples(header: Header, rows: Sequence[Row]) -> None:
    """Give each column its filled cells, and a name if it has values but no heading."""
    numbers = [number for number, _ in rows]
    columns = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))
    for column in header.columns:
        cells = columns[column.index] if column.index < len(columns) else ()
        filled = [cell not in NOTHING for cell in map(str.strip, cells)]
        column.sample, column.numbers = list(compress(cells, filled)), list(compress(numbers, filled))
        if not column.heading and column.sample:
            column.heading = f"column {column.index + 1}"
    header.columns = [column for column in header.columns if column.heading]
