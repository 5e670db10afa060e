"""Slips of sign and of units in a user's law, which would otherwise give a plausible wrong load."""

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Caution
from cfst_common.errors import LawError
from cfst_materials.concrete.modulus import eurocode_modulus
from cfst_materials.curve import Curve
from cfst_materials.tubes import Tubes

_STRONG_IN_TENSION = Caution("doubtful_law", "{law} carries over 30 % of its compressive strength in tension")
_WEAK = Caution(
    "doubtful_law", "{law} reaches only {stress:.3g} MPa, under half of {name} = {nominal:.3g} MPa"
)

_PROBES = np.array([[0.0005, 0.001, 0.002, 0.003, 0.005, 0.008, 0.012, 0.02]])
_UPSIDE_DOWN = 1.5  # concrete that is this much stronger in tension has its signs reversed
# A wrong unit scales the strength and the modulus together: by 0.145 for ksi, and by 10.2 for kgf/cm².
# A law that is weaker still is meant to be negligible, and is only warned of.
_NEGLIGIBLE, _TOO_SMALL, _TOO_LARGE = 0.03, 0.3, 5.0
# The moduli in ksi, and the strength that goes with them at most.
_IN_KSI = {"steel": (25_000, 32_000, 150), "concrete": (2_000, 8_000, 20)}


def strength_of(curve: Curve, side: int = 1) -> Array:
    """The (n, 1) greatest stress up to a strain of 0.02, in compression or with `side` −1 in tension."""
    at_knots = np.where(
        (side * curve.knots > 0) & (np.abs(curve.knots) < _PROBES.max()), side * curve.stress, 0
    )
    return np.hstack([at_knots, side * curve.at(side * _PROBES)]).max(axis=1, keepdims=True)


def check_signs(curve: Curve, material: str) -> None:
    """For one law."""
    compression, tension = strength_of(curve).item(), strength_of(curve, -1).item()
    if material == "concrete" and tension > _UPSIDE_DOWN * compression:
        raise LawError(
            f"is stronger in tension ({tension:.3g} MPa) than in compression ({compression:.3g} MPa); "
            "stress and strain are both positive in compression, so turn their signs"
        )


def looks_like_ksi(curve: Curve, material: str) -> bool:
    """For one law that has no specimen to be compared with."""
    least, most, strongest = _IN_KSI[material]
    return least < curve.modulus().item() < most and strength_of(curve).item() < strongest


def compare_with_specimens(curve: Curve, material: str, label: str, s: Tubes) -> None:
    """Refuse the rows for which the law is in other units, and caution those for which it is odd."""
    if material == "steel":
        name, nominal, usual_modulus = "fy", s.fy, s.Es
    else:
        name, nominal, usual_modulus = "fc", s.fc, np.where(np.isnan(s.Ec), eurocode_modulus(s.fc), s.Ec)
        strong_in_tension = -curve.stress.min(axis=1) > 0.3 * curve.stress.max(axis=1)
        s.notes.warn(strong_in_tension, _STRONG_IN_TENSION, law=label)
    strength, modulus = strength_of(curve), curve.modulus()
    shares = np.array([strength / nominal, modulus / usual_modulus])
    small: AnyArray = (shares.min(axis=0) > _NEGLIGIBLE) & (shares.max(axis=0) < _TOO_SMALL)
    for row in np.flatnonzero(small | (shares.min(axis=0) > _TOO_LARGE)).tolist():
        s.notes.failures.setdefault(
            row,
            LawError(
                f"{label} has a strength of {strength.item(row):.3g} and a modulus of "
                f"{modulus.item(row):,.0f}, but {name} = {nominal.item(row):.3g} MPa; "
                f"is it in {'ksi' if small[row] else 'kgf/cm²'}? A law is always in MPa"
            ),
        )
    weak = (strength < nominal / 2) & s.notes.sound(len(s))[:, None]
    s.notes.warn(weak, _WEAK, law=label, stress=strength, name=name, nominal=nominal)
