"""Loops under reversed strain, round any law. A fibre follows that law until it yields and turns back.

Steel then follows Menegotto & Pinto (1973), with Filippou, Popov & Bertero's (1983) rounding, towards
a bound. Past its anchor, which is the yield point or the furthest strain yet reached on that side,
the bound is the law. Short of it, the bound is the line back from there at the law's hardening slope.
For a bilinear law this is OpenSees's Steel02.

Concrete unloads and reloads on a line to Karsan & Jirsa's (1969) plastic strain, where its cracks close.
Tension counts from there, and unloads back to there. For Kent and Park's law this is Concrete01.
"""

import math
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, number
from cfst_fibre.jit.lanes import Lanes, Mask, bits, larger, power, read, smaller, where, write
from cfst_fibre.kernels import envelope

# Steel's hardening slope is its law's between these strains, on whichever side it is less.
_HARDENING_FROM, _HARDENING_TO = 0.05, 0.1
# Shares of the initial modulus: the secant by which steel has yielded, and the slope of concrete at its peak.
_YIELDED, _LEVEL = 1 / 3, 0.05
_CRUSHED = 10.0  # times the strain at the peak; the plastic strain grows no further


@inlined
def _update(row: Array, chosen: Mask, values: Lanes) -> None:
    write(row, where(chosen, values, read(row)))


@inner
def _yield_point(part: Any, pieces: Any, side: int) -> tuple[float, float]:
    """The knot of the law's knee that stands highest over the hardening slope, and that line's intercept."""
    anchor = intercept = 0.0
    k = part.piece_at_zero + (side > 0)
    while abs(pieces[k].start) < 10:
        strain, stress = side * pieces[k].start, side * pieces[k].stress
        if intercept > 0 and stress < _YIELDED * part.modulus * strain:
            break
        if stress - part.hardening * strain > intercept:
            anchor, intercept = strain, stress - part.hardening * strain
        k += side
    return side * anchor, side * intercept


@inner
def describe(part: Any, pieces: Any) -> None:
    """Read what the rules need off the part's law."""
    if part.is_concrete:
        k, part.steepest = part.piece_at_zero + 1, part.modulus
        while pieces[k].slope > _LEVEL * part.modulus:
            k, part.steepest = k + 1, max(part.steepest, pieces[k].slope)
        part.peak_strain = pieces[k].start
        return
    part.hardening = part.modulus / 2
    for side in (1.0, -1.0):
        rise = envelope.stress_at(part, pieces, side * _HARDENING_TO)
        rise -= envelope.stress_at(part, pieces, side * _HARDENING_FROM)
        part.hardening = min(part.hardening, max(side * rise / (_HARDENING_TO - _HARDENING_FROM), 0.0))
    part.high_anchor, part.high_intercept = _yield_point(part, pieces, number(1))
    part.low_anchor, part.low_intercept = _yield_point(part, pieces, number(-1))
    # No loop is sharper than the law's own knee in tension, which passes through 2^(−1/R) of the intercept.
    corner = part.low_intercept / (part.modulus - part.hardening)
    share = (envelope.stress_at(part, pieces, corner) - part.hardening * corner) / part.low_intercept
    part.first_R = max(-math.log(2) / math.log(share), 1.0) if 0 < share < 1 else math.inf


@inner
def reset_steel(part: Any, past: Any) -> None:
    for row in (past.strain, past.stress, past.heading, past.turn_strain, past.turn_stress, past.gap):
        write(row, 0.0)
    for row in (past.R, past.anchor, past.intercept):
        write(row, 1.0)
    write(past.highest, part.high_intercept / (part.modulus - part.hardening))
    write(past.lowest, part.low_intercept / (part.modulus - part.hardening))
    write(past.high_intercept, part.high_intercept)
    write(past.low_intercept, part.low_intercept)


