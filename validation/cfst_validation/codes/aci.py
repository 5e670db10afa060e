"""ACI 318 and AS 4100 with AS 3600: Aslani et al. 2015, Tables 3–4."""

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.codes.column import wall_slenderness
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def summed_strength(s: Members, concrete_share: float, factors: Factors, work: Working) -> Array:
    """As·fy plus a share of Ac·fc."""
    fc = s.strengths.cylinder
    steel, concrete = factors.phi * s.As * s.fy, factors.phi_c * concrete_share * s.Ac * fc
    work.note_stress(fc_used=fc)
    work.note_force(N_steel=steel, N_concrete=concrete)
    return steel + concrete


def axial(s: Members, factors: Factors, work: Working) -> Array:
    work.limit("D/t", wall_slenderness(s), high=np.sqrt((8 if s.family == "circular" else 3) * s.Es / s.fy))
    return summed_strength(s, 0.85, factors, work)


ACI = Method(
    name="aci",
    source="ACI 318-05, and AS 4100 with AS 3600, from Aslani et al. 2015",
    range="D/t ≤ √(8 Es/fy), B/t ≤ √(3 Es/fy)",
    checked="as in Aslani's Tables 3–4",
    axial=axial,
    buckling=False,
)
