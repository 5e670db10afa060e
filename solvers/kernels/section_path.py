"""Paths of a single section: the stub, the sine-deflection member, and moment–curvature.

Each has one control `s` and at most one unknown `z`, so a bracket makes the root search safe.

    STUB     s = uniform strain
    SINE     s = extreme compressive strain, z = curvature;  M = N (e + bow + curvature L²/π²)
    BENDING  s = curvature × half the depth, z = centre strain;  N is constant
"""

import math
from typing import NamedTuple

from fibre.jit import inlined, inner, kernel, number
from fibre.kernels import resultants
from fibre.kernels.resultants import Sections, Work
from materials.arrays import AnyArray, Array
from solvers.kernels import stepping
from solvers.kernels.stepping import CONTROL, COUNT, RATE, STILL_RISING, STOP, VALUE, Limits

STUB, SINE, BENDING = range(3)
# Columns of `loading`; DEFLECTION is um per unit curvature.
LEVER, DEFLECTION, AXIAL_LOAD, PRELOAD = range(4)
# Columns of the path, after CONTROL, VALUE and RATE.
Z, Z_RATE, PATH_COLUMNS = range(3, 6)
# Columns of the summary, after STOP, COUNT and STILL_RISING.
STIFFNESS, STRAIN_AT_85, SUMMARY_COLUMNS = range(3, 6)
# Rows of the curves, in kN and kN·m. OTHER is N_concrete, um or M_lateral.
STRAIN, CURVATURE, LOAD, MOMENT, STRAIN_MAX, STRAIN_MIN, OTHER, CURVE_ROWS = range(8)

_TOLERANCE = 1e-6
_MOST_ITERATIONS = 100


class Problem(NamedTuple):
    kind: int
    top: float
    bottom: float
    lever: float
    deflection: float
    axial_load: float


class Point(NamedTuple):
    found: bool
    z: float
    z_rate: float
    value: float
    rate: float
    N: float
    M: float


@inlined
def _plane(p: Problem, s: float, z: float) -> tuple[float, float]:
    if p.kind == BENDING:
        return z, 2 * s / (p.top - p.bottom)
    return s - z * p.top, z


@inlined
def _balance(work: Work, p: Problem, s: float, z: float) -> Point:
    """Safeguarded Newton for the root nearest the guess, on the side where the residual rises with z."""
    station = number(0)
    low, high, reach = -math.inf, math.inf, 2e-4
    if p.kind == SINE:
        low, reach = 0.0, max(0.25 * s, 1e-6) / p.top
        z = max(z, 0.0)
    for _ in range(_MOST_ITERATIONS):
        strain, curvature = _plane(p, s, z)
        resultants.strain_to(work, station, strain, curvature, 0.0)
        N, M, EA, ES, EI = resultants.sums_in_y(work, station, strain, curvature, 0.0)
        if strain == 0 and curvature == 0:
            # Pieces that start below zero leave rounding here.
            N = M = 0.0
        if p.kind == STUB:
            return Point(True, 0.0, 0.0, N, EA, N, M)
        if p.kind == SINE:
            arm = p.lever + p.deflection * z
            residual, allowed = M - N * arm, abs(N) * (_TOLERANCE * arm + 1e-13 * p.top)
            value, value_s, value_z = N, EA, ES - p.top * EA
            residual_s = ES - EA * arm
            residual_z = EI - p.top * ES - value_z * arm - N * p.deflection
        else:
            per_s = 2 / (p.top - p.bottom)
            residual, allowed = N - p.axial_load, _TOLERANCE * (abs(p.axial_load) + abs(M) * per_s)
            value, value_s, value_z = M, EI * per_s, ES
            residual_s, residual_z = ES * per_s, EA
        if abs(residual) <= allowed:
            z_rate = -residual_s / residual_z if residual_z > 0 else 0.0
            return Point(True, z, z_rate, value, value_s + value_z * z_rate, N, M)
        if residual < 0:
            low = z
        else:
            high = z
        move = -residual / residual_z
        if not (residual_z > 0 and abs(move) < reach):
            move = reach if residual < 0 else -reach
            reach *= 1.5
        z = z + move if low < z + move < high else (low + high) / 2
        if not abs(z) < 1:
            break
    return Point(False, z, 0.0, 0.0, 0.0, 0.0, 0.0)


