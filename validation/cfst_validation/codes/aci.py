"""ACI 318 and AS 4100 with AS 3600: Aslani et al. 2015, Tables 3–4."""

import math

from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import wall_slenderness
from cfst_validation.codes.method import KILO, Factors, Method, Working


def summed_strength(s: Specimen, concrete_share: float, factors: Factors, work: Working) -> float:
    """As·fy plus a share of Ac·fc."""
    fc = s.strengths.cylinder
    steel, concrete = factors.phi * s.As * s.fy, factors.phi_c * concrete_share * s.Ac * fc
    work.note(fc_used=fc, N_steel=steel / KILO, N_concrete=concrete / KILO)
    return steel + concrete


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    work.limit("D/t", wall_slenderness(s), high=math.sqrt((8 if s.family == "circular" else 3) * s.Es / s.fy))
    return summed_strength(s, 0.85, factors, work)


ACI = Method(
    name="aci",
    source="ACI 318-05, and AS 4100 with AS 3600, from Aslani et al. 2015",
    range="D/t ≤ √(8 Es/fy), B/t ≤ √(3 Es/fy)",
    checked="as in Aslani's Tables 3–4",
    axial=axial,
    buckling=False,
)
