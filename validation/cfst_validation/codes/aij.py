"""AIJ recommendations: Aslani et al. 2015, Tables 3–4, with the steel strength F of Zhou et al. 2018."""

import math

from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import effective_length, wall_slenderness
from cfst_validation.codes.method import KILO, Factors, Method, Working

_CONCRETE_REDUCTION = 0.85


def _buckling_shares(s: Specimen, F: float, length: float, work: Working) -> tuple[float, float]:
    """The tube and the core as separate columns, each over its own squash load."""
    fc = s.strengths.cylinder
    tube = length / math.sqrt(s.Is / s.As) / math.pi * math.sqrt(F / s.Es)
    peak_strain = 0.93e-3 * (_CONCRETE_REDUCTION * fc) ** 0.25
    core = length / math.sqrt(s.Ic / s.Ac) / math.pi * math.sqrt(peak_strain)
    work.note(lambda_steel=tube, lambda_concrete=core)
    C_c = 0.568 + 0.00612 * fc
    return (
        min(1 - 0.545 * (tube - 0.3), 1.0) if tube < 1.3 else 1 / (1.3 * tube**2),
        2 / (1 + math.sqrt(core**4 + 1)) if core <= 1 else 0.83 * math.exp(C_c * (1 - core)),
    )


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    F = min(s.fy, 0.7 * s.fu) if s.fu else s.fy
    circular = s.family == "circular"
    steel = factors.phi * s.As * F
    concrete = factors.phi_c * s.Ac * _CONCRETE_REDUCTION * s.strengths.cylinder
    N_u1 = concrete + (1.27 if circular else 1.0) * steel
    aspect = effective_length(s) / s.D
    work.note(fc_used=s.strengths.cylinder, F=F, N_u1=N_u1 / KILO)
    work.limit("D/t", wall_slenderness(s), high=1.5 * (23_500 / F if circular else 735 / math.sqrt(F)))
    if aspect <= 4:
        return N_u1
    steel_share, concrete_share = _buckling_shares(s, F, max(aspect, 12) * s.D, work)
    N_u3 = steel_share * steel + concrete_share * concrete
    work.note(N_u3=N_u3 / KILO)
    return N_u3 if aspect > 12 else N_u1 - 0.125 * (N_u1 - N_u3) * (aspect - 4)


AIJ = Method(
    name="aij",
    source="AIJ recommendations 1997/2001, from Aslani et al. 2015 and Zhou et al. 2018",
    range="D/t ≤ 1.5·23500/F, B/t ≤ 1.5·735/√F",
    checked="as in Aslani's Tables 3–4; lower than Zhou's Table 8",
    axial=axial,
)
