"""A user's function, or table of points, as a part of a model."""

import inspect
import math
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import LawError
from cfst_materials.curve import Curve, stacked, straight
from cfst_materials.law import StressStrain
from cfst_materials.part import Part
from cfst_materials.registry import LAW_SLOTS
from cfst_materials.tubes import Tubes
from cfst_materials.user.plausibility import compare_with_specimens
from cfst_materials.user.relay import runs_users_code
from cfst_materials.user.tabulate import blame, from_function, from_points

# Lowest and highest value that makes sense, and a harmless one for a row that has already failed.
_RULE_RANGES = {
    "pressure": (0.0, 1e3, 0.0),
    "beta_c": (0.0, 2.0, 1.0),
    "size_factor": (0.1, 3.0, 1.0),
    "bow": (0.0, 1e4, 0.0),
}
_FAILED_LAW = straight(np.array([[0.0, 1.0]]), np.array([[0.0, 1.0]]))


def user_part(slot: str, given: Any) -> Part:
    """`given` is f(strain, specimen) or (strains, stresses) for a law, and f(specimen) for a rule."""
    if isinstance(given, StressStrain):
        raise LawError(
            f"a Law is for a Region; for a model, give {slot}=lambda strain, specimen: law(strain)"
        )
    if not callable(given):
        return _points_part(slot, given)
    name = getattr(given, "__name__", type(given).__name__)
    is_law = slot in LAW_SLOTS
    arguments = ("strain", "specimen") if is_law else ("specimen",)
    signature = inspect.signature(given)
    try:
        signature.bind(*arguments)
    except TypeError:
        raise LawError(f"the {slot} function {name!r} must take ({', '.join(arguments)})") from None
    parameters = {
        parameter.name: (float(parameter.default), -math.inf, math.inf)
        for parameter in list(signature.parameters.values())[len(arguments) :]
        if isinstance(parameter.default, Real) and not isinstance(parameter.default, bool)
    }
    label = f"the {slot} {'law' if is_law else 'rule'} {name!r}"

    def function(s: Tubes, **values: float) -> Curve | Array:
        bound = with_parameters(given, parameters, values)
        return _law(slot, label, bound, s) if is_law else _rule(slot, label, bound, s)

    return Part(name, function, parameters=parameters, given=given, reads_loading=True)


def with_parameters(
    given: Callable[..., Any], declared: Mapping[str, tuple[float, float, float]], values: Mapping[str, float]
) -> Callable[..., Any]:
    """Defaults are left to the function, so that a whole number stays one."""
    changed = [key for key, (default, _, _) in declared.items() if values[key] != default]
    return partial(given, **{key: values[key] for key in changed})


def _points_part(slot: str, given: Any) -> Part:
    if slot not in LAW_SLOTS or not hasattr(given, "__len__") or len(given) != 2:
        form = "a function or (strains, stresses)" if slot in LAW_SLOTS else "or a function"
        raise LawError(f"{slot} must be a name, {form}")
    try:
        curve = from_points(given[0], given[1], slot)
    except LawError as error:
        raise LawError(f"the {slot} law {error}") from None

    def function(s: Tubes) -> Curve:
        for_each = Curve(*(np.repeat(values, len(s), axis=0) for values in curve))
        compare_with_specimens(for_each, slot, f"the {slot} law", s)
        return for_each

    return Part("points", function, given=np.array([given[0], given[1]], dtype=float).tolist())


@runs_users_code
def _each_row(s: Tubes, label: str, evaluate: Callable[[Any], Any], fallback: Any) -> list[Any]:
    rows = []
    for i in range(len(s)):
        try:
            rows.append(evaluate(s.specimen(i)))
        except LawError as error:
            s.notes.failures.setdefault(i, LawError(f"{label} {error}"))
            rows.append(fallback)
    return rows


def _law(slot: str, label: str, function: Callable[..., Any], s: Tubes) -> Curve:
    def evaluate(specimen: Any) -> Curve:
        return from_function(lambda strain: function(strain, specimen), s.reach, slot)

    curve = stacked(_each_row(s, label, evaluate, _FAILED_LAW))
    compare_with_specimens(curve, slot, label, s)
    if slot == "concrete":
        s.notes.used.update(fc_used=s.fc, fc_type_used="cylinder")
    return curve


def _rule(slot: str, label: str, function: Callable[..., Any], s: Tubes) -> Array:
    low, high, harmless = _RULE_RANGES[slot]

    def evaluate(specimen: Any) -> float:
        try:
            with np.errstate(all="ignore"):
                returned = function(specimen)
        except Exception as error:
            raise LawError(blame(error)) from error
        value = np.asarray(returned)
        if value.size != 1 or value.dtype.kind not in "fiu":
            raise LawError(f"returned {returned!r}, not one number")
        if not low <= value.item() <= high:
            raise LawError(f"returned {value.item():.6g}; it must lie between {low:g} and {high:g}")
        return float(value.item())

    return np.array(_each_row(s, label, evaluate, harmless))[:, None]
