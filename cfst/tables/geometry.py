"""A row's sides, bending axis and shape, from whichever of them the table gives."""

from typing import Any

from materials.errors import InputError

_ROUNDING = 0.005  # a radius printed to three figures is still half the side


def settle_sides(values: dict[str, Any], width_stands_alone: bool) -> bool:
    """Leave D, and B if there is a second side. True if the size came from a column for a side."""
    H = values.pop("H", None)
    if H:
        if values.get("D") and values["D"] != H:
            raise InputError(f"D = {values['D']:g} and H = {H:g} are both given; leave one blank")
        values["D"] = H
        return True
    if not values.get("D") and values.get("B"):
        shape = values.get("shape")
        if shape in ("rectangular", "elliptical") or not (shape or width_stands_alone):
            raise InputError("D is missing: only the width B is given")
        values.setdefault("shape", "square")
        values["D"] = values["B"]
    return False


def turn_to_axis(values: dict[str, Any], axis: str, as_listed: bool) -> None:
    """Make D the side in the plane of bending. With `as_listed`, strong means x and weak means y."""
    D, B = values["D"], values.get("B")
    if not B:
        return
    if as_listed or axis in ("x", "y"):
        turned = axis in ("y", "weak")
    else:
        turned = D < B if axis == "strong" else D > B
    if turned:
        values["D"], values["B"] = B, D


def settle_shape(values: dict[str, Any], may_be_diameter: bool) -> None:
    """Infer a missing shape: a diameter alone, two sides, or a corner radius of half the side."""
    D, B, r = values["D"], values.get("B"), values.get("r")
    half = min(D, B or D) / 2
    rounded = r is not None and abs(r - half) <= _ROUNDING * half
    if rounded:
        values["r"] = half
    if "shape" not in values:
        if B and B != D:
            values["shape"] = "rectangular"
        elif values.get("Di") and (rounded or not B):
            values["shape"] = "double-skin"
        elif rounded or (may_be_diameter and not B and not r):
            values["shape"] = "circular"
        elif B:
            values["shape"] = "square"
        else:
            raise InputError("shape is missing, and one size does not tell it; add B, or --map shape=square")
    if rounded and values["shape"] in ("circular", "double-skin"):
        values["r"] = 0.0
