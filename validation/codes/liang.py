"""Liang and Fragomeni's closed form: Zhou et al. 2018, Eqs. 12 and 33–36."""

from fibre.specimen import Specimen
from validation.codes.method import Factors, Method, Working


def _pressure(s: Specimen, work: Working) -> float:
    ratio = s.D / s.t
    if ratio > 47:
        return max(0.006241 - 0.0000357 * ratio, 0.0) * s.fy
    r = min(max(s.strengths.cylinder / s.fy, 0.04), 0.2)
    nu = 0.881e-6 * ratio**3 - 2.58e-4 * ratio**2 + 1.953e-2 * ratio + 0.4011
    nu_e = 0.2312 + 0.3582 * nu - 0.1524 * r + 4.843 * nu * r - 9.169 * r**2
    return max(0.7 * (nu_e - 0.5), 0.0) * s.fy * 2 / (ratio - 2)


def axial(s: Specimen, factors: Factors, work: Working) -> float:
    fc = s.strengths.cylinder
    gamma_c = min(max(1.85 * (s.D - 2 * s.t) ** -0.135, 0.85), 1.0)
    gamma_s = min(max(1.458 * (s.D / s.t) ** -0.1, 0.9), 1.1)
    fr = _pressure(s, work)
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
