"""The columns that could hold each field, judged by their headings, their values and their neighbours."""

import re
from collections.abc import Collection, Iterator

from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.lookup import DERIVED, EXACT, USUAL, Term
from cfst.reading.fields.ambiguous import Clues, settle_meaning
from cfst.reading.fields.by_values import column_by_values
from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst_fibre.fields import BAR_FIELDS, FIELDS, MEASURED_FIELDS
from cfst_solvers.solution import RESULT_COLUMNS

Candidate = tuple[Term, TableColumn]
Found = dict[str, list[Candidate]]

_OUR_PREDICTIONS = ("N_max", "M_max", "H_max")
_PREDICTED = re.compile(
    r"predict|calc|design|model|code|theor|analy|simul|numerical|\bfe[am]?\b|ec4|aisc", re.IGNORECASE
)


def our_results(columns: list[TableColumn]) -> list[TableColumn]:
    """In a table that cfst wrote, the columns that are predictions and not inputs."""
    if not {"status", "solver"} <= {column.heading for column in columns}:
        return []
    return [column for column in columns if column.symbol in RESULT_COLUMNS.keys() - FIELDS.keys()]


def recognise(columns: list[TableColumn], mapped: Collection[str], notes: list[str]) -> Found:
    """The columns that could hold each field that --map has not settled."""
    found: Found = {}
    for clues in _clues(columns, mapped):
        column, term = clues.column, settle_meaning(clues)
        if term is None or term.field in mapped or (term.field == "H" and "D" in mapped):
            continue
        if _may_not_be_measured(term, column):
            notes.append(f"{column.heading!r} is not taken as measured; --map {term.field} if it is")
            continue
        # "D_in" is no surer than "D_out": it may be the bore, not inches.
        if clues.symbol == term.field and not column.heading.endswith("_in"):
            term = term._replace(rank=EXACT)
        found.setdefault(term.field, []).append((term, column))
    if not _has_bars(found, mapped):
        for name in BAR_FIELDS:
            found.pop(name, None)
    return found


def _clues(columns: list[TableColumn], mapped: Collection[str]) -> Iterator[Clues]:
    """For each column whose heading is known."""
    meanings = {column: meaning for column in columns if (meaning := column.meaning(SPECIMEN_HEADINGS))}
    all_capitals = all(column.heading == column.heading.upper() for column in columns)
    has_proof_stress = any(meaning.term.kind == "proof" for meaning in meanings.values())
    names_stainless = column_by_values("steel_type", columns) is not None
    for column, meaning in meanings.items():
        other_fields = {m.term.field for other, m in meanings.items() if other is not column} | set(mapped)
        yield Clues(
            column=column,
            term=meaning.term,
            symbol=column.symbol,
            has_unit=bool(meaning.unit) or column.unit_index is not None,
            other_fields=other_fields,
            all_capitals=all_capitals,
            may_be_stainless=has_proof_stress or names_stainless or "steel_type" in other_fields,
        )


def _may_not_be_measured(term: Term, column: TableColumn) -> bool:
    """A heading such as "Nu" does not say that it is from a test, so it may be a prediction."""
    if term.field not in MEASURED_FIELDS or term.rank <= USUAL:
        return False
    predicted = column.heading in _OUR_PREDICTIONS or _PREDICTED.search(column.group) is not None
    return predicted or not column.numeric


def _has_bars(found: Found, mapped: Collection[str]) -> bool:
    """Whether their number or diameter is plainly named. "Cover" or "fyb" alone can be something else."""
    for name in ("bars", "bar_diameter"):
        if name in mapped or any(term.rank < DERIVED for term, _ in found.get(name, ())):
            return True
    return False
