"""The steel of model `calibrated-2`: the axial stress in the wall of a filled tube.

Its formulas and coefficients are frozen; a refit gets a new name.
"""

from collections.abc import Callable
from types import SimpleNamespace

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve, joined, mirrored, sampled, side_by_side
from cfst_materials.part import BUNDLED_CURVES, DATABASE_PEAKS, FITTED, Part
from cfst_materials.rules.calibrated_2 import LAST_STRAIN, SOURCE, TESTS, blended, hardened, reserve, s_curve
from cfst_materials.steel.elastic_plastic import yielding_at
from cfst_materials.tubes import Tubes, estimated_fu

_GREATEST_FU_RATIO = 1.9  # measured
BUCKLING_STRAIN = 0.005
# The knots, as columns: NumPy's inner loops then run over the many tubes rather than the few knots.
_KNEE = np.c_[[0.0, 0.3, 0.8, 1.7]]
_BEYOND_KNEE = np.c_[[0.08, 0.2, 0.38, 0.58, 0.79, 1.0]]


def _branch(
    strength: Array, Es: Array, proportional: Array | float, finish: Callable[[Array, Array], Array]
) -> Curve:
    """Elastic, then a knee that levels off at `strength`; `finish(stress, plastic strain)` adds the rest."""
    ey = strength / Es
    start, width = proportional * ey, (1 - proportional) * ey

    def stress(strain: Array) -> Array:
        elastic = np.minimum(strain, start)
        past = strain - elastic
        return finish(Es * (elastic + width * past / (width + past)), np.maximum(past - width, 0.0))

    knee = start.T + width.T * _KNEE
    beyond = knee[-1] * np.exp(np.log(LAST_STRAIN / knee[-1]) * _BEYOND_KNEE)
    return sampled(np.concatenate([0 * ey.T, knee, beyond]).T, stress)


def wall_buckling(s: Tubes, c: SimpleNamespace) -> tuple[Array, Array, Array]:
    """The share of its strength that the wall reaches, the share of that which it then loses, and the
    share of its hardening that it keeps. Each is averaged over the walls by their length.
    """
    sides = np.asfortranarray(side_by_side(s.D, s.B))
    w, shares = sides / s.t * np.sqrt(s.ey), sides / (s.D + s.B)
    sound, lost, stocky = (
        (shares * each).sum(axis=1, keepdims=True)
        for each in (
            (1 + (c.buckling * w) ** 4) ** -0.125,
            c.buckling_loss * s_curve(0.6 * w),
            1 - s_curve(2 * c.buckling * w),
        )
    )
    return sound, lost, stocky


def calibrated(s: Tubes, **values: float) -> Curve:
    if not s.fc.any():
        # No empty tube was among the tests, and it has no core to stretch it or to brace its wall.
        return yielding_at(s.fy, s.Es)
    c, spare = blended(s, values), reserve(s)
    unusual = np.where(s.fu > estimated_fu(s.fy), s.fu / s.fy, 1.0)
    s.warn_outside(TESTS, [("fu/fy", unusual, 0, _GREATEST_FU_RATIO)])

    sound, lost, stocky = wall_buckling(s, c)
    hardening = c.hardening * stocky * spare
    compression = _branch(
        c.compression * sound * s.fy,
        s.Es,
        c.proportional,
        lambda stress, plastic: (
            stress * (1 - lost * s_curve(plastic / BUCKLING_STRAIN))
            + hardening * hardened(plastic, c.hardening_strain)
        ),
    )
    rest = (1 - c.early_tension) * spare
    tension = _branch(
        s.fy + c.early_tension * spare,
        s.Es,
        c.proportional,
        lambda stress, plastic: stress + rest * hardened(plastic, c.tension_strain),
    )
    return joined(mirrored(tension), compression)


CALIBRATED_2 = Part(
    "calibrated-2",
    calibrated,
    SOURCE,
    f"that of the calibrated-2 concrete; fu/fy up to {_GREATEST_FU_RATIO:g}",
    FITTED,
    {
        "compression_round": (0.9021, 0.85, 1.05),
        "compression_flat": (1.021, 0.85, 1.05),
        "proportional_round": (0.6844, 0.5, 0.95),
        "proportional_flat": (0.8625, 0.5, 0.95),
        "hardening_round": (0.9033, 0.0, 1.0),
        "hardening_flat": (0.7123, 0.0, 1.0),
        "hardening_strain_round": (0.015, 0.005, 0.1),
        "hardening_strain_flat": (0.03, 0.005, 0.1),
        "early_tension_round": (0.1034, 0.0, 0.7),
        "early_tension_flat": (0.4489, 0.0, 0.7),
        "tension_strain_round": (0.02887, 0.005, 0.2),
        "tension_strain_flat": (0.01299, 0.005, 0.2),
        "buckling_round": (0.0, 0.0, 1.0),
        "buckling_flat": (0.4478, 0.0, 1.0),
        "buckling_loss_round": (0.0, 0.0, 0.7),
        "buckling_loss_flat": (0.2848, 0.0, 0.7),
    },
    any_shape=True,
    fitted_to=(DATABASE_PEAKS, BUNDLED_CURVES),
)