@inlined
def steel(
    part: Any, past: Any, strain: Lanes, on_law: Lanes, law_slope: Lanes, keep: np.bool_
) -> tuple[Lanes, Lanes]:
    """Stress and its slope, given the law's. `keep` makes this strain part of the history.

    A branch starts at the last turn, `gap` short of its bound. The gap is zero before the first turn.
    """
    hardening, excess_modulus = part.hardening, part.modulus - part.hardening
    last, highest, lowest = read(past.strain), read(past.highest), read(past.lowest)
    heading = where(strain > last, 1.0, where(strain < last, -1.0, read(past.heading)))
    turn_strain, turn_stress, gap = read(past.turn_strain), read(past.turn_stress), read(past.gap)
    R, anchor, intercept = read(past.R), read(past.anchor), read(past.intercept)
    high_anchor, low_anchor = larger(highest, part.high_anchor), smaller(lowest, part.low_anchor)
    has_yielded = (abs(gap) > 0) | (abs(part.modulus * last - read(past.stress)) >= part.least_yield)
    turned = (heading * read(past.heading) < 0) & has_yielded
    if bits(turned):
        up = heading > 0
        turn_strain, turn_stress = (
            where(turned, last, turn_strain),
            where(turned, read(past.stress), turn_stress),
        )
        anchor = where(turned, where(up, high_anchor, low_anchor), anchor)
        intercept = where(turned, where(up, read(past.high_intercept), read(past.low_intercept)), intercept)
        new_gap = heading * larger(heading * (intercept + hardening * turn_strain - turn_stress), 1e-9)
        excursion = abs((where(up, highest, lowest) - turn_strain) * excess_modulus - new_gap)
        strength = where(up, part.high_intercept, -part.low_intercept)
        new_R = part.R0 * (1 - part.cR1 * excursion / (part.cR2 * strength + excursion + 1e-300))
        gap, R = where(turned, new_gap, gap), where(turned, smaller(new_R, part.first_R), R)
    stress, slope, looping = on_law, law_slope, abs(gap) > 0
    if bits(looping):
        travel = strain - turn_strain
        x = smaller(larger(excess_modulus * travel / gap, 1e-30), 1e5)
        base = 1 + power(x, R)
        rounded = power(base, -1 / R)
        on_bound = heading * (strain - anchor) > 0
        bound = where(on_bound, on_law - intercept - hardening * turn_strain, hardening * travel)
        stress = where(looping, turn_stress + bound + gap * x * rounded, on_law)
        slope = where(looping, where(on_bound, law_slope, hardening) + excess_modulus * rounded / base, slope)
    if keep:
        reached = on_law - hardening * strain
        _update(past.high_intercept, strain > high_anchor, reached)
        _update(past.low_intercept, strain < low_anchor, reached)
        write(past.highest, larger(highest, strain))
        write(past.lowest, smaller(lowest, strain))
        real = where(turned, abs(strain - last), 1.0) > part.least_reversal
        _update(past.strain, real, strain)
        _update(past.stress, real, stress)
        _update(past.heading, real, heading)
        _update(past.turn_strain, real, turn_strain)
        _update(past.turn_stress, real, turn_stress)
        _update(past.gap, real, gap)
        _update(past.R, real, R)
        _update(past.anchor, real, anchor)
        _update(past.intercept, real, intercept)
    return stress, slope


@inner
def reset_concrete(past: Any) -> None:
    for row in (past.highest, past.closing, past.modulus, past.widest_crack, past.cracked_modulus):
        write(row, 0.0)


@inlined
def concrete_strain_on_law(past: Any, strain: Lanes) -> Lanes:
    """Inside a loop the law is not needed, and waits where the fibre left it."""
    elastic = strain - read(past.closing)
    return where(elastic >= 0, larger(strain, read(past.highest)), smaller(elastic, read(past.widest_crack)))


@inlined
def concrete(
    part: Any, past: Any, strain: Lanes, on_law: Lanes, law_slope: Lanes, keep: np.bool_
) -> tuple[Lanes, Lanes]:
    """Stress and its slope, given the law's. `keep` makes this strain part of the history."""
    highest, widest_crack = read(past.highest), read(past.widest_crack)
    elastic = strain - read(past.closing)
    inside = (strain < highest) & (elastic > widest_crack)
    modulus = where(elastic >= 0, read(past.modulus), read(past.cracked_modulus))
    if keep:
        crushing, cracking = strain > highest, elastic < widest_crack
        eta = smaller(strain * (1 / part.peak_strain), _CRUSHED)
        plastic = part.peak_strain * where(eta < 2, (0.145 * eta + 0.13) * eta, 0.707 * (eta - 2) + 0.834)
        # Unloading is never steeper than first loading.
        closing = smaller(plastic, strain - on_law * (1 / part.steepest))
        secant = on_law / where(crushing, strain - closing, elastic)
        write(past.highest, larger(strain, highest))
        _update(past.closing, crushing, closing)
        _update(past.modulus, crushing, secant)
        write(past.widest_crack, smaller(elastic, widest_crack))
        _update(past.cracked_modulus, cracking, secant)
    return where(inside, modulus * elastic, on_law), where(inside, modulus, law_slope)
