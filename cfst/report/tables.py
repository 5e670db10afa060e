"""Lists of records as text, as cells for a page, and as CSV files."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any

from cfst.tables.writing import write_csv

Records = Sequence[Mapping[str, Any]]

# key: (heading, format). Any other key is its own heading, with underscores as spaces.
_COLUMNS = {
    "mean": ("mean", ".3f"),
    "median": ("median", ".3f"),
    "cov": ("COV", ".3f"),
    "mape": ("MAPE %", ".1f"),
    "within_10": ("±10 %", ".0f"),
    "ratio": ("ratio", ".3f"),
    "error": ("error %", "+.1f"),
    "rms": ("RMS %", ".1f"),
    "source": ("programme", ""),
    "first": ("first row", ""),
    "low_to": ("lowest third, up to", ".3g"),
    "median_low": ("median there", ".3f"),
    "high_from": ("highest third, from", ".3g"),
    "median_high": ("median there", ".3f"),
    "D/t": ("D/t", ".0f"),
    "fy": ("fy (MPa)", ".0f"),
    "fc": ("fc (MPa)", ".0f"),
    "L/D": ("L/D", ".1f"),
    "e/D": ("e/D", ".2f"),
}


def heading(key: str) -> str:
    return _COLUMNS[key][0] if key in _COLUMNS else key.replace("_", " ")


def cell(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}"
    if math.isnan(value):
        return "–"
    if key in _COLUMNS:
        return format(value, _COLUMNS[key][1])
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def as_text(records: Records) -> str:
    """Aligned columns: text to the left, numbers to the right."""
    columns = []
    for key, first in records[0].items():
        cells = [heading(key), *(" ".join(cell(key, record[key]).split()) for record in records)]
        width = max(map(len, cells))
        columns.append([text.ljust(width) if isinstance(first, str) else text.rjust(width) for text in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def paragraphs(texts: Iterable[str], indent: str = "") -> str:
    """Each text wrapped for a terminal, with a number and its % kept on one line."""
    wrapper = textwrap.TextWrapper(
        100, initial_indent=indent, subsequent_indent=2 * indent, break_on_hyphens=False
    )
    wrapped = (wrapper.fill(text.replace(" %", "\0%")) for text in texts)
    return "\n".join(wrapped).replace("\0", " ")


def save_records(path: str | PathLike[str], records: Records) -> None:
    write_csv(path, list(records[0]), (list(record.values()) for record in records))
