"""CECS 28:90: Aslani et al. 2015, Table 4."""

import numpy as np

from cfst_common.arrays import Array
from cfst_validation.codes.column import confinement_factor, effective_length
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def axial(s: Members, factors: Factors, work: Working) -> Array:
    xi = confinement_factor(s, factors, work)
    N_0 = factors.phi_c * s.Ac * s.strengths.fck * (1 + np.sqrt(xi) + xi)
    aspect = effective_length(s) / s.D
    rho_l = 1 - 0.115 * np.sqrt(np.maximum(aspect - 4, 0.0))
    work.refuse(rho_l <= 0, "the slenderness factor is negative at L/D = {aspect:.3g}", aspect=aspect)
    work.note_force(N_0=N_0)
    work.note(rho_l=rho_l)
    work.limit("ξ", xi, 0.3, 3.0)
    work.limit("D/t", s.D / s.t, 20, 85 * np.sqrt(235 / s.fy))
    work.limit("L/D", aspect, high=20)
    return rho_l * N_0


CECS28 = Method(
    name="cecs28",
    source="CECS 28:90, from Aslani et al. 2015",
    range="ξ 0.3–3, D/t from 20 to 85√(235/fy), L/D ≤ 20",
    checked=(
        "as in Aslani's Table 4, but with fck for the prism strength; the formula and its limits agree "
        "with another implementation"
    ),
    axial=axial,
    families=("circular",),
)
