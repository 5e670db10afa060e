"""Elliptical tube with outer axes D and B; the inner face is the ellipse with axes 2t shorter."""

from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import Outline, ellipse
from cfst_fibre.geometry.shapes.base import Shape
from cfst_fibre.geometry.shapes.round_ended import roundness


def outline(s: Columns) -> Outline:
    return ellipse(s.B, s.D)


# It is taken to confine as a round-ended tube with the same axes does.
ELLIPTICAL = Shape("elliptical", "rectangular", outline, roundness, has_width=True, borrows_laws=True)
