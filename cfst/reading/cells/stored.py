"""Cells whose source already holds them as numbers."""

from collections.abc import Sequence

import numpy as np

# Part of one column: text, or an array of numbers in which NaN is a blank.
Cells = Sequence[str] | np.ndarray


class Stored(str):
    """A number that its source holds as a number, so that its point is surely a decimal point."""

    __slots__ = ()


def as_text(cells: Cells) -> Sequence[str]:
    if not isinstance(cells, np.ndarray):
        return cells
    return [Stored(repr(value).removesuffix(".0")) if value == value else "" for value in cells.tolist()]
