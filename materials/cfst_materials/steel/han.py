"""Five-stage steel of Han, Zhao & Tao (2001)."""

from cfst_materials.curve import Curve, polyline, symmetric
from cfst_materials.part import PAPER, Part
from cfst_materials.tubes import Tubes


def han(s: Tubes, hardening: float) -> Curve:
    e1 = 0.8 * s.ey
    e2 = 1.5 * e1
    curve = polyline(
        (0.0, 0.0), (e1, 0.8 * s.fy), (e2, s.fy), (10 * e2, s.fy), (100 * e2, (1 + hardening) * s.fy)
    )
    # The second stage is the parabola fy − 0.2 fy ((e2 − ε)/(e2 − e1))².
    curve.middle[:, 1:2] = (1 - 0.2 * 0.5**2) * s.fy
    return symmetric(curve)


HAN = Part("han", han, "Han, Zhao & Tao 2001", checked=PAPER, parameters={"hardening": (0.6, 0.0, 2.0)})
