"""Following a member through its peak and any snap-back.

Past the peak, both the load and the deflection may turn back, so neither can control the path. The control
is the extreme compressive strain at the station where that grows fastest. It keeps rising, and so does the
work of an arc length. A member has other branches of equilibrium close by, and each step is checked to be
on the branch that it started from.
"""

import math
from typing import NamedTuple

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, kernel, number, pasted
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Sections, Work, records
from cfst_solvers.member import hinges
from cfst_solvers.member.newton import assess, converge, linearise
from cfst_solvers.member.output import LOAD, Results, record, record_shape
from cfst_solvers.member.state import STATION, Frame, Record, Records, advance, copy, dot, lay_out
from cfst_solvers.stepping import limits as limited
from cfst_solvers.stepping import stepper, stops
from cfst_solvers.stepping.limits import MOST_STEPS, Limits, Log
from cfst_solvers.stepping.stepper import Attempt, Outlook

# Steps grow with the greatest strain, which is taken to be at least this.
_LEAST_STRAIN = 8e-4
_FIRST_STEP = 1.0  # times (radius/L)², which makes it a tenth of the Euler strain
_PRECISION = 3.0  # of the peak, in tolerances of equilibrium

# The next six are shares of the greatest strain.
_LEAST_STEP = 1e-4
_FIRST_LEAP, _LONGEST_LEAP = 0.002, 0.6
_BIFURCATION_WITHIN = 1e-5
_ONSET_WITHIN = 0.005  # a station that starts to soften needs its hinge length from then on
_CORNER_WITHIN = 2e-4  # so short a step that seems to stray has gone round a corner of its own branch
_LEAST_ONSET_STEP = 1e-6

# A step has strayed if its deflections miss their prediction by this share, or if the path from there
# leads back the way that it came, so that the two headings' product is under the second number.
_STRAYED_SHAPE, _STRAYED_HEADING = 0.3, 0.0
# One iteration moves no strain by more than this share of the greatest, plus a little.
_REACH, _LEAST_REACH = 0.2, 1e-4
_REACH_BETWEEN_STEPS = 1e-3
# A member that loses equilibrium is taken to be at its capacity if, at the last rate, its load would gain
# under this share by the strain limit. It is then wholly plastic, and has no one way on.
_LEVEL = 0.005


class States(NamedTuple):
    """States of the member, each with a record for every station."""

    at_step: Records  # (steps, stations)
    at_rest: Records
    heading: Records  # the rate per unit of control at the last step
    between: Records  # two between steps: the one being solved, and the one before it

    @classmethod
    def empty(cls, stations: int) -> "States":
        at_rest = records(stations, STATION)
        at_rest[:] = 0
        return cls(
            at_step=records((MOST_STEPS, stations), STATION),
            at_rest=at_rest,
            heading=records(stations, STATION),
            between=records((2, stations), STATION),
        )


class MemberPath(NamedTuple):
    work: Work
    member: Record
    frame: Frame
    edge: Array
    limits: Limits
    log: Log
    states: States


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
    return onward < _STRAYED_HEADING or missed > _STRAYED_SHAPE**2 * predicted


@inlined
def _has_branched(unstable_modes: int, load_rate: float) -> bool:
    """A rising path is stable, and past its peak one mode is not. Any other count is of another branch."""
    return unstable_modes != (1 if load_rate < 0 else 0)


@inlined
def _heals(log: Log, N: float, high: float) -> bool:
    """Whether a step goes back up the falling branch, as fibres with no memory can but no real hinge does."""
    tally = log.tally[0]
    here = log.steps[tally.last]
    is_damaged = tally.peak < tally.last and here.strain > log.steps[tally.peak].strain
    return is_damaged and here.value < N and high < here.strain


@inlined
def _look(path: MemberPath) -> Outlook:
    steps, tally = path.log.steps, path.log.tally[0]
    here, best = steps[tally.last], steps[tally.peak].value
    return Outlook(
        value=here.value,
        rate=here.rate,
        best=best,
        negligible=_PRECISION * path.member.tolerance * best,
        usual_step=path.limits.growth * max(_LEAST_STRAIN, here.strain),
        least_step=_LEAST_STEP * here.strain + stepper.SMALLEST_STEP,
        first_leap=_FIRST_LEAP * here.strain,
        longest_leap=_LONGEST_LEAP * here.strain,
    )


@pasted
def _attempt(path: MemberPath, step: float, leaping: bool) -> Attempt:
    work, m, frame, edge, limits, log, states = path
    tally, heading = log.tally[0], states.heading
    here, state, trial = log.steps[tally.last], states.at_step[tally.last], states.at_step[tally.last + 1]
    if leaping:
        hinges.plan_leap(m, frame.sites, state, heading, here.strain)
        assess(work, m, frame.sites, state)
        linearise(m, frame, state, 1.0)
        copy(m, frame.change, heading)
    copy(m, state, trial)
    advance(m, trial, heading, step)
    if not converge(work, m, frame, trial, _REACH * here.strain + _LEAST_REACH):
        return stepper.failed(step)
    unstable_modes = linearise(m, frame, trial, 1.0)
    softens, new_hinge = hinges.softening(m, frame.sites, trial)
    N, rate = trial[0].N, frame.change[0].N
    if not (N > 0 and math.isfinite(rate)):
        return stepper.failed(step)
    if not leaping:
        may_stray = tally.last > 0 and step >= _CORNER_WITHIN * here.strain
        if may_stray and _strayed(m, state, heading, step, trial, frame.change):
            return stepper.failed(step)
        # The count of modes holds only while no station softens.
        if not softens and log.steps[tally.peak].value <= N and _has_branched(unstable_modes, rate):
            if step < _BIFURCATION_WITHIN * here.strain:
                return stepper.stopped(stops.BIFURCATION)
            return stepper.retry(step / stepper.SHORTEN)
    high, low = hinges.survey(m, frame, edge, trial)
    if _heals(log, N, high):
        return stepper.failed(step)
    limited.note_strains(log, limits, high, low, N)
    if limited.overshot(log):
        return limited.aim_at_limit(log, step, leaping)
    if new_hinge and not leaping and step > _ONSET_WITHIN * here.strain + _LEAST_ONSET_STEP:
        return stepper.retry(step / 2)
    limited.next_step(log).control = here.control + step
    return stepper.balanced(step, N, rate, True)


