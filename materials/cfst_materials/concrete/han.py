"""Confined concrete of Han, Zhao & Tao (2001) and Han, Yao & Zhao (2005), governed by the factor ξ."""

from collections.abc import Callable

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.curve import Curve, sampled
from cfst_materials.part import PAPER, Part
from cfst_materials.strength import FCK_PER_CUBE
from cfst_materials.tubes import Tubes

_XI_HELD = Caution(
    "law_adjusted", "ξ is held at {xi:.2f}, where the strength gain of Han's concrete reaches zero"
)

_X = np.concatenate([[0.0, 1.0], 1 + np.geomspace(0.05, 8, 20), np.geomspace(12, 300, 8)])


def _held(s: Tubes, xi: Array, no_gain: float) -> Array:
    """ξ, up to where the fitted strength gain returns to zero; beyond, it would turn negative."""
    s.notes.warn(xi > no_gain, _XI_HELD, xi=no_gain)
    return np.minimum(xi, no_gain)


def _curve(s0: Array, e0: Array, K: Array, past_peak: Callable[[Array], Array]) -> Curve:
    shape = sampled(
        _X[None], lambda x: np.where(x <= 1, (2 - K) * x - (1 - K) * x**2, past_peak(np.maximum(x, 1.0)))
    )
    return Curve(e0 * shape.knots, s0 * shape.stress, s0 * shape.middle)


def _square(x: Array, xi: Array, brittleness: Array) -> Array:
    beta = brittleness / np.sqrt(1 + xi) / np.maximum(xi - 2, 1.0) ** 2
    return x / (beta * (x - 1) ** (1.6 + 1.5 / x) + x)


def _circular(x: Array, xi: Array, brittleness: Array) -> Array:
    q = xi**0.745 / (2 + xi)
    beta = brittleness * 2.36e-5 ** (0.25 + (np.minimum(xi, 1.12) - 0.5) ** 7)
    return np.where(xi >= 1.12, 1 - q + q * x ** (0.1 * xi), x / (beta * (x - 1) ** 2 + x))


def han(s: Tubes, strength_gain: float, strain_gain: float, softening: float) -> Curve:
    fck = s.fck
    xi = s.As * s.fy / (s.Ac * fck)
    s.warn_outside("the tests behind Han's concrete", [("ξ", xi, 0, 5.65)])
    xi = _held(s, xi, 0.5789 / 0.07845)
    stress_share, strain_share = (1.0, 1.0) if s.circular else (0.25, 0.95)
    gain = strength_gain * stress_share * (13 / fck) ** 0.45 * (-0.07845 * xi**2 + 0.5789 * xi)
    s0 = fck * (1.194 + gain)
    e0 = (1300 + 14.93 * fck + strain_gain * strain_share * (1400 + 800 * (fck - 20) / 20) * xi**0.2) * 1e-6
    K = 0.1 * xi**0.745
    s.notes.used.update(fc_used=fck, fc_type_used="fck", fcc=s0, Ec_used=(2 - K) * s0 / e0)
    if s.circular:
        return _curve(s0, e0, K, lambda x: _circular(x, xi, softening * 5e-4 * fck**2))
    return _curve(s0, e0, K, lambda x: _square(x, xi, softening * 0.75 * fck**0.1))


def han_2005(s: Tubes, strength_gain: float, strain_gain: float, softening: float) -> Curve:
    """The paper's appendix. ξ is on fck, and all else on the cylinder strength."""
    fc, alpha = s.fc, s.As / s.Ac
    limits = [("fy", s.fy, 200, 700), ("fcu", s.fck / FCK_PER_CUBE, 30, 120), ("As/Ac", alpha, 0.03, 0.2)]
    s.warn_outside("Han's 2005 concrete", limits)
    xi = _held(s, alpha * s.fy / s.fck, 0.4 / 0.054)
    stress_share, strain_share = (1.0, 1.0) if s.circular else (0.25, 0.95)
    s0 = fc * (1 + strength_gain * stress_share * (0.4 * xi - 0.054 * xi**2) * (24 / fc) ** 0.45)
    e0 = (1300 + 12.5 * fc + strain_gain * strain_share * (1400 + 800 * (fc / 24 - 1)) * xi**0.2) * 1e-6
    s.notes.used.update(fc_used=fc, fc_type_used="cylinder", fcc=s0, Ec_used=2 * s0 / e0)
    if s.circular:
        return _curve(s0, e0, 0 * xi, lambda x: _circular(x, xi, softening * 3.51e-4 * fc**2))
    return _curve(s0, e0, 0 * xi, lambda x: _square(x, xi, softening * fc**0.1 / 1.34))


_PARAMETERS = {
    "strength_gain": (1.0, 0.0, 4.0),
    "strain_gain": (1.0, 0.0, 4.0),
    "softening": (1.0, 0.05, 20.0),
}
HAN = Part(
    "han",
    han,
    "Han, Zhao & Tao 2001",
    "ξ ≤ 5.65",
    "square: read from the paper, its roots and the ξ = 3 switch cross-checked; "
    "circular: as restated by Huang, Yu, Chen & Li 2016",
    _PARAMETERS,
)
HAN_2005 = Part(
    "han-2005", han_2005, "Han, Yao & Zhao 2005", "fy 200–700, fcu 30–120, As/Ac 0.03–0.2", PAPER, _PARAMETERS
)
