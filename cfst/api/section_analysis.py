"""Moment–curvature, bending capacity and interaction diagrams."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.api.result import Result
from cfst.api.simulation import checked, model_for
from fibre.member import Member, check_number
from fibre.models import ModelLike
from fibre.specimen import Specimen
from solvers import interaction as diagrams
from solvers.bending import moment_curvatures
from solvers.settings import Settings

if TYPE_CHECKING:
    from fibre.section import Column, Section

    AnySection = Specimen | Section | Column


def _as_row(section: Any) -> Any:
    if isinstance(section, Member):
        return section
    from fibre.section import Column, Section

    return Column(section=section) if isinstance(section, Section) else section


def moment_curvature(
    specimen: "AnySection",
    *,
    N: float = 0.0,
    angle: float = 0.0,
    model: ModelLike = None,
    points: int = Settings.points,
    mesh: int = Settings.mesh,
    strain_limit: float = Settings.strain_limit,
    stop_fraction: float = Settings.stop_fraction,
) -> Result:
    """The section's moment–curvature curve under a constant axial load N, in kN; tension is negative.

    `angle` turns the direction of bending, in degrees, from the depth D (y) towards the width B (x).
    The curve's M acts in that direction and M_lateral across it. Other options are as for `simulate`.
    """
    row = _as_row(specimen)
    chosen = model_for(row, model)
    check_number("N", N)
    check_number("angle", angle)
    settings = Settings(points=points, mesh=mesh, strain_limit=strain_limit, stop_fraction=stop_fraction)
    return checked(moment_curvatures([row], N, angle, chosen, settings), row, chosen, settings)


def bending_capacity(
    specimen: "AnySection",
    *,
    angle: float = 0.0,
    model: ModelLike = None,
    mesh: int = Settings.mesh,
    strain_limit: float = Settings.strain_limit,
) -> float:
    """The greatest moment with no axial load, in kN·m, up to the strain limit."""
    return moment_curvature(
        specimen, angle=angle, model=model, points=3, mesh=mesh, strain_limit=strain_limit
    ).M_max


def interaction(
    specimen: "AnySection",
    *,
    member: bool = False,
    angle: float = 0.0,
    model: ModelLike = None,
    solver: str = Settings.solver,
    points: int = diagrams.DIAGRAM_POINTS,
    mesh: int = Settings.mesh,
    stations: int = Settings.stations,
    strain_limit: float = Settings.strain_limit,
) -> Result:
    """The N–M interaction diagram, from pure bending up to the axial capacity.

    By default it is the section's, bent in the direction `angle`. With `member=True` it is that of the
    whole column, of its length and ends: M is then the larger end moment N·e, and the two ends'
    eccentricities keep the proportions that the specimen gives them.
    """
    row = _as_row(specimen)
    chosen = model_for(row, model)
    settings = Settings(solver=solver, points=points, mesh=mesh, stations=stations, strain_limit=strain_limit)
    return checked(diagrams.interaction(row, member, angle, chosen, settings), row, chosen, settings)


def biaxial_interaction(
    specimen: "AnySection",
    *,
    N: float | Sequence[float] | None = None,
    model: ModelLike = None,
    points: int = diagrams.CONTOUR_POINTS,
    mesh: int = Settings.mesh,
    strain_limit: float = Settings.strain_limit,
) -> Result:
    """The N–Mx–My surface, as one closed contour of `points` points at each load N, in kN.

    M bends the section in the plane of D (about x) and M_lateral in the plane of B (about y).
    By default the loads are 0, 0.2 … 0.8 of the squash load.
    """
    row = _as_row(specimen)
    chosen = model_for(row, model)
    settings = Settings(points=points, mesh=mesh, strain_limit=strain_limit)
    loads = None if N is None else np.ravel(N).tolist()
    return checked(diagrams.biaxial_interaction(row, loads, chosen, settings), row, chosen, settings)
