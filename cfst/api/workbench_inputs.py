"""The arguments that `validate`, `compare` and `fit` share."""

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from cfst.tables.curves import read_curve
from fibre.member import Rejected
from fibre.model import Model
from fibre.models import MODELS, ModelLike, get_model
from fibre.specimen import Specimen
from materials.errors import InputError, unknown_name
from validation.measured import CURVE_KINDS, MeasuredCurve
from validation.predictors import Row

Tests = str | PathLike[str] | Specimen | Iterable[Row] | None
Models = ModelLike | Iterable[ModelLike]
CurveLike = str | PathLike[str] | MeasuredCurve | Mapping[str, ArrayLike]


def labelled_models(model: Models, default: Iterable[ModelLike] = (None,)) -> dict[str, Model]:
    """One model or several, by name. Two that differ but share a name are numbered."""
    given = [model] if isinstance(model, str | PathLike | Model) else list(model or default)
    models: dict[str, Model] = {}
    for each in map(get_model, given):
        namesakes = [other for other in models.values() if other.name == each.name]
        if all(other.describe() != each.describe() for other in namesakes):
            models[f"{each.name} #{len(namesakes) + 1}" if namesakes else each.name] = each
    return models


def fitted_caution(name: str, model: Model) -> str:
    """A warning if the model's score may come from the very tests that shaped it, or else ""."""
    base, calibrated = (json.loads(each.describe())["base"] for each in (model, get_model("calibrated")))
    if base == calibrated or any(word.startswith("calibrated") for word in (base, *model.parts.values())):
        origin = "was" if model.name in MODELS else "derives from a model that was"
        doubt = f"{name} {origin} fitted to published tests. If these are among them"
    elif model._values:
        doubt = f"{name} has adjusted parameters. If they were fitted to these tests"
    else:
        return ""
    return f"{doubt}, its figures flatter it: only tests from other programmes are a fair trial."


def measured_curve(
    curve: CurveLike,
    *,
    name: str = "",
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> MeasuredCurve:
    if isinstance(curve, str | PathLike):
        return read_curve(curve, sheet=sheet, columns=columns, units=units)
    if sheet or columns or units:
        raise InputError("sheet, columns and units describe a file, and this curve is not one")
    if isinstance(curve, MeasuredCurve):
        return curve if curve.name else replace(curve, name=name)
    kinds = [kind for kind in CURVE_KINDS if hasattr(curve, "keys") and kind in curve]
    if len(kinds) != 1 or "N" not in curve:
        raise InputError(f"a curve is a file, or a dict with N and one of {', '.join(CURVE_KINDS)}")
    try:
        x, N = (np.asarray(curve[key], dtype=float) for key in (kinds[0], "N"))
    except (TypeError, ValueError):
        raise InputError(f"the curve's {kinds[0]} and N must be lists of numbers") from None
    return MeasuredCurve(kind=kinds[0], x=x, N=N, name=name)


def kept(keep: str | Collection[str]) -> Collection[str]:
    return (keep,) if isinstance(keep, str) else keep


def specimen_named(rows: Iterable[Row], name: str) -> Specimen:
    """The one valid row with this id."""
    rows = list(rows)
    found = [row for row in rows if row.id == name]
    if not found:
        raise unknown_name("specimen", name, [row.id for row in rows][:200])
    if len(found) > 1:
        raise InputError(f"{len(found)} rows have the id {name!r}; give each its own")
    if isinstance(found[0], Rejected):
        raise InputError(f"specimen {name!r}: {found[0].message}")
    return found[0]