@inner
def _accept(path: MemberPath) -> int:
    """Keep the surveyed attempt, and find the next step's heading."""
    work, m, frame, edge, limits, log, states = path
    state, new = states.at_step[log.tally[0].last + 1], limited.next_step(log)
    _commit(work, m, state)
    hinges.plan_step(m, frame, edge, state)
    linearise(m, frame, state, 1.0)
    copy(m, frame.change, states.heading)
    new.value, new.rate, new.may_be_peak = state[0].N, frame.change[0].N, True
    return limited.keep_step(log, limits)


_step_on = stepper.stepper(_look, _attempt, _accept)


@inner
def _trace(path: MemberPath, preload: float) -> int:
    """The first pass, from the state at step 0; gives why it stopped."""
    work, m, frame, edge, limits, log, states = path
    first = states.at_step[0]
    # With no station in control, the first heading is the way that the load rises.
    for i in range(m.last + 1):
        first[i].controls = first[i].may_soften = False
    assess(work, m, frame.sites, first)
    linearise(m, frame, first, 1.0)
    high, low = hinges.survey(m, frame, edge, first)
    limited.begin(log, preload)
    limited.note_strains(log, limits, high, low, first[0].N)
    log.steps[0].control = 0.0
    _accept(path)
    return _step_on(path, _FIRST_STEP * (m.radius / m.L) ** 2)


@pasted
def _carry(path: MemberPath, N: float) -> bool:
    """Load the member to N, and make that the state at step 0."""
    stop = _trace(path, N)
    copy(path.member, path.states.at_step[path.log.tally[0].last], path.states.at_step[0])
    return stop == stops.AT_PRELOAD


_preload = stepper.preloader(_carry)


@inner
def _guess(m: Record, states: States, k: int, share: float, earlier: float) -> None:
    """Move the trial `share` of the way along step k, on a parabola if a point at `earlier` is solved."""
    trial, solved, weight = states.between[0], states.between[1], 0.0
    if 0 < earlier < share:
        weight = share * (1 - share) / (earlier * (1 - earlier))
    advance(m, trial, states.at_step[k], weight * (earlier - 1) - share)
    advance(m, trial, states.at_step[k + 1], share - weight * earlier)
    if weight:
        advance(m, trial, solved, weight)


@inner
def _fill(path: MemberPath, critical: int, out: Array) -> int:
    """The second pass: solve at each place, under the control and hinges of its step; gives the count.

    A copy of every station's history at every step would be too large, so the steps are committed again.
    """
    work, m, frame, edge, _, log, states = path
    trial, solved = states.between[0], states.between[1]
    count = committed = 0
    solved_at = 0.0
    for place in log.places:
        k = int(place)
        copy(m, states.at_step[k], trial)
        if place > k:
            while response.has_history(work) and committed <= k:
                _commit(work, m, states.at_step[committed])
                committed += 1
            _guess(m, states, k, place - k, solved_at - k)
            if not converge(work, m, frame, trial, _REACH_BETWEEN_STEPS):
                continue
            copy(m, trial, solved)
            solved_at = place
        record(m, frame.sites, edge, trial, critical, out[:, count])
        count += 1
    return count


@inner
def _still_rising(log: Log, limits: Limits, stop: int) -> bool:
    tally = log.tally[0]
    if tally.peak < tally.last or stop == stops.BIFURCATION:
        return False
    last = log.steps[tally.last]
    return stop != stops.NO_EQUILIBRIUM or last.rate * (limits.strain - last.strain) >= _LEVEL * last.value


@kernel
def solve_members(
    sections: Sections,
    members: Records,
    limits: Limits,
    work: Work,
    frame: Frame,
    log: Log,
    states: States,
    out: Results,
) -> None:
    """Fill `out` for each case. `work` has room for one copy of each station's history."""
    stations, tally = len(frame.sites), log.tally[0]
    for case in range(len(members)):
        m, edge, summary = members[case], sections.edge[case], out.summary[case]
        path = MemberPath(work, m, frame, edge, limits, log, states)
        summary.count, summary.still_rising = 0, False
        response.load(sections, case, work)
        lay_out(m, frame.sites)
        copy(m, states.at_rest, states.at_step[0])
        if m.preload and not _preload(path, m.preload):
            summary.stop = stops.PRELOAD_FAILS
            continue
        if limits.points:
            for i in range(m.last + 1):
                response.copy_history(work, i, stations + i)
        summary.stop = _trace(path, 0.0)
        if tally.last < 1:
            continue
        summary.still_rising = _still_rising(log, limits, summary.stop)
        at_peak = states.at_step[tally.peak]
        critical = hinges.most_strained(m, at_peak)
        record(m, frame.sites, edge, at_peak, critical, out.peaks[:, case])
        if not limits.points:
            continue
        record_shape(m, frame.sites, at_peak, out.shapes[:, case])
        for i in range(m.last + 1):
            response.copy_history(work, stations + i, i)
        limited.space_points(log)
        summary.count = _fill(path, critical, out.curves[:, case])
        limited.raise_peak(out.peaks[:, case], out.curves[:, case, : summary.count], number(LOAD))
