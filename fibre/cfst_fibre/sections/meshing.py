"""Cutting sections into fibres, in the axes that they bend in."""

from enum import Enum
from functools import cache
from itertools import accumulate

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.kernels.mesher import AREA, Drawing, Mesh, Y, cut
from cfst_fibre.sections.cross_sections import CrossSections


class Fineness(Enum):
    WHOLE_PARTS = "one fibre for each part, which is exact under uniform strain"
    STRIPS = "for bending in one plane"
    CELLS = "for bending about any axis"


@cache
def _spacing(density: int, walled: bool) -> Array:
    """`density` cells across the core and a tenth as many in each wall, or as many in all, evenly spaced."""
    core = np.linspace(0, 1, 2 * ((density + 1) // 2) + 1)
    wall = np.linspace(0, 1, max(density // 10, 2) + 1)[:-1]
    walls = np.concatenate([wall, 1 - 2 * core, -wall[::-1]])
    extents = np.concatenate([0 * wall, core, 0 * wall + 1])
    return np.array([walls, extents if walled else np.linspace(0, 1, len(walls))])


def mesh_of(sections: CrossSections, fineness: Fineness, density: int, degrees: Array) -> Mesh:
    """The mesh's y points `degrees` from each section's y towards its x."""
    count, parts = len(degrees), sections.parts
    if fineness is Fineness.WHOLE_PARTS:
        cells, edge = np.zeros((count, len(parts), 1, 3)), np.zeros((count, 2, 2))
        cells[:, :, 0, AREA].T[:] = sections.areas
        edge[:, :, Y] = sections.depth(degrees)[:, None] * (0.5, -0.5)
        return Mesh(cells, edge, np.empty((count, 2, 0)))
    # A figure that bounds one part and is a hole in the next is cut once.
    figures = {id(f): f for f in (sections.hull, *(f for part in parts for f in (part.figure, *part.holes)))}
    signs = [
        [(f is part.figure) - any(f is hole for hole in part.holes) for f in figures.values()]
        for part in parts
    ]
    points = [figure.points() for figure in figures.values()]
    drawing = Drawing(
        np.ascontiguousarray(np.concatenate(points, axis=1)),
        np.array([0, *accumulate(own.shape[1] for own in points)], dtype=np.int64),
        np.array(signs, dtype=float),
        np.zeros(count) if sections.wall is None else np.ascontiguousarray(sections.wall),
        np.radians(degrees),
    )
    spacing = _spacing(density, sections.wall is not None)
    rows = spacing.shape[1] - 1
    columns, corners = (rows, points[0].shape[1]) if fineness is Fineness.CELLS else (1, 2)
    mesh = Mesh(
        np.empty((count, len(parts), columns * rows, 3)),
        np.empty((count, corners, 2)),
        np.empty((count, 2, rows + 1)),
    )
    cut(drawing, spacing, np.empty((len(figures), columns, rows, 3)), mesh)
    return mesh
