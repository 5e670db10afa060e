"""Equilibrium of a member at equally spaced stations, for a given strain at one controlling point.

At each station the section carries N and N (e + bow + u) plus the end restraints' moments, in both
planes. Deflection follows from curvature by Numerov's fourth-order rule. A Newton step marches the
linearised equations up the member in terms of seven unknowns, so it costs O(stations).
"""

import math
from typing import NamedTuple

from fibre.jit import inlined, inner, number
from fibre.kernels import resultants
from fibre.kernels.mesher import X, Y
from fibre.kernels.resultants import Work
from materials.arrays import Array

# A state has a row per station. Pairs are (in the plane of D, lateral). HINGE and HINGE_SHORTENING
# are what a softening station adds by acting over the hinge length; HINGE_REACH is that extra length.
STRAIN, CURVATURE, DEFLECTION, HINGE, HINGE_SHORTENING, HINGE_REACH, MAY_SOFTEN = 0, 1, 3, 5, 7, 8, 9
STATE_COLUMNS = 10
# Its last row holds the load and the two ends' restraining moments, then the control for the next step.
LOAD, BOTTOM_MOMENT, TOP_MOMENT, CONTROL_STATION, CONTROL_POINT = 0, 1, 3, 7, 8
MOVING = 7  # the columns that Newton's method changes
# Columns of Frame.section: three out-of-balance forces, the symmetric flexibility, and a flag.
_FLEXIBILITY, SOFTENING, SECTION_COLUMNS = 3, 12, 13
# Terms of the march: a constant, then the unknown changes of load, first deflection and end moments.
# They travel as tuples, which stay in registers.
_ONE, _BOTTOM, TERMS = 0, 4, 8
Terms = tuple[float, float, float, float, float, float, float, float]
Pair = tuple[Terms, Terms]
_NONE: Terms = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
_EQUATIONS = 7

_TOLERANCE = 1e-6
_MOST_ITERATIONS = 60
_STIFFNESS_FLOOR = 1e-7  # of the elastic one; it steers the iteration and never enters the balance


class Member(NamedTuple):
    spacing: float
    bottom_spring: float  # N·mm/rad; infinite for a fixed end
    top_spring: float
    hinge_length: float
    biaxial: bool
    EA: float  # elastic, for scale
    radius: float


class Frame(NamedTuple):
    """Scratch arrays."""

    offset: Array  # (stations, 4): eccentricity plus bow, then bow alone
    section: Array  # (stations, SECTION_COLUMNS)
    march: Array  # (stations, 5, TERMS): the change of strain, curvatures and deflections
    system: Array  # (7, TERMS + 1)
    change: Array  # (2, stations + 1, STATE_COLUMNS): the correction, and the rate per unit control


@inlined
def _invert(out: Array, a: float, b: float, c: float, d: float, e: float, f: float) -> bool:
    """Invert [[a, b, c], [b, d, e], [c, e, f]] into `out`; true if it is positive definite."""
    minor = a * d - b * b
    first, second, third = d * f - e * e, c * e - b * f, b * e - c * d
    determinant = a * first + b * second + c * third
    scale = 1 / determinant
    out[0], out[4], out[8] = first * scale, (a * f - c * c) * scale, minor * scale
    out[1] = out[3] = second * scale
    out[2] = out[6] = third * scale
    out[5] = out[7] = (b * c - a * e) * scale
    return a > 0 and minor > 0 and determinant > 0


@inlined
def moment(frame: Frame, state: Array, i: int, plane: int) -> float:
    """The moment that statics puts on station i."""
    ends, height = state[-1], i / (len(state) - 2)
    restraint = (1 - height) * ends[BOTTOM_MOMENT + plane] + height * ends[TOP_MOMENT + plane]
    return ends[LOAD] * (frame.offset[i, plane] + state[i, DEFLECTION + plane]) + restraint


