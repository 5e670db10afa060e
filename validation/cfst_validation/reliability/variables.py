"""The basic variables, their scatter, and specimens in which they are changed."""

import math
from collections.abc import Mapping

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.columns import per_value
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import check_number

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


def scaled(batch: Batch, **scales: float | Array) -> Batch:
    """The specimens with some variables multiplied. A row that is no longer a specimen is refused."""
    s = batch.changed(
        **{
            field: getattr(batch, field) * scale
            for name, scale in scales.items()
            for field in (name, *_FOLLOWERS.get(name, ()))
            if batch.has(field)
        }
    )
    B = np.where(per_value(lambda shape: SHAPES[shape].has_width, s.shape, bool), s.B, s.D)
    has_corners = per_value(lambda shape: SHAPES[shape].has_corners, s.shape, bool)
    r = np.where(has_corners, np.minimum(s.r, np.minimum(s.D, B) / 2), 0.0)
    return Batch.from_cases(s.given | {"B": B, "r": r}, len(s), extra=s.extra, refused=s.refused)


def characteristic(batch: Batch, cov: Mapping[str, float]) -> Batch:
    """The specimens with their measured strengths, taken as means, at their 5 % fractiles (Eq. 14)."""
    sigma = {name: log_deviation(cov[name]) for name in ("fy", "fc")}
    return scaled(
        batch, **{name: math.exp(-CHARACTERISTIC_FRACTILE * s - s**2 / 2) for name, s in sigma.items()}
    )
