"""Equilibrium of a single section at one point of its path, and the quantities reported there.

Each problem has one control `s` and at most one unknown `z`, so a bracket makes the root search safe.

    STUB     s = uniform strain
    SINE     s = extreme compressive strain, z = curvature;  M = N (e + bow + curvature L²/π²)
    BENDING  s = curvature × half the depth, z = centre strain;  N is constant

`hull` is None unless the section is free to bend sideways, and then no lateral moment acts on it.
"""

import math
from typing import NamedTuple

from cfst_common.arrays import Array
from cfst_fibre.jit.decorators import inlined, inner, number
from cfst_fibre.kernels import response
from cfst_fibre.kernels.layout import Work, record
from cfst_fibre.kernels.response import Forces

STUB, SINE, BENDING = range(3)
# In N and mm. `deflection` is a sine member's for each unit of curvature.
LOADING = record("lever deflection axial_load preload")
# The rows of the curves, in kN and kN·m. A problem writes only those that it has.
ROWS = (
    *("strain", "N", "N_concrete", "N_steel", "curvature", "M", "strain_max", "strain_min"),
    *("um", "M_lateral", "curvature_lateral"),
)
STRAIN, LOAD, N_CONCRETE, N_STEEL, CURVATURE, MOMENT, STRAIN_MAX, STRAIN_MIN = range(8)
UM, M_LATERAL, CURVATURE_LATERAL = range(8, 11)

_TOLERANCE = 1e-6
_MOST_ITERATIONS = 100
# Until a root is bracketed, a move of strain is at most this, and grows by the second number each time.
_FIRST_REACH, _REACH_GROWTH = 2e-4, 1.5
_SINE_REACH, _LEAST_SINE_REACH = 0.25, 1e-6  # the same for a sine member, as a share of its control
_NO_FORCE = 1e-6  # in N or N·mm
# Where there is hardly a lever, or neither load nor moment yet, these shares of the depth and of EA stand in.
_LEAST_ARM, _LEAST_FORCE = 1e-13, 1e-7
_SIDEWAYS_SHARE = 0.1  # the inner, sideways search must be finer than the search that it serves
_ABSURD = 1.0  # a strain, or a curvature in 1/mm


class Problem(NamedTuple):
    kind: int
    top: float
    bottom: float
    lever: float
    deflection: float
    axial_load: float


class Point(NamedTuple):
    """`value` is the load, or the moment in bending. Rates are along the path, for each unit of `s`."""

    found: bool
    z: float
    z_rate: float
    kx: float
    value: float
    rate: float
    N: float
    M: float


class Bracket(NamedTuple):
    low: float
    high: float
    reach: float  # the longest move allowed


@inlined
def plane(p: Problem, s: float, z: float) -> tuple[float, float]:
    """The centre strain and the curvature."""
    if p.kind == BENDING:
        return z, s * (2 / (p.top - p.bottom))
    return s - z * p.top, z


@inlined
def extremes(
    p: Problem, strain: float, curvature: float, kx: float, hull: Array | None
) -> tuple[float, float]:
    if hull is not None:
        return response.extreme_strains(hull, strain, curvature, kx)[:2]
    bending = curvature * p.top, curvature * p.bottom
    return strain + max(bending), strain + min(bending)


@inlined
def _closer(z: float, residual: float, slope: float, bracket: Bracket) -> tuple[float, Bracket]:
    """A safeguarded Newton step towards the nearest root at which the residual rises with z."""
    low, high, reach = bracket
    if residual < 0:
        low = z
    else:
        high = z
    move = -residual / slope
    if not (slope > 0 and abs(move) < reach):
        move = reach if residual < 0 else -reach
        reach *= _REACH_GROWTH
    closer = z + move if low < z + move < high else (low + high) / 2
    return closer, Bracket(low, high, reach)


@inner
def _free_sideways(work: Work, p: Problem, strain: float, ky: float, kx: float) -> tuple[Forces, float]:
    """The forces at the lateral curvature that leaves no lateral moment, and that curvature."""
    depth = p.top - p.bottom
    bracket = Bracket(-math.inf, math.inf, 2 * _FIRST_REACH / depth)
    for _ in range(_MOST_ITERATIONS):
        f = response.trial_biaxial(work, number(0), strain, ky, kx)
        scale = abs(f.My) + _SIDEWAYS_SHARE * abs(f.N) * depth
        if abs(f.Mx) <= _SIDEWAYS_SHARE * _TOLERANCE * scale + _NO_FORCE:
            give = 1 / f.EIx if f.EIx > 0 else 0.0
            EA, ES = f.EA - f.ESx * f.ESx * give, f.ESy - f.ESx * f.EIxy * give
            return Forces(f.N, f.My, EA, ES, f.EIy - f.EIxy * f.EIxy * give), kx
        kx, bracket = _closer(kx, f.Mx, f.EIx, bracket)
    return Forces(math.nan, math.nan, math.nan, math.nan, math.nan), kx


