"""Solving a batch of rows under axial load, each by the solver that suits it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fibre.assembly import ANY_AXIS, Assembly
from fibre.member import Rejected, larger_end
from fibre.model import Model
from fibre.models import get_model
from fibre.specimen import Specimen
from materials.arrays import Array
from materials.errors import CfstError
from solvers.bending import moment_curvatures
from solvers.cautions import add_cautions
from solvers.collecting import Collector
from solvers.grouping import assembled_groups
from solvers.planning import Plan, plan, weak_axis_twin
from solvers.section_traces import trace_sines, trace_stubs
from solvers.settings import Settings
from solvers.solution import Solution
from solvers.traces import LEAST_BOW, Traces

if TYPE_CHECKING:
    from solvers.collecting import Row

WEAK_AXIS_GOVERNS = "weak-axis buckling governs and is the curve given"


def _traced(plans: list[Plan], assembly: Assembly, settings: Settings) -> Traces:
    L, K, preload, bow = np.array([(p.row.L, p.row.K, p.row.preload, p.row.bow) for p in plans], float).T
    if plans[0].solver == "stub":
        return trace_stubs(assembly.sections, L, preload, settings)
    bow = np.where(np.isnan(bow), assembly.bow, bow)
    eccentricities = np.array([p.eccentricities for p in plans], float).T
    if plans[0].solver == "sine":
        traces = trace_sines(assembly.sections, L * K, eccentricities[0] + bow, preload, settings)
    else:
        from solvers.member_traces import MemberLoading, trace_members

        e, e_lateral = np.array([larger_end(p.eccentricities) for p in plans], float).T
        angle = np.arctan2(e_lateral, e + 0.0)
        bows = [
            np.where(abs(b) > LEAST_BOW * L, b, LEAST_BOW * L)
            for b in (bow * np.cos(angle), bow * np.sin(angle))
        ]
        ends: dict[object, float] = {"pinned": 0.0, "fixed": math.inf}
        springs = np.array(
            [[ends.get(end, end) for end in (p.row.end_top, p.row.end_bottom)] for p in plans], float
        ).T
        hinge = np.minimum(settings.hinge_length * np.array([p.depth for p in plans]), L)
        loading = MemberLoading._make([L, *eccentricities, *bows, *springs, hinge, preload])
        traces = trace_members(assembly.sections, loading, plans[0].resolving == ANY_AXIS, settings)
    traces.peak["bow"] = bow
    return traces


def solve(rows: Sequence["Row"], model: Model, settings: Settings) -> Solution:
    """One entry per row, in order. A row that fails gets a status and a message, and stops nothing."""
    rows = list(rows)
    collector = Collector(rows, model.name)
    plans = _plans(rows, settings, collector)
    sideways = _sideways_buckling(plans, model, settings, collector)
    _trace(plans, model, settings, collector)
    for i, load in sideways.items():
        if load < collector.cases["N_max"][i]:
            collector.warn(
                i, f"unless braced, the column buckles about its weak axis first, at {load:.4g} kN"
            )
        elif np.isnan(load) and collector.cases["status"][i] == "ok":
            collector.warn(i, "unless braced, the column may buckle first: its weak axis could not be solved")
    _add_bending_capacities(rows, model, settings, collector)
    add_cautions(rows, settings, collector)
    if model._scatter is not None:
        model._scatter.add_intervals(collector.cases, beams=~np.isnan(collector.cases["M_max"]))
    return collector.solution()


def warm_up(rows: Sequence["Row"], settings: Settings) -> None:
    """Compile or load the kernels that these rows need, so that workers find them ready."""
    plans = _plans(rows, settings, Collector(rows, ""))
    examples = {chosen.solver: chosen.row for chosen in plans.values()}
    solve(list(examples.values()), get_model("han"), replace(settings, curves=False))


def _plans(rows: Sequence["Row"], settings: Settings, collector: Collector) -> dict[int, Plan]:
    plans = {}
    for i, row in enumerate(rows):
        if not isinstance(row, Rejected):
            try:
                plans[i] = plan(row, settings.solver)
            except CfstError as error:
                collector.fail(i, error)
    return plans


def _trace(plans: dict[int, Plan], model: Model, settings: Settings, collector: Collector) -> None:
    for rows, members, assembly, sound in assembled_groups(plans, model, settings, collector):
        solver = members[0].solver
        collector.add_traces(rows, solver, _traced(members, assembly, settings), sound)


def _capacities(plans: Sequence[Plan], model: Model, settings: Settings) -> Array:
    collector = Collector([chosen.row for chosen in plans], model.name)
    _trace(dict(enumerate(plans)), model, replace(settings, curves=False), collector)
    return collector.cases["N_max"]


def _sideways_buckling(
    plans: dict[int, Plan], model: Model, settings: Settings, collector: Collector
) -> dict[int, float]:
    """The weak-axis capacity of rows loaded about their strong axis.

    Where the model lets that govern, the row's plan becomes the weak-axis one instead.
    """
    twins = {
        i: plan(weak_axis_twin(chosen.row), settings.solver)
        for i, chosen in plans.items()
        if chosen.could_buckle_sideways
    }
    if not twins:
        return {}
    loads = dict(zip(twins, _capacities(list(twins.values()), model, settings).tolist(), strict=True))
    if not model._weak_axis_governs:
        return {i: load for i, load in loads.items() if twins[i].solver != "stub"}
    for i, in_plane in zip(twins, _capacities([plans[i] for i in twins], model, settings), strict=True):
        if loads[i] < in_plane and isinstance(plans[i].row, Specimen):
            otherwise = "bowed towards the load" if plans[i].row.biaxial else "braced"
            plans[i] = twins[i]
            collector.warn(i, f"{WEAK_AXIS_GOVERNS}; if {otherwise}, {in_plane:.4g} kN")
    return loads


def _add_bending_capacities(
    rows: Sequence["Row"], model: Model, settings: Settings, collector: Collector
) -> None:
    beams = np.flatnonzero(~np.isnan(collector.cases["M_test"]) & (collector.cases["status"] == "ok"))
    if len(beams):
        bent = moment_curvatures(
            [rows[i] for i in beams.tolist()], 0.0, 0.0, model, replace(settings, curves=False)
        ).cases
        for name in ("M_max", "status", "message"):
            collector.cases[name][beams] = bent[name]
