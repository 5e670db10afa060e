"""Two concentric circular tubes with concrete between them; the inner one is Di by ti."""

from typing import TYPE_CHECKING

from fibre.outline import Outline, ellipse
from fibre.shapes.base import Shape

if TYPE_CHECKING:
    from fibre.specimen import Specimen


def outlines(s: "Specimen") -> tuple[Outline, ...]:
    assert s.Di is not None and s.ti is not None
    return tuple(ellipse(d, d) for d in (s.D, s.D - 2 * s.t, s.Di, s.Di - 2 * s.ti))


DOUBLE_SKIN = Shape(
    "double-skin",
    "rectangular",
    outlines,
    has_inner_tube=True,
    caveat="no model here has a confinement law for double-skin tubes: the rectangular one is used",
)
