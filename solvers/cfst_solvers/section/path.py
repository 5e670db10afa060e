"""Following a single section through its peak: the stub, the sine member, and moment–curvature."""

import math
from typing import Any, NamedTuple

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, kernel, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work, record
from cfst_solvers.section import point as section_point
from cfst_solvers.section.point import BENDING, LOAD, MOMENT, SINE, STUB, Point, Problem, balance, plane
from cfst_solvers.stepping import stepper as stepping
from cfst_solvers.stepping.stepper import CONTROL, RATE, VALUE, Limits

SOLUTION = record("z z_rate kx N M")
SUMMARY = record("stiffness strain_at_85", "stop count", "still_rising")
_LIVE = 0  # the section's state; the history after step k is kept in state k + 1


class Steps(NamedTuple):
    """The first pass, a row to each step, and the places along it of the second."""

    path: Array
    solutions: Any
    places: Array


@inner
def _trace(
    work: Work,
    p: Problem,
    s: float,
    z: float,
    limits: Limits,
    preload: float,
    steps: Steps,
    hull: Array | None,
) -> tuple[int, int, int]:
    """Follow the path from (s, z); gives the last step, the peak's step and why it stopped."""
    path, last, peak = steps.path, -1, 0
    step = z_rate = z_bend = kx = share = best = negligible = 0.0
    beyond, longest = math.inf, math.inf
    precision = 1e-10 if p.kind == STUB else 1e-6
    for _ in range(4 * len(path)):
        if last >= 0:
            negligible = precision * abs(best)
            step = min(max(stepping.FIRST_STEP, limits.growth * s), longest)
            if s < limits.strain * (1 - 1e-9) and p.kind != BENDING:
                step = min(step, limits.strain - s)
            step = stepping.bisected(step, beyond - s, path[last, RATE], negligible)
        point = balance(work, p, s + step, z + (z_rate + z_bend * step) * step, kx, hull)
        strain, curvature = plane(p, s + step, point.z)
        high, low = section_point.extremes(p, strain, curvature, point.kx, hull)
        new_share, limit = stepping.progress(high, low, point.N, limits, preload)
        counts = p.kind != STUB or s + step <= limits.strain * (1 + 1e-9)
        if last < 0:
            if not point.found or new_share >= 1:
                break
        elif not point.found:
            if step < 1e-4 * s + stepping.SMALLEST_STEP:
                break
            longest = step / 4
            continue
        elif stepping.overshot(new_share):
            if step < stepping.SMALLEST_STEP:
                return last, peak, limit
            longest = step * (1 - share) / (new_share - share)
            continue
        elif counts and stepping.passed_a_peak(path[last], point.value, point.rate, step, best, negligible):
            beyond = s + step
            continue
        s, share, last, longest = s + step, new_share, last + 1, 2 * longest
        z, z_rate, z_bend, kx = point.z, point.z_rate, _bend(z_rate, point.z_rate, step), point.kx
        if s >= beyond * (1 - 1e-12):
            beyond = math.inf
        path[last, CONTROL], path[last, VALUE], path[last, RATE] = s, point.value, point.rate
        kept = steps.solutions[last]
        kept.z, kept.z_rate, kept.kx, kept.N, kept.M = z, z_rate, kx, point.N, point.M
        response.commit(work, number(_LIVE), strain, curvature, kx)
        response.copy_history(work, number(_LIVE), last + 1)
        if last == 0 or (counts and point.value > best + 1e-12 * abs(best)):
            peak, best = last, point.value
        stop = stepping.reason_to_stop(share, limit, high, point.value, best, limits)
        if stop != stepping.GOING:
            return last, peak, stop
        if last == len(path) - 1:
            break
    return last, peak, stepping.NO_EQUILIBRIUM


@inlined
def _bend(rate_before: float, rate: float, step: float) -> float:
    """The change of slope refines the next guess, unless it came from a kink."""
    turn = rate - rate_before
    return turn / (2 * step) if step > 0 and abs(turn) < 0.1 * abs(rate_before) else 0.0


