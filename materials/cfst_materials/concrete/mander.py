"""Mander's rise and a straight fall to βc fcc, as in Liang & Fragomeni and Zhou, Sun & Wu (2018)."""

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.concrete.modulus import modulus, tension
from cfst_materials.curve import Curve, joined, polyline, sampled
from cfst_materials.part import PAPER, Part
from cfst_materials.tubes import Tubes

_PEAK_MOVED = Caution("law_adjusted", "Ec is too low for Mander's curve: its peak is moved to 1.02 fcc/Ec")
_PEAK_PAST_ECU = Caution(
    "law_adjusted", "the confined peak strain is past ecu: the concrete keeps rising to it"
)

# Close at the foot for well-confined concrete, and at the top for strong concrete.
_X = (
    np.array(
        [[0, 0.15, 0.5, 1.1, 2, 3.5, 5.5, 8, 11, 15, 20, 26, 33, 41, 50, 60, 70, 78, 85, 90, 94, 97, 100]]
    )
    / 100
)
# The formula needs Ec above the secant modulus at the peak.
_LEAST_MODULUS_RATIO = 1.02


def unconfined_peak_strain(f: Array) -> Array:
    return np.clip(0.002 + (f - 28) / 54000, 0.002, 0.003)


def rise(fcc: Array, ecc: Array, Ec: Array) -> Curve:
    """Mander's curve up to (ecc, fcc). Where Ec could not reach fcc by ecc, the peak comes later."""
    ecc = np.maximum(ecc, _LEAST_MODULUS_RATIO * fcc / Ec)
    lam = Ec / (Ec - fcc / ecc)
    shape = sampled(_X, lambda x: fcc * _popovics(x, lam))
    return shape._replace(knots=ecc * _X)


def _popovics(x: Array, lam: Array) -> Array:
    return lam * x / (lam - 1 + x**lam)


def unconfined(fc: Array, measured_Ec: Array) -> Curve:
    """Mander's curve to twice the peak strain, then straight to zero at three times it."""
    Ec = modulus(fc, measured_Ec)
    rising = rise(fc, unconfined_peak_strain(fc), Ec)
    ec = rising.knots[:, -1:]
    falling = sampled(ec * (2 - _X[:, ::-1]), lambda strain: fc * _popovics(strain / ec, Ec / (Ec - fc / ec)))
    return joined(tension(fc, Ec), rising, falling, polyline((2 * ec, falling.stress[:, -1:]), (3 * ec, 0.0)))


def mander(s: Tubes, k1: float, k2: float, pressure_factor: float, ecu: float) -> Curve:
    f = s.rule("size_factor") * s.fc
    fr = pressure_factor * s.rule("pressure")
    Ec = modulus(f, s.Ec)
    fcc = f + k1 * fr
    formula_ecc = unconfined_peak_strain(f) * (1 + k2 * fr / f)
    rising = rise(fcc, formula_ecc, Ec)
    ecc = rising.knots[:, -1:]
    s.notes.warn(ecc > formula_ecc, _PEAK_MOVED)
    residual = s.rule("beta_c") * fcc
    if s.circular:
        s.notes.warn(ecc > ecu, _PEAK_PAST_ECU)
        falling = polyline((ecc, fcc), (np.maximum(ecu, ecc + 0.001), residual))
    else:
        plateau_end = np.maximum(0.005, ecc)
        falling = polyline((ecc, fcc), (plateau_end, fcc), (plateau_end + 0.01, residual))
    s.notes.used.update(fc_used=f, fc_type_used="cylinder", fcc=fcc, fr=fr, Ec_used=Ec)
    return joined(tension(f, Ec), rising, falling)


MANDER = Part(
    "mander",
    mander,
    "Liang & Fragomeni, as given by Zhou, Sun & Wu 2018",
    "that of its pressure rule",
    f"circular: {PAPER}; rectangular: recalled, no source seen",
    {
        "k1": (4.1, 0.0, 12.0),
        "k2": (20.5, 0.0, 60.0),
        "pressure_factor": (1.0, 0.0, 5.0),
        "ecu": (0.02, 0.005, 0.1),
    },
    uses=("pressure", "beta_c", "size_factor"),
    unchecked=("rectangular",),
)
