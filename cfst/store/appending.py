"""Add solved cases to the end of a results file: a few large writes, and nothing per row."""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import h5py
import numpy as np

from cfst.store.journal import JournalledFile
from cfst.store.layout import (
    FORMAT,
    FORMAT_VERSION,
    NEVER_WRITTEN,
    REQUIRED_COLUMNS,
    decode_texts,
    encode_text,
    extra_dataset,
)
from cfst.store.slicing import blanks
from cfst.version import __version__
from cfst_common.arrays import AnyArray
from cfst_solvers.solution import CASE_COLUMNS, CURVE_UNITS, FLAG, TEXT, Curves, Solution

# Every MATLAB with h5read can read this version, and its object headers carry checksums.
_HDF5_VERSION = ("v108", "v108")
_TEXT = h5py.string_dtype()
# Values in one HDF5 chunk, at most. Fetching a single case or curve reads a chunk of each column.
_CASES_PER_CHUNK = 2_000
# It divides the points that usually arrive together, so no half-filled chunk is read back and rewritten.
_POINTS_PER_CHUNK = 20_000


def create(file: JournalledFile, count: int, provenance: Mapping[str, str]) -> None:
    """Begin a file that will hold `count` cases."""
    with _opened(file, "w") as root:
        root.attrs["format"] = FORMAT
        root.attrs["format_version"] = FORMAT_VERSION
        root.attrs["count"] = count
        for name, text in {"program_version": __version__, **provenance}.items():
            root.attrs.create(name, encode_text(text), dtype=_TEXT)
        root.create_group("cases", track_order=True)
        root.create_group("curves")
        root.create_group("extra")


def append(file: JournalledFile, start: int, solution: Solution) -> None:
    """Store the solution as cases `start` onwards."""
    with _opened(file, "r+") as root:
        whole = start == 0 and len(solution) == root.attrs["count"]
        chunk = min(len(solution), _CASES_PER_CHUNK) if whole else _case_chunk(len(solution))
        _append_cases(root, start, solution, chunk)
        _append_extra(root, start, solution, chunk)
        for kind in sorted({*root["curves"], *solution.curves}):
            curves = solution.curves.get(kind) or Curves(np.zeros(len(solution) + 1, np.int64), {})
            _append_curves(root, f"curves/{kind}", start, curves, whole)


