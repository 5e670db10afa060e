"""Sections as the kernels receive them, and the records in which one of them is worked on."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import config

from cfst_common.arrays import AnyArray, Array
from cfst_common.lanes import WIDTH

_CACHE_LINE = 64


class Sections(NamedTuple):
    """Meshed sections with their envelopes. Part p's is columns starts[p]:starts[p + 1] of the tables."""

    mesh: Array  # (n, parts, cells, 3); a cell may be empty
    edge: Array  # (n, points, 2): the convex hull, where the extreme strains are
    is_infill: AnyArray  # (parts,): its share of a stub's load is reported apart
    is_cast: AnyArray  # (parts,): it comes with the infill, and takes none of a preload
    starts: AnyArray
    knots: Array
    stress: Array
    middle: Array


def record(floats: str, integers: str = "", flags: str = "") -> np.dtype[Any]:
    """A record type from the names of its fields."""
    kinds = ((floats, "f8"), (integers, "i8"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def records(shape: int | tuple[int, ...], dtype: np.dtype[Any]) -> Any:
    """Unset records, whose fields are attributes whether or not kernels are compiled."""
    array = np.empty(shape, dtype)
    return array.view(np.recarray) if config.DISABLE_JIT else array


def aligned(dtype: np.dtype[Any], *shape: int) -> Any:
    """The same, starting on a cache line, so that no vector straddles two."""
    spare = np.empty(math.prod(shape) * dtype.itemsize + _CACHE_LINE, np.uint8)
    array = np.ndarray(shape, dtype, spare, -spare.ctypes.data % _CACHE_LINE)
    return array.view(np.recarray) if config.DISABLE_JIT else array


def _group(names: str) -> np.dtype[Any]:
    return np.dtype([(name, "f8", WIDTH) for name in names.split()])


# A part's fibres are groups first:last. Its memory is `Work.histories[history]`, if it has one, and its
# constants are row `row` of that.
PART = record("", "first last piece_at_zero history row", "is_infill is_cast is_present is_wide")
# stress + slope·d + bend·d², at a distance d ≤ width past the strain `start`.
PIECE = record("start width stress slope bend")
PLANE = record("strain ky kx")
# Each of these holds WIDTH fibres of one part.
FIBRES = _group("y area x")
PLACE = _group("start width stress slope bend piece")
STRESSED = _group("strain stress")


class Work(NamedTuple):
    """One section at a time, with a state for each station of a member."""

    parts: Any
    fibres: Any
    pieces: Any
    places: Any  # (stations, groups): the piece of its envelope that each fibre was last on
    cast: Any  # (stations,): the plane of strain at which the infill is free of stress
    committed: Any  # (stations,): the plane that was last made part of the history
    histories: Any  # a History for each memory in use
