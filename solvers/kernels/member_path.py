"""Following a member through its peak and any snap-back.

The control is the extreme compressive strain at the station where that grows fastest. It keeps
rising when the load and the deflection both turn back, so it does the work of an arc length.
"""

import math

from fibre.jit import inner, kernel, number
from fibre.kernels import resultants
from fibre.kernels.mesher import AREA, X, Y
from fibre.kernels.resultants import MODULUS, Sections, Work
from materials.arrays import AnyArray, Array
from solvers.kernels import member_newton as newton
from solvers.kernels import stepping
from solvers.kernels.member_hinges import copy_state, plan_step, release_rivals, softening, survey
from solvers.kernels.member_newton import (
    CONTROL_POINT,
    CONTROL_STATION,
    CURVATURE,
    DEFLECTION,
    LOAD,
    STRAIN,
    Frame,
    Member,
)
from solvers.kernels.member_output import record, record_shape
from solvers.kernels.stepping import CONTROL, COUNT, RATE, STILL_RISING, STOP, VALUE, Limits

# Columns of `loading`; the first three are pairs, in the plane of D and lateral.
E_BOTTOM, E_TOP, BOW = 0, 2, 4
LENGTH, BOTTOM_SPRING, TOP_SPRING, HINGE_LENGTH, PRELOAD = range(6, 11)
# Where small steps find no equilibrium the member snaps; these shares of the strain are tried as leaps.
_FIRST_LEAP, _LAST_LEAP = 0.002, 0.6


@inner
def _commit(work: Work, state: Array) -> None:
    for i in range(len(state) - 1):
        resultants.commit(work, i, state[i, STRAIN], state[i, CURVATURE], state[i, CURVATURE + 1])


@inner
def _tangent(m: Member, frame: Frame, edge: Array, state: Array) -> float:
    point = edge[int(state[-1, CONTROL_POINT])]
    return newton.linearise(m, frame, state, point[Y], point[X], number(1))


@inner
def _strayed(m: Member, frame: Frame, before: Array, heading: Array, step: float, after: Array) -> bool:
    """Whether the step landed on another branch: far from the shape predicted, or facing backwards."""
    predicted = missed = onward = 0.0
    rates = frame.change[1]
    for i in range(len(before) - 1):
        onward += rates[i, STRAIN] * (after[i, STRAIN] - before[i, STRAIN]) / (m.radius * m.radius)
        for plane in range(2):
            k, u = CURVATURE + plane, DEFLECTION + plane
            onward += rates[i, k] * (after[i, k] - before[i, k])
            expected = before[i, u] + step * heading[i, u]
            predicted, missed = max(predicted, abs(expected)), max(missed, abs(after[i, u] - expected))
    return onward < 0 or missed > 0.3 * predicted


@inner
def _accept(
    work: Work, m: Member, frame: Frame, edge: Array, state: Array, trial: Array, row: Array, s: float
) -> None:
    """Record a step, and leave the tangent for the next in frame.change[1]."""
    _commit(work, state)
    plan_step(m, frame, edge, state, trial)
    newton.assess(work, m, frame, state)
    _tangent(m, frame, edge, state)
    row[CONTROL], row[VALUE], row[RATE] = s, state[-1, LOAD], frame.change[1, -1, LOAD]