@inner
def _accept(work: Work, p: Problem, row: Array, s: float, point: Point) -> None:
    row[CONTROL], row[VALUE], row[RATE], row[Z], row[Z_RATE] = (
        s,
        point.value,
        point.rate,
        point.z,
        point.z_rate,
    )
    strain, curvature = _plane(p, s, point.z)
    resultants.commit(work, number(0), strain, curvature, 0.0)


@inner
def _progress(p: Problem, s: float, point: Point, limits: Limits, preload: float) -> tuple[float, int, float]:
    strain, curvature = _plane(p, s, point.z)
    high = strain + curvature * p.top
    share, limit = stepping.progress(high, strain + curvature * p.bottom, point.N, limits, preload)
    return share, limit, high


@inner
def _trace(
    work: Work, p: Problem, s: float, z: float, limits: Limits, preload: float, path: Array
) -> tuple[int, int, int]:
    """Follow the path from (s, z); gives the last step, the peak's step and why it stopped."""
    point = _balance(work, p, s, z)
    share, _, _ = _progress(p, s, point, limits, preload)
    if not point.found or share >= 1:
        return -1, 0, stepping.NO_EQUILIBRIUM
    _accept(work, p, path[0], s, point)
    last = peak = 0
    beyond, longest = math.inf, math.inf
    precision = 1e-10 if p.kind == STUB else 1e-6
    for _ in range(4 * len(path)):
        here, best = path[last], path[peak, VALUE]
        negligible = precision * abs(best)
        step = min(max(stepping.FIRST_STEP * 8 * limits.growth, limits.growth * s), longest)
        if s < limits.strain * (1 - 1e-9) and p.kind != BENDING:
            step = min(step, limits.strain - s)
        step = stepping.bisected(step, beyond - s, here[RATE], negligible)
        counts = p.kind != STUB or s + step <= limits.strain * (1 + 1e-9)
        point = _balance(work, p, s + step, here[Z] + here[Z_RATE] * step)
        if not point.found:
            if step < 1e-4 * s + stepping.SMALLEST_STEP:
                break
            longest = step / 4
            continue
        new_share, limit, high = _progress(p, s + step, point, limits, preload)
        if stepping.overshot(new_share):
            if step < stepping.SMALLEST_STEP:
                return last, peak, limit
            longest = step * (1 - share) / (new_share - share)
            continue
        if counts and stepping.passed_a_peak(here, point.value, point.rate, step, best, negligible):
            beyond = s + step
            continue
        s, share, last, longest = s + step, new_share, last + 1, 2 * longest
        if s >= beyond * (1 - 1e-12):
            beyond = math.inf
        _accept(work, p, path[last], s, point)
        if counts and point.value > best + 1e-12 * abs(best):
            peak = last
        stop = stepping.reason_to_stop(share, limit, high, point.value, path[peak, VALUE], limits)
        if stop != stepping.GOING:
            return last, peak, stop
        if last == len(path) - 1:
            break
    return last, peak, stepping.NO_EQUILIBRIUM


@inner
def _start(
    sections: Sections, case: int, work: Work, p: Problem, limits: Limits, preload: float, path: Array
) -> tuple[bool, float, float]:
    """Lay the section out and preload the bare steel; gives success and the (s, z) to go on from."""
    resultants.load(sections, case, work)
    if preload == 0:
        return True, 0.0, 0.0
    resultants.remove_concrete(work)
    bare = Problem(SINE if p.kind == SINE else STUB, p.top, p.bottom, p.lever, p.deflection, 0.0)
    last, _, stop = _trace(work, bare, 0.0, 0.0, limits, preload, path)
    if stop != stepping.AT_PRELOAD:
        return False, 0.0, 0.0
    s, z = path[last, CONTROL], path[last, Z]
    strain, curvature = _plane(bare, s, z)
    resultants.cast_concrete(work, number(0), strain, curvature, 0.0)
    return (True, 0.0, strain) if p.kind == BENDING else (True, s, z)


@inlined
def _record(work: Work, p: Problem, s: float, point: Point, curves: Array, at: int) -> None:
    strain, curvature = _plane(p, s, point.z)
    curves[STRAIN, at], curves[CURVATURE, at] = strain, curvature
    curves[LOAD, at], curves[MOMENT, at] = point.N * 1e-3, point.M * 1e-6
    curves[STRAIN_MAX, at], curves[STRAIN_MIN, at] = strain + curvature * p.top, strain + curvature * p.bottom
    if p.kind == STUB:
        curves[OTHER, at] = resultants.concrete_load(work, strain) * 1e-3
    elif p.kind == SINE:
        curves[OTHER, at] = p.deflection * curvature
    else:
        curves[OTHER, at] = resultants.sums_in_x(work, number(0), strain, curvature, 0.0)[0] * 1e-6


