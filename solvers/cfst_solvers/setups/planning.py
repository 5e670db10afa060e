"""Choosing each column's solver, and the axes that it is solved in."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.fields import ECCENTRICITY_FIELDS
from cfst_fibre.sections.cross_sections import CrossSections, Loading
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import Batch
from cfst_solvers import cautions

STUB, SINE, MEMBER = range(3)
SOLVER_NAMES = ("stub", "sine", "member")
# An unsymmetric stub of no stated length is solved as a member this many depths long.
_SHORTEST = 0.01
_NO_ECCENTRICITY = 1e-9  # in depths


@dataclass(frozen=True)
class Plan:
    """How to solve some rows of a group of sections. Lengths are in the solver's axes, y and x."""

    row: AnyArray
    solver: AnyArray
    biaxial: AnyArray
    degrees: Array  # from the section's y towards its x, to the solver's y
    depth: Array
    L: Array  # effective; NaN for a stub of no stated length
    e_top: Array
    e_bottom: Array
    e_lateral_top: Array
    e_lateral_bottom: Array
    spring_top: Array
    spring_bottom: Array
    stated_bow: Array  # along the load; NaN if the model's is used
    bow_turn: Array  # radians from y towards x, of the model's bow
    sideways: AnyArray  # whether the model's bow is added even to a stated one

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, rows: AnyArray) -> "Plan":
        return Plan(**{name: column[rows] for name, column in vars(self).items()})

    def changed(self, **changes: Any) -> "Plan":
        return replace(
            self, **{k: np.full(len(self), v, dtype=vars(self)[k].dtype) for k, v in changes.items()}
        )

    def taking(self, mask: AnyArray, other: "Plan") -> "Plan":
        """This plan, with the rows of the mask replaced by those of `other`."""
        merged = Plan(**{name: column.copy() for name, column in vars(self).items()})
        for name, column in vars(merged).items():
            column[mask] = vars(other)[name]
        return merged

    @property
    def larger_end(self) -> tuple[Array, Array]:
        return larger_end(self.e_top, self.e_bottom, self.e_lateral_top, self.e_lateral_bottom)

    @property
    def load_turn(self) -> Array:
        """Radians from y towards x, of the larger end eccentricity."""
        e, lateral = self.larger_end
        return np.arctan2(lateral, e + 0.0)

    @property
    def restrained(self) -> AnyArray:
        return self.spring_top + self.spring_bottom > 0

    @property
    def coarse(self) -> AnyArray:
        """The rows that need cells in place of strips only because of a sideways bow."""
        return self.sideways & (self.e_lateral_top == 0) & (self.e_lateral_bottom == 0)

    @property
    def loaded_both_ways(self) -> AnyArray:
        along = np.abs(self.e_top) + np.abs(self.e_bottom)
        across = np.abs(self.e_lateral_top) + np.abs(self.e_lateral_bottom)
        return self.biaxial & (np.minimum(along, across) > _NO_ECCENTRICITY * self.depth)

    def bow(self, models: Array) -> AnyArray:
        """Each row's bow as y + ix, given the size of the model's."""
        unstated = np.isnan(self.stated_bow)
        bow = np.where(unstated | self.sideways, models, 0.0) * np.exp(1j * self.bow_turn)
        if not unstated.all():
            bow += np.where(unstated, 0.0, self.stated_bow) * np.exp(1j * self.load_turn)
        return bow

    def spread(self, values: AnyArray, sections: CrossSections, otherwise: object = 0.0) -> AnyArray:
        """A value for each row of the plan, as one for each of the sections."""
        spread = np.full(len(sections.batch), otherwise, dtype=values.dtype)
        spread[self.row] = values
        return spread

    def loading(self, sections: CrossSections) -> Loading:
        e, lateral = self.larger_end
        arm, depth = np.hypot(e, lateral), self.depth
        if lateral.any():
            across = sections.depth(self.degrees + 90)
            depth = np.where(
                lateral != 0, np.hypot(depth * e, across * lateral) / np.maximum(arm, 1e-300), depth
            )
        if self.sideways.any() and not (sections.model and sections.laws_read_loading(sections.model)):
            # A bow rule reads the slenderness in the bow's own direction.
            across = sections.depth(self.degrees + np.degrees(self.bow_turn))
            scale = np.where(self.sideways, across / depth, 1.0)
            arm, depth = scale * arm, scale * depth
        return Loading(np.where(np.isnan(self.L), 0.0, self.L), arm, depth)


def larger_end(top: Any, bottom: Any, lateral_top: Any, lateral_bottom: Any) -> tuple[Array, Array]:
    """(e, e_lateral) at the end with the larger resultant."""
    top_governs = top * top + lateral_top * lateral_top >= bottom * bottom + lateral_bottom * lateral_bottom
    return np.where(top_governs, top, bottom), np.where(top_governs, lateral_top, lateral_bottom)


def acting_eccentricities(batch: Any) -> Array:
    """(4, n), as `ends.eccentricities`. A fixed end takes its own eccentricity's moment, so it has none."""
    spring_top, spring_bottom = ends.springs(batch)
    is_fixed = np.isinf([spring_top, spring_bottom, spring_top, spring_bottom])
    return np.where(is_fixed, 0.0, ends.eccentricities(batch))


