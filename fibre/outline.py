"""The one outline that every built-in shape is made of: a rectangle with elliptical corners."""

import math
from typing import NamedTuple


class Outline(NamedTuple):
    """Half-sides and corner radii in mm; `y` runs along the depth D and `x` along the width B."""

    half_x: float
    half_y: float
    radius_x: float
    radius_y: float

    @property
    def area(self) -> float:
        return 4 * self.half_x * self.half_y - (4 - math.pi) * self.radius_x * self.radius_y

    @property
    def second_moment(self) -> float:
        """About the x axis, which is bending in the plane of D."""
        half_x, half_y, radius_x, radius_y = self
        centre = half_y - radius_y
        middle = 4 / 3 * (half_x - radius_x) * half_y**3
        sides = 4 / 3 * radius_x * centre**3
        quarter = math.pi / 4 * centre**2 + 2 / 3 * centre * radius_y + math.pi / 16 * radius_y**2
        return middle + sides + 4 * radius_x * radius_y * quarter


def ellipse(B: float, D: float) -> Outline:
    return Outline(B / 2, D / 2, B / 2, D / 2)
