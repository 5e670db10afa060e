"""Cutting outlines with a grid into fibres of exact area and centroid."""

import math

from fibre.jit import inlined, kernel
from materials.arrays import AnyArray, Array

X, Y, AREA = range(3)


@inlined
def _from_origin(outline: Array, x: float, y: float) -> tuple[float, float, float]:
    """Area, ∫x and ∫y of the outline's share of the rectangle from the origin to (x, y) ≥ 0."""
    half_x, half_y, radius_x, radius_y = outline[0], outline[1], outline[2], outline[3]
    x, y = min(x, half_x), min(y, half_y)
    area = x * y
    sum_x, sum_y = area * x / 2, area * y / 2
    centre_x, centre_y = half_x - radius_x, half_y - radius_y
    if x <= centre_x or y <= centre_y:
        return area, sum_x, sum_y
    # Scaled so that the corner is a unit circle; what lies outside it is taken away.
    u, v = min((x - centre_x) / radius_x, 1.0), min((y - centre_y) / radius_y, 1.0)
    if u * u + v * v <= 1:
        return area, sum_x, sum_y
    v0, u0 = math.sqrt(1 - u * u), math.sqrt(1 - v * v)
    scale = radius_x * radius_y
    angle = math.atan2(v * u - u0 * v0, u0 * u + v * v0)
    cut = scale * (u * (v - v0) - (v * u0 - v0 * u + angle) / 2)
    cut_u = scale * ((u * u - 1) * (v - v0) + (v * v * v - v0 * v0 * v0) / 3) / 2
    cut_v = scale * (u * (v * v - v0 * v0) / 2 + (u0 * u0 * u0 - u * u * u) / 3)
    return area - cut, sum_x - centre_x * cut - radius_x * cut_u, sum_y - centre_y * cut - radius_y * cut_v


@inlined
def _column_below(ring: Array, left: float, right: float, y: float) -> tuple[float, float, float]:
    """The same sums for the ring between two outlines, over left ≤ x ≤ right and from 0 up to y."""
    area = sum_x = sum_y = 0.0
    for face in range(2):
        for side in range(2):
            a, sx, sy = _from_origin(ring[face], left if side else right, y)
            sign = 1.0 if face == side else -1.0
            area += sign * a
            sum_x += sign * sx
            sum_y += sign * sy
    return area, sum_x, sum_y


@kernel
def cut_rings(outlines: Array, rings: AnyArray, x_lines: Array, y_lines: Array, mesh: Array) -> None:
    """Fill mesh[case, part, cell] with (X, Y, AREA). Part p lies between outline rings[p] and the next.

    The grid lines cover one quadrant. With a single column, a row's fibres merge into one strip.
    """
    columns, rows = x_lines.shape[1] - 1, y_lines.shape[1] - 1
    copies = 2 if columns == 1 else 4
    for case in range(len(mesh)):
        rounding = 1e-12 * outlines[case, 0, 0] * outlines[case, 0, 1]
        for part in range(len(rings)):
            ring, cells = outlines[case, rings[part] :], mesh[case, part]
            for column in range(columns):
                left, right = x_lines[case, column], x_lines[case, column + 1]
                below = (0.0, 0.0, 0.0)
                for row in range(rows):
                    upto = _column_below(ring, left, right, y_lines[case, row + 1])
                    area, x, y = upto[0] - below[0], 0.0, 0.0
                    if area > rounding:
                        x, y = (upto[1] - below[1]) / area, (upto[2] - below[2]) / area
                    else:
                        area = 0.0
                    below = upto
                    for copy in range(copies):
                        cell = (copy * columns + column) * rows + row
                        cells[cell, X] = 0.0 if columns == 1 else x if copy < 2 else -x
                        cells[cell, Y] = -y if copy % 2 else y
                        cells[cell, AREA] = area * 4 / copies