@inlined
def _forces(
    work: Work, p: Problem, strain: float, ky: float, kx: float, hull: Array | None
) -> tuple[Forces, float]:
    if hull is not None and p.kind == BENDING:
        return _free_sideways(work, p, strain, ky, kx)
    return response.trial(work, number(0), strain, ky), 0.0


@inlined
def balance(work: Work, p: Problem, s: float, z: float, kx: float, hull: Array | None) -> Point:
    """The point at `s`, from guesses of z and the lateral curvature."""
    bracket = Bracket(-math.inf, math.inf, _FIRST_REACH)
    if p.kind == SINE:
        bracket = Bracket(0.0, math.inf, max(_SINE_REACH * s, _LEAST_SINE_REACH) / p.top)
        z = max(z, 0.0)
    for _ in range(_MOST_ITERATIONS):
        strain, curvature = plane(p, s, z)
        (N, M, EA, ES, EI), kx = _forces(work, p, strain, curvature, kx, hull)
        if strain == 0 and curvature == 0 and s == 0 and abs(N) < _NO_FORCE:
            # Pieces that start below zero leave rounding here.
            N = M = 0.0
        if p.kind == STUB:
            return Point(True, 0.0, 0.0, 0.0, N, EA, N, M)
        if p.kind == SINE:
            arm = p.lever + p.deflection * z
            residual, allowed = M - N * arm, abs(N) * (_TOLERANCE * arm + _LEAST_ARM * p.top)
            value, value_s, value_z = N, EA, ES - p.top * EA
            residual_s = ES - EA * arm
            residual_z = EI - p.top * ES - value_z * arm - N * p.deflection
        else:
            per_s = 2 / (p.top - p.bottom)
            residual = N - p.axial_load
            allowed = _TOLERANCE * (abs(p.axial_load) + abs(M) * per_s + _LEAST_FORCE * abs(EA))
            value, value_s, value_z = M, EI * per_s, ES
            residual_s, residual_z = ES * per_s, EA
        if abs(residual) <= allowed:
            z_rate = -residual_s / residual_z if residual_z > 0 else 0.0
            return Point(True, z, z_rate, kx, value, value_s + value_z * z_rate, N, M)
        z, bracket = _closer(z, residual, residual_z, bracket)
        if not abs(z) < _ABSURD:
            break
    return Point(False, z, 0.0, kx, 0.0, 0.0, 0.0, 0.0)


@inlined
def write_stub(work: Work, strain: float, curves: Array, at: int) -> None:
    N, N_concrete = response.trial_uniform(work, strain)
    if strain == 0 and abs(N) < _NO_FORCE:
        N = N_concrete = 0.0
    curves[STRAIN, at], curves[LOAD, at] = strain, N * 1e-3
    curves[N_CONCRETE, at], curves[N_STEEL, at] = N_concrete * 1e-3, (N - N_concrete) * 1e-3


@inner
def _lateral_moment(work: Work, strain: float, ky: float, kx: float) -> float:
    return response.trial_biaxial(work, number(0), strain, ky, kx).Mx


@inlined
def write(work: Work, p: Problem, s: float, point: Point, curves: Array, at: int, hull: Array | None) -> None:
    """A point of a sine member or of a section in bending."""
    strain, curvature = plane(p, s, point.z)
    curves[STRAIN, at], curves[CURVATURE, at] = strain, curvature
    curves[LOAD, at], curves[MOMENT, at] = point.N * 1e-3, point.M * 1e-6
    curves[STRAIN_MAX, at], curves[STRAIN_MIN, at] = extremes(p, strain, curvature, point.kx, hull)
    if p.kind == SINE:
        curves[UM, at] = p.deflection * curvature
    else:
        curves[CURVATURE_LATERAL, at], curves[M_LATERAL, at] = point.kx, 0.0
        if hull is None and response.is_wide(work):
            curves[M_LATERAL, at] = _lateral_moment(work, strain, curvature, 0.0) * 1e-6
