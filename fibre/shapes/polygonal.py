"""Regular polygonal tubes. D is across flats, which is the diameter of the circle that touches them."""

from fibre.columns import Columns
from fibre.outline import RegularPolygon
from fibre.shapes.base import Shape


def outline(s: Columns) -> RegularPolygon:
    return RegularPolygon(s.D / 2, s.sides)


POLYGONAL = Shape("polygonal", "rectangular", outline, sides="given", borrows_laws=True)
HEXAGONAL = Shape("hexagonal", "rectangular", outline, sides=6, borrows_laws=True)
OCTAGONAL = Shape("octagonal", "rectangular", outline, sides=8, borrows_laws=True)
