"""The figures that built-in sections are made of, centred on the origin. y runs along D, and x along B.

Each field is a number, or a column with a value for each section. `points` gives (n, p, 2) corners,
anticlockwise and closed; a row of NaN separates two loops.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.columns import greater

_ARC_SIDES = 16


def _unit_points(sides: int) -> Array:
    """(4, p × 2): an Outline's points are its four fields times this.

    The points inside each arc stand a little proud of it, so that the polygon has the exact area.
    """
    angles = np.linspace(0, np.pi / 2, sides + 1)
    arc = np.stack([np.cos(angles), np.sin(angles)], axis=1).round(15)
    if sides:
        wanted = np.pi / 2 / math.sin(np.pi / 2 / sides)
        arc[1:-1] *= (math.sqrt(1 + (sides - 2) * wanted) - 1) / (sides - 2)
    quarters = [(arc, (1, 1)), (arc[::-1], (-1, 1)), (arc, (-1, -1)), (arc[::-1], (1, -1)), (arc[:1], (1, 1))]
    corner = np.concatenate([0 * points + signs for points, signs in quarters])
    inward = np.concatenate([(points - 1) * signs for points, signs in quarters])
    return np.stack([(part * axis).ravel() for part in (corner, inward) for axis in np.eye(2)])


_ROUNDED, _SHARP = _unit_points(_ARC_SIDES), _unit_points(0)


class Outline(NamedTuple):
    """A rectangle with elliptical corners, from its half-sides and corner radii."""

    half_x: Any
    half_y: Any
    radius_x: Any
    radius_y: Any

    @property
    def area(self) -> Any:
        return 4 * self.half_x * self.half_y - (4 - math.pi) * self.radius_x * self.radius_y

    @property
    def second_moment(self) -> Any:
        """About the x axis, which is bending in the plane of D."""
        half_x, half_y, radius_x, radius_y = self
        # Each corner takes away the area between its arc and the rectangle, at a depth below the top.
        corner = half_y * ((4 - math.pi) * half_y - (20 / 3 - 2 * math.pi) * radius_y)
        corner += (4 - 5 * math.pi / 4) * radius_y * radius_y
        return 4 / 3 * half_x * half_y * half_y * half_y - radius_x * radius_y * corner

    @property
    def lateral_second_moment(self) -> Any:
        return Outline(self.half_y, self.half_x, self.radius_y, self.radius_x).second_moment

    def points(self, rounded: bool = False) -> Array:
        """With `rounded`, even a sharp corner has the points of an arc."""
        fields = np.array(self).reshape(4, -1).T
        unit = _ROUNDED if rounded or np.count_nonzero(self.radius_x) else _SHARP
        return (fields @ unit).reshape(len(fields), -1, 2)

    def inset(self, distance: Any) -> "Outline":
        half_x, half_y, radius_x, radius_y = self
        inside_x = greater(radius_x - distance, 0.0)
        inside_y = inside_x if radius_y is radius_x else greater(radius_y - distance, 0.0)
        return Outline(half_x - distance, half_y - distance, inside_x, inside_y)

    def contains(self, x: Any, y: Any) -> Any:
        """For x, y ≥ 0."""
        past_x = greater(x - self.half_x + self.radius_x, 0.0) * self.radius_y
        past_y = greater(y - self.half_y + self.radius_y, 0.0) * self.radius_x
        in_corner = past_x**2 + past_y**2 <= (self.radius_x * self.radius_y) ** 2
        return (x <= self.half_x) & (y <= self.half_y) & in_corner


def ellipse(B: Any, D: Any) -> Outline:
    half_x, half_y = B / 2, D / 2
    return Outline(half_x, half_y, half_x, half_y)


class RegularPolygon(NamedTuple):
    """With a flat side at the top, at the distance `apothem`."""

    apothem: Any
    sides: Any

    @property
    def area(self) -> Any:
        return self.sides * self.apothem**2 * np.tan(np.pi / self.sides)

    @property
    def second_moment(self) -> Any:
        return self.area * self.apothem**2 * (3 + np.tan(np.pi / self.sides) ** 2) / 12

    @property
    def lateral_second_moment(self) -> Any:
        return self.second_moment

    def points(self) -> Array:
        apothem, sides = (np.reshape(value, (-1, 1)) for value in self)
        corner = np.minimum(np.arange(sides.max() + 1), sides) % sides
        angle = np.pi * (2 * corner + 1) / sides
        return (apothem / np.cos(np.pi / sides))[..., None] * np.stack(
            [-np.sin(angle), np.cos(angle)], axis=2
        )

    def inset(self, distance: Any) -> "RegularPolygon":
        return RegularPolygon(self.apothem - distance, self.sides)

    def contains(self, x: Any, y: Any) -> Any:
        """Whether both (x, y) and (x, −y) lie inside."""
        step = 2 * np.pi / self.sides
        off_normal = [(np.arctan2(x, up) + step / 2) % step - step / 2 for up in (y, -y)]
        return np.hypot(x, y) * np.cos(off_normal).max(axis=0) <= self.apothem


class ISection(NamedTuple):
    """With its web along y, and no root radii."""

    d: Any
    bf: Any
    tw: Any
    tf: Any

    @property
    def area(self) -> Any:
        return 2 * self.bf * self.tf + self.tw * (self.d - 2 * self.tf)

    @property
    def second_moment(self) -> Any:
        return (self.bf * self.d**3 - (self.bf - self.tw) * (self.d - 2 * self.tf) ** 3) / 12

    @property
    def lateral_second_moment(self) -> Any:
        return (2 * self.tf * self.bf**3 + (self.d - 2 * self.tf) * self.tw**3) / 12

    def points(self) -> Array:
        tip, web, top, under = self.bf / 2, self.tw / 2, self.d / 2, self.d / 2 - self.tf
        upper = np.array([(web, under), (tip, under), (tip, top), (-tip, top), (-tip, under), (-web, under)])
        return np.moveaxis(np.concatenate([upper, -upper, upper[:1]]).reshape(13, 2, -1), 2, 0)
