"""One case of a solution: its row of the case table, and its curves."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import WARNING_SEPARATOR
from cfst_solvers.solution import Curves, Solution

# The quantity whose greatest size is the peak of each kind of curve, where that is not N.
_PEAK_OF = {"moment_curvature": "M", "lateral": "H"}


class Case:
    """`case["N_max"]` is a plain Python value. Nothing is read until it is asked for."""

    def __init__(
        self,
        columns: Mapping[str, AnyArray],
        position: int,
        curves: Mapping[str, Mapping[str, Array]],
        extra: Mapping[str, str],
    ) -> None:
        self.columns, self._position, self.curves, self.extra = columns, position, curves, extra

    @classmethod
    def each_of(cls, solution: Solution) -> Iterator["Case"]:
        """The curves are copied, so that keeping one case does not keep them all."""
        for position in range(len(solution)):
            curves = {}
            for kind, group in solution.curves.items():
                start, stop = group.offsets[position : position + 2]
                if stop > start:
                    curves[kind] = {name: values[start:stop].copy() for name, values in group.columns.items()}
            extra = {name: str(column.item(position)) for name, column in solution.extra.items()}
            yield cls(solution.cases, position, curves, extra)

    def __getitem__(self, name: str) -> Any:
        return self.columns[name].item(self._position)

    def __reduce__(self) -> tuple[Any, ...]:
        return Case, (self.solution().cases, 0, self.curves, dict(self.extra))

    def number(self, name: str) -> float:
        """The value in a column, or NaN if there is no such column."""
        return self[name] if name in self.columns else np.nan

    @property
    def curve(self) -> dict[str, Array]:
        return dict(self.curves.get(self["solver"], {}))

    @property
    def deflected_shape(self) -> dict[str, Array]:
        return dict(self.curves.get("shape", {}))

    @property
    def warnings(self) -> list[str]:
        return [text for text in self["warnings"].split(WARNING_SEPARATOR) if text]

    @property
    def peak_point(self) -> int:
        """Where on the curve the capacity is."""
        curve, kind = self.curve, self["solver"]
        if kind == "stub":
            # Its curve may go on rising past the strain limit, and a cycle may pass one strain twice.
            return int(np.lexsort((-curve["N"], np.abs(curve["strain"] - self["strain_peak"])))[0])
        return int(np.argmax(np.abs(curve[_PEAK_OF[kind]]) if kind in _PEAK_OF else curve["N"]))

    def solution(self) -> Solution:
        """This case alone."""
        return Solution(
            {name: column[[self._position]] for name, column in self.columns.items()},
            {name: np.array([text], dtype=object) for name, text in self.extra.items()},
            {
                kind: Curves(np.array([0, len(next(iter(columns.values())))]), dict(columns))
                for kind, columns in self.curves.items()
            },
        )
