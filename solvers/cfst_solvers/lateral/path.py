"""Taking a cantilever along its path of displacements.

A step that reaches the next point of the curve is controlled by the deflection. Any other is controlled
by the base's curvature, which goes on growing through a snap-back. Steps are measured in the bending
strain at the base: its curvature times half the depth.

Once the axial load has overturned a member, its greatest moment leaves the base, which may then unbend as
the tip moves on. There the deflection controls every step.
"""

import math
from typing import Any, NamedTuple

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, kernel, number, pasted
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work, record
from cfst_solvers.lateral import newton, onset
from cfst_solvers.lateral.holding import hold
from cfst_solvers.lateral.newton import ACCEPTED, PEAK, TRIAL, Frame, Member
from cfst_solvers.lateral.stations import place_stations
from cfst_solvers.stepping import routes, stepper, stops
from cfst_solvers.stepping.routes import Routes
from cfst_solvers.stepping.stepper import Attempt, Outlook

# Of the equivalent cantilever, in N and mm. V's arm is constant for a length `level` from the base.
LOADING = record("length level N bow flexibility hinge_length preload EA EI")
# `origin` is the tip's deflection under the held load, and `turned_at` the base's curvature at the last
# reversal. `lands` and `crushed` say that the last attempt reached the target, or crushed the base.
# `hardening` and `grip_due` are explained in `onset`. `in_doubt` is true if the loops hang on small things.
# `overturned_at` is the `furthest` displacement at which the member first had to be held back, or zero.
PROGRESS = record(
    f"{routes.PROGRESS_FLOATS} origin turned_at hardening grip_due "
    "M_max strain_reached furthest overturned_at",
    f"{routes.PROGRESS_INTEGERS} stop",
    "lands crushed still_rising in_doubt",
)
ROWS = ("displacement", "H", "M", "curvature", "shortening", "strain", "strain_max", "strain_min")
DISPLACEMENT, H, M, CURVATURE, SHORTENING, STRAIN, STRAIN_MAX, STRAIN_MIN = range(len(ROWS))
SHAPE = record("z u M curvature")

_PRECISION = 1e-6  # of the peak
_SOFTENING_STEP = 3e-4  # short, since many fibres reverse as the neutral axis runs through a crushing section
_ITERATIONS_TO_LEAP = 200
# The next five are shares of the usual step.
_LEAST_STEP = 3e-3
_FIRST_LEAP, _LONGEST_LEAP = 0.01, 10.0
_ONSET_WITHIN = 0.005
_FURTHEST_BACK = 0.1  # a step that unbends the base by more has landed on another branch
# One iteration moves no strain by more than this many steps, or than the least.
_REACH, _LEAST_REACH = 4.0, 1e-4
# Times L², the tip's deflection for each unit of the base's curvature: if elastic, and the most at which the
# base still leads.
_ELASTIC, _LEADING = 1 / 3, 2.0
_ABSURD_STRAIN = 1.0  # a leap can find a balance out there, where hardening has no end


class LateralPath(NamedTuple):
    work: Work
    member: Member
    frame: Frame
    hinge_end: int  # the station at which a hinge would end
    progress: Any
    curve: Array  # (rows, points), with no points for the peak alone


class Outputs(NamedTuple):
    progress: Any
    peaks: Array  # (rows, cases)
    curves: Array  # (rows, cases, points)
    shapes: Any  # (cases, stations)


@inner
def _write_to(path: LateralPath, row: int, displacement: float, point: Array) -> None:
    frame = path.frame
    state, sections, stations = frame.states[row], frame.sections[row], frame.stations
    shortening = state.shortening
    for i in range(1, len(stations)):
        rise, bow = sections[i].u - sections[i - 1].u, stations[i - 1].lean - stations[i].lean
        shortening += rise * (rise / 2 + bow) / (stations[i].x - stations[i - 1].x)
    point[DISPLACEMENT] = displacement
    point[H], point[SHORTENING] = state.V * 1e-3, shortening
    point[M], point[CURVATURE] = newton.moment(frame, row, number(0)) * 1e-6, sections[0].curvature
    point[STRAIN] = sections[0].strain
    point[STRAIN_MAX], point[STRAIN_MIN] = newton.extremes(path.member, sections[0])


@inlined
def _write(path: LateralPath, displacement: float) -> None:
    if path.curve.shape[1]:
        _write_to(path, number(ACCEPTED), displacement, path.curve[:, path.progress.count])


@inlined
def _turn(path: LateralPath) -> None:
    state = path.frame.states[ACCEPTED]
    if path.progress.heading:
        newton.expect_elastic(path.member, path.frame)
        overturned = path.progress.heading * state.V < 0
        path.progress.in_doubt |= overturned or 0 < state.grip < 1
    path.progress.hardening, path.progress.grip_due = math.inf, 0.0
    path.progress.turned_at = path.frame.sections[ACCEPTED, 0].curvature


