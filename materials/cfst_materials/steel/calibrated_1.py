"""The steel of model `calibrated-1`. Its formulas and coefficients are frozen; a refit gets a new name."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve, joined, mirrored, polyline
from cfst_materials.part import DATABASE_PEAKS, FITTED, Part
from cfst_materials.steel.elastic_plastic import yielding_at
from cfst_materials.tubes import Tubes

_HARDENING_STRAIN = 0.05


def _knee(strength: Array, Es: Array, proportional: float) -> Curve:
    """Elastic to a share of the strength, then a parabola that levels off at it."""
    ey = strength / Es
    curve = polyline(
        (0.0, 0.0), (proportional * ey, proportional * strength), ((2 - proportional) * ey, strength)
    )
    curve.middle[:, 1:] = strength * (1 - (1 - proportional) / 4)
    return curve


def calibrated(s: Tubes, **c: float) -> Curve:
    if not s.fc.any():
        # No empty tube was among the tests.
        return yielding_at(s.fy, s.Es)
    wall = "round" if s.circular else "flat"
    # A stocky wall on a short member reaches some of its hardening before the peak.
    reserve = c[f"hardening_{wall}"] * (s.fu - s.fy) / (1 + (s.slenderness / c["hardening_length"]) ** 2)
    if s.circular:
        compression = c["compression_round"] * s.fy + reserve / (1 + (s.Dt / c["hardening_wall"]) ** 2)
    else:
        compression = 0 * s.fy
        for side in (s.D, s.B):
            w = side / s.t * np.sqrt(s.ey)
            buckled = c["compression_flat"] * s.fy * (1 + (w / c["plate_slenderness"]) ** 4) ** -0.125
            compression += side / (s.D + s.B) * (buckled + reserve / (1 + (w / 1.2) ** 4))
    tension = _knee(c[f"tension_{wall}"] * s.fy, s.Es, c[f"proportional_{wall}"])
    strain, stress = tension.knots[:, -1:], tension.stress[:, -1:]
    hardening = polyline((strain, stress), (strain + _HARDENING_STRAIN, stress + s.fu - s.fy))
    return joined(mirrored(joined(tension, hardening)), _knee(compression, s.Es, c[f"proportional_{wall}"]))


CALIBRATED_1 = Part(
    "calibrated-1",
    calibrated,
    "fitted to the Composite Column Database (Denavit's group, University of Tennessee)",
    "that of the calibrated-1 concrete",
    FITTED,
    {
        "compression_round": (0.9223, 0.8, 1.1),
        "compression_flat": (1.006, 0.8, 1.1),
        "tension_round": (1.07, 1.0, 1.2),
        "tension_flat": (1.094, 1.0, 1.2),
        "proportional_round": (0.8276, 0.5, 0.95),
        "proportional_flat": (0.7839, 0.5, 0.95),
        "hardening_round": (0.5304, 0.0, 0.8),
        "hardening_flat": (0.4853, 0.0, 0.8),
        "hardening_length": (8.0, 3.0, 30.0),
        "hardening_wall": (150.0, 20.0, 1000.0),
        "plate_slenderness": (2.185, 1.0, 4.0),
    },
    reads_loading=True,
    fitted_to=(DATABASE_PEAKS,),
)
