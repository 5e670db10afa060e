"""Taking a beam or a cantilever along its path of displacements.

A step that reaches the next point of the curve is controlled by the deflection. Any other is controlled
by the base's curvature, which goes on growing through a snap-back.
"""

import math
from typing import Any, NamedTuple

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inner, kernel, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work, record
from cfst_solvers.lateral import newton as newton
from cfst_solvers.lateral.newton import ACCEPTED, PEAK, TRIAL, Frame, Member
from cfst_solvers.stepping import stepper as stepping
from cfst_solvers.stepping.routes import Routes, add_peak, longest_step, resistance, still_rising

# Of the equivalent cantilever, in N and mm. V's arm is constant for a length `level` from the base.
LOADING = record("length level N bow flexibility hinge_length preload EA EI")
# The peak is at displacement `peak_at`, which is the curve's point `peak_point` or lies just before it.
SUMMARY = record(
    "M_max strain_reached peak_at",
    "stop count peak_point",
    "still_rising peak_is_point widened",
)
ROWS = ("displacement", "H", "M", "curvature", "shortening", "strain", "strain_max", "strain_min")
DISPLACEMENT, H, M, CURVATURE, SHORTENING, STRAIN, STRAIN_MAX, STRAIN_MIN = range(len(ROWS))
SHAPE = record("z u M curvature")

_ITERATIONS, _ITERATIONS_TO_LEAP = 25, 200
# As shares of the longest step: the least tried, and the one within which a hinge's onset is placed.
_LEAST_STEP, _ONSET = 1e-3, 0.005
_LONGEST_LEAP = 20.0
_SOFTENING_STEP = 3e-4  # short, since many fibres reverse as the neutral axis runs through a crushing section
_SHARPEST = 1e-8  # the strain within which a peak is placed, at best
_MOST_STEPS_TO_A_POINT = 5000


class Leg(NamedTuple):
    """The way to the curve's next point."""

    origin: float  # the tip's deflection under the held load
    target: float
    heading: float  # 1 or −1
    turned_at: float  # the base's curvature at the last reversal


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
def _revert(m: Member, frame: Frame, N: float) -> None:
    """Start a trial under N from the accepted state."""
    newton.copy_state(frame, number(ACCEPTED), number(TRIAL))
    frame.states[TRIAL].N = N
    newton.linearise(m, frame)


@inner
def _expect_elastic(m: Member, frame: Frame) -> None:
    """The tangents on the way in say nothing of the way back."""
    for section in frame.sections[ACCEPTED]:
        section.give, section.ES, section.stiffness, section.moved = 1 / m.EA, 0.0, m.EI, math.inf


@inner
def _hold(work: Work, m: Member, frame: Frame, N: float) -> bool:
    """Bring the axial load to N, with no transverse load; false if the member squashes or buckles."""
    state, trial = frame.states[ACCEPTED], frame.states[TRIAL]
    # No step may leap over one buckling load to the stable-looking states beyond the next.
    step = min(abs(N - state.N) / 4, m.EI / frame.stations[-1].x ** 2 if N > 0 else math.inf)
    _expect_elastic(m, frame)
    for _ in range(_MOST_STEPS_TO_A_POINT):
        load = N if abs(N - state.N) <= step * (1 + 1e-9) else state.N + math.copysign(step, N - state.N)
        _revert(m, frame, load)
        found = newton.converge(work, m, frame, number(newton.BY_LOAD), 0.0, 2e-3, number(_ITERATIONS))
        if found and (load <= 0 or (trial.V_rate > 0 and trial.deflection_rate > 0)):
            newton.accept(work, frame)
            if load == N:
                return True
        else:
            step /= 2
            if step <= 1e-4 * abs(N):
                break
    return False


