"""Rigid-plastic resistance of a filled tube bent in the plane of D, in closed form."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.columns import either, greater, lesser
from cfst_fibre.geometry.outline import Outline
from cfst_validation.codes.members import Members, anywhere
from cfst_validation.codes.roots import root_between


def part_above(outline: Outline, y: Any) -> tuple[Array, Array]:
    """Area of the outline above height y, and its first moment about mid-depth."""
    half_x, half_y, radius_x, radius_y = outline
    height = lesser(abs(y), half_y)
    area = 2 * (half_x - radius_x) * (half_y - height)
    moment = area * (half_y + height) / 2
    if anywhere(rounded := radius_y > 0):
        corner_centre = half_y - radius_y
        sides = 2 * radius_x * greater(corner_centre - height, 0.0)
        u = either(rounded, lesser(greater(height - corner_centre, 0.0) / radius_y, 1.0), 1.0)
        root = np.sqrt(1 - u * u)
        corners = radius_x * radius_y * (np.arccos(u) - u * root)
        area = area + sides + corners
        moment = moment + sides * (corner_centre + height) / 2
        moment = moment + corners * corner_centre + 2 / 3 * radius_x * radius_y**2 * root**3
    return either(y >= 0, area, outline.area - area), moment


class PlasticSection:
    """Steel at ±fy, and concrete at fc in compression only. Results are in N and N·mm.

    `fy_compression` is for a wall that buckles before it yields.
    """

    def __init__(self, s: Members, fy: Array, fc: Array, fy_compression: Array | None = None) -> None:
        self._tube, self._core = s.outlines
        self._reversal, self._fc = fy + (fy if fy_compression is None else fy_compression), fc
        self._tension = s.As * fy

    def resultants(self, y: Array) -> tuple[Array, Array]:
        """(N, M) with everything above height y in compression."""
        gross_area, gross_moment = part_above(self._tube, y)
        core_area, core_moment = part_above(self._core, y)
        return (
            self._reversal * (gross_area - core_area) + self._fc * core_area - self._tension,
            self._reversal * (gross_moment - core_moment) + self._fc * core_moment,
        )

    def point_where(self, excess: Callable[[Array, Array], Array]) -> tuple[Array, Array]:
        """The (N, M) at which `excess` changes sign between full tension and full compression."""
        half = self._tube.half_y
        return self.resultants(root_between(lambda y: excess(*self.resultants(y)), -half, half))

    def pure_moment(self) -> Array:
        return self.point_where(lambda N, M: N)[1]
