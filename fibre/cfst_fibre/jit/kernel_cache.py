"""Machine code on disk: one file for each kernel, named after everything that went into it.

Numba's own cache misses an edit to a callee in another file, is tied to the install path, and loads damaged
files. Saving and loading use Numba's private interfaces, so any failure here only means compiling again.
"""

import hashlib
import os
import pickle
import re
import sys
import tempfile
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from cfst_common.user_cache import cache_root

_PACKAGES = ("cfst_common", "cfst_materials", "cfst_fibre", "cfst_solvers")
_IMPORT = re.compile(r"^[ \t]*(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_NO_BEARING_ON_CODE = {
    "cfst_fibre.jit.compiling",
    "cfst_fibre.jit.compatibility",
    "NUMBA_CACHE_DIR",
    "NUMBA_NUM_THREADS",
}
_CHECKSUM_BYTES = hashlib.sha256().digest_size


@cache
def folder() -> Path | None:
    """Where machine code is kept, or None if that folder cannot be made."""
    place = cache_root() / "kernels"
    try:
        place.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return place


def writable() -> bool:
    if (place := folder()) is None:
        return False
    try:
        tempfile.TemporaryFile(dir=place).close()
    except OSError:
        return False
    return True


def sources(module: str) -> dict[str, str]:
    """The text of a module and of every module of ours that it imports, directly or not."""
    texts: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        file = getattr(sys.modules.get(name), "__file__", None)
        if not file or name in texts or name in _NO_BEARING_ON_CODE:
            continue
        if name == module or name.partition(".")[0] in _PACKAGES:
            texts[name] = Path(file).read_text(encoding="utf-8")
            for package, listed in _IMPORT.findall(texts[name]):
                names = re.findall(r"[\w.]+", listed)
                waiting += [package, *(f"{package}.{each}" for each in names)] if package else names
    return dict(sorted(texts.items()))


def _identity(thing: Any) -> Any:
    """A function with the values that it closes over, or a Numba type with its field names."""
    function = getattr(thing, "py_func", thing)
    if hasattr(function, "__closure__"):
        closed_over = [_identity(cell.cell_contents) for cell in function.__closure__ or ()]
        return function.__module__, function.__qualname__, closed_over
    if isinstance(thing, numba.types.BaseTuple):
        return str(thing), getattr(thing, "fields", ()), [_identity(member) for member in thing]
    return thing.tolist() if isinstance(thing, np.ndarray) else str(thing)


class KernelCache:
    """Stands in for the cache of one Numba dispatcher."""

    def __init__(self, dispatcher: Any) -> None:
        function = dispatcher.py_func
        self.dispatcher = dispatcher
        self.name = function.__name__
        self.cache_path = folder()
        # Read now: a file edited later is not the one that was imported.
        self.recipe = (_identity(function), sources(function.__module__))

    def file(self, signature: Any) -> Path | None:
        if self.cache_path is None or not self.recipe[1]:
            return None
        versions = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
        processor = self.dispatcher.targetctx.codegen().magic_tuple()
        switches = sorted(
            (name, value)
            for name, value in os.environ.items()
            if name.startswith("NUMBA_") and name not in _NO_BEARING_ON_CODE
        )
        types = [_identity(argument) for argument in signature]
        key = hashlib.sha256(repr((self.recipe, types, versions, processor, switches)).encode())
        return self.cache_path / f"{self.name}-{key.hexdigest()[:24]}.bin"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Loads without first setting up the whole compiler, which takes longer than most runs."""
        with suppress(Exception):
            from numba.core.compiler import CompileResult

            if (file := self.file(signature)) is None:
                return None
            stored = file.read_bytes()
            checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == checksum:
                return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            from numba.core.serialize import dumps

            # Dynamic globals are addresses in this process.
            if writable() and (file := self.file(signature)) and not compiled.library.has_dynamic_globals:
                code = dumps(compiled._reduce())
                _write_whole(file, hashlib.sha256(code).digest() + code)
        except OSError as error:
            _say_unsaved(f"{self.cache_path}: {error.strerror}; CFST_CACHE_DIR names another folder")
        except Exception:
            _say_unsaved(f"this release of cfst cannot store the code of Numba {numba.__version__}")

    def flush(self) -> None:
        """Nothing goes stale, since a file's name says what it was made from."""


def _write_whole(file: Path, content: bytes) -> None:
    """Other processes see the whole file or none of it."""
    draft = file.with_suffix(f".{uuid.uuid4().hex[:12]}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _say_unsaved(cause: str) -> None:
    print(f"cfst: the next run will have to compile again ({cause})", file=sys.stderr)
