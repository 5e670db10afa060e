"""Section strengths of ANSI/AISC 360 chapter I, by the slenderness of the wall."""

import math
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from cfst_common.arrays import Array
from cfst_common.errors import NotCoveredError
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.plastic import PlasticSection, part_above

_CORE_STRIPS = 60
_WALL_STRIPS = 4
_ELASTIC_CONCRETE = 0.7


def _flat_ratio(s: Specimen, side: float) -> float:
    return side / s.t - (3 if s.r else 2)


def wall_ratio(s: Specimen) -> float:
    """D/t, or the clear width of the longer side over t."""
    return s.D / s.t if s.family == "circular" else _flat_ratio(s, max(s.D, s.B))


def compression_limits(s: Specimen) -> tuple[float, float, float]:
    """The wall ratios at which a section turns non-compact, turns slender, and leaves the code."""
    if s.family == "circular":
        return 0.15 * s.Es / s.fy, 0.19 * s.Es / s.fy, 0.31 * s.Es / s.fy
    root = math.sqrt(s.Es / s.fy)
    return 2.26 * root, 3.0 * root, 5.0 * root


def compact_C2(s: Specimen) -> float:
    return 0.95 if s.family == "circular" else 0.85


def classified_stresses(s: Specimen) -> tuple[float, float]:
    """The steel stress, and the concrete stress over fc, in Pno (Zhou et al. 2018, Eqs. 23–28)."""
    ratio = wall_ratio(s)
    compact, slender, _ = compression_limits(s)
    if ratio <= slender:
        share = max(ratio - compact, 0.0) / (slender - compact)
        return s.fy, compact_C2(s) - (compact_C2(s) - _ELASTIC_CONCRETE) * share**2
    F_cr = 0.72 * s.fy / (ratio * s.fy / s.Es) ** 0.2 if s.family == "circular" else 9 * s.Es / ratio**2
    return F_cr, _ELASTIC_CONCRETE


def high_strength_stresses(s: Specimen) -> tuple[float, float]:
    """The same pair from Appendix 2 of the 2022 edition."""
    F_n = (1 - 0.075 * wall_ratio(s) * math.sqrt(s.fy / s.Es)) * s.fy
    if F_n <= 0:
        raise NotCoveredError(f"the appendix gives the steel no strength at b/t = {wall_ratio(s):.4g}")
    return F_n, 0.85


def high_strength_moment(s: Specimen, phi: float, phi_c: float) -> float:
    """Mn of Appendix 2."""
    F_n, C2 = high_strength_stresses(s)
    return 0.9 * PlasticSection(s, phi * s.fy, phi_c * C2 * s.strengths.cylinder, phi * F_n).pure_moment()


def bare_tube_area(s: Specimen, stress: float) -> float:
    """The empty tube's effective area at this stress, by §E7 of the 2016 edition."""
    if s.family == "circular":
        return s.As * min(0.038 * s.Es / s.fy * s.t / s.D + 2 / 3, 1.0)
    area = s.As
    for ratio in (_flat_ratio(s, s.D), _flat_ratio(s, s.B)):
        if ratio > (limit := 1.40 * math.sqrt(s.Es / stress)):
            root = 1.38 * limit / ratio
            area -= 2 * ratio * s.t**2 * (1 - (1 - 0.20 * root) * root)
    return area


def plastic_moment(s: Specimen, phi: float, phi_c: float) -> float:
    return PlasticSection(s, phi * s.fy, phi_c * compact_C2(s) * s.strengths.cylinder).pure_moment()


def _strips(s: Specimen) -> tuple[Array, Array, Array]:
    """Mid-height, steel area and concrete area of strips across the depth."""
    tube, core = s.outlines
    faces = pairwise((-tube.half_y, -core.half_y, core.half_y, tube.half_y))
    counts = (_WALL_STRIPS, _CORE_STRIPS, _WALL_STRIPS)
    bottoms = [np.linspace(*ends, count, endpoint=False) for ends, count in zip(faces, counts, strict=True)]
    edges = np.append(np.concatenate(bottoms), tube.half_y)
    gross, concrete = (-np.diff([part_above(part, y)[0] for y in edges.tolist()]) for part in (tube, core))
    return (edges[:-1] + edges[1:]) / 2, gross - concrete, concrete


