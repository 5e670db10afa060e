"""Moment–curvature, bending capacity and interaction diagrams."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.api.docstrings import describes_settings
from cfst.api.simulation import checked, model_for
from cfst.results.result import Result
from cfst_common.errors import InputError
from cfst_common.units import get_units
from cfst_fibre.models.lookup import ModelLike
from cfst_fibre.specimens.member import Member, check_number
from cfst_fibre.specimens.paths import turning_points
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.cautions import SIDEWAYS_MOMENT
from cfst_solvers.settings import Settings
from cfst_solvers.setups import interaction as diagrams
from cfst_solvers.setups.bending import NOTABLE_SIDEWAYS_MOMENT, moment_curvatures

if TYPE_CHECKING:
    from cfst_fibre.sections.section import Column, Section

    AnySection = Specimen | Section | Column


def _as_row(section: Any) -> Any:
    if isinstance(section, Member):
        return section
    from cfst_fibre.sections.section import Column, Section

    return Column(section=section) if isinstance(section, Section) else section


def bending_direction(angle: float, direction: float | None) -> tuple[float, bool]:
    """The degrees that were asked for, and whether they are the moment's."""
    check_number("angle", angle)
    if direction is None:
        return angle, False
    check_number("direction", direction)
    if angle:
        raise InputError("give either angle (of the strain gradient) or direction (of the moment), not both")
    return direction, True


@describes_settings
def moment_curvature(
    specimen: "AnySection",
    *,
    N: float = 0.0,
    angle: float = 0.0,
    direction: float | None = None,
    curvatures: Sequence[float] | str = Settings.curvatures,
    model: ModelLike = None,
    points: int = Settings.points,
    mesh: int = Settings.mesh,
    strain_limit: float = Settings.strain_limit,
    stop_fraction: float = Settings.stop_fraction,
    units: str | None = None,
) -> Result:
    """A section's moment–curvature curve under a constant axial load.

    Args:
        specimen: a Specimen, a Section or a Column.
        N: the axial load in kN; tension is negative.
        angle: the direction of the strain gradient, in degrees from the depth D (y) towards the width
            B (x). The curve's M acts that way, and M_lateral is the moment that must act across it.
        direction: in place of `angle`, the direction in which the moment acts. The section is then free
            to bend sideways, and M_lateral is zero.
        model: as for `simulate`.
        units: "us" if N is in kips, and the curvatures in 1/in.

    Examples:
        >>> tube = cfst.Specimen(shape="rectangular", D=300, B=100, t=5, fy=355, fc=40)
        >>> round(cfst.moment_curvature(tube, direction=30, model="han").M_max)
        97
    """
    row = _as_row(specimen)
    chosen = model_for(row, model)
    check_number("N", N)
    degrees, directed = bending_direction(angle, direction)
    if units is not None:
        N = get_units(units).inward(N, "kN")
        curvatures = [get_units(units).inward(k, "1/mm") for k in turning_points("curvatures", curvatures)]
    settings = Settings.among(locals())
    return checked(moment_curvatures([row], N, degrees, chosen, settings, directed), row, chosen, settings)


def bending_capacity(
    specimen: "AnySection",
    *,
    angle: float = 0.0,
    direction: float | None = None,
    model: ModelLike = None,
    mesh: int = Settings.mesh,
    strain_limit: float = Settings.strain_limit,
    units: str | None = None,
) -> float:
    """The greatest moment with no axial load, up to the strain limit, in kN·m or else in `units`.

    The arguments are those of `moment_curvature`. If the section also needs a sideways moment to bend at
    this `angle`, a Python warning says so.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
        >>> round(cfst.bending_capacity(tube, model="han"))
        84
    """
    result = moment_curvature(
        specimen,
        angle=angle,
        direction=direction,
        model=model,
        points=3,
        mesh=mesh,
        strain_limit=strain_limit,
    )
    if (share := abs(result.M_lateral_peak / result.M_max)) > NOTABLE_SIDEWAYS_MOMENT:
        warnings.warn(SIDEWAYS_MOMENT.text(share=share), stacklevel=2)
    return get_units(units).outward(result.M_max, "kN m")


@describes_settings
def interaction(
    specimen: "AnySection",
    *,
    member: bool = False,
    angle: float = 0.0,
    direction: float | None = None,
    model: ModelLike = None,
    solver: str = Settings.solver,
    points: int = diagrams.DIAGRAM_POINTS,
    mesh: int = Settings.mesh,
    stations: int = Settings.stations,
    strain_limit: float = Settings.strain_limit,
) -> Result:
    """The N–M interaction diagram, from pure bending up to the load that is carried with no moment.

    Args:
        specimen: a Specimen, a Section or a Column.
        member: False gives the section's diagram. True gives that of the whole column, with its length
            and ends. M is then the larger end moment N·e, and the two ends' eccentricities keep the
            proportions that the specimen gives them.
        angle, direction: how a section is bent, as for `moment_curvature`.
        points: the number of points on the diagram.
        model: as for `simulate`.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40, L=3000)
        >>> diagram = cfst.interaction(tube, member=True)  # diagram.M and diagram.N are arrays
    """
    row = _as_row(specimen)
    chosen = model_for(row, model)
    degrees, directed = bending_direction(angle, direction)
    settings = Settings.among(locals())
    return checked(
        diagrams.interaction(row, member, degrees, chosen, settings, directed), row, chosen, settings
    )


@describes_settings
def biaxial_interaction(
    specimen: "AnySection",
    *,
    N: float | Sequence[float] | None = None,
    model: ModelLike = None,
    points: int = diagrams.CONTOUR_POINTS,
    mesh: int = Settings.mesh,
    strain_limit: float = Settings.strain_limit,
    units: str | None = None,
) -> Result:
    """The N–Mx–My surface of a section, as one closed contour at each axial load.

    M bends the section in the plane of D (about x), and M_lateral in the plane of B (about y).

    Args:
        specimen: a Specimen, a Section or a Column.
        N: one load or several, in kN; by default 0, 0.2 … 0.8 of the load carried with no moment.
        points: the number of points on each contour.
        model: as for `simulate`.
        units: "us" if N is in kips.

    Examples:
        >>> tube = cfst.Specimen(shape="rectangular", D=300, B=150, t=5, fy=355, fc=40)
        >>> contour = cfst.biaxial_interaction(tube, N=500)
    """
    row = _as_row(specimen)
    chosen = model_for(row, model)
    settings = Settings.among(locals())
    loads = None if N is None else np.ravel(N).tolist()
    for load in loads or ():
        check_number("N", load)
    loads = loads and [get_units(units).inward(load, "kN") for load in loads]
    return checked(diagrams.biaxial_interaction(row, loads, chosen, settings), row, chosen, settings)
