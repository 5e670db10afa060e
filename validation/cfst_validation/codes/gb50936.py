"""GB 50936-2014. It has two theories, which give different loads, so each is a method of its own.

The code's f and fc are design strengths: here they are φ·fy and φc·fck. Its bending rules are left out,
because the programs that this was checked against differ on them by 41 %.
"""

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.codes.column import (
    confinement_factor,
    effective_length,
    flag_unless_square,
    parabolic_strength,
    wall_slenderness,
)
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working

# B = B1·f/213 + B0 and C = C0 − C1·fc/14.4, as (B1, B0, C0, C1).
_SHAPE_COEFFICIENTS = {
    "circular": (0.176, 0.974, 0.031, 0.104),
    "octagonal": (0.140, 0.778, 0.026, 0.070),
    "rectangular": (0.131, 0.723, 0.026, 0.070),
}
_GREATEST_ECCENTRICITY = 1.55  # of the core's radius


def _theta(s: Members, factors: Factors, work: Working) -> Array:
    """The confinement factor, which the code calls θ, with the section's limits."""
    theta = confinement_factor(s, factors, work)
    work.limit("ξ", theta, 0.5, 2.5)
    thinnest = 135 * 235 / s.fy if s.kind == "circular" else 60 * np.sqrt(235 / s.fy)
    if s.kind != "octagonal":
        work.limit("D/t", wall_slenderness(s), high=thinnest)
    return theta


def unified_axial(s: Members, factors: Factors, work: Working) -> Array:
    """Chapter 5, which treats the filled tube as one material."""
    flag_unless_square(s, work)
    f, fc, area = factors.phi * s.fy, factors.phi_c * s.strengths.fck, s.As + s.Ac
    B1, B0, C0, C1 = _SHAPE_COEFFICIENTS[s.kind]
    theta, B, C = _theta(s, factors, work), B1 * f / 213 + B0, C0 - C1 * fc / 14.4
    # The slope of fsc as both strengths rise together. Below zero, capacity factors would add strength.
    slope = 1.212 + (2 * B - B0) * theta + (2 * C - C0) * theta**2
    work.refuse(slope <= 0, "at ξ = {xi:.3g} the formula gives stronger materials a lower capacity", xi=theta)
    f_sc = fc * parabolic_strength(theta, B, C, work)
    slenderness = effective_length(s) / np.sqrt((s.Is + s.Ic) / area)
    lambda_n = 0.01 * slenderness * (0.001 * s.fy + 0.781)
    a = 1 + 0.25 * lambda_n + lambda_n**2
    stability = 2 / (a + np.sqrt(a**2 - 4 * lambda_n**2))  # rearranged, so that it holds at λ = 0
    work.note_stress(f_sc=f_sc)
    work.note_force(N_0=f_sc * area)
    work.note(slenderness=slenderness, stability=stability)
    return stability * f_sc * area


def limit_axial(s: Members, factors: Factors, work: Working) -> Array:
    """Chapter 6, from the limit equilibrium of a confined core."""
    theta, alpha = _theta(s, factors, work), np.where(s.strengths.cube <= 50, 2.0, 1.8)
    gain = np.where(theta <= 1 / (alpha - 1) ** 2, alpha * theta, np.sqrt(theta) + theta)
    N_0 = 0.9 * s.Ac * factors.phi_c * s.strengths.fck * (1 + gain)
    aspect = effective_length(s) / s.D
    phi_l = np.where(aspect <= 30, 1 - 0.0226 * np.maximum(aspect - 4, 0.0), 1 - 0.115 * np.sqrt(aspect - 4))
    work.refuse(phi_l <= 0, "the slenderness factor is negative at L/D = {aspect:.3g}", aspect=aspect)
    work.note(alpha=alpha)
    work.note_force(N_0=N_0)
    work.note(phi_l=phi_l)
    return phi_l * N_0


def limit_eccentric(s: Members, factors: Factors, work: Working) -> Array:
    work.refuse(s.end_ratio != 1, "the rule for unequal end eccentricities is left out")
    arm = s.e_max / (s.D / 2 - s.t)
    work.refuse(
        arm > _GREATEST_ECCENTRICITY, f"the rule for e over {_GREATEST_ECCENTRICITY} core radii is left out"
    )
    phi_e = 1 / (1 + 1.85 * arm)
    work.note(phi_e=phi_e)
    return phi_e * limit_axial(s, factors, work)


_NO_BENDING = "the code's bending rules are left out, as other programs disagree on them"
_CHECKED = "agrees with two other implementations; text not seen; limits recalled"
UNIFIED = Method(
    name="gb50936",
    source="GB 50936-2014, ch. 5",
    range="ξ 0.5–2.5, D/t ≤ 135·235/fy, B/t ≤ 60√(235/fy)",
    checked=_CHECKED,
    axial=unified_axial,
    families=tuple(_SHAPE_COEFFICIENTS),
    left_out=f"{_NO_BENDING}; gb50936-ch6 takes eccentric load on circular tubes",
)
CHAPTER_6 = Method(
    name="gb50936-ch6",
    source="GB 50936-2014, ch. 6",
    range="ξ 0.5–2.5, D/t ≤ 135·235/fy",
    checked=_CHECKED,
    axial=limit_axial,
    eccentric=limit_eccentric,
    families=("circular",),
    left_out=_NO_BENDING,
)
