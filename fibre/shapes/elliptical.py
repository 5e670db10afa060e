"""Elliptical tube with outer axes D and B; the inner face is the ellipse with axes 2t shorter."""

from fibre.columns import Columns
from fibre.outline import Outline, ellipse
from fibre.shapes.base import Shape
from fibre.shapes.round_ended import roundness


def outline(s: Columns) -> Outline:
    return ellipse(s.B, s.D)


# It is taken to confine as a round-ended tube with the same axes does.
ELLIPTICAL = Shape("elliptical", "rectangular", outline, roundness, has_width=True, borrows_laws=True)
