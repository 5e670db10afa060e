"""The initial mid-height offset of a member, in mm."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.part import BUNDLED_CURVES, DATABASE_PEAKS, FITTED, PAPER, Part
from cfst_materials.rules.calibrated_2 import TESTS, s_curve
from cfst_materials.tubes import STUB_SLENDERNESS, Tubes

# The greatest L/D and e/D among the tests of calibrated-2, whose laws know neither.
LOADING_LIMITS = {"circular": (60.1, 0.61), "rectangular": (50.1, 1.44)}


def thousandth(s: Tubes) -> Array:
    return s.L / 1000


def calibrated_1(s: Tubes, bow_share: float) -> Array:
    """It grows from nothing at a stub's length, as the imperfection of a code's buckling curve does."""
    return bow_share * np.maximum(s.L - STUB_SLENDERNESS * s.depth, 0.0)


def calibrated_2(s: Tubes, bow_share: float, bow_length: float) -> Array:
    """A share of the length, fading in short members: it is halved at `bow_length` depths."""
    longest, furthest = LOADING_LIMITS[s.family]
    arm = np.where(s.L > 0, s.e / s.depth, 0.0)
    s.warn_outside(TESTS, [("L/D", s.slenderness, 0, longest), ("e/D", arm, 0, furthest)])
    return bow_share * s.L * s_curve(s.L / (bow_length * s.depth))


CALIBRATED_1 = Part(
    "calibrated-1",
    calibrated_1,
    checked=FITTED,
    parameters={"bow_share": (0.0009364, 0.0005, 0.003)},
    fitted_to=(DATABASE_PEAKS,),
)
CALIBRATED_2 = Part(
    "calibrated-2",
    calibrated_2,
    checked=FITTED,
    parameters={"bow_share": (0.00075, 0.0005, 0.003), "bow_length": (8.0, 1.0, 12.0)},
    fitted_to=(DATABASE_PEAKS, BUNDLED_CURVES),
)
THOUSANDTH = Part("L/1000", thousandth, "Han, Zhao & Tao 2001", checked=PAPER)
