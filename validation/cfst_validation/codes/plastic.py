"""Rigid-plastic resistance of a filled tube bent in the plane of D, in closed form."""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from cfst_fibre.geometry.outline import Outline
from cfst_fibre.specimens.specimen import Specimen


def part_above(outline: Outline, y: float) -> tuple[float, float]:
    """Area of the outline above height y, and its first moment about mid-depth."""
    half_x, half_y, radius_x, radius_y = outline
    height = min(abs(y), half_y)
    corner_centre = half_y - radius_y
    area = 2 * (half_x - radius_x) * (half_y - height)
    moment = area * (half_y + height) / 2
    if height < corner_centre:
        sides = 2 * radius_x * (corner_centre - height)
        area += sides
        moment += sides * (corner_centre + height) / 2
    if radius_y:
        u = min(max(height - corner_centre, 0.0) / radius_y, 1.0)
        root = math.sqrt(1 - u * u)
        corners = radius_x * radius_y * (math.acos(u) - u * root)
        area += corners
        moment += corners * corner_centre + 2 / 3 * radius_x * radius_y**2 * root**3
    return (area if y >= 0 else outline.area - area), moment


class PlasticSection:
    """Steel at ±fy, and concrete at fc in compression only. Results are in N and N·mm.

    `fy_compression` is for a wall that buckles before it yields.
    """

    def __init__(self, s: Specimen, fy: float, fc: float, fy_compression: float | None = None) -> None:
        self._tube, self._core = s.outlines
        self._reversal, self._fc = fy + (fy_compression or fy), fc
        self._tension = s.As * fy

    def resultants(self, y: float) -> tuple[float, float]:
        """(N, M) with everything above height y in compression."""
        gross_area, gross_moment = part_above(self._tube, y)
        core_area, core_moment = part_above(self._core, y)
        return (
            self._reversal * (gross_area - core_area) + self._fc * core_area - self._tension,
            self._reversal * (gross_moment - core_moment) + self._fc * core_moment,
        )

    def point_where(self, excess: Callable[[float, float], float]) -> tuple[float, float]:
        """The (N, M) at which `excess` changes sign between full tension and full compression."""
        half = self._tube.half_y
        return self.resultants(brentq(lambda y: excess(*self.resultants(y)), -half, half, xtol=1e-12 * half))

    def pure_moment(self) -> float:
        return self.point_where(lambda N, M: N)[1]
