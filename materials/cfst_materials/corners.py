"""A curve as points joined by straight lines, which is the form that other programs take."""

from itertools import pairwise

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve

_JUMP_WIDTH = 1e-9


def corners(curve: Curve, reach: float, tolerance: float, sign: int = 1) -> tuple[Array, Array]:
    """Strains that rise from −reach to reach, and their stresses. `sign` is that of compression."""

    def at(strain: Array) -> Array:
        return curve.at(strain[None])[0]

    knots = curve.knots[0]
    jumps = knots[1:][(np.diff(knots) == 0) & (np.diff(curve.stress[0]) != 0)]
    knots = np.unique(np.concatenate([knots, jumps + _JUMP_WIDTH, [-reach, 0.0, reach]]).clip(-reach, reach))
    ends = at(knots)
    least = 0.1 * tolerance * np.abs(ends).max()
    # A quarter of the allowance goes on cutting the parabolas into chords, and the rest on thinning those.
    sag = np.abs(at((knots[1:] + knots[:-1]) / 2) - (ends[1:] + ends[:-1]) / 2)
    chords = np.ceil(np.sqrt(4 * sag / least)).clip(1).astype(int)
    cuts = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(knots, knots[1:], chords, strict=False)]
    strain = np.concatenate([*cuts, [reach]])
    stress = at(strain)
    allowed = 0.74 * np.maximum(tolerance * np.abs(stress), least)
    kept = np.isin(strain, [-reach, 0.0, reach])
    kept[stress.argmax()] = True
    while True:
        miss = np.abs(np.interp(strain, strain[kept], stress[kept]) - stress)
        if (miss <= allowed).all():
            return sign * strain[kept][::sign] + 0.0, sign * stress[kept][::sign] + 0.0
        places = np.flatnonzero(kept)
        for first, last in pairwise(places):
            if (miss[first:last] > allowed[first:last]).any():
                kept[first + miss[first:last].argmax()] = True
