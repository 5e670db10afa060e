"""Tell a column's peak load from the held and the transverse load of a beam or cantilever.

Tables head all three alike, so each such column comes here as a candidate for N_test. A "peak" heading,
such as Nu or Pexp, says that the load was the largest. A "bare" one, such as N or P, says nothing.
"""

import math
import re
from collections.abc import Collection

from cfst.reading.cells.text import key_of
from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.lookup import DERIVED, EXACT, WEAK, Term
from cfst.reading.fields.recognising import Candidate, Found
from cfst.reading.fields.terms import SPECIMEN_HEADINGS, term_of
from cfst_fibre.fields import TRANSVERSE_FIELDS

_ROUNDING = 0.02


def sort_loads(found: Found, given: Collection[str], setups: set[str], notes: list[str]) -> str:
    """Move each candidate for N_test in `found` to the field that it holds.

    `given` are the fields that --map names, and `setups` those that the rows state. Returns the field
    whose column also gives N_test, on rows that are columns.
    """
    loads = _Loads(found, given)
    also_peak = ""
    if setups - {"column", ""} or loads.show_transverse_loading():
        also_peak = loads.assign_held_and_transverse()
    else:
        _drop_transverse_fields(found)
    loads.assign_peak(notes)
    return also_peak


class _Loads:
    """The load columns of one table. They are taken out of `found`, and put back as they are assigned."""

    def __init__(self, found: Found, given: Collection[str]) -> None:
        self._found, self._given = found, given
        self._unassigned: list[Candidate] = found.pop("N_test", [])
        self._peaks = [column for term, column in self._unassigned if not _is_bare(term)]
        self._bare = [column for term, column in self._unassigned if _is_bare(term)]
        self._has_held_load = self._has_plainly("N_held") or self._has("axial_ratio")

    def _has(self, name: str, weakest: int = DERIVED) -> bool:
        """Whether --map names the field, or a column of that rank or a surer one has values for it."""
        if name in self._given:
            return True
        return any(term.rank <= weakest and any(column.values) for term, column in self._found.get(name, ()))

    def _has_plainly(self, name: str) -> bool:
        return self._has(name, weakest=WEAK)

    def show_transverse_loading(self) -> bool:
        """Whether the headings alone show that the table has beams or cantilevers."""
        if self._has_plainly("shear_span"):
            return True
        if self._has_axial_peak():
            return False
        return self._is_beam_test() or self._is_pushed_sideways() or self._has_peak_beside_held_load()

    def _has_axial_peak(self) -> bool:
        return "N_test" in self._given or any(_is_axial(column) and column.sample for column in self._peaks)

    def _is_beam_test(self) -> bool:
        return self._has_plainly("span") and (self._has_plainly("M_test") or self._has_plainly("H_test"))

    def _is_pushed_sideways(self) -> bool:
        return self._has("H_test") and (self._has_held_load or not self._peaks)

    def _has_peak_beside_held_load(self) -> bool:
        """If the axial load was held, then a peak such as Pu must be a transverse one."""
        has_axial_force = self._has("N_held") or any(map(_is_axial, self._bare))
        return self._has_held_load and has_axial_force and bool(self._peaks)

    def assign_held_and_transverse(self) -> str:
        """Returns the field that is the peak load on any rows that are columns, or ""."""
        has_transverse = (
            "H_test" in self._found or "H_test" in self._given or not all(map(_is_axial, self._peaks))
        )
        assigned = set()
        for term, column in self._unassigned.copy():
            if self._is_twice_the_shear(column):  # a beam's whole load, which says nothing new
                self._unassigned.remove((term, column))
                continue
            if _is_bare(term) and (_is_axial(column) or has_transverse):
                new = term_of("N_held", WEAK)
            elif "H_test" not in self._found and _may_be_transverse(term, column):
                new = term_of("H_test", term.rank)
            else:
                continue
            self._unassigned.remove((term, column))
            if new.field not in self._given:
                self._found.setdefault(new.field, []).append((new, column))
                assigned.add(new.field)
        if "H_test" in assigned:
            return "H_test"
        return "N_held" if assigned else ""

    def _is_twice_the_shear(self, column: TableColumn) -> bool:
        shears = [c for term, c in self._found.get("H_test", ()) if term.kind == "shear"]
        if not shears or _is_axial(column) or not self._has("span"):
            return False
        loads, shear = column.values_by_row(), shears[0].values_by_row()
        both = loads.keys() & shear.keys()
        return bool(both) and all(math.isclose(loads[row], 2 * shear[row], rel_tol=_ROUNDING) for row in both)

    def assign_peak(self, notes: list[str]) -> None:
        """A bare N or P can be anything. Beside a load ratio, or a moment with no e, it is the held load."""
        bare_is_held = self._has_held_load or (self._has_plainly("M_test") and not self._has("e"))
        for term, column in self._unassigned:
            if not _is_bare(term) or (_has_unit(column) and not bare_is_held):
                self._found.setdefault("N_test", []).append((term, column))
            elif not self._peaks and "N_test" not in self._given:
                notes.append(f"{column.heading!r} is not taken as measured; --map N_test if it is")


def _drop_transverse_fields(found: Found) -> None:
    """In a table of columns, these fields are read only under their own names."""
    found.pop("span", None)
    for name in TRANSVERSE_FIELDS:
        exact = [(term, column) for term, column in found.pop(name, ()) if term.rank == EXACT]
        if exact:
            found[name] = exact


def _is_bare(term: Term) -> bool:
    return term.rank == DERIVED


def _is_axial(column: TableColumn) -> bool:
    return re.search(r"axial|轴|^n", key_of(column.heading)) is not None


def _may_be_transverse(term: Term, column: TableColumn) -> bool:
    return not _is_axial(column) and (not _is_bare(term) or _has_unit(column))


def _has_unit(column: TableColumn) -> bool:
    meaning = column.meaning(SPECIMEN_HEADINGS)
    return bool(meaning and meaning.unit)
