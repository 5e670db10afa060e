"""Circular tube of outer diameter D."""

from typing import TYPE_CHECKING

from fibre.outline import Outline, ellipse
from fibre.shapes.base import Shape

if TYPE_CHECKING:
    from fibre.specimen import Specimen


def outlines(s: "Specimen") -> tuple[Outline, ...]:
    core = s.D - 2 * s.t
    return ellipse(s.D, s.D), ellipse(core, core)


CIRCULAR = Shape("circular", "circular", outlines)
