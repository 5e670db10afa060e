"""Taking a beam or a cantilever along its path of displacements.

A step that reaches the next point of the curve is controlled by the deflection. Any other is controlled
by the base's curvature, which goes on growing through a snap-back.
"""

import math
from typing import Any, NamedTuple

from fibre.jit import inner, kernel, number
from fibre.kernels import response
from fibre.kernels.layout import Sections, Work, record
from materials.arrays import AnyArray, Array
from solvers.kernels import lateral_newton as newton
from solvers.kernels import stepping
from solvers.kernels.lateral_newton import ACCEPTED, PEAK, TRIAL, Frame, Member, Slopes
from solvers.kernels.routes import Routes, add_peak, longest_step

# Of the equivalent cantilever, in N and mm. `level` is the length from the base over which V's arm is constant.
LOADING = record("length level N bow flexibility hinge_length preload")
SUMMARY = record("strain_reached cast_strain cast_curvature", "stop count", "still_rising")
ROWS = ("displacement", "H", "M", "curvature", "shortening", "strain", "strain_max", "strain_min")
DISPLACEMENT, H, M, CURVATURE, SHORTENING, STRAIN, STRAIN_MAX, STRAIN_MIN = range(len(ROWS))
SHAPE = record("z u M curvature")

_ITERATIONS, _ITERATIONS_TO_LEAP = 25, 200
# As shares of the longest step: the least tried, and the one within which a hinge's onset is placed.
_LEAST_STEP, _ONSET = 1e-3, 0.02
_LONGEST_LEAP = 20.0
_MOST_STEPS_TO_A_POINT = 5000


class Outputs(NamedTuple):
    summary: Any
    peaks: Array  # (rows, cases)
    curves: Array  # (rows, cases, points), with no points for peaks alone
    shapes: Any  # (cases, stations)