def plan_columns(sections: CrossSections, requested: str, notes: Notes) -> Plan:
    """A plan for every row; those that no solver can take are refused in `notes`."""
    s, symmetry = sections.batch, sections.symmetry
    degrees, (top, bottom, lateral_top, lateral_bottom) = _axes(sections)
    spring_top, spring_bottom = ends.springs(s)
    depth = sections.depth(degrees)
    short = ends.is_stub(s, depth, sections.depth(degrees + 90))
    if requested == "auto":
        stub = short & (symmetry.centred | (s.ends == "flat"))
    else:
        stub = np.full(len(s), requested == "stub")
    in_plane = np.abs(lateral_top) + np.abs(lateral_bottom) < _NO_ECCENTRICITY * depth
    planar = in_plane & (s.braced | symmetry.mirrors(degrees))
    pinned = spring_top + spring_bottom == 0
    sine_fits = planar & pinned & symmetry.centred & (np.abs(top - bottom) < _NO_ECCENTRICITY * depth)
    solver = np.where(stub, STUB, np.where(sine_fits & (requested != "member"), SINE, MEMBER))
    L = s.L * s.K
    if not symmetry.centred.all():
        bends = short & ~stub & ~symmetry.centred
        L = np.where(bends & np.isnan(L), _SHORTEST * depth, L)
        notes.warn(bends, cautions.BENDS_ON_AXIS)
        notes.warn(stub & ~symmetry.centred, cautions.HELD_UNIFORM)
    _refuse(notes, s, requested, solver, short, sine_fits, L)
    if requested == "stub":
        notes.warn(~short, cautions.STUB_IGNORES_LENGTH)
    if s.has("bow"):
        notes.warn(stub & (np.abs(s.bow) > 0), cautions.STUB_IGNORES_BOW)
        notes.warn((solver == SINE) & (s.bow < 0) & (top != 0), cautions.BOW_CANCELS)
    if not pinned.all():
        notes.warn(
            np.isinf(np.minimum(spring_top, spring_bottom)) & ~ends.concentric(s), cautions.ENDS_TAKE_MOMENT
        )
    plan = Plan(
        row=np.arange(len(s)),
        solver=solver,
        biaxial=~planar & ~stub,
        degrees=degrees,
        depth=depth,
        L=L,
        e_top=top,
        e_bottom=bottom,
        e_lateral_top=lateral_top,
        e_lateral_bottom=lateral_bottom,
        spring_top=spring_top,
        spring_bottom=spring_bottom,
        stated_bow=s.bow,
        bow_turn=np.zeros(len(s)),
        sideways=np.zeros(len(s), dtype=bool),
    )
    return plan if in_plane.all() else replace(plan, bow_turn=plan.load_turn)


def _axes(sections: CrossSections) -> tuple[Array, Array]:
    """The direction of bending, and the four eccentricities in those axes with the larger end's positive."""
    s = sections.batch
    unloaded = np.where(s.braced, 0.0, sections.stiffness.weak_direction)
    if not s.has(*ECCENTRICITY_FIELDS):
        return unloaded, np.zeros((4, len(s)))
    acting = acting_eccentricities(s)
    y, x = acting[:2], acting[2:]
    e, lateral = larger_end(*acting)
    if sections.turns_with_load:
        turn = np.arctan2(lateral, e)
        degrees = np.degrees(turn)
        y, x = y * np.cos(turn) + x * np.sin(turn), x * np.cos(turn) - y * np.sin(turn)
    else:
        # A built-in section is its own mirror image in x, so only the sign of e turns it.
        degrees = np.where(e < 0, 180.0, 0.0)
        y, x = np.where(e < 0, -y, y), np.where(lateral < 0, -x, x)
    return np.where((e == 0) & (lateral == 0), unloaded, degrees), np.concatenate([y, x])


def _refuse(
    notes: Notes, s: Batch, requested: str, solver: AnyArray, short: AnyArray, sine_fits: AnyArray, L: Array
) -> None:
    bent = solver != STUB
    notes.refuse(
        bent & np.isnan(L), InputError("L is missing: only a concentric stub can do without a length")
    )
    if s.has("braced") and s.has("e_lateral", "e_lateral_bottom"):
        notes.refuse(
            bent & s.braced & np.any(ends.eccentricities(s)[2:], axis=0),
            InputError("a braced column bends in the plane of D only, so it takes no e_lateral"),
        )
    if requested == "sine":
        needs = "pinned ends and equal end eccentricities, in a plane of symmetry of a symmetric section"
        notes.refuse(~sine_fits, NotCoveredError(f"the sine solver needs {needs}; use the member solver"))
    if s.has("K"):
        advice = "give end_top and end_bottom, or L as the effective length"
        takes_no_K = (solver == MEMBER) & (s.K != 1) & ~(short & (requested == "auto"))
        notes.refuse(takes_no_K, NotCoveredError(f"the member solver takes no K; {advice}"))
