"""Dundu 2016, Eqs. 4–5: SANS 10162-1 refitted. It steps down by 7 % at λ = 0.4, as published."""

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.codes import sans
from cfst_validation.codes.column import flag_unless_square, wall_slenderness
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def axial(s: Members, factors: Factors, work: Working) -> Array:
    N_p, slenderness = sans.plastic_load_and_slenderness(s, factors, work)
    flag_unless_square(s, work)
    work.limit("fy", s.fy, 334, 529)
    work.limit("cube strength", sans.cube_strength(s), 31, 37)
    work.limit("B/t", wall_slenderness(s), 13, 50)
    work.limit("relative slenderness", slenderness, high=2.0)
    buckles = slenderness > 0.4
    return np.where(buckles, N_p * sans.buckling_reduction(slenderness, 1.28, work.only(buckles)), N_p)


DUNDU = Method(
    name="dundu",
    source="Dundu 2016, Eqs. 4–5",
    range="its tests: square, fy 334–529, cube strength 31–37, B/t 13–50, relative slenderness ≤ 2",
    checked="as in the paper, which tabulates no result of it",
    axial=axial,
    families=("rectangular",),
)