@inner
def assess(work: Work, m: Member, frame: Frame, state: Array) -> float:
    """Fill frame.section; gives the worst out-of-balance force or moment, relative to its size."""
    N = state[-1, LOAD]
    worst_force = worst_moment = largest_moment = 0.0
    for i in range(len(state) - 1):
        strain, ky, kx = state[i, STRAIN], state[i, CURVATURE], state[i, CURVATURE + 1]
        resultants.strain_to(work, i, strain, ky, kx)
        force, My, EA, ESy, EIy = resultants.sums_in_y(work, i, strain, ky, kx)
        Mx, ESx, EXY, EIx = 0.0, 0.0, 0.0, 1e6 * m.EA * m.radius * m.radius
        if m.biaxial:
            Mx, ESx, EXY, EIx = resultants.sums_in_x(work, i, strain, ky, kx)
        out = frame.section[i]
        out[0], out[1], out[2] = N - force, moment(frame, state, i, number(0)) - My, 0.0
        if m.biaxial:
            out[2] = moment(frame, state, i, number(1)) - Mx
        # Stiffening a station that may not soften keeps it off the falling branch, or carries it over a dip.
        extra = _STIFFNESS_FLOOR * m.EA
        for attempt in range(16):
            bending = extra * m.radius * m.radius
            stable = _invert(out[_FLEXIBILITY:], EA + extra, ESy, ESx, EIy + bending, EXY, EIx + bending)
            if attempt == 0:
                out[SOFTENING] = not stable
            if stable or state[i, MAY_SOFTEN]:
                break
            extra = max(2 * extra, 2e-4 * m.EA)
        if not math.isfinite(out[0] + out[1] + out[2]):
            return math.inf
        worst_force = max(worst_force, abs(out[0]))
        worst_moment = max(worst_moment, abs(out[1]) + abs(out[2]))
        largest_moment = max(largest_moment, abs(My) + abs(Mx))
    force_scale = abs(N) + 1e-9 * m.EA
    return max(worst_force / force_scale, worst_moment / (largest_moment + 1e-5 * force_scale * m.radius))


@inner
def end_rotation(state: Array, spacing: float, end: int, inward: int, plane: int) -> float:
    curvature = CURVATURE + plane
    bend = 7 * state[end, curvature] + 6 * state[end + inward, curvature] - state[end + 2 * inward, curvature]
    return state[end + inward, DEFLECTION + plane] / spacing + spacing * bend / 24 + state[end, HINGE + plane]


@inlined
def _plus(a: Terms, weight: float, b: Terms) -> Terms:
    return (
        a[0] + weight * b[0],
        a[1] + weight * b[1],
        a[2] + weight * b[2],
        a[3] + weight * b[3],
        a[4] + weight * b[4],
        a[5] + weight * b[5],
        a[6] + weight * b[6],
        a[7] + weight * b[7],
    )


@inlined
def _store(row: Array, terms: Terms) -> None:
    row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7] = terms


@inlined
def _section_terms(m: Member, frame: Frame, state: Array, i: int, row: int) -> Terms:
    """The change of a station's strain or a curvature, before that of its own deflection is counted."""
    section, height = frame.section[i], i / (len(state) - 2)
    f = section[_FLEXIBILITY + 3 * row :]
    arm_y = frame.offset[i, 0] + state[i, DEFLECTION]
    arm_x = frame.offset[i, 1] + state[i, DEFLECTION + 1]
    top = height * m.EA * m.radius
    bottom = m.EA * m.radius - top
    constant = f[0] * section[0] + f[1] * section[1] + f[2] * section[2]
    per_load = (f[0] + f[1] * arm_y + f[2] * arm_x) * m.EA
    return constant, per_load, 0.0, 0.0, f[1] * bottom, f[2] * bottom, f[1] * top, f[2] * top


