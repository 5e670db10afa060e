"""The simplified model of Han, Zhao & Tao 2001, which treats a square filled tube as one material."""

import math

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_fibre.columns import either
from cfst_validation.codes.column import (
    confinement_factor,
    effective_length,
    flag_unless_square,
    parabolic_strength,
    wall_slenderness,
)
from cfst_validation.codes.members import Members, anywhere
from cfst_validation.codes.method import NOMINAL, Factors, Method
from cfst_validation.codes.roots import root_between
from cfst_validation.codes.working import Working

_MOST_XI = 5.65  # the paper's tests reach 5.643
_STABILITY_HELD = Caution("law_adjusted", "the stability factor φ is held at 1; its formula gives {phi:.4g}")


def _yield_strength(s: Members, factors: Factors, work: Working) -> tuple[Array, Array]:
    """fscy (Eq. 9) and ξ."""
    fck = s.strengths.fck
    flag_unless_square(s, work)
    work.limit("fy", s.fy, 194, 765)
    work.limit("fck", fck, 10, 83)
    work.limit("B/t", wall_slenderness(s), high=52 * np.sqrt(235 / s.fy))
    work.limit("ξ", s.As * s.fy / (s.Ac * fck), high=_MOST_XI)
    xi = confinement_factor(s, factors, work)
    B, C = 0.138 * s.fy / 235 + 0.7646, 0.0216 - 0.0727 * fck / 20
    return parabolic_strength(xi, B, C, work) * factors.phi_c * fck, xi


def _elastic_limit(s: Members, f_scy: Array) -> tuple[Array, Array]:
    """The proportional limit fscp and the elastic modulus Esc (Eq. 10)."""
    f_scp = (0.263 * s.fy / 235 + 0.365 * 20 / s.strengths.fck + 0.104) * f_scy
    return f_scp, f_scp / (0.62 * s.fy / s.Es)


def _slenderness(s: Members) -> Array:
    return effective_length(s) * math.sqrt(12) / s.D


def _stability_factor(s: Members, f_scy: Array, E_hardening: Array, work: Working) -> Array:
    """φ of Eqs. 21–24, with a and g in the form that keeps the curve continuous."""
    slenderness = _slenderness(s)
    lambda_0 = math.pi * np.sqrt(E_hardening / f_scy)
    lambda_p = math.pi * np.sqrt(s.Es / (0.62 * s.fy))
    work.note(slenderness=slenderness, lambda_0=lambda_0, lambda_p=lambda_p)
    work.limit("λ", slenderness, high=104)
    buckles = slenderness > np.minimum(lambda_0, lambda_p)
    work.refuse(
        buckles & (lambda_0 >= lambda_p),
        "the stability curve needs λ0 = {lambda_0:.3g} below λp = {lambda_p:.3g}",
        lambda_0=lambda_0,
        lambda_p=lambda_p,
    )
    d = (6300 + 7200 * 235 / s.fy) * (25 / (s.strengths.fck + 5)) ** 0.3 * (10 * s.As / s.Ac) ** 0.1
    g = -d / (lambda_p + 35) ** 3
    a = (1 + (35 + 2 * lambda_p - lambda_0) * g) / (lambda_p - lambda_0) ** 2
    b = g - 2 * a * lambda_p
    elastic = d / (slenderness + 35) ** 2
    inelastic = 1 + a * (slenderness**2 - lambda_0**2) + b * (slenderness - lambda_0)
    phi = np.where(buckles, np.where(slenderness > lambda_p, elastic, inelastic), 1.0)
    work.warn(phi > 1, _STABILITY_HELD, phi=phi)
    return np.minimum(phi, 1.0)


def _column(s: Members, factors: Factors, work: Working) -> tuple[Array, Array, Array]:
    """Nuo, φ and Esc. Stability and stiffness come from the unfactored strengths."""
    f_scy, xi = _yield_strength(s, NOMINAL, work)
    f_scp, E_sc = _elastic_limit(s, f_scy)
    E_hardening = 220 * xi + 450
    work.note_stress(f_scy=f_scy, f_scp=f_scp, E_sc=E_sc)
    work.only(xi >= 4.5).note_stress(E_hardening=E_hardening)
    stability = _stability_factor(s, f_scy, E_hardening, work)
    stress = stability * f_scy
    softening = np.where(stress > f_scp, (f_scy - stress) * stress / ((f_scy - f_scp) * f_scp), 1.0)
    N_uo = (f_scy if factors is NOMINAL else _yield_strength(s, factors, work)[0]) * (s.As + s.Ac)
    work.note_force(N_uo=N_uo)
    work.note(stability=stability)
    work.note_stress(E_tangent=softening * E_sc)
    return N_uo, stability, E_sc


def axial(s: Members, factors: Factors, work: Working) -> Array:
    N_uo, stability, _ = _column(s, factors, work)
    return stability * N_uo


def bending(s: Members, factors: Factors, work: Working) -> Array:
    f_scy, xi = _yield_strength(s, factors, work)
    gamma_m = 1.4103 * np.sqrt(xi) - 0.2428 * xi
    work.refuse(gamma_m <= 0, "the bending formula is negative at ξ = {xi:.3g}", xi=xi)
    return gamma_m * f_scy * s.B * s.D**2 / 6


def eccentric(s: Members, factors: Factors, work: Working) -> Array:
    work.refuse(s.end_ratio != 1, "there is no rule for unequal end eccentricities")
    N_uo, stability, E_sc = _column(s, factors, work)
    M_u = bending(s, factors, work)
    concrete, steel, thinness = s.strengths.fck / 20, 235 / s.fy, 0.1 * s.Ac / s.As
    eta_0 = 0.201 * concrete**0.65 * steel**0.38 * thinness**0.45
    zeta_0 = 1 + 0.11 * concrete**1.46 * steel**1.65 * thinness**1.4
    work.refuse(
        2 * stability**2 * eta_0 >= 1, "the interaction curve does not close at η0 = {eta_0:.3g}", eta_0=eta_0
    )
    N_E = math.pi**2 * E_sc * (s.As + s.Ac) / _slenderness(s) ** 2
    e = s.e_max

    def excess(n: Array) -> Array:
        line = (1 - n / stability) / (1 - 2 * stability**2 * eta_0)
        parabola = 1 + (1 - zeta_0) * n**2 / (stability**3 * eta_0**2) + 2 * (zeta_0 - 1) * n / eta_0
        m = either(n >= 2 * stability**3 * eta_0, line, parabola)
        return n * N_uo * e - m * M_u * (1 - 0.25 * n * N_uo / N_E)

    work.note(eta_0=eta_0, zeta_0=zeta_0)
    work.note_force(N_E=N_E)
    N = root_between(excess, 0.0, stability) * N_uo
    if not anywhere(s.sideways):
        return N
    sideways = work.only(s.sideways)
    N_axial = axial(s.about_weak_axis(), factors, sideways.without_values())
    sideways.note_force(N_axial=N_axial)
    return np.where(s.sideways, np.minimum(N, N_axial), N)


HAN = Method(
    name="han",
    source="Han, Zhao & Tao 2001, §3.5 and §4.4",
    range="its tests: square, fy 194–765, fck 10–83, ξ ≤ 5.65, λ ≤ 104; B/t ≤ 52√(235/fy)",
    checked="the means of the paper's Tables 3–4; Mu and two constants of ζ0 unchecked",
    axial=axial,
    eccentric=eccentric,
    bending=bending,
    families=("rectangular",),
)
