"""From each case's turning points to the points of its curve."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError
from cfst_fibre.sections.packing import Straining
from cfst_solvers.stepping.routes import Routes

_SWEEPS = 4  # `points` serve for this many passes across the path's range, and a longer path gets more
SMALL_LOOP_STEPS = 8
_SHORT_REVERSAL = 0.5  # of the leg before it
# Such a curve takes about a gigabyte to solve. With the usual `points`, no path reaches this.
MOST_CURVE_POINTS = 5_000_000


class _Legs(NamedTuple):
    """The moves from one turning point to the next, of every case in turn."""

    starts: Array
    ends: Array
    steps: AnyArray
    after_turn: AnyArray
    first: AnyArray  # each case's first leg


def reverses(points: Array) -> bool:
    """Whether the path from zero through these points ever turns back."""
    moves = np.diff(points, prepend=0.0)
    return bool(moves.min() < 0 < moves.max())


def curve_points(name: str, path: Sequence[Any], points: int) -> int:
    """The points of the curve along a path, which is refused if they are too many. `name` is the path's."""
    if not path:
        return points
    count = int(_legs([np.array(path)], points).steps.sum())
    if count > MOST_CURVE_POINTS:
        raise InputError(
            f"{name} has {len(path):,} turning points, so with points = {points:,} its curve would have "
            f"{count:,} points. The most is {MOST_CURVE_POINTS:,}: shorten the path, or lower points to "
            f"{(points - 1) * (MOST_CURVE_POINTS - SMALL_LOOP_STEPS * len(path)) // count:,}"
        )
    return count


def _legs(turning_points: Sequence[Array], points: int) -> _Legs:
    cases = np.arange(len(turning_points))
    ends = np.concatenate(turning_points, dtype=float)
    owner = np.repeat(cases, [len(own) for own in turning_points])
    starts = np.where(np.diff(owner, prepend=-1), 0.0, np.append(0.0, ends[:-1]))
    moving = ends != starts
    starts, ends, owner = starts[moving], ends[moving], owner[moving]
    if not (np.isfinite(ends).all() and np.bincount(owner, minlength=len(cases)).all()):
        raise ValueError("a path needs finite turning points, and one that is not zero")
    first, length = np.searchsorted(owner, cases), np.abs(ends - starts)
    is_first = np.diff(owner, prepend=-1) > 0
    after_turn = ~is_first & (np.diff(np.sign(ends - starts), prepend=0.0) != 0)
    span = np.maximum.reduceat(ends, first).clip(min=0) - np.minimum.reduceat(ends, first).clip(max=0)
    spacing = np.minimum(np.add.reduceat(length, first), _SWEEPS * span) / (points - 1)
    wanted = length / spacing[owner]
    # Whole millionths add up exactly, so no case's points depend on the cases before it.
    millionths = np.round(1e6 * wanted).astype(np.int64)
    so_far = np.cumsum(millionths)
    so_far -= (so_far - millionths)[first][owner]
    steps = (so_far + 500_000) // 10**6 - (so_far - millionths + 500_000) // 10**6
    in_loop = after_turn & np.append((after_turn | is_first)[1:], True)
    fewest = np.where(in_loop, np.ceil(SMALL_LOOP_STEPS * np.minimum(wanted, 1)), 1)
    return _Legs(starts, ends, np.maximum(steps, fewest).astype(np.int64), after_turn, first)


def has_short_reversal(points: Sequence[Any]) -> bool:
    """Whether a path that has turned already takes a short step back, and then goes on past that."""
    legs: list[float] = []
    for start, end in pairwise((0.0, *points)):
        if legs and (end - start) * legs[-1] >= 0:
            legs[-1] += end - start
        elif end != start:
            legs.append(end - start)
    return any(
        abs(back) < _SHORT_REVERSAL * abs(before) and abs(after) > abs(back)
        for before, back, after in zip(legs[1:], legs[2:], legs[3:], strict=False)
    )


def routes_of(turning_points: Sequence[Array], points: int) -> tuple[Routes, AnyArray]:
    """Evenly spaced targets from zero through every turning point, and which cases reverse."""
    starts, ends, steps, after_turn, first = _legs(turning_points, points)
    # Counting back from each leg's end makes that point exact.
    left = np.repeat(np.cumsum(steps), steps) - np.arange(1, steps.sum() + 1)
    stride = (ends - starts) / steps
    targets = np.repeat(ends, steps) - left * np.repeat(stride, steps)
    # A loop's load at zero may be its peak, so the nearest point moves there.
    targets[(left == np.repeat(np.round(ends / stride), steps)) & (left > 0)] = 0.0
    bounds = np.append(0, np.cumsum(np.add.reduceat(steps, first)))
    return Routes(targets, left == 0, bounds), np.logical_or.reduceat(after_turn, first)


def room_for(routes: Routes) -> int:
    """The most points that a curve can have: its targets, its start and its peak."""
    return int(np.diff(routes.bounds).max()) + 2


def by_straining(cyclic: AnyArray) -> Iterator[tuple[Straining, AnyArray]]:
    """The cases whose paths go one way, then those that reverse."""
    if not cyclic.all():
        yield Straining.BENDING, np.flatnonzero(~cyclic)
    if cyclic.any():
        yield Straining.REVERSED, np.flatnonzero(cyclic)
