"""One run from start to finish: cut the source into chunks, have them solved, store them in order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from numbers import Integral
from pathlib import Path
from typing import Any

from cfst.batch.cluster import solve_on_cluster
from cfst.batch.local import solve_locally, usable_cores
from cfst.batch.progress import note, progress_bar
from cfst.batch.resuming import same_results
from cfst.batch.tables import TableRows
from cfst.batch.work import Job, Source, chunks
from cfst.reading.specimens import TableChanged
from cfst.store.memory import MemoryStore, Store
from cfst.store.provenance import provenance_of
from cfst.store.slicing import concatenate
from cfst.store.targets import check_results_name, partial_folder, resume_advice
from cfst_common.errors import InputError
from cfst_common.files import FilePath, check_target, check_writable, refuse_clashes
from cfst_common.memory import check_memory, memory_size
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.solution import Solution

_USE_A_FILE = "store them in a results file (-o, path=)"
# Once the curves fill this share of memory, the cases so far are taken to be typical of the rest.
_TELLING_SHARE = 0.05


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
    """Solve every case. If the table is saved meanwhile, the error's `result` is a Store of those done."""
    if not len(source):
        raise InputError("there are no specimens to run")
    inputs = files_read(source, job)
    refuse_clashes(inputs, [options.path])
    provenance = provenance_of(job.model, job.settings) | source.provenance
    if options.path is None:
        store = _in_memory(source, job, options, provenance)
    else:
        provenance["inputs_sha256"] = source.fingerprint()
        store = _in_file(source, job, options, provenance, options.path)
    if isinstance(source, TableRows) and source.table.changed():
        note(f"{source.table.path} was saved after it was read; the results are of the earlier table.")
    store.inputs.extend(inputs)
    return store


def files_read(source: Source, job: Job) -> list[FilePath]:
    return [file for file in (*source.inputs, *job.model._files) if file is not None]


def _in_memory(source: Source, job: Job, options: RunOptions, provenance: dict[str, str]) -> Store:
    solutions: list[Solution] = []
    cases = curve_bytes = 0

    def keep(solution: Solution) -> None:
        nonlocal cases, curve_bytes
        solutions.append(solution)
        cases += len(solution)
        curve_bytes += sum(
            values.nbytes for kind in solution.curves.values() for values in kind.columns.values()
        )
        if cases < len(source) and curve_bytes > _TELLING_SHARE * memory_size():
            check_memory(curve_bytes * len(source) / cases, _USE_A_FILE)

    try:
        _solve(chunks(source, job, 0), range(len(source)), job, options, keep)
    except TableChanged as error:
        if not solutions:
            raise
        done = MemoryStore(concatenate(solutions), provenance)
        advice = f"The first {done.count:,} cases were solved before that, and are this error's `result`"
        raise _stopped(error, advice, done) from error
    return MemoryStore(concatenate(solutions), provenance)


def _in_file(source: Source, job: Job, options: RunOptions, provenance: dict[str, str], path: Path) -> Store:
    from cfst.store.partial import partial_file  # these load h5py
    from cfst.store.reading import ResultsFile
    from cfst.store.writing import save_solution

    count, resume, overwrite = len(source), options.resume, options.overwrite
    check_results_name(path)
    check_target(path, overwrite=overwrite or resume)
    if overwrite or not path.exists():
        check_writable(path)
    pending = chunks(source, job, 0)
    first = next(pending)
    if len(first) == count and not resume and not partial_folder(path).exists():
        # A single chunk leaves nothing to resume, and so needs no lock or journal.
        save = partial(save_solution, path, provenance=provenance, overwrite=overwrite)
        _solve(iter([first]), range(count), job, options, save)
        return ResultsFile(path)
    agrees = partial(same_results, source, job)
    with partial_file(path, count, provenance, resume=resume, overwrite=overwrite, agrees=agrees) as file:
        try:
            if file.stored < count:
                left = chunks(source, job, file.stored) if file.stored else chain([first], pending)
                _solve(left, range(file.stored, count), job, options, file.append)
        except TableChanged as error:
            if not file.stored:
                raise
            raise _stopped(
                error, resume_advice(file.stored, path), ResultsFile(partial_folder(path))
            ) from error
    return ResultsFile(path)


def _stopped(error: TableChanged, advice: str, done: Store) -> TableChanged:
    stopped = TableChanged(f"{error}. {advice}")
    stopped.result = done
    return stopped


def _solve(
    left: Iterator[Batch], cases: range, job: Job, options: RunOptions, keep: Callable[[Solution], object]
) -> None:
    """Solve the chunks that are left, which hold these cases, and keep each solution in order."""
    first = next(left)
    changes: list[TableChanged] = []

    def until_changed() -> Iterator[Batch]:
        """The chunks that were read before a change are sound, so they are finished first."""
        try:
            yield from chain([first], left)
        except TableChanged as error:
            changes.append(error)

    def deliver(solution: Solution) -> None:
        keep(solution)
        advance(len(solution))

    with progress_bar(cases.start, cases.stop, len(first) < len(cases) and options.progress) as advance:
        if options.scheduler is not None:
            solve_on_cluster(job, until_changed(), options.scheduler, deliver)
        else:
            tasks = (partial(job.solve, chunk) for chunk in until_changed())
            solve_locally(tasks, options.jobs or usable_cores(), deliver)
    if changes:
        raise changes[0]
