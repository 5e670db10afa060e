"""A curve as points joined by straight lines, which is the form that other programs take.

Their misfit is the miss as a share of the stress there, or of a tenth of the greatest stress if that is more.
"""

from itertools import pairwise

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve

Span = tuple[float, float]  # the last strains in tension, which is negative, and in compression

_JUMP_WIDTH = 1e-9
_SMALL_STRESS = 0.1  # of the greatest
_SAMPLING = 5e-5  # the tolerance of the samples that `best_corners` chooses among
_BISECTIONS = 14


def corners(curve: Curve, span: Span, tolerance: float, sign: int = 1) -> tuple[Array, Array]:
    """Strains that rise across the span, and their stresses. `sign` is the one to give compression."""
    strain, stress, small = _samples(curve, span, tolerance)
    # A quarter of the allowance went on cutting the parabolas into chords; the rest goes on thinning those.
    allowed = 0.74 * tolerance * np.maximum(np.abs(stress), small)
    kept = np.zeros(len(strain), dtype=bool)
    kept[_landmarks(strain, stress)] = True
    while True:
        miss = np.abs(np.interp(strain, strain[kept], stress[kept]) - stress)
        if (miss <= allowed).all():
            return _signed(strain[kept], stress[kept], sign)
        places = np.flatnonzero(kept)
        for first, last in pairwise(places):
            if (miss[first:last] > allowed[first:last]).any():
                kept[first + miss[first:last].argmax()] = True


def best_corners(curve: Curve, span: Span, most: int, sign: int = 1) -> tuple[Array, Array, float]:
    """At most `most` strains and stresses, placed to make the misfit least, and a bound on that misfit."""
    strain, stress, small = _samples(curve, span, _SAMPLING)
    # Along a straight stretch the misfit is greatest at an end, or where the stress becomes small.
    crossings = np.concatenate([_crossings(strain, stress, level) for level in (-small, small)])
    finer = np.union1d(strain, crossings)
    strain, stress = finer, np.interp(finer, strain, stress)
    scale = np.maximum(np.abs(stress), small)
    kept = landmarks = _landmarks(strain, stress)
    too_tight, enough = _SAMPLING, 2 / _SMALL_STRESS  # no chord can miss by more than the second
    for _ in range(_BISECTIONS):
        tolerance = (too_tight * enough) ** 0.5
        found = _longest_chords(strain, stress, tolerance * scale, landmarks, most)
        if found is None:
            too_tight = tolerance
        else:
            kept, enough = found, tolerance
    miss = np.abs(np.interp(strain, strain[kept], stress[kept]) - stress)
    return *_signed(strain[kept], stress[kept], sign), (miss / scale).max() + _SAMPLING / 4


def _samples(curve: Curve, span: Span, tolerance: float) -> tuple[Array, Array, float]:
    """Points whose misfit is a quarter of the tolerance, and the stress that counts as small."""

    def at(strain: Array) -> Array:
        return curve.at(strain[None])[0]

    knots = curve.knots[0]
    jumps = knots[1:][(np.diff(knots) == 0) & (np.diff(curve.stress[0]) != 0)]
    knots = np.unique(np.concatenate([knots, jumps + _JUMP_WIDTH, [0.0, *span]]).clip(*span))
    ends = at(knots)
    small = _SMALL_STRESS * np.abs(ends).max()
    sag = np.abs(at((knots[1:] + knots[:-1]) / 2) - (ends[1:] + ends[:-1]) / 2)
    chords = np.ceil(np.sqrt(4 * sag / (tolerance * small))).clip(1).astype(int)
    cuts = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(knots, knots[1:], chords, strict=False)]
    strain = np.concatenate([*cuts, knots[-1:]])
    return strain, at(strain), small


def _landmarks(strain: Array, stress: Array) -> list[int]:
    """The samples that are always kept: the two ends, the origin and the peak."""
    return sorted({0, int(np.searchsorted(strain, 0.0)), int(stress.argmax()), len(strain) - 1})


def _crossings(strain: Array, stress: Array, level: float) -> Array:
    """The strains at which the lines pass through a stress."""
    i = np.flatnonzero((stress[:-1] - level) * (stress[1:] - level) < 0)
    return strain[i] + np.diff(strain)[i] * (level - stress[i]) / np.diff(stress)[i]


def _longest_chords(
    strain: Array, stress: Array, allowed: Array, landmarks: list[int], most: int
) -> list[int] | None:
    """The samples joined by chords that each go as far as they may; None if that takes over `most`."""
    kept = [0]
    for landmark in landmarks[1:]:
        while (start := kept[-1]) < landmark:
            if len(kept) == most:
                return None
            ahead = slice(start + 1, landmark + 1)
            run, rise = strain[ahead] - strain[start], stress[ahead] - stress[start]
            # Each sample on the way bounds the chord's slope from both sides.
            least_slope = np.maximum.accumulate((rise - allowed[ahead]) / run)
            most_slope = np.minimum.accumulate((rise + allowed[ahead]) / run)
            reachable = (least_slope <= rise / run) & (rise / run <= most_slope)
            kept.append(start + 1 + int(np.flatnonzero(reachable)[-1]))
    return kept


def _signed(strain: Array, stress: Array, sign: int) -> tuple[Array, Array]:
    return sign * strain[::sign] + 0.0, sign * stress[::sign] + 0.0
