"""Where the direction of a column's bow is unknown, the worst one governs.

Three others are tried where they could be worse than a bow towards the load: the bow reversed; the column
buckling about its weak axis with the load on its centre; and the loaded column bowed sideways.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from fibre.cross_sections import SAME, CrossSections
from fibre.ends import is_stub
from fibre.model import Model
from materials.arrays import AnyArray, Array
from materials.cautions import Notes
from solvers import cautions
from solvers.planning import MEMBER, SINE, STUB, Plan
from solvers.settings import Settings
from solvers.tracing import capacities

# The values of the case column `buckling`; it is empty for a bow towards the load.
REVERSED, WEAK_AXIS, SIDEWAYS = "reversed bow", "weak axis", "sideways"
# A sideways bow is tried once the load passes this share of the weak axis's own capacity.
_SCREEN = 0.0
# Another direction governs only if it is worse by more than the solvers' own scatter.
_MARGIN = 1 - 3e-3


def restated(mode: str, sections: CrossSections, plan: Plan, requested: str) -> Plan:
    """The plan for the same rows under another imperfection."""
    symmetry, weak = sections.symmetry(), sections.stiffness.weak_direction
    if mode == REVERSED:
        # With no eccentricity, the axes turn with the bow.
        centric = ~np.any(plan.larger_end, axis=0)
        return plan.changed(degrees=plan.degrees + 180 * centric, bow_turn=plan.bow_turn + np.pi * ~centric)
    if mode == WEAK_AXIS:
        planar, pinned = symmetry.mirrors(weak)[plan.row], plan.spring_top + plan.spring_bottom == 0
        sine = planar & pinned & symmetry.centred[plan.row] & (requested != "member")
        return plan.changed(
            **dict.fromkeys(("e_top", "e_bottom", "e_lateral_top", "e_lateral_bottom", "bow_turn"), 0.0),
            solver=np.where(sine, SINE, MEMBER),
            biaxial=~planar,
            degrees=weak[plan.row],
            depth=sections.depth(weak)[plan.row],
            stated_bow=np.nan,
        )
    turn = np.radians(weak[plan.row] - plan.degrees)
    # A section that is equally stiff all round is bowed across the load; any other, to the load's side.
    turn = np.where(_has_weak_axis(sections, plan), turn, plan.load_turn + np.pi / 2)
    turn += np.pi * (np.cos(turn - plan.load_turn) < -1e-9)
    return plan.changed(solver=MEMBER, biaxial=True, bow_turn=turn, sideways=True)


def worst_case(sections: CrossSections, plan: Plan, model: Model, settings: Settings, notes: Notes) -> Plan:
    """`plan`, with each row under its worst imperfection. Which that is goes in `notes`."""
    s, symmetry = sections.batch, sections.symmetry()
    bends = plan.solver != STUB
    centred = symmetry.centred[plan.row]
    unbraced = bends & ~s.braced[plan.row]
    strong = unbraced & _has_weak_axis(sections, plan)
    if strong.any():
        weak = sections.stiffness.weak_direction
        short = is_stub(
            s.changed(e=None, e_bottom=None, e_lateral=None, e_lateral_bottom=None),
            sections.depth(weak),
            sections.depth(weak + 90),
        )
        strong &= ~(short[plan.row] & centred)
    lopsided = bends & ~symmetry.mirrors(_spread(plan, sections, plan.degrees + 90))[plan.row]
    centric = ~np.any(plan.larger_end, axis=0)
    opposed = (plan.e_top * plan.e_bottom < 0) & (lopsided | (plan.spring_top + plan.spring_bottom > 0))
    reversible = bends & np.where(centric, lopsided, np.isnan(plan.stated_bow) & (~centred | opposed))
    askew = unbraced & ~centred
    doubtful = strong | reversible | askew
    if not doubtful.any():
        return plan

    search = _Search(plan[doubtful], partial(capacities, sections, model=model, settings=settings))
    strong, reversible, askew = strong[doubtful], reversible[doubtful], askew[doubtful]
    other = partial(restated, sections=sections, plan=search.first, requested=settings.solver)
    search.offer(REVERSED, other(REVERSED), reversible)
    towards_load, search.ceiling = search.loads.copy(), _MARGIN * search.loads
    weak_loads = search.offer(WEAK_AXIS, other(WEAK_AXIS), strong)
    sideways = other(SIDEWAYS)
    near = askew | strong & ~(towards_load < _SCREEN * weak_loads)
    shown = settings.solver != "sine"
    side_loads = search.offer(SIDEWAYS, sideways, near, governs=shown)
    search.offer(SIDEWAYS, sideways.changed(bow_turn=sideways.bow_turn + np.pi), askew, governs=shown)

    found = Notes()
    otherwise = np.where(search.first.biaxial, "if bowed towards the load", "if braced")
    for mode, caution in ((WEAK_AXIS, cautions.WEAK_AXIS_GOVERNS), (SIDEWAYS, cautions.SIDEWAYS_GOVERNS)):
        found.warn(search.modes == mode, caution, otherwise=otherwise, load=towards_load)
    found.warn(side_loads < 0.99 * search.loads, cautions.SIDEWAYS_UNSEEN, load=side_loads)
    unsolved = strong & np.isnan(weak_loads) | near & np.isnan(side_loads)
    found.warn(unsolved & ~np.isnan(towards_load), cautions.SIDEWAYS_UNSOLVED)
    notes.include(search.first.row, found)
    notes.used["buckling"] = _spread(search.first, sections, search.modes, "")
    return plan.taking(doubtful, search.worst)


class _Search:
    """The lowest capacity found so far for each row, and the plan that gives it."""

    def __init__(self, plan: Plan, capacity: Callable[[Plan], Array]) -> None:
        self.first = self.worst = plan
        self._capacity = capacity
        self.loads = capacity(plan)
        self.ceiling = self.loads.copy()
        self.modes = np.full(len(plan), "", dtype=object)

    def offer(self, mode: str, other: Plan, wanted: AnyArray, governs: bool = True) -> Array:
        """Solve the wanted rows of another plan, and keep those that are worse; gives their loads."""
        loads = np.full(len(other), np.nan)
        if wanted.any():
            loads[wanted] = self._capacity(other[wanted])
            worse = (loads < np.minimum(self.loads, self.ceiling)) & governs
            self.worst = self.worst.taking(worse, other[worse])
            self.loads[worse], self.modes[worse] = loads[worse], mode
        return loads


def _has_weak_axis(sections: CrossSections, plan: Plan) -> AnyArray:
    """Whether the section is less stiff in some direction other than the load's."""
    stiffness = sections.stiffness
    along = stiffness.along(_spread(plan, sections, plan.degrees + np.degrees(plan.load_turn)))
    return (along > (1 + SAME) * stiffness.least)[plan.row]


def _spread(plan: Plan, sections: CrossSections, values: AnyArray, otherwise: object = 0.0) -> AnyArray:
    """A value for each row of the plan, as one for each of the sections."""
    spread = np.full(len(sections.batch), otherwise, dtype=values.dtype)
    spread[plan.row] = values
    return spread
