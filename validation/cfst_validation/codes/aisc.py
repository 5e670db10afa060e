"""ANSI/AISC 360 chapter I, in four editions, with Appendix 2 of the 2022 one."""

from dataclasses import dataclass

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.columns import either
from cfst_validation.codes import aisc_section
from cfst_validation.codes.column import euler_load, measured_or
from cfst_validation.codes.members import Members, anywhere
from cfst_validation.codes.method import Factors, Method
from cfst_validation.codes.roots import root_between
from cfst_validation.codes.working import Working

_DENSITY = 2300  # kg/m³, which makes 0.043 w^1.5 the usual 4,700 √fc to within 1 %
_BARE_TUBE_PHI = 0.9
_H1_KNEE = (0.2, 0.9)  # where Eqs. H1-1a and H1-1b meet


def _column_curve(P_no: Array, P_e: Array, limit: float = 2.25) -> Array:
    """Pn/Pno."""
    return np.where(P_no / P_e <= limit, 0.658 ** (P_no / P_e), 0.877 * P_e / P_no)


def _bare_tube(s: Members) -> Array:
    """Pn of the empty tube, by chapter E."""
    stress = s.fy * _column_curve(s.As * s.fy, euler_load(s, s.Es * s.Is))
    return stress * aisc_section.bare_tube_area(s, stress)


