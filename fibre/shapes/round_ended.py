"""Round-ended tube: two flat walls and two half circles, D deep and B wide overall."""

from fibre.columns import Columns, lesser
from fibre.outline import Outline
from fibre.shapes.base import Shape


def outline(s: Columns) -> Outline:
    radius = lesser(s.D, s.B) / 2
    return Outline(s.B / 2, s.D / 2, radius, radius)


ROUND_ENDED = Shape("round-ended", "rectangular", outline, has_width=True, borrows_laws=True)
