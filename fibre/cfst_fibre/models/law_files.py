"""Running a user's Python law file, and remembering which ones this user has run."""

import ast
import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from cfst_common.errors import CfstError, InputError, LawError
from cfst_common.user_cache import cache_root
from cfst_fibre.models.old_imports import redirect_old_imports
from cfst_materials.user.tabulate import blame


def run(path: Path, source: bytes) -> dict[str, Any]:
    """The names that the file defines."""
    # Not an importable module, so its functions travel to workers by value.
    names: dict[str, Any] = {"__name__": f"cfst_model_file_{path.stem}", "__file__": str(path)}
    try:
        module = ast.parse(source, str(path))
        redirect_old_imports(module)
        exec(compile(module, str(path), "exec"), names)
    except CfstError:
        raise
    except SyntaxError as error:
        raise LawError(f"line {error.lineno} is not valid Python: {error.msg}") from error
    except Exception as error:
        raise LawError(blame(error)) from error
    return names


def remember(path: Path, source: bytes) -> None:
    """Note that this user chose to run this text at this path."""
    mark = _mark(path, source)
    _run_here.add(mark)
    with suppress(OSError):
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch()


def check_run_before(path: Path, source: bytes) -> None:
    mark = _mark(path, source)
    if mark in _run_here or os.path.exists(mark):
        return
    known = os.path.exists(mark.parent) or any(other.parent == mark.parent for other in _run_here)
    raise InputError(
        "the results need this Python file to be run, and "
        f"{'it was edited since you last ran it' if known else 'you have not run it before'}. "
        "Read it first; if you trust it, pass trust=True"
    )


# For when the cache folder cannot be written.
_run_here: set[Path] = set()


def _mark(path: Path, source: bytes) -> Path:
    # Several users may share one cache folder.
    user_and_path = os.fsencode(f"{os.path.expanduser('~')}\0{path}")
    folder, name = (hashlib.sha256(text).hexdigest()[:32] for text in (user_and_path, source))
    return cache_root() / "law-files-run" / folder / name
