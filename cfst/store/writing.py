"""Write a results file whole: aside first, so that the name only ever holds a complete file."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from io import FileIO
from pathlib import Path

from cfst.store import appending
from cfst.store.journal import JournalledFile
from cfst.store.targets import check_results_name
from cfst_common.errors import InputError
from cfst_common.files import FilePath, KeptElsewhere, already_exists, check_target, name_beside, put_in_place
from cfst_solvers.solution import Solution


def save_solution(
    path: FilePath, solution: Solution, provenance: Mapping[str, str], *, overwrite: bool = False
) -> None:
    """Write one solution as a results file."""
    save_solutions(path, [solution], len(solution), provenance, overwrite=overwrite)


def save_solutions(
    path: FilePath,
    solutions: Iterable[Solution],
    count: int,
    provenance: Mapping[str, str],
    *,
    overwrite: bool = False,
) -> None:
    """Write solutions, `count` cases in all, end to end."""
    path = Path(path)
    if not count:
        raise InputError(f"{path}: there are no results to save")
    check_results_name(path)
    check_target(path, overwrite=overwrite)
    aside = name_beside(path)
    try:
        with blamed_on(path), FileIO(aside, "x+") as raw:
            with transaction(raw) as file:
                appending.create(file, count, provenance)
            start = 0
            for solution in solutions:
                with transaction(raw) as file:
                    appending.append(file, start, solution)
                start += len(solution)
            os.fsync(raw.fileno())
        publish(aside, path, overwrite=overwrite)
    except KeptElsewhere:
        raise
    except BaseException:
        aside.unlink(missing_ok=True)
        raise


@contextmanager
def transaction(raw: FileIO, journal: Path | None = None) -> Iterator[JournalledFile]:
    """Changes to the file that take effect only if the block ends normally."""
    file = JournalledFile(raw, raw.seek(0, os.SEEK_END))
    yield file
    file.commit(journal)


def publish(finished: Path, path: Path, *, overwrite: bool) -> None:
    """Give a finished file its name. Unless told to overwrite, lose to any file that got there first."""
    if not overwrite:
        try:
            os.link(finished, path)
        except OSError:
            # Either the name is taken, or this file system (FAT, some shares) has no hard links.
            if os.path.lexists(path):
                raise already_exists(path) from None
        else:
            finished.unlink()
            return
    put_in_place(finished, path)


@contextmanager
def blamed_on(path: Path, advice: str = "") -> Iterator[None]:
    """Make a system error name the user's file, not our temporary one."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, f"{error.strerror}{advice}", str(path)) from error
