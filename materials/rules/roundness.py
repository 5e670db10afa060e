"""How `calibrated-2` chooses between its circle's and its square's coefficients."""

from collections.abc import Mapping
from types import SimpleNamespace

from materials.arrays import Array
from materials.tubes import Tubes


def roundness(s: Tubes) -> Array | float:
    """1 for a circle and 0 for a square: one number, or an (n, 1) column."""
    return 1.0 if s.circular else 0.0


def blended(s: Tubes, values: Mapping[str, float]) -> SimpleNamespace:
    """The coefficients by name, with each pair NAME_round and NAME_flat weighed into one NAME."""
    weight, found = roundness(s), SimpleNamespace(**values)
    for key, value in values.items():
        if key.endswith("_round"):
            name = key.removesuffix("_round")
            setattr(found, name, weight * value + (1 - weight) * values[f"{name}_flat"])
    return found
