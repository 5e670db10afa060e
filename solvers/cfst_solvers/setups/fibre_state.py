"""Fibre strains and stresses at a point of a solved curve, by taking a 2-D mesh along that curve."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_common.errors import InputError
from cfst_fibre.kernels.mesher import AREA
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import Meshing, assemble, sections_of
from cfst_fibre.sections.cross_sections import CrossSections, Loading
from cfst_fibre.sections.meshing import Fineness
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member
from cfst_solvers.section.traces import fibres_after, trace_stubs
from cfst_solvers.settings import Settings
from cfst_solvers.setups import bending, lateral
from cfst_solvers.setups.imperfections import WEAK_AXIS, restated
from cfst_solvers.setups.planning import plan_columns
from cfst_solvers.setups.tracing import settings_for
from cfst_solvers.stepping.turning_points import reverses
from cfst_solvers.traces import PATH_REACH, reach_of

# A finer mesh than the curve's own moves the load by far less than this share of the fibres' forces.
_BALANCE = 0.01


class FibreState(NamedTuple):
    x: Array
    y: Array
    area: Array
    strain: Array
    stress: Array
    is_concrete: AnyArray
    sections: CrossSections
    degrees: Array
    density: int


def fibre_state(
    row: Member,
    case: Any,
    curve: Mapping[str, Array],
    point: int,
    model: Model,
    settings: Settings,
) -> FibreState:
    """In the axes that the curve was solved in. `case` is its row of the case table."""
    sections, kind = sections_of(Batch.of([row]), model), case["solver"]
    planes = np.zeros((point + 1, 3))
    for column, name in enumerate(("strain", "curvature", "curvature_lateral")):
        if name in curve:
            # A file may be older than the quantity.
            planes[:, column] = np.nan_to_num(curve[name][: point + 1])
    degrees, loading, density = _as_solved(sections, case, curve, model, settings)
    path = settings.strains or settings.curvatures
    along_path = kind == lateral.KIND or bool(path)
    cyclic = kind == lateral.KIND or (bool(path) and reverses(np.array(path)))
    meshing = Meshing(Fineness.CELLS, density, PATH_REACH if along_path else reach_of(settings))
    meshed, _ = assemble(sections, model, meshing, degrees, loading)
    if kind in (bending.KIND, lateral.KIND) and row.preload:
        # This curve starts under its axial load, not at the preload.
        whole, _ = assemble(
            sections, model, meshing._replace(fineness=Fineness.WHOLE_PARTS), degrees, loading
        )
        cast = trace_stubs(whole, np.ones(1), sections.batch.preload, settings).curve["strain"][0, 0]
        planes = np.vstack([[cast, 0.0, 0.0], planes])
    present = meshed.tables.mesh[0, :, :, AREA] != 0
    x, y, area = meshed.tables.mesh[0][present].T
    strain, stress = fibres_after(meshed, planes, row.preload > 0, cyclic)
    N = curve["N"][point] if "N" in curve else case["N_held_used"]
    if abs(stress @ area - 1e3 * N) > _BALANCE * np.abs(stress) @ area + 1.0:
        raise InputError("the model's laws no longer give the stored curve; was a law edited?")
    is_concrete = np.repeat([part.is_concrete for part in sections.parts], present.sum(axis=1))
    return FibreState(x, y, area, strain, stress, is_concrete, sections, degrees, density)


def _as_solved(
    sections: CrossSections,
    case: Any,
    curve: Mapping[str, Array],
    model: Model,
    settings: Settings,
) -> tuple[Array, Loading | None, int]:
    """The axes, what the laws saw of the loading, and the density of the mesh."""
    if case["solver"] == lateral.KIND:
        return np.zeros(1), lateral.law_loading(sections, model, settings), settings.mesh
    if case["solver"] == bending.KIND:
        degrees = curve["angle"][:1]
        return (
            degrees,
            bending.loading_under(sections, curve["N"][:1], degrees, model, settings),
            settings.mesh,
        )
    plan = plan_columns(sections, settings.solver, Notes())
    if case["solver"] == "stub":
        return np.zeros(1), plan.loading(sections), settings.mesh
    # Files of release 1.0.0 show weak-axis buckling only by the depth that was used.
    mode = case["buckling"] or (WEAK_AXIS if case["depth_used"] < 0.999 * plan.depth[0] else "")
    if mode:
        plan = restated(mode, sections, plan, settings.solver)
    return plan.degrees, plan.loading(sections), settings_for(plan, 0, settings).mesh
