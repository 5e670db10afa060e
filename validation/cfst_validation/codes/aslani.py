"""Aslani et al. 2015, Eqs. 1–16: one formula each for short and slender, rectangular and circular."""

from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes import as5100
from cfst_validation.codes.aci import summed_strength
from cfst_validation.codes.column import flag_length
from cfst_validation.codes.method import Factors, Method, Working
from cfst_validation.codes.sakino import circular_strength


def _rectangular(s: Specimen, factors: Factors, work: Working) -> float:
    work.limit("fy", s.fy, 250, 850)
    work.limit("fc", s.strengths.cylinder, 20, 130)
    N_us = summed_strength(s, 0.87, factors, work)
    if s.is_stub:
        return N_us
    work.limit("λe", as5100.plate_slenderness(s), 19, 117)
    lambda_eta = 90 * as5100.relative_slenderness(s, factors, work)
    slenderness = as5100.member_slenderness(s, lambda_eta, 13.0, work)
    return N_us * as5100.slenderness_reduction(slenderness, 0.00372 * (lambda_eta - 13.0), work)


def _circular(s: Specimen, factors: Factors, work: Working) -> float:
    work.limit("fy", s.fy, 200, 860)
    work.limit("fc", s.strengths.cylinder, 20, 120)
    if s.is_stub:
        return summed_strength(s, 0.82, factors, work)
    work.limit("λe", as5100.plate_slenderness(s), 20, 195)
    flag_length(s, work)  # Eqs. 11–16 are offered for slender columns, yet contain no length
    return circular_strength(s, 0.84, 3.57, factors, work)


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    return (_circular if s.family == "circular" else _rectangular)(s, factors, work)


ASLANI = Method(
    name="aslani",
    source="Aslani et al. 2015, Eqs. 1–16",
    range="circular fy 200–860, fc 20–120, λe 20–195; rectangular fy 250–850, fc 20–130, λe 19–117",
    checked="as in the paper, which tabulates no single result",
    axial=axial,
)
