"""The arguments that `validate`, `compare` and `fit` share."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cfst.tables.curves import read_curve
from cfst.tables.specimens import TableLike
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.models.lookup import MODELS, ModelLike, get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.curves.measured import LOADS, MeasuredCurve
from cfst_validation.curves.preparation import KEEPABLE
from cfst_validation.scoring.predictors import Row

Tests = TableLike | Specimen | Iterable[Row] | None
Models = ModelLike | Iterable[ModelLike] | Mapping[str, ModelLike]
CurveLike = TableLike | MeasuredCurve | Mapping[str, ArrayLike]


def labelled_models(model: Models, default: Iterable[ModelLike] = (None,)) -> dict[str, Model]:
    """One model or several, by name or by a dict's labels. Two that differ but share a name are numbered."""
    if isinstance(model, Mapping) and model:
        return {str(label): get_model(each) for label, each in model.items()}
    given = [model] if isinstance(model, str | PathLike | Model) else list(model or default)
    models: dict[str, Model] = {}
    for each in map(get_model, given):
        namesakes = [other for other in models.values() if other.name == each.name]
        if all(other.describe() != each.describe() for other in namesakes):
            models[f"{each.name} #{len(namesakes) + 1}" if namesakes else each.name] = each
    return models


def model_files(models: Iterable[Model]) -> list[str]:
    return [file for model in models for file in model._files]


def fitted_caution(name: str, model: Model) -> str:
    """A warning if the model's score may come from the very tests that shaped it, or else ""."""
    if any(word.startswith("calibrated") for word in model.parts.values()):
        origin = "was" if model.name in MODELS else "derives from a model that was"
        doubt = f"{name} {origin} fitted to published tests. If these are among them"
    elif model._values:
        doubt = f"{name} has adjusted parameters. If they were fitted to these tests"
    else:
        return ""
    return f"{doubt}, its figures flatter it: only tests from other programmes are a fair trial."


def fitted_to_library(model: Model) -> bool:
    """Whether the bundled curves helped to shape the model, or one of its laws."""
    return any(word.startswith("calibrated") and word != "calibrated-1" for word in model.parts.values())


def unchecked_cautions(models: Mapping[str, Model], rows: Iterable[Row]) -> list[str]:
    """How far each formula was checked, where no source has confirmed it for the shapes of these rows."""
    families = {row.family for row in rows if isinstance(row, Specimen)}
    return [
        f"{name} is not fully checked against its sources: "
        + ", ".join(f"{part} ({checked})" for part, checked in parts.items())
        + "."
        for name, model in models.items()
        if (parts := model.unchecked(families))
    ]


def unmodelled_cautions(rows: Iterable[Row]) -> list[str]:
    """One caution for each thing that some specimens have and cfst does not model."""
    ids: dict[str, dict[str, None]] = {}
    for row in rows:
        if isinstance(row, Specimen) and row.unmodelled:
            ids.setdefault(row.unmodelled, {})[row.id] = None
    return [
        f"Not modelled, in {first_and_others(list(names))}: {what}. Such a test is counted all the same."
        for what, names in ids.items()
    ]


def first_and_others(ids: Sequence[str]) -> str:
    return (ids[0] or "a row") + (f" and {len(ids) - 1:,} more" if len(ids) > 1 else "")


def measured_curve(
    curve: CurveLike, *, lateral: bool = False, name: str = "", **reading: Any
) -> MeasuredCurve:
    """`reading` is `sheet`, `columns` and `units`. With `lateral`, a bare "load" is a transverse one."""
    if isinstance(curve, MeasuredCurve):
        if any(reading.values()):
            raise InputError("sheet, columns and units describe a file, and this curve has been read already")
        return curve if curve.name else replace(curve, name=name)
    if not any(reading.values()) and (kind := _kind_by_key(curve)):
        return _from_arrays(curve, kind, name)
    found = read_curve(curve, lateral=lateral, **reading)
    return found if isinstance(curve, str | PathLike) else replace(found, name=name)


def _kind_by_key(curve: Any) -> str:
    """The kind of a dict or DataFrame that uses our own names, or "" if its headings must be read."""
    keys = set(curve.keys()) if hasattr(curve, "keys") else set()
    for load in ("H", "N", "M"):
        kinds = [kind for kind in LOADS if LOADS[kind] == load and {kind, load} <= keys]
        if len(kinds) == 1:
            return kinds[0]
        if kinds:
            break
    if keys and keys <= {*LOADS, *LOADS.values()}:
        raise InputError(
            "a curve is a file, a DataFrame, or a dict with N and one of strain, shortening and um; "
            "with H and displacement or drift; or with M and curvature"
        )
    return ""


def _from_arrays(curve: Any, kind: str, name: str) -> MeasuredCurve:
    keys = kind, LOADS[kind]
    try:
        x, load = (np.asarray(curve[key], dtype=float) for key in keys)
    except (TypeError, ValueError):
        raise InputError(f"the curve's {' and '.join(keys)} must be lists of numbers") from None
    return MeasuredCurve(kind, x, load, name=name)


def split_reading(
    columns: Mapping[str, str] | None, units: Mapping[str, str] | str | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """`columns` and `units`, split by the fields they name into those for a curve and those for a table."""
    own = {*LOADS, *LOADS.values()}
    curve, table = {}, {}
    for name, given in (("columns", columns), ("units", units)):
        pairs = ({"system": given} if isinstance(given, str) else given or {}).items()
        curve[name] = {key: value for key, value in pairs if key in own or key == "system"} or None
        table[name] = {key: value for key, value in pairs if key not in own} or None
    return curve, table


def kept(keep: str | Collection[str]) -> Collection[str]:
    names = (keep,) if isinstance(keep, str) else keep
    for name in set(names) - set(KEEPABLE):
        raise unknown_name("thing to keep", name, KEEPABLE)
    return names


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
