"""Calling the kernels: their scratch space, their loading tables, and names for what they return."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fibre.assembly import ANY_AXIS, Assembly
from fibre.kernels.resultants import new_work
from fibre.member import larger_end
from materials.arrays import AnyArray, Array
from solvers.kernels import section_path, stepping
from solvers.kernels.stepping import Limits
from solvers.planning import Plan
from solvers.settings import Settings

# A perfectly straight column never leaves the straight path, so this share of L always remains.
LEAST_BOW = 1e-6
_SECTION_ROWS = ("strain", "curvature", "N", "M", "strain_max", "strain_min")


class Traces(NamedTuple):
    """Case i's curve is the first `counts[i]` of its `points` columns."""

    stop: AnyArray
    counts: AnyArray
    still_rising: AnyArray
    peak: dict[str, Array]  # NaN where nothing was solved
    curve: dict[str, Array]  # (cases, points)
    shape: dict[str, Array]  # (cases, stations), for members


def reach_of(settings: Settings) -> float:
    """The strain to which laws are needed; a step may try a little past the limit."""
    return 1.25 * (settings.max_strain or settings.strain_limit)


def _limits(settings: Settings, unloading: bool, stub: bool = False) -> Limits:
    last = settings.max_strain if stub and settings.max_strain else settings.strain_limit
    return Limits(
        float(settings.strain_limit),
        float(last),
        -1.0 if stub else float(settings.stop_fraction),
        # Fibres with a memory need a closer look at the path.
        0.03 if unloading else 0.125,
        int(settings.points) if settings.curves else 0,
    )


class _Outputs(NamedTuple):
    places: Array
    summary: Array
    peaks: Array
    curves: Array
    firsts: AnyArray

    @classmethod
    def empty(cls, cases: int, rows: int, points: int) -> "_Outputs":
        summary = np.zeros((cases, section_path.SUMMARY_COLUMNS))
        peaks, curves = np.full((rows, cases), np.nan), np.empty((rows, cases * points))
        return cls(
            np.empty(max(points, 1)), summary, peaks, curves, np.arange(cases, dtype=np.int64) * points
        )

    def named(self, names: Sequence[str]) -> Traces:
        stop, count, rising = self.summary[:, :3].T.astype(np.int64)
        curves = self.curves.reshape(len(names), len(stop), -1)
        return Traces(
            stop,
            count,
            rising > 0,
            dict(zip(names, self.peaks, strict=True)),
            dict(zip(names, curves, strict=True)),
            {},
        )


def _trace_sections(kind: int, assembly: Assembly, loading: Array, limits: Limits) -> _Outputs:
    outputs = _Outputs.empty(len(loading), section_path.CURVE_ROWS, limits.points)
    section_path.solve_paths(
        kind,
        assembly.sections,
        loading,
        limits,
        # A stub's fibres never reverse.
        new_work(assembly.sections, 1, assembly.unloading and kind != section_path.STUB),
        np.empty((2, stepping.MOST_STEPS, section_path.PATH_COLUMNS)),
        *outputs,
    )
    return outputs


def _loading(cases: int, **columns: Array) -> Array:
    loading = np.zeros((cases, 4))
    for name, values in columns.items():
        loading[:, getattr(section_path, name)] = values
    return loading


def _preloads(plans: Sequence[Plan]) -> Array:
    return 1e3 * np.array([plan.row.preload for plan in plans], dtype=float)


def _bows(plans: Sequence[Plan], assembly: Assembly) -> Array:
    given = np.array([plan.row.bow for plan in plans], dtype=float)
    return np.where(np.isnan(given), assembly.bow, given)


def trace_stubs(plans: Sequence[Plan], assembly: Assembly, settings: Settings) -> Traces:
    loading = _loading(len(plans), PRELOAD=_preloads(plans))
    outputs = _trace_sections(section_path.STUB, assembly, loading, _limits(settings, False, stub=True))
    traces = outputs.named((*_SECTION_ROWS, "N_concrete"))
    # The curvature row is spare here, and the tail of a short curve is unset.
    with np.errstate(all="ignore"):
        traces.curve["N_steel"] = np.subtract(
            traces.curve["N"], traces.curve["N_concrete"], out=traces.curve["curvature"]
        )
    strain = traces.peak["strain"]
    del traces.peak["M"]
    traces.peak["stiffness"] = outputs.summary[:, section_path.STIFFNESS]
    traces.peak["ductility"] = outputs.summary[:, section_path.STRAIN_AT_85] / strain
    traces.peak["shortening"] = strain * np.array([plan.row.L for plan in plans], dtype=float)
    return traces


