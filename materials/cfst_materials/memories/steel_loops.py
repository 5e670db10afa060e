"""Steel under reversed strain, round any envelope, which it follows until it yields and turns back.

It then follows Menegotto & Pinto (1973), with Filippou, Popov & Bertero's (1983) rounding, towards
a bound. Past its anchor, which is the yield point or the furthest strain yet reached on that side,
the bound is the envelope. Short of it, the bound is the line back from there at the hardening slope.
For a bilinear envelope this is OpenSees's Steel02.
"""

from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.lanes import Lanes, bits, larger, power, read, smaller, where, write
from cfst_materials.curve import Curve
from cfst_materials.memories.memory import Memory, Values, update

USUAL_R0, USUAL_CR1, USUAL_CR2 = 20.0, 0.925, 0.15
# The hardening slope is the envelope's between these strains, on whichever side it is less.
_HARDENING_FROM, _HARDENING_TO = 0.05, 0.1
_YIELDED = 1 / 3  # the secant, over the initial modulus, by which steel is past its knee
# A fibre starts a loop only if it is this many MPa off its elastic line. An elastic one stays on its
# envelope, where a loop would bend away from it.
LEAST_YIELD = 0.1
# A turn starts a stiff new branch however slight it is, which overshoots the old one. So a fibre forgets
# a turn until it has gone back by this strain.
LEAST_REVERSAL = 2e-4


def constants(
    envelope: Curve,
    R0: float = USUAL_R0,
    cR1: float = USUAL_CR1,
    cR2: float = USUAL_CR2,
    least_yield: float = LEAST_YIELD,
    least_reversal: float = LEAST_REVERSAL,
) -> Values:
    modulus = envelope.modulus()
    hardening = np.minimum(_hardening(envelope), modulus / 2)
    high_anchor, high_intercept = _yield_point(envelope, modulus, hardening, side=1)
    low_anchor, low_intercept = _yield_point(envelope, modulus, hardening, side=-1)
    return {
        "R0": R0,
        "cR1": cR1,
        "cR2": cR2,
        "least_yield": least_yield,
        "least_reversal": least_reversal,
        "modulus": modulus,
        "hardening": hardening,
        "high_anchor": high_anchor,
        "high_intercept": high_intercept,
        "low_anchor": low_anchor,
        "low_intercept": low_intercept,
        "sharpest_R": _sharpness_of_knee(envelope, modulus, hardening, low_intercept),
    }


def _hardening(envelope: Curve) -> Array:
    stress = envelope.at(np.array([[-_HARDENING_TO, -_HARDENING_FROM, _HARDENING_FROM, _HARDENING_TO]]))
    rise = np.minimum(stress[:, 1] - stress[:, 0], stress[:, 3] - stress[:, 2])[:, None]
    return np.maximum(rise / (_HARDENING_TO - _HARDENING_FROM), 0.0)


def _yield_point(envelope: Curve, modulus: Array, hardening: Array, side: int) -> tuple[Array, Array]:
    """The knot of the knee that stands highest over the hardening slope, and that line's intercept."""
    outwards = np.s_[:, ::side]
    strain, stress = side * envelope.knots[outwards], side * envelope.stress[outwards]
    on_side = envelope.starts_piece()[outwards] & (strain > 0)
    height = np.where(on_side, stress - hardening * strain, 0.0)
    has_risen = np.cumsum(height > 0, axis=1) > (height > 0)
    past_knee = on_side & has_risen & (stress < _YIELDED * modulus * strain)
    height[np.logical_or.accumulate(past_knee, axis=1)] = 0.0
    rows, knot = np.arange(len(strain))[:, None], height.argmax(axis=1, keepdims=True)
    intercept = height[rows, knot]
    return side * np.where(intercept > 0, strain[rows, knot], 0.0), side * intercept


def _sharpness_of_knee(envelope: Curve, modulus: Array, hardening: Array, intercept: Array) -> Array:
    """The R of the envelope's own knee, which passes through 2^(−1/R) of the intercept at its corner."""
    with np.errstate(all="ignore"):
        corner = intercept / (modulus - hardening)
        share = (envelope.at(corner) - hardening * corner) / intercept
        return np.where((share > 0) & (share < 1), np.maximum(-np.log(2) / np.log(share), 1.0), np.inf)


