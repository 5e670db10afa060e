"""The fibre mesh, coloured by stress."""

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.path import Path
from shapely import affinity

from cfst.plots.canvas import FilePath, finish, literal, new_figure
from fibre import polygon_mesh, tube_mesh
from fibre.specimen import Specimen

if TYPE_CHECKING:
    from cfst.api.fibres import Fibres

# Steel stresses dwarf the concrete's, so each has its own scale.
_MATERIALS = ((False, "Steel", "RdBu_r"), (True, "Concrete", "BrBG"))


def _tube_cells(specimen: Specimen, degrees: float, density: int) -> list[tuple[Any, bool]]:
    outlines = tube_mesh.outlines_of([specimen])
    faces = [shapely.Polygon(points).buffer(0) for points in tube_mesh.boundary(outlines[0])]
    x, y = (tube_mesh.grid_lines(outlines, axis, density)[0] for axis in (tube_mesh.HALF_X, tube_mesh.HALF_Y))
    x, y = np.append(-x[:0:-1], x), np.append(-y[:0:-1], y)
    grid = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel()
    cells = []
    for ring in range(len(faces) - 1)[: 3 if specimen.Di else 2]:
        cut = shapely.intersection(faces[ring] - faces[ring + 1], grid)
        cells += [
            (affinity.rotate(cell, degrees, origin=(0, 0)), ring == 1) for cell in cut[shapely.area(cut) > 0]
        ]
    return cells


def _cells(fibres: "Fibres") -> list[tuple[Any, bool]]:
    """Each cell's polygon, and whether it is concrete."""
    if isinstance(fibres._row, Specimen):
        return _tube_cells(fibres._row, fibres._degrees, fibres._mesh)
    section = fibres._row.section
    parts = polygon_mesh.cut(section, fibres._degrees, fibres._mesh, merged=False)
    return [
        (cell, law.material == "concrete")
        for cells, (_, law) in zip(parts, section._pieces, strict=True)
        for cell in cells
    ]


def _path(cell: Any) -> Path:
    polygons = [part for part in shapely.get_parts(cell.normalize()) if isinstance(part, shapely.Polygon)]
    return Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in shapely.get_rings(polygons)))


def plot_fibres(fibres: "Fibres", path: FilePath | None, ax: Axes | None) -> Figure:
    ax = ax or new_figure(7.0, 4.8).add_subplot()
    cells = _cells(fibres)
    for is_concrete, name, colours in _MATERIALS:
        own = np.flatnonzero(fibres.is_concrete == is_concrete)
        if not len(own):
            continue
        polygons = [cell for cell, concrete in cells if concrete == is_concrete]
        centroids = shapely.STRtree(shapely.points(fibres.x[own], fibres.y[own]))
        drawn = PathCollection(
            [_path(polygon) for polygon in polygons],
            array=fibres.stress[own][centroids.nearest(shapely.centroid(polygons))],
            cmap=colours,
            norm=CenteredNorm(halfrange=1.15 * np.abs(fibres.stress[own]).max() or 1.0),
            edgecolors=(0, 0, 0, 0.25),
            linewidths=0.2,
        )
        ax.add_collection(drawn)
        ax.figure.colorbar(drawn, ax=ax, label=f"{name} stress (MPa), compression +", pad=0.03)
    ax.autoscale_view()
    ax.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)")
    ax.set_title(literal(fibres._title), fontsize="medium")
    return finish(ax, path)
