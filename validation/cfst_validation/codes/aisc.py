"""ANSI/AISC 360 chapter I, in four editions, with Appendix 2 of the 2022 one."""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from cfst_common.errors import NotCoveredError
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes import aisc_section
from cfst_validation.codes.column import end_ratio, euler_load
from cfst_validation.codes.method import KILO, Factors, Method, Working

_DENSITY = 2300  # kg/m³, which makes 0.043 w^1.5 the usual 4,700 √fc to within 1 %
_BARE_TUBE_PHI = 0.9
_H1_KNEE = (0.2, 0.9)  # where Eqs. H1-1a and H1-1b meet


def _column_curve(P_no: float, P_e: float, limit: float = 2.25) -> float:
    """Pn/Pno."""
    return 0.658 ** (P_no / P_e) if P_no / P_e <= limit else 0.877 * P_e / P_no


def _bare_tube(s: Specimen) -> float:
    """Pn of the empty tube, by chapter E."""
    stress = s.fy * _column_curve(s.As * s.fy, euler_load(s, s.Es * s.Is))
    return stress * aisc_section.bare_tube_area(s, stress)


@dataclass(frozen=True)
class Edition:
    year: int

    @property
    def highest_fc(self) -> float:
        return 70 if self.year <= 2010 else 69

    def _high_strength(self, s: Specimen) -> bool:
        """Whether Appendix 2 of the 2022 edition takes over from chapter I."""
        beyond = s.fy > 525 or s.strengths.cylinder > self.highest_fc
        return self.year >= 2022 and s.family == "rectangular" and beyond

    def _flag(self, s: Specimen, work: Working) -> None:
        appendix = self._high_strength(s)
        if appendix:
            work.note(appendix_2=1.0)
        work.limit("fy", s.fy, high=690 if appendix else 525)
        work.limit("fc", s.strengths.cylinder, 21, 100 if appendix else self.highest_fc)
        work.limit("As/Ag", s.As / (s.As + s.Ac), low=0.01)
        compact, _, greatest = aisc_section.compression_limits(s)
        name = "D/t" if s.family == "circular" else "b/t"
        work.limit(name, aisc_section.wall_ratio(s), high=compact if self.year == 2005 else greatest)

    def _critical_load(self, s: Specimen, work: Working) -> float:
        steel_ratio = s.As / (s.As + s.Ac)
        C3 = min(0.6 + 2 * steel_ratio if self.year <= 2010 else 0.45 + 3 * steel_ratio, 0.9)
        Ec = s.Ec or 0.043 * _DENSITY**1.5 * math.sqrt(s.strengths.cylinder)
        work.note(fc_used=s.strengths.cylinder, Ec_used=Ec, C3=C3)
        return euler_load(s, s.Es * s.Is + C3 * Ec * s.Ic)

    def axial(self, s: Specimen, factors: Factors, work: Working) -> float:
        P_e = self._critical_load(s, work)
        if self._high_strength(s):
            steel_stress, C2 = aisc_section.high_strength_stresses(s)
        elif self.year == 2005:
            steel_stress, C2 = s.fy, aisc_section.compact_C2(s)
        else:
            steel_stress, C2 = aisc_section.classified_stresses(s)
        steel, concrete = steel_stress * s.As, C2 * s.strengths.cylinder * s.Ac
        P_no = steel + concrete
        reduction = _column_curve(P_no, P_e, 1 / 0.44 if self.year == 2005 else 2.25)
        work.note(wall_ratio=aisc_section.wall_ratio(s), steel_stress=steel_stress, C2=C2)
        work.note(P_no=P_no / KILO, P_e=P_e / KILO, reduction=reduction)
        self._flag(s, work)
        composite = reduction * (factors.phi * steel + factors.phi_c * concrete)
        if self.year == 2005:
            return composite
        # §I2.2b: filling a tube never weakens it. Only the code's own factors come with one for bending.
        bare = _bare_tube(s)
        work.note(P_bare=bare / KILO)
        return max(composite, (factors.phi if factors.phi_b is None else _BARE_TUBE_PHI) * bare)

    def bending(self, s: Specimen, factors: Factors, work: Working) -> float:
        self._flag(s, work)
        moment = aisc_section.plastic_moment if self.year == 2005 else aisc_section.classified_moment
        if self._high_strength(s):
            moment = aisc_section.high_strength_moment
        if factors.phi_b is None:
            return moment(s, factors.phi, factors.phi_c)
        return factors.phi_b * moment(s, 1.0, 1.0)

    def _knee(self, s: Specimen, reduction: float, work: Working) -> tuple[float, float]:
        if self._high_strength(s):
            c_p, c_m = aisc_section.high_strength_knee(s, reduction)
        elif self.year >= 2016 and not aisc_section.is_compact(s):
            c_p, c_m = aisc_section.thin_wall_knee(s)
        else:
            return _H1_KNEE
        if not 0 < c_p < 1:
            raise NotCoveredError(f"the interaction diagram needs cp from 0 to 1, and here cp = {c_p:.3g}")
        work.note(c_p=c_p, c_m=c_m)
        return c_p, c_m

    def eccentric(self, s: Specimen, factors: Factors, work: Working) -> float:
        """Eq. H1-1 or I5-1: lines through (1, 0), (cp, cm) and (0, 1). B1 amplifies the moment."""
        M_n = self.bending(s, factors, work)
        P_n = self.axial(s.replace(e=0.0, e_bottom=None).about_buckling_axis(), factors, work)
        c_p, c_m = self._knee(s, work.values["reduction"], work)
        P_e1 = self._critical_load(s, work)
        C_m = 0.6 + 0.4 * end_ratio(s)
        e = s.e_max

        def excess(P: float) -> float:
            # Multiplied through by 1 − P/Pe1, so that there is no pole at the critical load.
            reserve = max(1 - P / P_e1, 0.0)
            p = P / P_n
            allowed = c_m * (1 - p) / (1 - c_p) if p >= c_p else 1 + (c_m - 1) * p / c_p
            return P * e * max(C_m, reserve) - allowed * M_n * reserve

        work.note(P_n=P_n / KILO, P_e1=P_e1 / KILO, C_m=C_m)
        return brentq(excess, 0.0, P_n * (1 + 1e-12))


