"""Where a testing machine's file has its record: after any block of peaks, and across repeated headers."""

import re
from collections.abc import Collection, Sequence
from itertools import groupby

import numpy as np

from cfst.reading.cells.numerals import is_number
from cfst.reading.cells.remarks import row_text
from cfst.reading.cells.text import key_of
from cfst.reading.columns.header import fields_named, is_unit_row, numbers_channels
from cfst.reading.columns.lookup import name_and_unit
from cfst.reading.fields.curve_columns import CURVE_HEADINGS
from cfst.reading.sources.grid import Row
from cfst.reading.units import find_unit

QUANTITIES = 2  # a load and a deformation
MOST_RESULTS = 2  # rows of figures that need no label to be results, and no curve

_RESULTS = re.compile(
    r"peak|valley|\bmax|\bmin/|summary|results?\b|ergebnis|spitze|r[eé]sulta|峰值|最大|结果|結果",
    re.IGNORECASE,
)
_LETTER = re.compile(r"[^\W\d_eE]")
_SHORTER = 3  # times; a block under other headings that is this much shorter is not the record
_LONGEST_STEP = 3  # across a repeated header, in times the longest within the blocks
_AT_START = 0.02  # of the curve's range


def record_start(rows: Sequence[Row], mapped: Collection[str]) -> int:
    """The position of the first row after the blocks of results that come before the record."""
    # Most of the rows are bare figures after the last word, and need no closer look.
    worded = [position for position, (_, cells) in enumerate(rows) if _LETTER.search("".join(cells))]
    last_word = max(worded, default=-1)
    kinds = [position > last_word or _is_figures(rows, position) for position in range(len(rows))]
    runs = [(figures, list(run)) for figures, run in groupby(range(len(rows)), kinds.__getitem__)]
    # Each block is its rows of words, and the positions of its rows of figures.
    blocks: list[tuple[list[list[str]], list[int]]] = []
    words: list[list[str]] = []
    for figures, positions in runs:
        if not figures:
            words = [rows[position][1] for position in positions]
        elif not blocks or _headings(words, mapped):
            blocks.append((words, positions))
        else:
            blocks[-1][1].extend(positions)
    start = 0
    for number, (words, positions) in enumerate(blocks[:-1]):
        later_words, longest = max(blocks[number + 1 :], key=lambda block: len(block[1]))
        if _headings(words, mapped) == _headings(later_words, mapped):
            labelled = _speaks_of_results(words) and not _speaks_of_results(later_words)
            is_results = labelled or (len(positions) == 1 and len(longest) > MOST_RESULTS)
        else:
            is_short = len(positions) <= MOST_RESULTS or _SHORTER * len(positions) <= len(longest)
            is_results = len(positions) < len(longest) and (is_short or _speaks_of_results(words))
        if not is_results:
            break
        start = positions[-1] + 1
    return start


def _is_figures(rows: Sequence[Row], position: int) -> bool:
    _, cells = rows[position]
    numbers = sum(map(is_number, cells))
    if numbers < QUANTITIES or is_unit_row(cells):
        return False
    return not numbers_channels(rows, position)


def _headings(words: list[list[str]], mapped: Collection[str]) -> list[str]:
    """Those among some rows of words, if any row has known headings or units."""
    for position, cells in enumerate(words):
        known = len(fields_named(cells, CURVE_HEADINGS, mapped)) >= QUANTITIES
        below = words[position + 1] if position + 1 < len(words) else []
        units = [name_and_unit(cell)[1] for cell in cells] + below
        if known or sum(find_unit(unit) is not None for unit in units) >= QUANTITIES:
            return list(map(key_of, cells))
    return []


def _speaks_of_results(words: list[list[str]]) -> bool:
    return any(_RESULTS.search(row_text(cells)) for cells in words)


def first_break(points: np.ndarray, seams: Sequence[int], clock_runs_on: Sequence[bool]) -> int | None:
    """Which of the repeated headers starts another curve, if any does. `seams` are the points after them.

    The record goes on if it takes no leap there. A return to its first point is another test, unless
    the machine's clock says otherwise: a cyclic record passes that point too.
    """
    steps = np.abs(np.diff(points, axis=0))
    inner = np.delete(steps, [seam - 1 for seam in seams], axis=0)
    longest = _LONGEST_STEP * inner.max(axis=0, initial=0)
    near = _AT_START * np.ptp(points, axis=0)
    away = np.logical_or.accumulate((np.abs(points - points[0]) > near).any(axis=1))
    for number, (seam, runs_on) in enumerate(zip(seams, clock_runs_on, strict=True)):
        starts_again = away[seam - 1] and (np.abs(points[seam] - points[0]) <= near).all()
        leaps = (steps[seam - 1] > longest).any()
        if starts_again and leaps:
            return number
        if not runs_on and (starts_again or leaps):
            return number
    return None
