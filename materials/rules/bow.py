"""The initial mid-height offset of a member, in mm."""

import numpy as np

from materials.arrays import Array
from materials.part import FITTED, PAPER, Part
from materials.tubes import STUB_SLENDERNESS, Tubes


def thousandth(s: Tubes) -> Array:
    return s.L / 1000


def calibrated(s: Tubes, bow_share: float) -> Array:
    """It grows from nothing at a stub's length, as the imperfection of a code's buckling curve does."""
    return bow_share * np.maximum(s.L - STUB_SLENDERNESS * s.depth, 0.0)


CALIBRATED = Part(
    "calibrated-1", calibrated, checked=FITTED, parameters={"bow_share": (0.0009364, 0.0005, 0.003)}
)
THOUSANDTH = Part("L/1000", thousandth, "Han, Zhao & Tao 2001", checked=PAPER)