def _elastic_moment(s: Specimen, top_stress: float, phi: float, phi_c: float, *, yielding: bool) -> float:
    """Moment with stress rising linearly to `top_stress` in the steel and 0.7 fc in the concrete.

    In tension the steel follows the same slope until it yields (My), or if not `yielding`, just
    reaches fy at the far face (Mcr).
    """
    y, steel, concrete = _strips(s)
    top, core_top = s.D / 2, s.D / 2 - s.t
    concrete_stress = phi_c * _ELASTIC_CONCRETE * s.strengths.cylinder

    def forces(axis: float) -> Array:
        above, below = np.maximum(y - axis, 0.0), np.maximum(axis - y, 0.0)
        tension = np.minimum(below / (top - axis), 1.0) if yielding else below / (top + axis)
        steel_stress = phi * (top_stress * above / (top - axis) - s.fy * tension)
        return steel * steel_stress + concrete * concrete_stress * above / (core_top - axis)

    highest = core_top * (1 - 1e-9)
    if forces(highest).sum() >= 0 or forces(-highest).sum() <= 0:
        raise NotCoveredError("the elastic stress blocks have no neutral axis within the core")
    return float(forces(brentq(lambda axis: forces(axis).sum(), -highest, highest)) @ y)


def _share_towards_yield(s: Specimen) -> float:
    """In bending: up to 0 for a compact section, rising to 1 where it turns slender or leaves the code."""
    if s.family == "circular":
        return (s.D / s.t * s.fy / s.Es - 0.09) / (0.31 - 0.09)
    flange, web = (_flat_ratio(s, side) * math.sqrt(s.fy / s.Es) for side in (s.B, s.D))
    return max((flange - 2.26) / (3.0 - 2.26), (web - 3.0) / (5.7 - 3.0))


def is_compact(s: Specimen) -> bool:
    """Both in compression and in bending."""
    return wall_ratio(s) <= compression_limits(s)[0] and _share_towards_yield(s) <= 0


def classified_moment(s: Specimen, phi: float, phi_c: float) -> float:
    """Mn of §I3.4b: plastic if compact, then straight to first yield, then first buckling."""
    if s.family == "rectangular" and (flange := _flat_ratio(s, s.B)) > 3.0 * math.sqrt(s.Es / s.fy):
        return _elastic_moment(s, 9 * s.Es / flange**2, phi, phi_c, yielding=False)
    M_p, share = plastic_moment(s, phi, phi_c), min(_share_towards_yield(s), 1.0)
    return M_p if share <= 0 else M_p - share * (M_p - _elastic_moment(s, s.fy, phi, phi_c, yielding=True))


def thin_wall_knee(s: Specimen) -> tuple[float, float]:
    """(cp, cm) of Table I5.1: the corner of the interaction diagram, as (P/Pc, M/Mc)."""
    c = s.As * s.fy / (s.Ac * s.strengths.cylinder)
    if s.family == "circular":
        return 0.27 * c**-0.4, max(1.10 * c**-0.08, 1.0) if c >= 0.5 else min(0.95 * c**-0.32, 1.67)
    return 0.17 * c**-0.4, max(1.06 * c**-0.11, 1.0) if c >= 0.5 else min(0.90 * c**-0.36, 1.67)


def high_strength_knee(s: Specimen, reduction: float) -> tuple[float, float]:
    """The same from Appendix 2. `reduction` is Pn/Pno."""
    wall = wall_ratio(s) * math.sqrt(s.fy / s.Es) * s.strengths.cylinder / s.fy
    return (
        0.175 - 0.075 * s.D / s.B + 0.3 * wall / reduction,
        0.6 + 0.3 * reduction**2 + 0.6 * wall * s.B / s.D * 690 / s.fy,
    )