@inlined
def _next_deflection(h: float, state: Array, i: int, plane: int, u: Pair, k: Pair, own_k: Terms) -> Terms:
    """Numerov's rule at station i − 1, from the changes of deflection and curvature at i − 2 and i − 1."""
    weight, deflection, curvature = h * h / 12, DEFLECTION + plane, CURVATURE + plane
    bend = weight * (state[i - 2, curvature] + 10 * state[i - 1, curvature] + state[i, curvature])
    gap = state[i - 2, deflection] - 2 * state[i - 1, deflection] + state[i, deflection]
    terms = (-gap - bend - h * state[i - 1, HINGE + plane], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    terms = _plus(_plus(terms, -1.0, u[0]), 2.0, u[1])
    terms = _plus(_plus(terms, -weight, k[0]), -weight, own_k)
    return _plus(terms, -10 * weight - h * state[i - 1, HINGE_REACH], k[1])


@inner
def _march(m: Member, frame: Frame, state: Array) -> None:
    """Express every change in the unknowns. The top's deflection must be zero: two equations."""
    h, N, top = m.spacing, state[-1, LOAD], len(state) - 2
    y, x, first = number(0), number(1), h * h * top / m.radius
    uy = ux = ky = kx = (_NONE, _NONE)
    for i in range(top + 1):
        strain = _section_terms(m, frame, state, i, y)
        own_ky, own_kx = _section_terms(m, frame, state, i, x), _section_terms(m, frame, state, i, x + 1)
        f = frame.section[i, _FLEXIBILITY:]
        own_uy = own_ux = _NONE
        if i == 1:
            own_uy = (0.0, 0.0, first, 0.0, 0.0, 0.0, 0.0, 0.0)
            own_ux = (0.0, 0.0, 0.0, first, 0.0, 0.0, 0.0, 0.0)
        elif i > 1:
            free_y = _next_deflection(h, state, i, y, uy, ky, own_ky)
            free_x = _next_deflection(h, state, i, x, ux, kx, own_kx)
            if i == top:
                _store(frame.system[0], free_y)
                _store(frame.system[1], free_x)
            else:
                coupling = N * h * h / 12
                a, b, d = 1 + coupling * f[4], coupling * f[5], 1 + coupling * f[8]
                scale = 1 / (a * d - b * b)
                own_uy = _plus(_plus(_NONE, d * scale, free_y), -b * scale, free_x)
                own_ux = _plus(_plus(_NONE, a * scale, free_x), -b * scale, free_y)
        own_ky = _plus(_plus(own_ky, N * f[4], own_uy), N * f[5], own_ux)
        own_kx = _plus(_plus(own_kx, N * f[7], own_uy), N * f[8], own_ux)
        march = frame.march[i]
        _store(march[STRAIN], _plus(_plus(strain, N * f[1], own_uy), N * f[2], own_ux))
        _store(march[CURVATURE], own_ky)
        _store(march[CURVATURE + 1], own_kx)
        _store(march[DEFLECTION], own_uy)
        _store(march[DEFLECTION + 1], own_ux)
        uy, ux, ky, kx = (uy[1], own_uy), (ux[1], own_ux), (ky[1], own_ky), (kx[1], own_kx)


@inner
def _end_equations(m: Member, frame: Frame, state: Array) -> None:
    """Each end's moment is its spring times its rotation."""
    march, h = frame.march, m.spacing
    for side in range(2):
        end, inward = (len(state) - 2, -1) if side else (0, 1)
        spring = m.top_spring if side else m.bottom_spring
        per_moment, per_rotation = (0.0, 1.0) if spring == math.inf else (1.0, spring)
        for plane in range(2):
            row, k = frame.system[2 + 2 * side + plane], CURVATURE + plane
            for term in range(TERMS):
                bend = (
                    7 * march[end, k, term]
                    + 6 * march[end + inward, k, term]
                    - march[end + 2 * inward, k, term]
                )
                turn = march[end + inward, DEFLECTION + plane, term] / h + h * bend / 24
                row[term] = per_rotation * (turn + state[end, HINGE_REACH] * march[end, k, term])
            row[_BOTTOM + 2 * side + plane] += per_moment * m.EA * m.radius
            row[_ONE] += per_rotation * end_rotation(state, h, end, inward, plane)
            row[_ONE] += per_moment * state[-1, BOTTOM_MOMENT + 2 * side + plane]


@inner
def _eliminate(system: Array) -> float:
    """Gauss–Jordan on columns 1–7, in place, for both right-hand sides; gives the determinant's sign."""
    sign = 1.0
    for row in range(_EQUATIONS):
        size = 0.0
        for column in range(1, TERMS):
            size = max(size, abs(system[row, column]))
        for column in range(TERMS + 1):
            system[row, column] /= size
    for k in range(_EQUATIONS):
        pivot = k
        for row in range(k + 1, _EQUATIONS):
            if abs(system[row, k + 1]) > abs(system[pivot, k + 1]):
                pivot = row
        scale = 1 / system[pivot, k + 1]
        if (scale < 0) != (pivot != k):
            sign = -sign
        for column in range(TERMS + 1):
            swapped = system[pivot, column] * scale
            system[pivot, column] = system[k, column]
            system[k, column] = swapped
        for row in range(_EQUATIONS):
            factor = system[row, k + 1]
            if row != k and factor != 0:
                for column in range(TERMS + 1):
                    system[row, column] -= factor * system[k, column]
    return sign


@inner
def linearise(m: Member, frame: Frame, state: Array, y: float, x: float, which: int) -> float:
    """Fill frame.change[which], holding (0) or raising by one (1) the control station's strain at (x, y).

    Gives the Jacobian's sign, which changes only where the path crosses another.
    """
    system, march, station = frame.system, frame.march, int(state[-1, CONTROL_STATION])
    _march(m, frame, state)
    _end_equations(m, frame, state)
    for term in range(TERMS):
        system[6, term] = march[station, 0, term] + y * march[station, 1, term] + x * march[station, 2, term]
    for row in range(_EQUATIONS):
        system[row, TERMS] = -1.0 if row == 6 else 0.0
    sign = _eliminate(system)
    change, side = frame.change[which], TERMS if which else _ONE
    for i in range(len(march)):
        for row in range(5):
            total = 0.0 if which else march[i, row, _ONE]
            for unknown in range(_EQUATIONS):
                total -= march[i, row, unknown + 1] * system[unknown, side]
            change[i, row] = total
        for plane in range(2):
            change[i, HINGE + plane] = state[i, HINGE_REACH] * change[i, CURVATURE + plane]
    change[-1, LOAD] = -system[0, side] * m.EA
    for k in range(4):
        change[-1, BOTTOM_MOMENT + k] = -system[_BOTTOM - 1 + k, side] * m.EA * m.radius
    change[-1, 5] = change[-1, 6] = 0.0
    return sign


@inner
def advance(state: Array, change: Array, amount: float) -> None:
    for i in range(len(state)):
        for column in range(MOVING):
            state[i, column] += amount * change[i, column]
    for i in range(len(state) - 1):
        state[i, HINGE_SHORTENING] += amount * state[i, HINGE_REACH] * change[i, STRAIN]


@inner
def converge(work: Work, m: Member, frame: Frame, edge: Array, state: Array, reach: float) -> int:
    """Correct `state` with its control strain held; gives the iterations taken, or −1."""
    point = edge[int(state[-1, CONTROL_POINT])]
    correction = frame.change[0]
    for iteration in range(_MOST_ITERATIONS):
        error = assess(work, m, frame, state)
        if error <= _TOLERANCE:
            return iteration
        if error == math.inf:
            break
        linearise(m, frame, state, point[Y], point[X], number(0))
        largest = 0.0
        for i in range(len(state) - 1):
            bending = abs(correction[i, CURVATURE]) + abs(correction[i, CURVATURE + 1])
            largest = max(largest, abs(correction[i, STRAIN]) + 2 * m.radius * bending)
        # Damping now and then breaks a cycle between two sides of a kink.
        advance(state, correction, min(0.5 if iteration > 6 and iteration % 3 else 1.0, reach / largest))
    return -1
