"""Solve chunks on a Dask cluster. Specimens and solutions go over its connections, so no disk is shared."""

import pickle
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from itertools import islice
from threading import RLock
from typing import Any

from cfst.batch.progress import note
from cfst.batch.work import Job, spread
from cfst.version import __version__
from cfst_common.errors import CfstError, InputError, LawError
from cfst_fibre.models.model import laws_fingerprint
from cfst_fibre.specimens.batch import Batch
from cfst_materials.user.relay import relay
from cfst_solvers.solution import Solution

_QUEUED_PER_THREAD = 3
# Dask's adaptive clusters grow to fit the tasks that wait, so some always do.
_FEWEST_QUEUED = 16
_ROWS_PROBED = 8
_RESUME_ADVICE = "Chunks already stored are safe: repeat the run with --resume"
_ONE_LAW_AT_A_TIME = RLock()


def solve_on_cluster(
    job: Job, chunks: Iterator[Batch], scheduler: Any, deliver: Callable[[Solution], object]
) -> None:
    """Deliver the chunks' solutions in order. Dask itself repeats the chunks of a worker that is lost."""
    pending: deque[Any] = deque()
    with _connected(scheduler) as client:
        solve = partial(_solve_on_worker, __version__, _packed(job))
        try:
            with _blamed_on_cluster():
                if not client.nthreads():
                    note("Waiting for the Dask cluster's first worker.")
            while True:
                with _blamed_on_cluster():
                    room = max(_QUEUED_PER_THREAD * sum(client.nthreads().values()), _FEWEST_QUEUED)
                more = islice(chunks, max(room - len(pending), 0))
                packed = [_packed((chunk, _laws(job, chunk))) for chunk in more]
                with _blamed_on_cluster():
                    pending.extend(client.submit(solve, chunk, pure=False) for chunk in packed)
                    if not pending:
                        return
                    solution = pending.popleft().result()
                deliver(solution)
        finally:
            for future in pending:
                future.release()


def _solve_on_worker(version: str, packed_job: bytes, packed_chunk: bytes) -> Solution:
    if version != __version__:
        raise InputError(f"a worker has cfst {__version__}, and this is {version}; install the same on both")
    job, (chunk, laws) = pickle.loads(packed_job), pickle.loads(packed_chunk)
    # A worker may have several threads, and a user's function need not be thread-safe.
    with _ONE_LAW_AT_A_TIME:
        if _laws(job, chunk) != laws:
            raise LawError(
                "your law gives other stresses on a worker than here. A module that it imports differs "
                "there, or was changed here after its import. Make the change in the module's file and "
                "restart the workers, or pass the value as a parameter of the model"
            )
    token = relay.set(_in_turn)
    try:
        return job.solve(chunk)
    finally:
        relay.reset(token)


def _laws(job: Job, chunk: Batch) -> str:
    """What the user's laws give in this process, for the probe specimens and some of the chunk's own."""
    return laws_fingerprint(job.model, map(chunk.row, spread(len(chunk), _ROWS_PROBED).tolist()))


def _in_turn(call: Callable[[], Any]) -> Any:
    with _ONE_LAW_AT_A_TIME:
        return call()


def _packed(value: object) -> bytes:
    """Functions from a script, notebook or model file cannot be imported, so they travel by value."""
    import cloudpickle

    try:
        return cloudpickle.dumps(value)
    except Exception as error:
        raise InputError(f"the model or a specimen cannot be sent to the cluster: {error}") from error


@contextmanager
def _blamed_on_cluster() -> Iterator[None]:
    try:
        yield
    except CfstError:
        raise
    except (Exception, CancelledError) as error:
        raise CfstError(
            f"the Dask cluster failed ({type(error).__name__}: {str(error).strip()}). {_RESUME_ADVICE}"
        ) from error


@contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]"') from error
    if isinstance(scheduler, Client):
        yield scheduler
        return
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from error
    with client:
        yield client