@inner
def _fill(work: Work, p: Problem, path: Array, places: Array, curves: Array, first: int) -> tuple[int, int]:
    """Solve at each place; gives how many points were written and which is the highest."""
    count = highest = committed = 0
    best, s_before, z_before, z_rate = -math.inf, path[0, CONTROL], path[0, Z], path[0, Z_RATE]
    z_bend = 0.0
    for place in places:
        k = int(place)
        while work.unloading and committed < place:
            strain, curvature = _plane(p, path[committed, CONTROL], path[committed, Z])
            resultants.commit(work, number(0), strain, curvature, 0.0)
            committed += 1
        s, z = path[k, CONTROL], path[k, Z]
        if place > k:
            s += (place - k) * (path[k + 1, CONTROL] - s)
            if s_before < path[k, CONTROL]:
                s_before, z_before, z_rate = path[k, CONTROL], z, path[k, Z_RATE]
            z = z_before + (z_rate + z_bend * (s - s_before)) * (s - s_before)
        point = _balance(work, p, s, z)
        if point.found:
            _record(work, p, s, point, curves, first + count)
            if point.value > best:
                best, highest = point.value, count
            # The change of slope refines the next guess, unless it came from a kink.
            turn = point.z_rate - z_rate
            z_bend = turn / (2 * (s - s_before)) if s > s_before and abs(turn) < 0.1 * abs(z_rate) else 0.0
            s_before, z_before, z_rate = s, point.z, point.z_rate
            count += 1
    return count, highest


@inner
def _strain_at_85(work: Work, p: Problem, path: Array, last: int, peak: int) -> float:
    """Where a stub's load first falls to 85 % of its peak; NaN if it does not."""
    wanted = 0.85 * path[peak, VALUE]
    for k in range(peak, last):
        if path[k + 1, VALUE] <= wanted:
            low, high = path[k, CONTROL], path[k + 1, CONTROL]
            for _ in range(20):
                if _balance(work, p, (low + high) / 2, 0.0).value > wanted:
                    low = (low + high) / 2
                else:
                    high = (low + high) / 2
            return high
    return math.nan


@kernel
def solve_paths(
    kind: int,
    sections: Sections,
    loading: Array,
    limits: Limits,
    work: Work,
    paths: Array,
    places: Array,
    summary: Array,
    peaks: Array,
    curves: Array,
    firsts: AnyArray,
) -> None:
    """For each case: its `summary` row, its `peaks` column, and `curves` from column firsts[case] on."""
    path = paths[0]
    for case in range(len(loading)):
        given, out = loading[case], summary[case]
        top, bottom, _ = resultants.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        p = Problem(kind, top, bottom, given[LEVER], given[DEFLECTION], given[AXIAL_LOAD])
        stands, s, z = _start(sections, case, work, p, limits, given[PRELOAD], paths[1])
        if not stands:
            out[STOP] = stepping.PRELOAD_FAILS
            continue
        last, peak, out[STOP] = _trace(work, p, s, z, limits, 0.0, path)
        if last < 1:
            continue
        at_limit = kind == STUB and path[peak, CONTROL] >= limits.strain * (1 - 1e-9)
        out[STILL_RISING], out[STIFFNESS] = peak == last or at_limit, path[0, RATE] * 1e-3
        if work.unloading:
            _start(sections, case, work, p, limits, given[PRELOAD], paths[1])
        places[0] = peak
        _fill(work, p, path, places[:1], peaks, case)
        if kind == STUB:
            out[STRAIN_AT_85] = _strain_at_85(work, p, path, last, peak)
        if limits.points:
            if work.unloading:
                _start(sections, case, work, p, limits, given[PRELOAD], paths[1])
            stepping.space_points(path, last, peak, places)
            out[COUNT], highest = _fill(work, p, path, places, curves, firsts[case])
            row, at = MOMENT if kind == BENDING else LOAD, firsts[case] + highest
            # A ripple from the mesh can lift a point a hair over the solved peak; keep them in step.
            if curves[row, at] > peaks[row, case] * (1 + 1e-9) and limits.last_strain == limits.strain:
                for row in range(CURVE_ROWS):
                    peaks[row, case] = curves[row, at]
