"""Following a single section through its peak: the stub, the sine member, and moment–curvature."""

import math
from typing import Any, NamedTuple

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, kernel, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work, record
from cfst_solvers.section import point as section_point
from cfst_solvers.section.point import BENDING, LOAD, MOMENT, SINE, STUB, Point, Problem, balance, plane
from cfst_solvers.stepping import limits as limited
from cfst_solvers.stepping import stepper, stops
from cfst_solvers.stepping.limits import Limits, Log
from cfst_solvers.stepping.stepper import Attempt, Outlook

# `z_bend` is half the second derivative of z along the path.
SOLUTION = record("z z_rate z_bend kx N M")
SUMMARY = record("stiffness strain_at_85", "stop count", "still_rising")
_LIVE = 0  # the section's state; the history after step k is kept in state k + 1

_FIRST_STEP = 1e-4
_LEAST_STEP = 1e-4  # as a share of the control so far
# Of the peak. A stub needs no iteration, so its peak can be found far more closely.
_PRECISION, _STUB_PRECISION = 1e-6, 1e-10
_ROUNDING = 1e-9
_SMOOTH = 0.1  # a lesser change in z's rate, as a share of that rate, refines the next guess and saves time
_DUCTILITY_SHARE, _BISECTIONS = 0.85, 20


class SectionPath(NamedTuple):
    work: Work
    problem: Problem
    limits: Limits
    log: Log
    solutions: Any  # one for each step of the log
    hull: Array | None


@inlined
def _look(path: SectionPath) -> Outlook:
    steps, tally, kind = path.log.steps, path.log.tally[0], path.problem.kind
    if tally.last < 0:
        # The first point is a step of no length.
        return Outlook(0.0, 0.0, 0.0, 0.0, 0.0, math.inf, 0.0, 0.0)
    here, best = steps[tally.last], steps[tally.peak].value
    step = max(_FIRST_STEP, path.limits.growth * here.control)
    if kind != BENDING and here.control < path.limits.strain * (1 - _ROUNDING):
        step = min(step, path.limits.strain - here.control)
    return Outlook(
        value=here.value,
        rate=here.rate,
        best=best,
        negligible=abs(best) * (_STUB_PRECISION if kind == STUB else _PRECISION),
        usual_step=step,
        least_step=_LEAST_STEP * here.control + stepper.SMALLEST_STEP,
        first_leap=0.0,
        longest_leap=0.0,
    )


@inlined
def _z_bend(rate_before: float, rate: float, step: float) -> float:
    turn = rate - rate_before
    return turn / (2 * step) if step > 0 and abs(turn) < _SMOOTH * abs(rate_before) else 0.0


@inlined
def _attempt(path: SectionPath, step: float, leaping: bool) -> Attempt:
    p, log, last = path.problem, path.log, path.log.tally[0].last
    old, solved, new = path.solutions[max(last, 0)], path.solutions[last + 1], limited.next_step(log)
    s = log.steps[max(last, 0)].control + step
    point = balance(path.work, p, s, old.z + (old.z_rate + old.z_bend * step) * step, old.kx, path.hull)
    if not point.found:
        return stepper.failed(step)
    strain, curvature = plane(p, s, point.z)
    high, low = section_point.extremes(p, strain, curvature, point.kx, path.hull)
    limited.note_strains(log, path.limits, high, low, point.N)
    if last < 0 and new.share >= 1:
        return stepper.failed(step)
    if limited.overshot(log):
        return limited.aim_at_limit(log, step, leaping)
    new.control, new.value, new.rate = s, point.value, point.rate
    # A stub's curve may go on past the strain up to which its capacity is sought.
    new.may_be_peak = p.kind != STUB or s <= path.limits.strain * (1 + _ROUNDING)
    solved.z_bend = _z_bend(old.z_rate, point.z_rate, step)
    solved.z, solved.z_rate, solved.kx, solved.N, solved.M = point.z, point.z_rate, point.kx, point.N, point.M
    return stepper.balanced(step, point.value, point.rate, new.may_be_peak)


@inlined
def _accept(path: SectionPath) -> int:
    k = path.log.tally[0].last + 1
    strain, curvature = plane(path.problem, path.log.steps[k].control, path.solutions[k].z)
    response.commit(path.work, number(_LIVE), strain, curvature, path.solutions[k].kx)
    response.copy_history(path.work, number(_LIVE), k + 1)
    return limited.keep_step(path.log, path.limits)


_step_on = stepper.stepper(_look, _attempt, _accept)


@inner
def _trace(path: SectionPath, s: float, z: float, preload: float) -> int:
    """The first pass, from the control s and a guess of z; gives why it stopped."""
    limited.begin(path.log, preload)
    first = path.solutions[0]
    path.log.steps[0].control, first.z = s, z
    first.z_rate = first.z_bend = first.kx = 0.0
    return _step_on(path, math.inf)


