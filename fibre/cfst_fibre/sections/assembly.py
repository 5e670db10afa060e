"""From rows of a batch to the meshed sections, with their laws, that one kernel call takes."""

from collections.abc import Iterator
from typing import NamedTuple

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import CrossSections, Loading, PartLaws
from cfst_fibre.sections.meshing import Fineness, mesh_of
from cfst_fibre.sections.packing import MeshedSections
from cfst_fibre.sections.polygon_sections import PolygonSections
from cfst_fibre.sections.tube_sections import TubeSections
from cfst_fibre.specimens.batch import Batch

# These keep one call's mesh and law tables to some megabytes.
_MOST_CELLS = 400_000
_MOST_ROWS = 2_000


class Meshing(NamedTuple):
    fineness: Fineness
    density: int
    reach: float  # the strain to which the laws must be sound


def sections_of(alike: Batch, model: Model | None = None) -> CrossSections:
    built_in = alike.polygons is None or alike.polygons[0] is None
    return TubeSections(alike, model) if built_in else PolygonSections(alike)


def subset(sections: CrossSections, rows: AnyArray) -> CrossSections:
    """`rows` are distinct, and in order."""
    return sections if len(rows) == len(sections.batch) else sections_of(sections.batch[rows], sections.model)


def portions(rows: AnyArray, meshing: Meshing, points: int = 1) -> Iterator[AnyArray]:
    """The rows, in runs that are small enough for one call whose curves have `points` points."""
    cells = meshing.density ** (2 if meshing.fineness is Fineness.CELLS else 1)
    size = max(min(_MOST_CELLS // max(cells, points), _MOST_ROWS), 1)
    return (rows[start : start + size] for start in range(0, len(rows), size))


def assemble(
    sections: CrossSections, model: Model, meshing: Meshing, degrees: Array, loading: Loading | None = None
) -> tuple[MeshedSections, PartLaws]:
    """The kernels' y points `degrees` from each section's y towards its x."""
    laws = sections.laws(model, meshing.reach, loading)
    mesh = mesh_of(sections, meshing.fineness, meshing.density, degrees)
    return MeshedSections(mesh.cells, mesh.edge, laws.parts, laws.unloading), laws