def _case_chunk(rows: int) -> int:
    """A multiple of the rows that arrive together, so that full-sized arrivals rewrite nothing."""
    return min(rows * max(_CASES_PER_CHUNK // (2 * rows), 1), _CASES_PER_CHUNK)


def _append_cases(root: h5py.File, start: int, solution: Solution, chunk: int) -> None:
    """A column is begun when it first has a value. One that never does gets a dataset with no storage."""
    begun = set(root["cases"])
    stop = start + len(solution)
    last = stop == root.attrs["count"]
    for name, values in solution.cases.items():
        dataset, unit = f"cases/{name}", CASE_COLUMNS.get(name)
        if name in begun:
            _write(root, dataset, start, values, chunk, unit)
        elif name in REQUIRED_COLUMNS or not _is_blank(values):
            _write(root, dataset, 0, np.concatenate([blanks(start, values.dtype), values]), chunk, unit)
        elif last:
            _new_dataset(root, dataset, values.dtype, chunk, unit, blank=True).set_extent((stop,))


def _is_blank(values: AnyArray) -> bool:
    if values.dtype == object:
        return not any(values.tolist())
    return bool(np.isnan(values).all()) if values.dtype.kind == "f" else not values.any()


def _append_extra(root: h5py.File, start: int, solution: Solution, chunk: int) -> None:
    known = list(decode_texts(root["extra/names"][:])) if "extra/names" in root else []
    new = [name for name in solution.extra if name not in known]
    if new:
        _write(root, "extra/names", len(known), np.array(new, dtype=object), 64, TEXT)
    for number, name in enumerate(known + new, start=1):
        values = solution.extra.get(name)
        if values is None:
            root[extra_dataset(number)].resize((start + len(solution),))
        else:
            _write(root, extra_dataset(number), start, values, chunk, TEXT if values.dtype == object else "1")


def _append_curves(root: h5py.File, group: str, start: int, curves: Curves, whole: bool) -> None:
    offsets = np.asarray(curves.offsets, dtype=np.int64)
    if group in root:
        before = int(root[group]["offsets"][start])
    else:
        offsets, before, start = np.pad(offsets, (start, 0)), 0, 0
    _write(root, f"{group}/offsets", start, offsets + before, min(len(offsets), _CASES_PER_CHUNK), None)
    points = int(offsets[-1])
    chunk = min(points, _POINTS_PER_CHUNK) if whole else _POINTS_PER_CHUNK
    begun = [name for name in root[group] if name != "offsets"]
    for name in dict.fromkeys([*curves.columns, *begun]):
        values, first = curves.columns[name] if name in curves.columns else blanks(points), before
        if before and name not in begun:
            values, first = np.concatenate([blanks(before), values]), 0
        _write(root, f"{group}/{name}", first, values, chunk, CURVE_UNITS.get(name))


def _write(root: h5py.File, name: str, start: int, values: AnyArray, chunk: int, unit: str | None) -> None:
    """Make `values` the end of a dataset, from `start`. h5py's low-level calls cost a fifth of its others."""
    try:
        dataset = h5py.h5d.open(root.id, name.encode())
    except KeyError:
        dataset = _new_dataset(root, name, values.dtype, chunk, unit)
    dataset.set_extent((start + len(values),))
    if not len(values) or (values.dtype == object and _is_blank(values)):
        return  # unwritten text reads as empty
    source, target = h5py.h5s.create_simple((len(values),)), dataset.get_space()
    target.select_hyperslab((start,), (len(values),))
    if values.dtype == object:
        # HDF5 takes C strings' addresses. Making them here halves the cost of text, and spares the GIL.
        strings, starts = _c_strings(values.tolist())
        dataset.write(source, target, starts + np.uintp(strings.ctypes.data), dataset.get_type())
    else:
        dataset.write(
            source, target, np.ascontiguousarray(values, np.uint8 if values.dtype == bool else None)
        )


def _new_dataset(
    root: h5py.File, name: str, dtype: np.dtype, chunk: int, unit: str | None, *, blank: bool = False
) -> h5py.h5d.DatasetID:
    if dtype.kind == "b" or unit == FLAG:
        dtype, unit = np.dtype(np.uint8), FLAG
    text = dtype.kind == "O"
    dataset = root.create_dataset(
        name,
        shape=(0,),
        maxshape=(None,),
        chunks=(max(chunk, 1),),
        dtype=_TEXT if text else dtype,
        fletcher32=not text,
        fillvalue=blanks(1, dtype)[0] if blank and not text else NEVER_WRITTEN.get(dtype.kind),
        track_times=False,
    )
    if unit is not None or text:
        dataset.attrs["unit"] = TEXT if text else unit
    return dataset.id


def _c_strings(texts: list[Any]) -> tuple[AnyArray, AnyArray]:
    """The texts as bytes, end to end with a NUL after each, and where each one starts."""
    try:
        joined = "\0".join(texts).encode("utf-8")
    except (TypeError, UnicodeEncodeError):
        joined = None
    if joined is None or joined.count(0) >= len(texts):
        joined = b"\0".join(encode_text("" if text is None else str(text)) for text in texts)
    strings = np.frombuffer(joined + b"\0", np.uint8)
    ends = np.flatnonzero(strings == 0)
    return strings, np.append(0, ends[:-1] + 1).astype(np.uintp)


@contextmanager
def _opened(file: JournalledFile, mode: str) -> Iterator[h5py.File]:
    """The file, with Ctrl-C put off until it is closed: HDF5 does not survive an exception in a write."""
    presses: list[int] = []
    handler = signal.getsignal(signal.SIGINT)
    deferring = callable(handler) and threading.current_thread() is threading.main_thread()
    if deferring:
        signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        with h5py.File(file, mode, libver=_HDF5_VERSION, rdcc_nbytes=0) as root:
            yield root
    finally:
        if deferring:
            signal.signal(signal.SIGINT, handler)
    if presses:
        signal.raise_signal(signal.SIGINT)
