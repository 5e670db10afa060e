"""Calling the member kernel."""

from typing import NamedTuple

import numpy as np
from fibre.kernels.layout import Sections, new_work, records

from materials.arrays import AnyArray, Array
from solvers.kernels.member_output import CurvePoint, ShapePoint
from solvers.kernels.member_path import Results, Trail, solve_members
from solvers.kernels.member_state import MEMBER, Frame, Records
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

    @property
    def restrained(self) -> AnyArray:
        return (self.spring_top != 0) | (self.spring_bottom != 0)


def _members(given: MemberLoading, biaxial: bool, stations: int) -> Records:
    members = records(len(given.L), MEMBER)
    sideways = 1j if biaxial else 0
    members["e_top"] = given.e_top + sideways * given.e_lateral_top
    members["e_bottom"] = given.e_bottom + sideways * given.e_lateral_bottom
    members["bow"] = given.bow + sideways * given.bow_lateral
    members["spring_top"], members["spring_bottom"] = 1e6 * given.spring_top, 1e6 * given.spring_bottom
    members["hinge_length"], members["preload"] = given.hinge_length, 1e3 * given.preload
    members["spaces"], members["spacing"] = stations - 1, given.L / (stations - 1)
    members["biaxial"], members["restrained"] = biaxial, given.restrained
    # Between pins the symmetric mode is always the lowest. With restrained ends it need not be.
    members["mirrored"] = (members["e_top"] == members["e_bottom"]) & ~members["restrained"]
    return members


def trace_members(
    sections: Sections, given: MemberLoading, biaxial: bool, settings: Settings, rough: bool = False
) -> Traces:
    """The cases are all pinned, or all restrained.

    `rough` is for screening: it takes long steps, and stops soon after the first peak.
    """
    stations, limits = settings.stations | 1, limits_of(settings, sections.unloading)
    if given.restrained.any():
        # The buckled wave may be half as long.
        stations = 2 * stations - 1
    if rough:
        limits = limits._replace(growth=0.4, stop_fraction=0.99)
    members = _members(given, biaxial, stations)
    members["tolerance"] = 5e-4 if rough else 1e-6
    outputs = Outputs.empty(len(members), len(CurvePoint._fields), limits.points)
    curves = outputs.curves.reshape(len(CurvePoint._fields), len(members), limits.points)
    shapes = np.empty((len(ShapePoint._fields), len(members), stations if settings.curves else 0))
    results = Results(outputs.places, outputs.summary, outputs.peaks, curves, shapes)
    work = new_work(sections, stations, copies=stations)
    solve_members(sections, members, limits, work, Frame.empty(stations), Trail.empty(stations), results)
    traces = outputs.named(CurvePoint._fields)
    traces.shape.update(zip(ShapePoint._fields, shapes, strict=True))
    return traces
