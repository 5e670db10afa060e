"""Tests and measured curves, in each of the forms that a function takes them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cfst.reading.curves import read_curve
from cfst.reading.specimens import TableLike
from cfst_common.arrays import is_missing
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.curves.measured import LOADS, MeasuredCurve
from cfst_validation.scoring.predictors import Row

Tests = TableLike | Specimen | Iterable[Row] | None
CurveLike = TableLike | MeasuredCurve | Mapping[str, ArrayLike]

_IDS_SHOWN = 200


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
        x, load = (_numbers(curve[key]) for key in keys)
    except (TypeError, ValueError):
        raise InputError(f"the curve's {' and '.join(keys)} must be lists of numbers") from None
    return MeasuredCurve(kind, x, load, name=name)


def _numbers(values: Any) -> np.ndarray:
    array = np.asarray(values)
    if array.dtype == object:
        array = np.array([np.nan if is_missing(value) else value for value in values])
    return array.astype(float, copy=False)


def split_reading(
    columns: Mapping[str, str] | None, units: Mapping[str, str] | str | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """`columns` and `units`, split by the fields they name into those for a curve and those for a table."""
    own = {*LOADS, *LOADS.values()}
    curve, table = {}, {}
    for name, given in (("columns", columns), ("units", units)):
        if isinstance(given, str):
            given = {"system": given}
        pairs = (given or {}).items()
        curve[name] = {key: value for key, value in pairs if key in own or key == "system"} or None
        table[name] = {key: value for key, value in pairs if key not in own} or None
    return curve, table


def specimen_named(rows: Iterable[Row], name: str) -> Specimen:
    """The one valid row with this id."""
    rows = list(rows)
    found = [row for row in rows if row.id == name]
    if not found:
        raise unknown_name("specimen", name, [row.id for row in rows][:_IDS_SHOWN])
    if len(found) > 1:
        raise InputError(f"{len(found)} rows have the id {name!r}; give each its own")
    if isinstance(found[0], Rejected):
        raise InputError(f"specimen {name!r}: {found[0].message}")
    return found[0]
