"""Results held in memory, and what they have in common with a results file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Protocol

import numpy as np

from cfst.store.slicing import take
from cfst_common.arrays import AnyArray
from cfst_common.files import FilePath
from cfst_solvers.solution import Solution


class Store(Protocol):
    """Cases that can be read in ranges."""

    path: Path | None
    inputs: list[FilePath]  # the files that the cases came from, which no export may replace
    count: int
    points: float  # the mean number of curve points to a case
    provenance: dict[str, str]
    case_names: list[str]
    extra_names: list[str]
    kinds: list[str]

    def column(self, name: str, start: int, stop: int, *, extra: bool = False) -> AnyArray: ...

    def read(self, start: int, stop: int, *, curves: bool = True) -> Solution: ...


class MemoryStore:
    def __init__(self, solution: Solution, provenance: Mapping[str, str]) -> None:
        self._solution = solution
        self.path: Path | None = None
        self.inputs: list[FilePath] = []
        self.count = len(solution)
        self.points = sum(int(curves.offsets[-1]) for curves in solution.curves.values()) / self.count
        self.provenance = dict(provenance)
        self.case_names = list(solution.cases)
        self.extra_names = list(solution.extra)
        self.kinds = sorted(solution.curves)

    def column(self, name: str, start: int, stop: int, *, extra: bool = False) -> AnyArray:
        return (self._solution.extra if extra else self._solution.cases)[name][start:stop].copy()

    def read(self, start: int, stop: int, *, curves: bool = True) -> Solution:
        return take(self._solution, np.arange(start, stop), curves=curves)
