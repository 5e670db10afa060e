"""Regular polygonal tubes. D is across flats, which is the diameter of the circle that touches them."""

from typing import Any

from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import RegularPolygon
from cfst_fibre.geometry.shapes.base import Shape
from cfst_materials.rules.other_shapes import polygon


def outline(s: Columns) -> RegularPolygon:
    return RegularPolygon(s.D / 2, s.sides)


def roundness(s: Columns) -> Any:
    return polygon(s.sides)


POLYGONAL = Shape("polygonal", "rectangular", outline, roundness, sides="given", borrows_laws=True)
HEXAGONAL = Shape("hexagonal", "rectangular", outline, roundness, sides=6, borrows_laws=True)
OCTAGONAL = Shape("octagonal", "rectangular", outline, roundness, sides=8, borrows_laws=True)
