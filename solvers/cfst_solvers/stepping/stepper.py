"""The one loop that follows a path of equilibrium, for every solver.

A step of fixed size would jump the peak, and would fail wherever the path turns sharply. So the stepper
sizes each step from the last: it shortens one that fails, bisects one that has passed a peak, and leaps
where no short step finds equilibrium, as a real member snaps. The peak is therefore found to a stated
tolerance, however many points the curve is given.

The stepper knows no mechanics. A solver gives it three functions of the solver's own `path`:

    look(path)                    an Outlook from the last point accepted
    attempt(path, step, leaping)  tries a step from there, changing no history, and gives an Attempt
    accept(path)                  makes that attempt the last point, and gives GOING or why to stop

Steps are positive, and are strains unless the solver says otherwise.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cfst_fibre.jit.decorators import inlined, inner, pasted
from cfst_fibre.kernels import response
from cfst_solvers.stepping.stops import GOING, NO_EQUILIBRIUM

SMALLEST_STEP = 1e-10
_MOST_ATTEMPTS = 12_000
# A failed step is divided by the first. Each success, and each failed leap, multiplies by the second.
SHORTEN, _LENGTHEN = 3.0, 2.0
# A peak within a step stands no higher than this many times the rise along the starting tangent.
_PEAK_ALLOWANCE = 2.0
# Each bisection keeps at most this share of its bracket, even if the step taken was longer than that asked.
_BRACKET_KEPT = 0.75
_ROUNDING = 1e-9

_BALANCED, _FAILED, _RETRY, _STOP = range(4)


class Outlook(NamedTuple):
    """`value` is the load or moment, signed so that more is stronger. `rate` is for each unit of step."""

    value: float
    rate: float
    best: float  # the peak so far
    negligible: float  # a gain in value that is not worth another step
    usual_step: float
    least_step: float  # if a shorter one fails, the stepper leaps or gives up
    first_leap: float  # zero if the solver never leaps
    longest_leap: float


class Attempt(NamedTuple):
    """Made by one of the next four functions."""

    verdict: int
    step: float
    value: float
    rate: float
    may_be_peak: bool
    stop: int


@inlined
def balanced(step_taken: float, value: float, rate: float, may_be_peak: bool) -> Attempt:
    return Attempt(_BALANCED, step_taken, value, rate, may_be_peak, GOING)


@inlined
def failed(step: float) -> Attempt:
    """No equilibrium was found, or only on another branch."""
    return Attempt(_FAILED, step, 0.0, 0.0, False, GOING)


@inlined
def retry(longest_step: float) -> Attempt:
    """The step passed an event that must be placed more closely, such as a limit or a hinge's onset."""
    return Attempt(_RETRY, longest_step, 0.0, 0.0, False, GOING)


@inlined
def stopped(reason: int) -> Attempt:
    return Attempt(_STOP, 0.0, 0.0, 0.0, False, reason)


@inlined
def _next_step(here: Outlook, longest: float, bracket: float) -> float:
    """A peak is known to lie within `bracket`, which is halved until what it could gain is negligible."""
    if here.rate * bracket > here.negligible and bracket >= SMALLEST_STEP:
        bracket /= 2
    return min(here.usual_step, longest, bracket)


@inlined
def _passed_a_peak(here: Outlook, tried: Attempt) -> bool:
    """Whether the step jumped a maximum that could beat the best, and that is not yet pinned down."""
    gain = here.rate * tried.step
    has_turned = tried.rate <= 0 or tried.value < here.value
    could_win = tried.may_be_peak and here.value + _PEAK_ALLOWANCE * gain > here.best
    return has_turned and could_win and gain > here.negligible and tried.step > SMALLEST_STEP


def stepper(
    look: Callable[[Any], Outlook],
    attempt: Callable[[Any, float, bool], Attempt],
    accept: Callable[[Any], int],
) -> Callable[[Any, float], int]:
    """The loop for one solver. It takes the path and the longest first step, and gives why it stopped."""

    @inner
    def step_on(path: Any, longest: float) -> int:
        bracket, leap = math.inf, 0.0
        for _ in range(_MOST_ATTEMPTS):
            here, leaping = look(path), leap > 0
            step = leap if leaping else _next_step(here, longest, bracket)
            tried = attempt(path, step, leaping)
            if tried.verdict == _STOP:
                return tried.stop
            if tried.verdict == _RETRY:
                longest, leap = tried.step, 0.0
            elif tried.verdict == _FAILED:
                if not leaping and tried.step >= here.least_step:
                    longest = tried.step / SHORTEN
                elif leap < here.longest_leap:
                    leap = max(_LENGTHEN * leap, here.first_leap)
                else:
                    break
            elif not leaping and _passed_a_peak(here, tried):
                bracket = min(tried.step, _BRACKET_KEPT * bracket)
            else:
                stop = accept(path)
                if stop != GOING:
                    return stop
                longest, leap = _LENGTHEN * max(longest, step), 0.0
                bracket = bracket - tried.step if tried.step < bracket * (1 - _ROUNDING) else math.inf
        return NO_EQUILIBRIUM

    return step_on


def preloader(carry: Callable[[Any, float], bool]) -> Callable[[Any, float], bool]:
    """Preloading for one solver, whose `carry(path, N)` brings `path.work` to an axial load, if it can."""

    @pasted
    def preload(path: Any, N: float) -> bool:
        response.remove_infill(path.work)
        carried = carry(path, N)
        response.cast_infill(path.work)
        return carried

    return preload
