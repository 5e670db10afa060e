"""The end moments of a beam-column test, which give its eccentricities."""

import re

from cfst.reading.cells.text import key_of
from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.quantities import Quantity, quantity
from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst.reading.units import find_unit
from cfst_common.cautions import Caution

MOMENT_UNDER_LOAD = Caution(
    "doubtful_member",
    "M_test was reached under an axial load, so it is no capacity in pure bending; give setup and N_held, "
    "or --map N_test to the load if it is the peak",
)

_MOMENT = r"(applied|measured|firstorder)?(end)?(bending)?(m|moments?)"
_TEST = r"(u|max|test|exp|expt|meas)?"
_TOP, _BOTTOM = r"(1|t|top|upper)(end)?", r"(2|b|bot|bottom|lower)(end)?"
_HEADINGS = {
    "e": rf"{_MOMENT}{_TEST}(at)?(0|{_TOP})?{_TEST}|{_TOP}{_MOMENT}|(柱?[上顶]?端)?弯矩",
    "e_bottom": rf"{_MOMENT}{_TEST}(at)?{_BOTTOM}{_TEST}|{_BOTTOM}{_MOMENT}|柱?[下底]端弯矩",
}


def end_moments(spare: list[TableColumn], units: dict[str, str]) -> dict[str, Quantity]:
    """By the eccentricity that each gives. Any that are in doubt are left to be warned of."""
    found = {name: [c for c in spare if _is_moment(c, pattern)] for name, pattern in _HEADINGS.items()}
    others = [column for column in spare if re.search(r"^m\d?[xyz]|moment[xyz]", key_of(column.symbol))]
    if len(found["e"]) != 1 or len(found["e_bottom"]) > 1 or others:
        return {}
    by_kind = {name: unit for name, unit in units.items() if name != "M_test"}
    return {
        name: quantity("M_test", column, SPECIMEN_HEADINGS, by_kind)
        for name, columns in found.items()
        for column in columns
    }


def _is_moment(column: TableColumn, pattern: str) -> bool:
    """With no unit, M may be a mass or a label."""
    unit = find_unit(column.unit_text)
    has_unit = unit.dimension == "moment" if unit else column.unit_index is not None and not column.unit_text
    return has_unit and column.numeric and re.fullmatch(pattern, key_of(column.symbol)) is not None
