"""AS 5100.6-2004: Kang et al. 2015, Eqs. 1–6, and Aslani et al. 2015, Tables 3–4."""

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_fibre.columns import per_value
from cfst_materials.concrete.modulus import modulus
from cfst_validation.codes.column import euler_load, squash_load, wall_slenderness
from cfst_validation.codes.ec4 import confined_strengths
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working

_ALPHA_B = {"hot-formed": -1.0, "cold-formed": -0.5, "welded": 0.0}
_NO_FORMING = Caution("input_assumed", "forming is not given: αb = −0.5, for cold-formed tubes, is used")


def relative_slenderness(s: Members, factors: Factors, work: Working) -> Array:
    """λr. The factors reduce the stiffness (Kang's Eq. 6) and leave the squash load alone."""
    Ec = modulus(s.strengths.cylinder, s.Ec)
    N_cr = euler_load(s, factors.phi * s.Es * s.Is + factors.phi_c * Ec * s.Ic)
    lambda_r = np.sqrt(squash_load(s) / N_cr)
    work.note_stress(fc_used=s.strengths.cylinder, Ec_used=Ec)
    work.note_force(N_cr=N_cr)
    work.note(lambda_r=lambda_r)
    return lambda_r


def member_slenderness(s: Members, lambda_eta: Array, plateau: float, work: Working) -> Array:
    """λ = λη + αa·αb."""
    alpha_b = per_value(lambda forming: _ALPHA_B[forming or "cold-formed"], s.forming, float)
    work.warn(~s.is_stub & (s.forming == ""), _NO_FORMING)
    alpha_a = 2100 * (lambda_eta - plateau) / (lambda_eta**2 - 15.3 * lambda_eta + 2050)
    work.note(alpha_a=alpha_a, alpha_b=alpha_b)
    return lambda_eta + alpha_a * alpha_b


def slenderness_reduction(slenderness: Array, eta: Array, work: Working) -> Array:
    """αc, Kang's Eq. 4 rearranged so that it holds at λ = 0."""
    eta = np.maximum(eta, 0.0)
    square = (slenderness / 90) ** 2
    half_sum = (square + 1 + eta) / 2
    alpha_c = 1 / (half_sum + np.sqrt(half_sum**2 - square))
    work.note(lambda_member=slenderness, eta=eta, alpha_c=alpha_c)
    return alpha_c


def plate_slenderness(s: Members) -> Array:
    """λe, as Kang et al. define it."""
    return wall_slenderness(s) * (s.fy / 250 if s.family == "circular" else np.sqrt(s.fy / 250))


def axial(s: Members, factors: Factors, work: Working) -> Array:
    lambda_r = relative_slenderness(s, factors, work)
    fy, fc = confined_strengths(s, lambda_r, work)
    N_us = factors.phi * s.As * fy + factors.phi_c * s.Ac * fc
    work.note_force(N_us=N_us)
    work.limit("fy", s.fy, high=350)
    work.limit("fc", s.strengths.cylinder, 25, 65)
    work.limit("steel contribution", s.As * s.fy / squash_load(s), 0.2, 0.9)
    work.limit("λe", plate_slenderness(s), high=82 if s.family == "circular" else 45)

    member = work.only(s.has_length)
    slenderness = member_slenderness(s, 90 * lambda_r, 13.5, member)
    alpha_c = slenderness_reduction(slenderness, 0.00326 * (slenderness - 13.5), member)
    return np.where(s.has_length, alpha_c * N_us, N_us)


AS5100 = Method(
    name="as5100",
    source="AS 5100.6-2004, from Kang et al. 2015 and Aslani et al. 2015",
    range="fy ≤ 350, fc 25–65, steel contribution 0.2–0.9, λe ≤ 82 (circular) or 45",
    checked="as in Kang's Eqs. 1–6; η agrees with another implementation; limits and αb unchecked",
    axial=axial,
    factors=Factors(0.9, 0.6),
)