@inner
def _trace(
    work: Work,
    m: Member,
    frame: Frame,
    edge: Array,
    limits: Limits,
    preload: float,
    path: Array,
    states: Array,
) -> tuple[int, int, int]:
    """Follow the path from states[0]; gives the last step, the peak's step and why it stopped."""
    heading, scratch = states[-1], states[-2]
    states[0, -1, CONTROL_STATION] = len(frame.offset) // 2
    newton.assess(work, m, frame, states[0])
    stable_sign = newton.linearise(m, frame, states[0], 0.0, 0.0, number(1))
    if frame.change[1, -1, LOAD] < 0:
        # Under a large eccentricity the centre may stretch; head the way the load rises.
        stable_sign = -stable_sign
        newton.advance(frame.change[1], frame.change[1], -2.0)
    _accept(work, m, frame, edge, states[0], scratch, path[0], 0.0)
    copy_state(frame.change[1], heading)
    high, low, _ = survey(edge, states[0])
    share, _ = stepping.progress(high, low, states[0, -1, LOAD], limits, preload)
    length = m.spacing * (len(frame.offset) - 1)
    s, beyond, longest = 0.0, math.inf, (m.radius / length) ** 2
    last = peak = 0
    leap = 0.0
    stop = stepping.NO_EQUILIBRIUM
    for _ in range(2 * len(path)):
        here, trial, best = path[last], states[last + 1], path[peak, VALUE]
        negligible = 3e-6 * best
        step = min(max(stepping.FIRST_STEP * 8 * limits.growth, limits.growth * high), longest)
        step = stepping.bisected(step, beyond - s, here[RATE], negligible)
        if leap:
            step = leap * high
            release_rivals(edge, states[last], high)
        copy_state(states[last], trial)
        newton.advance(trial, heading, step)
        sound = newton.converge(work, m, frame, edge, trial, 0.2 * high + 1e-4) >= 0
        N, stop, new_hinge = trial[-1, LOAD], stepping.NO_EQUILIBRIUM, False
        if sound:
            sign = _tangent(m, frame, edge, trial)
            softens, new_hinge = softening(frame, trial)
            sound = N > 0 and math.isfinite(frame.change[1, -1, LOAD])
            if last > 0 and not leap and _strayed(m, frame, states[last], heading, step, trial):
                sound = sound and step < 2e-4 * high
            if sound and sign != stable_sign and not softens and best <= N and not leap:
                sound, stop = False, stepping.BIFURCATION
        if not sound:
            if leap > _LAST_LEAP or (stop == stepping.BIFURCATION and step < 1e-5 * high):
                break
            if leap or (stop != stepping.BIFURCATION and step < 1e-4 * high + stepping.SMALLEST_STEP):
                leap = max(2 * leap, _FIRST_LEAP)
            longest = step / 3
            continue
        new_high, low, _ = survey(edge, trial)
        new_share, limit = stepping.progress(new_high, low, N, limits, preload)
        if stepping.overshot(new_share):
            if leap or step < stepping.SMALLEST_STEP:
                return last, peak, limit
            longest = step * (1 - share) / (new_share - share)
            continue
        if not leap and stepping.passed_a_peak(here, N, frame.change[1, -1, LOAD], step, best, negligible):
            beyond = s + step
            continue
        if new_hinge and not leap and step > 0.005 * high + 1e-6:
            longest = step / 2
            continue
        s, share, high, last = s + step, new_share, new_high, last + 1
        longest, leap = 2 * max(longest, step), 0.0
        if s >= beyond * (1 - 1e-12):
            beyond = math.inf
        _accept(work, m, frame, edge, trial, scratch, path[last], s)
        copy_state(frame.change[1], heading)
        if best < N:
            peak = last
        stop = stepping.reason_to_stop(share, limit, high, N, path[peak, VALUE], limits)
        if stop != stepping.GOING:
            return last, peak, stop
        stop = stepping.NO_EQUILIBRIUM
        if last == len(path) - 3:
            break
    return last, peak, stop


@inner
def _start(
    sections: Sections,
    case: int,
    work: Work,
    m: Member,
    frame: Frame,
    limits: Limits,
    preload: float,
    path: Array,
    states: Array,
) -> int:
    """Lay the member out and put any preload on the bare steel; gives the state to go on from, or −1."""
    resultants.load(sections, case, work)
    for i in range(states.shape[1]):
        for column in range(newton.STATE_COLUMNS):
            states[0, i, column] = 0.0
    if preload == 0:
        return 0
    resultants.remove_concrete(work)
    last, _, stop = _trace(work, m, frame, sections.edge[case], limits, preload, path, states)
    state = states[last]
    for i in range(len(state) - 1):
        resultants.cast_concrete(work, i, state[i, STRAIN], state[i, CURVATURE], state[i, CURVATURE + 1])
    return last if stop == stepping.AT_PRELOAD else -1


