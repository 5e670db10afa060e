"""Turning a user's function or points into a Curve, and checking that it is a stress–strain law."""

import traceback
from collections.abc import Callable
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import LawError
from cfst_materials.curve import Curve, sampled, straight
from cfst_materials.user.plausibility import check_signs
from cfst_materials.user.relay import runs_users_code

TENSILE_REACH = 0.25
_TOLERANCE = 3e-5  # of the stress
_NARROWEST_PIECE = 1e-9  # a jump becomes a ramp of this width
_MOST_KNOTS = 20_000
_QUARTERS = np.linspace(0, 1, 5)
_PROBE_STRAIN = 1e-5


def blame(error: Exception) -> str:
    """What a user's code raised, and on which of its lines."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if "site-packages" not in f.filename]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"raised {type(error).__name__}: {error}{place}"


def called(function: Callable[[Any], Any], strains: Array) -> Any:
    """What a user's law returns for a row of strains."""
    # np.where evaluates the branch that it discards, so invalid values there are no fault.
    with np.errstate(all="ignore"):
        try:
            return function(strains.copy())
        except (TypeError, ValueError):
            # Written with `if` or `math`, for one strain at a time.
            return [function(one) for one in strains.tolist()]


def _stresses(function: Callable[[Any], Any], strain: Array) -> Array:
    flat = strain.ravel()
    try:
        returned = called(function, flat)
    except Exception as error:
        raise LawError(blame(error)) from error
    stress = np.asarray(returned)
    if stress.dtype.kind not in "fiu":
        raise LawError(f"returned {'None' if returned is None else stress.dtype.name}, not real stresses")
    if stress.shape != flat.shape:
        raise LawError(f"returned shape {stress.shape} for strains of shape {flat.shape}")
    bad = ~np.isfinite(stress)
    if bad.any():
        first = np.flatnonzero(bad)[np.argmin(np.abs(flat[bad]))]
        hint = "; it must cover tension too, which is negative" if flat[first] < 0 else ""
        raise LawError(f"returned {stress[first]} at strain {flat[first]:.6g}{hint}")
    return stress.astype(float).reshape(strain.shape)


@runs_users_code
def from_function(function: Callable[[Any], Any], reach: float, material: str) -> Curve:
    """Sample `function` up to strain `reach`, closing in on its kinks."""
    knots = np.concatenate([-np.geomspace(TENSILE_REACH, 1e-5, 16), [0.0], np.geomspace(1e-5, reach, 32)])
    left, width = knots[:-1], np.diff(knots)
    found = [knots]
    scale = None
    while len(left):
        stress = _stresses(function, left[:, None] + width[:, None] * _QUARTERS)
        if scale is None:
            # A law with its signs reversed may have no stress at all in compression.
            scale = float(np.abs(stress[left >= 0]).max() or np.abs(stress).max())
        a, first, m, third, b = stress.T
        miss = np.maximum(np.abs((3 * a + 6 * m - b) / 8 - first), np.abs((3 * b + 6 * m - a) / 8 - third))
        split = (miss > _TOLERANCE * (np.abs(m) + 1e-3 * scale)) & (width > 4 * _NARROWEST_PIECE)
        pieces = left[split, None] + width[split, None] * _QUARTERS[:-1]
        found.append(pieces[:, 1:].ravel())
        left, width = pieces.ravel(), np.repeat(width[split] / 4, 4)
        if sum(map(len, found)) > _MOST_KNOTS:
            raise LawError(f"is too rough to follow with {_MOST_KNOTS:,} points; is it noisy or random?")
    return _checked(sampled(np.sort(np.concatenate(found))[None], lambda e: _stresses(function, e)), material)


def from_points(strain: Any, stress: Any, material: str) -> Curve:
    """Straight lines through the points. Without any in tension, steel is mirrored and concrete has none."""
    try:
        knots, values = np.array(strain, dtype=float), np.array(stress, dtype=float)
    except (TypeError, ValueError) as error:
        raise LawError(f"has points that are not numbers: {error}") from error
    if knots.ndim != 1 or knots.shape != values.shape or not 1 <= len(knots) <= _MOST_KNOTS:
        raise LawError(f"needs one stress for each strain, and 1 to {_MOST_KNOTS:,} points")
    if not (np.isfinite(knots).all() and np.isfinite(values).all()):
        raise LawError("has a point that is NaN or infinite")
    if (np.diff(knots) <= 0).any():
        raise LawError(f"has strains that do not rise, at point {np.argmax(np.diff(knots) <= 0) + 2}")
    if np.abs(knots).max() > 1:
        raise LawError("has a strain over 1; strain is a plain ratio, not % or µε")
    if knots[0] > 0:
        knots, values = np.append(0.0, knots), np.append(0.0, values)
    if len(knots) < 2 or knots[-1] <= 0:
        raise LawError("has no point in compression, which is positive")
    if knots[0] == 0 and material == "steel":
        knots, values = np.append(-knots[:0:-1], knots), np.append(-values[:0:-1], values)
    return _checked(straight(knots[None], values[None]), material)


def _checked(curve: Curve, material: str) -> Curve:
    knots, stress = curve.knots[0], curve.stress[0]
    at_zero, at_probe = curve.at(np.array([[0.0, _PROBE_STRAIN]]))[0]
    noise = 1e-9 * np.abs(stress).max()
    if abs(at_zero) > noise:
        raise LawError(f"gives {at_zero:.6g} MPa at zero strain; it must pass through the origin")
    wrong = np.sign(knots) * stress < -noise
    if wrong.any():
        first = np.flatnonzero(wrong)[np.argmin(np.abs(knots[wrong]))]
        raise LawError(
            f"has the wrong sign: {stress[first]:.6g} MPa at strain {knots[first]:.6g}; "
            "stress and strain are both positive in compression"
        )
    check_signs(curve, material)
    slope = at_probe / _PROBE_STRAIN
    if not 1e3 <= slope <= 2e6:
        raise LawError(
            f"starts at a slope of {slope:.6g} MPa in compression; stress is in MPa, strain is a plain "
            "ratio, and both are positive in compression"
        )
    return curve
