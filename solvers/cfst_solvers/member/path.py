"""Following a member through its peak and any snap-back.

The control is the extreme compressive strain at the station where that grows fastest. It keeps
rising when the load and the deflection both turn back, so it does the work of an arc length.
"""

import math
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inner, kernel, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work, records
from cfst_solvers.member import hinges as hinges
from cfst_solvers.member.newton import assess, converge, linearise
from cfst_solvers.member.output import Results, record, record_shape
from cfst_solvers.member.state import STATION, Frame, Record, Records, advance, copy, dot, lay_out
from cfst_solvers.stepping import stepper as stepping
from cfst_solvers.stepping.stepper import CONTROL, COUNT, RATE, STILL_RISING, STOP, VALUE, Limits

# Where small steps find no equilibrium the member snaps; these shares of the strain are tried as leaps.
_FIRST_LEAP, _LAST_LEAP = 0.002, 0.6


class Trail(NamedTuple):
    """The steps taken, and room to work between them."""

    path: Array
    states: Records  # (steps, stations)
    at_rest: Records
    heading: Records  # the rate per unit of control at the last step
    between: Records  # two states between steps: the one being solved, and the one before it
    places: Array  # of the curve's points, as step numbers

    @classmethod
    def empty(cls, stations: int, points: int) -> "Trail":
        at_rest = records(stations, STATION)
        at_rest[:] = 0
        return cls(
            path=np.empty((stepping.MOST_STEPS, 3)),
            states=records((stepping.MOST_STEPS, stations), STATION),
            at_rest=at_rest,
            heading=records(stations, STATION),
            between=records((2, stations), STATION),
            places=np.empty(points),
        )


@inner
def _commit(work: Work, m: Record, state: Records) -> None:
    for i in range(m.last + 1):
        response.commit(work, i, state[i].strain, state[i].curvature.real, state[i].curvature.imag)


@inner
def _strayed(
    m: Record, before: Records, heading: Records, step: float, after: Records, rates: Records
) -> bool:
    """Whether the step landed on another branch: far from the shape predicted, or facing backwards."""
    predicted = missed = onward = 0.0
    for i in range(m.last + 1):
        onward += rates[i].strain * (after[i].strain - before[i].strain) / (m.radius * m.radius)
        onward += dot(rates[i].curvature, after[i].curvature - before[i].curvature)
        expected = before[i].deflection + step * heading[i].deflection
        miss = after[i].deflection - expected
        predicted, missed = max(predicted, dot(expected, expected)), max(missed, dot(miss, miss))
    return onward < 0 or missed > 0.3**2 * predicted


@inner
def _accept(
    work: Work, m: Record, frame: Frame, edge: Array, trail: Trail, step: int, control: float
) -> None:
    """Keep a surveyed state, and find the next step's heading."""
    state, row = trail.states[step], trail.path[step]
    _commit(work, m, state)
    hinges.plan_step(m, frame, edge, state)
    linearise(m, frame, state, 1.0)
    copy(m, frame.change, trail.heading)
    row[CONTROL], row[VALUE], row[RATE] = control, state[0].N, frame.change[0].N


@inner
def _trace(
    work: Work, m: Record, frame: Frame, edge: Array, limits: Limits, trail: Trail
) -> tuple[int, int, int]:
    """Follow the path from the first state; gives the last step, the peak's step and why it stopped."""
    path, states, heading = trail.path, trail.states, trail.heading
    last = peak = number(0)
    # With no station in control, the first heading is the way that the load rises.
    for i in range(m.last + 1):
        states[0, i].controls = states[0, i].may_soften = False
    assess(work, m, frame.sites, states[0])
    linearise(m, frame, states[0], 1.0)
    high, low = hinges.survey(m, frame, edge, states[0])
    _accept(work, m, frame, edge, trail, last, 0.0)
    share, _ = stepping.progress(high, low, states[0, 0].N, limits, m.preload)
    s, beyond, longest, leap = 0.0, math.inf, (m.radius / m.L) ** 2, 0.0
    stop = stepping.NO_EQUILIBRIUM
    for _ in range(2 * len(path)):
        here, state, trial, best = path[last], states[last], states[last + 1], path[peak, VALUE]
        negligible = 3 * m.tolerance * best
        step = min(limits.growth * max(8 * stepping.FIRST_STEP, high), longest)
        step = stepping.bisected(step, beyond - s, here[RATE], negligible)
        if leap:
            step = leap * high
            hinges.plan_leap(m, frame.sites, state, heading, high)
            assess(work, m, frame.sites, state)
            linearise(m, frame, state, 1.0)
            copy(m, frame.change, heading)
        copy(m, state, trial)
        advance(m, trial, heading, step)
        sound = converge(work, m, frame, trial, 0.2 * high + 1e-4)
        N, stop, new_hinge = trial[0].N, stepping.NO_EQUILIBRIUM, False
        if sound:
            unstable_modes = linearise(m, frame, trial, 1.0)
            softens, new_hinge = hinges.softening(m, frame.sites, trial)
            sound = N > 0 and math.isfinite(frame.change[0].N)
            if last > 0 and not leap and _strayed(m, state, heading, step, trial, frame.change):
                sound = sound and step < 2e-4 * high
            # Past a peak one mode is unstable. Any more belong to a path that has branched off.
            if sound and unstable_modes != (frame.change[0].N < 0) and not softens and best <= N and not leap:
                sound, stop = False, stepping.BIFURCATION
        if not sound:
            if leap > _LAST_LEAP or (stop == stepping.BIFURCATION and step < 1e-5 * high):
                break
            if leap or (stop != stepping.BIFURCATION and step < 1e-4 * high + stepping.SMALLEST_STEP):
                leap = max(2 * leap, _FIRST_LEAP)
            longest = step / 3
            continue
        new_high, low = hinges.survey(m, frame, edge, trial)
        new_share, limit = stepping.progress(new_high, low, N, limits, m.preload)
        if stepping.overshot(new_share):
            if leap or step < stepping.SMALLEST_STEP:
                return last, peak, limit
            longest = step * (1 - share) / (new_share - share)
            continue
        if not leap and stepping.passed_a_peak(here, N, frame.change[0].N, step, best, negligible):
            beyond = s + step
            continue
        if new_hinge and not leap and step > 0.005 * high + 1e-6:
            longest = step / 2
            continue
        s, share, high, last = s + step, new_share, new_high, last + 1
        longest, leap = 2 * max(longest, step), 0.0
        if s >= beyond * (1 - 1e-12):
            beyond = math.inf
        _accept(work, m, frame, edge, trail, last, s)
        if best < N:
            peak = last
        stop = stepping.reason_to_stop(share, limit, high, N, path[peak, VALUE], limits)
        if stop != stepping.GOING:
            return last, peak, stop
        stop = stepping.NO_EQUILIBRIUM
        if last == len(path) - 1:
            break
    return last, peak, stop


