"""βc: the share of its peak stress that the concrete keeps at large strain."""

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.part import BY_DEFINITION, PAPER, Part
from cfst_materials.tubes import Tubes

_SLENDERNESS_HELD = Caution("law_adjusted", "D/t is held at 150, the limit of Hu's βc")

_CHECKED = f"circular: {PAPER} of Zhou, Sun & Wu; rectangular: recalled, no source seen"


def hu(s: Tubes) -> Array:
    if not s.circular:
        return np.where(s.Dt <= 70, np.minimum(0.000178 * s.Dt**2 - 0.02492 * s.Dt + 1.2722, 1.0), 0.4)
    # Past its range the parabola would rise again.
    s.notes.warn(s.Dt > 150, _SLENDERNESS_HELD)
    Dt = np.minimum(s.Dt, 150.0)
    return np.where(Dt <= 40, 1.0, 0.0000339 * Dt**2 - 0.010085 * Dt + 1.3491)


def liang(s: Tubes) -> Array:
    return hu(s) if s.circular else np.clip(1.5 - s.Dt / 48, 0.5, 1.0)


def none(s: Tubes) -> Array:
    return np.ones_like(s.D)


HU = Part("hu", hu, "Hu et al. 2003", "circular: D/t ≤ 150", _CHECKED, unchecked=("rectangular",))
LIANG = Part(
    "liang",
    liang,
    "Hu for circles, Liang for rectangles",
    "circular: D/t ≤ 150",
    _CHECKED,
    unchecked=("rectangular",),
)
NONE = Part("none", none, "no softening", checked=BY_DEFINITION)
