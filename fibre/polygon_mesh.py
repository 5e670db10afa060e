"""Meshing a section of polygons in the axes it bends about, so that turning it changes nothing."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import affinity

from fibre.assembly import ANY_AXIS, Assembly
from fibre.member import larger_end
from fibre.packing import PartLaw, packed
from fibre.section import Column, Section
from materials.arrays import AnyArray, Array
from materials.tubes import Notes

# Relative differences under this are faceting or rounding, not asymmetry.
_SAME = 1e-4


class Orientation(NamedTuple):
    degrees: float  # the direction of bending, from the section's y towards its x
    depth: float
    symmetric: bool  # about both that direction and the one across it
    strong: bool  # the section is less stiff in some other direction


def _turned(polygon: Any, degrees: float) -> Any:
    return affinity.rotate(polygon, degrees, origin=(0, 0))


def _hull_points(section: Section, degrees: float) -> Array:
    hull = shapely.GeometryCollection([polygon for polygon, _ in section._pieces]).convex_hull
    return shapely.get_coordinates(_turned(hull, degrees))[:-1]


def cut(section: Section, degrees: float, density: int, merged: bool) -> list[AnyArray]:
    """Each law's cells as polygons, in the turned axes; `merged` makes whole rows into strips."""
    hull = _hull_points(section, degrees)
    # A fifth more than a built-in core gets, since here the grid spans the wall too.
    count = 2 * math.ceil(0.6 * density)
    x = np.linspace(hull[:, 0].min(), hull[:, 0].max(), 2 if merged else count + 1)
    y = np.linspace(hull[:, 1].min(), hull[:, 1].max(), count + 1)
    rows = shapely.box(x[0], y[:-1], x[-1], y[1:])
    columns = shapely.box(x[:-1], y[0], x[1:], y[-1])
    parts = []
    for polygon, _ in section._pieces:
        cells = shapely.intersection(_turned(polygon, degrees), rows)
        if not merged:
            cells = shapely.intersection(cells[shapely.area(cells) > 0, None], columns).ravel()
        parts.append(cells[shapely.area(cells) > 1e-12 * section.area])
    return parts


def assemble_section(
    section: Section, degrees: float, resolving: int, density: int, reach: float
) -> Assembly:
    parts = cut(section, degrees, density, merged=resolving != ANY_AXIS)
    cells = np.zeros((1, len(parts), max(map(len, parts)), 3))
    for part, polygons in enumerate(parts):
        cells[0, part, : len(polygons), :2] = shapely.get_coordinates(shapely.centroid(polygons))
        cells[0, part, : len(polygons), 2] = shapely.area(polygons)
    laws = [law for _, law in section._pieces]
    sections = packed(
        cells,
        np.ascontiguousarray(_hull_points(section, degrees)[None]),
        [PartLaw(law._tabulate(reach), law.material == "concrete", law.name, {}) for law in laws],
        section.unloading,
    )
    return Assembly(sections, section.unloading, np.zeros(1), Notes())


def _moments(polygon: Any) -> Array:
    """∫ (1, x, y)ᵀ (1, x, y) dA, from the boundary."""
    total = np.zeros((3, 3))
    for piece in shapely.get_parts(polygon):
        for index, ring in enumerate(shapely.get_rings(piece)):
            points = shapely.get_coordinates(ring)
            twice_area = points[:-1, 0] * points[1:, 1] - points[1:, 0] * points[:-1, 1]
            twice_area *= np.sign(twice_area.sum()) * (-1 if index else 1)
            # The triangle from the origin to each side, by its three mid-sides.
            for middle in (points[:-1] / 2, points[1:] / 2, (points[:-1] + points[1:]) / 2):
                basis = np.column_stack([np.ones(len(middle)), middle])
                total += (basis.T * twice_area / 6) @ basis
    return total


def _elastic(section: Section) -> tuple[Array, Array]:
    """The elastic centroid (x, y), and the bending stiffnesses about it."""
    stiffness = sum(_moments(polygon) * law(1e-5) / 1e-5 for polygon, law in section._pieces)
    assert isinstance(stiffness, np.ndarray)
    centre = stiffness[0, 1:] / stiffness[0, 0]
    return centre, stiffness[1:, 1:] - stiffness[0, 0] * np.outer(centre, centre)


def _buckling_direction(section: Section, braced: bool) -> Array:
    centre, stiffness = _elastic(section)
    hull = _hull_points(section, 0.0)
    (weak, strong), axes = np.linalg.eigh(stiffness)
    direction = np.array([0.0, 1.0]) if braced else axes[:, 0]
    if not braced and strong - weak < _SAME * strong:
        # Equally stiff all round, like a square: take the narrowest way across.
        sides = np.roll(hull, -1, axis=0) - hull
        normals = sides[:, ::-1] * [1, -1] / np.hypot(*sides.T)[:, None]
        direction = normals[np.argmin(np.ptp(hull @ normals.T, axis=0))]
    # The bow adds to the load's offset from the elastic centroid, or else compresses the farther face.
    along = hull @ direction
    lean = -centre @ direction
    if abs(lean) < _SAME * np.ptp(along):
        lean = along.max() + along.min()
    return direction if lean >= 0 else -direction


def _mirrors_itself(section: Section, degrees: float) -> bool:
    for polygon, _ in section._pieces:
        turned = _turned(polygon, degrees)
        for flip in ((-1, 1), (1, -1)):
            mirrored = affinity.scale(turned, *flip, origin=(0, 0))
            # Snapping to a fine grid keeps the overlay sound where the two nearly coincide.
            if shapely.symmetric_difference(turned, mirrored, grid_size=1e-6).area > 0.01 * turned.area:
                return False
    return True


def orient(column: Column) -> Orientation:
    """The direction that the column bends in: its larger end eccentricity's, or the weakest."""
    section = column.section
    y, x = larger_end(column._acting_eccentricities)
    direction = np.array([x, y]) / math.hypot(x, y) if x or y else _buckling_direction(section, column.braced)
    degrees = math.degrees(math.atan2(*direction))
    _, stiffness = _elastic(section)
    strong = direction @ stiffness @ direction > (1 + _SAME) * np.linalg.eigvalsh(stiffness)[0]
    depth = float(np.ptp(_hull_points(section, degrees)[:, 1]))
    return Orientation(degrees, depth, _mirrors_itself(section, degrees), bool(strong))
