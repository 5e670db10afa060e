"""Confined concrete of Sakino et al. (2004)."""

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.concrete.modulus import modulus
from cfst_materials.curve import Curve, sampled, side_by_side
from cfst_materials.part import CROSS_CHECKED, Part
from cfst_materials.tubes import Tubes

_PEAK_MOVED = Caution("law_adjusted", "Ec is too low for Sakino's curve: its peak is moved to 1.02 fcc/Ec")
_W_HELD = Caution("law_adjusted", "W is held at 0.05, below which Sakino's curve loses its falling branch")

# A thick tube's concrete has most of its strength within a fiftieth of its peak strain.
_RISE = side_by_side(0.0, np.geomspace(5e-4, 0.2, 16)[None], np.linspace(0.27, 1, 11)[None])
_FALL = np.linspace(0, 1, 31)[1:]
_LAST_X = 300.0


def sakino(s: Tubes, pressure_factor: float) -> Curve:
    # Sakino's own tests set these limits.
    s.warn_outside("Sakino's tests", [("fc", s.fc, 25, 92), ("fy", s.fy, 260, 855), ("D/t", s.Dt, 16, 153)])
    f = 1.67 * np.sqrt(4 * s.Ac / np.pi) ** -0.112 * s.fc
    Ec = modulus(f, s.Ec)
    eco = 0.94e-3 * f**0.25
    if s.circular:
        sr = pressure_factor * 0.19 * s.fy * 2 * s.t / s.Dc
        sre = 4.1 * sr / 23
        fcc = f + 4.1 * sr
        K = fcc / f
        ecc = eco * np.where(K <= 1.5, 1 + 4.7 * (K - 1), 3.35 + 20 * (K - 1.5))
    else:
        sr = 0 * f
        sre = pressure_factor * 2 * s.t**2 * (s.Dc + s.t) * s.fy / s.Dc**3
        fcc, ecc = f, eco
    # The denominator is the numerator plus (1 − X)², so the rise is sound only while V > 1 and V + W > 1.
    V = Ec * ecc / fcc
    s.notes.warn(V < 1.02, _PEAK_MOVED)
    V = np.maximum(V, 1.02)
    ecc = V * fcc / Ec
    W = 1.50 - 0.0171 * f + 2.39 * np.sqrt(sre)
    s.notes.warn(W < 0.05, _W_HELD)
    W = np.maximum(W, 0.05)

    def stress(X: Array) -> Array:
        numerator = np.maximum(V * X + (W - 1) * X**2, 0.0)
        return fcc * numerator / (numerator + (1 - X) ** 2)

    end = np.minimum(V / np.maximum(1 - W, 1e-9), _LAST_X)
    first_step = np.minimum(0.2, (end - 1) / 8)
    falling = 1 + first_step * ((1 + (end - 1) / first_step) ** _FALL - 1)
    shape = sampled(side_by_side(_RISE, falling), stress)
    s.notes.used.update(fc_used=f, fc_type_used="cylinder", fcc=fcc, fr=sr, Ec_used=Ec)
    return shape._replace(knots=ecc * shape.knots)


SAKINO = Part(
    "sakino",
    sakino,
    "Sakino et al. 2004",
    "fc 25–92, fy 260–855, D/t 16–153",
    CROSS_CHECKED,
    {"pressure_factor": (1.0, 0.0, 5.0)},
)
