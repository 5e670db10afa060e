"""Moment–curvature in structuralcodes, with its fibre integrator given our strips."""

import numpy as np
import shapely
from structuralcodes.geometry import SurfaceGeometry
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import UserDefined
from structuralcodes.sections import BeamSection

from benchmarks.workload import POINTS, PeerPart
from cfst_fibre.specimens.specimen import Specimen


def moment_curvature(s: Specimen, parts: list[PeerPart], N: float, curvature: float) -> float:
    """The peak in kN·m, under N in kN."""
    laws = [UserDefined(part.strain, part.stress) for part in parts]
    # The outline only bounds the search; the strips below replace its triangles.
    outer, core = (shapely.box(-half, -half, half, half) for half in (s.D / 2, s.D / 2 - s.t))
    steel, concrete = (
        SurfaceGeometry(polygon, GenericMaterial(1.0, law))
        for polygon, law in zip((outer - core, core), laws, strict=True)
    )
    calculator = BeamSection(steel + concrete, integrator="fiber").section_calculator
    calculator.integration_data = [
        (0 * part.y, part.y, part.area, law) for part, law in zip(parts, laws, strict=True)
    ]
    curve = calculator.calculate_moment_curvature(n=-1e3 * N, chi=np.linspace(0, curvature, POINTS + 1)[1:])
    return float(np.abs(curve.m_y).max() / 1e6)
