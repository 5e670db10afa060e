"""The concrete of model `calibrated-1`. Its formulas and coefficients are frozen; a refit gets a new name.

The law is built so that more steel, stronger materials, a shorter member or a smaller eccentricity
never lower its rising branch, which is what keeps the capacity monotonic in each.
"""

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import Caution
from cfst_materials.concrete.modulus import eurocode_modulus, tension
from cfst_materials.curve import Curve, joined, polyline
from cfst_materials.part import DATABASE_PEAKS, FITTED, Part
from cfst_materials.tubes import STUB_SLENDERNESS, Tubes

_NEEDS_FLAT_ENDS = Caution(
    "buckling_left_out",
    "so thick a tube may reach this load only with flat ends: pinned, it could buckle first",
)

# The least and greatest of each quantity among the tests, rounded outwards.
RANGES = {
    "circular": {
        "D": (25, 1101),
        "D/t": (7.4, 193),
        "fy": (185, 1153),
        "fc": (7.7, 181),
        "L/D": (0, 60.1),
        "e/D": (0, 0.61),
    },
    "rectangular": {
        "D": (60, 1001),
        "D/t": (10.5, 240),
        "fy": (176, 1031),
        "fc": (8, 178),
        "L/D": (0, 50.1),
        "e/D": (0, 1.44),
        "B/D": (1, 2.25),
    },
}
_STEEPEST = 0.95  # of Ec


def _warn_outside_the_tests(s: Tubes) -> None:
    values = {
        "D": s.least_side,
        "D/t": s.Dt,
        "fy": s.fy,
        "fc": s.fc,
        "L/D": s.slenderness,
        "e/D": np.where(s.L > 0, s.e / s.depth, 0.0),
        "B/D": np.maximum(s.D, s.B) / s.least_side,
    }
    limits = [(name, values[name], low, high) for name, (low, high) in RANGES[s.family].items()]
    s.warn_outside("the tests that calibrated-1 was fitted to", limits)


def _final_slope(s: Tubes, squash_stress: Array) -> Array:
    """The tangent modulus with which the core alone keeps a pinned stub straight, plus a tenth.

    A rise that ends on this slope lets a column just longer than a stub reach the stub's load.
    """
    core_gyration_squared = (s.least_side - 2 * s.t) ** 2 / (16 if s.circular else 12)
    return 1.1 * squash_stress * (STUB_SLENDERNESS * s.least_side / np.pi) ** 2 / core_gyration_squared


def calibrated(s: Tubes, **c: float) -> Curve:
    _warn_outside_the_tests(s)
    wall = "round" if s.circular else "flat"
    size_effect = (s.least_side / 150) ** -c["size_exponent"] * (s.fc / 50) ** -c["brittleness"]
    f = c[f"strength_{wall}"] * size_effect * s.fc
    Ec = np.where(np.isnan(s.Ec), c["modulus_factor"] * eurocode_modulus(s.fc), s.Ec)

    tube_strength = s.As * s.fu / s.Ac
    stockiness = 1 / (1 + s.Dt / c["wall_round"]) if s.circular else 1 / (1 + (s.Dt / c["wall_flat"]) ** 4)
    full_gain = c[f"confinement_{wall}"] * stockiness * tube_strength
    fading = (1 + (s.slenderness / c["fade_length"]) ** 2) * (1 + s.e / s.depth / c["fade_eccentricity"])
    fcc = f + full_gain / fading

    # Straight, then a parabola aimed at f; from where its slope has dropped to E1, a parabola to fcc.
    needed = _final_slope(s, f + full_gain + tube_strength)
    s.notes.warn(
        (needed > _STEEPEST * Ec) & (s.slenderness <= STUB_SLENDERNESS) & (s.e == 0),
        _NEEDS_FLAT_ENDS,
    )
    E2 = np.minimum(needed, _STEEPEST * Ec)
    E1 = np.minimum(c["stiffening"] * E2, _STEEPEST * Ec)
    s0 = f * f / (f + c["linear_strength"])
    s1 = f - (f - s0) * (E1 / Ec) ** 2
    e0 = s0 / Ec
    e1 = e0 + 2 * (s1 - s0) / (Ec + E1)
    ecc = e1 + 2 * (fcc - s1) / (E1 + E2)
    residual = fcc * (1 - np.exp(-c[f"residual_{wall}"] * s.As * s.fy / (s.Ac * f)))
    e2 = ecc + c["plateau"] * (fcc - f) / f
    curve = polyline(
        (0.0, 0.0), (e0, s0), (e1, s1), (ecc, fcc), (e2, fcc), (e2 + c[f"softening_{wall}"], residual)
    )
    curve.middle[:, 1:2] += (Ec - E1) * (e1 - e0) / 8
    curve.middle[:, 2:3] += (E1 - E2) * (ecc - e1) / 8
    s.notes.used.update(fc_used=f, fc_type_used="cylinder", fcc=fcc, Ec_used=Ec)
    return joined(tension(f, Ec), curve)


CALIBRATED_1 = Part(
    "calibrated-1",
    calibrated,
    "fitted to the Composite Column Database (Denavit's group, University of Tennessee)",
    "; ".join(
        f"{family}: " + ", ".join(f"{name} {low:g}–{high:g}" for name, (low, high) in limits.items())
        for family, limits in RANGES.items()
    ),
    FITTED,
    {
        "strength_round": (1.011, 0.8, 1.15),
        "strength_flat": (1.053, 0.8, 1.15),
        "size_exponent": (0.1075, 0.0, 0.2),
        "brittleness": (0.05096, 0.0, 0.2),
        "modulus_factor": (0.9535, 0.8, 1.0),
        "linear_strength": (30.0, 10.0, 200.0),
        "confinement_round": (0.5016, 0.0, 1.2),
        "confinement_flat": (0.1949, 0.0, 0.6),
        "wall_round": (150.0, 20.0, 1000.0),
        "wall_flat": (17.0, 10.0, 60.0),
        "fade_length": (10.29, 4.0, 30.0),
        "fade_eccentricity": (0.299, 0.05, 2.0),
        "stiffening": (2.0, 1.0, 8.0),
        "plateau": (0.02, 0.0, 0.2),
        "residual_round": (1.3, 0.05, 10.0),
        "residual_flat": (0.4, 0.05, 10.0),
        "softening_round": (0.04, 0.004, 0.1),
        "softening_flat": (0.005, 0.002, 0.1),
    },
    reads_loading=True,
    fitted_to=(DATABASE_PEAKS,),
)
