"""A table from any source, as pages of numbered rows; and the limits on its size."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, Self

import numpy as np

from cfst.reading.cells.text import Cells
from cfst_common.errors import InputError

MAX_FILE_BYTES = 2_000_000_000
MAX_WORKBOOK_BYTES = 300_000_000  # unzipped
MAX_LINE_CHARACTERS = 100_000
MAX_COLUMNS = 1_000
MAX_ROWS = 10_000_000
MAX_CURVE_POINTS = 2_000_000

ALL_SHEETS = "all"
PAGE_ROWS = 2_000
UNCALCULATED = "#UNCALCULATED"  # stands for a formula that has no value yet

Row = tuple[int, list[str]]


class TableChanged(InputError):
    """The file was saved, moved or deleted while it was being read."""

    @classmethod
    def of(cls, path: object) -> Self:
        return cls(f"{path} was changed while it was being read")


@dataclass(frozen=True)
class Page:
    """Some rows of a table, with their numbers. `content` has a list of cells for each."""

    numbers: np.ndarray
    content: Sequence[Any]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Page":
        return Page(np.array([number for number, _ in rows]), [cells for _, cells in rows])

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, positions: np.ndarray) -> "Page":
        """The rows at these positions, which rise."""
        if len(positions) == len(self):
            return self
        content = [self.content[i] for i in positions.tolist()]
        return replace(self, numbers=self.numbers[positions], content=content)

    def cells(self) -> Sequence[list[str]]:
        return self.content

    def rows(self) -> Iterator[Row]:
        rows = zip(self.numbers.tolist(), self.cells(), strict=True)
        return (row for row in rows if "".join(row[1]).strip())

    def columns(self) -> tuple[list[Cells], np.ndarray]:
        """The columns, with blanks where a row is short; and how many cells each row has."""
        cells = self.cells()
        return list(zip_longest(*cells, fillvalue="")), np.fromiter(map(len, cells), int, len(cells))


@dataclass(frozen=True)
class Grid:
    """`pages()` starts afresh, leaves out empty rows and numbers the rest as their source does."""

    label: str
    pages: Callable[[], Iterator[Page]]
    sheet: str = ""
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)

    def rows(self) -> Iterator[Row]:
        return (row for page in self.pages() for row in page.rows())


def paged(rows: Sequence[Row]) -> Iterator[Page]:
    return (Page.of(rows[first : first + PAGE_ROWS]) for first in range(0, len(rows), PAGE_ROWS))
