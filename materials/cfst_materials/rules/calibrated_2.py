"""What the steel, the concrete and the bow of `calibrated-2` have in common."""

from collections.abc import Mapping
from types import SimpleNamespace

from cfst_common.arrays import Array
from cfst_materials.tubes import Tubes

SOURCE = "fitted to the Composite Column Database and to the measured curves that come with cfst"
TESTS = "the tests that calibrated-2 was fitted to"
LAST_STRAIN = 0.25
_GREATEST_RESERVE = 220.0  # MPa
_HARDENING_DELAY = 0.002


def blended(s: Tubes, values: Mapping[str, float]) -> SimpleNamespace:
    """The coefficients by name, with each pair NAME_round and NAME_flat weighed into one NAME."""
    found = SimpleNamespace(**values)
    for key, value in values.items():
        if key.endswith("_round"):
            name = key.removesuffix("_round")
            setattr(found, name, s.roundness * value + (1 - s.roundness) * values[f"{name}_flat"])
    return found


def s_curve(z: Array) -> Array:
    """From 0 to 1 as z grows, level at both ends, and one half at z = 1."""
    square = z * z
    return square / (1 + square)


def reserve(s: Tubes) -> Array:
    """fu − fy, levelling off where the tests end, so that an unusual fu cannot add much."""
    return (s.fu - s.fy) / (1 + ((s.fu - s.fy) / _GREATEST_RESERVE) ** 4) ** 0.25


def hardened(plastic: Array, half_strain: Array | float) -> Array:
    """The share of the hardening that is reached at this strain past yield."""
    return plastic * plastic / ((plastic + _HARDENING_DELAY) * (plastic + half_strain))
