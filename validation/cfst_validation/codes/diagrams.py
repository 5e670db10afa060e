"""The specimens along a column curve or an interaction diagram, and the tests that may be drawn with them."""

import math
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.columns import known
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.column import length, squash_load
from cfst_validation.codes.coverage import refuse_uncovered
from cfst_validation.codes.ec4 import EC4, relative_slenderness
from cfst_validation.codes.members import Members, alike_members
from cfst_validation.codes.plastic import PlasticSection
from cfst_validation.codes.working import KILO, MEGA, Working

# How far a test may differ from the specimen and still be drawn with it.
_LIKE_ECCENTRICITY = 0.03
_LIKE_SLENDERNESS = 0.15
_LIKE_END_RATIO = 0.25
LIKENESS = {
    "L": f"e/D within {_LIKE_ECCENTRICITY} and like end ratio",
    "M": f"relative slenderness within {_LIKE_SLENDERNESS} and like end ratio",
}


def at_lengths(s: Specimen, max_slenderness: float, points: int) -> tuple[Array, Batch]:
    lengths = np.linspace(1, max_slenderness, points) * s.buckling_depth
    # A stated bow stays the same share of the length.
    bow = None if s.bow is None or not s.L else s.bow / s.L * lengths
    return lengths, _copies(s, points, L=lengths, bow=bow)


def at_eccentricities(s: Specimen, points: int) -> tuple[Array, Batch]:
    """Rays from the origin of the diagram, evenly spread; the last lies all but on the moment axis."""
    if s.biaxial:
        raise NotCoveredError("an interaction diagram is for bending in the plane of D: leave out e_lateral")
    rays = np.minimum(0.3 * s.D * np.tan(np.linspace(0, math.pi / 2, points)), 1000 * min(s.D, s.B))
    return rays, _copies(s, points, e=rays, e_bottom=rays * _as_members(s).end_ratio)


def _copies(s: Specimen, count: int, **changes: Any) -> Batch:
    changed = Batch.of([s])[np.zeros(count, dtype=int)].changed(M_test=None, **changes)
    copies = Batch.from_cases(changed.given, count)
    if copies.refused:
        raise InputError(copies.refused[min(copies.refused)])
    return copies


def like_tests(specimen: Specimen, along: str, tests: Batch) -> Array:
    """The dimensionless point (x, N) of each test that is like the specimen, in the table's order.

    `along` is "L" for a column curve and "M" for an interaction diagram.
    """
    s = _as_members(specimen)
    if not _is_plain(s, 1).all():
        raise NotCoveredError("tests are drawn only with a pin-ended, filled circular or rectangular tube")
    points, drawn = np.empty((len(tests), 2)), np.zeros(len(tests), dtype=bool)
    for rows, test in alike_members(tests):
        plain = _is_plain(test, len(rows))
        if plain.any() and test.family == s.family:
            with np.errstate(all="ignore"):
                drawn[rows] = plain & known(test.N_test) & _is_like(s, along, test)
                x = length(test) if along == "L" else test.N_test * test.e_max / KILO
                points[rows, 0], points[rows, 1] = _dimensionless(test, along, x, test.N_test)
    return points[drawn]


def dimensionless(specimen: Specimen, along: str, x: Array, N: Array) -> tuple[Array, Array]:
    """Length as relative slenderness, or moment over the plastic moment; and load over the squash load."""
    with np.errstate(all="ignore"):
        return _dimensionless(_as_members(specimen), along, x, N)


def _dimensionless(s: Members, along: str, x: Array, N: Array) -> tuple[Array, Array]:
    if along == "L":
        per_unit = _slenderness(s.changed(L=10 * s.D)) / (10 * s.D)
    else:
        per_unit = MEGA / PlasticSection(s, s.fy, s.strengths.cylinder).pure_moment()
    return x * per_unit, N * KILO / squash_load(s)


def _as_members(specimen: Specimen) -> Members:
    ((_, s),) = alike_members(Batch.of([specimen]))
    return s


def _is_plain(s: Members, count: int) -> AnyArray:
    """Whether the squash load and relative slenderness say enough about each to compare it with another."""
    work = Working(count)
    refuse_uncovered(EC4, s, work)
    return work.notes.sound(count) & s.pinned


def _is_like(s: Members, along: str, test: Members) -> AnyArray:
    same_ends = abs(test.end_ratio - s.end_ratio) <= _LIKE_END_RATIO
    if along == "L":
        return same_ends & (abs(test.e_max / test.D - s.e_max / s.D) <= _LIKE_ECCENTRICITY)
    close = abs(_slenderness(test) - relative_slenderness(s)) <= _LIKE_SLENDERNESS
    return close & (same_ends | test.concentric)


def _slenderness(s: Members) -> Array:
    return relative_slenderness(s.about_buckling_axis())
