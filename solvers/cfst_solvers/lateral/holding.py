"""Bringing a beam or a cantilever to its axial load, before it is pushed. The steps are of load, in N."""

import math
from typing import NamedTuple

from cfst_fibre.jit.decorators import inlined, inner, number, pasted
from cfst_fibre.kernels.layout import Work
from cfst_solvers.lateral import newton
from cfst_solvers.lateral.newton import ACCEPTED, TRIAL, Frame, Member
from cfst_solvers.stepping import stepper, stops
from cfst_solvers.stepping.routes import GREATEST_HELD_STRAIN
from cfst_solvers.stepping.stepper import Attempt, Outlook

_FEWEST_STEPS = 4
_LEAST_STEP = 2e-4  # as a share of the load
# Under a load that it cannot carry, a member snaps to a far state, where hardening may hold it. So a step
# may change the greatest strain by only this much.
_LARGEST_CHANGE = 5e-4
_ROUNDING = 1e-9


class Holding(NamedTuple):
    work: Work
    member: Member
    frame: Frame
    N: float
    usual_step: float
    least_step: float


@inlined
def _look(path: Holding) -> Outlook:
    return Outlook(
        value=0.0,
        rate=0.0,
        best=0.0,
        negligible=0.0,
        usual_step=path.usual_step,
        least_step=path.least_step,
        first_leap=0.0,
        longest_leap=0.0,
    )


@inlined
def _stayed_near(m: Member, frame: Frame) -> bool:
    """Whether the trial is on the branch that the step began on."""
    old_high, old_low = newton.extremes(m, frame.sections[ACCEPTED, 0])
    high, low = newton.extremes(m, frame.sections[TRIAL, 0])
    change = max(abs(high - old_high), abs(low - old_low))
    return change < _LARGEST_CHANGE and max(high, -low) < GREATEST_HELD_STRAIN


@pasted
def _attempt(path: Holding, step: float, leaping: bool) -> Attempt:
    work, m, frame = path.work, path.member, path.frame
    reached, trial = frame.states[ACCEPTED].N, frame.states[TRIAL]
    left = path.N - reached
    N = path.N if abs(left) <= step * (1 + _ROUNDING) else reached + math.copysign(step, left)
    newton.start_trial(m, frame, N)
    found = newton.converge(work, m, frame, number(newton.BY_LOAD), 0.0, math.inf, number(newton.ITERATIONS))
    is_stable = N <= 0 or (trial.V_rate > 0 and trial.deflection_rate > 0)
    if found and is_stable and _stayed_near(m, frame):
        return stepper.balanced(step, 0.0, 0.0, False)
    return stepper.failed(step)


@pasted
def _accept(path: Holding) -> int:
    newton.accept(path.work, path.frame)
    return stops.AT_TARGET if path.frame.states[ACCEPTED].N == path.N else stops.GOING


_step_on = stepper.stepper(_look, _attempt, _accept)


@inner
def hold(work: Work, m: Member, frame: Frame, N: float) -> bool:
    """Bring the axial load to N, with no transverse load; false if the member squashes or buckles."""
    reached = frame.states[ACCEPTED].N
    usual = abs(N - reached) / _FEWEST_STEPS
    least = _LEAST_STEP * max(abs(N), abs(reached)) + stepper.SMALLEST_STEP
    newton.expect_elastic(m, frame)
    return _step_on(Holding(work, m, frame, N, usual, least), math.inf) == stops.AT_TARGET