@inner
def start(
    work: Work, p: Problem, limits: Limits, preload: float, steps: Steps, hull: Array | None
) -> tuple[bool, float, float]:
    """Preload the bare steel; gives success and the (s, z) to go on from."""
    response.remove_infill(work)
    bare = Problem(SINE if p.kind == SINE else STUB, p.top, p.bottom, p.lever, p.deflection, 0.0)
    last, _, stop = _trace(work, bare, 0.0, 0.0, limits, preload, steps, hull)
    if stop != stepping.AT_PRELOAD:
        return False, 0.0, 0.0
    s, z = steps.path[last, CONTROL], steps.solutions[last].z
    strain, _ = plane(bare, s, z)
    response.cast_infill(work)
    return (True, 0.0, strain) if p.kind == BENDING else (True, s, z)


@inner
def _fill(
    work: Work, p: Problem, steps: Steps, places: Array, curves: Array, first: int, hull: Array | None
) -> tuple[int, int]:
    """Solve at each place; gives how many points were written and which is the highest."""
    path, count, highest, entered = steps.path, 0, 0, -1
    best = -math.inf
    s_before = z = z_rate = z_bend = kx = 0.0
    for place in places:
        k = int(place)
        s, kept = path[k, CONTROL], steps.solutions[k]
        if k > entered:
            response.copy_history(work, k + 1, number(_LIVE))
            entered, s_before, z, z_rate, kx = k, s, kept.z, kept.z_rate, kept.kx
        if place > k:
            s += (place - k) * (path[k + 1, CONTROL] - s)
        if p.kind == STUB:
            value = section_point.write_stub(work, s, curves, first + count)
        else:
            step = s - s_before
            point = Point(True, z, z_rate, kx, path[k, VALUE], path[k, RATE], kept.N, kept.M)
            if place > k:
                point = balance(work, p, s, z + (z_rate + z_bend * step) * step, kx, hull)
            if not point.found:
                continue
            section_point.write(work, p, s, point, curves, first + count, hull)
            z_bend = _bend(z_rate, point.z_rate, step)
            s_before, z, z_rate, kx, value = s, point.z, point.z_rate, point.kx, point.value
        if value > best:
            best, highest = value, count
        count += 1
    return count, highest


@inner
def _strain_at_85(work: Work, path: Array, last: int, peak: int) -> float:
    """Where a stub's load first falls to 85 % of its peak; NaN if it does not."""
    wanted = 0.85 * path[peak, VALUE]
    for k in range(peak, last):
        if path[k + 1, VALUE] <= wanted:
            low, high = path[k, CONTROL], path[k + 1, CONTROL]
            for _ in range(20):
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
    steps: Steps,
    hulls: Array | None,
    summary: Any,
    peaks: Array,
    curves: Array,
) -> None:
    """For each case: its `summary`, its column of `peaks`, and its `limits.points` columns of `curves`."""
    path, places = steps.path, steps.places
    for case in range(len(loading)):
        given, out, hull = loading[case], summary[case], _hull(hulls, case)
        out.count, out.still_rising, out.stiffness, out.strain_at_85 = 0, False, math.nan, math.nan
        top, bottom, _ = response.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        p = Problem(kind, top, bottom, given.lever, given.deflection, given.axial_load)
        response.load(sections, case, work)
        stands, s, z = (
            start(work, p, limits, given.preload, steps, hull) if given.preload else (True, 0.0, 0.0)
        )
        if not stands:
            out.stop = stepping.PRELOAD_FAILS
            continue
        last, peak, out.stop = _trace(work, p, s, z, limits, 0.0, steps, hull)
        if last < 1:
            continue
        at_limit = kind == STUB and path[peak, CONTROL] >= limits.strain * (1 - 1e-9)
        out.still_rising, out.stiffness = peak == last or at_limit, path[0, RATE] * 1e-3
        places[0] = peak
        _fill(work, p, steps, places[:1], peaks, case, hull)
        if kind == STUB:
            out.strain_at_85 = _strain_at_85(work, path, last, peak)
        if limits.points:
            first = case * limits.points
            stepping.space_points(path, last, peak, places)
            out.count, highest = _fill(work, p, steps, places, curves, first, hull)
            row, at = MOMENT if kind == BENDING else LOAD, first + highest
            # A ripple from the mesh can lift a point a hair over the solved peak; keep them in step.
            if curves[row, at] > peaks[row, case] * (1 + 1e-9) and limits.last_strain == limits.strain:
                for row in range(len(peaks)):
                    peaks[row, case] = curves[row, at]
