"""Square and rectangular tubes with outer corner radius r."""

from typing import TYPE_CHECKING

from fibre.outline import Outline
from fibre.shapes.base import Shape

if TYPE_CHECKING:
    from fibre.specimen import Specimen


def outlines(s: "Specimen") -> tuple[Outline, ...]:
    inner_radius = max(s.r - s.t, 0.0)
    return (
        Outline(s.B / 2, s.D / 2, s.r, s.r),
        Outline(s.B / 2 - s.t, s.D / 2 - s.t, inner_radius, inner_radius),
    )


SQUARE = Shape("square", "rectangular", outlines, has_corners=True)
RECTANGULAR = Shape("rectangular", "rectangular", outlines, has_width=True, has_corners=True)
