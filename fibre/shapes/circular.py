"""Circular tubes of outer diameter D: alone, or round an inner tube that is hollow or filled."""

from fibre.columns import Columns
from fibre.outline import Outline
from fibre.shapes.base import Shape


def outline(s: Columns) -> Outline:
    return Outline(*[s.D / 2] * 4)


CIRCULAR = Shape("circular", "circular", outline)
DOUBLE_SKIN = Shape("double-skin", "rectangular", outline, inner_tube="hollow", borrows_laws=True)
DOUBLE_TUBE = Shape("double-tube", "circular", outline, inner_tube="filled")
