"""The decorator for compiled kernels, and where their machine code is kept."""

import os
import pickle
import sys
import tempfile
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
# Kernels allocate nothing, so they can do without reference counts (_nrt), which cost more than a fibre.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


# Numba compiles a function afresh for each literal that it is passed; this makes one an ordinary number.
number = cast(Callable[[int], int], np.int64)


@cache
def _cache_folder() -> str | None:
    """A writable folder named after every kernel's source, since Numba misses edits to a callee's file."""
    root = Path(__file__).parent.parent
    sources = [
        Path(__file__),
        *sorted(root.glob("fibre/kernels/*.py")),
        *sorted(root.glob("solvers/kernels/*.py")),
    ]
    digest = zlib.crc32(b"".join(source.read_bytes() for source in sources))
    base = os.environ.get("CFST_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    if not base:
        from platformdirs import user_cache_dir

        base = user_cache_dir("cfst", appauthor=False)
    folder = os.path.join(base, f"kernels-{digest:08x}")
    try:
        os.makedirs(folder, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


class _QuickCache(FunctionCache):
    """Loads machine code without first setting up the whole compiler, which takes longer than most runs."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            # A damaged cache only means compiling again.
            self.flush()
            return None


class _Announcer(event.Listener):
    """Says once that a pause is the compiler at work."""

    def __init__(self) -> None:
        self.kernels: set[Any] = set()
        self.announced = False

    def on_start(self, compiling: Any) -> None:
        if self.announced or compiling.data["dispatcher"] not in self.kernels:
            return
        self.announced = True
        unsaved = "; set CFST_CACHE_DIR to a writable folder to keep the result"
        print(
            f"cfst: compiling{'; this happens once for each solver' if _cache_folder() else unsaved}",
            file=sys.stderr,
        )

    def on_end(self, compiled: Any) -> None:
        pass


_announcer = _Announcer()
event.register("numba:compile", _announcer)


def inner(function: Function) -> Function:
    """A function that only other kernels call; it is cached as part of them."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """The same for the hot path, where passing arrays would cost as much as the work. It slows compiling."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    compiled = numba.njit(**_OPTIONS)(function)
    if (folder := _cache_folder()) is not None:
        # Numba reads this setting only here, so other packages' caches are not moved.
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            compiled._cache = _QuickCache(function)
        finally:
            numba.config.CACHE_DIR = users_folder
    _announcer.kernels.add(compiled)
    return cast(Function, compiled)
