"""Check that a user's laws still give the results that an earlier run stored."""

import numpy as np

from cfst.batch.work import Job, Source, spread
from cfst.store.memory import Store
from cfst.store.selection import Selection
from cfst.store.slicing import concatenate
from cfst_common.arrays import Array
from cfst_solvers.solution import Solution

_CASES_SOLVED_AGAIN = 24
_BATCH_ROWS = 2_000
_FORCES = ("N", "M", "H")
# Of the largest force: well above the difference between two machines.
_TOLERANCE = 1e-4


def same_results(source: Source, job: Job, stored: Store) -> bool:
    """A model's description knows a law only on fixed probe specimens. This tries it on the run's own."""
    if not job.model._own_parts():
        return True
    cases = spread(stored.count, _CASES_SOLVED_AGAIN)
    again = []
    # The range comes first, so that no batch is read after the stored ones.
    for first, batch in zip(
        range(0, stored.count, _BATCH_ROWS), source.batches(_BATCH_ROWS, 0), strict=False
    ):
        if len(rows := cases[(first <= cases) & (cases < first + len(batch))] - first):
            again.append(job.solve(batch[rows]))
    now, then = concatenate(again), concatenate(list(Selection(stored, cases).solutions()))
    return all(_close(_forces(now, case), _forces(then, case)) for case in range(len(cases)))


def _forces(solution: Solution, case: int) -> Array:
    """A case's capacities, and the forces along its main curve."""
    found = [solution.cases[f"{name}_max"][case : case + 1] for name in _FORCES]
    if curves := solution.curves.get(solution.cases["solver"][case]):
        points = slice(*curves.offsets[case : case + 2])
        found += [curves.columns[name][points] for name in _FORCES if name in curves.columns]
    return np.nan_to_num(np.concatenate(found))


def _close(now: Array, then: Array) -> bool:
    return now.shape == then.shape and bool(np.abs(now - then).max() <= _TOLERANCE * np.abs(then).max())
