"""Choosing each row's solver, and the axes that it is solved in."""

import math
from typing import TYPE_CHECKING, NamedTuple

from fibre.assembly import ANY_AXIS, ONE_AXIS, UNIFORM
from fibre.member import CENTRED, Member, larger_end
from fibre.specimen import Specimen
from materials.errors import InputError, NotCoveredError

if TYPE_CHECKING:
    from fibre.section import Column


class Plan(NamedTuple):
    row: "Specimen | Column"
    solver: str
    resolving: int  # what the mesh must resolve
    depth: float
    # (top, bottom, lateral top, lateral bottom) in the solver's axes, the larger end's being positive
    eccentricities: tuple[float, float, float, float]
    degrees: float = 0.0  # of those axes, for a section of polygons
    could_buckle_sideways: bool = False


def _solver(row: Member, requested: str, is_stub: bool, sine_fits: bool) -> str:
    if requested == "stub" or (requested == "auto" and is_stub):
        return "stub"
    if row.L is None:
        raise InputError("L is missing: only a concentric stub can do without a length")
    if row.braced and row.biaxial:
        raise InputError("a braced column bends in the plane of D only, so it takes no e_lateral")
    if requested == "sine" and not sine_fits:
        raise NotCoveredError(
            "the sine solver needs pinned ends and equal end eccentricities, in a plane of symmetry of a "
            "doubly symmetric section; use the member solver"
        )
    if requested != "member" and sine_fits:
        return "sine"
    if row.K != 1:
        raise NotCoveredError(
            "the member solver takes no K; give end_top and end_bottom, or L as the effective length"
        )
    return "member"


def _plan_tube(specimen: Specimen, requested: str) -> Plan:
    top, bottom, lateral_top, lateral_bottom = acting = specimen._acting_eccentricities
    biaxial = bool(lateral_top or lateral_bottom)
    solver = _solver(specimen, requested, specimen.is_stub, top == bottom and not biaxial and specimen.pinned)
    if solver == "stub":
        return Plan(specimen, solver, UNIFORM, specimen.buckling_depth, (0.0, 0.0, 0.0, 0.0))
    specimen = specimen.about_buckling_axis()
    e, e_lateral = larger_end(acting)
    if e < 0:
        top, bottom = -top, -bottom
    if e_lateral < 0:
        lateral_top, lateral_bottom = -lateral_top, -lateral_bottom
    # The bow lies along the load, so a biaxial solution alone can miss buckling about the weak axis.
    sideways = not specimen.braced and (specimen.D != specimen.B if biaxial else specimen.D > specimen.B)
    resolving = ANY_AXIS if biaxial else ONE_AXIS
    return Plan(
        specimen, solver, resolving, specimen.D, (top, bottom, lateral_top, lateral_bottom), 0.0, sideways
    )


def _plan_column(column: "Column", requested: str) -> Plan:
    from fibre.polygon_mesh import orient

    degrees, depth, symmetric, strong = orient(column)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    y_top, y_bottom, x_top, x_bottom = column._acting_eccentricities
    top, bottom = y_top * cos + x_top * sin, y_bottom * cos + x_bottom * sin
    lateral_top, lateral_bottom = x_top * cos - y_top * sin, x_bottom * cos - y_bottom * sin
    rounding = 1e-9 * depth
    planar = symmetric and abs(lateral_top) + abs(lateral_bottom) < rounding
    sine_fits = planar and column.pinned and abs(top - bottom) < rounding
    solver = _solver(column, requested, column._is_stub(depth), sine_fits)
    resolving = ONE_AXIS if planar or column.braced else ANY_AXIS
    sideways = strong and not column.braced and solver != "stub"
    return Plan(
        column, solver, resolving, depth, (top, bottom, lateral_top, lateral_bottom), degrees, sideways
    )


def weak_axis_twin(row: "Specimen | Column") -> "Specimen | Column":
    """The same column loaded on its axis, with the model's own bow."""
    return row.replace(bow=None, **CENTRED)


def plan(row: "Specimen | Column", requested: str) -> Plan:
    return _plan_tube(row, requested) if isinstance(row, Specimen) else _plan_column(row, requested)
