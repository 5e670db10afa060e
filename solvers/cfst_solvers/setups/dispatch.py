"""Solving a batch, each row by the solver that suits it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_common.errors import CfstError, InputError, NotCoveredError
from cfst_fibre.columns import per_value
from cfst_fibre.fields import END_FIELDS
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.sections.cross_sections import CrossSections
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member, Rejected
from cfst_fibre.specimens.paths import turning_points
from cfst_solvers import cautions
from cfst_solvers.collecting import Collector
from cfst_solvers.settings import Settings
from cfst_solvers.setups.bending import bend
from cfst_solvers.setups.imperfections import worst_case
from cfst_solvers.setups.measures import add_intervals, relative_slenderness, section_measures
from cfst_solvers.setups.planning import MEMBER, SOLVER_NAMES, STUB, plan_columns
from cfst_solvers.setups.tracing import calls
from cfst_solvers.solution import Solution
from cfst_solvers.stepping.turning_points import has_short_reversal

Rows = Batch | Sequence[Member | Rejected]

_LARGE_DEFLECTION = 1 / 20  # of the length


def solve(rows: Rows, model: Model, settings: Settings) -> Solution:
    """One entry per row, in order. A row that fails gets a status and a message, and stops nothing."""
    return collect(Batch.of(rows), model, settings).solution()


def collect(batch: Batch, model: Model, settings: Settings) -> Collector:
    if settings.curvatures:
        raise InputError("curvatures is for moment–curvature; a beam or a cantilever follows its drifts")
    collector = Collector(batch, model.name)
    cases, usual = collector.cases, np.ones(len(batch), dtype=bool)
    for rows, group in batch.alike():
        sections = sections_of(group, model)
        collector.put(rows, section_measures(sections))
        if group.has("setup") and group.setup[0] != "column":
            # Imported here so that a run of columns never loads their kernels.
            from cfst_solvers.setups.lateral import solve_lateral

            solve_lateral(sections, rows, model, settings, collector)
        else:
            usual[rows] = _solve_columns(sections, rows, model, settings, collector)
    cases["strength_index"][:] = cases["N_max"] / cases["squash_load"]
    if batch.has("M_test"):
        _add_bending_capacities(model, settings, collector)
    cautions.add_cautions(batch, cases, collector.notes)
    add_intervals(collector, model, settings, ~np.isnan(cases["M_max"]), usual)
    return collector


def effort(batch: Batch, model: Model, settings: Settings) -> Array:
    """Roughly how long each row takes, in units of one usual `sine` row."""
    top, bottom, lateral_top, lateral_bottom = ends.eccentricities(batch)
    biaxial = (lateral_top != 0) | (lateral_bottom != 0) | np.isnan(batch.D)
    sideways = (batch.D > batch.B) & (top != 0) & ~batch.braced
    restrained = np.add(*ends.springs(batch)) > 0
    member = biaxial | sideways | restrained | (top != bottom) | (settings.solver == "member")
    fineness, stations = settings.mesh / Settings.mesh, settings.stations / Settings.stations
    cost = np.where(member, 25 * stations, 1.0) * np.where(biaxial, 12 * fineness, 1.0)
    if batch.has("setup"):
        turns = per_value(_turns, batch.drifts, float)
        cost = np.where(batch.setup == "column", cost, (50 + 16 * turns) * stations)
    points = max(settings.points / Settings.points, 1.0) if settings.curves else 1.0
    return (cost * fineness + 0.6 * len(settings.strains)) * points * (2.5 if model.unloading else 1.0)


def _turns(drifts: str) -> int:
    try:
        return len(turning_points("drifts", drifts))
    except InputError:
        return 0


def _solve_columns(
    sections: CrossSections, rows: AnyArray, model: Model, settings: Settings, collector: Collector
) -> AnyArray | bool:
    """Gives whether each row had the solver that `auto` would pick."""
    notes = Notes()
    plan = plan_columns(sections, settings.solver, notes)
    usual = settings.solver == "auto" or plan.solver == plan_columns(sections, "auto", Notes()).solver
    if settings.strains:
        notes.refuse(plan.solver != STUB, NotCoveredError("only a stub can follow a path of strains"))
        notes.warn((plan.solver == STUB) & has_short_reversal(settings.strains), cautions.SHORT_REVERSAL)
    if sections.batch.has("K", *END_FIELDS) and sections.laws_read_loading(model):
        reworded = (sections.batch.K != 1) | plan.restrained
        notes.warn(reworded & (plan.solver != STUB), cautions.DEPENDS_ON_WORDING)
    if notes.failures:
        plan = plan[notes.sound(len(rows))]
    plan = worst_case(sections, plan, model, settings, notes)
    collector.plans.append(plan)
    own = rows[plan.row]
    collector.put(
        own, {"depth_used": plan.depth, "relative_slenderness": relative_slenderness(sections, plan)}
    )
    for places, solver, outcome in calls(sections, plan, model, settings):
        if isinstance(outcome, CfstError):
            collector.fail(own[places], outcome)
            continue
        traces, laws = outcome
        solved = ~np.isnan(traces.peak["N"])
        if solver == MEMBER:
            restrained = plan.restrained[places]
            laws.notes.warn(restrained & solved & traces.still_rising, cautions.HINGE_AT_LIMIT)
        if "um" in traces.peak:
            large = np.abs(traces.peak["um"]) > _LARGE_DEFLECTION * plan.L[places]
            laws.notes.warn(large, cautions.LARGE_DEFLECTION)
        collector.add_traces(own[places], SOLVER_NAMES[solver], traces, laws)
    collector.add_notes(rows, notes)
    return usual


def _add_bending_capacities(model: Model, settings: Settings, collector: Collector) -> None:
    """A test that gives a moment is compared with its section's capacity in pure bending."""
    batch = collector.batch
    beams = np.flatnonzero(
        ~np.isnan(batch.M_test) & (batch.setup == "column") & collector.notes.sound(len(batch))
    )
    if len(beams):
        bent = bend(batch[beams], 0.0, 0.0, model, replace(settings, curves=False))
        collector.put(beams, {"M_max": bent.cases["M_max"]})
        collector.notes.include(beams, Notes(failures=bent.notes.failures))
