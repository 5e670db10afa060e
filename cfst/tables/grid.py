"""A text file or one sheet of a workbook, as numbered rows of text; and the limits on their size."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

MAX_FILE_BYTES = 2_000_000_000
MAX_WORKBOOK_BYTES = 300_000_000  # unzipped
MAX_LINE_CHARACTERS = 100_000
MAX_COLUMNS = 1_000
MAX_ROWS = 10_000_000
MAX_CURVE_POINTS = 2_000_000

ALL_SHEETS = "all"

Row = tuple[int, list[str]]


class Stored(str):
    """A number that a workbook holds as a number, so that its point is surely a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """`rows()` starts afresh, leaves out empty rows and numbers the rest as a spreadsheet would."""

    label: str
    rows: Callable[[], Iterator[Row]]
    sheet: str = ""
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
