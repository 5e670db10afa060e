"""A section with state, under a plane of strain ε = strain + ky·y + kx·x.

A trial gives forces and tangents and leaves the history alone, so one that fails needs no undoing.
`commit` adds a plane to the history, and `copy_history` keeps a history or reverts to a kept one.

The histories go to the private functions as arguments of their own, because that is where Numba
sees that one is None and drops its code.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, kernel, number
from cfst_fibre.jit.lanes import WIDTH, Lanes, read, spread, total, write
from cfst_fibre.kernels import envelope
from cfst_fibre.kernels.layout import HYSTERETIC_CONCRETE, HYSTERETIC_STEEL, UNLOADING, Sections, Work
from cfst_fibre.kernels.memories import hysteresis, unloading
from cfst_fibre.kernels.mesher import AREA, X, Y

# Not Python's True and False, for each of which Numba would compile the laws afresh.
_TRY, _KEEP = np.False_, np.True_


class Forces(NamedTuple):
    """∫σ and ∫σy, then the tangents ∫E, ∫Ey and ∫Ey²."""

    N: float
    M: float
    EA: float
    ES: float
    EI: float


class BiaxialForces(NamedTuple):
    """A y or x in a name is the lever in its integral: My = ∫σy and EIxy = ∫Exy."""

    N: float
    My: float
    Mx: float
    EA: float
    ESy: float
    ESx: float
    EIy: float
    EIx: float
    EIxy: float


@inlined
def has_history(work: Work) -> bool:
    return work.sets is not None or work.steel is not None


@inlined
def is_wide(work: Work) -> bool:
    """Whether any fibre lies off the y axis, and so can give a lateral moment."""
    wide = False
    for p in range(len(work.parts)):
        wide |= work.parts[p].is_wide
    return wide


@inner
def _forget(part: Any, pieces: Any, station: int, sets: Any, steel: Any, concrete: Any) -> None:
    for group in range(part.first, part.last):
        if sets is not None:
            unloading.reset(sets[station, group])
        if steel is not None:
            if group == part.first:
                hysteresis.describe(part, pieces)
            hysteresis.reset_steel(part, steel[station, group])
            hysteresis.reset_concrete(concrete[station, group])


@inner
def _lay_out(part: Any, cells: Array, fibres: Any, first: int) -> None:
    """Fibres of no area fill up the part's last group."""
    count, part.is_wide = first * WIDTH, False
    for cell in range(len(cells)):
        if cells[cell, AREA] != 0:
            group, lane = fibres[count // WIDTH], count % WIDTH
            if lane == 0:
                write(group.x, 0.0)
                write(group.y, 0.0)
                write(group.area, 0.0)
            group.x[lane], group.y[lane], group.area[lane] = cells[cell, X], cells[cell, Y], cells[cell, AREA]
            part.is_wide |= cells[cell, X] != 0
            count += 1
    part.first, part.last = first, (count + WIDTH - 1) // WIDTH


@inner
def load(sections: Sections, case: int, work: Work) -> None:
    """Lay one section out in `work`, unstrained at every station."""
    piece = first = number(0)
    for p in range(len(work.parts)):
        part = work.parts[p]
        part.kind, part.is_concrete, part.is_present = sections.kinds[p], sections.is_concrete[p] > 0, True
        loop = sections.loops[p]
        part.R0, part.cR1, part.cR2 = loop.R0, loop.cR1, loop.cR2
        part.least_yield, part.least_reversal = loop.least_yield, loop.least_reversal
        piece = envelope.load(sections, case, p, part, work.pieces, piece)
        _lay_out(part, sections.mesh[case, p], work.fibres, first)
        first = part.last
        for station in range(len(work.cast)):
            cast = work.cast[station]
            cast.strain = cast.ky = cast.kx = 0.0
            for group in range(part.first, part.last):
                envelope.reset(part, work.pieces, work.places[station, group], work.fibres[group].area)
            _forget(part, work.pieces, station, work.sets, work.steel, work.concrete)


@inner
def remove_concrete(work: Work) -> None:
    """Leave the bare steel, to take a preload."""
    for part in work.parts:
        part.is_present = not part.is_concrete


@inner
def cast_concrete(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    """Put the concrete back, free of stress at this plane of strain."""
    for part in work.parts:
        part.is_present = True
    cast = work.cast[station]
    # Erring into compression starts the fibres on that side of the law's kink at zero.
    cast.strain, cast.ky, cast.kx = strain - 1e-15, ky, kx


@inlined
def _own_plane(part: Any, cast: Any, strain: float, ky: float, kx: float) -> tuple[float, float, float]:
    if part.is_concrete:
        return strain - cast.strain, ky - cast.ky, kx - cast.kx
    return strain, ky, kx


@inlined
def _groups(part: Any) -> range:
    # Unsigned, an index needs no test for counting from the end.
    return range(np.uint64(part.first), np.uint64(part.last if part.is_present else part.first))


@inlined
def _by_kind(
    part: Any,
    pieces: Any,
    place: Any,
    at: tuple[Any, int],
    strain: Lanes,
    keep: np.bool_,
    sets: Any,
    steel: Any,
    concrete: Any,
) -> tuple[Lanes, Lanes]:
    on_law = strain
    if sets is not None and part.kind == UNLOADING:
        on_law = unloading.strain_on_law(sets[at], strain)
    if concrete is not None and part.kind == HYSTERETIC_CONCRETE:
        on_law = hysteresis.concrete_strain_on_law(concrete[at], strain)
    stress, slope = envelope.respond(pieces, place, on_law)
    if sets is not None and part.kind == UNLOADING:
        return unloading.respond(part, sets[at], strain, stress, slope, keep)
    if concrete is not None and part.kind == HYSTERETIC_CONCRETE:
        return hysteresis.concrete(part, concrete[at], strain, stress, slope, keep)
    if steel is not None and part.kind == HYSTERETIC_STEEL:
        return hysteresis.steel(part, steel[at], strain, stress, slope, keep)
    return stress, slope


@inlined
def _respond(
    work: Work, part: Any, station: int, group: int, strain: Lanes, keep: np.bool_
) -> tuple[Lanes, Lanes]:
    """The stress in a group of fibres, and its slope."""
    at = np.uint64(station), group
    return _by_kind(
        part, work.pieces, work.places[at], at, strain, keep, work.sets, work.steel, work.concrete
    )


@inlined
def trial(work: Work, station: int, strain: float, ky: float) -> Forces:
    """For bending in the plane of y alone."""
    N = M = EA = ES = EI = spread(0.0)
    for p in range(len(work.parts)):
        part = work.parts[p]
        centre, gradient, _ = _own_plane(part, work.cast[station], strain, ky, 0.0)
        for group in _groups(part):
            y, area = read(work.fibres[group].y), read(work.fibres[group].area)
            stress, slope = _respond(work, part, station, group, centre + gradient * y, _TRY)
            moment = area * y
            N, M = N + stress * area, M + stress * moment
            EA, ES, EI = EA + slope * area, ES + slope * moment, EI + slope * (moment * y)
    return Forces(total(N), total(M), total(EA), total(ES), total(EI))


@inlined
def trial_biaxial(work: Work, station: int, strain: float, ky: float, kx: float) -> BiaxialForces:
    N = My = Mx = EA = ESy = ESx = EIy = EIx = EIxy = spread(0.0)
    for p in range(len(work.parts)):
        part = work.parts[p]
        centre, per_y, per_x = _own_plane(part, work.cast[station], strain, ky, kx)
        for group in _groups(part):
            fibres = work.fibres[group]
            x, y, area = read(fibres.x), read(fibres.y), read(fibres.area)
            stress, slope = _respond(work, part, station, group, centre + per_y * y + per_x * x, _TRY)
            force, stiffness = stress * area, slope * area
            by_y, by_x = stiffness * y, stiffness * x
            N, My, Mx = N + force, My + force * y, Mx + force * x
            EA, ESy, ESx = EA + stiffness, ESy + by_y, ESx + by_x
            EIy, EIx, EIxy = EIy + by_y * y, EIx + by_x * x, EIxy + by_x * y
    return BiaxialForces(
        total(N), total(My), total(Mx), total(EA), total(ESy), total(ESx), total(EIy), total(EIx), total(EIxy)
    )


@inlined
def trial_uniform(work: Work, strain: float) -> tuple[float, float]:
    """N under a uniform strain, and the concrete's share of it."""
    station, steel, concrete = number(0), spread(0.0), spread(0.0)
    for p in range(len(work.parts)):
        part = work.parts[p]
        own = spread(_own_plane(part, work.cast[station], strain, 0.0, 0.0)[0])
        for group in _groups(part):
            force = _respond(work, part, station, group, own, _TRY)[0] * read(work.fibres[group].area)
            if part.is_concrete:
                concrete = concrete + force
            else:
                steel = steel + force
    return total(steel + concrete), total(concrete)


@inner
def _commit(work: Work, station: int, strain: float, ky: float, kx: float, history: Any) -> None:
    if history is not None:
        for p in range(len(work.parts)):
            part = work.parts[p]
            centre, per_y, per_x = _own_plane(part, work.cast[station], strain, ky, kx)
            for group in _groups(part):
                own = centre + per_y * read(work.fibres[group].y) + per_x * read(work.fibres[group].x)
                _respond(work, part, station, group, own, _KEEP)


@inlined
def commit(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    """Make this plane part of the station's history."""
    if work.steel is not None:
        _commit(work, station, strain, ky, kx, work.steel)
    elif work.sets is not None:
        _commit(work, station, strain, ky, kx, work.sets)


@inlined
def _copy(history: Any, groups: int, source: int, target: int) -> None:
    if history is not None:
        for group in range(groups):
            history[target, group] = history[source, group]


@inlined
def copy_history(work: Work, source: int, target: int) -> None:
    groups = work.parts[len(work.parts) - 1].last
    _copy(work.sets, groups, source, target)
    _copy(work.steel, groups, source, target)
    _copy(work.concrete, groups, source, target)


@inner
def elastic_stiffness(work: Work) -> tuple[float, float, float]:
    """∫E, ∫Ey² and ∫Ex² at each law's initial modulus."""
    EA = EIy = EIx = spread(0.0)
    for part in work.parts:
        for group in range(part.first, part.last):
            fibres = work.fibres[group]
            x, y, stiffness = read(fibres.x), read(fibres.y), part.modulus * read(fibres.area)
            EA, EIy, EIx = EA + stiffness, EIy + stiffness * y * y, EIx + stiffness * x * x
    return total(EA), total(EIy), total(EIx)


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
def strain_fibres(sections: Sections, work: Work, planes: Array, preloaded: bool, out: Any) -> None:
    """Take a section through (strain, ky, kx) rows, leaving each group's last state in `out`."""
    case = station = number(0)
    load(sections, case, work)
    for step in range(len(planes)):
        strain, ky, kx = planes[step, 0], planes[step, 1], planes[step, 2]
        if step == 0 and preloaded:
            cast_concrete(work, station, strain, ky, kx)
        for part in work.parts:
            centre, per_y, per_x = _own_plane(part, work.cast[station], strain, ky, kx)
            for group in _groups(part):
                own = centre + per_y * read(work.fibres[group].y) + per_x * read(work.fibres[group].x)
                write(out[group].strain, own)
                write(out[group].stress, _respond(work, part, station, group, own, _KEEP)[0])
