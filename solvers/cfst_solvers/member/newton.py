"""Equilibrium of a member at its stations, for a given strain at one controlling point.

At each station the section carries N and N (e + bow + u) plus the end restraints' moments. Deflection
follows from curvature by Numerov's fourth-order rule. A Newton step shoots the linearised equations up
the member, so it costs O(stations). Its unknowns are the changes of load and of slope at the bottom and,
if the ends are restrained, of their moments: two for a pinned member in one plane, and seven at most.
"""

import math

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Work
from cfst_solvers.member.state import Frame, Record, Records, advance, dot, moment, size

_MOST_ITERATIONS = 60
_STIFFNESS_FLOOR = 1e-7  # of the elastic one; it steers the iteration and never enters the balance
# A station that may not soften is stiffened until it is stable, from the first share of EA up to the second.
_LEAST_STIFFENING, _MOST_STIFFENING = 2e-4, 3.0
# Errors are relative to the load and the moment. Near zero, these shares of EA and of N × radius stand in.
_LEAST_FORCE, _LEAST_MOMENT = 1e-9, 1e-5
# After the load come pairs of unknowns, and after the control pairs of conditions.
_SLOPE, _BOTTOM, _TOP = range(3)


@inner
def assess(work: Work, m: Record, sites: Records, state: Records) -> float:
    """Ask each section for its forces; gives the worst lack of force or moment, relative to its size."""
    worst_force = worst_moment = largest_moment = total = 0.0
    for i in range(m.last + 1):
        site, station = sites[i], state[i]
        strain, ky, kx = station.strain, station.curvature.real, station.curvature.imag
        if m.biaxial:
            f = response.trial_biaxial(work, i, strain, ky, kx)
            N, M, site.EA, site.EI_product = f.N, complex(f.My, f.Mx), f.EA, f.EIxy
            site.ES, site.EI = complex(f.ESy, f.ESx), complex(f.EIy, f.EIx)
        else:
            N, M, site.EA, site.ES, site.EI = response.trial(work, i, strain, ky)
        site.lacking_force, site.lacking_moment = station.N - N, moment(site, station) - M
        worst_force = max(worst_force, abs(site.lacking_force))
        worst_moment = max(worst_moment, size(site.lacking_moment))
        largest_moment = max(largest_moment, size(M))
        total += site.lacking_force + size(site.lacking_moment)
    force_scale = abs(state[0].N) + _LEAST_FORCE * m.EA
    moment_scale = largest_moment + _LEAST_MOMENT * force_scale * m.radius
    error = max(worst_force / force_scale, worst_moment / moment_scale)
    return error if math.isfinite(total) else math.inf


@inlined
def _is_stable(m: Record, site: Record, axial: float, bending: float) -> bool:
    """Whether the section's tangent, stiffened by so much, is positive definite."""
    EA, ES = site.EA + axial, site.ES
    in_plane = EA * (site.EI.real + bending) - ES.real * ES.real
    if not m.biaxial:
        return EA > 0 and in_plane > 0
    coupling = EA * site.EI_product - ES.real * ES.imag
    lateral = EA * (site.EI.imag + bending) - ES.imag * ES.imag
    return EA > 0 and in_plane > 0 and in_plane * lateral > coupling * coupling


@inlined
def _invert(m: Record, site: Record, axial: float, bending: float) -> None:
    """Set the flexibility from the tangent, stiffened by so much."""
    a, b, d = site.EA + axial, site.ES.real, site.EI.real + bending
    if not m.biaxial:
        scale = 1 / (a * d - b * b)
        site.strain_per_N, site.curvature_per_N, site.curvature_per_M = d * scale, -b * scale, a * scale
        return
    c, e, f = site.ES.imag, site.EI_product, site.EI.imag + bending
    first, second, third, coupling = d * f - e * e, c * e - b * f, b * e - c * d, b * c - a * e
    scale = 1 / (a * first + b * second + c * third)
    site.strain_per_N, site.curvature_per_N = first * scale, complex(second, third) * scale
    site.curvature_per_M = complex(a * f - c * c, coupling) * scale
    site.curvature_per_M_lateral = complex(coupling, a * d - b * b) * scale