def trace_sines(plans: Sequence[Plan], assembly: Assembly, settings: Settings) -> Traces:
    length = np.array([(plan.row.L or 0.0) * plan.row.K for plan in plans])
    bow = _bows(plans, assembly)
    lever = np.abs(np.array([plan.eccentricities[0] for plan in plans]) + bow)
    loading = _loading(
        len(plans),
        LEVER=np.maximum(lever, LEAST_BOW * length),
        DEFLECTION=(length / math.pi) ** 2,
        PRELOAD=_preloads(plans),
    )
    limits = _limits(settings, assembly.unloading)
    traces = _trace_sections(section_path.SINE, assembly, loading, limits).named((*_SECTION_ROWS, "um"))
    traces.peak["bow"] = bow
    return traces


def trace_bending(assembly: Assembly, loads: Array, preloads: Array, settings: Settings) -> Traces:
    """Moment–curvature of each section under its axial load, in kN."""
    loading = _loading(len(loads), AXIAL_LOAD=1e3 * loads, PRELOAD=1e3 * preloads)
    limits = _limits(settings, assembly.unloading)
    return _trace_sections(section_path.BENDING, assembly, loading, limits).named(
        (*_SECTION_ROWS, "M_lateral")
    )


def _spring(end: str | float) -> float:
    return {"pinned": 0.0, "fixed": math.inf}[end] if isinstance(end, str) else 1e6 * end


def _member_loading(plan: Plan, bow: float, hinge_length: float) -> tuple[float, ...]:
    """In the order of member_path's columns. The bow lies along the larger end eccentricity."""
    row, (top, bottom, lateral_top, lateral_bottom) = plan.row, plan.eccentricities
    assert row.L is not None
    e, e_lateral = larger_end(plan.eccentricities)
    angle = math.atan2(e_lateral, e + 0.0)
    bows = (
        part if abs(part) > LEAST_BOW * row.L else LEAST_BOW * row.L
        for part in (bow * math.cos(angle), bow * math.sin(angle))
    )
    return (
        *(bottom, lateral_bottom, top, lateral_top, *bows, row.L),
        *(
            _spring(row.end_bottom),
            _spring(row.end_top),
            min(hinge_length * plan.depth, row.L),
            1e3 * row.preload,
        ),
    )


def trace_members(plans: Sequence[Plan], assembly: Assembly, settings: Settings) -> Traces:
    # Imported here so that a run without members never loads their kernels.
    from solvers.kernels import member_newton, member_output, member_path

    stations, limits = settings.stations | 1, _limits(settings, assembly.unloading)
    if not plans[0].row.pinned:
        # The buckled wave may be half as long.
        stations = 2 * stations - 1
    bow = _bows(plans, assembly)
    loading = np.array(
        [
            _member_loading(plan, b, settings.hinge_length)
            for plan, b in zip(plans, bow.tolist(), strict=True)
        ],
        dtype=float,
    )
    frame = member_newton.Frame(
        np.zeros((stations, 4)),
        np.zeros((stations, member_newton.SECTION_COLUMNS)),
        np.zeros((stations, 5, member_newton.TERMS)),
        np.zeros((7, member_newton.TERMS + 1)),
        np.zeros((2, stations + 1, member_newton.STATE_COLUMNS)),
    )
    outputs = _Outputs.empty(len(plans), len(member_output.CURVE_ROWS), limits.points)
    shapes = np.empty((len(member_output.SHAPE_ROWS), len(plans), stations if settings.curves else 0))
    member_path.solve_members(
        plans[0].resolving == ANY_AXIS,
        assembly.sections,
        loading,
        limits,
        new_work(assembly.sections, stations, assembly.unloading),
        frame,
        np.empty((2, stepping.MOST_STEPS, 3)),
        np.empty((2, stepping.MOST_STEPS, stations + 1, member_newton.STATE_COLUMNS)),
        *outputs,
        shapes.reshape(len(shapes), -1),
    )
    traces = outputs.named(member_output.CURVE_ROWS)
    traces.peak["bow"] = bow
    traces.shape.update(zip(member_output.SHAPE_ROWS, shapes, strict=True))
    return traces
