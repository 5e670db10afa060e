"""Quantities that many formulas share. Forces are in N."""

import math

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_fibre.columns import either, greater, known
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors
from cfst_validation.codes.working import Working

_NOT_SQUARE = Caution("other_shape", "the formula was proposed for square tubes")
_PAST_PEAK = Caution(
    "over_range", "ξ = {xi:.3g} is past the formula's peak at {peak:.3g}: more steel lowers it"
)
_NOT_A_STUB = Caution(
    "buckling_left_out", "section capacity only: buckling is left out, and L/D = {aspect:.3g}"
)


def length(s: Members) -> Array:
    """L, or zero for a section with no length."""
    return either(s.has_length, s.L, 0.0)


def effective_length(s: Members) -> Array:
    return s.K * length(s)


def euler_load(s: Members, EI: Array) -> Array:
    """Infinite for a section with no length."""
    return math.pi**2 * EI / effective_length(s) ** 2


def measured_or(measured: Array, estimate: Array) -> Array:
    return either(known(measured), measured, estimate)


def squash_load(s: Members) -> Array:
    """As·fy + Ac·fc, with the cylinder strength."""
    return s.As * s.fy + s.Ac * s.strengths.cylinder


def wall_slenderness(s: Members) -> Array:
    """Diameter, or longer side, over wall thickness."""
    return greater(s.D, s.B) / s.t


def flag_unless_square(s: Members, work: Working) -> None:
    work.warn(s.D != s.B, _NOT_SQUARE)


def parabolic_strength(xi: Array, B: Array, C: Array, work: Working) -> Array:
    """1.212 + Bξ + Cξ², the composite strength over fck of Han et al. 2001 (Eq. 9) and the Chinese codes."""
    ratio = 1.212 + B * xi + C * xi**2
    work.refuse(ratio <= 0, "the strength formula is negative at ξ = {xi:.3g}", xi=xi)
    work.warn(B + 2 * C * xi < 0, _PAST_PEAK, xi=xi, peak=-B / (2 * C))
    return ratio


def confinement_factor(s: Members, factors: Factors, work: Working) -> Array:
    """ξ = As·fy/(Ac·fck), from the factored strengths."""
    fck = s.strengths.fck
    xi = factors.phi * s.As * s.fy / (factors.phi_c * s.Ac * fck)
    work.note_stress(fck=fck)
    work.note(xi=xi)
    return xi


def flag_length(s: Members, work: Working) -> None:
    """Warn that a formula without a length is being used beyond a stub."""
    work.warn(~s.is_stub, _NOT_A_STUB, aspect=length(s) / s.D)