@inner
def _preload(work: Work, m: Record, frame: Frame, edge: Array, limits: Limits, trail: Trail) -> bool:
    """Load the bare steel, cast the concrete, and make that the first state; false if the steel fails."""
    response.remove_infill(work)
    last, _, stop = _trace(work, m, frame, edge, limits, trail)
    copy(m, trail.states[last], trail.states[0])
    response.cast_infill(work)
    m.preload = 0.0
    return stop == stepping.AT_PRELOAD


@inner
def _fill(work: Work, m: Record, frame: Frame, edge: Array, trail: Trail, critical: int, out: Array) -> int:
    """Solve at each place, under the control and hinges of the step that it lies in; gives the count."""
    states, trial, solved = trail.states, trail.between[0], trail.between[1]
    count = committed = 0
    solved_at = 0.0
    for place in trail.places:
        k = int(place)
        share, earlier = place - k, solved_at - k
        copy(m, states[k], trial)
        if share > 0:
            while response.has_history(work) and committed <= k:
                _commit(work, m, states[committed])
                committed += 1
            # Start from a parabola through the step's two ends and the last point solved between them.
            weight = share * (1 - share) / (earlier * (1 - earlier)) if 0.1 * share < earlier < share else 0.0
            advance(m, trial, states[k], weight * (earlier - 1) - share)
            advance(m, trial, states[k + 1], share - weight * earlier)
            if weight:
                advance(m, trial, solved, weight)
            if not converge(work, m, frame, trial, 1e-3):
                continue
            copy(m, trial, solved)
            solved_at = place
        record(m, frame.sites, edge, trial, critical, out[:, count])
        count += 1
    return count


@kernel
def solve_members(
    sections: Sections, members: Records, limits: Limits, work: Work, frame: Frame, trail: Trail, out: Results
) -> None:
    """Fill `out` for each case. `work` has room for one copy of each station's history."""
    stations = len(frame.sites)
    for case in range(len(members)):
        m, edge, summary = members[case], sections.edge[case], out.summary[:, case]
        response.load(sections, case, work)
        lay_out(m, frame.sites)
        copy(m, trail.at_rest, trail.states[0])
        if m.preload and not _preload(work, m, frame, edge, limits, trail):
            summary[STOP] = stepping.PRELOAD_FAILS
            continue
        for i in range(m.last + 1 if limits.points else 0):
            response.copy_history(work, i, stations + i)
        last, peak, stop = _trace(work, m, frame, edge, limits, trail)
        summary[STOP] = stop
        if last < 1:
            continue
        # A wholly plastic member has no one way on, but no more load to gain either.
        level = stop == stepping.NO_EQUILIBRIUM and trail.path[last, RATE] < 0.01 * trail.path[last, VALUE]
        summary[STILL_RISING] = peak == last and stop != stepping.BIFURCATION and not level
        critical = hinges.most_strained(m, trail.states[peak])
        record(m, frame.sites, edge, trail.states[peak], critical, out.peaks[:, case])
        if not limits.points:
            continue
        record_shape(m, frame.sites, trail.states[peak], out.shapes[:, case])
        for i in range(m.last + 1):
            response.copy_history(work, stations + i, i)
        stepping.space_points(trail.path, last, peak, trail.places)
        count = summary[COUNT] = _fill(work, m, frame, edge, trail, critical, out.curves[:, case])
        for at in range(count):
            # A ripple from the mesh can lift a point a hair over the solved peak; keep the two in step.
            if out.curves[0, case, at] > out.peaks[0, case]:
                for row in range(len(out.peaks)):
                    out.peaks[row, case] = out.curves[row, case, at]
