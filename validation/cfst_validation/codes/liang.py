"""Liang and Fragomeni's closed form: Zhou et al. 2018, Eqs. 12 and 33–36."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.rules.pressure import hu_pressure, tang_pressure
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.working import Working


def _pressure(s: Members) -> Array:
    Dt, r = s.D / s.t, np.clip(s.strengths.cylinder / s.fy, 0.04, 0.2)
    return np.maximum(np.where(Dt > 47, hu_pressure(Dt), tang_pressure(Dt, r)), 0.0) * s.fy


def axial(s: Members, factors: Factors, work: Working) -> Array:
    fc = s.strengths.cylinder
    gamma_c = np.clip(1.85 * (s.D - 2 * s.t) ** -0.135, 0.85, 1.0)
    gamma_s = np.clip(1.458 * (s.D / s.t) ** -0.1, 0.9, 1.1)
    fr = _pressure(s)
    fcc = gamma_c * fc + 4.1 * fr
    work.note_stress(fc_used=fc)
    work.note(gamma_c=gamma_c, gamma_s=gamma_s)
    work.note_stress(fr=fr, fcc=fcc)
    work.limit("D/t", s.D / s.t, high=150)
    work.only(s.D / s.t <= 47).limit("fc/fy", fc / s.fy, 0.04, 0.2)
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
