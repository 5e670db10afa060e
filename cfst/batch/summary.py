"""Many results in a few lines of text."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from cfst.store.selection import Selection
from solvers.solution import CASE_COLUMNS, FLAG, TEXT, WARNING_SEPARATOR

_TABLE_COLUMNS = ("id", "status", "solver", "N_max", "N_test", "M_max", "M_test", "strain_peak", "um_peak")
_MOST_SWEPT_SHOWN = 4
_WIDEST_CELL = 32


def describe(selection: Selection, rows: int = 10, *, stored: bool = True) -> str:
    """What the results are, and a table of the first `rows`. `stored` adds what is kept, and where."""
    store, count = selection.store, len(selection)
    if not count:
        return "No cases"
    tally = ", ".join(f"{number:,} {status}" for status, number in selection.statuses.most_common())
    warned = sum(int(np.count_nonzero(block)) for block in selection.column_blocks("warnings"))
    place = f" in {store.path}" if store.path and stored else ""
    curves = f"; curves: {', '.join(store.kinds)}" if store.kinds else "; summaries only"
    lines = [
        f"{count:,} case{'s' * (count != 1)}{place}: {tally}"
        + (f"; {warned:,} with warnings" if warned else ""),
        f"Model {_entry(store.provenance, 'model').get('name', 'not recorded')}{curves if stored else ''}",
    ]
    study = _entry(store.provenance, "study")
    if study:
        seed = "" if study["sampling"] == "grid" else f" (seed {study['seed']})"
        lines.append(f"Sweep: {study['sampling']}{seed} over {', '.join(study['vary'])}")
    if count > rows:
        lines.extend(_spread(selection))
    if rows:
        swept = list(study.get("vary", ()))[:_MOST_SWEPT_SHOWN]
        lines.extend(_table(selection.narrowed(slice(rows)), swept))
        if count > rows:
            lines.append(f"... and {count - rows:,} more")
    return "\n".join(lines)


def remarks(selection: Selection, column: str, most: int) -> list[str]:
    """The first `most` failures (`column` "message") or "warnings", and a count of the rest."""
    if column == "message" and selection.statuses["ok"] == len(selection):
        return []
    first: list[int] = []
    start = total = 0
    for block in selection.column_blocks("status" if column == "message" else column):
        marked = np.flatnonzero(block != ("ok" if column == "message" else "")) + start
        first.extend(marked[: most - len(first)].tolist())
        start, total = start + len(block), total + len(marked)
    if not first:
        return []
    chosen = selection.narrowed(np.array(first))
    texts = zip(first, *(chosen.column(name) for name in ("id", "status", column)), strict=True)
    lines = [
        printable(f"{name or f'case {position + 1}'}: {'warning' if column == 'warnings' else status}: ")
        + printable(text.replace(WARNING_SEPARATOR, "; "))
        for position, name, status, text in texts
    ]
    if total > most:
        lines.append(f"... and {total - most:,} more: see the `{column}` column")
    return lines


def printable(text: str) -> str:
    """Users' text, with nothing in it that would break a line or steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _entry(provenance: dict[str, str], name: str) -> dict[str, Any]:
    try:
        entry = json.loads(provenance.get(name, "{}"))
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}


def _spread(selection: Selection) -> Iterator[str]:
    low, high, total, count = np.inf, -np.inf, 0.0, 0
    for block in selection.column_blocks("N_max"):
        found = block[~np.isnan(block)]
        low, high = found.min(initial=low), found.max(initial=high)
        total, count = total + found.sum(), count + len(found)
    if count:
        yield f"N_max from {low:,.1f} to {high:,.1f} kN, mean {total / count:,.1f}"


def _table(selection: Selection, swept: list[str]) -> Iterator[str]:
    columns = []
    for name in dict.fromkeys(["id", *swept, *_TABLE_COLUMNS]):
        if name not in selection.headings:
            continue
        values, unit = selection.column(name), CASE_COLUMNS.get(name, "1")
        cells = [_cell(value, unit) for value in values.tolist()]
        if any(cells):
            heading = name if unit in (TEXT, FLAG, "1") else f"{name} ({unit.replace(' ', '·')})"
            width = max(map(len, [heading, *cells]))
            align = str.ljust if values.dtype == object else str.rjust
            columns.append([align(cell, width) for cell in (heading, *cells)])
    return ("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cell(value: Any, unit: str) -> str:
    if isinstance(value, float):
        if value != value:
            return ""
        return f"{value:.1f}" if unit == "kN" else f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
    text = printable(str(value))
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 1]}…"
