"""AIJ recommendations: Aslani et al. 2015, Tables 3–4, with the steel strength F of Zhou et al. 2018."""

import math

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.columns import known
from cfst_validation.codes.column import effective_length, wall_slenderness
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working

_CONCRETE_REDUCTION = 0.85


def _buckling_shares(s: Members, F: Array, length: Array, work: Working) -> tuple[Array, Array]:
    """The tube and the core as separate columns, each over its own squash load."""
    fc = s.strengths.cylinder
    tube = length / np.sqrt(s.Is / s.As) / math.pi * np.sqrt(F / s.Es)
    peak_strain = 0.93e-3 * (_CONCRETE_REDUCTION * fc) ** 0.25
    core = length / np.sqrt(s.Ic / s.Ac) / math.pi * np.sqrt(peak_strain)
    work.note(lambda_steel=tube, lambda_concrete=core)
    C_c = 0.568 + 0.00612 * fc
    return (
        np.where(tube < 1.3, np.minimum(1 - 0.545 * (tube - 0.3), 1.0), 1 / (1.3 * tube**2)),
        np.where(core <= 1, 2 / (1 + np.sqrt(core**4 + 1)), 0.83 * np.exp(C_c * (1 - core))),
    )


def axial(s: Members, factors: Factors, work: Working) -> Array:
    F = np.where(known(s.fu), np.minimum(s.fy, 0.7 * s.fu), s.fy)
    circular = s.family == "circular"
    steel = factors.phi * s.As * F
    concrete = factors.phi_c * s.Ac * _CONCRETE_REDUCTION * s.strengths.cylinder
    N_u1 = concrete + (1.27 if circular else 1.0) * steel
    aspect = effective_length(s) / s.D
    work.note_stress(fc_used=s.strengths.cylinder, F=F)
    work.note_force(N_u1=N_u1)
    work.limit("D/t", wall_slenderness(s), high=1.5 * (23_500 / F if circular else 735 / np.sqrt(F)))

    slender = work.only(aspect > 4)
    steel_share, concrete_share = _buckling_shares(s, F, np.maximum(aspect, 12) * s.D, slender)
    N_u3 = steel_share * steel + concrete_share * concrete
    slender.note_force(N_u3=N_u3)
    N_u2 = N_u1 - 0.125 * (N_u1 - N_u3) * (aspect - 4)
    return np.where(aspect <= 4, N_u1, np.where(aspect <= 12, N_u2, N_u3))


AIJ = Method(
    name="aij",
    source="AIJ recommendations 1997/2001, from Aslani et al. 2015 and Zhou et al. 2018",
    range="D/t ≤ 1.5·23500/F, B/t ≤ 1.5·735/√F",
    checked="as in Aslani's Tables 3–4; lower than Zhou's Table 8",
    axial=axial,
)
