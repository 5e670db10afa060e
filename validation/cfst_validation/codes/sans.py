"""SANS 10162-1: Dundu 2016, Eq. 1, for short-term load."""

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.codes.column import euler_load, measured_or, wall_slenderness
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def cube_strength(s: Members) -> Array:
    """A cylinder or prism strength goes back to a cube by the 0.8 that the formula's 0.68 contains."""
    from_cubes = s.fc_type.startswith(("cube", "fck"))
    return s.strengths.cube if from_cubes else s.strengths.cylinder / 0.8


def plastic_load_and_slenderness(s: Members, factors: Factors, work: Working) -> tuple[Array, Array]:
    fcu = cube_strength(s)
    Ec = measured_or(s.Ec, 9100 * fcu**0.33)  # within 0.5 % of the two moduli in Dundu's Table 2
    steel, concrete = s.As * s.fy, 0.68 * s.Ac * fcu
    N_ec = euler_load(s, s.Es * s.Is + 0.6 * Ec * s.Ic)
    slenderness = np.sqrt((steel + concrete) / N_ec)
    N_p = factors.phi * steel + factors.phi_c * concrete
    work.note_stress(fc_cube=fcu, Ec_used=Ec)
    work.note_force(N_p=N_p, N_ec=N_ec)
    work.note(lambda_bar=slenderness)
    return N_p, slenderness


def buckling_reduction(slenderness: Array, n: float, work: Working) -> Array:
    reduction = (1 + slenderness ** (2 * n)) ** (-1 / n)
    work.note(reduction=reduction)
    return reduction


def axial(s: Members, factors: Factors, work: Working) -> Array:
    N_p, slenderness = plastic_load_and_slenderness(s, factors, work)
    work.limit("fy", s.fy, high=700)
    work.limit("cube strength", cube_strength(s), 25, 100)
    work.limit("B/t", wall_slenderness(s), high=1350 / np.sqrt(s.fy))
    return N_p * buckling_reduction(slenderness, 1.8, work)


SANS = Method(
    name="sans",
    source="SANS 10162-1, from Dundu 2016, Eq. 1",
    range="fy ≤ 700, cube strength 25–100, B/t ≤ 1350/√fy",
    checked="Dundu's Table 4",
    axial=axial,
    families=("rectangular",),
)
