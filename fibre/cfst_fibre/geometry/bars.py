"""Where the bars of a built-in section stand."""

import math
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.columns import Columns
from cfst_fibre.geometry.outline import Outline, RegularPolygon

# An octagon of unit diameter's area, then the NaN that ends its loop.
_TURN = np.append(np.pi / 4 * (np.arange(9) % 8), np.nan)
_UNIT_BAR = math.sqrt(math.pi / 8 / math.sqrt(2)) * np.stack([np.cos(_TURN), np.sin(_TURN)], axis=1)


class Bars(NamedTuple):
    """A figure of equal bars. `centres` is (n, most bars, 2), with NaN where a section has fewer."""

    centres: Array
    count: Any
    diameter: Any

    @property
    def area(self) -> Any:
        return self.count * math.pi / 4 * self.diameter**2

    @property
    def second_moment(self) -> Any:
        return self._second_moment(1)

    @property
    def lateral_second_moment(self) -> Any:
        return self._second_moment(0)

    def points(self) -> Array:
        loops = self.centres[:, :, None] + np.reshape(self.diameter, (-1, 1, 1, 1)) * _UNIT_BAR
        return loops.reshape(len(loops), -1, 2)

    def _second_moment(self, axis: int) -> Any:
        spread = np.nansum(self.centres[..., axis] ** 2, axis=1).reshape(np.shape(self.count))
        return self.area * (spread / self.count + self.diameter**2 / 16)


def bars_in(core: Outline | RegularPolygon, s: Columns, in_corners: bool) -> Bars:
    """Evenly spaced at their cover from the core's face, starting from the middle of the top.

    With `in_corners`, an even number from four has one in each corner. In a polygon they form a circle.
    """
    count = np.reshape(s.bars, (-1, 1))
    numbers = np.arange(count.max())
    line = core.inset(s.bar_cover + s.bar_diameter / 2)
    if isinstance(line, RegularPolygon):
        line = Outline(*[line.apothem] * 4)
    line = Outline(*(np.reshape(value, (-1, 1)) for value in line))
    laps = numbers / count
    if in_corners:
        laps = np.where((count >= 4) & (count % 2 == 0), _from_corner(line, count, numbers), laps)
    centres = _round(line, laps)
    centres[numbers >= count] = np.nan
    return Bars(centres, s.bars, s.bar_diameter)


def _quarter(line: Outline) -> tuple[Array, Array, Array]:
    """From the middle of the top to the middle of the side: the lengths of flat, arc and flat."""
    return (
        line.half_x - line.radius_x,
        np.pi / 4 * (line.radius_x + line.radius_y),
        line.half_y - line.radius_y,
    )


def _from_corner(line: Outline, count: Array, numbers: Array) -> Array:
    """The laps of bars that take the corners, and divide the sides between them as equally as can be."""
    top, arc, side = _quarter(line)
    corner = (top + arc / 2) / (top + arc + side) / 4
    half = np.maximum(count // 2, 2)
    across = np.clip(np.floor(4 * corner * half + 0.5 - 1e-9), 1, half - 1)
    step = numbers % half
    along = np.where(
        step <= across, 2 * corner * step / across, 0.5 - (0.5 - 2 * corner) * (half - step) / (half - across)
    )
    return numbers // half / 2 + along - corner


def _round(line: Outline, laps: Array) -> Array:
    """The points at these shares of the way round the line, clockwise from the middle of the top."""
    top, arc, side = _quarter(line)
    turn = 4 * (laps % 1)
    distance = (1 - np.abs(turn % 2 - 1)) * (top + arc + side)
    angle = np.pi / 2 * np.clip((distance - top) / np.maximum(arc, 1e-9), 0, 1)
    # On an ellipse, equal steps of angle would crowd the bars at its ends; this evens them out.
    flattening = (line.radius_x - line.radius_y) / np.maximum(8 / np.pi * arc, 1e-9)
    if flattening.any():
        even = angle
        for _ in range(4):
            angle = even - flattening * np.sin(2 * angle)
    x = np.minimum(distance, top) + line.radius_x * np.sin(angle)
    y = side - np.maximum(distance - top - arc, 0) + line.radius_y * np.cos(angle)
    return np.stack([np.where(turn < 2, x, -x), np.where(np.abs(turn - 2) > 1, y, -y)], axis=2)
