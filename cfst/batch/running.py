"""One run from start to finish: cut the source into chunks, have them solved, store them in order."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

from cfst.batch.progress import progress_bar
from cfst.batch.work import Job, Source
from cfst.store.memory import MemoryStore, Store
from cfst.store.provenance import provenance_of
from cfst.store.slicing import concatenate
from cfst.store.targets import partial_folder
from materials.errors import InputError
from materials.files import FilePath, refuse_clashes
from solvers.solution import Solution

_CHUNK_ROWS = 2_000
_CHUNK_POINTS = 400_000
_ROWS_SAMPLED = 100
# The member solver's time for a specimen, against that of the others.
_MEMBER_COST = 25


@dataclass(frozen=True)
class RunOptions:
    """Where a run is solved and stored. None of it affects the results."""

    path: Path | None = None
    jobs: int | None = None
    scheduler: Any = None
    resume: bool = False
    overwrite: bool = False
    progress: bool | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and (not isinstance(self.jobs, Integral) or int(self.jobs) < 1):
            raise InputError(
                f"jobs = {self.jobs!r} must be a whole number from 1; leave it out for every core"
            )
        if self.jobs is not None and self.scheduler is not None:
            raise InputError("give either jobs (this machine's cores) or a scheduler (a cluster's), not both")
        if self.scheduler == "":
            raise InputError("the scheduler's address is empty")
        if self.resume and self.path is None:
            raise InputError("only a run into a results file can be resumed: name it with -o (path=)")


def execute(source: Source, job: Job, options: RunOptions) -> Store:
    if not len(source):
        raise InputError("there are no specimens to run")
    inputs = files_read(source, job)
    refuse_clashes(inputs, [options.path])
    store = _stored(source, job, options)
    store.inputs.extend(inputs)
    return store


def files_read(source: Source, job: Job) -> list[FilePath]:
    return [file for file in (*source.inputs, *job.model._files) if file is not None]


def _stored(source: Source, job: Job, options: RunOptions) -> Store:
    count, path, size = len(source), options.path, chunk_size(source, job)
    provenance = provenance_of(job.model, job.settings) | source.provenance
    solutions: list[Solution] = []
    if path is None:
        _solve(source, job, options, size, 0, solutions.append)
        return MemoryStore(concatenate(solutions), provenance)

    from cfst.store.partial import partial_file
    from cfst.store.reading import ResultsFile
    from cfst.store.writing import save_solutions

    provenance["inputs_sha256"] = source.fingerprint()
    if count <= size and not options.resume and not partial_folder(path).exists():
        # A single chunk leaves nothing to resume, and so needs no lock or journal.
        _solve(source, job, options, size, 0, solutions.append)
        save_solutions(path, solutions, count, provenance, overwrite=options.overwrite)
    else:
        with partial_file(
            path, count, provenance, resume=options.resume, overwrite=options.overwrite
        ) as file:
            _solve(source, job, options, size, file.stored, file.append)
    return ResultsFile(path)


def chunk_size(source: Source, job: Job) -> int:
    """Rows to a chunk. It depends on the inputs alone, so that every run of them writes the same bytes."""
    settings = job.settings
    members = float(settings.solver == "member")
    if settings.solver == "auto" and len(source) > _CHUNK_ROWS // _MEMBER_COST:
        rows = next(source.chunks(_ROWS_SAMPLED, 0)).rows()
        members = sum(map(_needs_member_solver, rows)) / len(rows)
    size = _CHUNK_ROWS / (1 + members * (_MEMBER_COST - 1))
    if settings.curves:
        size = min(size, _CHUNK_POINTS / settings.points)
    return max(int(size), 1)


def _needs_member_solver(row: Any) -> bool:
    from fibre.member import Member

    return isinstance(row, Member) and (not row.pinned or row.biaxial or row.e_bottom not in (None, row.e))


def _solve(
    source: Source, job: Job, options: RunOptions, size: int, start: int, keep: Callable[[Solution], object]
) -> None:
    count = len(source)
    if start == count:
        return
    chunks = source.chunks(size, start)
    with progress_bar(start, count, options.progress if count - start > size else False) as advance:

        def deliver(solution: Solution) -> None:
            keep(solution)
            advance(len(solution))

        if options.scheduler is not None:
            from cfst.batch.cluster import solve_on_cluster

            solve_on_cluster(job, chunks, options.scheduler, deliver)
        else:
            from cfst.batch.local import solve_locally, usable_cores

            solve_locally(
                (partial(job.solve, chunk) for chunk in chunks), options.jobs or usable_cores(), deliver
            )
