"""Solve chunks on a Dask cluster. Specimens and solutions go over its connections, so no disk is shared."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any

from cfst.batch.progress import note
from cfst.batch.work import Chunk, Job, pack, solve_packed
from cfst.version import __version__
from materials.errors import CfstError, InputError
from solvers.solution import Solution

_QUEUED_PER_THREAD = 3
# Dask's adaptive clusters grow to fit the tasks that wait, so some always do.
_FEWEST_QUEUED = 16
_RESUME_ADVICE = "Chunks already stored are safe: repeat the run with --resume"


def solve_on_cluster(job: Job, chunks: Iterator[Chunk], scheduler: Any) -> Generator[Solution, None, None]:
    """The chunks' solutions, in order. Dask itself repeats the chunks of a worker that is lost."""
    packed_job = _packed(job)
    pending: deque[Any] = deque()
    with _connected(scheduler) as client:
        try:
            if not client.nthreads():
                note("Waiting for the Dask cluster's first worker.")
            while True:
                room = max(_QUEUED_PER_THREAD * sum(client.nthreads().values()), _FEWEST_QUEUED)
                for chunk in islice(chunks, max(room - len(pending), 0)):
                    pending.append(
                        client.submit(solve_packed, __version__, packed_job, _packed(chunk), pure=False)
                    )
                if not pending:
                    return
                yield pending.popleft().result()
        except CfstError:
            raise
        except (Exception, CancelledError) as error:
            raise CfstError(
                f"the Dask cluster failed ({type(error).__name__}: {str(error).strip()}). {_RESUME_ADVICE}"
            ) from error
        finally:
            for future in pending:
                future.release()


def _packed(value: Job | Chunk) -> bytes:
    try:
        return pack(value)
    except Exception as error:
        raise InputError(f"the model or a specimen cannot be sent to the cluster: {error}") from error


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
