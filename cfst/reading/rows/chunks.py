"""Rows that are yet to be read. They pickle cheaply, and need no file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cfst.reading.rows.draft import Draft
from cfst.reading.rows.reader import RowReader
from cfst.reading.sources.grid import Page
from cfst_fibre.columns import constant
from cfst_fibre.specimens.batch import Batch


@dataclass(frozen=True)
class Piece:
    """Specimens under one header. Those with no id are `prefix` and a number, which starts at `first`.

    `cited` and `titled` are the source and the shape that the words above each row give it.
    """

    reader: RowReader
    page: Page
    prefix: str
    first: int
    cited: np.ndarray
    titled: np.ndarray

    def __len__(self) -> int:
        return len(self.page)

    def cut(self, start: int, stop: int) -> "Piece":
        page, rows = self.page.take(np.arange(start, stop)), slice(start, stop)
        return replace(
            self, page=page, first=self.first + start, cited=self.cited[rows], titled=self.titled[rows]
        )

    def read(self) -> tuple[Draft, dict[str, np.ndarray]]:
        draft, extra = self.reader.read(self.page, self.titled)
        unnamed = np.flatnonzero(~draft.given("id"))
        draft["id"][unnamed] = [f"{self.prefix}{number}" for number in (unnamed + self.first).tolist()]
        draft.put("source", ~draft.given("source") & self.cited.astype(bool), self.cited)
        return draft, extra


@dataclass(frozen=True)
class TableChunk:
    pieces: list[Piece]
    extra_columns: list[str]

    def __len__(self) -> int:
        return sum(map(len, self.pieces))

    def batch(self) -> Batch:
        """The rows as checked columns. A bad row keeps its place, with a message that names it."""
        drafts, extras = zip(*(piece.read() for piece in self.pieces), strict=True)
        starts = np.cumsum([0, *map(len, self.pieces)]).tolist()

        def place(row: int, cause: str) -> str:
            position = int(np.searchsorted(starts, row, side="right")) - 1
            piece = self.pieces[position]
            return f"{piece.reader.label}, row {piece.page.numbers[row - starts[position]]}: {cause}"

        names = dict.fromkeys(name for draft in drafts for name in draft.columns)
        columns: dict[str, Any] = {name: np.concatenate([draft[name] for draft in drafts]) for name in names}
        extra = {
            name: np.concatenate(
                [e[name] if name in e else constant("", d.count) for d, e in zip(drafts, extras, strict=True)]
            )
            for name in self.extra_columns
        }
        refused = {
            start + row: place(start + row, cause)
            for start, draft in zip(starts, drafts, strict=False)
            for row, cause in draft.errors.items()
        }
        cautions = {
            caution: np.concatenate([d.cautions.get(caution, np.zeros(d.count, bool)) for d in drafts])
            for caution in dict.fromkeys(caution for draft in drafts for caution in draft.cautions)
        }
        return Batch.from_columns(
            columns, len(self), extra=extra, refused=refused, place=place, cautions=cautions
        )


def in_chunks(pieces: Iterable[Piece], size: int, start: int) -> Iterator[list[Piece]]:
    """The rows from number `start` on, `size` at a time."""
    chunk: list[Piece] = []
    room = size
    for piece in pieces:
        first = min(start, len(piece))
        start -= first
        while first < len(piece):
            count = min(room, len(piece) - first)
            chunk.append(piece.cut(first, first + count))
            first, room = first + count, room - count
            if not room:
                yield chunk
                chunk, room = [], size
    if chunk:
        yield chunk
