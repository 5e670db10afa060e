"""Calling the member kernel."""

from typing import NamedTuple

import numpy as np

from fibre.kernels.resultants import Sections, new_work
from materials.arrays import Array
from solvers.kernels import member_newton, member_output, member_path, stepping
from solvers.settings import Settings
from solvers.traces import Outputs, Traces, limits_of


class MemberLoading(NamedTuple):
    """A value for each case, in mm and kN. The mesh's y is the plane of bending, and its x is lateral."""

    L: Array
    e_top: Array
    e_bottom: Array
    e_lateral_top: Array
    e_lateral_bottom: Array
    bow: Array  # of either sign, and never zero
    bow_lateral: Array
    spring_top: Array  # kN·m/rad: zero if pinned, infinite if fixed
    spring_bottom: Array
    hinge_length: Array
    preload: Array


def trace_members(sections: Sections, given: MemberLoading, biaxial: bool, settings: Settings) -> Traces:
    """The cases are all pinned, or all restrained."""
    stations, limits = settings.stations | 1, limits_of(settings, sections.unloading)
    if given.spring_top[0] or given.spring_bottom[0]:
        # The buckled wave may be half as long.
        stations = 2 * stations - 1
    loading = np.column_stack(
        [
            *(given.e_bottom, given.e_lateral_bottom, given.e_top, given.e_lateral_top),
            *(given.bow, given.bow_lateral, given.L, 1e6 * given.spring_bottom, 1e6 * given.spring_top),
            *(given.hinge_length, 1e3 * given.preload),
        ]
    )
    frame = member_newton.Frame(
        np.zeros((stations, 4)),
        np.zeros((stations, member_newton.SECTION_COLUMNS)),
        np.zeros((stations, 5, member_newton.TERMS)),
        np.zeros((7, member_newton.TERMS + 1)),
        np.zeros((2, stations + 1, member_newton.STATE_COLUMNS)),
    )
    outputs = Outputs.empty(len(loading), len(member_output.CURVE_ROWS), limits.points)
    shapes = np.empty((len(member_output.SHAPE_ROWS), len(loading), stations if settings.curves else 0))
    member_path.solve_members(
        biaxial,
        sections,
        loading,
        limits,
        new_work(sections, stations, sections.unloading),
        frame,
        np.empty((2, stepping.MOST_STEPS, 3)),
        np.empty((2, stepping.MOST_STEPS, stations + 1, member_newton.STATE_COLUMNS)),
        *outputs,
        shapes.reshape(len(shapes), -1),
    )
    traces = outputs.named(member_output.CURVE_ROWS)
    traces.shape.update(zip(member_output.SHAPE_ROWS, shapes, strict=True))
    return traces
