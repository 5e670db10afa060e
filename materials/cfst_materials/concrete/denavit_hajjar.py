"""Confined concrete of Denavit & Hajjar: Tsai's curve, with Mander's strength in circles."""

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.curve import Curve, sampled, side_by_side
from cfst_materials.part import Part
from cfst_materials.tubes import Tubes

_PRESSURE_HELD = Caution("law_adjusted", "fl/fc is held at 2.4, where Mander's strength peaks")
_PEAK_MOVED = Caution("law_adjusted", "Ec is too low for Tsai's curve: its peak is moved to 1.02 fcc/Ec")

_RISE = np.array([[0, 2, 5, 10, 16, 24, 33, 43, 54, 64, 73, 80, 86, 91, 95, 98, 100]]) / 100
_FALL = 1 + np.geomspace(0.02, 300, 28)[None]
# Mander's strength peaks at this fl/fc, and would fall beyond it.
_GREATEST_PRESSURE = ((2.254 * 7.94 / 4) ** 2 - 1) / 7.94
_LEAST_MODULUS_RATIO = 1.02


def _tsai(x: Array, n: Array, r: Array) -> Array:
    """The divisor is n x + (x^r − r x + r − 1)/(r − 1), here in a form that holds through r = 1."""
    log_x = np.log(np.maximum(x, 1e-300))
    power = np.where(np.abs(r - 1) < 1e-9, 1e-9, r - 1)
    return n * x / (1 + (n - 1) * x + x * np.expm1(np.minimum(power * log_x, 700.0)) / power)


def denavit_hajjar(s: Tubes, pressure_factor: float) -> Curve:
    fc = s.fc
    Ec = np.where(np.isnan(s.Ec), 4733 * np.sqrt(fc), s.Ec)
    if s.circular:
        fl = pressure_factor * 2 * np.maximum(0.138 - 0.00174 * s.Dt, 0.0) * s.fy / (s.Dt - 2)
        r_after = 0.4 + 0.016 * s.Dt * fc / s.fy
    else:
        fl = 0 * fc
        r_after = 1.7 * s.Dt * np.sqrt(s.ey) * fc / s.fy
    s.notes.warn(fl > _GREATEST_PRESSURE * fc, _PRESSURE_HELD)
    fl = np.minimum(fl, _GREATEST_PRESSURE * fc)
    fcc = fc * (2.254 * np.sqrt(1 + 7.94 * fl / fc) - 2 * fl / fc - 1.254)
    n = Ec * fc**0.25 / 1150 * (1 + 5 * (fcc / fc - 1)) / fcc
    s.notes.warn(n < _LEAST_MODULUS_RATIO, _PEAK_MOVED)
    n = np.maximum(n, _LEAST_MODULUS_RATIO)
    r_before = np.where(fc / 5.2 > 1.9, fc / 5.2 - 1.9, n / (n - 1))

    def stress(x: Array) -> Array:
        return fcc * _tsai(x, n, np.where(x <= 1, r_before, r_after))

    shape = sampled(side_by_side(_RISE, _FALL), stress)
    s.notes.used.update(fc_used=fc, fc_type_used="cylinder", fcc=fcc, fr=fl, Ec_used=Ec)
    return shape._replace(knots=n * fcc / Ec * shape.knots)


DENAVIT_HAJJAR = Part(
    "denavit-hajjar",
    denavit_hajjar,
    "Denavit & Hajjar",
    "none stated; compression only",
    "agrees with the first author's own program; paper not seen",
    {"pressure_factor": (1.0, 0.0, 5.0)},
)
