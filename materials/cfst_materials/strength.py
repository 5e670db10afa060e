"""Conversion between cylinder, cube, prism and fck concrete strengths.

Every route is continuous, rising and invertible, so a capacity never jumps with `fc`.
"""

import math
import re
from bisect import bisect_right
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from cfst_common.errors import InputError

FCK_PER_CUBE = 0.67  # Han, Zhao & Tao 2001

# EN 1992-1-1 strength classes, extended through the origin and at the last class's slope.
_CYLINDER = (0, 12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_CUBE = (0, 15, 20, 25, 30, 37, 45, 50, 55, 60, 67, 75, 85, 95, 105)

# Aslani et al. 2015, Table 1, normal-strength rows. The high-strength rows would add a jump at
# 60 MPa for 1 % or less on size, and their two prism entries contradict each other.
_CYLINDER_PER_PRISM = 1.05
_CUBE_SIZE_EXPONENT = math.log(0.88 / 0.82) / math.log(1.5)
_CYLINDER_SIZE_EXPONENT = math.log(1.03) / math.log(1.5)
_STANDARD_SIZE = 150


class Strengths(NamedTuple):
    """One concrete as a 150 mm cylinder, a 150 mm cube and Han's fck, in MPa: numbers, or arrays."""

    cylinder: Any
    cube: Any
    fck: Any


@lru_cache(maxsize=256)
def _parse(fc_type: str) -> tuple[str, float]:
    """The kind of test piece, and the factor from its size to the standard size."""
    match = re.fullmatch(r"fck|(cylinder|cube|prism)(\d{2,3}(?:\.\d)?)?", fc_type)
    if match is None:
        raise InputError(
            f"fc_type = {fc_type!r} is not a known test piece; use cylinder, cube or prism, "
            "with an optional size in mm (cube100), or fck"
        )
    kind, size = match[1] or "fck", float(match[2] or _STANDARD_SIZE)
    if not 40 <= size <= 300:
        raise InputError(f"fc_type = {fc_type!r}: the size must be the side or diameter, 40–300 mm")
    exponent = _CUBE_SIZE_EXPONENT if kind == "cube" else _CYLINDER_SIZE_EXPONENT
    return kind, (size / _STANDARD_SIZE) ** exponent


def check_fc_type(fc_type: str) -> None:
    """Raise InputError unless `fc_type` names a test piece."""
    _parse(fc_type)


def _paired(value: Any, given: Any, wanted: Any) -> Any:
    i: Any
    if isinstance(value, np.ndarray):
        given, wanted = np.array(given), np.array(wanted)
        i = np.minimum(np.searchsorted(given, value, side="right"), len(given) - 1)
    else:
        i = min(bisect_right(given, value), len(given) - 1)
    return wanted[i - 1] + (value - given[i - 1]) * (wanted[i] - wanted[i - 1]) / (given[i] - given[i - 1])


def convert(fc: float | np.ndarray, fc_type: str) -> Strengths:
    """The strengths that correspond to `fc` measured on `fc_type`."""
    kind, size_factor = _parse(fc_type)
    standard = fc * size_factor
    if kind == "fck":
        return Strengths(_paired(fc / FCK_PER_CUBE, _CUBE, _CYLINDER), fc / FCK_PER_CUBE, fc)
    if kind == "cube":
        return Strengths(_paired(standard, _CUBE, _CYLINDER), standard, FCK_PER_CUBE * standard)
    cylinder = standard * _CYLINDER_PER_PRISM if kind == "prism" else standard
    cube = _paired(cylinder, _CYLINDER, _CUBE)
    return Strengths(cylinder, cube, FCK_PER_CUBE * cube)
