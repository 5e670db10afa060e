"""Elliptical tube with outer axes D and B; the inner face is the ellipse with axes 2t shorter."""

from typing import TYPE_CHECKING

from fibre.outline import Outline, ellipse
from fibre.shapes.base import Shape

if TYPE_CHECKING:
    from fibre.specimen import Specimen


def outlines(s: "Specimen") -> tuple[Outline, ...]:
    return ellipse(s.B, s.D), ellipse(s.B - 2 * s.t, s.D - 2 * s.t)


ELLIPTICAL = Shape(
    "elliptical",
    "rectangular",
    outlines,
    has_width=True,
    caveat="no model here has a confinement law for elliptical tubes: the rectangular one is used",
)
