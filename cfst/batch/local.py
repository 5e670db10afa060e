"""Solve chunks on this machine's cores. The kernels release Python's lock, so threads are enough.

The calling thread reads, stores and runs users' functions. As it never enters a kernel or the compiler, it
answers Ctrl-C at once.
"""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from cfst_fibre.jit.compiling import interruptible
from cfst_materials.user.relay import relay
from cfst_solvers.solution import Solution

_AHEAD_PER_THREAD = 2
# How long to wait for threads that are in mid-chunk, and for a signal: on Windows none ends a wait.
_SECONDS_TO_STOP = 0.4
_SECONDS_BETWEEN_LOOKS = 0.1

Call = tuple[Callable[[], Any], Future[Any]]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve_locally(
    tasks: Iterable[Callable[[], Solution]], jobs: int, deliver: Callable[[Solution], object]
) -> None:
    """Run the tasks, `jobs` at a time, and deliver their solutions in order."""
    # With one job nothing is solved while a chunk is stored, so that the run keeps to one core.
    ahead = _AHEAD_PER_THREAD * jobs if jobs > 1 else 1
    pending: deque[Future[Solution]] = deque()
    with interruptible(), _Threads(jobs) as threads:
        for task in tasks:
            pending.append(threads.submit(task))
            while pending and (len(pending) >= ahead or pending[0].done()):
                deliver(threads.result(pending.popleft()))
        while pending:
            deliver(threads.result(pending.popleft()))


class _Threads:
    """Unlike a ThreadPoolExecutor's, these can call back, and do not hold up Python's exit."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._started: list[Thread] = []
        self._tasks: SimpleQueue[Call | None] = SimpleQueue()
        self._errands: SimpleQueue[Call | None] = SimpleQueue()  # None only wakes the calling thread
        self._stopped = False

    def __enter__(self) -> "_Threads":
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped = True
        for _thread in self._started:
            self._tasks.put(None)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        for thread in self._started:
            thread.join(max(deadline - time.monotonic(), 0))

    def submit(self, task: Callable[[], Solution]) -> Future[Solution]:
        if len(self._started) < self._most:
            thread = Thread(target=self._work, name="cfst solver", daemon=True)
            thread.start()
            self._started.append(thread)
        future: Future[Solution] = Future()
        self._tasks.put((task, future))
        return future

    def result(self, future: Future[Solution]) -> Solution:
        """Run the threads' errands until this is ready."""
        while not future.done() or not self._errands.empty():
            with suppress(Empty):
                if errand := self._errands.get(timeout=_SECONDS_BETWEEN_LOOKS):
                    _settle(*errand, Exception)
        return future.result()

    def _work(self) -> None:
        relay.set(self._ask)
        while (task := self._tasks.get()) and not self._stopped:
            _settle(*task, BaseException)
            del task  # or its solution stays in memory until the next one comes
            self._errands.put(None)

    def _ask(self, call: Callable[[], Any]) -> Any:
        answer: Future[Any] = Future()
        self._errands.put((call, answer))
        while not self._stopped:
            with suppress(TimeoutError):
                answer.exception(_SECONDS_BETWEEN_LOOKS)
            if answer.done():
                return answer.result()
        raise KeyboardInterrupt


def _settle(call: Callable[[], Any], future: Future[Any], caught: type[BaseException]) -> None:
    try:
        future.set_result(call())
    except caught as error:
        future.set_exception(error)
