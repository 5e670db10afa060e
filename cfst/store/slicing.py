"""Cut solutions apart and join them."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import DTypeLike

from cfst_common.arrays import AnyArray
from cfst_solvers.solution import Curves, Solution


def blanks(count: int, dtype: DTypeLike = float) -> AnyArray:
    """A column in which nothing is given."""
    column = np.empty(count, dtype)
    column.fill({"O": "", "f": np.nan}.get(column.dtype.kind, 0))
    return column


def take(solution: Solution, rows: AnyArray, *, curves: bool = True) -> Solution:
    """A copy of the cases at these positions."""
    return Solution(
        {name: values[rows] for name, values in solution.cases.items()},
        {name: values[rows] for name, values in solution.extra.items()},
        {kind: _take_curves(group, rows) for kind, group in solution.curves.items()} if curves else {},
    )


def concatenate(solutions: Sequence[Solution]) -> Solution:
    """The solutions end to end. A column, a kind of curve or a quantity may be in only some of them."""
    if len(solutions) == 1:
        return solutions[0]
    kinds = dict.fromkeys(kind for solution in solutions for kind in solution.curves)
    counts = [len(solution) for solution in solutions]
    return Solution(
        _join_columns([solution.cases for solution in solutions], counts),
        _join_columns([solution.extra for solution in solutions], counts),
        {kind: _join_curves(solutions, kind) for kind in kinds},
    )


def _take_curves(curves: Curves, rows: AnyArray) -> Curves:
    starts = curves.offsets[rows]
    lengths = curves.offsets[rows + 1] - starts
    offsets = np.concatenate(([0], np.cumsum(lengths)))
    points = np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])
    return Curves(offsets, {name: values[points] for name, values in curves.columns.items()})


def _join_columns(parts: Sequence[Mapping[str, AnyArray]], counts: Sequence[int]) -> dict[str, AnyArray]:
    dtypes = {name: values.dtype for part in parts for name, values in part.items()}
    return {
        name: np.concatenate(
            [part[name] if name in part else blanks(n, dtype) for part, n in zip(parts, counts, strict=True)]
        )
        for name, dtype in dtypes.items()
    }


def _join_curves(solutions: Sequence[Solution], kind: str) -> Curves:
    lengths = [
        np.diff(part.curves[kind].offsets) if kind in part.curves else np.zeros(len(part), np.int64)
        for part in solutions
    ]
    groups = [part.curves[kind] for part in solutions if kind in part.curves]
    columns = _join_columns([group.columns for group in groups], [group.offsets[-1] for group in groups])
    return Curves(np.cumsum(np.concatenate([[0], *lengths])), columns)
