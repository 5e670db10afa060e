"""Moment–curvature of sections under a constant axial load, about any axis."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fibre.assembly import ANY_AXIS, ONE_AXIS
from fibre.member import Rejected
from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import Array
from solvers.collecting import Collector
from solvers.grouping import assembled_groups
from solvers.planning import Plan
from solvers.section_traces import trace_bending
from solvers.settings import Settings
from solvers.solution import Solution

if TYPE_CHECKING:
    from fibre.section import Column
    from solvers.collecting import Row

KIND = "moment_curvature"
_PURE_BENDING = 100.0  # an e/D that stands for no axial load
_BISECTIONS = 10


def bending_plan(row: "Specimen | Column", degrees: float) -> Plan:
    """Polygons are cut into strips at any angle; a built-in shape's strips run across D only."""
    resolving = ANY_AXIS if isinstance(row, Specimen) and degrees % 180 else ONE_AXIS
    return Plan(row, KIND, resolving, np.nan, (0.0, 0.0, 0.0, 0.0), degrees)


def as_section(row: Any, e: float = 0.0) -> Any:
    """The row without its length and ends, for laws that depend on them."""
    if not isinstance(row, Specimen):
        return row
    return row.replace(L=None, e=e, e_bottom=None, e_lateral=0.0, e_lateral_bottom=None, braced=True)


def moment_curvatures(
    rows: Sequence["Row"], N: Any, angle: Any, model: Model, settings: Settings
) -> Solution:
    """`N` in kN and `angle` in degrees are one number, or one for each row.

    The strain gradient points `angle` from the depth towards the width. M acts along it, and
    M_lateral across it. A law that depends on the eccentricity is given M_max/N.
    """
    loads, angles = (np.broadcast_to(np.asarray(values, dtype=float), len(rows)) for values in (N, angle))
    sections = sections_under(rows, loads, angles, model, settings)
    solution = _bend(rows, sections, loads, angles, model, settings)
    if model._scatter is not None:
        model._scatter.add_intervals(solution.cases, beams=loads == 0)
    return solution


def sections_under(
    rows: Sequence["Row"], loads: Array, angles: Array, model: Model, settings: Settings
) -> Sequence[Any]:
    """The rows as the laws should see them: for a law that reads the eccentricity, with e = M_max/N."""
    if not model._depends_on_loading():
        return rows
    largest = _PURE_BENDING * np.array(
        [min(row.D, row.B) if isinstance(row, Specimen) else 0.0 for row in rows]
    )
    peaks_only = replace(settings, curves=False)

    def at(arms: Array) -> list[Any]:
        return [as_section(row, e) for row, e in zip(rows, arms.tolist(), strict=True)]

    def arms_found(arms: Array) -> Array:
        moments = _bend(rows, at(arms), loads, angles, model, peaks_only).cases["M_max"]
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


def _bend(
    rows: Sequence["Row"],
    sections: Sequence["Row"],
    loads: Array,
    angles: Array,
    model: Model,
    settings: Settings,
) -> Solution:
    collector = Collector(rows, model.name)
    plans = {
        i: bending_plan(row, degrees)
        for i, (row, degrees) in enumerate(zip(sections, angles.tolist(), strict=True))
        if not isinstance(row, Rejected)
    }
    for numbers, _, assembly, sound in assembled_groups(plans, model, settings, collector):
        traces = trace_bending(
            assembly.sections, loads[numbers], collector.cases["preload"][numbers], settings
        )
        traces.curve["angle"] = np.repeat(angles[numbers, None], traces.curve["M"].shape[1], axis=1)
        collector.add_traces(numbers, KIND, traces, sound)
    return collector.solution()
