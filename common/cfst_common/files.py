"""Writing files without losing what is already on disk. Every package writes its outputs through here."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path

from cfst_common.errors import InputError

FilePath = str | os.PathLike[str]


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a temporary name to write to. That file replaces `path` only if the block ends normally.

    A full disk or Ctrl-C thus leaves the earlier file whole. The temporary name has the same suffix.
    """
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file")
    if path.exists() and not path.is_file():  # a pipe or device cannot be renamed over
        yield path
        return
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    aside = name_beside(target)
    try:
        yield aside
        with aside.open("r+b") as stream:
            os.fsync(stream.fileno())  # some file systems report a full disk only now
        with suppress(OSError):
            shutil.copymode(target, aside)
        aside.replace(target)
    except OSError as error:
        if error.errno is None or str(error.filename or aside) != str(aside):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            aside.unlink()


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8, through `replacing`."""
    with replacing(path) as aside:
        if isinstance(content, str):
            aside.write_text(content, encoding="utf-8")
        else:
            aside.write_bytes(content)


def name_beside(path: Path) -> Path:
    """A hidden, unused name in the same folder, with the same suffix."""
    return path.with_name(f".{path.stem[:50]}.{os.urandom(4).hex()}.tmp{path.suffix[:10]}")


def refuse_clashes(inputs: Iterable[object], outputs: Iterable[FilePath | None]) -> None:
    """No output may replace an input, even with `overwrite`, or another output. Links are followed.

    Inputs that are not paths, such as None, a DataFrame or a Model, are passed over.
    """
    written = [path for path in outputs if path is not None]
    for source in inputs:
        for path in written:
            if isinstance(source, str | os.PathLike) and _same(source, path):
                raise InputError(f"{path} is the input; name another file to write")
    for first, second in combinations(written, 2):
        if _same(first, second):
            raise InputError(f"{second} is named for two outputs; give each its own file")


def _same(first: FilePath, second: FilePath) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def check_target(path: Path, *, overwrite: bool) -> None:
    """Refuse, before any work is done, a name that could not or must not be written."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file; name another")
    if os.path.lexists(path) and not overwrite:
        raise already_exists(path)


def already_exists(path: Path) -> InputError:
    return InputError(f"{path} already exists; name another file, or pass --overwrite (overwrite=True)")
