"""Fibre stresses and their sums for a plane of strain ε = strain + ky·y + kx·x.

Each fibre keeps the parabolic piece of the law that it was last on. The sums are then a
branch-free vector loop, and only the few fibres that have left their piece are looked up again.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from fibre.jit import inlined, inner, kernel, number
from fibre.kernels.layout import Sections
from fibre.kernels.mesher import AREA, X, Y
from materials.arrays import Array

# Rows of Work.fibres after X, Y and AREA.
FULL_AREA, IS_CONCRETE, MODULUS, FIRST_PIECE = range(3, 7)
# Columns of Work.pieces; with WIDTH, they are also the first rows of Work.state.
START, STRESS, SLOPE, BEND, WIDTH = range(5)
PIECE, OFFSET, SET_IN_COMPRESSION, SET_IN_TENSION = range(5, 9)
_LANES = 32
_BITS = 64
_FAR = 1e3


class Work(NamedTuple):
    """One section at a time, laid out for the fibre loops."""

    fibres: Array
    pieces: Array
    state: Array  # (stations, rows, fibres)
    unloading: bool


def _aligned(*shape: int) -> Array:
    """Starting on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    spare = np.empty(size + 8)
    skip = -spare.__array_interface__["data"][0] % 64 // 8
    return spare[skip : skip + size].reshape(shape)


