"""The wall of a stainless tube: Rasmussen's rounded law, as it stands or as `calibrated-2` adapts it."""

from collections.abc import Mapping

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve, joined, mirrored, symmetric
from cfst_materials.rules.calibrated_2 import blended, s_curve
from cfst_materials.steel.calibrated_2 import BUCKLING_STRAIN, wall_buckling
from cfst_materials.steel.rasmussen import RASMUSSEN, two_stage
from cfst_materials.tubes import Tubes

# Relative to a carbon tube: the share of its proof stress that the wall carries along its axis, and how
# much it confines the core. The two that are not 1 were fitted, to 211 stubs of each family.
COEFFICIENTS = {"proof_round": 1.0, "proof_flat": 0.984, "confined_round": 0.71, "confined_flat": 1.0}


def estimated_fu(fy: Array, Es: Array) -> Array:
    """Where it was not measured. Rasmussen's rule for austenitic steel, recalled with no source seen."""
    return fy / np.minimum(0.2 + 185 * fy / Es, 0.9)


def _exponent(s: Tubes, values: Mapping[str, float]) -> Array:
    return np.where(np.isnan(s.n_steel), values.get("n", RASMUSSEN.parameters["n"][0]), s.n_steel)


def as_tested(s: Tubes, values: Mapping[str, float]) -> Curve:
    """The coupon's own law, in both directions."""
    return symmetric(two_stage(s.fy, s.fu, s.Es, _exponent(s, values)))


def in_a_filled_tube(s: Tubes, values: Mapping[str, float]) -> Curve:
    """With the hoop stress and local buckling that `calibrated-2` gives a carbon tube."""
    c, n = blended(s, {**values, **COEFFICIENTS}), _exponent(s, values)
    sound, lost, stocky = wall_buckling(s, c)
    proof = c.proof * c.compression * sound * s.fy
    knots, stress, middle = two_stage(proof, proof + stocky * (s.fu - s.fy), s.Es, n)
    kept = [
        1 - lost * s_curve(np.maximum(strain - 0.002 - proof / s.Es, 0.0) / BUCKLING_STRAIN)
        for strain in (knots, (knots[:, 1:] + knots[:, :-1]) / 2)
    ]
    return joined(mirrored(two_stage(s.fy, s.fu, s.Es, n)), Curve(knots, stress * kept[0], middle * kept[1]))


def confined_share(s: Tubes) -> Array | float:
    return blended(s, COEFFICIENTS).confined
