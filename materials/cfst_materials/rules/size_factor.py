"""γc: the core's strength over that of a standard cylinder."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.part import BY_DEFINITION, PAPER, Part
from cfst_materials.tubes import Tubes


def zhou(s: Tubes) -> Array:
    return 1.67 * s.Dc**-0.112


def liang(s: Tubes) -> Array:
    return np.clip(1.85 * s.Dc**-0.135, 0.85, 1.0)


def none(s: Tubes) -> Array:
    return np.ones_like(s.D)


ZHOU = Part("zhou", zhou, "Zhou, Sun & Wu 2018", checked=PAPER)
LIANG = Part("liang", liang, "Liang & Fragomeni, as given by Zhou, Sun & Wu 2018", checked=PAPER)
NONE = Part("none", none, "no size effect", checked=BY_DEFINITION)
