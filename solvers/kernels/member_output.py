"""A member's state as the quantities of its curve and of its deflected shape."""

from fibre.jit import inner
from materials.arrays import Array
from solvers.kernels import member_newton as newton
from solvers.kernels.member_hinges import extremes
from solvers.kernels.member_newton import (
    CURVATURE,
    DEFLECTION,
    LOAD,
    STRAIN,
    Frame,
    Member,
)

# The rows that `record` and `record_shape` write, in kN and kN·m.
CURVE_ROWS = (
    *("N", "shortening", "strain", "strain_max", "strain_min"),
    *("um", "um_lateral", "M", "M_lateral", "curvature", "curvature_lateral"),
)
SHAPE_ROWS = ("z", "u", "u_lateral", "M", "M_lateral", "curvature")


@inner
def _shortening(m: Member, frame: Frame, state: Array) -> float:
    """Between the two points of load: axial strain, bowing, and the ends' turn times their eccentricity."""
    top, h, offset = len(state) - 2, m.spacing, frame.offset
    total = 0.0
    for i in range(top + 1):
        total += state[i, STRAIN] * (h if 0 < i < top else h / 2) + state[i, newton.HINGE_SHORTENING]
    for plane in range(2):
        for i in range(top):
            rise = state[i + 1, DEFLECTION + plane] - state[i, DEFLECTION + plane]
            total += rise * (rise / 2 + offset[i + 1, 2 + plane] - offset[i, 2 + plane]) / h
        for side in range(2):
            end, inward = (top, -1) if side else (0, 1)
            total += offset[end, plane] * newton.end_rotation(state, h, end, inward, plane)
    return total


@inner
def record(m: Member, frame: Frame, edge: Array, state: Array, critical: int, curves: Array, at: int) -> None:
    high, low, _ = extremes(edge, state, critical)
    curves[0, at], curves[1, at] = state[-1, LOAD] * 1e-3, _shortening(m, frame, state)
    curves[2, at], curves[3, at], curves[4, at] = state[critical, STRAIN], high, low
    for plane in range(2):
        acts = m.biaxial or plane == 0
        curves[5 + plane, at] = state[len(frame.offset) // 2, DEFLECTION + plane] * acts
        curves[7 + plane, at] = newton.moment(frame, state, critical, plane) * 1e-6 * acts
        curves[9 + plane, at] = state[critical, CURVATURE + plane] * acts


@inner
def record_shape(m: Member, frame: Frame, state: Array, shapes: Array, first: int) -> None:
    for i in range(len(state) - 1):
        shapes[0, first + i], shapes[5, first + i] = i * m.spacing, state[i, CURVATURE]
        for plane in range(2):
            acts = m.biaxial or plane == 0
            shapes[1 + plane, first + i] = state[i, DEFLECTION + plane] * acts
            shapes[3 + plane, first + i] = newton.moment(frame, state, i, plane) * 1e-6 * acts
