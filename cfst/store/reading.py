"""Read ranges of a results file. It is open only during a read, so it can be moved or replaced."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from cfst.store.checking import CheckedFile
from cfst.store.layout import (
    FORMAT,
    FORMAT_VERSION,
    JOURNAL,
    NEVER_WRITTEN,
    REQUIRED_COLUMNS,
    STRUCTURAL_ATTRIBUTES,
    UNFINISHED_FILE,
    decode_text,
    decode_texts,
    extra_dataset,
)
from cfst.store.slicing import blanks
from cfst.store.targets import partial_folder
from cfst.version import __version__
from cfst_common.arrays import AnyArray
from cfst_common.errors import CfstError, InputError
from cfst_common.files import FilePath
from cfst_fibre.fields import DEFAULTS
from cfst_solvers.solution import CASE_COLUMNS, CURVE_KINDS, Curves, Solution, dtype_of

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


class ResultsFile:
    """A Store on disk: a results file, or the partial folder of a run that stopped.

    An unfinished file has `stored` of the cases that were `planned`, and reads as if those were all.
    """

    def __init__(self, path: Path, *, unfinished: bool = False) -> None:
        self.path: Path | None = path
        self.inputs: list[FilePath] = []
        in_folder = path.suffix == ".partial" and (path / UNFINISHED_FILE).is_file()
        if in_folder:
            if (path / JOURNAL).exists():
                raise InputError(f"{path} is in the middle of a write; repeat its run with --resume")
            path, unfinished = path / UNFINISHED_FILE, True
            self.inputs.append(path)
        self._name, self._location = path, path.absolute()
        self._check_is_hdf5()
        self._identity = self._current_identity()
        with self._opened() as root:
            self._check_format(root)
            self.planned = int(root.attrs["count"])
            self.count = self.stored = len(root["cases/id"]) if "cases/id" in root or not unfinished else 0
            self.provenance = {
                name: _text(value) for name, value in root.attrs.items() if name not in STRUCTURAL_ATTRIBUTES
            }
            if self.stored != self.planned and not unfinished:
                raise InputError(f"{path} is unfinished: it holds {self.stored:,} of {self.planned:,} cases")
            if self.stored:
                self._survey(root)
            elif in_folder or not unfinished:
                raise InputError(f"{path} holds no cases")
        if in_folder:
            # Saved again, part of a run must not pass for the whole.
            self.provenance.pop("inputs_sha256", None)

    def column(self, name: str, start: int, stop: int, *, extra: bool = False) -> AnyArray:
        with self._opened() as root:
            return self._extra(root, name, start, stop) if extra else self._case(root, name, start, stop)

    def read(self, start: int, stop: int, *, curves: bool = True) -> Solution:
        with self._opened() as root:
            return Solution(
                {name: self._case(root, name, start, stop) for name in self.case_names},
                {name: self._extra(root, name, start, stop) for name in self.extra_names},
                {kind: self._curves(root, kind, start, stop) for kind in self.kinds if curves},
            )

    def _survey(self, root: h5py.File) -> None:
        cases = root["cases"]
        self._present = [
            name for name in cases if name in CASE_COLUMNS or _is_column(cases[name], self.count)
        ]
        for name in REQUIRED_COLUMNS:
            if name not in self._present:
                raise KeyError(f"no column {name}")
        self.case_names = list(dict.fromkeys([*CASE_COLUMNS, *self._present]))
        self.extra_names = list(decode_texts(root["extra"]["names"][:])) if "names" in root["extra"] else []
        self.kinds = sorted(root["curves"])
        self._quantities: dict[str, list[str]] = {}
        self.points = 0.0
        for kind in self.kinds:
            group = root["curves"][kind]
            total = int(group["offsets"][self.count])
            found = [name for name in group if name != "offsets" and _is_column(group[name], total)]
            usual = [name for name in CURVE_KINDS.get(kind, ()) if name in group]
            self._quantities[kind] = list(dict.fromkeys(usual + found))
            self.points += total / self.count

    def _case(self, root: h5py.File, name: str, start: int, stop: int) -> AnyArray:
        if name in self._present:
            return _read(root[f"cases/{name}"], start, stop)
        column = blanks(stop - start, dtype_of(CASE_COLUMNS[name]))
        # A finished file lacks only columns that were added since; an unfinished one lacks its blank ones.
        if name in DEFAULTS and self.stored == self.planned:
            column.fill(DEFAULTS[name])
        return column

    def _extra(self, root: h5py.File, name: str, start: int, stop: int) -> AnyArray:
        return _read(root[extra_dataset(self.extra_names.index(name) + 1)], start, stop)

    def _curves(self, root: h5py.File, kind: str, start: int, stop: int) -> Curves:
        group = root["curves"][kind]
        offsets = _read(group["offsets"], start, stop + 1)
        if offsets[0] < 0 or (np.diff(offsets) < 0).any():
            raise ValueError(f"the offsets of the {kind} curves are out of order")
        first, last = int(offsets[0]), int(offsets[-1])
        columns = {name: _read(group[name], first, last) for name in self._quantities[kind]}
        return Curves(offsets - first, columns)

    @contextmanager
    def _opened(self) -> Iterator[h5py.File]:
        if self._current_identity() != self._identity:
            raise InputError(f"{self._name} has changed since it was loaded; load it again")
        try:
            with CheckedFile(self._location) as file, h5py.File(file, "r") as root:
                yield root
        except CfstError:
            raise
        except (OSError, KeyError, ValueError, TypeError, RuntimeError, IndexError, OverflowError) as error:
            raise InputError(f"{self._name} is damaged or cut short, and cannot be read: {error}") from error

    def _current_identity(self) -> tuple[int, ...]:
        status = self._location.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _check_is_hdf5(self) -> None:
        path = self._name
        if not path.exists() and partial_folder(path).is_dir():
            raise InputError(
                f"{path} is not finished: if its run has stopped, repeat it with --resume, "
                f"or open {partial_folder(path)} for the cases so far"
            )
        if not path.is_file():
            raise InputError(f"{path} is not a file" if path.exists() else f"{path}: there is no such file")
        with path.open("rb") as stream:
            if stream.read(len(_SIGNATURE)) != _SIGNATURE and not h5py.is_hdf5(path):
                raise InputError(
                    f"{path} is not a cfst results file: it is not HDF5, or its start is damaged"
                )

    def _check_format(self, root: h5py.File) -> None:
        if "format" not in root.attrs or _text(root.attrs["format"]) != FORMAT:
            raise InputError(f"{self._name} is an HDF5 file, but not a cfst results file")
        version = int(root.attrs["format_version"])
        if version > FORMAT_VERSION:
            raise InputError(
                f"{self._name} has the newer format {version}, and cfst {__version__} reads format "
                f"{FORMAT_VERSION}; upgrade cfst"
            )


def _text(value: Any) -> str:
    # h5py hands over bytes that are not plain UTF-8 as escaped surrogates.
    return decode_text(value if isinstance(value, bytes) else str(value).encode("utf-8", "surrogateescape"))


def _is_column(item: Any, length: int) -> bool:
    if not isinstance(item, h5py.Dataset) or item.shape != (length,):
        return False
    return item.dtype.kind in "fiub" or h5py.check_string_dtype(item.dtype) is not None


def _read(dataset: h5py.Dataset, start: int, stop: int) -> AnyArray:
    values = dataset[start:stop]
    if values.shape != (stop - start,):
        raise ValueError(f"{dataset.name} is too short")
    if values.dtype.kind in "OS":
        return decode_texts(values)
    lost = NEVER_WRITTEN.get(values.dtype.kind)
    if lost is not None and lost.dtype == values.dtype and dataset.fillvalue.tobytes() == lost.tobytes():
        bits = f"u{values.itemsize}"
        if (values.view(bits) == lost.view(bits)).any():
            raise ValueError(f"part of {dataset.name} is missing")
    return values.astype(bool) if values.dtype == np.uint8 else values
