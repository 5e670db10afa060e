"""Equilibrium of a cantilever under a held axial load N and a transverse load V.

Half a beam is such a cantilever, with its base at mid-span and its tip on the support. Statics gives
each station's moment as V·arm + N·(tip's deflection − u + lean). Curvature is a parabola over each panel
of three stations. A Newton step marches from the base in terms of two unknowns, the changes of the base's
curvature and of the tip's deflection, so it stays regular where the base's moment peaks.

Softening would gather at the base alone, and so depend on the stations. Once it starts, the panels of the
hinge therefore bend with the base, and their own sections are no longer asked. With the base's curvature κ
and moment M, and a star for the values at the hinge's onset, their mean curvature is

    κ_hinge = κ − shortfall · early_plastic
    early_plastic = κ_plastic, clipped to ±|κ_plastic*|,  where κ_plastic = κ − M/EI
    shortfall = (κ* − κ_hinge*) / κ_plastic*

So the hinge takes all of the base's plastic curvature beyond that at the onset, but only the share of the
earlier part that it took before. If it took all of that too, later loops would lean to one side.

A section that only just needs a hinge would give one answer with it and another without. So the hinge has
a `grip` from 0 to 1, which `onset` sets. Until that is 1, the panels' sections are still asked, and

    change of a panel's curvature = grip · change of κ_hinge + (1 − grip) · change of its own
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.lanes import WIDTH, Lanes, mask_of, pick, read, spread, where, write
from cfst_fibre.jit.decorators import inlined, inner, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Work, record

# `lean` is the bow's share of the axial load's lever.
STATION = record("x arm lean")
# N and M are what the fibres carry. `stiffness` is against bending at constant N, and `give` is 1/EA.
# `moved` is how far a fibre's strain may have changed since they were found.
SECTION = record("strain curvature u N M give ES stiffness moved")
STATE = np.dtype(
    [
        ("N", float),
        ("V", float),
        ("rotation", float),  # of the base's spring
        ("shortening", float),
        # Along the path, for each unit of the base's curvature.
        ("V_rate", float),
        ("deflection_rate", float),
        # The hinge, as above.
        ("hinge", np.int64),  # its last station, or 0 before it forms
        ("grip", float),
        ("shortfall", float),
        ("early_plastic", float),
        ("plastic_at_onset", float),  # |κ_plastic*|
        # What Newton's method met on the way to this state.
        ("base_softened", bool),  # in bending or under N
        ("base_crushed", bool),  # under N
        ("outside_softened", np.int64),  # the first station outside the hinge that did, or 0
    ],
    align=True,
)
# A change is linear in the unknowns: lane _FIXED + lane _BASE × the base's + lane _TIP × the tip's.
CHANGE = np.dtype([("curvature", "f8", WIDTH), ("u", "f8", WIDTH)])
_FIXED, _BASE, _TIP = range(3)
# What a step holds at its target.
BY_CURVATURE, BY_DEFLECTION, BY_LOAD = range(3)

# A section's tangents are trusted over this share of the base's strain, and at most over this strain.
_TRUSTED_SHARE, TRUSTED_STRAIN = 5e-4, 1e-6
# Shares of the elastic stiffness. The floor steers the iteration and never enters the balance.
FLOOR, SOFT = 1e-4, 1e-3
LEAST_STRAIN_TO_HINGE = 0.002  # a drop on cracking is no hinge
ITERATIONS = 25
# After so many iterations, two in three are damped. That breaks a cycle between the two sides of a kink.
_UNDAMPED, _DAMPING = 6, 0.5
_ROUNDING = 1e-9


class Member(NamedTuple):
    flexibility: float  # of the base's spring, in rad/(N·mm)
    EA: float  # elastic
    EI: float
    top: float
    bottom: float


class Frame(NamedTuple):
    """Row TRIAL of `sections` and of `states` is being solved for; ACCEPTED is the last step's."""

    stations: Any
    sections: Any
    states: Any
    changes: Any


TRIAL, ACCEPTED, PEAK = range(3)


@inner
def copy_state(frame: Frame, source: int, target: int) -> None:
    frame.states[target] = frame.states[source]
    for i in range(len(frame.stations)):
        frame.sections[target, i] = frame.sections[source, i]


