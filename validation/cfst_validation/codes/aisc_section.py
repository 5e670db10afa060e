"""Section strengths of ANSI/AISC 360 chapter I, by the slenderness of the wall."""

from itertools import pairwise
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.columns import either, greater
from cfst_validation.codes.members import Members, anywhere
from cfst_validation.codes.plastic import PlasticSection, part_above
from cfst_validation.codes.roots import root_between
from cfst_validation.codes.working import Working

_CORE_STRIPS = 60
_WALL_STRIPS = 4
_ELASTIC_CONCRETE = 0.7


def _flat_ratio(s: Members, side: Array) -> Array:
    return side / s.t - either(s.r > 0, 3, 2)


def wall_ratio(s: Members) -> Array:
    """D/t, or the clear width of the longer side over t."""
    return s.D / s.t if s.family == "circular" else _flat_ratio(s, greater(s.D, s.B))


def compression_limits(s: Members) -> tuple[Array, Array, Array]:
    """The wall ratios at which a section turns non-compact, turns slender, and leaves the code."""
    if s.family == "circular":
        return 0.15 * s.Es / s.fy, 0.19 * s.Es / s.fy, 0.31 * s.Es / s.fy
    root = np.sqrt(s.Es / s.fy)
    return 2.26 * root, 3.0 * root, 5.0 * root


def compact_C2(s: Members) -> float:
    return 0.95 if s.family == "circular" else 0.85


def classified_stresses(s: Members) -> tuple[Array, Array]:
    """The steel stress, and the concrete stress over fc, in Pno (Zhou et al. 2018, Eqs. 23–28)."""
    ratio = wall_ratio(s)
    compact, slender, _ = compression_limits(s)
    share = np.maximum(ratio - compact, 0.0) / (slender - compact)
    C2 = compact_C2(s) - (compact_C2(s) - _ELASTIC_CONCRETE) * share**2
    F_cr = 0.72 * s.fy / (ratio * s.fy / s.Es) ** 0.2 if s.family == "circular" else 9 * s.Es / ratio**2
    return np.where(ratio <= slender, s.fy, F_cr), np.where(ratio <= slender, C2, _ELASTIC_CONCRETE)


def high_strength_stresses(s: Members, work: Working) -> tuple[Array, float]:
    """The same pair from Appendix 2 of the 2022 edition."""
    F_n = (1 - 0.075 * wall_ratio(s) * np.sqrt(s.fy / s.Es)) * s.fy
    work.refuse(
        F_n <= 0, "the appendix gives the steel no strength at b/t = {ratio:.4g}", ratio=wall_ratio(s)
    )
    return F_n, 0.85


def high_strength_moment(s: Members, phi: Any, phi_c: Any, work: Working) -> Array:
    """Mn of Appendix 2."""
    F_n, C2 = high_strength_stresses(s, work)
    return 0.9 * PlasticSection(s, phi * s.fy, phi_c * C2 * s.strengths.cylinder, phi * F_n).pure_moment()


def bare_tube_area(s: Members, stress: Array) -> Array:
    """The empty tube's effective area at this stress, by §E7 of the 2016 edition."""
    if s.family == "circular":
        return s.As * np.minimum(0.038 * s.Es / s.fy * s.t / s.D + 2 / 3, 1.0)
    area, limit = s.As, 1.40 * np.sqrt(s.Es / stress)
    for ratio in (_flat_ratio(s, s.D), _flat_ratio(s, s.B)):
        root = 1.38 * limit / ratio
        area = area - np.where(ratio > limit, 2 * ratio * s.t**2 * (1 - (1 - 0.20 * root) * root), 0.0)
    return area


def plastic_moment(s: Members, phi: Any, phi_c: Any) -> Array:
    return PlasticSection(s, phi * s.fy, phi_c * compact_C2(s) * s.strengths.cylinder).pure_moment()


def _strips(s: Members) -> tuple[Array, Array, Array]:
    """Mid-height, steel area and concrete area of strips across the depth. The first axis is the strip."""
    tube, core = s.outlines
    faces = pairwise((-tube.half_y, -core.half_y, core.half_y, tube.half_y))
    counts = (_WALL_STRIPS, _CORE_STRIPS, _WALL_STRIPS)
    bottoms = [np.linspace(*ends, count, endpoint=False) for ends, count in zip(faces, counts, strict=True)]
    edges = np.concatenate([*bottoms, [tube.half_y]])
    gross, concrete = (-np.diff(part_above(part, edges)[0], axis=0) for part in (tube, core))
    return (edges[:-1] + edges[1:]) / 2, gross - concrete, concrete


