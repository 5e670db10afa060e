"""Confined concrete of Han, Zhao & Tao (2001), governed by the constraining factor ξ."""

import numpy as np

from materials.arrays import Array
from materials.curve import Curve, sampled
from materials.part import Part
from materials.tubes import Tubes

# Here the fitted strength gain returns to zero; beyond, it would turn negative.
_XI_NO_GAIN = 0.5789 / 0.07845
_X = np.concatenate([[0.0, 1.0], 1 + np.geomspace(0.05, 8, 20), np.geomspace(12, 300, 8)])


def han(s: Tubes, strength_gain: float, strain_gain: float, softening: float) -> Curve:
    fck = s.fck
    xi = s.As * s.fy / (s.Ac * fck)
    s.warn_outside("the tests behind Han's concrete", [("ξ", xi, 0, 5.65)])
    s.notes.warn(
        xi > _XI_NO_GAIN, "ξ is held at 7.38, where the strength gain of Han's concrete reaches zero"
    )
    xi = np.minimum(xi, _XI_NO_GAIN)
    stress_share, strain_share = (1.0, 1.0) if s.circular else (0.25, 0.95)
    gain = strength_gain * stress_share * (13 / fck) ** 0.45 * (-0.07845 * xi**2 + 0.5789 * xi)
    s0 = fck * (1.194 + gain)
    e0 = (1300 + 14.93 * fck + strain_gain * strain_share * (1400 + 800 * (fck - 20) / 20) * xi**0.2) * 1e-6
    K = 0.1 * xi**0.745

    def y(x: Array) -> Array:
        past = np.maximum(x, 1.0)
        falling = _circular(past, xi, fck, K, softening) if s.circular else _square(past, xi, fck, softening)
        return np.where(x <= 1, (2 - K) * x - (1 - K) * x**2, falling)

    shape = sampled(_X[None], y)
    s.notes.used.update(fc_used=fck, fc_type_used="fck", fcc=s0, Ec_used=(2 - K) * s0 / e0)
    return Curve(e0 * shape.knots, s0 * shape.stress, s0 * shape.middle)


def _square(x: Array, xi: Array, fck: Array, softening: float) -> Array:
    beta = softening * 0.75 * fck**0.1 / np.sqrt(1 + xi) / np.maximum(xi - 2, 1.0) ** 2
    return x / (beta * (x - 1) ** (1.6 + 1.5 / x) + x)


def _circular(x: Array, xi: Array, fck: Array, K: Array, softening: float) -> Array:
    q = K / (0.2 + 0.1 * xi)
    beta = softening * 5e-4 * fck**2 * 2.36e-5 ** (0.25 + (np.minimum(xi, 1.12) - 0.5) ** 7)
    return np.where(xi >= 1.12, 1 - q + q * x ** (0.1 * xi), x / (beta * (x - 1) ** 2 + x))


HAN = Part(
    "han",
    han,
    "Han, Zhao & Tao 2001",
    "ξ ≤ 5.65",
    "square: read from the paper, its roots and the ξ = 3 switch cross-checked; "
    "circular: recalled, no source seen",
    {"strength_gain": (1.0, 0.0, 4.0), "strain_gain": (1.0, 0.0, 4.0), "softening": (1.0, 0.05, 20.0)},
)