@inner
def put_at_rest(frame: Frame) -> None:
    state = frame.states[ACCEPTED]
    state.N = state.V = state.rotation = state.shortening = 0.0
    state.hinge = 0
    state.grip = state.shortfall = state.early_plastic = state.plastic_at_onset = 0.0
    for section in frame.sections[ACCEPTED]:
        section.strain = section.curvature = section.u = section.N = section.M = 0.0


@inner
def expect_elastic(m: Member, frame: Frame) -> None:
    """For a start or a reversal: the tangents on the way in say nothing of the way back."""
    for section in frame.sections[ACCEPTED]:
        section.give, section.ES, section.stiffness, section.moved = 1 / m.EA, 0.0, m.EI, math.inf


@inlined
def _is_asked(state: Any, station: int) -> bool:
    """Whether the station's own section counts, or the hinge has wholly taken it over."""
    return station == 0 or station >= state.hinge or state.grip < 1


@inlined
def half_depth(m: Member) -> float:
    return (m.top - m.bottom) / 2


@inlined
def moment(frame: Frame, row: int, i: int) -> float:
    """The moment that statics puts on station i."""
    state, station, sections = frame.states[row], frame.stations[i], frame.sections[row]
    return state.V * station.arm + state.N * (sections[len(sections) - 1].u - sections[i].u + station.lean)


@inlined
def extremes(m: Member, section: Any) -> tuple[float, float]:
    bending = section.curvature * m.top, section.curvature * m.bottom
    return section.strain + max(bending), section.strain + min(bending)


@inner
def forces(work: Work, i: int, strain: float, curvature: float) -> response.Forces:
    return response.trial(work, i, strain, curvature)


@inner
def _assess(work: Work, m: Member, frame: Frame) -> bool:
    """Try each section that has moved beyond its tangents' reach; true if there was one."""
    state, sections = frame.states[TRIAL], frame.sections[TRIAL]
    high, low = extremes(m, sections[0])
    trusted = min(_TRUSTED_SHARE * max(high, -low) + 1e-14, TRUSTED_STRAIN)
    tried = False
    for i in range(len(sections)):
        section = sections[i]
        if not _is_asked(state, i):
            continue
        if section.moved > trusted:
            f = forces(work, i, section.strain, section.curvature)
            section.N, section.M, section.ES, section.moved, tried = f.N, f.M, f.ES, 0.0, True
            section.give, crushed = 1 / max(abs(f.EA), FLOOR * m.EA), f.EA <= FLOOR * m.EA
            stiffness = f.EI - f.ES * f.ES * section.give
            high, low = extremes(m, section)
            past_cracking = max(high, -low) > LEAST_STRAIN_TO_HINGE
            if i == 0:
                section.stiffness = stiffness
                state.base_softened |= past_cracking and (crushed or stiffness <= SOFT * m.EI)
                state.base_crushed |= crushed
            else:
                # Stiffening keeps the other stations off the falling branch, or carries them over a dip.
                section.stiffness = max(abs(stiffness), FLOOR * m.EI)
                softens = past_cracking and (crushed or stiffness <= 0)
                if softens and i >= state.hinge and not state.outside_softened:
                    state.outside_softened = i
    return tried


@inlined
def _unit(lane: int) -> Lanes:
    return where(mask_of(1 << lane), 1.0, 0.0)


@inlined
def _unbalanced(frame: Frame, i: int) -> Lanes:
    """The moment that more curvature must carry at station i, if only the tip moves."""
    section, N = frame.sections[TRIAL, i], frame.states[TRIAL].N
    carried = section.M + section.ES * section.give * (N - section.N)
    return (moment(frame, number(TRIAL), i) - carried) * _unit(number(_FIXED)) + N * _unit(number(_TIP))


@inlined
def _change_of_load(frame: Frame) -> Lanes:
    carried = frame.sections[TRIAL, 0].stiffness * _unit(number(_BASE))
    return (carried - _unbalanced(frame, number(0))) * (1 / frame.stations[0].arm)


@inlined
def _change_of_rotation(m: Member, frame: Frame, load: Lanes) -> Lanes:
    state, base = frame.states[TRIAL], number(0)
    slack = m.flexibility * moment(frame, number(TRIAL), base) - state.rotation
    turn = m.flexibility * (load * frame.stations[0].arm + state.N * _unit(number(_TIP)))
    return slack * _unit(number(_FIXED)) + turn


