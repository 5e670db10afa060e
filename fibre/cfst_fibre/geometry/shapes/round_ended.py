"""Round-ended tube: two flat walls and two half circles, D deep and B wide overall."""

from typing import Any

from cfst_fibre.columns import Columns, lesser
from cfst_fibre.geometry.outline import Outline
from cfst_fibre.geometry.shapes.base import Shape
from cfst_materials.rules.other_shapes import rounded_rectangle


def outline(s: Columns) -> Outline:
    radius = lesser(s.D, s.B) / 2
    return Outline(s.B / 2, s.D / 2, radius, radius)


def roundness(s: Columns) -> Any:
    return rounded_rectangle(s.D, s.B, lesser(s.D, s.B) / 2)


ROUND_ENDED = Shape(
    "round-ended", "rectangular", outline, roundness, tested=True, has_width=True, borrows_laws=True
)
