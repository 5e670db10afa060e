"""AS 5100.6-2004: Kang et al. 2015, Eqs. 1–6, and Aslani et al. 2015, Tables 3–4."""

import math

from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import euler_load, squash_load, wall_slenderness
from cfst_validation.codes.ec4 import confined_strengths
from cfst_validation.codes.method import KILO, Factors, Method, Working

_ALPHA_B = {"hot-formed": -1.0, "cold-formed": -0.5, "welded": 0.0}


def relative_slenderness(s: Specimen, factors: Factors, work: Working) -> float:
    """λr. The factors reduce the stiffness (Kang's Eq. 6) and leave the squash load alone."""
    Ec = s.Ec or 3320 * math.sqrt(s.strengths.cylinder) + 6900
    N_cr = euler_load(s, factors.phi * s.Es * s.Is + factors.phi_c * Ec * s.Ic)
    lambda_r = math.sqrt(squash_load(s) / N_cr)
    work.note(fc_used=s.strengths.cylinder, Ec_used=Ec, N_cr=N_cr / KILO, lambda_r=lambda_r)
    return lambda_r


def member_slenderness(s: Specimen, lambda_eta: float, plateau: float, work: Working) -> float:
    """λ = λη + αa·αb."""
    alpha_b = _ALPHA_B[s.forming or "cold-formed"]
    if not s.forming and not s.is_stub:
        work.warn("forming is not given: αb = −0.5, for cold-formed tubes, is used")
    alpha_a = 2100 * (lambda_eta - plateau) / (lambda_eta**2 - 15.3 * lambda_eta + 2050)
    work.note(alpha_a=alpha_a, alpha_b=alpha_b)
    return lambda_eta + alpha_a * alpha_b


def slenderness_reduction(slenderness: float, eta: float, work: Working) -> float:
    """αc, Kang's Eq. 4 rearranged so that it holds at λ = 0."""
    eta = max(eta, 0.0)
    square = (slenderness / 90) ** 2
    half_sum = (square + 1 + eta) / 2
    alpha_c = 1 / (half_sum + math.sqrt(half_sum**2 - square))
    work.note(lambda_member=slenderness, eta=eta, alpha_c=alpha_c)
    return alpha_c


def plate_slenderness(s: Specimen) -> float:
    """λe, as Kang et al. define it."""
    return wall_slenderness(s) * (s.fy / 250 if s.family == "circular" else math.sqrt(s.fy / 250))


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    lambda_r = relative_slenderness(s, factors, work)
    fy, fc = confined_strengths(s, lambda_r, work)
    N_us = factors.phi * s.As * fy + factors.phi_c * s.Ac * fc
    work.note(N_us=N_us / KILO)
    work.limit("fy", s.fy, high=350)
    work.limit("fc", s.strengths.cylinder, 25, 65)
    work.limit("steel contribution", s.As * s.fy / squash_load(s), 0.2, 0.9)
    work.limit("λe", plate_slenderness(s), high=82 if s.family == "circular" else 45)
    if not s.L:
        return N_us
    slenderness = member_slenderness(s, 90 * lambda_r, 13.5, work)
    return slenderness_reduction(slenderness, 0.00326 * (slenderness - 13.5), work) * N_us


AS5100 = Method(
    name="as5100",
    source="AS 5100.6-2004, from Kang et al. 2015 and Aslani et al. 2015",
    range="fy ≤ 350, fc 25–65, steel contribution 0.2–0.9, λe ≤ 82 (circular) or 45",
    checked="as in Kang's Eqs. 1–6; η agrees with another implementation; limits and αb unchecked",
    axial=axial,
    factors=Factors(0.9, 0.6),
)
