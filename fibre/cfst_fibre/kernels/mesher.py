"""Cutting polygons with a grid into fibres of exact area and centroid, by Green's theorem."""

import math
from typing import NamedTuple

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.jit.decorators import inlined, inner, kernel

X, Y, AREA = range(3)


class Drawing(NamedTuple):
    """The figures of n sections. Figure f is points[:, starts[f]:starts[f + 1]], and figure 0 is the hull."""

    points: Array  # (n, points, 2); NaN separates two loops
    starts: AnyArray
    signs: Array  # (parts, figures): 1 for a part's own figure, and −1 for its holes
    wall: Array  # (n,): the thickness of the outer band of the grid
    turn: Array  # (n,): radians from the figures' y towards their x, to the mesh's y


class Mesh(NamedTuple):
    """In the turned axes."""

    cells: Array  # (n, parts, cells, 3) of X, Y and AREA; a cell may be empty
    edge: Array  # (n, points, 2): the hull, or for strips its top and bottom
    lines: Array  # (n, 2, lines): the grid, along X and along Y


@inlined
def _under(xa: float, ya: float, xb: float, yb: float) -> tuple[float, float, float]:
    """∫x, ∫y and the area between a straight edge and the y axis."""
    rise = (yb - ya) / 6
    return (
        rise * (xa * xa + xa * xb + xb * xb),
        rise * (xa * (2 * ya + yb) + xb * (ya + 2 * yb)),
        3 * rise * (xa + xb),
    )


@inlined
def _under_left_of(line: float, xa: float, ya: float, xb: float, yb: float) -> tuple[float, float, float]:
    if (xa > line) == (xb > line):
        return _under(min(xa, line), ya, min(xb, line), yb)
    y = ya + (yb - ya) * (line - xa) / (xb - xa)
    first, second = _under(min(xa, line), ya, line, y), _under(line, y, min(xb, line), yb)
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


@inner
def _sweep(points: Array, cos: float, sin: float, lines: Array, sums: Array) -> None:
    """sums[column, row] gets the figure's sums within that row, from the left up to that column's end."""
    columns, last = len(sums), sums.shape[1] - 1
    for column in range(columns):
        for row in range(last + 1):
            sums[column, row, X] = sums[column, row, Y] = sums[column, row, AREA] = 0.0
    row, xb, yb = 0, math.nan, math.nan
    for point in range(len(points)):
        xa, ya = xb, yb
        xb, yb = (
            points[point, X] * cos - points[point, Y] * sin,
            points[point, X] * sin + points[point, Y] * cos,
        )
        if not abs(yb - ya) > 0:
            continue
        while row > 0 and ya < lines[Y, row]:
            row -= 1
        while row < last and ya > lines[Y, row + 1]:
            row += 1
        lean, step = (xb - xa) / (yb - ya), 1
        while step:
            step = 1 if row < last and yb > lines[Y, row + 1] else -1 if row > 0 and yb < lines[Y, row] else 0
            y = lines[Y, row + (step > 0)] if step else yb
            x = xa + lean * (y - ya) if step else xb
            for column in range(columns):
                found = _under_left_of(
                    lines[X, column + 1] if column < columns - 1 else math.inf, xa, ya, x, y
                )
                sums[column, row, X] += found[X]
                sums[column, row, Y] += found[Y]
                sums[column, row, AREA] += found[AREA]
            xa, ya, row = x, y, row + step


@inner
def _lay_grid(
    hull: Array, cos: float, sin: float, wall: float, spacing: Array, lines: Array, edge: Array
) -> None:
    for axis in range(2):
        low, high = math.inf, -math.inf
        by_x, by_y = (sin, cos) if axis else (cos, -sin)
        for point in range(len(hull)):
            place = hull[point, X] * by_x + hull[point, Y] * by_y
            low, high = min(low, place), max(high, place)
            if len(edge) == len(hull):
                edge[point, axis] = place
        if len(edge) != len(hull):
            edge[0, axis], edge[1, axis] = axis * high, axis * low
        for line in range(lines.shape[1]):
            lines[axis, line] = low + spacing[0, line] * wall + spacing[1, line] * (high - low)


@kernel
def cut(drawing: Drawing, spacing: Array, sums: Array, mesh: Mesh) -> None:
    """Fill `mesh`. A grid line lies at spacing[0] walls plus spacing[1] of the whole extent.

    `sums` is scratch of shape (figures, columns, rows, 3); with one column, the cells are strips.
    """
    figures, columns, rows = sums.shape[:3]
    for case in range(len(drawing.points)):
        points, lines = drawing.points[case], mesh.lines[case]
        cos, sin = math.cos(drawing.turn[case]), math.sin(drawing.turn[case])
        # Quarter turns are exact, so that a flat side stays within one strip.
        cos, sin = cos * (abs(cos) > 1e-15), sin * (abs(sin) > 1e-15)
        _lay_grid(points[: drawing.starts[1]], cos, sin, drawing.wall[case], spacing, lines, mesh.edge[case])
        for figure in range(figures):
            _sweep(points[drawing.starts[figure] : drawing.starts[figure + 1]], cos, sin, lines, sums[figure])
        rounding = 1e-11 * (lines[X, -1] - lines[X, 0]) * (lines[Y, -1] - lines[Y, 0])
        for part in range(len(drawing.signs)):
            cells = mesh.cells[case, part]
            for row in range(rows):
                left_x = left_y = left_area = 0.0
                for column in range(columns):
                    x = y = area = 0.0
                    for figure in range(figures):
                        sign = drawing.signs[part, figure]
                        x += sign * sums[figure, column, row, X]
                        y += sign * sums[figure, column, row, Y]
                        area += sign * sums[figure, column, row, AREA]
                    cell, own = column * rows + row, area - left_area
                    scale = 1 / own if own > rounding else 0.0
                    cells[cell, X], cells[cell, Y] = (x - left_x) * scale, (y - left_y) * scale
                    cells[cell, AREA] = own if scale else 0.0
                    left_x, left_y, left_area = x, y, area
