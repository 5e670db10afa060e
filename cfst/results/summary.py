"""Many results in a few lines."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cfst.results.result_tables import case_sheet
from cfst.store.derived import as_numbers, recorded
from cfst.store.selection import Selection
from cfst.store.slicing import concatenate
from cfst_common.arrays import AnyArray
from cfst_common.cautions import WARNING_SEPARATOR
from cfst_common.sheet import Sheet
from cfst_common.text import printable
from cfst_common.units import Units
from cfst_solvers.solution import CASE_COLUMNS

_CAPACITIES = ("N_max", "H_max")
_TABLE_COLUMNS = (
    *("status", "solver", "N_max", "N_test", "H_max", "H_test", "M_max", "M_test"),
    *("strain_peak", "um_peak", "displacement_peak"),
)
_MOST_SWEPT_SHOWN = 4
_WIDEST_CELL = 32


def overview(selection: Selection, rows: int, units: Units, *, stored: bool = True) -> Sheet:
    """What the results are, and a table of the first `rows`. `stored` adds what is kept, and where."""
    store, count = selection.store, len(selection)
    if not count:
        return Sheet(title="No cases")
    tally = ", ".join(f"{number:,} {status}" for status, number in selection.statuses.most_common())
    warned = sum(int(np.count_nonzero(block)) for block in selection.column_blocks("warnings"))
    place = f" in {store.path}" if store.path and stored else ""
    curves = f"; curves: {', '.join(store.kinds)}" if store.kinds else "; summaries only"
    lines = [
        f"{count:,} case{'s' * (count != 1)}{place}: {tally}"
        + (f"; {warned:,} with warnings" if warned else ""),
        f"Model {recorded(selection, 'model').get('name', 'not recorded')}{curves if stored else ''}",
    ]
    study = recorded(selection, "study")
    if study:
        seed = "" if study["sampling"] == "grid" else f" (seed {study['seed']})"
        lines.append(f"Sweep: {study['sampling']}{seed} over {', '.join(study['vary'])}")
    if count > rows:
        lines.extend(_spreads(selection, units))
    swept = list(study.get("vary", ()))[:_MOST_SWEPT_SHOWN]
    table = _table(selection.narrowed(slice(rows)), swept, units) if rows else Sheet()
    return replace(table, title=lines[0], subtitles=lines[1:]).head(rows, of=count)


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


def warning_code_counts(selection: Selection) -> str:
    """A line of the codes that the cases can be filtered by, the commonest first; empty if there are none."""
    texts: Counter[str] = Counter()
    for block in selection.column_blocks("warning_codes"):
        texts.update(block.tolist())
    cases: Counter[str] = Counter()
    for text, count in texts.items():
        cases.update(dict.fromkeys(text.split(), count))  # a case may have one code twice
    if not cases:
        return ""
    if len(selection) == 1:
        return printable(f"Warning codes: {', '.join(cases)}")
    counts = ", ".join(f"{code} {count:,}" for code, count in cases.most_common())
    return printable(f"Cases by warning code: {counts}")


def _spreads(selection: Selection, units: Units) -> Iterator[str]:
    for name in _CAPACITIES:
        low, high, total, count = np.inf, -np.inf, 0.0, 0
        for block in selection.column_blocks(name) if name in selection.headings else ():
            found = units.outward(block[~np.isnan(block)], "kN")
            low, high = found.min(initial=low), found.max(initial=high)
            total, count = total + found.sum(), count + len(found)
        if count:
            yield f"{name} from {low:,.1f} to {high:,.1f} {units.name('kN')}, mean {total / count:,.1f}"


def _table(selection: Selection, swept: list[str], units: Units) -> Sheet:
    names = [name for name in dict.fromkeys(["id", *swept, *_TABLE_COLUMNS]) if name in selection.headings]
    sheet = case_sheet(selection, concatenate(list(selection.solutions(curves=False))), names, units)
    columns = {
        name: _shortened(values if name in CASE_COLUMNS else as_numbers(values))
        for name, values in sheet.columns.items()
    }
    loads = dict.fromkeys(("N_max", "N_test"), ".1f")
    return replace(sheet, columns=columns, formats=loads).without_blank_columns()


def _shortened(values: AnyArray) -> AnyArray:
    if values.dtype != object:
        return values
    texts = [text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 1]}…" for text in values]
    return np.array(texts, dtype=object)
