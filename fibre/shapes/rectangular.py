"""Square and rectangular tubes with outer corner radius r."""

from fibre.columns import Columns
from fibre.outline import Outline
from fibre.shapes.base import Shape


def outline(s: Columns) -> Outline:
    return Outline(s.B / 2, s.D / 2, s.r, s.r)


SQUARE = Shape("square", "rectangular", outline, has_corners=True, inner_tube="optional")
RECTANGULAR = Shape(
    "rectangular", "rectangular", outline, has_width=True, has_corners=True, inner_tube="optional"
)
