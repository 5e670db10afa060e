"""GJB 4142-2000: Aslani et al. 2015, Table 3."""

from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import confinement_factor, parabolic_strength
from cfst_validation.codes.method import Factors, Method, Working


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    fck = s.strengths.fck
    B, C = 0.1381 * s.fy / 215 + 0.7646, 0.0216 - 0.0727 * fck / 15
    f_sc = parabolic_strength(confinement_factor(s, factors, work), B, C, work) * factors.phi_c * fck
    work.note(f_sc=f_sc)
    return f_sc * (s.As + s.Ac)


GJB4142 = Method(
    name="gjb4142",
    source="GJB 4142-2000, from Aslani et al. 2015",
    range="none in the source; flagged where more steel would lower the strength",
    checked="as in Aslani's Table 3",
    axial=axial,
    families=("rectangular",),
    buckling=False,
)
