"""The cold-formed corners of a rectangular tube, as a part of their own."""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import Outline
from cfst_fibre.geometry.parts import SectionPart
from cfst_materials.steel.corners import WIDEST


class Corners(NamedTuple):
    """A figure of the four quarter rings between two faces."""

    outer: Outline
    inner: Outline

    @property
    def area(self) -> Any:
        return math.pi * (self.outer.radius_x**2 - self.inner.radius_x**2)

    def points(self) -> Array:
        outer, inner = (face.points(rounded=True)[:, :-1] for face in self)
        outer, inner = (arcs.reshape(len(arcs), 4, -1, 2) for arcs in (outer, inner))
        loops = np.concatenate([outer, inner[:, :, ::-1], outer[:, :, :1], np.nan * outer[:, :, :1]], axis=2)
        return loops.reshape(len(loops), -1, 2)


def cold_formed(s: Columns) -> AnyArray:
    """The rows whose corners were bent cold, to a radius that Karren's rule covers."""
    return (s.r > s.t) & (s.r - s.t <= WIDEST * s.t) & ((s.forming == "cold-formed") | (s.forming == ""))


def with_corners(parts: list[SectionPart], s: Columns) -> list[SectionPart]:
    """The same parts, with the corners taken out of the outer tube and put last."""
    tube, bent = parts[0], cold_formed(s)
    r, inside = s.r * bent, (s.r - s.t) * bent
    corners = Corners(Outline(s.B / 2, s.D / 2, r, r), Outline(s.B / 2 - s.t, s.D / 2 - s.t, inside, inside))
    return [tube._replace(holes=(*tube.holes, corners)), *parts[1:], SectionPart("corners", False, corners)]
