"""How the columns of scores, fits and comparisons are headed and rounded for reading."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cfst_common.sheet import Records, Sheet

# Any other column is headed by its name, with spaces for underscores.
_HEADINGS = {
    "cov": "COV",
    "mape": "MAPE %",
    "within_10": "±10 %",
    "error": "error %",
    "rms": "RMS %",
    "gap": "gap %",
    "shape_gap": "shape gap %",
    "peak_error": "peak error %",
    "source": "programme",
    "first": "first row",
    "low_to": "lowest third, up to",
    "median_low": "median there",
    "high_from": "highest third, from",
    "median_high": "median there",
}
FORMATS = {
    **dict.fromkeys(("mean", "median", "cov", "ratio", "damping", "median_low", "median_high"), ".3f"),
    **dict.fromkeys(("strain_error", "e/D"), ".2f"),
    **dict.fromkeys(("mape", "rms", "gap", "shape_gap", "peak_error", "L/D"), ".1f"),
    **dict.fromkeys(("within_10", "D/t"), ".0f"),
    **dict.fromkeys(("low_to", "high_from"), ".3g"),
    "error": "+.1f",
}
_IN_ROW_UNIT = (
    *("measured", "predicted", "start", "fitted", "cross_validated"),
    *("low_to", "high_from", "positive", "negative"),
)


def workbench_sheet(table: Records | Mapping[str, Any], units: Mapping[str, str] | None = None) -> Sheet:
    """`table` is a record for each row, or the columns."""
    sheet = Sheet(table) if isinstance(table, Mapping) else Sheet.of_records(table)
    headings = {name: _HEADINGS.get(name, name.replace("_", " ")) for name in sheet.columns}
    return replace(sheet, units=units or {}, in_row_unit=_IN_ROW_UNIT, headings=headings, formats=FORMATS)


def without_unused(sheet: Sheet, *names: str) -> Sheet:
    """The table without those of `names` that are zero or blank throughout."""
    return sheet.without(*(name for name in names if not any(sheet.columns.get(name, ()))))