@dataclass(frozen=True)
class Edition:
    year: int

    @property
    def highest_fc(self) -> float:
        return 70 if self.year <= 2010 else 69

    def _high_strength(self, s: Members) -> AnyArray:
        """Whether Appendix 2 of the 2022 edition takes over from chapter I."""
        beyond = (s.fy > 525) | (s.strengths.cylinder > self.highest_fc)
        return beyond & (self.year >= 2022 and s.family == "rectangular")

    def _flag(self, s: Members, work: Working) -> None:
        appendix = self._high_strength(s)
        work.only(appendix).note(appendix_2=1.0)
        work.limit("fy", s.fy, high=either(appendix, 690, 525))
        work.limit("fc", s.strengths.cylinder, 21, either(appendix, 100, self.highest_fc))
        work.limit("As/Ag", s.As / (s.As + s.Ac), low=0.01)
        compact, _, greatest = aisc_section.compression_limits(s)
        name = "D/t" if s.family == "circular" else "b/t"
        work.limit(name, aisc_section.wall_ratio(s), high=compact if self.year == 2005 else greatest)

    def _critical_load(self, s: Members, work: Working) -> Array:
        steel_ratio = s.As / (s.As + s.Ac)
        C3 = np.minimum(0.6 + 2 * steel_ratio if self.year <= 2010 else 0.45 + 3 * steel_ratio, 0.9)
        Ec = measured_or(s.Ec, 0.043 * _DENSITY**1.5 * np.sqrt(s.strengths.cylinder))
        work.note_stress(fc_used=s.strengths.cylinder, Ec_used=Ec)
        work.note(C3=C3)
        return euler_load(s, s.Es * s.Is + C3 * Ec * s.Ic)

    def _stresses(self, s: Members, work: Working) -> tuple[Array, Array | float]:
        """The steel stress, and the concrete stress over fc, in Pno."""
        if self.year == 2005:
            return s.fy, aisc_section.compact_C2(s)
        steel_stress, C2 = aisc_section.classified_stresses(s)
        if not anywhere(appendix := self._high_strength(s)):
            return steel_stress, C2
        F_n, high_C2 = aisc_section.high_strength_stresses(s, work.only(appendix))
        return np.where(appendix, F_n, steel_stress), np.where(appendix, high_C2, C2)

    def _column(self, s: Members, factors: Factors, work: Working) -> tuple[Array, Array]:
        """Pn, and Pn/Pno of the composite section."""
        P_e = self._critical_load(s, work)
        steel_stress, C2 = self._stresses(s, work)
        steel, concrete = steel_stress * s.As, C2 * s.strengths.cylinder * s.Ac
        P_no = steel + concrete
        reduction = _column_curve(P_no, P_e, 1 / 0.44 if self.year == 2005 else 2.25)
        work.note(wall_ratio=aisc_section.wall_ratio(s))
        work.note_stress(steel_stress=steel_stress)
        work.note(C2=C2)
        work.note_force(P_no=P_no, P_e=P_e)
        work.note(reduction=reduction)
        self._flag(s, work)
        composite = reduction * (factors.phi * steel + factors.phi_c * concrete)
        if self.year == 2005:
            return composite, reduction
        # §I2.2b: filling a tube never weakens it. Only the code's own factors come with one for bending.
        bare = _bare_tube(s)
        work.note_force(P_bare=bare)
        phi_bare = factors.phi if factors.phi_b is None else _BARE_TUBE_PHI
        return np.maximum(composite, phi_bare * bare), reduction

    def axial(self, s: Members, factors: Factors, work: Working) -> Array:
        return self._column(s, factors, work)[0]

    def _moment(self, s: Members, phi: Array | float, phi_c: Array | float, work: Working) -> Array:
        if self.year == 2005:
            return aisc_section.plastic_moment(s, phi, phi_c)
        appendix = self._high_strength(s)
        M_n = np.nan * s.D
        if anywhere(~appendix):
            M_n = aisc_section.classified_moment(s, phi, phi_c, work.only(~appendix))
        if anywhere(appendix):
            M_n = np.where(
                appendix, aisc_section.high_strength_moment(s, phi, phi_c, work.only(appendix)), M_n
            )
        return M_n

    def bending(self, s: Members, factors: Factors, work: Working) -> Array:
        self._flag(s, work)
        if factors.phi_b is None:
            return self._moment(s, factors.phi, factors.phi_c, work)
        return factors.phi_b * self._moment(s, 1.0, 1.0, work)

    def _knee(self, s: Members, reduction: Array, work: Working) -> tuple[Array, Array]:
        """(cp, cm): that of Appendix 2, or else that of Table I5.1, or else that of Eq. H1-1."""
        appendix = self._high_strength(s)
        own_knee = appendix | ~aisc_section.is_compact(s) & (self.year >= 2016)
        high_strength, thin_wall = (
            aisc_section.high_strength_knee(s, reduction),
            aisc_section.thin_wall_knee(s),
        )
        c_p, c_m = np.where(appendix, high_strength, thin_wall)
        work.refuse(
            own_knee & ((c_p <= 0) | (c_p >= 1)),
            "the interaction diagram needs cp from 0 to 1, and here cp = {c_p:.3g}",
            c_p=c_p,
        )
        work.only(own_knee).note(c_p=c_p, c_m=c_m)
        return either(own_knee, c_p, _H1_KNEE[0]), either(own_knee, c_m, _H1_KNEE[1])

    def eccentric(self, s: Members, factors: Factors, work: Working) -> Array:
        """Eq. H1-1 or I5-1: lines through (1, 0), (cp, cm) and (0, 1). B1 amplifies the moment."""
        M_n = self.bending(s, factors, work)
        P_n, reduction = self._column(s.about_weak_axis(), factors, work)
        c_p, c_m = self._knee(s, reduction, work)
        P_e1 = self._critical_load(s, work)
        C_m = 0.6 + 0.4 * s.end_ratio
        e = s.e_max

        def excess(P: Array) -> Array:
            # Multiplied through by 1 − P/Pe1, so that there is no pole at the critical load.
            reserve = np.maximum(1 - P / P_e1, 0.0)
            p = P / P_n
            allowed = np.where(p >= c_p, c_m * (1 - p) / (1 - c_p), 1 + (c_m - 1) * p / c_p)
            return P * e * np.maximum(C_m, reserve) - allowed * M_n * reserve

        work.note_force(P_n=P_n, P_e1=P_e1)
        work.note(C_m=C_m)
        return root_between(excess, 0.0, P_n * (1 + 1e-12))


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
