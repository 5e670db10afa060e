"""Calling the member kernel."""

from typing import NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.kernels.layout import records
from cfst_fibre.sections.packing import MeshedSections, Straining
from cfst_solvers.member.output import CurvePoint, Results, ShapePoint
from cfst_solvers.member.path import States, solve_members
from cfst_solvers.member.state import MEMBER, Frame, Records
from cfst_solvers.settings import Settings
from cfst_solvers.stepping.limits import Log
from cfst_solvers.traces import Traces, limits_of

# A hinge at a restrained end has a steep curvature beside it, so stations are added, this many gaps away.
_NEAR_AN_END = np.array([0.125, 0.25, 0.5, 0.75, 1.5])
_LEAST_GAP = 1 / 512  # of the length; any closer, and they would soften with the hinge
_TOLERANCE = 1e-6
_GROWTH_WITH_MEMORY = 0.03  # the history must see the path closely
_ROUGH_TOLERANCE, _ROUGH_GROWTH, _ROUGH_STOP = 5e-4, 0.4, 0.99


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


def _members(given: MemberLoading, biaxial: bool, spaces: int) -> Records:
    members = records(len(given.L), MEMBER)
    sideways = 1j if biaxial else 0
    members["L"] = given.L
    members["e_top"] = given.e_top + sideways * given.e_lateral_top
    members["e_bottom"] = given.e_bottom + sideways * given.e_lateral_bottom
    members["bow"] = given.bow + sideways * given.bow_lateral
    members["spring_top"], members["spring_bottom"] = 1e6 * given.spring_top, 1e6 * given.spring_bottom
    members["hinge_length"], members["preload"] = given.hinge_length, 1e3 * given.preload
    members["biaxial"], members["restrained"] = biaxial, given.restrained
    # Between pins the symmetric mode is always the lowest. With restrained ends it need not be.
    members["mirrored"] = (members["e_top"] == members["e_bottom"]) & ~members["restrained"]
    members["spaces"], members["last"] = spaces, np.where(members["mirrored"], spaces // 2, spaces)
    return members


def trace_members(
    sections: MeshedSections, given: MemberLoading, biaxial: bool, settings: Settings, rough: bool = False
) -> Traces:
    """The cases are all pinned, or all restrained.

    `rough` is for screening: it takes long steps, and stops soon after the first peak.
    """
    spaces, limits = (settings.stations | 1) - 1, limits_of(settings)
    if sections.remembers(Straining.BENDING):
        limits = limits._replace(growth=_GROWTH_WITH_MEMORY)
    if rough:
        limits = limits._replace(growth=_ROUGH_GROWTH, stop_fraction=_ROUGH_STOP)
    places = np.arange(spaces + 1.0)
    if given.restrained.any():
        # The buckled wave may be half as long.
        spaces *= 2
        near = _NEAR_AN_END[_LEAST_GAP * spaces <= _NEAR_AN_END]
        places = np.sort(np.concatenate([np.arange(spaces + 1), near, spaces - near]))
    members = _members(given, biaxial, len(places) - 1)
    members["tolerance"] = _ROUGH_TOLERANCE if rough else _TOLERANCE
    stations = len(places)
    elastic = sections.elastic_stiffness()
    members["EA"], members["radius"] = elastic.EA, np.sqrt(elastic.EIy / elastic.EA)
    out = Results.empty(len(members), limits.points, stations)
    work = sections.new_work(Straining.BENDING, stations, copies=stations)
    frame, log, states = Frame.at(places / spaces), Log.empty(limits.points), States.empty(stations)
    solve_members(sections.tables, members, limits, work, frame, log, states, out)
    shapes = out.shapes[..., places % 1 == 0] if limits.points else ()
    return Traces(
        out.summary["stop"],
        out.summary["count"],
        out.summary["still_rising"],
        peak=dict(zip(CurvePoint._fields, out.peaks, strict=True)),
        curve=dict(zip(CurvePoint._fields, out.curves, strict=True)),
        shape=dict(zip(ShapePoint._fields, shapes, strict=False)),
    )
