"""The fibre mesh, coloured by stress."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.path import Path
from shapely import affinity

from cfst.output.plots.canvas import finish, literal, new_figure
from cfst_common.files import FilePath
from cfst_common.units import get_units
from cfst_fibre.geometry.parts import SectionPart
from cfst_fibre.kernels.mesher import AREA
from cfst_fibre.sections.meshing import Fineness, mesh_of
from cfst_solvers.setups.fibre_state import FibreState
from cfst_solvers.solution import CURVE_UNITS

# Steel stresses dwarf the concrete's, so each has its own scale.
_MATERIALS = ((False, "Steel", "RdBu_r"), (True, "Concrete", "BrBG"))


def _polygon(part: SectionPart) -> Any:
    """A point is in the part if it is inside an odd number of its loops."""
    points = np.vstack(
        [own for f in (part.figure, *part.holes) for own in (f.points()[0], [(np.nan, np.nan)])]
    )
    loops = [loop[~np.isnan(loop[:, 0])] for loop in np.split(points, np.flatnonzero(np.isnan(points[:, 0])))]
    return reduce(
        shapely.symmetric_difference, (shapely.Polygon(loop).buffer(0) for loop in loops if len(loop))
    )


def _cells(state: FibreState) -> Any:
    """Each fibre's polygon."""
    mesh = mesh_of(state.sections, Fineness.CELLS, state.density, state.degrees)
    x, y = mesh.lines[0]
    grid = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel()
    parts = (
        affinity.rotate(_polygon(part), state.degrees[0], origin=(0, 0)) for part in state.sections.parts
    )
    present = mesh.cells[0, :, :, AREA] != 0
    return np.concatenate(
        [shapely.intersection(part, grid[own]) for part, own in zip(parts, present, strict=True)]
    )


def _path(cell: Any, scale: float) -> Path:
    polygons = [part for part in shapely.get_parts(cell.normalize()) if isinstance(part, shapely.Polygon)]
    rings = shapely.get_rings(np.array(polygons, dtype=object))
    return Path.make_compound_path(*(Path(scale * np.array(ring.coords), closed=True) for ring in rings))


def plot_fibres(
    state: FibreState,
    name: str,
    forces: Mapping[str, float],
    path: FilePath | None,
    ax: Axes | None,
    units: str | None,
) -> Figure:
    u = get_units(units)
    ax = ax or new_figure(7.0, 4.8).add_subplot()
    cells = _cells(state)
    for is_concrete, material, colours in _MATERIALS:
        own = state.is_concrete == is_concrete
        if not own.any():
            continue
        stress = u.outward(state.stress[own], "MPa")
        drawn = PathCollection(
            [_path(cell, u.outward(1.0, "mm")) for cell in cells[own]],
            array=stress,
            cmap=colours,
            norm=CenteredNorm(halfrange=1.15 * np.abs(stress).max() or 1.0),
            edgecolors=(0, 0, 0, 0.25),
            linewidths=0.2,
        )
        ax.add_collection(drawn)
        ax.figure.colorbar(
            drawn, ax=ax, label=f"{u.label(f'{material} stress', 'MPa')}, compression +", pad=0.03
        )
    ax.autoscale_view()
    ax.set(aspect="equal", xlabel=u.label("x", "mm"), ylabel=u.label("y", "mm"))
    state_of = ", ".join(
        f"{key} = {u.text(round(value, 2) + 0.0, CURVE_UNITS[key])}" for key, value in forces.items()
    )
    ax.set_title(literal(f"{name} at {state_of}"), fontsize="medium")
    return finish(ax, path)
