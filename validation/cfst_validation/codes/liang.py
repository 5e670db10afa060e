"""Liang and Fragomeni's closed form: Zhou et al. 2018, Eqs. 12 and 33–36."""

from cfst_fibre.specimens.specimen import Specimen
from cfst_materials.rules.pressure import hu_pressure, tang_pressure
from cfst_validation.codes.method import Factors, Method, Working


def _pressure(s: Specimen) -> float:
    Dt, r = s.D / s.t, min(max(s.strengths.cylinder / s.fy, 0.04), 0.2)
    return max(hu_pressure(Dt) if Dt > 47 else tang_pressure(Dt, r), 0.0) * s.fy


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    fc = s.strengths.cylinder
    gamma_c = min(max(1.85 * (s.D - 2 * s.t) ** -0.135, 0.85), 1.0)
    gamma_s = min(max(1.458 * (s.D / s.t) ** -0.1, 0.9), 1.1)
    fr = _pressure(s)
    fcc = gamma_c * fc + 4.1 * fr
    work.note(fc_used=fc, gamma_c=gamma_c, gamma_s=gamma_s, fr=fr, fcc=fcc)
    work.limit("D/t", s.D / s.t, high=150)
    if s.D / s.t <= 47:
        work.limit("fc/fy", fc / s.fy, 0.04, 0.2)
    return factors.phi * gamma_s * s.fy * s.As + factors.phi_c * fcc * s.Ac


LIANG = Method(
    name="liang",
    source="Liang and Fragomeni 2009, from Zhou et al. 2018, Eqs. 33–36",
    range="D/t ≤ 150; fc/fy 0.04–0.2 where D/t ≤ 47",
    checked="Zhou's Table 8",
    axial=axial,
    families=("circular",),
    buckling=False,
)