@inner
def _start(work: Work, m: Member, frame: Frame, given: Any) -> int:
    """Apply any preload to the bare steel, then the held load."""
    state, sections = frame.states[ACCEPTED], frame.sections[ACCEPTED]
    state.N = state.V = state.rotation = state.shortening = 0.0
    state.hinge, state.lag, state.early, state.onset = 0, 0.0, 0.0, 0.0
    for section in sections:
        section.strain = section.curvature = section.u = section.N = section.M = 0.0
    if given.preload:
        response.remove_infill(work)
        if not _hold(work, m, frame, given.preload):
            return stepping.PRELOAD_FAILS
        response.cast_infill(work)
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
def _try(
    work: Work, m: Member, frame: Frame, leg: Leg, step: float, iterations: int
) -> tuple[bool, bool, float]:
    """A step, in the strain that the base's curvature gives. Gives success, arrival and the step aimed at."""
    base, tip = frame.sections[TRIAL, 0], frame.sections[TRIAL, -1]
    reach = max(4 * step, 1e-4)
    half_depth, left = (m.top - m.bottom) / 2, leg.heading * (leg.target - tip.u)
    ahead = step / half_depth * frame.states[TRIAL].deflection_rate
    lands = ahead >= left
    if lands:
        step *= left / ahead
    else:
        aim = base.curvature + leg.heading * step / half_depth
        found = newton.converge(work, m, frame, number(newton.BY_CURVATURE), aim, reach, iterations)
        lands = found and leg.heading * (leg.target - tip.u) <= 0
        newton.linearise(m, frame)
    if lands:
        found = newton.converge(work, m, frame, number(newton.BY_DEFLECTION), leg.target, reach, iterations)
    high, low = newton.extremes(m, base)
    return found and max(high, -low) < 1, lands, step


@inner
def _reach(work: Work, m: Member, frame: Frame, leg: Leg, hinge: int, out: Any) -> int:
    """Step on to the leg's target, keeping any new peak; gives GOING or why it cannot."""
    state, trial, peak = frame.states[ACCEPTED], frame.states[TRIAL], frame.states[PEAK]
    base, new_base, half_depth = frame.sections[ACCEPTED, 0], frame.sections[TRIAL, 0], (m.top - m.bottom) / 2
    # `share` is of the longest step, and a peak is known to lie within `beyond`.
    share, beyond, leap, crushed = 1.0, math.inf, False, False
    for _ in range(_MOST_STEPS_TO_A_POINT):
        _revert(m, frame, state.N)
        longest = longest_step(abs(base.curvature - leg.turned_at) * half_depth)
        longest = min(longest, _SOFTENING_STEP if base.stiffness < 0 else newton.LOOK_AHEAD)
        rate, negligible = trial.V_rate / half_depth, 1e-6 * abs(peak.V)
        step = stepping.bisected(share * longest, beyond, rate, negligible)
        found, lands, step = _try(work, m, frame, leg, step, _ITERATIONS_TO_LEAP if leap else _ITERATIONS)
        taken = leg.heading * (new_base.curvature - base.curvature) * half_depth
        # Softening forms the hinge; outside it, the hinge widens to take that length in.
        onset = trial.rivalled or (
            trial.softened
            and not state.hinge
            and (step > newton.LOOK_AHEAD / 8 or newton.stays_soft(work, m, frame, leg.heading))
        )
        onset &= state.hinge < len(frame.stations) - 3
        if onset and (step <= _ONSET * longest or (leap and not state.hinge)):
            out.widened |= state.hinge > 0
            newton.widen_hinge(m, frame, hinge)
            share, leap = 1.0, False
            continue
        found = found and not onset and (leap or -0.1 * longest < taken < 2 * longest)
        if not found:
            share = 2 * share if leap else step / longest / 3
            if share > _LONGEST_LEAP:
                break
            if share < _LEAST_STEP:
                crushed, beyond = trial.crushed and state.N != 0, math.inf
                leap, share = True, 10 * _LEAST_STEP
            continue
        before, gain = leg.heading * state.V, rate * taken
        turned = trial.V_rate <= 0 or leg.heading * trial.V < before
        displacement = (leg.target if lands else frame.sections[TRIAL, -1].u) - leg.origin
        could_win = resistance(leg.heading, displacement, state.V + leg.heading * 2 * gain) > abs(peak.V)
        if turned and could_win and gain > negligible and not leap and _SHARPEST < taken < 1.5 * beyond:
            beyond = min(taken, 0.75 * beyond)
            continue
        newton.accept(work, frame)
        beyond = beyond - taken if taken < beyond * (1 - 1e-9) else math.inf
        share, leap = min(2 * share, 1.0), False
        high, low = newton.extremes(m, base)
        out.M_max = max(out.M_max, abs(base.M) * 1e-6)
        out.strain_reached = max(out.strain_reached, high, -low)
        if resistance(leg.heading, displacement, state.V) > abs(peak.V):
            newton.copy_state(frame, number(ACCEPTED), number(PEAK))
            out.peak_at, out.peak_point, out.peak_is_point = displacement, out.count, lands
        if lands:
            return stepping.GOING
    return stepping.HELD_LOAD_LOST if crushed else stepping.NO_EQUILIBRIUM


