"""EN 1994-1-1 §6.7.3: Dundu 2016, Eqs. 2–3, and Zhou et al. 2018, Eqs. 16–21."""

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.concrete.modulus import eurocode_modulus
from cfst_validation.codes.column import (
    effective_length,
    euler_load,
    measured_or,
    squash_load,
    wall_slenderness,
)
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import NOMINAL, Factors, Method
from cfst_validation.codes.plastic import PlasticSection
from cfst_validation.codes.working import Working

CURVE_A = 0.21
_NO_LENGTH = Caution(
    "input_assumed", "L is not given: confinement is at its greatest, that of zero slenderness"
)


def concrete_modulus(s: Members, factors: Factors) -> Array:
    """Ecm is a function of the mean strength, which lies 8 MPa above a characteristic one."""
    fcm = s.strengths.cylinder + 8 if factors.characteristic else s.strengths.cylinder
    return measured_or(s.Ec, eurocode_modulus(fcm))


def critical_load(s: Members, factors: Factors) -> Array:
    return euler_load(s, s.Es * s.Is + 0.6 * concrete_modulus(s, factors) * s.Ic)


def relative_slenderness(s: Members, factors: Factors = NOMINAL) -> Array:
    return np.sqrt(squash_load(s) / critical_load(s, factors))


def confined_strengths(s: Members, slenderness: Array, work: Working) -> tuple[Array, Array]:
    """The steel and concrete stresses at full plasticity. AS 5100.6 has the same rule."""
    fading = 10 * s.e_max / s.D
    confined = (slenderness <= 0.5) & (fading < 1) & (s.family == "circular")
    eta_a0 = 0.25 * (3 + 2 * slenderness)
    eta_c0 = np.maximum(4.9 - 18.5 * slenderness + 17 * slenderness**2, 0.0)
    eta_a = np.where(confined, eta_a0 + (1 - eta_a0) * fading, 1.0)
    eta_c = np.where(confined, eta_c0 * (1 - fading), 0.0)
    work.warn(confined & ~s.has_length, _NO_LENGTH)
    work.note(eta_a=eta_a, eta_c=eta_c)
    return eta_a * s.fy, s.strengths.cylinder + eta_c * s.t / s.D * s.fy


def _flag_section(s: Members, work: Working) -> None:
    work.limit("fy", s.fy, 235, 460)
    work.limit("fc", s.strengths.cylinder, 20, 50)
    stockiest = 90 * 235 / s.fy if s.family == "circular" else 52 * np.sqrt(235 / s.fy)
    work.limit("D/t", wall_slenderness(s), high=stockiest)


def _plastic(s: Members, factors: Factors) -> PlasticSection:
    return PlasticSection(s, factors.phi * s.fy, factors.phi_c * s.strengths.cylinder)


def axial(s: Members, factors: Factors, work: Working) -> Array:
    slenderness = relative_slenderness(s, factors)
    delta = s.As * s.fy / squash_load(s)
    work.note_stress(fc_used=s.strengths.cylinder, Ec_used=concrete_modulus(s, factors))
    work.note(delta=delta)
    work.note_force(N_cr=critical_load(s, factors))
    work.note(lambda_bar=slenderness)
    fy, fc = confined_strengths(s, slenderness, work)
    N_pl = factors.phi * s.As * fy + factors.phi_c * s.Ac * fc
    Phi = 0.5 * (1 + CURVE_A * (slenderness - 0.2) + slenderness**2)
    chi = np.minimum(1 / (Phi + np.sqrt(Phi**2 - slenderness**2)), 1.0)
    work.note_force(N_pl=N_pl)
    work.note(chi=chi)
    _flag_section(s, work)
    work.limit("steel contribution δ", delta, 0.2, 0.9)
    work.limit("relative slenderness", slenderness, high=2.0)
    return chi * N_pl


def eccentric(s: Members, factors: Factors, work: Working) -> Array:
    """The load whose second-order moment reaches αM times the plastic curve, or that buckles it.

    Confinement raises only the axial resistance; the plastic curve is that of the plain strengths.
    """
    N_axial = axial(s.about_weak_axis(), factors, work)
    N_cr = euler_load(s, 0.9 * (s.Es * s.Is + 0.5 * concrete_modulus(s, factors) * s.Ic))
    beta = np.where(s.has_length, np.maximum(0.66 + 0.44 * s.end_ratio, 0.44), 1.0)
    e, bow = s.e_max, effective_length(s) / 300
    alpha_M = np.where(s.fy <= 355, 0.9, 0.8)

    def excess(N: Array, M: Array) -> Array:
        # Multiplied through by 1 − N/Ncr, so that there is no pole at the critical load.
        reserve = np.maximum(1 - N / N_cr, 0.0)
        return N * np.maximum(e * reserve, beta * e + bow) - alpha_M * M * reserve

    N, M = _plastic(s, factors).point_where(excess)
    work.note_force(N_axial=N_axial, N_cr_eff=N_cr)
    work.note(beta=beta, alpha_M=alpha_M)
    work.note_moment(M_pl_N=M)
    return np.minimum(N, N_axial)


def bending(s: Members, factors: Factors, work: Working) -> Array:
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
