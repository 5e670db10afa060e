"""Aslani et al. 2015, Eqs. 1–16: one formula each for short and slender, rectangular and circular."""

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.codes import as5100
from cfst_validation.codes.aci import summed_strength
from cfst_validation.codes.column import flag_length
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.sakino import circular_strength
from cfst_validation.codes.working import Working


def _rectangular(s: Members, factors: Factors, work: Working) -> Array:
    work.limit("fy", s.fy, 250, 850)
    work.limit("fc", s.strengths.cylinder, 20, 130)
    N_us = summed_strength(s, 0.87, factors, work)

    slender = work.only(~s.is_stub)
    slender.limit("λe", as5100.plate_slenderness(s), 19, 117)
    lambda_eta = 90 * as5100.relative_slenderness(s, factors, slender)
    slenderness = as5100.member_slenderness(s, lambda_eta, 13.0, slender)
    alpha_c = as5100.slenderness_reduction(slenderness, 0.00372 * (lambda_eta - 13.0), slender)
    return np.where(s.is_stub, N_us, N_us * alpha_c)


def _circular(s: Members, factors: Factors, work: Working) -> Array:
    work.limit("fy", s.fy, 200, 860)
    work.limit("fc", s.strengths.cylinder, 20, 120)
    N_short = summed_strength(s, 0.82, factors, work.only(s.is_stub))

    slender = work.only(~s.is_stub)
    slender.limit("λe", as5100.plate_slenderness(s), 20, 195)
    flag_length(s, slender)  # Eqs. 11–16 are offered for slender columns, yet contain no length
    return np.where(s.is_stub, N_short, circular_strength(s, 0.84, 3.57, factors, slender))


def axial(s: Members, factors: Factors, work: Working) -> Array:
    return (_circular if s.family == "circular" else _rectangular)(s, factors, work)


ASLANI = Method(
    name="aslani",
    source="Aslani et al. 2015, Eqs. 1–16",
    range="circular fy 200–860, fc 20–120, λe 20–195; rectangular fy 250–850, fc 20–130, λe 19–117",
    checked="as in the paper, which tabulates no single result",
    axial=axial,
)