def new_work(sections: Sections, stations: int, unloading: bool) -> Work:
    most = int(np.count_nonzero(sections.mesh[..., AREA], axis=(1, 2)).max())
    count = -(-most // _LANES) * _LANES
    pieces = np.empty((sections.knots.shape[1] + 3 * len(sections.is_concrete), 4))
    return Work(_aligned(7, count), pieces, _aligned(stations, 9, count), bool(unloading))


@inner
def _set_piece(pieces: Array, piece: int, start: float, stress: float, slope: float, bend: float) -> int:
    pieces[piece, START], pieces[piece, STRESS] = start, stress
    pieces[piece, SLOPE], pieces[piece, BEND] = slope, bend
    return piece + 1


@inner
def _load_law(sections: Sections, case: int, part: int, pieces: Array, piece: int) -> tuple[int, int, float]:
    """Write a law's pieces; gives the next free piece, the piece at zero strain and the unloading modulus."""
    knots, stress, middle = sections.knots[case], sections.stress[case], sections.middle[case]
    first, last = sections.starts[part], sections.starts[part + 1] - 1
    piece = _set_piece(pieces, piece, -math.inf, stress[first], 0.0, 0.0)
    piece = _set_piece(pieces, piece, -_FAR, stress[first], 0.0, 0.0)
    at_zero, modulus = piece, 0.0
    for k in range(first, last):
        width = knots[k + 1] - knots[k]
        if width < 1e-14:
            continue
        bend = 2 * (stress[k] + stress[k + 1] - 2 * middle[k]) / (width * width)
        slope = (stress[k + 1] - stress[k]) / width - bend * width
        if knots[k] <= 0 < knots[k + 1]:
            at_zero, modulus = piece, max(modulus, slope)
        if abs(knots[k + 1]) > 1e-7:
            modulus = max(modulus, stress[k + 1] / knots[k + 1])
        piece = _set_piece(pieces, piece, knots[k], stress[k], slope, bend)
    piece = _set_piece(pieces, piece, knots[last], stress[last], 0.0, 0.0)
    return _set_piece(pieces, piece, math.inf, stress[last], 0.0, 0.0), at_zero, modulus


@inner
def load(sections: Sections, case: int, work: Work) -> None:
    """Lay one section out in `work`, unstrained."""
    fibres = work.fibres
    piece, count = number(0), 0
    for part in range(len(sections.is_concrete)):
        piece, at_zero, modulus = _load_law(sections, case, part, work.pieces, piece)
        cells = sections.mesh[case, part]
        for cell in range(len(cells)):
            if cells[cell, AREA] != 0:
                fibres[X, count], fibres[Y, count] = cells[cell, X], cells[cell, Y]
                fibres[AREA, count] = fibres[FULL_AREA, count] = cells[cell, AREA]
                fibres[IS_CONCRETE, count] = sections.is_concrete[part]
                fibres[MODULUS, count], fibres[FIRST_PIECE, count] = modulus, at_zero
                count += 1
    # Fibres of no area fill the last vector.
    for i in range(count, fibres.shape[1]):
        for row in range(len(fibres)):
            fibres[row, i] = 0.0 if row in (AREA, FULL_AREA) else fibres[row, 0]
    for station in range(len(work.state)):
        state = work.state[station]
        for i in range(fibres.shape[1]):
            state[START, i], state[WIDTH, i], state[PIECE, i] = 0.0, -1.0, fibres[FIRST_PIECE, i]
            state[OFFSET, i] = state[SET_IN_COMPRESSION, i] = state[SET_IN_TENSION, i] = 0.0


@inner
def remove_concrete(work: Work) -> None:
    """Leave the bare steel, to take a preload."""
    for i in range(work.fibres.shape[1]):
        if work.fibres[IS_CONCRETE, i]:
            work.fibres[AREA, i] = 0.0


@inner
def cast_concrete(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    """Put the concrete back, free of stress at this plane of strain."""
    fibres, state = work.fibres, work.state[station]
    for i in range(fibres.shape[1]):
        if fibres[IS_CONCRETE, i]:
            fibres[AREA, i] = fibres[FULL_AREA, i]
            # Erring into compression starts the fibre on that side of the law's kink at zero.
            state[OFFSET, i] = strain + ky * fibres[Y, i] + kx * fibres[X, i] - 1e-15
            state[WIDTH, i], state[SET_IN_COMPRESSION, i] = -1.0, 0.0


@inlined
def _strain_at(strain: float, ky: float, kx: float, y: float, x: float) -> float:
    # The test lets the compiler leave x out of the loops for bending in one plane.
    return strain + ky * y + kx * x if kx else strain + ky * y


@inlined
def _find_piece(pieces: Array, piece: int, strain: float) -> int:
    while strain < pieces[piece, START]:
        piece -= 1
    while strain >= pieces[piece + 1, START] and pieces[piece + 1, START] < math.inf:
        piece += 1
    return piece


@inlined
def _follow_envelope(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    fibres, pieces, state = work.fibres, work.pieces, work.state[station]
    count = fibres.shape[1]
    for first in range(0, count, _BITS):
        y, x = fibres[Y, first:], fibres[X, first:]
        start, width = state[START, first:], state[WIDTH, first:]
        # A bit for each fibre that has left its piece keeps this loop free of branches.
        strays = 0
        for bit in range(min(_BITS, count - first)):
            along = _strain_at(strain, ky, kx, y[bit], x[bit]) - start[bit]
            strays |= int((along < 0) | (along > width[bit])) << bit
        while strays:
            i = np.uint64(first + trailing_zeros(strays))
            strays &= strays - 1
            own = strain + ky * fibres[Y, i] + kx * fibres[X, i] - state[OFFSET, i]
            piece = _find_piece(pieces, int(state[PIECE, i]), own)
            state[PIECE, i], state[START, i] = piece, pieces[piece, START] + state[OFFSET, i]
            state[WIDTH, i] = pieces[piece + 1, START] - pieces[piece, START]
            state[STRESS, i], state[SLOPE, i] = pieces[piece, STRESS], pieces[piece, SLOPE]
            state[BEND, i] = pieces[piece, BEND]


@inner
def _follow_history(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    """Elastic about the permanent set, and bounded by the law; cracked concrete retraces its path."""
    fibres, pieces, state = work.fibres, work.pieces, work.state[station]
    for i in range(fibres.shape[1]):
        total = strain + ky * fibres[Y, i] + kx * fibres[X, i]
        elastic = total - state[OFFSET, i] - state[SET_IN_COMPRESSION, i] + state[SET_IN_TENSION, i]
        on_law = (
            elastic + state[SET_IN_COMPRESSION, i] if elastic >= 0 else elastic - state[SET_IN_TENSION, i]
        )
        piece = _find_piece(pieces, int(state[PIECE, i]), on_law)
        along = on_law - pieces[piece, START]
        stress = pieces[piece, STRESS] + along * (pieces[piece, SLOPE] + along * pieces[piece, BEND])
        slope = pieces[piece, SLOPE] + 2 * along * pieces[piece, BEND]
        # The margin keeps a fibre that is still loading on the law's slope.
        if fibres[MODULUS, i] * abs(elastic) < abs(stress) * (1 - 1e-10):
            stress, slope = fibres[MODULUS, i] * elastic, fibres[MODULUS, i]
        state[PIECE, i], state[START, i] = piece, total
        state[STRESS, i], state[SLOPE, i], state[BEND, i] = stress, slope, 0.0


@inlined
def strain_to(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    """Bring each fibre's piece up to date; do this before taking sums at that plane."""
    if work.unloading:
        _follow_history(work, station, strain, ky, kx)
    else:
        _follow_envelope(work, station, strain, ky, kx)


@inner
def commit(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    """Make this plane part of the fibres' history."""
    if not work.unloading:
        return
    _follow_history(work, station, strain, ky, kx)
    fibres, state = work.fibres, work.state[station]
    for i in range(fibres.shape[1]):
        elastic = state[START, i] - state[OFFSET, i] - state[SET_IN_COMPRESSION, i] + state[SET_IN_TENSION, i]
        flow = elastic - state[STRESS, i] / fibres[MODULUS, i]
        if elastic > 0:
            state[SET_IN_COMPRESSION, i] += flow
        elif not fibres[IS_CONCRETE, i]:
            state[SET_IN_TENSION, i] -= flow


@inlined
def _stress_and_slope(state: Array, i: int, total: float) -> tuple[float, float]:
    along = total - state[START, i]
    secant = state[SLOPE, i] + along * state[BEND, i]
    return state[STRESS, i] + along * secant, secant + along * state[BEND, i]


@inlined
def sums_in_y(
    work: Work, station: int, strain: float, ky: float, kx: float
) -> tuple[float, float, float, float, float]:
    """N and ∫σy, then the tangents ∫E, ∫Ey and ∫Ey²."""
    fibres, state = work.fibres, work.state[station]
    N = M = EA = ES = EI = 0.0
    for i in range(fibres.shape[1]):
        y, area = fibres[Y, i], fibres[AREA, i]
        stress, slope = _stress_and_slope(state, i, _strain_at(strain, ky, kx, y, fibres[X, i]))
        N += stress * area
        M += stress * area * y
        EA += slope * area
        ES += slope * area * y
        EI += slope * area * y * y
    return N, M, EA, ES, EI


@inlined
def sums_in_x(
    work: Work, station: int, strain: float, ky: float, kx: float
) -> tuple[float, float, float, float]:
    """∫σx, then the tangents ∫Ex, ∫Exy and ∫Ex²."""
    fibres, state = work.fibres, work.state[station]
    M = ES = EXY = EI = 0.0
    for i in range(fibres.shape[1]):
        x, y, area = fibres[X, i], fibres[Y, i], fibres[AREA, i]
        stress, slope = _stress_and_slope(state, i, strain + ky * y + kx * x)
        M += stress * area * x
        ES += slope * area * x
        EXY += slope * area * x * y
        EI += slope * area * x * x
    return M, ES, EXY, EI


@inlined
def concrete_load(work: Work, strain: float) -> float:
    """The concrete's share of N under a uniform strain."""
    fibres, state = work.fibres, work.state[0]
    N = 0.0
    for i in range(fibres.shape[1]):
        N += _stress_and_slope(state, i, strain)[0] * fibres[AREA, i] * fibres[IS_CONCRETE, i]
    return N


@inner
def extreme_strains(edge: Array, strain: float, ky: float, kx: float) -> tuple[float, float, int]:
    """The greatest and least strain on the hull, and the point of the greatest."""
    high, low, where = -math.inf, math.inf, 0
    for point in range(len(edge)):
        bending = ky * edge[point, Y] + kx * edge[point, X]
        low = min(low, bending)
        if bending > high:
            high, where = bending, point
    return strain + high, strain + low, where


@kernel
def replay(sections: Sections, work: Work, planes: Array, preloaded: bool, fibres_out: Array) -> None:
    """Take the section through (strain, ky, kx) rows; gives each fibre's last strain and stress."""
    case = station = number(0)
    load(sections, case, work)
    for step in range(len(planes)):
        strain, ky, kx = planes[step, 0], planes[step, 1], planes[step, 2]
        commit(work, station, strain, ky, kx)
        if step == 0 and preloaded:
            cast_concrete(work, station, strain, ky, kx)
    strain, ky, kx = planes[-1, 0], planes[-1, 1], planes[-1, 2]
    strain_to(work, station, strain, ky, kx)
    for i in range(fibres_out.shape[1]):
        total = strain + ky * work.fibres[Y, i] + kx * work.fibres[X, i]
        fibres_out[0, i] = total - work.state[0, OFFSET, i]
        fibres_out[1, i] = _stress_and_slope(work.state[0], i, total)[0]
