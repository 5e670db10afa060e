"""The simplified model of Han, Zhao & Tao 2001, which treats a square filled tube as one material."""

import math

from scipy.optimize import brentq

from cfst_common.errors import NotCoveredError
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import (
    confinement_factor,
    effective_length,
    end_ratio,
    flag_unless_square,
    parabolic_strength,
    wall_slenderness,
)
from cfst_validation.codes.method import KILO, NOMINAL, Factors, Method, Working


def _yield_strength(s: Specimen, factors: Factors, work: Working) -> tuple[float, float]:
    """fscy (Eq. 9) and ξ."""
    fck = s.strengths.fck
    flag_unless_square(s, work)
    work.limit("fy", s.fy, 194, 765)
    work.limit("fck", fck, 10, 83)
    work.limit("B/t", wall_slenderness(s), high=52 * math.sqrt(235 / s.fy))
    xi = confinement_factor(s, factors, work)
    B, C = 0.138 * s.fy / 235 + 0.7646, 0.0216 - 0.0727 * fck / 20
    return parabolic_strength(xi, B, C, work) * factors.phi_c * fck, xi


def _elastic_limit(s: Specimen, f_scy: float) -> tuple[float, float]:
    """The proportional limit fscp and the elastic modulus Esc (Eq. 10)."""
    f_scp = (0.263 * s.fy / 235 + 0.365 * 20 / s.strengths.fck + 0.104) * f_scy
    return f_scp, f_scp / (0.62 * s.fy / s.Es)


def _slenderness(s: Specimen) -> float:
    return effective_length(s) * math.sqrt(12) / s.D


def _stability_factor(s: Specimen, f_scy: float, E_hardening: float, work: Working) -> float:
    """φ of Eqs. 21–24, with a and g in the form that keeps the curve continuous."""
    slenderness = _slenderness(s)
    lambda_0 = math.pi * math.sqrt(E_hardening / f_scy)
    lambda_p = math.pi * math.sqrt(s.Es / (0.62 * s.fy))
    work.note(slenderness=slenderness, lambda_0=lambda_0, lambda_p=lambda_p)
    work.limit("λ", slenderness, high=104)
    if slenderness <= min(lambda_0, lambda_p):
        return 1.0
    if lambda_0 >= lambda_p:
        raise NotCoveredError(f"the stability curve needs λ0 = {lambda_0:.3g} below λp = {lambda_p:.3g}")
    d = (6300 + 7200 * 235 / s.fy) * (25 / (s.strengths.fck + 5)) ** 0.3 * (10 * s.As / s.Ac) ** 0.1
    if slenderness > lambda_p:
        return min(d / (slenderness + 35) ** 2, 1.0)
    g = -d / (lambda_p + 35) ** 3
    a = (1 + (35 + 2 * lambda_p - lambda_0) * g) / (lambda_p - lambda_0) ** 2
    b = g - 2 * a * lambda_p
    return min(1 + a * (slenderness**2 - lambda_0**2) + b * (slenderness - lambda_0), 1.0)


def _column(s: Specimen, factors: Factors, work: Working) -> tuple[float, float, float]:
    """Nuo, φ and Esc. Stability and stiffness come from the unfactored strengths."""
    f_scy, xi = _yield_strength(s, NOMINAL, work)
    f_scp, E_sc = _elastic_limit(s, f_scy)
    E_hardening = 220 * xi + 450
    work.note(f_scy=f_scy, f_scp=f_scp, E_sc=E_sc)
    if xi >= 4.5:
        work.note(E_hardening=E_hardening)
    stability = _stability_factor(s, f_scy, E_hardening, work)
    stress = stability * f_scy
    softening = (f_scy - stress) * stress / ((f_scy - f_scp) * f_scp) if stress > f_scp else 1.0
    N_uo = _yield_strength(s, factors, work)[0] * (s.As + s.Ac)
    work.note(N_uo=N_uo / KILO, stability=stability, E_tangent=softening * E_sc)
    return N_uo, stability, E_sc


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    N_uo, stability, _ = _column(s, factors, work)
    return stability * N_uo


def bending(s: Specimen, factors: Factors, work: Working) -> float:
    f_scy, xi = _yield_strength(s, factors, work)
    gamma_m = 1.4103 * math.sqrt(xi) - 0.2428 * xi
    if gamma_m <= 0:
        raise NotCoveredError(f"the bending formula is negative at ξ = {xi:.3g}")
    return gamma_m * f_scy * s.B * s.D**2 / 6


def eccentric(s: Specimen, factors: Factors, work: Working) -> float:
    if end_ratio(s) != 1:
        raise NotCoveredError("there is no rule for unequal end eccentricities")
    N_uo, stability, E_sc = _column(s, factors, work)
    M_u = bending(s, factors, work)
    concrete, steel, thinness = s.strengths.fck / 20, 235 / s.fy, 0.1 * s.Ac / s.As
    eta_0 = 0.201 * concrete**0.65 * steel**0.38 * thinness**0.45
    zeta_0 = 1 + 0.11 * concrete**1.46 * steel**1.65 * thinness**1.4
    if 2 * stability**2 * eta_0 >= 1:
        raise NotCoveredError(f"the interaction curve does not close at η0 = {eta_0:.3g}")
    N_E = math.pi**2 * E_sc * (s.As + s.Ac) / _slenderness(s) ** 2 if s.L else math.inf
    e = s.e_max

    def excess(n: float) -> float:
        if n >= 2 * stability**3 * eta_0:
            m = (1 - n / stability) / (1 - 2 * stability**2 * eta_0)
        else:
            m = 1 + (1 - zeta_0) * n**2 / (stability**3 * eta_0**2) + 2 * (zeta_0 - 1) * n / eta_0
        return n * N_uo * e - m * M_u * (1 - 0.25 * n * N_uo / N_E)

    work.note(eta_0=eta_0, zeta_0=zeta_0, N_E=N_E / KILO)
    N = brentq(excess, 0.0, stability) * N_uo
    if s.B < s.D and not s.braced:
        N_axial = axial(s.replace(D=s.B, B=s.D), factors, Working(warnings=work.warnings))
        work.note(N_axial=N_axial / KILO)
        return min(N, N_axial)
    return N


HAN = Method(
    name="han",
    source="Han, Zhao & Tao 2001, §3.5 and §4.4",
    range="its tests: square, fy 194–765, fck 10–83, λ ≤ 104; B/t ≤ 52√(235/fy)",
    checked="the means of the paper's Tables 3–4; Mu and two constants of ζ0 unchecked",
    axial=axial,
    eccentric=eccentric,
    bending=bending,
    families=("rectangular",),
)
