"""Writing files without losing what is already on disk. Every package writes its outputs through here."""

import errno
import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import combinations, count
from pathlib import Path

from cfst_common.errors import InputError

FilePath = str | os.PathLike[str]


# A user's own suffix, such as .out, promises nothing.
_KNOWN_SUFFIXES = {
    *(".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".ods", ".tex", ".parquet", ".json", ".xml"),
    *(".h5", ".hdf5", ".mat", ".npy", ".npz", ".pkl", ".zip", ".gz"),
    *(".inp", ".k", ".cdb", ".tcl", ".py", ".m", ".toml"),
    *(".html", ".htm", ".md", ".doc", ".docx", ".rtf"),
    *(".pdf", ".png", ".svg", ".eps", ".jpg", ".jpeg", ".tif"),
}


class KeptElsewhere(PermissionError):
    """A finished file could not take its name, as when Excel has the earlier one open. It is at `kept`."""

    kept: Path


_blocked: ContextVar[dict[Path, KeptElsewhere]] = ContextVar("blocked")


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a temporary name to write to. That file replaces `path` only if the block ends normally.

    A full disk or Ctrl-C thus leaves the earlier file whole. The temporary name has the same suffix.
    If the earlier file will not give way, the new one is kept: see `put_in_place`.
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
    except BaseException as error:
        with suppress(OSError):
            aside.unlink()
        if isinstance(error, OSError) and error.errno and str(error.filename or aside) == str(aside):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    try:
        put_in_place(aside, path, target)
    except KeptElsewhere as error:
        if (blocked := _blocked.get(None)) is None:
            raise
        blocked[path] = error


def put_in_place(finished: Path, path: Path, target: Path | None = None) -> None:
    """Rename a finished file to `path`, or to `target` if `path` links there. It is never thrown away."""
    try:
        finished.replace(target or path)
    except OSError as cause:
        kept = unused_name(path, "new")
        try:
            finished.rename(kept)
        except OSError:
            kept = finished
        error = KeptElsewhere(
            cause.errno,
            f"{cause.strerror}, so it was not replaced; is it open in another program? "
            f"The new file is kept as {kept}",
            str(path),
        )
        error.kept = kept
        raise error from cause


@contextmanager
def going_on_if_blocked() -> Iterator[dict[Path, KeptElsewhere]]:
    """In here, `replacing` only lists its `KeptElsewhere` errors, so that other outputs are written too."""
    token = _blocked.set({})
    try:
        yield _blocked.get()
    finally:
        _blocked.reset(token)


def name_taken(path: Path) -> Path:
    """Where the file that was just written to `path` is."""
    blocked = _blocked.get({})
    return blocked[path].kept if path in blocked else path


def unused_name(path: Path, label: str) -> Path:
    """The first of NAME-label-1, NAME-label-2 and so on that is free, with the same folder and suffix."""
    names = (path.with_stem(f"{path.stem}-{label}-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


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


def check_writable(path: Path) -> None:
    """Refuse a file that is seen to be locked or read-only. Once the work is done, it is better to try."""
    if path.is_file():
        try:
            path.open("r+b").close()
        except PermissionError:
            raise InputError(
                f"{path} is open in another program, such as Excel, or is read-only; close it, or name "
                "another file"
            ) from None
    folder = Path(os.path.realpath(path)).parent
    if folder.is_dir() and not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the folder {folder} is read-only; name a file in another")


def promises_another_format(path: FilePath, suffixes: Collection[str]) -> bool:
    """Whether the name ends in the suffix of a well-known format that is none of these."""
    suffix = Path(path).suffix.lower()
    return suffix in _KNOWN_SUFFIXES and suffix not in suffixes


def already_exists(path: Path) -> InputError:
    return InputError(f"{path} already exists; name another file, or pass --overwrite (overwrite=True)")
