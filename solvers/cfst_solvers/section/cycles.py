"""Taking a single section through turning points of uniform strain, or of curvature under a held load."""

import math
from typing import Any

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.jit.decorators import inner, kernel, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work
from cfst_solvers.section import point as section_point
from cfst_solvers.section.point import BENDING, STUB, Point, Problem, plane
from cfst_solvers.stepping import stepper as stepping
from cfst_solvers.stepping.routes import Routes, add_peak, longest_step, resistance, still_rising

_GREATEST_HELD_STRAIN = 0.02  # a load that needs more, before any bending, is not carried


@inner
def _balance(work: Work, p: Problem, s: float, z: float) -> Point:
    return section_point.balance(work, p, s, z, 0.0, None)


@inner
def _hold(work: Work, p: Problem, N: float, strain: float) -> float:
    """Commit the uniform strain at which the section carries N, and give it; NaN if there is none."""
    point = _balance(work, Problem(BENDING, p.top, p.bottom, 0.0, 0.0, N), 0.0, strain)
    response.commit(work, number(0), point.z, 0.0, 0.0)
    return point.z if point.found and abs(point.z) < _GREATEST_HELD_STRAIN else math.nan


@inner
def _write(work: Work, p: Problem, s: float, place: float, point: Point, curve: Array, at: int) -> None:
    if p.kind == STUB:
        section_point.write_stub(work, s, curve, at)
    else:
        section_point.write(work, p, s, point, curve, at, None)
        # Exactly as it was asked for.
        curve[section_point.CURVATURE, at] = place


@inner
def _follow(
    work: Work, p: Problem, strain: float, route: Routes, peaks: Array, case: int, curve: Array, out: Any
) -> int:
    """Write the curve and the peak, starting from a uniform strain; gives why it stopped."""
    scale, s = (1.0, strain) if p.kind == STUB else ((p.top - p.bottom) / 2, 0.0)
    here, targets = _balance(work, p, s, strain), route.targets
    heading = turned_at = best = peak_at = 0.0
    peak_before = skipped = 0
    # A preloaded stub starts some way along its first leg.
    while 0 < targets[skipped] <= s and not route.is_given[skipped]:
        skipped += 1
    _write(work, p, s, s / scale, here, peaks, case)
    place, stop = s / scale, stepping.PATH_FINISHED
    while stop == stepping.PATH_FINISHED:
        if curve.shape[1]:
            _write(work, p, s, place, here, curve, out.count)
        out.count += 1
        if skipped + out.count > len(targets):
            break
        place, beyond, share = targets[skipped + out.count - 1], math.inf, 1.0
        target = place * scale
        if (target - s) * heading <= 0:
            heading, turned_at = math.copysign(1.0, target - s), s
        while s != target:
            step = stepping.bisected(share * longest_step(abs(s - turned_at)), beyond, here.rate, 1e-7 * best)
            ahead = target if step >= abs(target - s) else s + heading * step
            step = abs(ahead - s)
            point = _balance(work, p, ahead, here.z + here.z_rate * heading * step * (s != turned_at))
            # A strain that runs away under the held load is a collapse, even if hardening ends it.
            if not point.found or abs(point.z - here.z) > 10 * step + 0.01:
                share /= 4
                if share < 1e-4:
                    stop = stepping.HELD_LOAD_LOST
                    break
                continue
            gain = here.rate * step
            turned = point.rate <= 0 or heading * (point.value - here.value) < 0
            could_win = resistance(heading, ahead, here.value + heading * 2 * gain) > best
            if turned and could_win and gain > 1e-7 * best and step > stepping.SMALLEST_STEP:
                beyond = step
                continue
            s, here, share = ahead, point, min(2 * share, 1.0)
            beyond = beyond - step if step < beyond * (1 - 1e-9) else math.inf
            centre, curvature = plane(p, s, here.z)
            response.commit(work, number(0), centre, curvature, 0.0)
            if resistance(heading, s, here.value) > best * (1 + 1e-12):
                best = abs(here.value)
                peak_at, peak_before = (place, 0) if s == target else (s / scale, out.count)
                _write(work, p, s, peak_at, here, peaks, case)
    out.still_rising = not peak_before and still_rising(targets[: skipped + out.count - 1], peak_at)
    if not curve.shape[1]:
        out.count = 0
    elif peak_before:
        out.count = add_peak(peaks[:, case], curve, out.count, peak_before, route.is_given[skipped:])
    return stop


@kernel
def solve_cycles(
    kind: int,
    sections: Sections,
    cases: AnyArray,
    loading: Any,
    routes: Routes,
    work: Work,
    summary: Any,
    peaks: Array,
    curves: Array,
) -> None:
    """For each of `cases`: its `summary`, its column of `peaks`, and curves[:, case]."""
    for case in cases:
        given, out = loading[case], summary[case]
        out.count, out.still_rising, out.stop = 0, False, stepping.PRELOAD_FAILS
        top, bottom, _ = response.extreme_strains(sections.edge[case], 0.0, 1.0, 0.0)
        p, strain = Problem(kind, top, bottom, 0.0, 0.0, given.axial_load), 0.0
        response.load(sections, case, work)
        if given.preload:
            response.remove_infill(work)
            strain = _hold(work, p, given.preload, strain)
            if math.isnan(strain):
                continue
            response.cast_infill(work)
        if kind == BENDING:
            strain, out.stop = _hold(work, p, given.axial_load, strain), stepping.HELD_LOAD_FAILS
            if math.isnan(strain):
                continue
        own = slice(routes.bounds[case], routes.bounds[case + 1])
        route = Routes(routes.targets[own], routes.is_given[own], routes.bounds)
        out.stop = _follow(work, p, strain, route, peaks, case, curves[:, case], out)
