"""Where a member is most strained, which stations may soften, and which controls the next step."""

import math

from fibre.jit import inner, number
from fibre.kernels import resultants
from fibre.kernels.mesher import X, Y
from materials.arrays import Array
from solvers.kernels import member_newton as newton
from solvers.kernels.member_newton import (
    CONTROL_POINT,
    CONTROL_STATION,
    CURVATURE,
    HINGE_REACH,
    MAY_SOFTEN,
    SOFTENING,
    STRAIN,
    Frame,
    Member,
)

# The control stays with the most strained stations until another grows four times as fast.
_OUTSIDER_HANDICAP = 0.25
_IS_HINGE = 2.0  # in the MAY_SOFTEN column


@inner
def copy_state(source: Array, target: Array) -> None:
    for i in range(len(source)):
        for column in range(source.shape[1]):
            target[i, column] = source[i, column]


@inner
def extremes(edge: Array, state: Array, i: int) -> tuple[float, float, int]:
    return resultants.extreme_strains(edge, state[i, STRAIN], state[i, CURVATURE], state[i, CURVATURE + 1])


@inner
def survey(edge: Array, state: Array) -> tuple[float, float, int]:
    """The member's greatest and least strain, and the station of the greatest."""
    highest, lowest, critical = -math.inf, math.inf, 0
    for i in range(len(state) - 1):
        high, low, _ = extremes(edge, state, i)
        lowest = min(lowest, low)
        if high > highest:
            highest, critical = high, i
    return highest, lowest, critical


@inner
def plan_step(m: Member, frame: Frame, edge: Array, state: Array, trial: Array) -> None:
    """Choose the next step's hinges and control.

    A station whose strain tops its neighbours' may soften. While it does, it acts over the hinge length.
    """
    rates, top = frame.change[1], len(state) - 2
    # A glance ahead tells the stations apart when they are still unstrained.
    copy_state(state, trial)
    newton.advance(trial, rates, 1e-9)
    fastest, before = -math.inf, -math.inf
    high, _, point = extremes(edge, trial, number(0))
    for i in range(top + 1):
        after, _, next_point = extremes(edge, trial, min(i + 1, top))
        tops = high > before and high >= after
        state[i, MAY_SOFTEN], state[i, HINGE_REACH] = tops, 0.0
        if frame.section[i, SOFTENING]:
            # A neighbour that came to soften with the hinge goes on doing so, over its own length.
            state[i, MAY_SOFTEN] = _IS_HINGE
        if tops and frame.section[i, SOFTENING]:
            own = m.spacing if 0 < i < top else 0.375 * m.spacing
            state[i, HINGE_REACH] = (m.hinge_length if 0 < i < top else m.hinge_length / 2) - own
        bending = rates[i, CURVATURE] * edge[point, Y] + rates[i, CURVATURE + 1] * edge[point, X]
        rate = (rates[i, STRAIN] + bending) * (1.0 if tops else _OUTSIDER_HANDICAP)
        if rate > fastest:
            fastest, state[-1, CONTROL_STATION], state[-1, CONTROL_POINT] = rate, i, point
        before, high, point = high, after, next_point
    control = int(state[-1, CONTROL_STATION])
    state[control, MAY_SOFTEN] = max(state[control, MAY_SOFTEN], 1.0)


@inner
def release_rivals(edge: Array, state: Array, highest: float) -> None:
    """Let every station that is nearly the most strained soften, so that a hinge can widen or move."""
    for i in range(len(state) - 1):
        if extremes(edge, state, i)[0] > 0.8 * highest:
            state[i, MAY_SOFTEN] = max(state[i, MAY_SOFTEN], 1.0)


@inner
def softening(frame: Frame, state: Array) -> tuple[bool, bool]:
    """Whether any station softens, and whether one has begun to without being a hinge yet."""
    some = new = False
    for i in range(len(state) - 1):
        if frame.section[i, SOFTENING]:
            some = True
            new = new or 0 < state[i, MAY_SOFTEN] < _IS_HINGE
    return some, new
