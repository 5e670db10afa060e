"""Moment–curvature of sections under a constant axial load, about any axis."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import CfstError, InputError
from cfst_common.memory import check_memory
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import Meshing, assemble, portions, sections_of, subset
from cfst_fibre.sections.cross_sections import CrossSections, Loading
from cfst_fibre.sections.meshing import Fineness
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member, Rejected
from cfst_solvers import cautions
from cfst_solvers.collecting import Collector
from cfst_solvers.section.traces import trace_bending, trace_cyclic_bending
from cfst_solvers.settings import Settings
from cfst_solvers.setups.measures import add_intervals, section_measures
from cfst_solvers.solution import CURVE_KINDS, Solution
from cfst_solvers.stepping.turning_points import curve_points, has_short_reversal
from cfst_solvers.traces import PATH_REACH, reach_of

KIND = "moment_curvature"
_PURE_BENDING = 100.0  # an e/D that stands for no axial load
_BISECTIONS = 10
NOTABLE_SIDEWAYS_MOMENT = 0.02


def moment_curvatures(
    rows: Batch | Sequence[Member | Rejected],
    N: Any,
    angle: Any,
    model: Model,
    settings: Settings,
    directed: bool = False,
) -> Solution:
    """`N` in kN and `angle` in degrees are one number, or one for each row.

    The strain gradient points `angle` from the depth towards the width. M acts along it, and
    M_lateral across it. If `directed`, it is the moment that points that way, and M_lateral is zero.
    """
    return bend(Batch.of(rows), N, angle, model, settings, directed).solution()


def bend(
    batch: Batch, N: Any, angle: Any, model: Model, settings: Settings, directed: bool = False
) -> Collector:
    loads, angles = np.empty((2, len(batch)))
    loads[:], angles[:] = N, angle
    if settings.curvatures and directed:
        raise InputError("a path of curvatures follows an angle; it cannot hold the moment's direction")
    collector = Collector(batch, model.name)
    reach = PATH_REACH if settings.curvatures else reach_of(settings)
    meshing = Meshing(Fineness.CELLS if directed else Fineness.STRIPS, settings.mesh, reach)
    most_points = curve_points("curvatures", settings.curvatures, settings.points)
    if settings.curves:
        check_memory(8 * len(CURVE_KINDS[KIND]) * most_points * len(batch), "solve fewer rows at a time")
    for rows, group in batch.alike():
        every = sections_of(group, model)
        collector.put(rows, section_measures(every))
        for some in portions(np.arange(len(rows)), meshing, most_points):
            sections, own = subset(every, some), rows[some]
            try:
                loading = loading_under(sections, loads[own], angles[own], model, settings)
                meshed, laws = assemble(sections, model, meshing, angles[own], loading)
            except CfstError as error:
                collector.fail(own, error)
                continue
            if settings.curvatures:
                paths = [np.array(settings.curvatures)] * len(own)
                traces = trace_cyclic_bending(meshed, loads[own], sections.batch.preload, paths, settings)
                laws.notes.warn(
                    np.full(len(own), has_short_reversal(settings.curvatures)), cautions.SHORT_REVERSAL
                )
            else:
                traces = trace_bending(meshed, loads[own], sections.batch.preload, settings, directed)
            share = np.abs(traces.peak["M_lateral"] / traces.peak["M"])
            laws.notes.warn(share > NOTABLE_SIDEWAYS_MOMENT, cautions.SIDEWAYS_MOMENT, share=share)
            traces.curve["angle"] = angles[own, None].repeat(traces.curve["M"].shape[1], axis=1)
            collector.add_traces(own, KIND, traces, laws)
    cautions.warn_of_input(batch, collector.notes)
    if model._scatter is not None:
        add_intervals(collector, model, settings, beams=loads == 0, usual=angles % 90 == 0)
    return collector


def loading_under(
    sections: CrossSections, loads: Array, angles: Array, model: Model, settings: Settings
) -> Loading | None:
    """For a law that reads the eccentricity, e = M_max/N."""
    if not model._depends_on_loading():
        return None
    depth = sections.depth(90 * np.round(angles / 90))
    largest = _PURE_BENDING * np.minimum(sections.depth(0 * angles), sections.depth(0 * angles + 90))
    peaks_only = replace(settings, curves=False)
    meshing = Meshing(Fineness.STRIPS, settings.mesh, reach_of(settings))

    def at(arms: Array) -> Loading:
        return Loading(0 * arms, arms, depth)

    def arms_found(arms: Array) -> Array:
        meshed, _ = assemble(sections, model, meshing, angles, at(arms))
        moments = trace_bending(meshed, loads, sections.batch.preload, peaks_only).peak["M"]
        return np.minimum(1e3 * np.nan_to_num(moments).clip(0) / np.maximum(loads, 1e-9), largest)

    if not (loads > 0).any():
        return at(largest)
    # Eccentricity weakens the laws, so the arms found with the most and with none bracket the answer.
    low, high = arms_found(largest), arms_found(0 * largest)
    for _ in range(_BISECTIONS):
        if np.allclose(low, high, rtol=1e-3, atol=0):
            break
        middle = (low + high) / 2
        carried = arms_found(middle) >= middle
        low, high = np.where(carried, middle, low), np.where(carried, high, middle)
    return at(np.where(loads > 0, low, largest))
