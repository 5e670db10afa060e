"""DBJ 13-51-2003. Aslani et al. 2015 print the circular formula in their table for rectangles."""

from cfst_common.arrays import Array
from cfst_validation.codes.column import confinement_factor
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def axial(s: Members, factors: Factors, work: Working) -> Array:
    xi = confinement_factor(s, factors, work)
    ratio = 1.14 + 1.02 * xi if s.family == "circular" else 1.18 + 0.85 * xi
    f_sc = ratio * factors.phi_c * s.strengths.fck
    work.note_stress(f_sc=f_sc)
    return f_sc * (s.As + s.Ac)


DBJ13_51 = Method(
    name="dbj13-51",
    source="DBJ 13-51-2003, from Aslani et al. 2015",
    range="none in the source",
    checked=(
        "circular as in Aslani's Table 3, but for the conversion to fck; rectangular agrees with another "
        "implementation"
    ),
    axial=axial,
    buckling=False,
)