@inlined
def _usual_step(path: LateralPath) -> float:
    base = path.frame.sections[ACCEPTED, 0]
    travel = abs(base.curvature - path.progress.turned_at) * newton.half_depth(path.member)
    longest = min(routes.usual_step(travel), onset.longest_step(path.progress))
    return min(longest, _SOFTENING_STEP) if base.stiffness < 0 else longest


@inlined
def _base_is_passive(path: LateralPath) -> bool:
    """Whether the trial's base would unbend as the tip moves on, although it is not softening."""
    frame = path.frame
    is_stiff = frame.sections[TRIAL, 0].stiffness > newton.SOFT * path.member.EI
    overturned = path.progress.heading * frame.states[TRIAL].V < 0 and frame.states[TRIAL].N > 0
    leads = 0 < frame.states[TRIAL].deflection_rate < _LEADING * frame.stations[-1].x ** 2
    return overturned and is_stiff and not leads


@pasted
def _look(path: LateralPath) -> Outlook:
    """This also starts the trial, since that is what gives the rate."""
    state, progress, usual = path.frame.states[ACCEPTED], path.progress, _usual_step(path)
    newton.start_trial(path.member, path.frame, state.N)
    return Outlook(
        value=progress.heading * state.V,
        rate=path.frame.states[TRIAL].V_rate / newton.half_depth(path.member),
        best=progress.best,
        negligible=_PRECISION * progress.best,
        usual_step=usual,
        least_step=_LEAST_STEP * usual,
        first_leap=_FIRST_LEAP * usual,
        longest_leap=_LONGEST_LEAP * usual,
    )


@pasted
def _solve(path: LateralPath, step: float, iterations: int) -> tuple[bool, float]:
    """Move the trial on by a step, or to the target if that is nearer; gives success and the step meant."""
    work, m, frame, progress = path.work, path.member, path.frame, path.progress
    base, tip = frame.sections[TRIAL, 0], frame.sections[TRIAL, -1]
    heading, target = progress.heading, progress.origin + progress.target
    reach, curvature = max(_REACH * step, _LEAST_REACH), step / newton.half_depth(m)
    left, ahead = heading * (target - tip.u), curvature * frame.states[TRIAL].deflection_rate
    passive = _base_is_passive(path)
    if passive:
        ahead = curvature * _ELASTIC * frame.stations[-1].x ** 2
    progress.lands = ahead >= left
    if progress.lands:
        step *= left / ahead
    elif passive:
        aim = tip.u + heading * ahead
        found = newton.converge(work, m, frame, number(newton.BY_DEFLECTION), aim, reach, iterations)
    else:
        aim = base.curvature + heading * curvature
        found = newton.converge(work, m, frame, number(newton.BY_CURVATURE), aim, reach, iterations)
        progress.lands = found and heading * (target - tip.u) <= 0
        newton.linearise(m, frame)
    if progress.lands:
        found = newton.converge(work, m, frame, number(newton.BY_DEFLECTION), target, reach, iterations)
    high, low = newton.extremes(m, base)
    return found and max(high, -low) < _ABSURD_STRAIN, step


@pasted
def _hinge_must_grow(path: LateralPath, step: float, found: bool, placed: bool) -> bool:
    """Whether the attempt met softening outside the hinge that may last.

    Until the step is short enough for the onset to be `placed`, a doubt counts, and so shortens the step.
    """
    work, m, frame, progress = path.work, path.member, path.frame, path.progress
    hinge, outside = frame.states[ACCEPTED].hinge, frame.states[TRIAL].outside_softened
    if hinge >= len(frame.stations) - 3:  # One panel always stays outside.
        return False
    if not hinge and onset.base_turned_soft(m, frame, progress, found):
        if progress.grip_due > 0 or step > onset.CLOSE_STEP:
            return True
        if onset.is_due(work, m, frame, progress, number(0), progress.heading):
            return True
    if not outside:
        return False
    bent = frame.sections[TRIAL, outside].curvature - frame.sections[ACCEPTED, outside].curvature
    return not placed or onset.is_due(work, m, frame, progress, outside, math.copysign(1.0, bent))


@inlined
def _displacement(path: LateralPath) -> float:
    """Of the last attempt."""
    if path.progress.lands:
        return path.progress.target
    return path.frame.sections[TRIAL, -1].u - path.progress.origin