@inner
def _place_stations(given: Any, stations: Any) -> int:
    """Crowd them towards the greatest moment; gives the station at which a hinge would end."""
    panels, sloping = len(stations) // 2, given.length - given.level
    level_panels = max(panels // 8, 1) if given.level > 0 else 0
    graded = panels - level_panels
    # Between a beam's two loads the moment is level, so all of that length softens together.
    share = math.sqrt(min(max(given.hinge_length - given.level, 0.0) / sloping, 0.9))
    inside = min(max(int(share * graded + 0.5), 1), graded - 1) if share > 1e-3 else 0
    stations[0].x = 0.0
    for panel in range(1, panels + 1):
        j = panel - level_panels
        if j <= 0:
            x = given.level * panel / level_panels
        else:
            t = share * j / inside if j <= inside else share + (1 - share) * (j - inside) / (graded - inside)
            x = given.level + sloping * t * t
        stations[2 * panel].x, stations[2 * panel - 1].x = x, (stations[2 * panel - 2].x + x) / 2
    for station in stations:
        station.arm = min(given.length - station.x, sloping)
        station.lean = given.bow * math.cos(math.pi / 2 * station.x / given.length)
    return 2 * (level_panels + inside)


@inner
def _revert(m: Member, frame: Frame) -> Slopes:
    newton.copy_state(frame, number(ACCEPTED), number(TRIAL))
    return newton.linearise(m, frame)


@inner
def _expect_elastic(m: Member, frame: Frame) -> Slopes:
    """The tangents on the way in say nothing of the way back."""
    for section in frame.sections[ACCEPTED]:
        section.give, section.ES, section.stiffness = 1 / m.EA, 0.0, m.EI
    return _revert(m, frame)


@inner
def _hold(work: Work, m: Member, frame: Frame, N: float) -> bool:
    """Bring the axial load to N, with no transverse load; false if the member squashes or buckles."""
    state, length = frame.states[ACCEPTED], frame.stations[len(frame.stations) - 1].x
    # No step may leap from one side of a buckling load to a stable-looking state beyond the next.
    step = min(abs(N - state.N) / 4, m.EI / (length * length)) if N > 0 else abs(N - state.N) / 4
    _expect_elastic(m, frame)
    for _ in range(_MOST_STEPS_TO_A_POINT):
        load = N if abs(N - state.N) <= step * (1 + 1e-9) else state.N + math.copysign(step, N - state.N)
        newton.copy_state(frame, number(ACCEPTED), number(TRIAL))
        frame.states[TRIAL].N = load
        newton.linearise(m, frame)
        found, slopes = newton.converge(
            work, m, frame, number(newton.BY_LOAD), 0.0, 2e-3, number(_ITERATIONS)
        )
        if found and (
            load <= 0 or (slopes.V > 0 and slopes.deflection > 0 and not frame.states[TRIAL].crushed)
        ):
            newton.accept(work, frame)
            if load == N:
                return True
        else:
            step /= 2
            if step <= 1e-4 * abs(N):
                break
    return False


@inner
def _start(work: Work, m: Member, frame: Frame, given: Any, out: Any) -> int:
    """Apply any preload to the bare steel, then the held load."""
    state, sections = frame.states[ACCEPTED], frame.sections[ACCEPTED]
    state.N = state.V = state.rotation = state.shortening = state.largest_moment = 0.0
    state.hinge = 0
    for section in sections:
        section.strain = section.curvature = section.u = section.N = section.M = 0.0
    if given.preload:
        response.remove_concrete(work)
        if not _hold(work, m, frame, given.preload):
            return stepping.PRELOAD_FAILS
        for i in range(len(sections)):
            response.cast_concrete(work, i, sections[i].strain, sections[i].curvature, 0.0)
    out.cast_strain, out.cast_curvature = sections[0].strain, sections[0].curvature
    if not _hold(work, m, frame, given.N):
        return stepping.HELD_LOAD_FAILS
    state.V = 0.0
    return stepping.GOING


@inner
def _write(m: Member, frame: Frame, row: int, displacement: float, halves: int, point: Array) -> None:
    state, sections, stations = frame.states[row], frame.sections[row], frame.stations
    shortening = state.shortening
    for i in range(1, len(stations)):
        rise, bow = sections[i].u - sections[i - 1].u, stations[i - 1].lean - stations[i].lean
        shortening += rise * (rise / 2 + bow) / (stations[i].x - stations[i - 1].x)
    point[DISPLACEMENT], point[H], point[SHORTENING] = (
        displacement,
        halves * state.V * 1e-3,
        halves * shortening,
    )
    point[M], point[CURVATURE] = newton.moment(frame, row, number(0)) * 1e-6, sections[0].curvature
    point[STRAIN] = sections[0].strain
    point[STRAIN_MAX], point[STRAIN_MIN] = newton.extremes(m, sections[0])


@inner
def _follow(
    work: Work, m: Member, frame: Frame, hinge: int, halves: int, targets: Array, curve: Array, out: Any
) -> tuple[int, float]:
    """Write a point at each target. Gives the point that the peak precedes, or −1 if it is one, and its place."""
    state, trial = frame.states[ACCEPTED], frame.states[TRIAL]
    end, half_depth = len(frame.stations) - 1, (m.top - m.bottom) / 2
    base, tip = frame.sections[ACCEPTED, 0], frame.sections[ACCEPTED, end]
    new_base, new_tip = frame.sections[TRIAL, 0], frame.sections[TRIAL, end]
    origin, slopes = tip.u, _revert(m, frame)
    heading = turned_at = best = peak_at = reached = 0.0
    peak_before, share = -1, 1.0
    for point in range(len(targets) + 1):
        target = targets[point - 1] if point else 0.0
        if point and (target - reached) * heading <= 0:
            if heading:
                slopes = _expect_elastic(m, frame)
            heading, turned_at = math.copysign(1.0, target - reached), base.curvature
        # Steps are in the strain that the base's curvature gives; `beyond` is how far off a peak may lie.
        beyond, leaps, arrived = math.inf, 0, point == 0
        for attempt in range(_MOST_STEPS_TO_A_POINT + 1):
            if arrived:
                break
            longest = longest_step(abs(base.curvature - turned_at) * half_depth)
            if attempt == _MOST_STEPS_TO_A_POINT or share > _LONGEST_LEAP:
                out.stop = stepping.HELD_LOAD_LOST if trial.crushed and state.N else stepping.NO_EQUILIBRIUM
                return peak_before, peak_at
            if attempt:
                slopes = slopes if trial.V == state.V and not leaps else _revert(m, frame)
            rate, negligible = slopes.V / half_depth, 1e-6 * best
            step = stepping.bisected(share * longest, beyond, rate, negligible)
            left = heading * (origin + target - tip.u)
            ahead = step / half_depth * (abs(slopes.deflection) if leaps else slopes.deflection)
            lands = ahead >= left
            if lands or leaps % 2:
                control, aim = number(newton.BY_DEFLECTION), tip.u + heading * min(ahead, left)
            else:
                control, aim = number(newton.BY_CURVATURE), base.curvature + heading * step / half_depth
            iterations = _ITERATIONS_TO_LEAP if leaps else _ITERATIONS
            found, new_slopes = newton.converge(work, m, frame, control, aim, 2 * longest, iterations)
            taken = heading * (new_base.curvature - base.curvature) * half_depth
            if lands and not leaps:
                step = min(step, left / slopes.deflection * half_depth)
            if trial.softened and not state.hinge and not leaps and step <= _ONSET * longest:
                state.hinge, share = hinge, 1.0
                slopes = _revert(m, frame)
                continue
            if found and not lands and heading * (new_tip.u - origin - target) >= 0:
                # Past the point: come back to it.
                lands = True
                found, new_slopes = newton.converge(
                    work, m, frame, number(newton.BY_DEFLECTION), origin + target, longest, iterations
                )
                taken = heading * (new_base.curvature - base.curvature) * half_depth
            high, low = newton.extremes(m, new_base)
            sound = found and max(high, -low) < 1
            if sound and not leaps:
                sound = -0.1 * longest < taken < 2 * longest and (state.hinge > 0 or not trial.softened)
            if not sound:
                share = share * (2 if leaps % 2 == 0 else 1) if leaps else step / longest / 3
                if leaps or share < _LEAST_STEP:
                    leaps, share, beyond = leaps + 1, max(share, 10 * _LEAST_STEP), math.inf
                trial.V = math.nan
                continue
            value, gain = heading * trial.V, rate * taken
            passed = new_slopes.V <= 0 or value < heading * state.V
            if passed and gain > negligible and heading * state.V + 2 * gain > best and not leaps:
                if min(taken, beyond) > stepping.SMALLEST_STEP and taken < 2 * beyond:
                    beyond, trial.V = min(taken, beyond), math.nan
                    continue
            newton.accept(work, frame)
            beyond = beyond - taken if taken < beyond * (1 - 1e-9) else math.inf
            slopes, arrived, leaps, share = new_slopes, lands, 0, min(2 * share, 1.0)
            out.strain_reached = max(out.strain_reached, high, -low)
            if abs(state.V) > best:
                best, peak_before = abs(state.V), -1 if lands else point
                peak_at = target if lands else tip.u - origin
                newton.copy_state(frame, number(ACCEPTED), number(PEAK))
        reached, out.count = target, point + 1
        if curve.shape[1]:
            _write(m, frame, number(ACCEPTED), target, halves, curve[:, point])
    out.stop = stepping.PATH_FINISHED
    return peak_before, peak_at


@inner
def _write_shape(frame: Frame, halves: int, shape: Any) -> None:
    """From a cantilever's base, or from one of a beam's supports to the other."""
    stations, sections = frame.stations, frame.sections[PEAK]
    end = len(stations) - 1
    for at in range(len(shape)):
        i, point = abs(at - end) if halves == 2 else at, shape[at]
        point.z, point.u = stations[i].x, sections[i].u
        if halves == 2:
            point.z, point.u = stations[end].x + math.copysign(point.z, at - end), sections[end].u - point.u
        point.M, point.curvature = newton.moment(frame, number(PEAK), i) * 1e-6, sections[i].curvature


@kernel
def solve_laterals(
    halves: int,
    sections: Sections,
    cases: AnyArray,
    loading: Any,
    routes: Routes,
    work: Work,
    frame: Frame,
    outputs: Outputs,
) -> None:
    """`halves` is 2 for beams and 1 for cantilevers."""
    for case in cases:
        given, out = loading[case], outputs.summary[case]
        own = slice(routes.bounds[case], routes.bounds[case + 1])
        targets, curve, peak = routes.targets[own], outputs.curves[:, case], outputs.peaks[:, case]
        response.load(sections, case, work)
        EA, EI, _ = response.elastic_stiffness(work)
        top, bottom, _ = response.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        m = Member(given.flexibility, EA, EI, top, bottom)
        hinge = _place_stations(given, frame.stations)
        out.count, out.still_rising, out.strain_reached = 0, False, 0.0
        out.stop = _start(work, m, frame, given, out)
        if out.stop != stepping.GOING:
            continue
        newton.copy_state(frame, number(ACCEPTED), number(PEAK))
        before, peak_at = _follow(work, m, frame, hinge, halves, targets, curve, out)
        _write(m, frame, number(PEAK), peak_at, halves, peak)
        out.still_rising = True
        for target in targets[: out.count - 1]:
            out.still_rising &= (target - peak_at) * peak_at <= 0
        out.still_rising &= frame.states[PEAK].V == frame.states[ACCEPTED].V or before < 0
        if not curve.shape[1]:
            out.count = 0
            continue
        if before >= 0:
            out.count = add_peak(peak, curve, out.count, before, routes.is_given[own])
        _write_shape(frame, halves, outputs.shapes[case])