@inner
def _carry(path: SectionPath, N: float) -> bool:
    return _trace(path, 0.0, 0.0, N) == stops.AT_PRELOAD


_preload = stepper.preloader(_carry)


@inner
def _start(path: SectionPath, preload: float) -> tuple[bool, float, float]:
    """Whether the bare steel carries the preload, and the (s, z) to go on from."""
    if not preload:
        return True, 0.0, 0.0
    work, p, limits, log, solutions, hull = path
    bare = Problem(SINE if p.kind == SINE else STUB, p.top, p.bottom, p.lever, p.deflection, 0.0)
    if not _preload(SectionPath(work, bare, limits, log, solutions, hull), preload):
        return False, 0.0, 0.0
    if p.kind == BENDING:
        return True, 0.0, work.committed[_LIVE].strain
    last = log.tally[0].last
    return True, log.steps[last].control, solutions[last].z


@inner
def _fill(path: SectionPath, places: Array, curves: Array, first: int) -> int:
    """The second pass: solve at each place, writing from column `first` on; gives the count."""
    work, p, steps, hull = path.work, path.problem, path.log.steps, path.hull
    count, entered = 0, -1
    s_before = z = z_rate = z_bend = kx = 0.0
    for place in places:
        k = int(place)
        s, kept = steps[k].control, path.solutions[k]
        if k > entered:
            response.copy_history(work, k + 1, number(_LIVE))
            entered, s_before, z, z_rate, kx = k, s, kept.z, kept.z_rate, kept.kx
        if place > k:
            s += (place - k) * (steps[k + 1].control - s)
        if p.kind == STUB:
            section_point.write_stub(work, s, curves, first + count)
        else:
            step = s - s_before
            point = Point(True, z, z_rate, kx, steps[k].value, steps[k].rate, kept.N, kept.M)
            if place > k:
                point = balance(work, p, s, z + (z_rate + z_bend * step) * step, kx, hull)
            if not point.found:
                continue
            section_point.write(work, p, s, point, curves, first + count, hull)
            z_bend = _z_bend(z_rate, point.z_rate, step)
            s_before, z, z_rate, kx = s, point.z, point.z_rate, point.kx
        count += 1
    return count


@inner
def _strain_at_85(work: Work, log: Log) -> float:
    """Where a stub's load first falls to 85 % of its peak; NaN if it does not."""
    steps, tally = log.steps, log.tally[0]
    wanted = _DUCTILITY_SHARE * steps[tally.peak].value
    for k in range(tally.peak, tally.last):
        if steps[k + 1].value <= wanted:
            response.copy_history(work, k + 1, number(_LIVE))
            low, high = steps[k].control, steps[k + 1].control
            for _ in range(_BISECTIONS):
                if response.trial_uniform(work, (low + high) / 2)[0] > wanted:
                    low = (low + high) / 2
                else:
                    high = (low + high) / 2
            return high
    return math.nan


@inlined
def _hull(edges: Array | None, case: int) -> Array | None:
    if edges is None:
        return None
    return edges[case]


@kernel
def solve_paths(
    kind: int,
    sections: Sections,
    loading: Any,
    limits: Limits,
    work: Work,
    log: Log,
    solutions: Any,
    hulls: Array | None,
    summary: Any,
    peaks: Array,
    curves: Array,
) -> None:
    """For each case: its `summary`, its column of `peaks`, and its `limits.points` columns of `curves`."""
    steps, tally = log.steps, log.tally[0]
    for case in range(len(loading)):
        given, out = loading[case], summary[case]
        out.count, out.still_rising, out.stiffness, out.strain_at_85 = 0, False, math.nan, math.nan
        top, bottom, _ = response.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        problem = Problem(kind, top, bottom, given.lever, given.deflection, given.axial_load)
        path = SectionPath(work, problem, limits, log, solutions, _hull(hulls, case))
        response.load(sections, case, work)
        stands, s, z = _start(path, given.preload)
        if not stands:
            out.stop = stops.PRELOAD_FAILS
            continue
        out.stop = _trace(path, s, z, 0.0)
        if tally.last < 1:
            continue
        at_limit = kind == STUB and steps[tally.peak].control >= limits.strain * (1 - _ROUNDING)
        out.still_rising, out.stiffness = tally.peak == tally.last or at_limit, steps[0].rate * 1e-3
        log.places[0] = tally.peak
        _fill(path, log.places[:1], peaks, case)
        if kind == STUB:
            out.strain_at_85 = _strain_at_85(work, log)
        if limits.points:
            first = case * limits.points
            limited.space_points(log)
            out.count = _fill(path, log.places, curves, first)
            if limits.last_strain == limits.strain:
                curve = curves[:, first : first + out.count]
                limited.raise_peak(peaks[:, case], curve, MOMENT if kind == BENDING else LOAD)
