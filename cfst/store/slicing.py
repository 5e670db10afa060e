"""Cut solutions apart and join them."""

from collections.abc import Mapping, Sequence

import numpy as np

from materials.arrays import AnyArray
from solvers.solution import Curves, Solution


def take(solution: Solution, rows: AnyArray, *, curves: bool = True) -> Solution:
    """A copy of the cases at these positions."""
    return Solution(
        {name: values[rows] for name, values in solution.cases.items()},
        {name: values[rows] for name, values in solution.extra.items()},
        {kind: _take_curves(group, rows) for kind, group in solution.curves.items()} if curves else {},
    )


def concatenate(solutions: Sequence[Solution]) -> Solution:
    """The solutions end to end. A carried column or a kind of curve may be in only some of them."""
    if len(solutions) == 1:
        return solutions[0]
    names = dict.fromkeys(name for solution in solutions for name in solution.extra)
    kinds = dict.fromkeys(kind for solution in solutions for kind in solution.curves)
    extras = [
        {name: part.extra.get(name, np.full(len(part), "", object)) for name in names} for part in solutions
    ]
    return Solution(
        _join_columns([solution.cases for solution in solutions]),
        _join_columns(extras),
        {kind: _join_curves(solutions, kind) for kind in kinds},
    )


def _take_curves(curves: Curves, rows: AnyArray) -> Curves:
    starts = curves.offsets[rows]
    lengths = curves.offsets[rows + 1] - starts
    offsets = np.concatenate(([0], np.cumsum(lengths)))
    points = np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])
    return Curves(offsets, {name: values[points] for name, values in curves.columns.items()})


def _join_columns(parts: Sequence[Mapping[str, AnyArray]]) -> dict[str, AnyArray]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _join_curves(solutions: Sequence[Solution], kind: str) -> Curves:
    lengths = [
        np.diff(part.curves[kind].offsets) if kind in part.curves else np.zeros(len(part), np.int64)
        for part in solutions
    ]
    columns = _join_columns([part.curves[kind].columns for part in solutions if kind in part.curves])
    return Curves(np.cumsum(np.concatenate([[0], *lengths])), columns)
