"""Lists of records as text, as cells for a page, and as CSV files."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any

from cfst.output.table_files import write_table
from cfst_common.text import html_table, printable
from cfst_common.units import Units

Records = Sequence[Mapping[str, Any]]
# A part of a printout: a table, or some paragraphs.
Block = Sequence[Any]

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
    "gap": ("gap %", ".1f"),
    "shape_gap": ("shape gap %", ".1f"),
    "peak_error": ("peak error %", ".1f"),
    "strain_error": ("strain error", ".2f"),
    "damping": ("damping", ".3f"),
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
_HAVING_THE_UNIT = (
    *("measured", "predicted", "start", "fitted", "cross_validated"),
    *("low_to", "high_from", "positive", "negative"),
)


def heading(key: str) -> str:
    return _COLUMNS[key][0] if key in _COLUMNS else key.replace("_", " ")


def cell(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if math.isnan(value):
        return "–"
    if key in _COLUMNS:
        return format(value, _COLUMNS[key][1])
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def rounded(key: str, values: Sequence[Any]) -> Sequence[Any]:
    """A column to the digits that are printed, if it has a format of its own."""
    return [cell(key, value) for value in values] if key in _COLUMNS else values


def as_text(records: Records) -> str:
    """Aligned columns: text to the left, numbers to the right."""
    columns = []
    for key, first in records[0].items():
        cells = [heading(key), *(printable(" ".join(cell(key, record[key]).split())) for record in records)]
        width = max(map(len, cells))
        columns.append([text.ljust(width) if isinstance(first, str) else text.rjust(width) for text in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def paragraphs(texts: Iterable[str], indent: str = "") -> str:
    """Each text wrapped for a terminal, with a number and its % kept on one line."""
    wrapped = (
        textwrap.fill(
            printable(indent + text).replace(" %", "\0%"),
            100,
            subsequent_indent="    " * (indent + text).startswith(" "),
            break_on_hyphens=False,
        )
        for text in texts
    )
    return "\n".join(wrapped).replace("\0", " ")


def blocks_as_text(blocks: Iterable[Block]) -> str:
    parts = [paragraphs(block) if _is_prose(block) else as_text(block) for block in blocks if block]
    return "\n\n".join(parts)


def blocks_as_html(blocks: Iterable[Block]) -> str:
    parts = []
    for block in filter(None, blocks):
        if _is_prose(block):
            parts.append(html_table("", (), notes=block))
        else:
            rows = [[cell(key, value) for key, value in record.items()] for record in block]
            parts.append(html_table("", rows, [heading(key) for key in block[0]]))
    return "<br>".join(parts)


def _is_prose(block: Block) -> bool:
    return isinstance(block[0], str)


def in_units(records: Records, units: Units) -> list[dict[str, Any]]:
    """The records in another system. Their "unit" is that of the values named in _HAVING_THE_UNIT."""
    converted = [dict(record) for record in records]
    for record in converted if units.theirs else ():
        if unit := record.get("unit"):
            record |= {key: units.outward(record[key], unit) for key in _HAVING_THE_UNIT if key in record}
            record["unit"] = units.name(unit)
    return converted


def with_unit_headings(records: Records, own: Mapping[str, str], units: Units) -> list[dict[str, Any]]:
    """The records in another system, where `own` has our unit for some keys. Those keys then carry theirs."""
    return [
        {
            units.label(key, own.get(key, "")): units.outward(value, own[key]) if key in own else value
            for key, value in record.items()
        }
        for record in records
    ]


def without_empty(records: Records, *keys: str) -> Records:
    """The table without those of `keys` that are zero or blank throughout."""
    empty = {key for key in keys if not any(record.get(key) for record in records)}
    return [{key: value for key, value in record.items() if key not in empty} for record in records]


def save_records(path: str | PathLike[str], records: Records) -> None:
    write_table(path, list(records[0]), (list(record.values()) for record in records))