@inner
def _set_flexibilities(m: Record, sites: Records, state: Records) -> None:
    """Stiffening a station that may not soften keeps it off the falling branch, or carries it over a dip."""
    square = m.radius * m.radius
    for i in range(m.last + 1):
        site, extra = sites[i], _STIFFNESS_FLOOR * m.EA
        site.softens = False
        while not _is_stable(m, site, extra, extra * square):
            site.softens = True
            if state[i].may_soften or extra > _MOST_STIFFENING * m.EA:
                break
            extra = max(2 * extra, _LEAST_STIFFENING * m.EA)
        # In Numerov's rule a station's own curvature takes h²/12 off its deflection, which acts as stiffness.
        site.lever_load = state[i].N if 0 < i < m.spaces else 0.0
        _invert(m, site, extra, extra * square + site.lever_load * site.numerov)


@inlined
def _unknown(m: Record, system: Array, pair: int) -> complex:
    if m.biaxial:
        return complex(system[-1, 1 + 2 * pair], system[-1, 2 + 2 * pair])
    return complex(system[-1, 1 + pair])


@inlined
def _set_miss(m: Record, system: Array, pair: int, column: int, miss: complex) -> None:
    if m.biaxial:
        system[1 + 2 * pair, column], system[2 + 2 * pair, column] = miss.real, miss.imag
    else:
        system[1 + pair, column] = miss.real


@inlined
def _set_turn(state: Records, change: Records, end: int, inward: int, h: float) -> None:
    own, near, far = change[end].curvature, change[end + inward], change[end + 2 * inward]
    bend = (7 * own + 6 * near.curvature - far.curvature) * (h / 24)
    change[end].turn = near.deflection * (1 / h) + bend + state[end].reach * own


@inner
def _shoot(m: Record, frame: Frame, state: Records, lacking: float, column: int) -> None:
    """Fill frame.change from the unknowns and a share of the forces lacking, working up from the bottom.

    What it then misses each condition by goes into a column of frame.system.
    """
    sites, change, system = frame
    unit_moment = m.EA * m.radius
    N, slope = m.EA * system[-1, 0], _unknown(m, system, _SLOPE)
    bottom = top = lever = 0j  # lever is Numerov's variable, deflection + curvature h²/12
    if m.restrained:
        bottom, top = unit_moment * _unknown(m, system, _BOTTOM), unit_moment * _unknown(m, system, _TOP)
    for i in range(m.last + 1):
        site, station, by = sites[i], state[i], change[i]
        force, M = N + lacking * site.lacking_force, N * (site.offset + station.deflection)
        M += lacking * site.lacking_moment + site.lever_load * lever
        by.N, by.restraint, by.turn = N, 0j, 0j
        if m.restrained:
            by.restraint = bottom + (top - bottom) * site.height
            M += by.restraint
        by.strain = site.strain_per_N * force + dot(site.curvature_per_N, M)
        curvature = site.curvature_per_N * force + site.curvature_per_M * M.real
        if m.biaxial:
            curvature += site.curvature_per_M_lateral * M.imag
        if i == 0:
            lever = curvature * site.numerov
        by.curvature, by.deflection = curvature, lever - curvature * site.numerov
        by.shortening = (site.length + station.reach) * by.strain
        if station.controls:
            system[0, column] = by.strain + dot(curvature, station.control_point)
        slope -= (site.span + station.reach) * curvature
        lever += site.gap * slope
    last = m.last
    _set_turn(state, change, 0, 1, sites[0].gap)
    if m.mirrored:
        half_span = (sites[last].span + state[last].reach) / 2
        _set_miss(m, system, _SLOPE, column, slope + half_span * change[last].curvature)
        return
    _set_turn(state, change, last, -1, sites[last - 1].gap)
    _set_miss(
        m, system, _SLOPE, column, (change[last].deflection + lacking * state[last].deflection) * (1 / m.L)
    )
    if m.restrained:
        for pair, end, spring in ((_BOTTOM, 0, m.spring_bottom), (_TOP, last, m.spring_top)):
            # The end's moment is its spring times its turn, in a form that suits pinned and fixed ends too.
            freedom = 1 / (1 + spring / unit_moment)
            turn = change[end].turn + lacking * state[end].turn
            restraint = change[end].restraint + lacking * state[end].restraint
            _set_miss(m, system, pair, column, (1 - freedom) * turn + freedom / unit_moment * restraint)


