"""The basic variables, their scatter, and specimens in which they are changed."""

import math
from collections.abc import Mapping

from cfst_common.errors import InputError, unknown_name
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.specimens.member import Rejected, check_number
from cfst_fibre.specimens.specimen import Specimen

# Coefficients of variation: Kang et al. 2015, Table 1.
DEFAULT_COV = {"fy": 0.07, "fc": 0.10, "D": 0.01, "B": 0.01, "t": 0.10, "L": 0.01}
CHARACTERISTIC_FRACTILE = 1.64
_LARGEST_COV = 0.3
# Fields that move with a variable, so that the specimen stays the same kind of thing.
_FOLLOWERS = {
    "fy": ("fu", "fyi", "fy_bar", "fy_inner"),
    "fc": ("fci",),
    "t": ("ti",),
    "D": ("Di",),
    "L": ("shear_span",),
}


def checked_cov(changes: Mapping[str, float] | None) -> dict[str, float]:
    """The default coefficients of variation, with a user's changes."""
    for name, value in (changes or {}).items():
        if name not in DEFAULT_COV:
            raise unknown_name("variable", name, DEFAULT_COV)
        check_number(f"the cov of {name}", value)
        if not 0 <= value <= _LARGEST_COV:
            raise InputError(f"the cov of {name} = {value:g} must be a ratio from 0 to {_LARGEST_COV}, not %")
    return {**DEFAULT_COV, **(changes or {})}


def log_deviation(cov: float) -> float:
    """σ of ln X, for a lognormal X (Eq. 15)."""
    return math.sqrt(math.log1p(cov**2))


def scaled(row: Specimen | Rejected, **scales: float) -> Specimen | Rejected:
    """The specimen with some variables multiplied, or a Rejected if that is no longer a specimen."""
    if isinstance(row, Rejected):
        return row
    changes = {
        field: value * scale
        for name, scale in scales.items()
        for field in (name, *_FOLLOWERS.get(name, ()))
        if (value := getattr(row, field))
    }
    if not SHAPES[row.shape].has_width:
        changes.pop("B", None)
    if row.r:
        depth = changes.get("D", row.D)
        width = changes.get("B", row.B) if SHAPES[row.shape].has_width else depth
        changes["r"] = min(row.r, depth / 2, width / 2) if SHAPES[row.shape].has_corners else 0.0
    try:
        return row.replace(**changes)
    except InputError as error:
        return Rejected(row.id, str(error))


def characteristic(row: Specimen, cov: Mapping[str, float]) -> Specimen | Rejected:
    """The specimen with its measured strengths, taken as means, at their 5 % fractiles (Eq. 14)."""
    sigma = {name: log_deviation(cov[name]) for name in ("fy", "fc")}
    return scaled(
        row, **{name: math.exp(-CHARACTERISTIC_FRACTILE * s - s**2 / 2) for name, s in sigma.items()}
    )
