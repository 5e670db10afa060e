"""Putting a model's laws on the parts of a batch of tubes, ready for the kernels."""

import math
from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from fibre import tube_mesh
from fibre.kernels.resultants import Sections
from fibre.member import larger_end
from fibre.model import Model
from fibre.packing import PartLaw, packed
from fibre.shapes import SHAPES
from fibre.specimen import Specimen
from materials.arrays import Array
from materials.curve import Curve
from materials.errors import NotCoveredError
from materials.steel.local_buckling import with_local_buckling
from materials.steel.residual_stress import with_residual_stress
from materials.tubes import Notes, Tubes, estimated_fu

# What the mesh must resolve.
UNIFORM, ONE_AXIS, ANY_AXIS = range(3)
OUTER_TUBE, CORE, INNER_TUBE = range(3)


class Assembly(NamedTuple):
    """Sections that one kernel call can take."""

    sections: Sections
    unloading: bool
    bow: Array  # the model's, for each row
    notes: Notes


class TubeLaws(NamedTuple):
    outlines: Array
    laws: dict[int, Curve]  # by ring
    bow: Array
    notes: Notes


def _derived(specimen: Specimen, **changes: Any) -> Specimen:
    """A copy that is not checked again: a converted strength or an inner tube is no slip of the user's."""
    derived = copy(specimen)
    vars(derived).update(changes)
    return derived


def _arm_and_depth(s: Specimen) -> tuple[float, float]:
    """The larger eccentricity that bends the member, and the depth in its direction."""
    e, e_lateral = larger_end(s._acting_eccentricities)
    if not e_lateral:
        return abs(e), s.buckling_depth
    arm = math.hypot(e, e_lateral)
    return arm, math.hypot(s.D * e, s.B * e_lateral) / arm


def _tubes(specimens: Sequence[Specimen], outlines: Array, model: Model, reach: float) -> Tubes:
    values = model.parameters
    rows = [
        (s.D, s.B, s.t, s.fy, s.fu, s.Es, s.Ec, (s.L or 0.0) * s.K, *_arm_and_depth(s), *s.strengths)
        for s in specimens
    ]
    D, B, t, fy, fu, Es, Ec, L, e, depth, fc, cube, fck = np.array(rows, dtype=float).T[:, :, None].copy()
    notes = Notes()
    notes.warn(fu < fy, "fu is under fy: it is taken as fy")
    if specimens[0].filled:
        notes.used.update(fc_cylinder=fc, fc_cube=cube, fck=fck)
    fu = values["fy_factor"] * np.where(np.isnan(fu), estimated_fu(fy), np.maximum(fu, fy))
    fy, fc, fck = values["fy_factor"] * fy, values["fc_factor"] * fc, values["fc_factor"] * fck
    inside = tube_mesh.areas_of(outlines)
    tubes = Tubes(
        specimens[0].family,
        *(D, B, t, inside[:, :1] - inside[:, 1:2], inside[:, 1:2], fy, fu, Es, fc, fck, Ec, L, e, depth),
        reach=reach,
        notes=notes,
        specimen=lambda i: _derived(
            specimens[i], fy=fy.item(i), fu=fu.item(i), fc=fc.item(i), fc_type="cylinder"
        ),
        rule=lambda slot: model._parts[slot](tubes, values),
    )
    return tubes


def _steel(tubes: Tubes, model: Model) -> Curve:
    curve = tubes.rule("steel")
    if model.local_buckling:
        curve = with_local_buckling(curve, tubes)
    return with_residual_stress(curve, tubes, model.residual_stress) if model.residual_stress else curve


def _inner_steel(specimens: Sequence[Specimen], model: Model, reach: float, notes: Notes) -> Curve:
    """The law of each inner tube, as if it stood alone."""
    alone = {"shape": "circular", "r": 0.0, "Di": None, "ti": None, "fyi": None}
    inner = [
        _derived(s, D=s.Di, B=s.Di, t=s.ti, fy=s.fyi or s.fy, fu=None if s.fyi else s.fu, **alone)
        for s in specimens
    ]
    tubes = _tubes(inner, tube_mesh.outlines_of(inner), model, reach)
    curve = _steel(tubes, model)
    notes.failures.update(tubes.notes.failures)
    return curve


def laws_for(specimens: Sequence[Specimen], model: Model, reach: float) -> TubeLaws:
    """The specimens share a shape, and are all filled or all empty."""
    first, everywhere = specimens[0], np.ones(len(specimens), dtype=bool)
    shape, outlines = SHAPES[first.shape], tube_mesh.outlines_of(specimens)
    tubes = _tubes(specimens, outlines, model, reach)
    try:
        laws = {OUTER_TUBE: _steel(tubes, model)}
        if first.filled:
            laws[CORE] = tubes.rule("concrete")
    except NotCoveredError as error:
        raise NotCoveredError(f"model {model.name} has no law for shape {shape.name}: {error}") from None
    if shape.has_inner_tube:
        laws[INNER_TUBE] = _inner_steel(specimens, model, reach, tubes.notes)
    if not first.filled:
        tubes.notes.warn(everywhere, "an empty tube's wall can buckle inwards, which no law here models")
    elif shape.caveat:
        tubes.notes.warn(everywhere, shape.caveat)
    return TubeLaws(outlines, laws, model.parameters["bow_factor"] * tubes.rule("bow")[:, 0], tubes.notes)


def assemble(
    specimens: Sequence[Specimen],
    model: Model,
    resolving: int,
    density: int,
    reach: float,
    degrees: float = 0.0,
) -> Assembly:
    """`degrees` turns the axes, as `Mesh.turned` does."""
    outlines, laws, bow, notes = laws_for(specimens, model, reach)
    rings = list(laws)
    if resolving == UNIFORM:
        mesh = tube_mesh.whole(outlines, rings)
    else:
        mesh = (tube_mesh.strips if resolving == ONE_AXIS else tube_mesh.fibres)(outlines, rings, density)
    if degrees:
        mesh = mesh.turned(degrees)
    names = {ring: model.parts["concrete" if ring == CORE else "steel"] for ring in rings}
    parts = [PartLaw(law, ring == CORE, names[ring], model.parameters) for ring, law in laws.items()]
    return Assembly(packed(*mesh, parts, model.unloading), model.unloading, bow, notes)
