"""Square and rectangular tubes with outer corner radius r."""

from typing import Any

from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import Outline
from cfst_fibre.geometry.shapes.base import Shape
from cfst_materials.rules.other_shapes import rounded_rectangle


def outline(s: Columns) -> Outline:
    return Outline(s.B / 2, s.D / 2, s.r, s.r)


def roundness(s: Columns) -> Any:
    return rounded_rectangle(s.D, s.B, s.r) if s.has("r") else 0.0


SQUARE = Shape(
    "square", "rectangular", outline, roundness, tested=True, has_corners=True, inner_tube="optional"
)
RECTANGULAR = Shape(
    "rectangular",
    "rectangular",
    outline,
    roundness,
    tested=True,
    has_width=True,
    has_corners=True,
    inner_tube="optional",
)
