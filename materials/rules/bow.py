"""The initial mid-height offset of a member, in mm."""

from materials.arrays import Array
from materials.part import PAPER, Part
from materials.tubes import Tubes


def thousandth(s: Tubes) -> Array:
    return s.L / 1000


THOUSANDTH = Part("L/1000", thousandth, "Han, Zhao & Tao 2001", checked=PAPER)
