"""Some of a store's cases, in any order, read in blocks of bounded size."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from cfst.store.memory import Store
from cfst.store.slicing import concatenate, take
from cfst_common.arrays import AnyArray
from cfst_common.errors import unknown_name
from cfst_solvers.solution import Solution

_BLOCK_ROWS = 2_000
_BLOCK_POINTS = 400_000
_COLUMN_ROWS = 50_000
_FIRST_COLUMNS = ("id", "status", "N_max")

Positions = range | AnyArray


class Selection:
    def __init__(self, store: Store, positions: Positions | None = None) -> None:
        self.store = store
        self.positions = range(store.count) if positions is None else positions

    def __len__(self) -> int:
        return len(self.positions)

    def narrowed(self, which: slice | AnyArray) -> "Selection":
        """`which` is a slice, or valid positions from zero."""
        positions: Any = self.positions
        if isinstance(positions, range) and not isinstance(which, slice):
            return Selection(self.store, positions.start + positions.step * which)
        return Selection(self.store, positions[which])

    @cached_property
    def headings(self) -> dict[str, tuple[str, bool]]:
        """Each column's heading, with its stored name and whether it was carried through from the table."""
        names = dict.fromkeys([*_FIRST_COLUMNS, *self.store.case_names])
        headings = {name: (name, False) for name in names}
        for name in self.store.extra_names:
            heading = name
            while heading in headings or (heading != name and heading in self.store.extra_names):
                heading += "_input"
            headings[heading] = (name, True)
        return headings

    @cached_property
    def statuses(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for block in self.column_blocks("status"):
            counts.update(block.tolist())
        return counts

    def column_blocks(self, heading: str) -> Iterator[AnyArray]:
        if heading not in self.headings:
            raise unknown_name("column", heading, self.headings)
        name, extra = self.headings[heading]
        for positions in self._cut(_COLUMN_ROWS):
            spans, order = _spans(positions, _COLUMN_ROWS)
            parts = [self.store.column(name, start, stop, extra=extra)[rows] for start, stop, rows in spans]
            yield np.concatenate(parts)[order]

    def column(self, heading: str) -> AnyArray:
        blocks = list(self.column_blocks(heading))
        if not blocks:
            name, extra = self.headings[heading]
            return self.store.column(name, 0, 0, extra=extra)
        return np.concatenate(blocks)

    def solutions(self, *, curves: bool = True) -> Iterator[Solution]:
        rows = _BLOCK_ROWS
        if curves:
            rows = min(rows, max(int(_BLOCK_POINTS / (self.store.points + 1)), 1))
        for positions in self._cut(rows):
            if (np.diff(positions) == 1).all():
                yield self.store.read(int(positions[0]), int(positions[-1]) + 1, curves=curves)
                continue
            spans, order = _spans(positions, rows)
            parts = [
                take(self.store.read(start, stop, curves=curves), wanted) for start, stop, wanted in spans
            ]
            yield take(concatenate(parts), order)

    def _cut(self, rows: int) -> Iterator[AnyArray]:
        for first in range(0, len(self), rows):
            block = self.positions[first : first + rows]
            yield np.arange(block.start, block.stop, block.step) if isinstance(block, range) else block


def _spans(positions: AnyArray, longest: int) -> tuple[list[tuple[int, int, AnyArray]], AnyArray]:
    """Ranges that cover the positions, each with those wanted from it, and how to restore their order."""
    ascending, order = np.unique(positions, return_inverse=True)
    groups = np.split(ascending, np.flatnonzero(np.diff(ascending // longest)) + 1)
    return [(int(group[0]), int(group[-1]) + 1, group - group[0]) for group in groups], order