def _method(year: int, source: str, limits: str, checked: str) -> Method:
    edition = Edition(year)
    return Method(
        name=f"aisc-360-{year % 100:02d}",
        source=f"ANSI/AISC 360-{year % 100:02d} {source}",
        range=f"fy ≤ 525, fc 21–{edition.highest_fc}, As ≥ 0.01 Ag, {limits}",
        checked=checked,
        axial=edition.axial,
        eccentric=edition.eccentric,
        bending=edition.bending,
        factors=Factors(0.75, 0.75, phi_b=0.9),
    )


_SLENDER = "D/t ≤ 0.31 Es/fy, b/t ≤ 5√(Es/fy)"
AISC_05 = _method(
    2005,
    "ch. I, from Aslani et al. 2015",
    "D/t ≤ 0.15 Es/fy, b/t ≤ 2.26√(Es/fy)",
    "axial rules as in Aslani's Tables 3–4; bending and eccentric rules recalled",
)
AISC_10 = _method(
    2010, "ch. I, from Zhou et al. 2018", _SLENDER, "Zhou's Table 8; otherwise the 2022 edition's rules"
)
AISC_16 = _method(
    2016, "ch. I", _SLENDER, "the 2022 edition's rules; axial ones agree with another implementation"
)
AISC_22 = _method(
    2022,
    "ch. I and App. 2",
    f"{_SLENDER}; rectangular to fy 690, fc 100",
    "the 2022 text, and three of AISC's Design Examples; §E7 of the bare tube recalled",
)
