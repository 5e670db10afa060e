"""End conditions and eccentricities, for one specimen or for columns of them."""

import math
from typing import Any

from cfst_fibre.columns import Columns, either, greater, known, lesser, per_value
from cfst_fibre.fields import ECCENTRICITY_FIELDS, END_FIELDS
from cfst_materials.tubes import STUB_SLENDERNESS

# A flat-ended tube is a stub up to this many of its longer sides, and twice as many of its shorter.
FLAT_STUB_SLENDERNESS = 5.0
# This keeps a length converted from inches, or given as 4 D, on the stub side.
_ALLOWANCE = 1 + 1e-5
_SPRINGS = {"pinned": 0.0, "fixed": math.inf, "flat": math.inf}


def settled_ends(ends: Any, top: Any, bottom: Any) -> tuple[str, Any, Any]:
    """The three end fields from what was stated, with "" for what was not. An end's own field comes first."""
    if ends == top == bottom == "":
        return "", "pinned", "pinned"
    top, bottom = (end if end != "" else ends if ends != "" else "pinned" for end in (top, bottom))
    return top if top == bottom and top in _SPRINGS else "", top, bottom


def spring_of(end: Any) -> float:
    """In kN·m/rad: zero if pinned, infinite if fixed or flat, and NaN if it is no end condition."""
    try:
        return _SPRINGS[end] if end in _SPRINGS else float(end) if 0 <= float(end) < math.inf else math.nan
    except (TypeError, ValueError):
        return math.nan


def springs(s: Columns) -> tuple[Any, Any]:
    """At the top and at the bottom."""
    if not s.has(*END_FIELDS):
        return (0.0 * s.K,) * 2
    return per_value(spring_of, s.end_top, float), per_value(spring_of, s.end_bottom, float)


def eccentricities(s: Columns) -> tuple[Any, Any, Any, Any]:
    """Top, bottom, lateral top and lateral bottom, with each bottom defaulting to its top."""
    bottom = either(known(s.e_bottom), s.e_bottom, s.e) if s.has("e_bottom") else s.e
    lateral = s.e_lateral
    if s.has("e_lateral_bottom"):
        lateral = either(known(s.e_lateral_bottom), s.e_lateral_bottom, lateral)
    return s.e, bottom, s.e_lateral, lateral


def concentric(s: Columns) -> Any:
    if not s.has(*ECCENTRICITY_FIELDS):
        return s.e == 0
    top, bottom, lateral_top, lateral_bottom = eccentricities(s)
    return (top == 0) & (bottom == 0) & (lateral_top == 0) & (lateral_bottom == 0)


def is_stub(s: Columns, depth: Any, longer_side: Any) -> Any:
    """Whether each is a concentric column too short to buckle across `depth`, or has no stated length."""
    limit = STUB_SLENDERNESS * depth / greater(s.K, 1.0)
    if s.has("ends"):
        limit = either(s.ends == "flat", FLAT_STUB_SLENDERNESS * lesser(longer_side, 2 * depth), limit)
    short = concentric(s) & either(known(s.L), _ALLOWANCE * limit >= s.L, True)
    return short & (s.setup == "column") if s.has("setup") else short
