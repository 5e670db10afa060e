"""The specimens along a column curve or an interaction diagram, and the tests that may be drawn with them."""

import math
from collections.abc import Iterable
from typing import Any, TypeGuard

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import NotCoveredError
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import end_ratio, squash_load
from cfst_validation.codes.ec4 import EC4, relative_slenderness
from cfst_validation.codes.evaluation import check_covered
from cfst_validation.codes.method import KILO, MEGA
from cfst_validation.codes.plastic import PlasticSection

# How far a test may differ from the specimen and still be drawn with it.
_LIKE_ECCENTRICITY = 0.03
_LIKE_SLENDERNESS = 0.15
_LIKE_END_RATIO = 0.25
LIKENESS = {
    "L": f"e/D within {_LIKE_ECCENTRICITY} and like end ratio",
    "M": f"relative slenderness within {_LIKE_SLENDERNESS} and like end ratio",
}


def at_lengths(s: Specimen, max_slenderness: float, points: int) -> tuple[Array, list[Specimen]]:
    lengths = np.linspace(1, max_slenderness, points) * s.buckling_depth
    # A stated bow stays the same share of the length.
    share = None if s.bow is None or not s.L else s.bow / s.L
    return lengths, [s.replace(L=L, bow=share and share * L, M_test=None) for L in lengths.tolist()]


def at_eccentricities(s: Specimen, points: int) -> tuple[Array, list[Specimen]]:
    """Rays from the origin of the diagram, evenly spread; the last lies all but on the moment axis."""
    if s.biaxial:
        raise NotCoveredError("an interaction diagram is for bending in the plane of D: leave out e_lateral")
    rays = np.minimum(0.3 * s.D * np.tan(np.linspace(0, math.pi / 2, points)), 1000 * min(s.D, s.B))
    return rays, [s.replace(e=e, e_bottom=e * end_ratio(s), M_test=None) for e in rays.tolist()]


def like_tests(s: Specimen, along: str, rows: Iterable[object]) -> list[Specimen]:
    """`along` is "L" for a column curve and "M" for an interaction diagram."""
    if not _is_plain(s):
        raise NotCoveredError("tests are drawn only with a pin-ended, filled circular or rectangular tube")

    def alike(test: Specimen) -> bool:
        same_ends = abs(end_ratio(test) - end_ratio(s)) <= _LIKE_END_RATIO
        if along == "L":
            return same_ends and abs(test.e_max / test.D - s.e_max / s.D) <= _LIKE_ECCENTRICITY
        close = abs(_slenderness(test) - relative_slenderness(s)) <= _LIKE_SLENDERNESS
        return close and (test.concentric or same_ends)

    return [t for t in rows if _is_plain(t) and t.family == s.family and t.N_test and alike(t)]


def dimensionless(s: Specimen, along: str, x: Any, N: Any) -> tuple[Any, Any]:
    """Length as relative slenderness, or moment over the plastic moment; and load over the squash load."""
    if along == "L":
        per_unit = _slenderness(s.replace(L=10 * s.D, bow=None)) / (10 * s.D)
    else:
        per_unit = MEGA / PlasticSection(s, s.fy, s.strengths.cylinder).pure_moment()
    return x * per_unit, N * KILO / squash_load(s)


def measured_point(test: Specimen, along: str) -> tuple[float, float]:
    N = test.N_test or math.nan
    return dimensionless(test, along, (test.L or 0.0) if along == "L" else N * test.e_max / KILO, N)


def _is_plain(s: object) -> TypeGuard[Specimen]:
    """Whether the squash load and relative slenderness say enough about it to compare it with another."""
    if not isinstance(s, Specimen):
        return False
    try:
        check_covered(EC4, s)
    except NotCoveredError:
        return False
    return s.pinned


def _slenderness(s: Specimen) -> float:
    return relative_slenderness(s.about_buckling_axis())
