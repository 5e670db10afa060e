"""A results file that grows chunk by chunk, survives a crash, and takes its name only when complete.

Until then it lives in the folder NAME.partial, with its journal and the lock that keeps other runs out.
"""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from io import FileIO
from pathlib import Path

from cfst.store import appending
from cfst.store.journal import recover
from cfst.store.layout import JOURNAL, UNFINISHED_FILE
from cfst.store.reading import ResultsFile
from cfst.store.targets import partial_folder
from cfst.store.writing import blamed_on, publish, transaction
from cfst_common.errors import InputError
from cfst_common.files import check_target
from cfst_solvers.solution import Solution

# The provenance that a resumed run must share with the stored one, and what to call a difference.
_MUST_MATCH = {
    "inputs_sha256": "other specimens",
    "model": "another model",
    "settings": "other settings",
    "program_version": "another version of cfst",
}
_RESUME_ADVICE = "; the chunks already stored are safe: make room, and repeat the run with --resume"

# Whether stored cases are what this run would give, as far as provenance cannot tell.
Check = Callable[[ResultsFile], bool]


class PartialFile:
    """`stored` of the `count` cases are safe. Get one from `partial_file`."""

    def __init__(self, path: Path, count: int, provenance: Mapping[str, str], agrees: Check) -> None:
        self._path, self._count, self._provenance, self._agrees = path, count, provenance, agrees
        self._folder = partial_folder(path).absolute()
        self._data = self._folder / UNFINISHED_FILE
        self._journal = self._folder / JOURNAL
        self.stored = 0

    def append(self, solution: Solution) -> None:
        with (
            blamed_on(self._path, _RESUME_ADVICE),
            FileIO(self._data, "r+") as raw,
            transaction(raw, self._journal) as file,
        ):
            appending.append(file, self.stored, solution)
        self.stored += len(solution)

    def begin(self, *, resume: bool, overwrite: bool) -> bool:
        """Find where to start. False if the finished file is there already."""
        path = self._path
        unfinished = None if overwrite and not resume else self._unfinished()
        # A crash in the midst of publishing leaves the finished file under both names.
        if unfinished and path.exists() and path.samefile(self._data):
            unfinished = None
        if unfinished is None:
            self.discard()
            if resume and path.exists() and self._is_finished(overwrite=overwrite):
                self.stored = self._count
                return False
        check_target(path, overwrite=overwrite)
        if unfinished is None:
            self._create()
        elif not resume:
            raise InputError(
                f"an unfinished run of {path} holds {unfinished.stored:,} of {unfinished.planned:,} cases; "
                "continue it with --resume (resume=True), or start again with --overwrite (overwrite=True)"
            )
        elif differences := self._differences(unfinished):
            raise InputError(
                f"cannot resume {path}: it was begun with {differences}. Repeat the run as it was, "
                "or start again with --overwrite in place of --resume"
            )
        else:
            self.stored = unfinished.stored
        return True

    def finish(self, *, overwrite: bool) -> None:
        with blamed_on(self._path, _RESUME_ADVICE), FileIO(self._data, "r+") as raw:
            os.fsync(raw.fileno())
        publish(self._data, self._path, overwrite=overwrite)

    def discard(self) -> None:
        for file in (self._data, self._journal):
            file.unlink(missing_ok=True)
            file.with_suffix(".new").unlink(missing_ok=True)

    def _create(self) -> None:
        aside = self._data.with_suffix(".new")
        try:
            with blamed_on(self._path), FileIO(aside, "x+") as raw, transaction(raw) as file:
                appending.create(file, self._count, self._provenance)
            aside.replace(self._data)
        finally:
            aside.unlink(missing_ok=True)

    def _unfinished(self) -> ResultsFile | None:
        """What an earlier run left, if it got as far as storing a chunk."""
        if not self._data.exists():
            return None
        with FileIO(self._data, "r+") as raw:
            recover(raw, self._journal)
        try:
            earlier = ResultsFile(self._data, unfinished=True)
        except InputError as error:
            raise InputError(f"{error}. Start again with --overwrite in place of --resume") from error
        return earlier if earlier.stored else None

    def _differences(self, earlier: ResultsFile) -> str:
        changed = (
            text for key, text in _MUST_MATCH.items() if earlier.provenance.get(key) != self._provenance[key]
        )
        return " and ".join(changed) or ("" if self._agrees(earlier) else _MUST_MATCH["model"])

    def _is_finished(self, *, overwrite: bool) -> bool:
        """Whether the existing file is this very run. Anything else is refused, unless it may be replaced."""
        try:
            if differences := self._differences(ResultsFile(self._path)):
                raise InputError(
                    f"cannot resume {self._path}: it is complete, and was run with {differences}"
                )
        except InputError:
            if overwrite:
                return False
            raise
        return True


@contextmanager
def partial_file(
    path: Path,
    count: int,
    provenance: Mapping[str, str],
    *,
    resume: bool,
    overwrite: bool,
    agrees: Check = lambda _: True,
) -> Iterator[PartialFile]:
    """Append the cases from `stored` on; the file is published when the block ends normally."""
    check_target(path, overwrite=overwrite or resume)
    with _locked(path):
        file = PartialFile(path, count, provenance, agrees)
        begun = file.begin(resume=resume, overwrite=overwrite)
        try:
            yield file
        except InputError:
            if not file.stored:  # the run was refused, so there is nothing to resume
                file.discard()
            raise
        if begun:
            file.finish(overwrite=overwrite)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees a killed run's lock. On a disk with no such locks, a file's existence is the lock."""
    from filelock import FileLock, SoftFileLock, Timeout

    folder = partial_folder(path).absolute()
    with blamed_on(path):
        folder.mkdir(exist_ok=True)
    with ExitStack() as stack:
        stack.callback(_tidy, folder.rmdir)
        try:
            try:
                stack.enter_context(FileLock(folder / "lock", timeout=0))
            except Timeout:
                raise
            except (OSError, NotImplementedError):
                # Network and cluster disks refuse `flock` with many different errors.
                stack.enter_context(SoftFileLock(folder / "in-use", timeout=0))
        except Timeout as held:
            raise InputError(
                f"{path} is being written by another run; wait for it, or name another file. If that run is "
                f"no longer alive, delete {held.lock_file} and try again"
            ) from None
        # POSIX must remove the lock file while it is held; Windows cannot, and removes it on release.
        stack.callback(_tidy, (folder / "lock").unlink)
        yield


def _tidy(remove: Callable[[], None]) -> None:
    with suppress(OSError):
        remove()
