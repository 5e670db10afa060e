"""Results as CSV: a row per case, or a row per curve point."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from pathlib import Path

import numpy as np

from cfst.store.selection import Selection
from cfst.tables.writing import write_csv
from materials.errors import InputError
from solvers.solution import Solution


def write_cases(path: Path, selection: Selection) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for solution in selection.solutions(curves=False):
            columns = [
                (solution.extra if extra else solution.cases)[name]
                for name, extra in selection.headings.values()
            ]
            yield from zip(*(column.tolist() for column in columns), strict=True)

    write_csv(path, list(selection.headings), rows())


def write_curves(path: Path, selection: Selection) -> None:
    """Quantities that a kind of curve does not have are blank."""
    store = selection.store
    if not store.kinds:
        raise InputError(f"{store.path or 'these results'}: there are no curves, only summaries")
    groups = store.read(0, 0).curves.values()
    quantities = list(dict.fromkeys(name for group in groups for name in group.columns))
    rows = (row for solution in selection.solutions() for row in _points(solution, quantities))
    write_csv(path, ["id", "curve", "point", *quantities], rows)


def _points(solution: Solution, quantities: list[str]) -> Iterator[Sequence[object]]:
    for case, name in enumerate(solution.cases["id"]):
        for kind, group in solution.curves.items():
            start, stop = group.offsets[case : case + 2]
            if stop > start:
                blank = np.full(stop - start, np.nan)
                columns = [
                    (group.columns[quantity][start:stop] if quantity in group.columns else blank).tolist()
                    for quantity in quantities
                ]
                yield from zip(repeat(name), repeat(kind), range(1, stop - start + 1), *columns, strict=False)
