"""Tube steel of Sakino et al. (2004): hoop stress in circles, local buckling in squares."""

import numpy as np

from cfst_materials.curve import Curve, polyline
from cfst_materials.part import CROSS_CHECKED, Part
from cfst_materials.tubes import Tubes


def sakino(s: Tubes) -> Curve:
    fy, ey = s.fy, s.ey
    if s.circular:
        return polyline((-1.08 * ey, -1.08 * fy), (0.0, 0.0), (0.89 * ey, 0.89 * fy))
    w = s.Dt * np.sqrt(ey)
    stocky, slender = w <= 1.54, w >= 2.03
    sB = fy / np.select([stocky, slender], [0.698 + 0.128 * w**2, 0.698 + 0.128 * w**2 * 4.00 / 6.97], 1.0)
    eB = np.where(stocky, (6.06 / w**4 - 0.801 / w**2 + 1.10) * ey, sB / s.Es)
    elastic_limit = np.minimum(ey, eB)
    residual = np.maximum(1.19 - 0.207 * w, 0.0) * fy
    return polyline(
        (-ey, -fy),
        (0.0, 0.0),
        (elastic_limit, s.Es * elastic_limit),
        (eB, sB),
        (eB + 3.59 * elastic_limit, residual),
    )


SAKINO = Part(
    "sakino",
    sakino,
    "Sakino et al. 2004",
    checked=f"{CROSS_CHECKED}; the square's strains read from the paper's Table 5",
)
