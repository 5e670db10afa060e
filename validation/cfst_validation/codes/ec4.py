"""EN 1994-1-1 §6.7.3: Dundu 2016, Eqs. 2–3, and Zhou et al. 2018, Eqs. 16–21."""

import math

from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import (
    effective_length,
    end_ratio,
    euler_load,
    squash_load,
    wall_slenderness,
)
from cfst_validation.codes.method import KILO, MEGA, NOMINAL, Factors, Method, Working
from cfst_validation.codes.plastic import PlasticSection

CURVE_A = 0.21


def concrete_modulus(s: Specimen, factors: Factors) -> float:
    """Ecm is a function of the mean strength, which lies 8 MPa above a characteristic one."""
    return s.Ec or 22_000 * ((s.strengths.cylinder + 8 * factors.characteristic) / 10) ** 0.3


def critical_load(s: Specimen, factors: Factors) -> float:
    return euler_load(s, s.Es * s.Is + 0.6 * concrete_modulus(s, factors) * s.Ic)


def relative_slenderness(s: Specimen, factors: Factors = NOMINAL) -> float:
    return math.sqrt(squash_load(s) / critical_load(s, factors))


def confined_strengths(s: Specimen, slenderness: float, work: Working) -> tuple[float, float]:
    """The steel and concrete stresses at full plasticity. AS 5100.6 has the same rule."""
    eta_a, eta_c = 1.0, 0.0
    fading = 10 * s.e_max / s.D
    if s.family == "circular" and slenderness <= 0.5 and fading < 1:
        concentric_eta_a = 0.25 * (3 + 2 * slenderness)
        eta_a = concentric_eta_a + (1 - concentric_eta_a) * fading
        eta_c = max(4.9 - 18.5 * slenderness + 17 * slenderness**2, 0.0) * (1 - fading)
        if not s.L:
            work.warn("L is not given: confinement is at its greatest, that of zero slenderness")
    work.note(eta_a=eta_a, eta_c=eta_c)
    return eta_a * s.fy, s.strengths.cylinder + eta_c * s.t / s.D * s.fy


def _flag_section(s: Specimen, work: Working) -> None:
    work.limit("fy", s.fy, 235, 460)
    work.limit("fc", s.strengths.cylinder, 20, 50)
    stockiest = 90 * 235 / s.fy if s.family == "circular" else 52 * math.sqrt(235 / s.fy)
    work.limit("D/t", wall_slenderness(s), high=stockiest)


def _plastic(s: Specimen, factors: Factors) -> PlasticSection:
    return PlasticSection(s, factors.phi * s.fy, factors.phi_c * s.strengths.cylinder)


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    slenderness = relative_slenderness(s, factors)
    delta = s.As * s.fy / squash_load(s)
    work.note(fc_used=s.strengths.cylinder, Ec_used=concrete_modulus(s, factors), delta=delta)
    work.note(N_cr=critical_load(s, factors) / KILO, lambda_bar=slenderness)
    fy, fc = confined_strengths(s, slenderness, work)
    N_pl = factors.phi * s.As * fy + factors.phi_c * s.Ac * fc
    Phi = 0.5 * (1 + CURVE_A * (slenderness - 0.2) + slenderness**2)
    chi = min(1 / (Phi + math.sqrt(Phi**2 - slenderness**2)), 1.0)
    work.note(N_pl=N_pl / KILO, chi=chi)
    _flag_section(s, work)
    work.limit("steel contribution δ", delta, 0.2, 0.9)
    work.limit("relative slenderness", slenderness, high=2.0)
    return chi * N_pl


def eccentric(s: Specimen, factors: Factors, work: Working) -> float:
    """The load whose second-order moment reaches αM times the plastic curve, or that buckles it.

    Confinement raises only the axial resistance; the plastic curve is that of the plain strengths.
    """
    sideways = s.B < s.D and not s.braced
    N_axial = axial(s.replace(D=s.B, B=s.D) if sideways else s, factors, work)
    N_cr = euler_load(s, 0.9 * (s.Es * s.Is + 0.5 * concrete_modulus(s, factors) * s.Ic))
    beta = max(0.66 + 0.44 * end_ratio(s), 0.44) if s.L else 1.0
    e, bow = s.e_max, effective_length(s) / 300
    alpha_M = 0.9 if s.fy <= 355 else 0.8

    def excess(N: float, M: float) -> float:
        # Multiplied through by 1 − N/Ncr, so that there is no pole at the critical load.
        reserve = max(1 - N / N_cr, 0.0)
        return N * max(e * reserve, beta * e + bow) - alpha_M * M * reserve

    N, M = _plastic(s, factors).point_where(excess)
    work.note(N_axial=N_axial / KILO, N_cr_eff=N_cr / KILO, beta=beta, alpha_M=alpha_M, M_pl_N=M / MEGA)
    return min(N, N_axial)


def bending(s: Specimen, factors: Factors, work: Working) -> float:
    _flag_section(s, work)
    return _plastic(s, factors).pure_moment()


EC4 = Method(
    name="ec4",
    source="EN 1994-1-1 §6.7.3, from Dundu 2016 and Zhou et al. 2018",
    range="fy 235–460, fc 20–50, D/t ≤ 90·235/fy, B/t ≤ 52√(235/fy), δ 0.2–0.9, relative slenderness ≤ 2",
    checked="Dundu's Table 4; the eccentric rules agree with another implementation",
    axial=axial,
    eccentric=eccentric,
    bending=bending,
    factors=Factors(1.0, 1 / 1.5, characteristic=True),
)
