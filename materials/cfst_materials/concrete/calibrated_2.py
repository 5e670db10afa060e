"""The concrete of model `calibrated-2`. Its formulas and coefficients are frozen; a refit gets a new name.

Its stress is that of plain concrete, which rises and softens, plus a gain that grows as the core swells
against the tube. Because the two are added, a thicker or stronger tube never lowers the curve, and a
column that buckles at a small strain gains less, with no need for the law to know its length.
"""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.concrete.modulus import eurocode_modulus
from cfst_materials.curve import Curve, joined, sampled
from cfst_materials.part import BUNDLED_CURVES, DATABASE_PEAKS, FITTED, Part
from cfst_materials.rules.calibrated_2 import LAST_STRAIN, SOURCE, TESTS, blended, hardened, reserve, s_curve
from cfst_materials.tubes import Tubes

# The least and greatest of each quantity among the tests, rounded outwards.
RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "circular": {"D": (25, 1101), "D/t": (7.4, 193), "fy": (185, 1233), "fc": (7.7, 181)},
    "rectangular": {"D": (60, 1001), "D/t": (10.5, 240), "fy": (176, 1031), "fc": (8, 178), "B/D": (1, 2.25)},
}
_LATE_STRAIN = 0.005
# The knots, as columns: NumPy's inner loops then run over the many tubes rather than the few knots.
_RISE = np.c_[[0.0, 0.25, 0.5, 0.75, 1.0]]
_PAST_PEAK = np.c_[[0.0, 0.0006, 0.0015, 0.003, 0.0055, 0.01, 0.018, 0.035, 0.08, LAST_STRAIN]]


def _warn_outside_the_tests(s: Tubes) -> None:
    aspect = np.maximum(s.D, s.B) / s.least_side
    values = {"D": s.least_side, "D/t": s.Dt, "fy": s.fy, "fc": s.fc, "B/D": aspect}
    s.warn_outside(TESTS, [(name, values[name], *limits) for name, limits in RANGES[s.family].items()])


def calibrated(s: Tubes, **values: float) -> Curve:
    _warn_outside_the_tests(s)
    c = blended(s, values)
    f = c.strength * s.fc * (s.least_side / 150) ** -c.size_exponent * (s.fc / 50) ** -c.brittleness
    Ec = np.where(np.isnan(s.Ec), c.modulus_factor * eurocode_modulus(s.fc), s.Ec)
    eco = f / Ec + c.plastic_strain
    r = eco / c.plastic_strain

    xi = s.As * s.fy / (s.Ac * f)
    lost = 1 / (1 + c.residual * xi**c.residual_xi * (f / 50) ** -c.residual_fc)
    width = c.softening * xi**c.softening_xi * (f / 50) ** -c.softening_fc

    tube = s.confined * s.As / s.Ac * (s.Dt / 40) ** c.wall_exponent
    early, late = c.confinement * tube * s.fy, c.late_confinement * tube * reserve(s)

    def with_tube(strain: Array, plain: Array) -> Array:
        """The core swells as it falls short of elastic; the tube gives some of that back, up to its limit."""
        restored = c.restraint * (Ec * strain - plain)
        limit = early + late * hardened(np.maximum(strain - s.ey, 0.0), _LATE_STRAIN)
        return plain + restored * limit / np.sqrt(restored * restored + limit * limit + 1e-12)

    def rising(strain: Array) -> Array:
        x = strain / eco
        return with_tube(strain, f * r * x / (r - 1 + x**r))

    def softening(strain: Array) -> Array:
        return with_tube(strain, f - f * lost * s_curve((strain - eco) / width))

    curve = joined(sampled((_RISE * eco.T).T, rising), sampled((_PAST_PEAK + eco.T).T, softening))
    s.notes.used.update(fc_used=f, fc_type_used="cylinder", fcc=_greatest(curve), Ec_used=Ec)
    return curve


def _greatest(curve: Curve) -> Array:
    """The highest stress of each law, which may lie between knots."""
    start, rise = curve.stress[:, :-1], np.diff(curve.stress)
    bulge = np.maximum(4 * (curve.middle - start) - 2 * rise, 1e-12)
    x = np.clip(0.5 + rise / (2 * bulge), 0.0, 1.0)
    return (start + x * (rise + (1 - x) * bulge)).max(axis=1, keepdims=True)


CALIBRATED_2 = Part(
    "calibrated-2",
    calibrated,
    SOURCE,
    "; ".join(
        f"{family}: " + ", ".join(f"{name} {low:g}–{high:g}" for name, (low, high) in limits.items())
        for family, limits in RANGES.items()
    ),
    FITTED,
    {
        "strength_round": (1.032, 0.8, 1.15),
        "strength_flat": (1.078, 0.8, 1.15),
        "size_exponent": (0.1009, 0.0, 0.2),
        "brittleness": (0.03118, 0.0, 0.2),
        "modulus_factor": (0.9, 0.8, 1.0),
        "plastic_strain": (0.0006, 0.0004, 0.003),
        "confinement_round": (0.4751, 0.0, 1.2),
        "confinement_flat": (0.0, 0.0, 0.6),
        "late_confinement_round": (1.302, 0.0, 2.0),
        "late_confinement_flat": (0.399, 0.0, 1.5),
        "wall_exponent_round": (0.1, 0.0, 0.4),
        "wall_exponent_flat": (0.0, 0.0, 0.4),
        "restraint": (0.8208, 0.1, 1.0),
        "residual_round": (0.6028, 0.05, 10.0),
        "residual_flat": (0.7813, 0.05, 10.0),
        "residual_xi_round": (0.135, 0.0, 1.0),
        "residual_xi_flat": (0.311, 0.0, 1.0),
        "residual_fc": (0.3132, 0.0, 1.0),
        "softening_round": (0.01113, 0.002, 0.05),
        "softening_flat": (0.005974, 0.002, 0.05),
        "softening_xi": (0.3653, 0.0, 1.0),
        "softening_fc_round": (0.3, 0.0, 1.0),
        "softening_fc_flat": (0.0, 0.0, 1.0),
    },
    any_shape=True,
    fitted_to=(DATABASE_PEAKS, BUNDLED_CURVES),
)