def _elastic_moment(
    s: Members, top_stress: Array, yielding: AnyArray, phi: Any, phi_c: Any, work: Working
) -> Array:
    """Moment with stress rising linearly to `top_stress` in the steel and 0.7 fc in the concrete.

    In tension the steel follows the same slope until it yields (My), or if not `yielding`, just
    reaches fy at the far face (Mcr).
    """
    y, steel, concrete = _strips(s)
    top, core_top = s.D / 2, s.D / 2 - s.t
    concrete_stress = phi_c * _ELASTIC_CONCRETE * s.strengths.cylinder

    def forces(axis: Array) -> Array:
        above, below = np.maximum(y - axis, 0.0), np.maximum(axis - y, 0.0)
        tension = np.minimum(below / np.where(yielding, top - axis, top + axis), 1.0)
        steel_stress = phi * (top_stress * above / (top - axis) - s.fy * tension)
        return steel * steel_stress + concrete * concrete_stress * above / (core_top - axis)

    highest = core_top * (1 - 1e-9)
    axis = root_between(lambda axis: forces(axis).sum(axis=0), -highest, highest)
    work.refuse(np.isnan(axis), "the elastic stress blocks have no neutral axis within the core")
    return (forces(axis) * y).sum(axis=0)


def _share_towards_yield(s: Members) -> Array:
    """In bending: up to 0 for a compact section, rising to 1 where it turns slender or leaves the code."""
    if s.family == "circular":
        return (s.D / s.t * s.fy / s.Es - 0.09) / (0.31 - 0.09)
    flange, web = (_flat_ratio(s, side) * np.sqrt(s.fy / s.Es) for side in (s.B, s.D))
    return np.maximum((flange - 2.26) / (3.0 - 2.26), (web - 3.0) / (5.7 - 3.0))


def is_compact(s: Members) -> AnyArray:
    """Both in compression and in bending."""
    return (wall_ratio(s) <= compression_limits(s)[0]) & (_share_towards_yield(s) <= 0)


def classified_moment(s: Members, phi: Any, phi_c: Any, work: Working) -> Array:
    """Mn of §I3.4b: plastic if compact, then straight to first yield, then first buckling."""
    M_p, share = plastic_moment(s, phi, phi_c), np.minimum(_share_towards_yield(s), 1.0)
    if not anywhere(share > 0):
        return M_p
    flange = _flat_ratio(s, s.B)
    slender = (flange > 3.0 * np.sqrt(s.Es / s.fy)) & (s.family == "rectangular")
    top_stress = np.where(slender, 9 * s.Es / flange**2, s.fy)
    # Mcr where the flange is slender, and My elsewhere.
    M_e = _elastic_moment(s, top_stress, ~slender, phi, phi_c, work.only(share > 0))
    return np.select([slender, share > 0], [M_e, M_p - share * (M_p - M_e)], M_p)


def thin_wall_knee(s: Members) -> tuple[Array, Array]:
    """(cp, cm) of Table I5.1: the corner of the interaction diagram, as (P/Pc, M/Mc)."""
    c = s.As * s.fy / (s.Ac * s.strengths.cylinder)
    if s.family == "circular":
        c_m = np.where(c >= 0.5, np.maximum(1.10 * c**-0.08, 1.0), np.minimum(0.95 * c**-0.32, 1.67))
        return 0.27 * c**-0.4, c_m
    c_m = np.where(c >= 0.5, np.maximum(1.06 * c**-0.11, 1.0), np.minimum(0.90 * c**-0.36, 1.67))
    return 0.17 * c**-0.4, c_m


def high_strength_knee(s: Members, reduction: Array) -> tuple[Array, Array]:
    """The same from Appendix 2. `reduction` is Pn/Pno."""
    wall = wall_ratio(s) * np.sqrt(s.fy / s.Es) * s.strengths.cylinder / s.fy
    return (
        0.175 - 0.075 * s.D / s.B + 0.3 * wall / reduction,
        0.6 + 0.3 * reduction**2 + 0.6 * wall * s.B / s.D * 690 / s.fy,
    )
