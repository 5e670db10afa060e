"""When a hinge forms, or widens.

A section's tangent flickers as single fibres yield, crack or crush, so a step that happens to see it soft
proves nothing. A hinge needs a section that stays soft: its secant stiffness over the next LOOK_AHEAD of
bending strain must be under SOFT times the elastic one. That secant changes smoothly along the path, and
steps shorten as it nears the limit, so no choice of steps can miss it. The hinge is then due, and forms
where the base's tangent next turns soft. The stepper closes in on that point. Its grip grows from 0 at
that limit to 1 at a quarter of it, so that the result does not jump where a hinge only just forms.
"""

import math
from typing import Any

from cfst_fibre.jit.decorators import inlined, inner, number
from cfst_fibre.kernels.layout import Work
from cfst_solvers.lateral import newton
from cfst_solvers.lateral.newton import ACCEPTED, FLOOR, SOFT, TRIAL, Frame, Member

LOOK_AHEAD = 0.003
CLOSE_STEP = LOOK_AHEAD / 8
_FULL_GRIP = 0.25
_WATCHED = 0.03  # the share of the elastic stiffness below which the secant is worth its cost
_ITERATIONS, _REACH = 20, LOOK_AHEAD / 10


@inner
def _hardening_ahead(work: Work, m: Member, frame: Frame, station: int, heading: float) -> float:
    """An accepted section's secant stiffness ahead, over the limit for a hinge; zero if it is crushed."""
    section, N = frame.sections[ACCEPTED, station], frame.states[ACCEPTED].N
    change = heading * LOOK_AHEAD / newton.half_depth(m)
    strain = section.strain - section.ES * section.give * change
    for _ in range(_ITERATIONS):
        f = newton.forces(work, station, strain, section.curvature + change)
        if f.EA <= FLOOR * m.EA:
            break
        move = (N - f.N) / f.EA
        if abs(move) < newton.TRUSTED_STRAIN:
            return (f.M + f.ES * move - section.M) / change / (SOFT * m.EI)
        strain += max(min(move, _REACH), -_REACH)
    return 0.0


@inlined
def is_due(work: Work, m: Member, frame: Frame, progress: Any, station: int, heading: float) -> bool:
    """Whether an accepted section stays soft. If so, `progress.grip_due` rises to the grip that it needs."""
    hardening = _hardening_ahead(work, m, frame, station, heading)
    if station == 0:
        progress.hardening = hardening
    progress.grip_due = max(progress.grip_due, min((1 - hardening) / (1 - _FULL_GRIP), 1.0))
    return hardening < 1


@inlined
def watch(work: Work, m: Member, frame: Frame, progress: Any) -> None:
    """Note, at an accepted point, how near the base is to needing a hinge, or a firmer grip."""
    state, base = frame.states[ACCEPTED], frame.sections[ACCEPTED, 0]
    progress.hardening = math.inf
    if state.grip < 1 and base.stiffness < _WATCHED * m.EI:
        high, low = newton.extremes(m, base)
        if max(high, -low) > newton.LEAST_STRAIN_TO_HINGE:
            is_due(work, m, frame, progress, number(0), progress.heading)
    if state.hinge:
        state.grip = max(state.grip, progress.grip_due)


@inlined
def longest_step(progress: Any) -> float:
    return max(min(progress.hardening - 1, 1.0) * LOOK_AHEAD, CLOSE_STEP)


@inlined
def base_turned_soft(m: Member, frame: Frame, progress: Any, found: bool) -> bool:
    """Whether the attempt met a soft tangent at the base, or passed one while a hinge was due."""
    if frame.states[TRIAL].base_softened:
        return True
    old, new = frame.sections[ACCEPTED, 0], frame.sections[TRIAL, 0]
    bent = progress.heading * (new.curvature - old.curvature)
    gained = progress.heading * (new.M - old.M)
    return found and progress.grip_due > 0 and bent > 0 and gained < SOFT * m.EI * bent
