"""Circular tubes of outer diameter D: alone, or round an inner tube that is hollow or filled."""

from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import Outline
from cfst_fibre.geometry.shapes.base import Shape


def outline(s: Columns) -> Outline:
    return Outline(*[s.D / 2] * 4)


def roundness(s: Columns) -> float:
    return 1.0


CIRCULAR = Shape("circular", "circular", outline, roundness, tested=True)
DOUBLE_SKIN = Shape(
    "double-skin", "rectangular", outline, roundness, tested=True, inner_tube="hollow", borrows_laws=True
)
DOUBLE_TUBE = Shape("double-tube", "circular", outline, roundness, tested=True, inner_tube="filled")
