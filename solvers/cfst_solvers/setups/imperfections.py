"""Where the direction of a column's bow is unknown, the worst one governs.

Three others are tried where they could be worse than a bow towards the load: the bow reversed; the column
buckling about its weak axis with the load on its centre; and the loaded column bowed sideways.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_common.errors import CfstError
from cfst_fibre.fields import ECCENTRICITY_FIELDS, END_FIELDS
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import SAME, CrossSections
from cfst_fibre.specimens.ends import is_stub
from cfst_solvers import cautions
from cfst_solvers.settings import Settings
from cfst_solvers.setups.planning import MEMBER, SINE, STUB, Plan
from cfst_solvers.setups.tracing import calls, capacities

# The values of the case column `buckling`; it is empty for a bow towards the load.
REVERSED, WEAK_AXIS, SIDEWAYS = "reversed bow", "weak axis", "sideways"
# A sideways bow is tried once the load passes this share of the weak axis's own capacity. In 1,500 wide
# random cases it never mattered below 0.4.
_SCREEN = 0.3
# Another direction governs only if it is worse by more than the solvers' own scatter.
_MARGIN = 1 - 3e-3
# A column that is loaded about both axes, or buckles about its weak one, already bends sideways. Another
# statement of that must matter more.
_ALREADY_SIDEWAYS_MARGIN = 1 - 1e-2
_FAINT = 1e-3  # an eccentricity, over the length
_ODD_STEPS = 180 / np.arange(1, 13, 2)  # between the mirror lines of a section that a half turn changes


def restated(mode: str, sections: CrossSections, plan: Plan, requested: str) -> Plan:
    """The plan for the same rows under another imperfection."""
    symmetry, weak = sections.symmetry, sections.stiffness.weak_direction
    if mode == REVERSED:
        # With no eccentricity, the axes turn with the bow.
        centric = ~np.any(plan.larger_end, axis=0)
        return plan.changed(
            degrees=plan.degrees + 180 * centric,
            bow_turn=plan.bow_turn + np.pi * ~centric,
            # A sine wave cannot bend against the load.
            solver=np.where(centric | (requested == "sine"), plan.solver, MEMBER),
        )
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
    doubts = _doubts(sections, plan)
    doubtful = doubts.sum(axis=0) > 0
    if not doubtful.any():
        return plan
    (reversible, strong, askew), first = doubts[:, doubtful], plan[doubtful]
    capacity = partial(_capacities_where, sections, model, settings)
    carried = partial(_loads_carried, sections, model, settings)
    other = partial(restated, sections=sections, plan=first, requested=settings.solver)
    worst, loads = first, carried(first, np.ones(len(first), dtype=bool))
    modes = np.full(len(first), "", dtype=object)

    def keep(mode: str, trial: Plan, found: Array, ceiling: Array) -> None:
        nonlocal worst
        worse = found < np.minimum(loads, ceiling)
        worst = worst.taking(worse, trial[worse])
        loads[worse], modes[worse] = found[worse], mode

    keep(REVERSED, trial := other(REVERSED), carried(trial, reversible), loads)
    towards_load = loads.copy()
    weak_loads = capacity(trial := other(WEAK_AXIS), strong)
    keep(WEAK_AXIS, trial, weak_loads, _MARGIN * towards_load)

    near = askew | strong & ~(towards_load < _SCREEN * weak_loads)
    side_loads = capacity(trial := other(SIDEWAYS), near, rough=True)
    # The sine and member solvers differ a little, and that is no buckling: so compare like with like.
    lower = (side_loads < _MARGIN * loads) & (first.solver == SINE)
    in_plane = capacity(first.changed(solver=MEMBER), lower, rough=True)
    ceiling = np.fmin(np.where(modes == WEAK_AXIS, loads, towards_load), in_plane)
    ceiling *= np.where((first.biaxial | (modes == WEAK_AXIS)) & ~askew, _ALREADY_SIDEWAYS_MARGIN, _MARGIN)
    found = Notes()
    if settings.solver == "sine":
        found.warn(side_loads < ceiling, cautions.SIDEWAYS_UNSEEN, load=side_loads)
    else:
        keep(SIDEWAYS, trial, side_loads, ceiling)
        trial = trial.changed(bow_turn=trial.bow_turn + np.pi)
        keep(SIDEWAYS, trial, capacity(trial, askew, rough=True), ceiling)

    otherwise = np.where(first.biaxial, "if bowed towards the load", "if braced")
    for mode, caution in ((WEAK_AXIS, cautions.WEAK_AXIS_GOVERNS), (SIDEWAYS, cautions.SIDEWAYS_GOVERNS)):
        found.warn(modes == mode, caution, otherwise=otherwise, load=towards_load)
    unsolved = strong & np.isnan(weak_loads) | near & np.isnan(side_loads)
    found.warn(unsolved & ~np.isnan(towards_load), cautions.SIDEWAYS_UNSOLVED)
    notes.include(first.row, found)
    notes.used["buckling"] = first.spread(modes, sections, "")
    return plan.taking(doubtful, worst)


def _doubts(sections: CrossSections, plan: Plan) -> AnyArray:
    """Three masks: the bow might be worse reversed; there is a weaker axis; the section is uneven."""
    s, symmetry, bends = sections.batch, sections.symmetry, plan.solver != STUB
    stiffness = sections.stiffness
    even = symmetry.centred & (symmetry.mirror_step == 90) & (stiffness.greatest == stiffness.least)
    # Circles and squares on pinned ends, which are most rows, leave nothing in doubt.
    if not np.count_nonzero(bends) or (
        even.all() and not s.has("e_lateral", *END_FIELDS, "e_lateral_bottom")
    ):
        return np.zeros((3, len(plan)), dtype=bool)
    centred, unbraced = symmetry.centred[plan.row], bends & ~s.braced[plan.row]
    # Moving the load to the centroid is no help to an off-centre section, so it is only bowed sideways.
    strong = unbraced & centred & _has_weak_axis(sections, plan)
    if strong.any():
        # A column that would be a stub under a central load does not buckle either way.
        weak, unloaded = sections.stiffness.weak_direction, s.changed(**dict.fromkeys(ECCENTRICITY_FIELDS))
        strong &= ~is_stub(unloaded, sections.depth(weak), sections.depth(weak + 90))[plan.row]
    lopsided = ~symmetry.mirrors(plan.spread(plan.degrees + 90, sections))[plan.row]
    # A spring may take so much of the larger end's moment that the other end bends the column more.
    opposed = plan.e_top * plan.e_bottom + plan.e_lateral_top * plan.e_lateral_bottom < 0
    opposed &= lopsided | (plan.spring_top + plan.spring_bottom > 0)
    # A triangle is weaker bent one way than the other, and a bow can outweigh a faint eccentricity.
    arm, odd = np.hypot(*plan.larger_end), np.isin(symmetry.mirror_step, _ODD_STEPS)[plan.row]
    uneven = ~centred | odd & (arm > 0) & (arm < _FAINT * plan.L)
    either_side = np.isnan(plan.stated_bow) & (uneven | opposed)
    reversible = bends & np.where(arm > 0, either_side, lopsided)
    return np.array([reversible, strong, unbraced & uneven])


def _capacities_where(
    sections: CrossSections,
    model: Model,
    settings: Settings,
    plan: Plan,
    wanted: AnyArray,
    rough: bool = False,
) -> Array:
    loads = np.full(len(plan), np.nan)
    if wanted.any():
        loads[wanted] = capacities(sections, plan[wanted], model, settings, rough)
    return loads


def _loads_carried(
    sections: CrossSections, model: Model, settings: Settings, plan: Plan, wanted: AnyArray
) -> Array:
    """The capacities, or the load reached where equilibrium was lost: a bow that gives less still governs."""
    loads = _capacities_where(sections, model, settings, plan, wanted)
    lost = np.flatnonzero(wanted & np.isnan(loads))
    for places, _, outcome in calls(sections, plan[lost], model, replace(settings, curves=False)):
        if not isinstance(outcome, CfstError):
            loads[lost[places]] = outcome[0].peak["N"]
    return loads


def _has_weak_axis(sections: CrossSections, plan: Plan) -> AnyArray:
    """Whether the section is less stiff in some direction other than the load's."""
    stiffness = sections.stiffness
    along = stiffness.along(plan.spread(plan.degrees + np.degrees(plan.load_turn), sections))
    return (along > (1 + SAME) * stiffness.least)[plan.row]
