"""Elastic–perfectly plastic steel."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve, polyline
from cfst_materials.part import BY_DEFINITION, PAPER, Part
from cfst_materials.tubes import Tubes


def yielding_at(fy: Array, Es: Array) -> Curve:
    ey = fy / Es
    return polyline((-ey, -fy), (0.0, 0.0), (ey, fy))


def elastic_plastic(s: Tubes) -> Curve:
    return yielding_at(s.fy, s.Es)


def liang(s: Tubes) -> Curve:
    gamma_s = np.clip(1.458 * s.Dt**-0.1, 0.9, 1.1) if s.circular else 1.0
    return yielding_at(gamma_s * s.fy, s.Es)


ELASTIC_PLASTIC = Part("elastic-plastic", elastic_plastic, "yields at fy", checked=BY_DEFINITION)
LIANG = Part(
    "liang",
    liang,
    "Liang & Fragomeni, as given by Zhou, Sun & Wu 2018",
    checked=f"circular: {PAPER}; rectangular: recalled, no source seen",
    unchecked=("rectangular",),
)