@inner
def _fill(
    work: Work,
    m: Member,
    frame: Frame,
    edge: Array,
    states: Array,
    places: Array,
    critical: int,
    curves: Array,
    first: int,
) -> int:
    """Solve at each place, under the control and hinges of the step that it lies in; gives the count."""
    trial, span = states[-1], frame.change[1]
    count = committed = 0
    solved_at = 0.0
    for place in places:
        k = int(place)
        while work.unloading and committed < place:
            _commit(work, states[committed])
            committed += 1
        if place > k:
            # A parabola through the step's two ends and the last point solved between them.
            share, earlier = place - k, solved_at - k
            weight = (1 - share) / (earlier * (1 - earlier)) if 0.1 * share < earlier < share else 0.0
            for i in range(len(trial)):
                for column in range(newton.MOVING):
                    chord = states[k + 1, i, column] - states[k, i, column]
                    if weight:
                        chord += weight * (trial[i, column] - states[k, i, column] - earlier * chord)
                    span[i, column] = chord
        copy_state(states[k], trial)
        solved_at = 0.0
        if place > k:
            newton.advance(trial, span, place - k)
            if newton.converge(work, m, frame, edge, trial, 1e-3) < 0:
                continue
            solved_at = place
        record(m, frame, edge, trial, critical, curves, first + count)
        count += 1
    return count


@inner
def _member(sections: Sections, case: int, work: Work, frame: Frame, given: Array, biaxial: bool) -> Member:
    top = len(frame.offset) - 1
    for i in range(top + 1):
        for plane in range(2):
            bow = given[BOW + plane] * math.sin(math.pi * min(i, top - i) / top)
            eccentricity = (
                given[E_BOTTOM + plane] + (given[E_TOP + plane] - given[E_BOTTOM + plane]) * i / top
            )
            frame.offset[i, plane], frame.offset[i, 2 + plane] = eccentricity + bow, bow
    resultants.load(sections, case, work)
    EA = EI = 0.0
    for i in range(work.fibres.shape[1]):
        stiffness = work.fibres[MODULUS, i] * work.fibres[AREA, i]
        EA += stiffness
        EI += stiffness * work.fibres[Y, i] * work.fibres[Y, i]
    spacing = given[LENGTH] / top
    return Member(
        spacing, given[BOTTOM_SPRING], given[TOP_SPRING], given[HINGE_LENGTH], biaxial, EA, math.sqrt(EI / EA)
    )


@kernel
def solve_members(
    biaxial: bool,
    sections: Sections,
    loading: Array,
    limits: Limits,
    work: Work,
    frame: Frame,
    paths: Array,
    states: Array,
    places: Array,
    summary: Array,
    peaks: Array,
    curves: Array,
    firsts: AnyArray,
    shapes: Array,
) -> None:
    """For each case: its `summary` row, its `peaks` column, `curves` from firsts[case] on, and its shape."""
    for case in range(len(loading)):
        edge, preload, out = sections.edge[case], loading[case, PRELOAD], summary[case]
        m = _member(sections, case, work, frame, loading[case], biaxial)
        start = _start(sections, case, work, m, frame, limits, preload, paths[1], states[1])
        if start < 0:
            out[STOP] = stepping.PRELOAD_FAILS
            continue
        copy_state(states[1, start], states[0, 0])
        last, peak, out[STOP] = _trace(work, m, frame, edge, limits, 0.0, paths[0], states[0])
        if last < 1:
            continue
        out[STILL_RISING] = peak == last and out[STOP] != stepping.BIFURCATION
        _, _, critical = survey(edge, states[0, peak])
        record(m, frame, edge, states[0, peak], critical, peaks, case)
        if not limits.points:
            continue
        record_shape(m, frame, states[0, peak], shapes, case * len(frame.offset))
        if work.unloading:
            _start(sections, case, work, m, frame, limits, preload, paths[1], states[1])
        stepping.space_points(paths[0], last, peak, places)
        count = _fill(work, m, frame, edge, states[0], places, critical, curves, firsts[case])
        out[COUNT] = count
        for at in range(firsts[case], firsts[case] + count):
            # A ripple from the mesh can lift a point a hair over the solved peak; keep the two in step.
            if curves[0, at] > peaks[0, case]:
                for row in range(len(peaks)):
                    peaks[row, case] = curves[row, at]
