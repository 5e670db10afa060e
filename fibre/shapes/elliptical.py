"""Elliptical tube with outer axes D and B; the inner face is the ellipse with axes 2t shorter."""

from fibre.columns import Columns
from fibre.outline import Outline, ellipse
from fibre.shapes.base import Shape


def outline(s: Columns) -> Outline:
    return ellipse(s.B, s.D)


ELLIPTICAL = Shape("elliptical", "rectangular", outline, has_width=True, borrows_laws=True)