@inner
def _follow(
    work: Work, m: Member, frame: Frame, hinge: int, halves: int, targets: Array, curve: Array, out: Any
) -> int:
    """Write a point at the start and at each target; gives why it stopped."""
    origin, heading, turned_at, reached = frame.sections[ACCEPTED, -1].u, 0.0, 0.0, 0.0
    newton.copy_state(frame, number(ACCEPTED), number(PEAK))
    out.peak_at, out.peak_point, out.peak_is_point = 0.0, 0, True
    while True:
        if curve.shape[1]:
            _write(m, frame, number(ACCEPTED), reached, halves, curve[:, out.count])
        out.count += 1
        if out.count > len(targets):
            return stepping.PATH_FINISHED
        target = targets[out.count - 1]
        if (target - reached) * heading <= 0:
            if heading:
                _expect_elastic(m, frame)
            heading, turned_at = math.copysign(1.0, target - reached), frame.sections[ACCEPTED, 0].curvature
        stop = _reach(work, m, frame, Leg(origin, origin + target, heading, turned_at), hinge, out)
        if stop != stepping.GOING:
            return stop
        reached = target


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
    loading: Any,
    routes: Routes,
    work: Work,
    frame: Frame,
    outputs: Outputs,
) -> None:
    """`halves` is 2 for beams and 1 for cantilevers."""
    for case in range(len(loading)):
        given, out = loading[case], outputs.summary[case]
        own = slice(routes.bounds[case], routes.bounds[case + 1])
        targets, curve, peak = routes.targets[own], outputs.curves[:, case], outputs.peaks[:, case]
        response.load(sections, case, work)
        top, bottom, _ = response.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        m = Member(given.flexibility, given.EA, given.EI, top, bottom)
        hinge = _place_stations(given, frame.stations)
        out.count, out.still_rising, out.M_max, out.strain_reached = 0, False, 0.0, 0.0
        out.widened = False
        out.stop = _start(work, m, frame, given)
        if out.stop != stepping.GOING:
            continue
        out.stop = _follow(work, m, frame, hinge, halves, targets, curve, out)
        peak_at = targets[out.peak_point - 1] if out.peak_is_point and out.peak_point else out.peak_at
        _write(m, frame, number(PEAK), peak_at, halves, peak)
        is_last = frame.states[PEAK].V == frame.states[ACCEPTED].V
        out.still_rising = is_last or (out.peak_is_point and still_rising(targets[: out.count - 1], peak_at))
        if not curve.shape[1]:
            out.count = 0
            continue
        if not out.peak_is_point:
            out.count = add_peak(peak, curve, out.count, out.peak_point, routes.is_given[own])
        _write_shape(frame, halves, outputs.shapes[case])
