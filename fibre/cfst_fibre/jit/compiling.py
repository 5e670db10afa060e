"""What happens around the compiler: the cache, one process compiling for all, a notice, and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from time import monotonic
from typing import Any

from numba.core.errors import NumbaError

from cfst_fibre.jit import kernel_cache
from cfst_fibre.jit.compatibility import cannot_compile, say_slower

# Seconds to wait for another process that is compiling the same kernel, before doing it here as well.
_PATIENCE = 240

_interrupted = threading.Event()
_thread = threading.local()  # Its `compiling` is true while one of our kernels is being loaded or compiled.


@contextmanager
def interruptible() -> Iterator[None]:
    """Within this block of the main thread, Ctrl-C also stops the compiler, in whichever thread it is.

    Python drops an exception raised while LLVM is calling back, so a compiling thread is not interrupted
    at once: it raises KeyboardInterrupt before the compiler's next pass.
    """
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield
        return
    held_back = False

    def on_interrupt(number: int, frame: Any) -> None:
        nonlocal held_back
        _interrupted.set()
        held_back = getattr(_thread, "compiling", False)
        if not held_back:
            previous(number, frame)

    signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        _interrupted.clear()
        if held_back:
            previous(signal.SIGINT, None)


def manage(dispatcher: Any) -> None:
    """Gives a kernel all of the above. If Numba's insides have changed, it is left to compile as usual."""
    try:
        compile_now, stored = dispatcher.compile, kernel_cache.KernelCache(dispatcher)
    except (AttributeError, OSError):
        say_slower("must compile its solvers in every run")
        return

    def compile_once(signature: Any) -> Any:
        if getattr(_thread, "compiling", False):  # One kernel calls another.
            return compile_now(signature)
        with interruptible(), ExitStack() as stack:
            _thread.compiling = True
            stack.callback(setattr, _thread, "compiling", False)
            with suppress(Exception):
                _watch_compiler()
                file = stored.file(signature)
                if file and not file.exists():
                    _wait_for_turn(file, stack)
            try:
                return compile_now(signature)
            except (NumbaError, AttributeError, KeyError, TypeError) as error:
                raise cannot_compile(error) from error

    dispatcher._cache, dispatcher.compile = stored, compile_once


def _wait_for_turn(file: Path, stack: ExitStack) -> None:
    """Workers that start together would otherwise each compile the same code."""
    from filelock import FileLock, Timeout

    lock = FileLock(file.with_suffix(".lock"), fallback_to_soft=False)
    deadline = monotonic() + _PATIENCE
    while monotonic() < deadline and not file.exists():
        _stop_if_interrupted()
        with suppress(Timeout):
            stack.enter_context(lock.acquire(timeout=0.2))
            return


def _stop_if_interrupted() -> None:
    if _interrupted.is_set():
        raise KeyboardInterrupt


@cache
def _announce() -> None:
    unsaved = "set CFST_CACHE_DIR to a writable folder to keep the result"
    advice = "this happens once for each solver" if kernel_cache.writable() else unsaved
    print(f"cfst: compiling; {advice}", file=sys.stderr)


@cache
def _watch_compiler() -> None:
    from numba.core import event

    class BeforeEachPass(event.Listener):
        def on_start(self, _: Any) -> None:
            if getattr(_thread, "compiling", False):
                _announce()
                _stop_if_interrupted()

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:run_pass", BeforeEachPass())
