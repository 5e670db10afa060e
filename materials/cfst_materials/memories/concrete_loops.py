"""Concrete under reversed strain, round any envelope.

It unloads and reloads on a line to Karsan & Jirsa's (1969) plastic strain, where its cracks close.
Tension counts from there, and unloads back to there. For Kent and Park's law this is OpenSees's Concrete01.
"""

from typing import Any

import numpy as np

from cfst_common.lanes import Lanes, larger, read, smaller, where, write
from cfst_materials.curve import Curve
from cfst_materials.memories.memory import Memory, Values, update

_LEVEL = 0.05  # the slope, over the initial modulus, that marks the peak
_CRUSHED = 10.0  # times the strain at the peak; the plastic strain grows no further


def constants(envelope: Curve) -> Values:
    """The strain at which the envelope levels off, and its steepest slope before that."""
    modulus, slopes = envelope.modulus(), envelope.slopes()
    compressed = envelope.starts_piece() & (envelope.knots > 0)
    is_level = compressed & (slopes <= _LEVEL * modulus)
    peak_strain = np.where(is_level, envelope.knots, np.inf).min(axis=1, keepdims=True)
    rising = compressed & (envelope.knots < peak_strain)
    steepest = np.where(rising, slopes, 0.0).max(axis=1, keepdims=True)
    return {"peak_strain": peak_strain, "steepest": np.maximum(steepest, modulus)}


def strain_on_envelope(own: Any, past: Any, strain: Lanes) -> Lanes:
    """Inside a loop the envelope is not needed, and waits where the fibre left it."""
    elastic = strain - read(past.closing)
    return where(elastic >= 0, larger(strain, read(past.highest)), smaller(elastic, read(past.widest_crack)))


def respond(
    own: Any, past: Any, strain: Lanes, envelope_stress: Lanes, envelope_slope: Lanes, keep: bool
) -> tuple[Lanes, Lanes]:
    highest, widest_crack = read(past.highest), read(past.widest_crack)
    elastic = strain - read(past.closing)
    inside = (strain < highest) & (elastic > widest_crack)
    modulus = where(elastic >= 0, read(past.modulus), read(past.cracked_modulus))
    if keep:
        crushing, cracking = strain > highest, elastic < widest_crack
        eta = smaller(strain * (1 / own.peak_strain), _CRUSHED)
        plastic = own.peak_strain * where(eta < 2, (0.145 * eta + 0.13) * eta, 0.707 * (eta - 2) + 0.834)
        # Unloading is never steeper than first loading.
        closing = smaller(plastic, strain - envelope_stress * (1 / own.steepest))
        secant = envelope_stress / where(crushing, strain - closing, elastic)
        write(past.highest, larger(strain, highest))
        update(past.closing, crushing, closing)
        update(past.modulus, crushing, secant)
        write(past.widest_crack, smaller(elastic, widest_crack))
        update(past.cracked_modulus, cracking, secant)
    return where(inside, modulus * elastic, envelope_stress), where(inside, modulus, envelope_slope)


CONCRETE_LOOPS = Memory(
    state=("highest", "closing", "modulus", "widest_crack", "cracked_modulus"),
    constants=constants,
    strain_on_envelope=strain_on_envelope,
    respond=respond,
)
