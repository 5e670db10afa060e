"""A member's state as the quantities of its curve and of its deflected shape, in mm, kN and kN·m."""

from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inner
from cfst_fibre.kernels import layout
from cfst_solvers.member.hinges import extremes
from cfst_solvers.member.state import Record, Records, dot, moment


class CurvePoint(NamedTuple):
    N: float
    shortening: float
    strain: float
    strain_max: float
    strain_min: float
    um: float
    um_lateral: float
    M: float
    M_lateral: float
    curvature: float
    curvature_lateral: float


LOAD = CurvePoint._fields.index("N")
_SUMMARY = layout.record("", "stop count", "still_rising")


class ShapePoint(NamedTuple):
    z: float
    u: float
    u_lateral: float
    M: float
    M_lateral: float
    curvature: float


class Results(NamedTuple):
    """In each array of numbers, the first axis is the quantity and the second the case."""

    summary: Records
    peaks: Array
    curves: Array
    shapes: Array

    @classmethod
    def empty(cls, cases: int, points: int, stations: int) -> "Results":
        return cls(
            summary=layout.records(cases, _SUMMARY),
            peaks=np.full((len(CurvePoint._fields), cases), np.nan),
            curves=np.empty((len(CurvePoint._fields), cases, points)),
            shapes=np.empty((len(ShapePoint._fields), cases, stations if points else 0)),
        )


@inner
def _shortening(m: Record, sites: Records, state: Records) -> float:
    """Between the two points of load: axial strain, bowing, and the ends' turn times their eccentricity."""
    total = 0.0
    for i in range(m.last):
        rise = state[i + 1].deflection - state[i].deflection
        total += state[i].shortening + dot(rise, 0.5 * rise + sites[i + 1].bow - sites[i].bow) / sites[i].gap
    total += dot(m.e_bottom, state[0].turn)
    last = state[m.last]
    return last.shortening + (2 * total if m.mirrored else total + dot(m.e_top, last.turn))


@inner
def record(m: Record, sites: Records, edge: Array, state: Records, critical: int, out: Array) -> None:
    station, um = state[critical], state[m.spaces // 2].deflection
    high, low, _ = extremes(edge, station.strain, station.curvature)
    M = 1e-6 * moment(sites[critical], station)
    point = CurvePoint(
        N=1e-3 * station.N,
        shortening=_shortening(m, sites, state),
        strain=station.strain,
        strain_max=high,
        strain_min=low,
        um=um.real,
        um_lateral=um.imag,
        M=M.real,
        M_lateral=M.imag,
        curvature=station.curvature.real,
        curvature_lateral=station.curvature.imag,
    )
    for row in range(len(point)):
        out[row] = point[row]


@inner
def record_shape(m: Record, sites: Records, state: Records, out: Array) -> None:
    for i in range(m.spaces + 1):
        solved = i if i <= m.last else m.spaces - i
        station = state[solved]
        u, M = station.deflection if 0 < i < m.spaces else 0j, 1e-6 * moment(sites[solved], station)
        point = ShapePoint(
            z=sites[i].height * m.L,
            u=u.real,
            u_lateral=u.imag,
            M=M.real,
            M_lateral=M.imag,
            curvature=station.curvature.real,
        )
        for row in range(len(point)):
            out[row, i] = point[row]
