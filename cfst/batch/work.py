"""The unit of work that goes to a core or a cluster, and the sources that supply it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from solvers.settings import Settings
from solvers.solution import Solution

if TYPE_CHECKING:
    from fibre.model import Model


class Chunk(Protocol):
    """Consecutive cases, in a form that is cheap to send to a worker."""

    def __len__(self) -> int: ...

    def rows(self) -> Sequence[Any]:
        """A Specimen, Column or Rejected for each case."""

    def annotate(self, solution: Solution) -> None:
        """Add what the rows alone do not say."""


class Source(Protocol):
    """A table, a list of specimens or a sweep. `provenance` says which, for the results file."""

    provenance: dict[str, str]
    inputs: list[Any]  # the files that it was read from

    def __len__(self) -> int: ...

    def chunks(self, size: int, start: int) -> Iterator[Chunk]:
        """The cases from `start` on, the same ones however they are cut."""

    def fingerprint(self) -> str:
        """A hash that changes if any case does."""


@dataclass(frozen=True)
class Job:
    """What every chunk is solved with. Unlike `Settings.curves`, `keep_curves` cannot affect a summary."""

    model: "Model"
    settings: Settings
    keep_curves: bool = True

    def solve(self, chunk: Chunk) -> Solution:
        from solvers.dispatch import solve

        solution = solve(chunk.rows(), self.model, self.settings)
        chunk.annotate(solution)
        if not self.keep_curves:
            solution.curves = {}
        return solution
