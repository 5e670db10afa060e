"""Meshing built-in shapes, a batch at a time."""

from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from fibre.kernels.mesher import cut_rings
from fibre.specimen import Specimen
from materials.arrays import Array

HALF_X, HALF_Y = range(2)
_CORNER_ANGLES = np.linspace(0, np.pi / 2, 25)


class Mesh(NamedTuple):
    cells: Array  # (n, parts, cells, 3) of x, y and area
    edge: Array  # (n, points, 2) on the convex hull

    def turned(self, degrees: float) -> "Mesh":
        """In axes whose y points `degrees` from the present y towards the present x."""
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        turn = np.array([[cos, sin], [-sin, cos]])
        cells = self.cells.copy()
        cells[..., :2] = self.cells[..., :2] @ turn
        return Mesh(cells, self.edge @ turn)


def outlines_of(specimens: Sequence[Specimen]) -> Array:
    """(n, faces + 1, 4) for specimens of one shape; a face of no size closes the innermost ring."""
    faces = [specimen.outlines for specimen in specimens]
    outlines = np.zeros((len(faces), len(faces[0]) + 1, 4))
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(faces)), float)
    outlines[:, :-1] = numbers.reshape(len(faces), -1, 4)
    return outlines


def areas_of(outlines: Array) -> Array:
    """(n, faces + 1): the area inside each face."""
    half_x, half_y, radius_x, radius_y = np.moveaxis(outlines, -1, 0)
    return 4 * half_x * half_y - (4 - np.pi) * radius_x * radius_y


@cache
def _shares(density: int) -> tuple[Array, Array]:
    """Each grid line's share of the outer half-size and of the core's."""
    core, wall = np.linspace(0, 1, (density + 1) // 2 + 1), np.linspace(0, 1, max(density // 10, 2) + 1)[1:]
    return np.append(0 * core, wall), np.append(core, 1 - wall)


def grid_lines(outlines: Array, axis: int, density: int) -> Array:
    """(n, lines) from the centre out: `density` cells across the core, a tenth as many in the wall."""
    outer, core = _shares(density)
    return outlines[:, 0, axis, None] * outer + outlines[:, 1, axis, None] * core


def whole(outlines: Array, rings: Sequence[int]) -> Mesh:
    """One fibre for each ring, which is exact under uniform strain."""
    areas = areas_of(outlines)
    cells = np.zeros((len(outlines), len(rings), 1, 3))
    cells[:, :, 0, 2] = (areas[:, :-1] - areas[:, 1:])[:, rings]
    return Mesh(cells, _top_and_bottom(outlines))


def strips(outlines: Array, rings: Sequence[int], density: int) -> Mesh:
    """For bending in the plane of D alone."""
    across = outlines[:, 0, HALF_X, None] * np.array([0.0, 1.0])
    return Mesh(
        _cut(outlines, rings, across, grid_lines(outlines, HALF_Y, density), 2), _top_and_bottom(outlines)
    )


def fibres(outlines: Array, rings: Sequence[int], density: int) -> Mesh:
    """For bending about any axis."""
    x_lines, y_lines = (grid_lines(outlines, axis, density) for axis in (HALF_X, HALF_Y))
    return Mesh(_cut(outlines, rings, x_lines, y_lines, 4), boundary(outlines[:, 0]))


def boundary(faces: Array) -> Array:
    """(n, points, 2) anticlockwise round (n, 4) faces."""
    half, radius = faces[:, None, :2], faces[:, None, 2:]
    corner = half - radius + radius * np.stack([np.cos(_CORNER_ANGLES), np.sin(_CORNER_ANGLES)], axis=1)
    upper = np.concatenate([corner, corner[:, ::-1] * [-1, 1]], axis=1)
    return np.concatenate([upper, -upper], axis=1)


def _cut(outlines: Array, rings: Sequence[int], x_lines: Array, y_lines: Array, copies: int) -> Array:
    count = copies * (x_lines.shape[1] - 1) * (y_lines.shape[1] - 1)
    cells = np.empty((len(outlines), len(rings), count, 3))
    cut_rings(outlines, np.array(rings, dtype=np.int64), x_lines, y_lines, cells)
    return cells


def _top_and_bottom(outlines: Array) -> Array:
    return outlines[:, 0, HALF_Y, None, None] * np.array([[0.0, 1.0], [0.0, -1.0]])