def start(own: Any, past: Any) -> None:
    write(past.R, 1.0)
    write(past.anchor, 1.0)
    write(past.intercept, 1.0)
    write(past.highest, own.high_intercept / (own.modulus - own.hardening))
    write(past.lowest, own.low_intercept / (own.modulus - own.hardening))
    write(past.high_intercept, own.high_intercept)
    write(past.low_intercept, own.low_intercept)


def respond(
    own: Any, past: Any, strain: Lanes, envelope_stress: Lanes, envelope_slope: Lanes, keep: bool
) -> tuple[Lanes, Lanes]:
    """A branch starts at the last turn, `gap` short of its bound. The gap is zero before the first turn."""
    hardening, excess_modulus = own.hardening, own.modulus - own.hardening
    last, highest, lowest = read(past.strain), read(past.highest), read(past.lowest)
    heading = where(strain > last, 1.0, where(strain < last, -1.0, read(past.heading)))
    turn_strain, turn_stress, gap = read(past.turn_strain), read(past.turn_stress), read(past.gap)
    R, anchor, intercept = read(past.R), read(past.anchor), read(past.intercept)
    high_anchor, low_anchor = larger(highest, own.high_anchor), smaller(lowest, own.low_anchor)
    has_yielded = (abs(gap) > 0) | (abs(own.modulus * last - read(past.stress)) >= own.least_yield)
    turned = (heading * read(past.heading) < 0) & has_yielded
    if bits(turned):
        up = heading > 0
        turn_strain = where(turned, last, turn_strain)
        turn_stress = where(turned, read(past.stress), turn_stress)
        anchor = where(turned, where(up, high_anchor, low_anchor), anchor)
        intercept = where(turned, where(up, read(past.high_intercept), read(past.low_intercept)), intercept)
        new_gap = heading * larger(heading * (intercept + hardening * turn_strain - turn_stress), 1e-9)
        excursion = abs((where(up, highest, lowest) - turn_strain) * excess_modulus - new_gap)
        strength = where(up, own.high_intercept, -own.low_intercept)
        new_R = own.R0 * (1 - own.cR1 * excursion / (own.cR2 * strength + excursion + 1e-300))
        gap, R = where(turned, new_gap, gap), where(turned, smaller(new_R, own.sharpest_R), R)
    stress, slope, looping = envelope_stress, envelope_slope, abs(gap) > 0
    if bits(looping):
        travel = strain - turn_strain
        x = smaller(larger(excess_modulus * travel / gap, 1e-30), 1e5)
        base = 1 + power(x, R)
        rounded = power(base, -1 / R)
        on_bound = heading * (strain - anchor) > 0
        bound = where(on_bound, envelope_stress - intercept - hardening * turn_strain, hardening * travel)
        stress = where(looping, turn_stress + bound + gap * x * rounded, envelope_stress)
        bound_slope = where(on_bound, envelope_slope, hardening)
        slope = where(looping, bound_slope + excess_modulus * rounded / base, slope)
    if keep:
        reached = envelope_stress - hardening * strain
        update(past.high_intercept, strain > high_anchor, reached)
        update(past.low_intercept, strain < low_anchor, reached)
        write(past.highest, larger(highest, strain))
        write(past.lowest, smaller(lowest, strain))
        real = where(turned, abs(strain - last), 1.0) > own.least_reversal
        update(past.strain, real, strain)
        update(past.stress, real, stress)
        update(past.heading, real, heading)
        update(past.turn_strain, real, turn_strain)
        update(past.turn_stress, real, turn_stress)
        update(past.gap, real, gap)
        update(past.R, real, R)
        update(past.anchor, real, anchor)
        update(past.intercept, real, intercept)
    return stress, slope


STEEL_LOOPS = Memory(
    state=(
        *("strain", "stress", "heading", "highest", "lowest", "high_intercept", "low_intercept"),
        *("turn_strain", "turn_stress", "gap", "R", "anchor", "intercept"),
    ),
    constants=constants,
    start=start,
    respond=respond,
)
