"""Solve chunks on this machine's cores, and hand them back in order.

The calling process is one of the `jobs`: it solves a chunk whenever it has none to store. Workers talk
over plain pipes because a process pool's queue doubles the cost of moving curves between processes.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future
from contextlib import suppress
from itertools import chain
from typing import Any

from cfst.batch.progress import note
from cfst.batch.work import Chunk, Job, pack
from cfst.version import __version__
from solvers.solution import Solution

# Starting a worker costs about a second, so each must have more than that to do.
_SECONDS_PER_WORKER = 1.5
_NOMINAL_CHUNK_SECONDS = 0.15
_QUEUED_PER_WORKER = 3
_PIPE_BYTES = 1 << 20
# Ctrl-C is for the parent, which then stops its workers.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    "from cfst.batch.worker import main; main()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# A worker's answer: the solution, or why there is none.
Reply = Future[Solution | str]


class Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | dict(os.environ),
        )
        self._owed: deque[Reply] = deque()
        self._lock = threading.Lock()
        self._alive = True
        self._widen_pipes()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def has_room(self, queued: int) -> bool:
        return self._alive and len(self._owed) < queued

    def submit(self, job: bytes, chunk: bytes) -> Reply:
        reply: Reply = Future()
        with self._lock:
            if not self._alive:
                reply.set_result("it has stopped")
                return reply
            self._owed.append(reply)
        assert self._process.stdin is not None
        # If the worker is dead, the listener settles the reply.
        with suppress(OSError):
            pickle.dump((__version__, job, chunk), self._process.stdin)
            self._process.stdin.flush()
        return reply

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()
        self._listener.join(timeout=5)

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with suppress(Exception), self._process.stdout as replies:
            while True:
                answer = pickle.load(replies)
                self._owed.popleft().set_result(answer)
                del answer
        with self._lock:
            self._alive = False
            while self._owed:
                self._owed.popleft().set_result("it has stopped")

    def _widen_pipes(self) -> None:
        """Fewer, larger reads, each of which waits for the GIL. Linux alone allows it, and up to a quota."""
        if sys.platform == "linux":
            import fcntl

            pipes: tuple[Any, ...] = (self._process.stdout, self._process.stdin)
            for pipe in pipes:
                with suppress(OSError):
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


class Pool:
    """Up to `most` workers, started only when there is enough left to do."""

    def __init__(self, job: Job, most: int) -> None:
        self._job, self._most = job, most
        self._packed_job = b""
        self._failed = False
        self.workers: list[Worker] = []

    def grow(self, seconds_left: float) -> None:
        while not self._failed and len(self.workers) < min(
            self._most, int(seconds_left / _SECONDS_PER_WORKER)
        ):
            try:
                self._packed_job = self._packed_job or pack(self._job)
                self.workers.append(Worker())
            except Exception as error:
                self.report(f"{type(error).__name__}: {error}")

    def submit(self, worker: Worker, chunk: Chunk) -> Reply:
        try:
            return worker.submit(self._packed_job, pack(chunk))
        except Exception as error:
            return _settled(f"{type(error).__name__}: {error}")

    def report(self, reason: str) -> None:
        if not self._failed:
            note(f"A worker process failed ({reason}); its share is solved in the main process.")
        self._failed = True


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve_locally(job: Job, chunks: Iterator[Chunk], left: int, jobs: int) -> Generator[Solution, None, None]:
    """The solutions of the `left` chunks."""
    pool = Pool(job, jobs - 1)
    pending: deque[tuple[Chunk, Reply]] = deque()
    timed = False
    try:
        pool.grow((left - 1) * _NOMINAL_CHUNK_SECONDS)
        if pool.workers:
            chunks = _once_compiled(job, chunks)
        while left or pending:
            room = _QUEUED_PER_WORKER * (len(pool.workers) + 1) if pool.workers else 1
            # Towards the end a long queue would leave the others idle.
            queued = min(_QUEUED_PER_WORKER, 1 + left // (len(pool.workers) + 1))
            for worker in pool.workers:
                while left and len(pending) < room and worker.has_room(queued):
                    chunk, left = next(chunks), left - 1
                    pending.append((chunk, pool.submit(worker, chunk)))
            if left and len(pending) < room and not (pending and pending[0][1].done()):
                chunk, left = next(chunks), left - 1
                started = time.perf_counter()
                pending.append((chunk, _settled(job.solve(chunk))))
                # The first chunk's time may be mostly Numba's start, and says little about the rest.
                if timed:
                    pool.grow((left - 1) * (time.perf_counter() - started))
                timed = True
            else:
                yield _outcome(job, pool, *pending.popleft())
    finally:
        for worker in pool.workers:
            worker.stop()


def _once_compiled(job: Job, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """The same chunks, held back until their kernels are in the cache, so that no worker compiles them."""
    from solvers.dispatch import warm_up

    first = next(chunks)
    warm_up(first.rows(), job.settings)
    return chain([first], chunks)


def _outcome(job: Job, pool: Pool, chunk: Chunk, reply: Reply) -> Solution:
    answer = reply.result()
    if isinstance(answer, str):
        pool.report(answer)
        return job.solve(chunk)
    return answer


def _settled(answer: Solution | str) -> Reply:
    reply: Reply = Future()
    reply.set_result(answer)
    return reply
