"""Calling the kernel for one section's path: stubs, sine members and moment–curvature.

Each argument after `sections` has a value for each case, in mm and kN.
"""

import math

import numpy as np

from fibre.kernels.resultants import Sections, new_work
from materials.arrays import Array
from solvers.kernels import section_path, stepping
from solvers.kernels.stepping import Limits
from solvers.settings import Settings
from solvers.traces import LEAST_BOW, Outputs, Traces, limits_of

_SECTION_ROWS = ("strain", "curvature", "N", "M", "strain_max", "strain_min")


def _trace(kind: int, sections: Sections, loading: Array, limits: Limits) -> Outputs:
    outputs = Outputs.empty(len(loading), section_path.CURVE_ROWS, limits.points)
    section_path.solve_paths(
        kind,
        sections,
        loading,
        limits,
        # A stub's fibres never reverse.
        new_work(sections, 1, sections.unloading and kind != section_path.STUB),
        np.empty((2, stepping.MOST_STEPS, section_path.PATH_COLUMNS)),
        *outputs,
    )
    return outputs


def _loading(cases: int, **columns: Array) -> Array:
    loading = np.zeros((cases, 4))
    for name, values in columns.items():
        loading[:, getattr(section_path, name)] = values
    return loading


def trace_stubs(sections: Sections, L: Array, preload: Array, settings: Settings) -> Traces:
    loading = _loading(len(L), PRELOAD=1e3 * preload)
    outputs = _trace(section_path.STUB, sections, loading, limits_of(settings, False, stub=True))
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
    traces.peak["shortening"] = strain * L
    return traces


def trace_sines(
    sections: Sections, length: Array, lever: Array, preload: Array, settings: Settings
) -> Traces:
    """`length` is the effective one, and `lever` the eccentricity plus the bow."""
    loading = _loading(
        len(length),
        LEVER=np.maximum(np.abs(lever), LEAST_BOW * length),
        DEFLECTION=(length / math.pi) ** 2,
        PRELOAD=1e3 * preload,
    )
    limits = limits_of(settings, sections.unloading)
    return _trace(section_path.SINE, sections, loading, limits).named((*_SECTION_ROWS, "um"))


def trace_bending(sections: Sections, N: Array, preload: Array, settings: Settings) -> Traces:
    """Moment–curvature of each section under its axial load."""
    loading = _loading(len(N), AXIAL_LOAD=1e3 * N, PRELOAD=1e3 * preload)
    limits = limits_of(settings, sections.unloading)
    return _trace(section_path.BENDING, sections, loading, limits).named((*_SECTION_ROWS, "M_lateral"))
