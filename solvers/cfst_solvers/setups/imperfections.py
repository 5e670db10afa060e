"""Where the direction of a column's bow is unknown, the worst one governs.

Three others are tried where they could be worse than a bow towards the load: the bow reversed; the column
buckling about its weak axis with the load on its centre; and the loaded column bowed sideways.
"""

from typing import NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_fibre.fields import ECCENTRICITY_FIELDS, END_FIELDS
from cfst_fibre.models.model import Model
from cfst_fibre.sections.cross_sections import SAME, CrossSections
from cfst_fibre.specimens.ends import is_stub
from cfst_solvers import cautions
from cfst_solvers.settings import Settings
from cfst_solvers.setups.planning import MEMBER, SINE, STUB, Plan
from cfst_solvers.setups.tracing import Loads, loads_of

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
            degrees=np.where(centric, plan.degrees + 180, plan.degrees),
            bow_turn=np.where(centric, plan.bow_turn, plan.bow_turn + np.pi),
            # A sine wave cannot bend against the load.
            solver=np.where(centric | (requested == "sine"), plan.solver, MEMBER),
        )
    if mode == WEAK_AXIS:
        planar = symmetry.mirrors(weak)[plan.row]
        sine = planar & ~plan.restrained & symmetry.centred[plan.row] & (requested != "member")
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
    turn = np.where(np.cos(turn - plan.load_turn) < -1e-9, turn + np.pi, turn)
    return plan.changed(solver=MEMBER, biaxial=True, bow_turn=turn, sideways=True)


class _Doubts(NamedTuple):
    """Masks over a plan's rows."""

    reversible: AnyArray  # the bow might be worse reversed
    strong: AnyArray  # the load is about a strong axis
    askew: AnyArray  # the section is uneven, so a sideways bow might be worse on either side


class _Worst:
    """The worst imperfection so far for each row of a plan, with its load."""

    def __init__(self, sections: CrossSections, plan: Plan, model: Model, settings: Settings) -> None:
        self._sections, self._model, self._settings = sections, model, settings
        self.plan, self.modes = plan, np.full(len(plan), "", dtype=object)
        # Even where equilibrium was lost, a bow that gives less than the load reached governs.
        self.loads = self.solve(plan, np.ones(len(plan), dtype=bool)).reached

    def solve(self, plan: Plan, wanted: AnyArray, rough: bool = False) -> Loads:
        """NaN for the rows that are not wanted."""
        loads = Loads(np.full(len(plan), np.nan), np.full(len(plan), np.nan))
        if wanted.any():
            found = loads_of(self._sections, plan[wanted], self._model, self._settings, rough)
            loads.capacity[wanted], loads.reached[wanted] = found
        return loads

    def offer(self, mode: str, plan: Plan, loads: Array, ceiling: Array) -> None:
        """Take the rows whose loads are under both the worst so far and the ceiling."""
        worse = loads < np.minimum(self.loads, ceiling)
        self.plan = self.plan.taking(worse, plan[worse])
        self.loads[worse], self.modes[worse] = loads[worse], mode


def worst_case(sections: CrossSections, plan: Plan, model: Model, settings: Settings, notes: Notes) -> Plan:
    """`plan`, with each row under its worst imperfection. Which that is goes in `notes`."""
    doubts = _doubts(sections, plan)
    doubtful = doubts.reversible | doubts.strong | doubts.askew
    if not doubtful.any():
        return plan
    first, found = plan[doubtful], Notes()
    reversible, strong, askew = (mask[doubtful] for mask in doubts)
    worst = _Worst(sections, first, model, settings)

    bow_reversed = restated(REVERSED, sections, first, settings.solver)
    worst.offer(REVERSED, bow_reversed, worst.solve(bow_reversed, reversible).reached, worst.loads)
    towards_load = worst.loads.copy()

    weak_axis = restated(WEAK_AXIS, sections, first, settings.solver)
    weak_loads = worst.solve(weak_axis, strong).capacity
    worst.offer(WEAK_AXIS, weak_axis, weak_loads, _MARGIN * towards_load)

    sideways = restated(SIDEWAYS, sections, first, settings.solver)
    far_from_weak_axis = towards_load < _SCREEN * weak_loads
    near = askew | (strong & ~far_from_weak_axis)
    side_loads = worst.solve(sideways, near, rough=True).capacity
    # The sine and member solvers differ a little, and that is no buckling: so compare like with like.
    lower = (side_loads < _MARGIN * worst.loads) & (first.solver == SINE)
    in_plane = worst.solve(first.changed(solver=MEMBER), lower, rough=True).capacity
    already_sideways = (first.biaxial | (worst.modes == WEAK_AXIS)) & ~askew
    ceiling = np.fmin(worst.loads, in_plane) * np.where(already_sideways, _ALREADY_SIDEWAYS_MARGIN, _MARGIN)
    if settings.solver == "sine":
        found.warn(side_loads < ceiling, cautions.SIDEWAYS_UNSEEN, load=side_loads)
    else:
        worst.offer(SIDEWAYS, sideways, side_loads, ceiling)
        other_side = sideways.changed(bow_turn=sideways.bow_turn + np.pi)
        worst.offer(SIDEWAYS, other_side, worst.solve(other_side, askew, rough=True).capacity, ceiling)

    otherwise = np.where(first.biaxial, "if bowed towards the load", "if braced")
    for mode, caution in ((WEAK_AXIS, cautions.WEAK_AXIS_GOVERNS), (SIDEWAYS, cautions.SIDEWAYS_GOVERNS)):
        found.warn(worst.modes == mode, caution, otherwise=otherwise, load=towards_load)
    unsolved = (strong & np.isnan(weak_loads)) | (near & np.isnan(side_loads))
    found.warn(unsolved & ~np.isnan(towards_load), cautions.SIDEWAYS_UNSOLVED)
    notes.include(first.row, found)
    notes.used["buckling"] = first.spread(worst.modes, sections, "")
    return plan.taking(doubtful, worst.plan)


def _doubts(sections: CrossSections, plan: Plan) -> _Doubts:
    s, symmetry, bends = sections.batch, sections.symmetry, plan.solver != STUB
    stiffness = sections.stiffness
    even = symmetry.centred & (symmetry.mirror_step == 90) & (stiffness.greatest == stiffness.least)
    # Circles and squares on pinned ends, which are most rows, leave nothing in doubt.
    if not np.count_nonzero(bends) or (
        even.all() and not s.has("e_lateral", *END_FIELDS, "e_lateral_bottom")
    ):
        return _Doubts(*np.zeros((3, len(plan)), dtype=bool))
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
    opposed &= lopsided | plan.restrained
    # A triangle is weaker bent one way than the other, and a bow can outweigh a faint eccentricity.
    arm, odd = np.hypot(*plan.larger_end), np.isin(symmetry.mirror_step, _ODD_STEPS)[plan.row]
    uneven = ~centred | odd & (arm > 0) & (arm < _FAINT * plan.L)
    either_side = np.isnan(plan.stated_bow) & (uneven | opposed)
    reversible = bends & np.where(arm > 0, either_side, lopsided)
    return _Doubts(reversible, strong, unbraced & uneven)


def _has_weak_axis(sections: CrossSections, plan: Plan) -> AnyArray:
    """Whether the section is less stiff in some direction other than the load's."""
    stiffness = sections.stiffness
    along = stiffness.along(plan.spread(plan.degrees + np.degrees(plan.load_turn), sections))
    return (along > (1 + SAME) * stiffness.least)[plan.row]
