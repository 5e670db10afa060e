"""Sakino et al. 2004: the peak loads of the stress–strain laws of the same name, added."""

import math

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.codes.column import flag_unless_square, wall_slenderness
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def _unconfined_strength(s: Members, work: Working) -> Array:
    """γU·fc; a rectangular core counts as the circle of equal area."""
    gamma_U = 1.67 * np.sqrt(4 * s.Ac / math.pi) ** -0.112
    work.note_stress(fc_used=s.strengths.cylinder)
    work.note(gamma_U=gamma_U)
    return gamma_U * s.strengths.cylinder


def circular_strength(s: Members, axial_share: float, k: float, factors: Factors, work: Working) -> Array:
    """Steel at a share of fy, and concrete confined by a hoop stress of 0.19 fy with coefficient k."""
    fr = 0.19 * s.fy * 2 * s.t / (s.D - 2 * s.t)
    fcc = _unconfined_strength(s, work) + k * fr
    work.note_stress(fr=fr, fcc=fcc, steel_stress=axial_share * s.fy)
    return factors.phi * s.As * axial_share * s.fy + factors.phi_c * s.Ac * fcc


def axial(s: Members, factors: Factors, work: Working) -> Array:
    work.limit("fy", s.fy, 260, 853)
    work.limit("fc", s.strengths.cylinder, 25, 92)
    work.limit("D/t", wall_slenderness(s), 16, 153 if s.family == "circular" else 74)
    if s.family == "circular":
        return circular_strength(s, 0.89, 4.1, factors, work)
    flag_unless_square(s, work)
    w = wall_slenderness(s) * np.sqrt(s.fy / s.Es)
    steel_stress = s.fy * np.minimum(1 / (0.698 + 0.128 * w**2 * 4.00 / 6.97), 1.0)
    work.note(w=w)
    work.note_stress(steel_stress=steel_stress)
    return factors.phi * s.As * steel_stress + factors.phi_c * s.Ac * _unconfined_strength(s, work)


SAKINO = Method(
    name="sakino",
    source="Sakino et al. 2004",
    range="its tests: fy 260–853, fc 25–92, D/t 16–153, B/t 16–74",
    checked="its terms agree with another implementation; the limits and the cap at fy are unchecked",
    axial=axial,
    buckling=False,
)
