"""Quantities that many formulas share. Forces are in N."""

import math

from cfst_common.errors import NotCoveredError
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.method import Factors, Working


def section_kind(s: Specimen) -> str:
    """What a formula must cover to take the tube: circular, rectangular, octagonal, or its own shape."""
    if s.sides:
        return "octagonal" if s.sides == 8 else f"{s.sides:g}-sided"
    return "rectangular" if s.shape == "square" else s.shape


def effective_length(s: Specimen) -> float:
    """K·L, or zero for a section with no length."""
    return s.K * (s.L or 0.0)


def euler_load(s: Specimen, EI: float) -> float:
    return math.pi**2 * EI / effective_length(s) ** 2 if s.L else math.inf


def squash_load(s: Specimen) -> float:
    """As·fy + Ac·fc, with the cylinder strength."""
    return s.As * s.fy + s.Ac * s.strengths.cylinder


def wall_slenderness(s: Specimen) -> float:
    """Diameter, or longer side, over wall thickness."""
    return max(s.D, s.B) / s.t


def end_ratio(s: Specimen) -> float:
    """Smaller over larger end eccentricity: 1 in single curvature, −1 in double, 1 if concentric."""
    smaller, larger = sorted(s.eccentricities[:2], key=abs)
    return smaller / larger if larger else 1.0


def flag_unless_square(s: Specimen, work: Working) -> None:
    if s.D != s.B:
        work.warn("the formula was proposed for square tubes")


def parabolic_strength(xi: float, B: float, C: float, work: Working) -> float:
    """1.212 + Bξ + Cξ², the composite strength over fck of Han et al. 2001 (Eq. 9) and the Chinese codes."""
    ratio = 1.212 + B * xi + C * xi**2
    if ratio <= 0:
        raise NotCoveredError(f"the strength formula is negative at ξ = {xi:.3g}")
    if B + 2 * C * xi < 0:
        work.warn(f"ξ = {xi:.3g} is past the formula's peak at {-B / (2 * C):.3g}: more steel lowers it")
    return ratio


def confinement_factor(s: Specimen, factors: Factors, work: Working) -> float:
    """ξ = As·fy/(Ac·fck), from the factored strengths."""
    fck = s.strengths.fck
    xi = factors.phi * s.As * s.fy / (factors.phi_c * s.Ac * fck)
    work.note(fck=fck, xi=xi)
    return xi


def flag_length(s: Specimen, work: Working) -> None:
    """Warn that a formula without a length is being used beyond a stub."""
    if not s.is_stub:
        work.warn(f"section capacity only: buckling is left out, and L/D = {(s.L or 0) / s.D:.3g}")
