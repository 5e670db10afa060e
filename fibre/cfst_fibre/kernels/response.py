"""A section with state, under a plane of strain ε = strain + ky·y + kx·x.

A trial gives forces and tangents and leaves the history alone, so one that fails needs no undoing.
`commit` adds a plane to the history, and `copy_history` keeps a history or reverts to a kept one.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_common.lanes import WIDTH, Lanes, read, spread, total, write
from cfst_fibre.jit import histories
from cfst_fibre.jit.decorators import inlined, inner, kernel, number
from cfst_fibre.kernels import envelope
from cfst_fibre.kernels.layout import Sections, Work
from cfst_fibre.kernels.mesher import AREA, X, Y

# Not Python's True and False, for each of which Numba would compile the laws afresh.
_TRY, _KEEP = np.False_, np.True_
# The infill is cast this far into compression, which starts it on that side of its kink at zero.
_CASTING_STRAIN = 1e-15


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
    return len(work.histories) > 0


@inlined
def is_wide(work: Work) -> bool:
    """Whether any fibre lies off the y axis, and so can give a lateral moment."""
    wide = False
    for p in range(len(work.parts)):
        wide |= work.parts[p].is_wide
    return wide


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
        part.is_infill, part.is_cast = sections.is_infill[p], sections.is_cast[p]
        part.is_present, part.row = True, case * len(work.parts) + p
        piece = envelope.load(sections, case, p, part, work.pieces, piece)
        _lay_out(part, sections.mesh[case, p], work.fibres, first)
        first = part.last
        for station in range(len(work.cast)):
            cast = work.cast[station]
            cast.strain = cast.ky = cast.kx = 0.0
            for group in range(part.first, part.last):
                envelope.reset(part, work.pieces, work.places[station, group], work.fibres[group].area)
                histories.start(work.histories, part, (station, group))


@inner
def remove_infill(work: Work) -> None:
    """Leave the bare steel, to take a preload."""
    for part in work.parts:
        part.is_present = not part.is_cast


@inner
def cast_infill(work: Work) -> None:
    """Put the infill back, free of stress at each station's committed plane of strain."""
    for part in work.parts:
        part.is_present = True
    for station in range(len(work.cast)):
        work.cast[station] = work.committed[station]
        work.cast[station].strain -= _CASTING_STRAIN


@inlined
def _own_plane(part: Any, cast: Any, strain: float, ky: float, kx: float) -> tuple[float, float, float]:
    if part.is_cast:
        return strain - cast.strain, ky - cast.ky, kx - cast.kx
    return strain, ky, kx


@inlined
def _strains(fibres: Any, centre: float, ky: float, kx: float | None) -> Lanes:
    """The one place where a fibre gets its strain. A `kx` of None leaves its term out of the kernel."""
    strains = centre + ky * read(fibres.y)
    if kx is not None:
        strains = strains + kx * read(fibres.x)
    return strains


@inlined
def _groups(part: Any) -> range:
    # Unsigned, an index needs no test for counting from the end.
    return range(np.uint64(part.first), np.uint64(part.last if part.is_present else part.first))


@inlined
def _respond(
    work: Work, part: Any, station: int, group: int, strain: Lanes, keep: np.bool_
) -> tuple[Lanes, Lanes]:
    """The stress in a group of fibres, and its slope."""
    at = np.uint64(station), group
    on_envelope = histories.strain_on_envelope(work.histories, part, at, strain)
    stress, slope = envelope.respond(work.pieces, work.places[at], on_envelope)
    return histories.respond(work.histories, part, at, strain, stress, slope, keep)


@inlined
def trial(work: Work, station: int, strain: float, ky: float) -> Forces:
    """For bending in the plane of y alone."""
    N = M = EA = ES = EI = spread(0.0)
    for p in range(len(work.parts)):
        part = work.parts[p]
        centre, per_y, _ = _own_plane(part, work.cast[station], strain, ky, 0.0)
        for group in _groups(part):
            fibres = work.fibres[group]
            y, area = read(fibres.y), read(fibres.area)
            stress, slope = _respond(work, part, station, group, _strains(fibres, centre, per_y, None), _TRY)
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
            stress, slope = _respond(work, part, station, group, _strains(fibres, centre, per_y, per_x), _TRY)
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
    """N under a uniform strain, and the infill's share of it."""
    station, others, infill = number(0), spread(0.0), spread(0.0)
    for p in range(len(work.parts)):
        part = work.parts[p]
        centre, _, _ = _own_plane(part, work.cast[station], strain, 0.0, 0.0)
        for group in _groups(part):
            fibres = work.fibres[group]
            stress, _ = _respond(work, part, station, group, _strains(fibres, centre, 0.0, None), _TRY)
            if part.is_infill:
                infill = infill + stress * read(fibres.area)
            else:
                others = others + stress * read(fibres.area)
    return total(others + infill), total(infill)


@inner
def _keep(work: Work, station: int, out: Any) -> None:
    """Take every fibre to the committed plane for good. `out` gets their state, unless it is None."""
    plane = work.committed[station]
    for p in range(len(work.parts)):
        part = work.parts[p]
        centre, per_y, per_x = _own_plane(part, work.cast[station], plane.strain, plane.ky, plane.kx)
        for group in _groups(part):
            strains = _strains(work.fibres[group], centre, per_y, per_x)
            stress, _ = _respond(work, part, station, group, strains, _KEEP)
            if out is not None:
                write(out[group].strain, strains)
                write(out[group].stress, stress)


@inlined
def _note(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    plane = work.committed[station]
    plane.strain, plane.ky, plane.kx = strain, ky, kx


@inlined
def commit(work: Work, station: int, strain: float, ky: float, kx: float) -> None:
    """Make this plane part of the station's history."""
    _note(work, station, strain, ky, kx)
    if len(work.histories) > 0:
        _keep(work, station, None)


@inlined
def copy_history(work: Work, source: int, target: int) -> None:
    if len(work.histories) > 0:
        for p in range(len(work.parts)):
            histories.copy(work.histories, work.parts[p], source, target)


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
        _note(work, station, planes[step, 0], planes[step, 1], planes[step, 2])
        if step == 0 and preloaded:
            cast_infill(work)
        _keep(work, station, out)
