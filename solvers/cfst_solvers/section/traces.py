"""Calling the kernels for one section's path: stubs, sine members and moment–curvature.

Each argument after `sections` has a value for each case, in mm and kN.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.kernels import layout, response
from cfst_fibre.kernels.layout import records
from cfst_fibre.sections.packing import MeshedSections, Straining
from cfst_solvers.section import cycles as section_cycles
from cfst_solvers.section import path as section_path
from cfst_solvers.section import point as section_point
from cfst_solvers.section.point import BENDING, SINE, STUB
from cfst_solvers.settings import Settings
from cfst_solvers.stepping.limits import MOST_STEPS, Limits, Log
from cfst_solvers.stepping.turning_points import by_straining, room_for, routes_of
from cfst_solvers.traces import LEAST_BOW, USUAL_GROWTH, Traces, limits_of

_GROWTH_WITH_MEMORY = USUAL_GROWTH / 3  # the history must see the path closely
_BENT = ("strain", "curvature", "N", "M", "strain_max", "strain_min")
_QUANTITIES = {
    STUB: ("strain", "N", "N_concrete", "N_steel"),
    SINE: (*_BENT, "um"),
    BENDING: (*_BENT, "M_lateral", "curvature_lateral"),
}
_ROWS = {
    kind: [(name, section_point.ROWS.index(name)) for name in names] for kind, names in _QUANTITIES.items()
}


def _loading(preload: Array, axial_load: Any = 0.0, lever: Any = 0.0, deflection: Any = 0.0) -> Any:
    loading = records(len(preload), section_point.LOADING)
    loading["preload"], loading["axial_load"] = 1e3 * preload, 1e3 * axial_load
    loading["lever"], loading["deflection"] = lever, deflection
    return loading


def _limits(sections: MeshedSections, settings: Settings) -> Limits:
    limits = limits_of(settings)
    return limits._replace(growth=_GROWTH_WITH_MEMORY) if sections.remembers(Straining.BENDING) else limits


def _outputs(cases: int, points: int) -> tuple[Any, Array, Array]:
    peaks = np.empty((len(section_point.ROWS), cases))
    peaks.fill(np.nan)
    return records(cases, section_path.SUMMARY), peaks, np.empty((len(peaks), cases * points))


def _named(kind: int, summary: Any, peaks: Array, curves: Array) -> Traces:
    curves = curves.reshape(*peaks.shape, -1)
    return Traces(
        summary["stop"],
        summary["count"],
        summary["still_rising"],
        {name: peaks[row] for name, row in _ROWS[kind]},
        {name: curves[row] for name, row in _ROWS[kind]},
        {},
    )


def _trace(
    kind: int, sections: MeshedSections, loading: Any, limits: Limits, hulls: Array | None = None
) -> tuple[Traces, Any]:
    work = sections.new_work(Straining.ONE_WAY if kind == STUB else Straining.BENDING, 1, MOST_STEPS)
    log, solutions = Log.empty(limits.points), records(MOST_STEPS, section_path.SOLUTION)
    outputs = _outputs(len(loading), limits.points)
    section_path.solve_paths(kind, sections.tables, loading, limits, work, log, solutions, hulls, *outputs)
    return _named(kind, *outputs), outputs[0]


def trace_stubs(sections: MeshedSections, L: Array, preload: Array, settings: Settings) -> Traces:
    traces, summary = _trace(STUB, sections, _loading(preload), limits_of(settings, stub=True))
    strain = traces.peak["strain"]
    traces.peak.update(
        stiffness=summary["stiffness"], ductility=summary["strain_at_85"] / strain, shortening=strain * L
    )
    return traces


def trace_sines(
    sections: MeshedSections, length: Array, lever: Array, preload: Array, settings: Settings
) -> Traces:
    """`length` is the effective one, and `lever` the eccentricity plus the bow."""
    lever = np.maximum(np.abs(lever), LEAST_BOW * length)
    loading = _loading(preload, lever=lever, deflection=(length / math.pi) ** 2)
    return _trace(SINE, sections, loading, _limits(sections, settings))[0]


def trace_bending(
    sections: MeshedSections, N: Array, preload: Array, settings: Settings, free_sideways: bool = False
) -> Traces:
    """Moment–curvature of each section under its axial load.

    The strain gradient keeps to y. With `free_sideways` the moment does instead, which needs a 2-D mesh.
    """
    limits, hulls = _limits(sections, settings), sections.tables.edge if free_sideways else None
    return _trace(BENDING, sections, _loading(preload, N), limits, hulls)[0]


def _trace_cycles(
    kind: int, sections: MeshedSections, loading: Any, turning_points: Sequence[Array], settings: Settings
) -> Traces:
    routes, cyclic = routes_of(turning_points, settings.points)
    outputs = summary, peaks, curves = _outputs(len(loading), room_for(routes) if settings.curves else 0)
    curves = curves.reshape(*peaks.shape, -1)
    progress, states = records(1, section_cycles.PROGRESS), records(2, section_cycles.STATE)
    for straining, cases in by_straining(cyclic):
        work = sections.new_work(straining, 1)
        section_cycles.solve_cycles(
            kind, sections.tables, cases, loading, routes, work, progress, states, summary, peaks, curves
        )
    traces = _named(kind, *outputs)
    strength = "N" if kind == STUB else "M"
    traces.peak[strength] = np.abs(traces.peak[strength])
    return traces


def trace_cyclic_bending(
    sections: MeshedSections, N: Array, preload: Array, curvatures: Sequence[Array], settings: Settings
) -> Traces:
    """Moment–curvature through each case's turning points, in 1/mm. The laws must reach `PATH_REACH`."""
    return _trace_cycles(BENDING, sections, _loading(preload, N), curvatures, settings)


def trace_cyclic_strain(
    sections: MeshedSections, L: Array, preload: Array, strains: Sequence[Array], settings: Settings
) -> Traces:
    """A stub through each case's turning points of strain. The laws must reach `PATH_REACH`."""
    traces = _trace_cycles(STUB, sections, _loading(preload), strains, settings)
    traces.peak["shortening"] = traces.peak["strain"] * L
    return traces


def fibres_after(
    sections: MeshedSections, planes: Array, preloaded: bool, cyclic: bool = False
) -> tuple[Array, Array]:
    """The strain and stress in each cell that has area, once the first section has been through `planes`.

    These are rows of centre strain, ky and kx. If `preloaded`, the concrete is cast at the first.
    """
    work = sections.new_work(Straining.REVERSED if cyclic else Straining.BENDING, 1)
    out = records(len(work.fibres), layout.STRESSED)
    response.strain_fibres(
        sections.tables, work, np.ascontiguousarray(planes, dtype=float), bool(preloaded), out
    )
    used = slice(work.parts["last"][-1])
    present = work.fibres["area"][used] != 0
    return out["strain"][used][present], out["stress"][used][present]