@pasted
def _attempt(path: LateralPath, step: float, leaping: bool) -> Attempt:
    m, frame, progress, usual = path.member, path.frame, path.progress, _usual_step(path)
    state, trial, heading = frame.states[ACCEPTED], frame.states[TRIAL], progress.heading
    passive = _base_is_passive(path)
    found, step = _solve(path, step, _ITERATIONS_TO_LEAP if leaping else newton.ITERATIONS)
    if not leaping:
        progress.crushed = trial.base_crushed and state.N != 0
    placed = leaping or step <= _ONSET_WITHIN * usual
    if _hinge_must_grow(path, step, found, placed):
        if not placed:
            return stepper.failed(step)
        progress.in_doubt |= state.hinge > 0
        newton.widen_hinge(m, frame, path.hinge_end)
        state.grip = max(state.grip, progress.grip_due)
        return stepper.retry(math.inf)
    bent = frame.sections[TRIAL, 0].curvature - frame.sections[ACCEPTED, 0].curvature
    taken = step if passive else heading * bent * newton.half_depth(m)
    if not found or (taken < -_FURTHEST_BACK * usual and not leaping):
        return stepper.failed(step)
    may_be_peak = not passive and routes.may_be_peak(progress, _displacement(path))
    return stepper.balanced(taken, heading * trial.V, trial.V_rate / newton.half_depth(m), may_be_peak)


@pasted
def _accept(path: LateralPath) -> int:
    frame, progress = path.frame, path.progress
    newton.accept(path.work, frame)
    onset.watch(path.work, path.member, frame, progress)
    base = frame.sections[ACCEPTED, 0]
    high, low = newton.extremes(path.member, base)
    progress.M_max = max(progress.M_max, abs(base.M) * 1e-6)
    progress.strain_reached = max(progress.strain_reached, high, -low)
    if abs(_displacement(path)) > progress.furthest:
        progress.furthest = abs(_displacement(path))
        held_back = _displacement(path) * frame.states[ACCEPTED].V < 0
        if held_back and not progress.overturned_at:
            progress.overturned_at = progress.furthest
    if routes.note_peak(progress, _displacement(path), frame.states[ACCEPTED].V, progress.lands):
        newton.copy_state(frame, number(ACCEPTED), number(PEAK))
    return stops.AT_TARGET if progress.lands else stops.GOING


_follow = routes.route_follower(stepper.stepper(_look, _attempt, _accept), _turn, _write)


@pasted
def _carry(path: LateralPath, N: float) -> bool:
    return hold(path.work, path.member, path.frame, N)


_preload = stepper.preloader(_carry)


@pasted
def _start(path: LateralPath, given: Any) -> int:
    """Apply any preload to the bare steel, then the held load; gives GOING or why it cannot."""
    frame = path.frame
    newton.put_at_rest(frame)
    if given.preload and not _preload(path, given.preload):
        return stops.PRELOAD_FAILS
    if not _carry(path, given.N):
        return stops.HELD_LOAD_FAILS
    frame.states[ACCEPTED].V, path.progress.origin = 0.0, frame.sections[ACCEPTED, -1].u
    newton.copy_state(frame, number(ACCEPTED), number(PEAK))
    return stops.GOING


@inner
def _write_shape(frame: Frame, shape: Any) -> None:
    for i in range(len(shape)):
        point, section = shape[i], frame.sections[PEAK, i]
        point.z, point.u, point.curvature = frame.stations[i].x, section.u, section.curvature
        point.M = newton.moment(frame, number(PEAK), i) * 1e-6


@kernel
def solve_laterals(
    sections: Sections,
    loading: Any,
    every_route: Routes,
    work: Work,
    frame: Frame,
    outputs: Outputs,
) -> None:
    """`outputs.progress` starts as zeros."""
    for case in range(len(loading)):
        given, progress = loading[case], outputs.progress[case]
        own = slice(every_route.bounds[case], every_route.bounds[case + 1])
        targets, curve, peak = every_route.targets[own], outputs.curves[:, case], outputs.peaks[:, case]
        response.load(sections, case, work)
        top, bottom, _ = response.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        member = Member(given.flexibility, given.EA, given.EI, top, bottom)
        path = LateralPath(work, member, frame, place_stations(given, frame.stations), progress, curve)
        progress.stop = _start(path, given)
        if progress.stop != stops.GOING:
            continue
        progress.stop = _follow(path, 0.0, targets)
        if progress.stop == stops.NO_EQUILIBRIUM and progress.crushed:
            progress.stop = stops.HELD_LOAD_LOST
        _write_to(path, number(PEAK), progress.peak_at, peak)
        peak_is_last = frame.states[PEAK].V == frame.states[ACCEPTED].V
        progress.still_rising = peak_is_last or routes.still_rising(progress, targets)
        progress.count = routes.finish_curve(progress, peak, curve, every_route.is_given[own])
        _write_shape(frame, outputs.shapes[case])