@inner
def _eliminate(m: Record, system: Array, count: int) -> int:
    """Set the last row to the unknowns that cancel column `count`; gives the ends' negative pivots.

    The load goes last, so that the other pivots are those of the member under a constant load.
    """
    negative, first_end_moment = 0, 3 if m.biaxial else 2
    for turn in range(1, count + 1):
        k = turn if turn < count else 0
        scale = 1 / system[k, k]
        if scale < 0 and k >= first_end_moment:
            negative += 1
        for column in range(count + 1):
            system[k, column] *= scale
        for row in range(count):
            factor = system[row, k]
            if row != k:
                for column in range(count + 1):
                    system[row, column] -= factor * system[k, column]
    for k in range(count):
        system[-1, k] = -system[k, count]
    return negative


@inner
def _modes_between_pins(m: Record, sites: Records, state: Records) -> int:
    """How many buckling loads would lie below the load if the ends were pinned: the negative pivots."""
    negative, yy, xy, xx = 0, 0.0, 0.0, 0.0  # of the last pivot's inverse, over the gap squared
    for i in range(1, m.last + 1 if m.mirrored else m.last):
        site = sites[i]
        share = 0.5 if i == m.last else 1.0
        own = share * (1 / sites[i - 1].gap + 1 / site.gap)
        load = share * site.lever_load * (site.span + state[i].reach)
        a, b, d = own - load * site.curvature_per_M.real - yy, 0.0, 1.0
        if m.biaxial:
            b, d = -load * site.curvature_per_M.imag - xy, own - load * site.curvature_per_M_lateral.imag - xx
        determinant = a * d - b * b
        if determinant < 0:
            negative += 1
        elif a < 0:
            negative += 2
        scale = 1 / (determinant * site.gap * site.gap)
        yy, xy, xx = d * scale, -b * scale, a * scale
    return negative


@inner
def linearise(m: Record, frame: Frame, state: Records, rise: float) -> int:
    """Fill frame.change: the correction if `rise` is 0, or the rate per unit of control if it is 1.

    The load is the control if no station is. With the rate, gives the number of modes in which the member
    is unstable under a constant load, by Wittrick and Williams's count; it holds while no station softens.
    """
    system = frame.system
    count = 1 + (3 if m.restrained else 1) * (2 if m.biaxial else 1)
    _set_flexibilities(m, frame.sites, state)
    # Each unknown's column is what a unit of it misses the conditions by. The last is the miss with none.
    for column in range(count + 1):
        for k in range(count):
            system[-1, k], system[k, column] = 1.0 if k == column else 0.0, 0.0
        if column < count:
            system[0, column] = 1.0 if column == 0 else 0.0  # unless a station controls
            _shoot(m, frame, state, 0.0, column)
        elif rise:
            system[0, column] = -rise
        else:
            _shoot(m, frame, state, 1.0, column)
    held_by_the_ends = _eliminate(m, system, count)
    _shoot(m, frame, state, 1 - rise, number(0))
    return _modes_between_pins(m, frame.sites, state) - held_by_the_ends if rise else 0


@inner
def converge(work: Work, m: Record, frame: Frame, state: Records, furthest: float) -> bool:
    """Correct `state` with its control held, moving no strain by more than `furthest` at a time."""
    for _ in range(_MOST_ITERATIONS):
        error = assess(work, m, frame.sites, state)
        if error <= m.tolerance or error == math.inf:
            return error <= m.tolerance
        linearise(m, frame, state, 0.0)
        largest = 0.0
        for i in range(m.last + 1):
            by = frame.change[i]
            largest = max(largest, abs(by.strain) + 2 * m.radius * size(by.curvature))
        advance(m, state, frame.change, min(1.0, furthest / largest))
    return False
