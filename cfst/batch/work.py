"""What a run is made of: a source of specimens, the job to do on them, and the chunks it is cut into."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import effort, solve
from cfst_solvers.solution import Solution

# The most that a chunk holds. Effort is counted in `sine` rows, so a chunk takes a fraction of a second.
_CHUNK_ROWS = 2_000
_CHUNK_POINTS = 400_000
_CHUNK_EFFORT = 4_000


class Source(Protocol):
    """A table, a list of specimens or a sweep. `provenance` says which, for the results file."""

    provenance: dict[str, str]
    inputs: list[Any]  # the files that it was read from

    def __len__(self) -> int: ...

    def batches(self, size: int, start: int) -> Iterator[Batch]:
        """The cases from `start` on, the same ones however they are cut."""

    def fingerprint(self) -> str:
        """A hash that changes if any case does."""


@dataclass(frozen=True)
class Job:
    """What every chunk is solved with. Unlike `Settings.curves`, `keep_curves` cannot affect a summary."""

    model: Model
    settings: Settings
    keep_curves: bool = True

    def solve(self, chunk: Batch) -> Solution:
        solution = solve(chunk, self.model, self.settings)
        if not self.keep_curves:
            solution.curves = {}
        return solution


def chunks(source: Source, job: Job, start: int) -> Iterator[Batch]:
    """The cases from `start` on. The cuts depend on the inputs alone, so every run writes the same bytes."""
    size = _CHUNK_ROWS
    if job.settings.curves:
        size = min(size, max(_CHUNK_POINTS // job.settings.points, 1))
    first = start - start % size
    for batch in source.batches(size, first):
        for begin, end in pairwise(_cuts(effort(batch, job.model, job.settings))):
            if first + end > start:
                yield batch[max(begin, start - first) : end]
        first += len(batch)


def _cuts(efforts: Array) -> list[int]:
    """Row numbers, from zero to the count, that divide the rows into shares of about equal effort."""
    done = np.cumsum(efforts)
    shares = max(math.ceil(done[-1] / _CHUNK_EFFORT), 1)
    inner = np.searchsorted(done, done[-1] * np.arange(1, shares) / shares, side="right")
    return sorted({0, *inner.tolist(), len(efforts)})


def spread(count: int, most: int) -> np.ndarray:
    """Up to `most` row numbers, evenly spaced."""
    return np.unique((2 * np.arange(most) + 1) * count // (2 * most))
