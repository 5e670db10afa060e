"""A section's fibres and laws in OpenSees's terms: tension is positive, and z is the kernels' x."""

import math
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_common.units import Units
from cfst_fibre.kernels.mesher import AREA, X, Y
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import CrossSections, PartLaws
from cfst_fibre.sections.meshing import Fineness, mesh_of
from cfst_fibre.sections.packing import PartLaw
from cfst_materials.concrete.kent_park import KENT_PARK
from cfst_materials.corners import best_corners, corners
from cfst_materials.steel.elastic_plastic import ELASTIC_PLASTIC
from cfst_materials.steel.menegotto_pinto import MENEGOTTO_PINTO
from cfst_materials.user.tabulate import TENSILE_REACH

TOLERANCE = 0.001
TABULATED = "ElasticMultiLinear"
# All that it holds in OpenSees up to 3.7.0, and in xara. With more, they give wrong stresses or crash.
MOST_POINTS = 64
_WITH_COUNTERPARTS = (MENEGOTTO_PINTO, ELASTIC_PLASTIC, KENT_PARK)


class Material(NamedTuple):
    """One part of the section. A tabulated law has points; any other has its command's arguments."""

    part: str
    law: str
    command: str
    arguments: dict[str, float]
    points: Array  # rows of strain and stress
    fibres: Array  # rows of y, z and area
    misfit: float = 0.0  # the most that the lines between the points miss the law by, as a share

    @property
    def misfit_text(self) -> str:
        """In per cent, rounded up."""
        return f"{math.ceil(1e4 * self.misfit) / 100:g} %"


class FibreSection(NamedTuple):
    materials: list[Material]
    outline: Array  # rows of y and z, where the extreme strains are
    GJ: float


def has_own_loops(laws: PartLaws) -> bool:
    """Whether OpenSees has a material with the loops that cfst gives each part."""
    return all(law.source in _WITH_COUNTERPARTS for law in laws.parts)


def fibre_section(
    sections: CrossSections,
    laws: PartLaws,
    model: Model,
    *,
    fineness: Fineness,
    density: int,
    degrees: Array,
    reach: float,
    looped: bool,
    units: Units,
) -> FibreSection:
    mesh, mm, MPa = (
        mesh_of(sections, fineness, density, degrees),
        *(units.outward(1.0, u) for u in ("mm", "MPa")),
    )
    materials, polar = [], 0.0
    for part, law, cells in zip(sections.parts, laws.parts, mesh.cells[0], strict=True):
        cells = cells[cells[:, AREA] > 1e-9 * cells[:, AREA].sum()][:, [Y, X, AREA]]
        cells[:, :2] = cells[:, :2].round(6)
        if fineness is Fineness.STRIPS:
            cells[:, 1] = 0.0
        fibres = cells * (mm, mm, mm * mm)
        polar += _modulus(law) * MPa * (fibres[:, :2] ** 2).sum(axis=1) @ fibres[:, 2]
        if looped:
            command, arguments = _with_loops(law, model, MPa)
            materials.append(Material(part.name, law.name, command, arguments, np.empty((0, 2)), fibres))
            continue
        points, misfit = _tabulated(law, reach, MPa)
        materials.append(Material(part.name, law.name, TABULATED, {}, points, fibres, misfit))
    outline = np.unique(mesh.edge[0][:, [Y, X]].round(6), axis=0)
    return FibreSection(materials, mm * outline, float(f"{polar / 2.6:.2g}"))


def _tabulated(law: PartLaw, reach: float, MPa: float) -> tuple[Array, float]:
    """Rows of strain and stress, and their misfit."""
    # OpenSees carries the last slope on, so one more point on each side holds the stress level.
    room = MOST_POINTS - 2
    span = (-TENSILE_REACH, reach)  # a bent section stretches far more than it shortens
    strain, stress = corners(law.curve, span, TOLERANCE, sign=-1)
    misfit = TOLERANCE
    if len(strain) > room:
        strain, stress, misfit = best_corners(law.curve, span, room, sign=-1)
    return np.column_stack([np.r_[-1.0, strain, 1.0], MPa * np.pad(stress, 1, mode="edge")]), misfit


def _modulus(law: PartLaw) -> float:
    return law.curve.at(np.array([[1e-7]])).item() / 1e-7


def _with_loops(law: PartLaw, model: Model, MPa: float) -> tuple[str, dict[str, float]]:
    strain, stress = law.curve.knots[0], MPa * law.curve.stress[0]
    if law.source is KENT_PARK:
        return "Concrete01", {"fpc": -stress[1], "epsc0": -strain[1], "fpcu": -stress[2], "epsU": -strain[2]}
    own = {name: usual for name, (usual, _, _) in MENEGOTTO_PINTO.parameters.items()}
    own |= {"b": 0.0} if law.source is ELASTIC_PLASTIC else {name: model.parameters[name] for name in own}
    E = MPa * _modulus(law)
    return "Steel02", {"Fy": (stress[-1] - own["b"] * E * strain[-1]) / (1 - own["b"]), "E0": E, **own}