@inlined
def _change_of_early_plastic(m: Member, frame: Frame) -> Lanes:
    base, state = frame.sections[TRIAL, 0], frame.states[TRIAL]
    plastic = base.curvature - base.M / m.EI
    rate = 1 - base.stiffness / m.EI if abs(plastic) < state.plastic_at_onset else 0.0
    behind = max(min(plastic, state.plastic_at_onset), -state.plastic_at_onset) - state.early_plastic
    return behind * _unit(number(_FIXED)) + rate * _unit(number(_BASE))


@inner
def widen_hinge(m: Member, frame: Frame, least: int) -> None:
    """Form the hinge up to station `least`, or add a panel to it."""
    state, sections, stations = frame.states[ACCEPTED], frame.sections[ACCEPTED], frame.stations
    if not state.hinge:
        rotation = 0.0
        for i in range(2, least + 1, 2):
            curvature = (
                sections[i - 2].curvature + 4 * sections[i - 1].curvature + sections[i].curvature
            ) / 6
            rotation += curvature * (stations[i].x - stations[i - 2].x)
        state.early_plastic = sections[0].curvature - sections[0].M / m.EI
        state.plastic_at_onset = abs(state.early_plastic)
        shortfall = (sections[0].curvature - rotation / stations[least].x) / state.early_plastic
        state.shortfall = min(shortfall, 1.0) if shortfall > 0 else 0.0
    state.hinge = max(state.hinge + 2, least)


@inner
def linearise(m: Member, frame: Frame) -> None:
    """Express every change in the two unknowns."""
    stations, changes = frame.stations, frame.changes
    sections, state = frame.sections[TRIAL], frame.states[TRIAL]
    load, N = _change_of_load(frame), state.N
    u, turn, first = spread(0.0), _change_of_rotation(m, frame, load), _unit(number(_BASE))
    write(changes[0].curvature, first)
    write(changes[0].u, u)
    of_hinge = first - state.shortfall * _change_of_early_plastic(m, frame)
    for i in range(2, len(stations), 2):
        h, grip = (stations[i].x - stations[i - 2].x) / 2, state.grip if i <= state.hinge else 0.0
        gripped = grip * of_hinge
        first = gripped + (1 - grip) * first
        # Each of the two sections' own curvatures adds to both deflections, and so to both moments.
        for_middle = _unbalanced(frame, i - 1) + load * stations[i - 1].arm
        for_middle = for_middle - N * (u + h * turn + h * h / 24 * (7 * first + 5 * gripped))
        for_last = _unbalanced(frame, i) + load * stations[i].arm
        for_last = for_last - N * (u + 2 * h * turn + h * h * (2 / 3) * (first + 2 * gripped))
        coupling = (1 - grip) * N * h * h
        a, b = sections[i - 1].stiffness + coupling / 4, -coupling / 24
        c, d = coupling * (4 / 3), sections[i].stiffness
        scale = 1 / (a * d - b * c)
        own_middle = d * scale * for_middle - b * scale * for_last
        own_last = a * scale * for_last - c * scale * for_middle
        middle, last = gripped + (1 - grip) * own_middle, gripped + (1 - grip) * own_last
        write(changes[i - 1].curvature, own_middle if _is_asked(state, i - 1) else middle)
        write(changes[i - 1].u, u + h * turn + h * h / 24 * (7 * first + 6 * middle - last))
        u = u + 2 * h * turn + h * h * (2 / 3) * (first + 2 * middle)
        turn = turn + h / 3 * (first + 4 * middle + last)
        write(changes[i].curvature, own_last if _is_asked(state, i) else last)
        write(changes[i].u, u)
        first = own_last
    state.deflection_rate = pick(u, _BASE) / (1 - pick(u, _TIP))
    state.V_rate = pick(load, _BASE) + pick(load, _TIP) * state.deflection_rate


@inner
def start_trial(m: Member, frame: Frame, N: float) -> None:
    """From the accepted state, under N."""
    copy_state(frame, number(ACCEPTED), number(TRIAL))
    frame.states[TRIAL].N = N
    linearise(m, frame)


