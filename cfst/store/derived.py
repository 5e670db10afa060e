"""What is worked out from stored results: ratios of columns, carried columns as numbers, and the study."""

import json
import re
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from cfst.store.selection import Selection
from cfst_common.arrays import AnyArray
from cfst_common.errors import InputError, unknown_name
from cfst_solvers.solution import CASE_COLUMNS

# The ratios that every table of results lists, by the name of the attribute that holds each.
RATIOS = {"D_over_t": "D/t", "L_over_D": "L/D"}
# No leading zero or plus sign, and no more digits than a float holds: "007" is a name.
_PLAIN_NUMBER = re.compile(r"\s*(-?(0|[1-9]\d{0,14})(\.\d+)?(e[+-]\d+|E[+-]\d+)?)?\s*")


def as_numbers(texts: AnyArray) -> AnyArray:
    """A carried column as numbers if it holds nothing else, and otherwise as it is."""
    distinct = set(texts.tolist())
    if not all(isinstance(text, str) and _PLAIN_NUMBER.fullmatch(text) for text in distinct):
        return texts
    numbers = {text: float(text.strip() or "nan") for text in distinct}
    return np.fromiter(map(numbers.__getitem__, texts.tolist()), float, len(texts))


def quantity(name: str, headings: Collection[str], column: Callable[[str], AnyArray]) -> AnyArray:
    """A column, or the ratio of two as in "L/D". Carried columns come as numbers where they can."""
    if name in headings:
        return column(name) if name in CASE_COLUMNS else as_numbers(column(name))
    top, _, bottom = (part.strip() for part in RATIOS.get(name, name).partition("/"))
    if top not in headings or bottom not in headings:
        raise unknown_name("column", bottom if top in headings else top, headings)
    above, below = quantity(top, headings, column), quantity(bottom, headings, column)
    if above.dtype.kind != "f" or below.dtype.kind != "f":
        raise InputError(f"{name} is not a ratio of two numbers")
    with np.errstate(all="ignore"):
        return above / below


def unit_of(name: str, headings: Collection[str]) -> str:
    """The unit of a `quantity`: "1" if it has none, or if it was carried through and so has none we know."""
    parts = [CASE_COLUMNS.get(part.strip()) for part in name.split("/")]
    if name in headings or len(parts) != 2:
        return CASE_COLUMNS.get(name, "1")
    top, bottom = (unit or "1" for unit in parts)
    return "1" if top == bottom else top if bottom == "1" else f"{top}/{bottom}"


def recorded(selection: Selection, name: str) -> dict[str, Any]:
    """The "model", "settings" or "study" that made the results; empty if it was not recorded."""
    try:
        entry = json.loads(selection.store.provenance.get(name, "{}"))
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}
