"""GJB 4142-2000: Aslani et al. 2015, Table 3."""

from cfst_common.arrays import Array
from cfst_validation.codes.column import confinement_factor, parabolic_strength
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def axial(s: Members, factors: Factors, work: Working) -> Array:
    fck = s.strengths.fck
    B, C = 0.1381 * s.fy / 215 + 0.7646, 0.0216 - 0.0727 * fck / 15
    f_sc = parabolic_strength(confinement_factor(s, factors, work), B, C, work) * factors.phi_c * fck
    work.note_stress(f_sc=f_sc)
    return f_sc * (s.As + s.Ac)


GJB4142 = Method(
    name="gjb4142",
    source="GJB 4142-2000, from Aslani et al. 2015",
    range="none in the source; flagged where more steel would lower the strength",
    checked="as in Aslani's Table 3, but for the conversion to fck",
    axial=axial,
    families=("rectangular",),
    buckling=False,
)