@inlined
def _value(change: Lanes, base: float, tip: float) -> float:
    return pick(change, _FIXED) + pick(change, _BASE) * base + pick(change, _TIP) * tip


@inlined
def _change_of_strain(section: Any, N: float, curvature: float) -> float:
    return (N - section.N - section.ES * curvature) * section.give


@inner
def _advance(m: Member, frame: Frame, control: int, target: float, share: float, reach: float) -> float:
    """Take `share` of Newton's step, or less to move no strain by over `reach`; gives the share taken."""
    sections, changes, state = frame.sections[TRIAL], frame.changes, frame.states[TRIAL]
    end, load = len(sections) - 1, _change_of_load(frame)
    if control == BY_CURVATURE:
        held = _unit(number(_BASE)) + (sections[0].curvature - target) * _unit(number(_FIXED))
    elif control == BY_DEFLECTION:
        held = _unit(number(_TIP)) + (sections[end].u - target) * _unit(number(_FIXED))
    else:
        held = load + (state.V - target) * _unit(number(_FIXED))
    closed = read(changes[end].u) - _unit(number(_TIP))
    without_tip = held * pick(closed, _TIP) - closed * pick(held, _TIP)
    without_base = held * pick(closed, _BASE) - closed * pick(held, _BASE)
    base = -pick(without_tip, _FIXED) / pick(without_tip, _BASE)
    tip = -pick(without_base, _FIXED) / pick(without_base, _TIP)
    largest = 1e-300
    for i in range(end + 1):
        if _is_asked(state, i):
            curvature = _value(read(changes[i].curvature), base, tip)
            strain = _change_of_strain(sections[i], state.N, curvature)
            largest = max(largest, abs(strain) + abs(curvature) * half_depth(m))
    share = min(share, reach / largest) if math.isfinite(base + tip) else math.nan
    state.rotation += share * _value(_change_of_rotation(m, frame, load), base, tip)
    state.early_plastic += share * _value(_change_of_early_plastic(m, frame), base, tip)
    state.V += share * _value(load, base, tip)
    for i in range(end + 1):
        section, curvature = sections[i], _value(read(changes[i].curvature), base, tip)
        strain, unbalanced = _change_of_strain(section, state.N, curvature), state.N - section.N
        section.M += share * (section.ES * section.give * unbalanced + section.stiffness * curvature)
        section.N += share * unbalanced
        section.strain += share * strain
        section.curvature += share * curvature
        section.moved += share * (abs(strain) + abs(curvature) * half_depth(m))
        section.u += share * _value(read(changes[i].u), base, tip)
    return share


@inner
def converge(
    work: Work, m: Member, frame: Frame, control: int, target: float, reach: float, iterations: int
) -> bool:
    """Move the linearised trial state until it is in balance with its control at `target`.

    The state's flags then say what was met on the way.
    """
    state = frame.states[TRIAL]
    state.base_softened, state.base_crushed, state.outside_softened = False, False, 0
    for iteration in range(iterations):
        damped = iteration >= _UNDAMPED and iteration % 3 != 0
        share = _advance(m, frame, control, target, _DAMPING if damped else 1.0, reach)
        if not share > 0:
            break
        if not _assess(work, m, frame) and share == 1:
            return True
        linearise(m, frame)
    return False


@inner
def accept(work: Work, frame: Frame) -> None:
    """Make the trial state the member's history."""
    now, then, state = frame.sections[TRIAL], frame.sections[ACCEPTED], frame.states[TRIAL]
    share = (
        1 - state.shortfall if abs(state.early_plastic) < state.plastic_at_onset * (1 - _ROUNDING) else 1.0
    )
    for i in range(2, len(now), 2):
        own = now[i - 2].strain + 4 * now[i - 1].strain + now[i].strain
        own = (own - then[i - 2].strain - 4 * then[i - 1].strain - then[i].strain) / 6
        grip = state.grip if i <= state.hinge else 0.0
        strain = grip * share * (now[0].strain - then[0].strain) + (1 - grip) * own
        state.shortening += strain * (frame.stations[i].x - frame.stations[i - 2].x)
    for i in range(len(now)):
        if _is_asked(state, i):
            response.commit(work, i, now[i].strain, now[i].curvature, 0.0)
    copy_state(frame, number(TRIAL), number(ACCEPTED))
