"""Quad-linear hot-rolled steel of Yun & Gardner (2017)."""

import numpy as np

from cfst_common.cautions import Caution
from cfst_materials.curve import Curve, polyline, symmetric
from cfst_materials.part import CROSS_CHECKED, Part
from cfst_materials.tubes import Tubes

_NO_PLATEAU = Caution(
    "law_adjusted", "fy/Es is past Yun & Gardner's hardening strain: their plateau is left out"
)


def yun_gardner(s: Tubes) -> Curve:
    fy, fu = s.fy, s.fu
    eu = np.maximum(0.06, 0.6 * (1 - fy / fu))
    esh = np.clip(0.1 * fy / fu - 0.055, 0.015, 0.03)
    e1 = esh + 0.25 * (eu - esh)
    Esh = (fu - fy) / (0.4 * (eu - esh))
    s.notes.warn(s.ey > esh, _NO_PLATEAU)
    ey = np.minimum(s.ey, esh)
    return symmetric(polyline((0.0, 0.0), (ey, s.Es * ey), (esh, fy), (e1, fy + Esh * (e1 - esh)), (eu, fu)))


YUN_GARDNER = Part("yun-gardner", yun_gardner, "Yun & Gardner 2017", "hot-rolled carbon steel", CROSS_CHECKED)
