"""Following a plan: sorting its rows into kernel calls, and making each."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import CfstError
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import Meshing, assemble, portions, subset
from cfst_fibre.sections.cross_sections import CrossSections, PartLaws
from cfst_fibre.sections.meshing import Fineness
from cfst_fibre.sections.packing import MeshedSections
from cfst_solvers.section.traces import trace_cyclic_strain, trace_sines, trace_stubs
from cfst_solvers.settings import Settings
from cfst_solvers.setups.planning import SINE, STUB, Plan
from cfst_solvers.stepping import stops
from cfst_solvers.stepping.turning_points import curve_points
from cfst_solvers.traces import LEAST_BOW, PATH_REACH, Traces, reach_of

# A biaxial member is never made coarser than these.
_LEAST_BIAXIAL_MESH, _LEAST_COARSE_MESH, _LEAST_COARSE_STATIONS = 28, 20, 9
_OPPOSITE = -0.99  # a cosine


class Call(NamedTuple):
    """What one kernel call gave for these places in the plan, or why it could not be made."""

    places: AnyArray
    solver: int
    outcome: tuple[Traces, PartLaws] | CfstError


def calls(
    sections: CrossSections, plan: Plan, model: Model, settings: Settings, rough: bool = False
) -> Iterator[Call]:
    """The plan's rows are distinct, and in order."""
    for places in _alike(plan):
        solver, first = int(plan.solver[places[0]]), places[0]
        own = settings_for(plan, first, settings)
        if solver == STUB:
            fineness = Fineness.WHOLE_PARTS
        else:
            fineness = Fineness.CELLS if plan.biaxial[first] else Fineness.STRIPS
        meshing = Meshing(fineness, own.mesh, PATH_REACH if own.strains else reach_of(own))
        for some in portions(places, meshing, curve_points("strains", own.strains, own.points)):
            part = plan if len(some) == len(plan) else plan[some]
            try:
                yield Call(
                    some, solver, _traced(subset(sections, part.row), part, model, meshing, own, rough)
                )
            except CfstError as error:
                yield Call(some, solver, error)


def _alike(plan: Plan) -> Iterator[AnyArray]:
    """The places in the plan, in groups that need the same kernel, mesh and stations."""
    needs = [plan.solver, plan.restrained]
    if plan.biaxial.any():
        needs += [plan.biaxial, plan.coarse, plan.loaded_both_ways]
    table, left = np.array(needs), np.ones(len(plan), dtype=bool)
    while left.any():
        same = (table == table[:, left.argmax(), None]).all(axis=0)
        left &= ~same
        yield np.flatnonzero(same)


class Loads(NamedTuple):
    """For each row of a plan, in kN; NaN where there is none."""

    capacity: Array
    reached: Array  # the same, or the greatest load before equilibrium was lost


def loads_of(
    sections: CrossSections, plan: Plan, model: Model, settings: Settings, rough: bool = False
) -> Loads:
    """`rough` members take long steps, to their first peak."""
    loads = Loads(np.full(len(plan), np.nan), np.full(len(plan), np.nan))
    for places, _, outcome in calls(sections, plan, model, replace(settings, curves=False), rough):
        if not isinstance(outcome, CfstError):
            traces, laws = outcome
            unfinished = (traces.stop == stops.NO_EQUILIBRIUM) & traces.still_rising
            sound = laws.notes.sound(len(places)) & ~unfinished
            loads.capacity[places] = np.where(sound, traces.peak["N"], np.nan)
            loads.reached[places] = traces.peak["N"]
    return loads


def settings_for(plan: Plan, place: int, settings: Settings) -> Settings:
    """Cells cost far more than strips, so a member that is loaded about both axes has fewer each way.

    One that needs them only for a sideways bow has fewer still, and fewer stations.
    """
    if not plan.biaxial[place]:
        return settings
    mesh, stations = settings.mesh, settings.stations
    if plan.coarse[place]:
        mesh = max(mesh // 2, min(mesh, _LEAST_COARSE_MESH))
        stations = max(stations // 2 + 1, min(stations, _LEAST_COARSE_STATIONS))
    elif plan.loaded_both_ways[place]:
        mesh = max(7 * mesh // 10, min(mesh, _LEAST_BIAXIAL_MESH))
    return replace(settings, mesh=mesh, stations=stations)


def _traced(
    sections: CrossSections, plan: Plan, model: Model, meshing: Meshing, settings: Settings, rough: bool
) -> tuple[Traces, PartLaws]:
    s, solver = sections.batch, plan.solver[0]
    meshed, laws = assemble(sections, model, meshing, plan.degrees, plan.loading(sections))
    assert laws.bow is not None
    if settings.strains:
        paths = [np.array(settings.strains)] * len(s)
        return trace_cyclic_strain(meshed, s.L, s.preload, paths, settings), laws
    if solver == STUB:
        return trace_stubs(meshed, s.L, s.preload, settings), laws
    bow = plan.bow(laws.bow)
    if solver == SINE:
        traces = trace_sines(meshed, plan.L, plan.e_top + bow.real, s.preload, settings)
    else:
        traces = _members(meshed, plan, bow, s.preload, settings, rough)
    against_load = np.cos(plan.bow_turn - plan.load_turn) < _OPPOSITE
    signed = np.where(against_load, -laws.bow, laws.bow)
    traces.peak["bow"] = np.where(np.isnan(plan.stated_bow), signed, plan.stated_bow)
    return traces, laws


def member_bows(bow: AnyArray, L: Array) -> list[Array]:
    """The parts of `Plan.bow` along y and x. A straight member would never bend, so neither is zero."""
    least = LEAST_BOW * L
    return [np.where(np.abs(part) > least, part, least) for part in (bow.real, bow.imag)]


def _members(
    meshed: MeshedSections, plan: Plan, bow: AnyArray, preload: Array, settings: Settings, rough: bool
) -> Traces:
    # Imported here so that a run without members never loads their kernels.
    from cfst_solvers.member.traces import MemberLoading, trace_members

    along, across = member_bows(bow, plan.L)
    loading = MemberLoading(
        L=plan.L,
        e_top=plan.e_top,
        e_bottom=plan.e_bottom,
        e_lateral_top=plan.e_lateral_top,
        e_lateral_bottom=plan.e_lateral_bottom,
        bow=along,
        bow_lateral=across,
        spring_top=plan.spring_top,
        spring_bottom=plan.spring_bottom,
        hinge_length=np.minimum(settings.hinge_length * plan.depth, plan.L),
        preload=preload,
    )
    return trace_members(meshed, loading, bool(plan.biaxial[0]), settings, rough)
