"""Sections as the kernels receive them, and the memory in which one of them is worked on."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import config

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.jit.lanes import WIDTH
from cfst_fibre.kernels.mesher import AREA

# The kinds of law: what a part's fibres remember.
MEMORYLESS, UNLOADING, HYSTERETIC_STEEL, HYSTERETIC_CONCRETE = range(4)
_CACHE_LINE = 64


class Sections(NamedTuple):
    """Meshed sections with their laws. Part p's law is columns starts[p]:starts[p + 1] of the tables."""

    mesh: Array  # (n, parts, cells, 3); a cell may be empty
    edge: Array  # (n, points, 2): the convex hull, where the extreme strains are
    is_concrete: AnyArray  # (parts,)
    starts: AnyArray
    knots: Array
    stress: Array
    middle: Array
    kinds: AnyArray  # (parts,)
    loops: Any  # (parts,) of LOOP
    unloading: bool  # whether any part remembers

    def memoryless(self) -> "Sections":
        return self._replace(kinds=np.full_like(self.kinds, MEMORYLESS), unloading=False)

    def hysteretic(self) -> "Sections":
        kinds = np.where(self.is_concrete > 0, HYSTERETIC_CONCRETE, HYSTERETIC_STEEL)
        return self._replace(kinds=kinds, unloading=True)


def record(floats: str, integers: str = "", flags: str = "") -> np.dtype[Any]:
    """A record type from the names of its fields."""
    kinds = ((floats, "f8"), (integers, "i8"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def records(shape: int | tuple[int, ...], dtype: np.dtype[Any]) -> Any:
    """Unset records, whose fields are attributes whether or not kernels are compiled."""
    array = np.empty(shape, dtype)
    return array.view(np.recarray) if config.DISABLE_JIT else array


def _group(names: str) -> np.dtype[Any]:
    return np.dtype([(name, "f8", WIDTH) for name in names.split()])


# Menegotto and Pinto's rounding. To start a loop, steel must be `least_yield` MPa off its elastic line,
# and go back by the strain `least_reversal`.
LOOP = record("R0 cR1 cR2 least_yield least_reversal")
# A part's fibres are groups first:last. The first five floats are its `Sections.loops`, and the others
# are read off its law; see `hysteresis.describe`.
PART = record(
    "R0 cR1 cR2 least_yield least_reversal "
    "modulus steepest peak_strain hardening first_R high_anchor low_anchor high_intercept low_intercept",
    "kind first last piece_at_zero",
    "is_concrete is_present is_wide",
)
# stress + slope·d + bend·d², at a distance d ≤ width past the strain `start`.
PIECE = record("start width stress slope bend")
PLANE = record("strain ky kx")
# Each of these holds WIDTH fibres of one part.
FIBRES = _group("y area x")
PLACE = _group("start width stress slope bend piece")
STRESSED = _group("strain stress")
PERMANENT_SET = _group("compression tension")
STEEL_HISTORY = _group(
    "strain stress heading highest lowest high_intercept low_intercept "
    "turn_strain turn_stress gap R anchor intercept"
)
CONCRETE_HISTORY = _group("highest closing modulus widest_crack cracked_modulus")


class Work(NamedTuple):
    """One section at a time, with a state for each station of a member.

    The last three are the (states, groups) histories of each kind of law. Those that no part needs
    are None, which leaves their code out of the compiled kernel.
    """

    parts: Any
    fibres: Any
    pieces: Any
    places: Any  # (stations, groups): the piece of its law that each fibre was last on
    cast: Any  # (stations,): the plane of strain at which the concrete is free of stress
    sets: Any
    steel: Any
    concrete: Any


def _aligned(dtype: np.dtype[Any], *shape: int) -> Any:
    """Starting on a cache line, so that no vector straddles two."""
    spare = np.empty(math.prod(shape) * dtype.itemsize + _CACHE_LINE, np.uint8)
    array = np.ndarray(shape, dtype, spare, -spare.ctypes.data % _CACHE_LINE)
    return array.view(np.recarray) if config.DISABLE_JIT else array


def new_work(sections: Sections, stations: int, copies: int = 0) -> Work:
    """States from `stations` on are room for that many copies of a history."""
    _, parts, cells, _ = sections.mesh.shape
    groups = parts * -(-cells // WIDTH)
    if copies and sections.unloading:
        # Most cells of a tube's grid are empty, which matters once there are many copies.
        groups = parts + int(np.count_nonzero(sections.mesh[..., AREA], axis=(1, 2)).max()) // WIDTH
    kinds, states = set(sections.kinds.tolist()), stations + copies
    hysteretic = HYSTERETIC_STEEL in kinds or HYSTERETIC_CONCRETE in kinds
    return Work(
        records(parts, PART),
        _aligned(FIBRES, groups),
        records(sections.knots.shape[1] + 3 * parts, PIECE),
        _aligned(PLACE, stations, groups),
        records(stations, PLANE),
        _aligned(PERMANENT_SET, states, groups) if UNLOADING in kinds else None,
        _aligned(STEEL_HISTORY, states, groups) if hysteretic else None,
        _aligned(CONCRETE_HISTORY, states, groups) if hysteretic else None,
    )
