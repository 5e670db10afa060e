"""Confining pressure on the core, in MPa."""

from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.part import BY_DEFINITION, FAMILIES, PAPER, Part
from cfst_materials.tubes import Tubes

_RATIO_HELD = Caution("law_adjusted", "fc/fy is held within 0.04–0.20, the range of Tang's pressure")

# The published rules jump here, by up to three times.
_THIN_WALL = 47.0


def tang_pressure(Dt: Any, r: Any) -> Any:
    """fr/fy of a thick wall, for r = fc/fy; numbers or arrays. It may be negative."""
    nu = 0.881e-6 * Dt**3 - 2.58e-4 * Dt**2 + 1.953e-2 * Dt + 0.4011
    nu_e = 0.2312 + 0.3582 * nu - 0.1524 * r + 4.843 * nu * r - 9.169 * r**2
    return 0.7 * (nu_e - 0.5) * 2 / (Dt - 2)


def hu_pressure(Dt: Any) -> Any:
    """The same for a thin wall."""
    return 0.006241 - 0.0000357 * Dt


def _tang(s: Tubes) -> Array:
    Dt, ratio = s.Dt, s.fc / s.fy
    r = np.clip(ratio, 0.04, 0.20)
    s.notes.warn((r != ratio) & (Dt <= _THIN_WALL), _RATIO_HELD)
    return tang_pressure(Dt, r) * s.fy


def _split(s: Tubes, thick: Array, thin: Array) -> Array:
    return np.maximum(np.where(s.Dt <= _THIN_WALL, thick, thin), 0.0)


def _hu_thin(s: Tubes) -> Array:
    s.warn_outside("Hu's pressure", [("D/t", s.Dt, 0, 150)])
    return hu_pressure(s.Dt) * s.fy


def zhou(s: Tubes) -> Array:
    s.warn_outside("Zhou's pressure", [("D/t", s.Dt, 0, 125)])
    return _split(s, _tang(s), (0.008 - 0.000015 * s.Dt - 2e-7 * s.Dt**2) * s.fy)


def liang(s: Tubes) -> Array:
    return _split(s, _tang(s), _hu_thin(s)) if s.circular else none(s)


def hu(s: Tubes) -> Array:
    if not s.circular:
        return np.where(s.Dt <= 29.2, 0.055048 - 0.001885 * s.Dt, 0.0) * s.fy
    s.warn_outside("Hu's pressure", [("D/t", s.Dt, 21.7, np.inf)])
    return _split(s, (0.043646 - 0.000832 * s.Dt) * s.fy, _hu_thin(s))


def none(s: Tubes) -> Array:
    return np.zeros_like(s.D)


ZHOU = Part(
    "zhou",
    zhou,
    "Tang to D/t = 47, then Zhou, Sun & Wu 2018",
    "circular; D/t ≤ 125; fc/fy 0.04–0.20",
    f"{PAPER}; Tang's part cross-checked",
    families=("circular",),
)
LIANG = Part(
    "liang",
    liang,
    "Tang to D/t = 47, then Hu, as given by Zhou, Sun & Wu 2018; none in rectangles",
    "D/t ≤ 150; fc/fy 0.04–0.20",
    f"{PAPER}; Tang's part cross-checked",
)
HU = Part(
    "hu",
    hu,
    "Hu et al. 2003",
    "circular: D/t 21.7–150",
    f"circular past D/t = 47: {PAPER} of Zhou, Sun & Wu; the rest recalled, no source seen",
    unchecked=FAMILIES,
)
NONE = Part("none", none, "no confinement", checked=BY_DEFINITION)
