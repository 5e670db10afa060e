"""Taking a single section through turning points of uniform strain, or of curvature under a held load."""

from typing import Any, NamedTuple

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.jit.decorators import inlined, inner, kernel, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work, record
from cfst_solvers.section import point as section_point
from cfst_solvers.section.point import BENDING, STUB, Point, Problem, plane
from cfst_solvers.stepping import routes, stepper, stops
from cfst_solvers.stepping.routes import Routes
from cfst_solvers.stepping.stepper import Attempt, Outlook

# `turned_at` is the control at the last reversal.
PROGRESS = record(f"{routes.PROGRESS_FLOATS} turned_at", routes.PROGRESS_INTEGERS)
# The control, and the Point found there.
STATE = record("s z z_rate value rate N M")
_ACCEPTED, _TRIAL = range(2)

_PRECISION = 1e-7  # of the peak
_LEAST_STEP = 3e-4  # as a share of the usual one
# A centre strain that jumps by this, and by so many steps more, has run away under the held load. That is
# a collapse, even if hardening would end it.
_RUNAWAY_STRAIN, _RUNAWAY_STEPS = 0.01, 10


class CyclicPath(NamedTuple):
    work: Work
    problem: Problem
    scale: float  # the control for each unit of the targets, which are strains or curvatures
    progress: Any
    states: Any
    peak: Array  # (rows, 1)
    curve: Array  # (rows, points), with no points for the peak alone


@inner
def _solve(work: Work, p: Problem, s: float, z: float, state: Any) -> bool:
    point = section_point.balance(work, p, s, z, 0.0, None)
    state.s, state.z, state.z_rate = s, point.z, point.z_rate
    state.value, state.rate, state.N, state.M = point.value, point.rate, point.N, point.M
    return point.found


@inner
def _carry(path: CyclicPath, N: float) -> bool:
    """Commit the uniform strain at which the section carries N, if there is one."""
    p, trial = path.problem, path.states[_TRIAL]
    held = Problem(BENDING, p.top, p.bottom, 0.0, 0.0, N)
    found = _solve(path.work, held, 0.0, path.work.committed[0].strain, trial)
    response.commit(path.work, number(0), trial.z, 0.0, 0.0)
    return found and abs(trial.z) < routes.GREATEST_HELD_STRAIN


_preload = stepper.preloader(_carry)


@inner
def _write_to(path: CyclicPath, place: float, columns: Array, at: int) -> None:
    here = path.states[_ACCEPTED]
    if path.problem.kind == STUB:
        section_point.write_stub(path.work, here.s, columns, at)
    else:
        point = Point(True, here.z, here.z_rate, 0.0, here.value, here.rate, here.N, here.M)
        section_point.write(path.work, path.problem, here.s, point, columns, at, None)
        # Exactly as it was asked for.
        columns[section_point.CURVATURE, at] = place


@inlined
def _write(path: CyclicPath, place: float) -> None:
    if path.curve.shape[1]:
        _write_to(path, place, path.curve, path.progress.count)


@inlined
def _turn(path: CyclicPath) -> None:
    here = path.states[_ACCEPTED]
    # The rate on the way in says nothing of the way back.
    path.progress.turned_at, here.z_rate = here.s, 0.0


@inlined
def _look(path: CyclicPath) -> Outlook:
    here, progress = path.states[_ACCEPTED], path.progress
    usual = routes.usual_step(abs(here.s - progress.turned_at))
    return Outlook(
        value=progress.heading * here.value,
        rate=here.rate,
        best=progress.best,
        negligible=_PRECISION * progress.best,
        usual_step=usual,
        least_step=_LEAST_STEP * usual,
        first_leap=0.0,
        longest_leap=0.0,
    )


@inlined
def _attempt(path: CyclicPath, step: float, leaping: bool) -> Attempt:
    here, trial, progress = path.states[_ACCEPTED], path.states[_TRIAL], path.progress
    heading, target = progress.heading, progress.target * path.scale
    s = target if step >= abs(target - here.s) else here.s + heading * step
    step = abs(s - here.s)
    found = _solve(path.work, path.problem, s, here.z + here.z_rate * heading * step, trial)
    if not found or abs(trial.z - here.z) > _RUNAWAY_STRAIN + _RUNAWAY_STEPS * step:
        return stepper.failed(step)
    return stepper.balanced(step, heading * trial.value, trial.rate, routes.may_be_peak(progress, s))


@inlined
def _accept(path: CyclicPath) -> int:
    path.states[_ACCEPTED] = path.states[_TRIAL]
    here, progress = path.states[_ACCEPTED], path.progress
    strain, curvature = plane(path.problem, here.s, here.z)
    response.commit(path.work, number(0), strain, curvature, 0.0)
    at_target = here.s == progress.target * path.scale
    place = progress.target if at_target else here.s / path.scale
    if routes.note_peak(progress, place, here.value, at_target):
        _write_to(path, place, path.peak, number(0))
    return stops.AT_TARGET if at_target else stops.GOING


_follow = routes.route_follower(stepper.stepper(_look, _attempt, _accept), _turn, _write)


@inner
def _trace(path: CyclicPath, given: Any, targets: Array, is_given: AnyArray, out: Any) -> int:
    """Load the section and take it along its route; gives why it stopped."""
    work, p = path.work, path.problem
    response.commit(work, number(0), 0.0, 0.0, 0.0)
    if given.preload and not _preload(path, given.preload):
        return stops.PRELOAD_FAILS
    if p.kind == BENDING and not _carry(path, given.axial_load):
        return stops.HELD_LOAD_FAILS
    strain = work.committed[0].strain
    start = strain if p.kind == STUB else 0.0
    _solve(work, p, start, strain, path.states[_ACCEPTED])
    _write_to(path, start, path.peak, number(0))
    # A preloaded stub starts some way towards its first turning point.
    first = 0
    while 0 < targets[first] <= start and not is_given[first]:
        first += 1
    stop = _follow(path, start, targets[first:])
    out.still_rising = routes.still_rising(path.progress, targets[first:])
    out.count = routes.finish_curve(path.progress, path.peak[:, 0], path.curve, is_given[first:])
    return stops.HELD_LOAD_LOST if stop == stops.NO_EQUILIBRIUM else stop


@kernel
def solve_cycles(
    kind: int,
    sections: Sections,
    cases: AnyArray,
    loading: Any,
    every_route: Routes,
    work: Work,
    progress: Any,
    states: Any,
    summary: Any,
    peaks: Array,
    curves: Array,
) -> None:
    """For each of `cases`: its `summary`, its column of `peaks`, and curves[:, case]."""
    for case in cases:
        given, out = loading[case], summary[case]
        out.count, out.still_rising = 0, False
        top, bottom, _ = response.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        problem = Problem(kind, top, bottom, 0.0, 0.0, given.axial_load)
        scale = 1.0 if kind == STUB else (top - bottom) / 2
        path = CyclicPath(
            work, problem, scale, progress[0], states, peaks[:, case : case + 1], curves[:, case]
        )
        own = slice(every_route.bounds[case], every_route.bounds[case + 1])
        response.load(sections, case, work)
        out.stop = _trace(path, given, every_route.targets[own], every_route.is_given[own], out)
