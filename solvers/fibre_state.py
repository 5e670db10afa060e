"""Fibre strains and stresses at a point of a solved curve, by taking a 2-D mesh along that curve."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fibre.assembly import ANY_AXIS
from fibre.kernels.resultants import new_work, replay
from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import AnyArray, Array
from solvers import bending
from solvers.grouping import assembly_for
from solvers.planning import plan
from solvers.section_traces import trace_stubs
from solvers.settings import Settings

if TYPE_CHECKING:
    from fibre.section import Column


class FibreState(NamedTuple):
    x: Array
    y: Array
    area: Array
    strain: Array
    stress: Array
    is_concrete: AnyArray
    row: Any  # as it was solved
    degrees: float


def fibre_state(
    row: "Specimen | Column",
    kind: str,
    curve: Mapping[str, Array],
    point: int,
    model: Model,
    settings: Settings,
) -> FibreState:
    """In the axes that the curve was solved in."""
    count = point + 1
    planes = np.zeros((count, 3))
    for column, name in enumerate(("strain", "curvature", "curvature_lateral")):
        if name in curve:
            planes[:, column] = curve[name][:count]
    if kind == bending.KIND:
        section = bending.sections_under([row], curve["N"][:1], curve["angle"][:1], model, settings)[0]
        chosen = bending.bending_plan(section, float(curve["angle"][0]))
    else:
        chosen = plan(row, kind)
    assembly = assembly_for([chosen._replace(resolving=ANY_AXIS)], model, settings)
    if kind == bending.KIND and row.preload:
        # This curve starts under its axial load, not at the preload.
        planes = np.vstack([[_strain_under_preload(chosen.row, model, settings), 0.0, 0.0], planes])
    sections = assembly.sections
    present = sections.mesh[0, :, :, 2] != 0
    x, y, area = sections.mesh[0][present].T
    values = np.empty((2, len(area)))
    replay(sections, new_work(sections, 1, assembly.unloading), planes, row.preload > 0, values)
    is_concrete = np.repeat(sections.is_concrete > 0, present.sum(axis=1))
    return FibreState(x, y, area, values[0], values[1], is_concrete, chosen.row, chosen.degrees)


def _strain_under_preload(row: "Specimen | Column", model: Model, settings: Settings) -> float:
    stub = plan(row, "stub")
    sections = assembly_for([stub], model, settings).sections
    return float(trace_stubs(sections, np.ones(1), np.array([row.preload]), settings).curve["strain"][0, 0])
