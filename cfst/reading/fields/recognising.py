"""What each column holds, judged by its heading, its values and the columns beside it."""

import re
from collections import defaultdict
from collections.abc import Collection

from cfst.reading.cells.numerals import is_unknown
from cfst.reading.cells.pieces import names_a_piece
from cfst.reading.cells.remarks import CITATION
from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import is_word
from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.lookup import Term, splits
from cfst.reading.fields.by_values import column_by_values
from cfst.reading.fields.terms import DERIVED, PREDICTED, SPECIMEN_HEADINGS, USUAL, WEAK
from cfst_common.errors import InputError
from cfst_fibre.fields import FIELDS
from cfst_solvers.solution import RESULT_COLUMNS

Candidate = tuple[Term, TableColumn]
Found = dict[str, list[Candidate]]

EXACT = 0  # the rank of a heading that is the field's own name
RESULTS = ("N_test", "M_test", "H_test", "um_test")
# The range of each modulus in the units that its size alone can show.
MODULI: dict[str, dict[str, tuple[float, float]]] = {
    "Es": {"MPa": (100_000, 260_000), "GPa": (100, 260), "psi": (2e7, 3.5e7), "Pa": (1e11, 2.6e11)},
    "Ec": {"MPa": (10_000, 70_000), "GPa": (10, 70)},
}
_BARS = ("bars", "bar_diameter", "bar_cover", "fy_bar")
_TRANSVERSE = ("span", "shear_span", "N_held", "axial_ratio", "H_test")
_LONGEST_K = 2.5
_PIECE = re.compile(r"(cube|cylinder|prism)(?![-_ ]?\d\d?$)", re.IGNORECASE)  # "Cylinder 2" is a name
_OUR_RESULTS = ("N_max", "M_max", "H_max")


def term_of(name: str, rank: int = USUAL, kind: str = "") -> Term:
    return Term(name, SPECIMEN_HEADINGS.dimensions[name], "", rank, kind)


def symbol_of(column: TableColumn) -> str:
    """The heading without its unit."""
    return next(splits(column.heading))[0].strip()


def modulus_unit(name: str, column: TableColumn) -> str:
    """The unit in which all the column's values are believable for this modulus, if there is one."""
    values = [value for value in column.values if value]
    fits = (unit for unit, (low, high) in MODULI[name].items() if all(low <= v <= high for v in values))
    return next(fits, "") if values else ""


def holds(name: str, cells: list[str], share: float) -> bool:
    """Whether over this share of the cells are words for the field."""
    known = [cell for cell in cells if not is_unknown(cell)]
    words = {cell for cell in set(known) if is_word(name, cell)}
    return not known or sum(cell in words for cell in known) > share * len(known)


def our_results(columns: list[TableColumn]) -> list[TableColumn]:
    """In a table that cfst wrote, the columns that are predictions and not inputs."""
    if not {"status", "solver"} <= {column.heading for column in columns}:
        return []
    return [column for column in columns if symbol_of(column) in RESULT_COLUMNS.keys() - FIELDS.keys()]


def recognise(columns: list[TableColumn], mapped: Collection[str], notes: list[str]) -> Found:
    """The columns that could hold each field that --map has not settled."""
    meanings = {column: meaning for column in columns if (meaning := column.meaning(SPECIMEN_HEADINGS))}
    found: Found = defaultdict(list)
    hints = {m.term.kind for m in meanings.values()} & {"proof"}
    hints |= {"steel_type"} if column_by_values("steel_type", columns) else set()
    for column, meaning in meanings.items():
        others = {m.term.field for c, m in meanings.items() if c is not column} | set(mapped) | hints
        shouted = all(c.heading == c.heading.upper() for c in columns)
        term = _judged(
            column, meaning.term, bool(meaning.unit) or column.unit_index is not None, others, shouted
        )
        if term is None or term.field in mapped or (term.field == "H" and "D" in mapped):
            continue
        predicted = column.heading in _OUR_RESULTS or PREDICTED.search(column.group)
        if term.field in RESULTS and (predicted or not column.numeric) and term.rank > USUAL:
            notes.append(f"{column.heading!r} is not taken as measured; --map {term.field} if it is")
            continue
        # "D_in" is no surer than "D_out": it may be the bore, not inches.
        exact = symbol_of(column) == term.field and not column.heading.endswith("_in")
        found[term.field].append((term._replace(rank=EXACT) if exact else term, column))
    if not any(term.rank < DERIVED for name in _BARS[:2] for term, _ in found.get(name, ())):
        for name in _BARS if not set(_BARS[:2]) & set(mapped) else ():
            found.pop(name, None)
    return dict(found)


def _judged(column: TableColumn, term: Term, has_unit: bool, others: set[str], shouted: bool) -> Term | None:
    """`term` is what the heading alone says. `shouted` means that every heading is in capitals."""
    symbol, key, values = symbol_of(column), key_of(symbol_of(column)), column.values
    if term.field in ("e", "e_bottom") and not has_unit and len(key) <= 2:
        return _modulus_or_eccentricity(column, term, others, shouted)
    if term.field == "Es" and key in ("e", "modulus", "elasticmodulus") and modulus_unit("Ec", column):
        unit = next(splits(column.heading))[1] or column.unit
        return term_of("Ec", WEAK) if unit == modulus_unit("Ec", column) else term
    if symbol == "n" and not has_unit:
        if values and max(values) < 1:
            return term_of("axial_ratio", DERIVED)
        rounded_law = "steel_type" in others or "proof" in others
        return (
            term_of("n_steel", WEAK)
            if rounded_law and values and 2 <= min(values) <= max(values) <= 50
            else None
        )
    if (
        symbol == "R"
        and not has_unit
        and not shouted
        and any(values)
        and (max(values) <= 1 or max(values) == 100)
    ):
        return None  # a share of recycled aggregate, perhaps; it is refused later as a lookalike of r
    if symbol == "k" and max(values, default=0) > _LONGEST_K:
        return None  # a confinement coefficient, perhaps; it is refused later as a lookalike of K
    if (term.field == "id" or key == "test") and symbol != "id" and _describes(column):
        return None
    if key == "test" and not column.numeric:
        return term_of("id", DERIVED)
    if term.kind == "reference":
        repeated = len(set(column.sample)) < len(column.sample)
        cited = any(CITATION.search(cell) or cell.startswith("[") or len(cell) > 40 for cell in column.sample)
        return term_of("source" if repeated or cited else "id", WEAK)
    if term.field == "axis" and term.rank == WEAK:
        return term if holds("axis", column.sample, 0.5) else None
    if key == "ecc" and not has_unit and modulus_unit("Ec", column) == "MPa":
        return term_of("Ec", WEAK)
    if term.field in ("forming", "setup") and symbol != term.field:
        return term if holds(term.field, column.sample, 0.9 if term.field == "forming" else 0) else None
    if term.field == "shear_span" and term.rank == DERIVED and not term.kind and "span" not in others:
        return None
    if term.field in _BARS and column.sample and not column.numeric:
        return None  # such as "8φ20", which is not enough to place them
    if (
        term.field in ("inner_d", "fy_inner")
        and "inner_bf" not in others
        and (key == "innerd" or "ti" in others)
    ):
        return (
            term
            if symbol == "inner_d" and "ti" not in others
            else term_of("Di" if key == "innerd" else "fyi")
        )
    return term


def _describes(column: TableColumn) -> bool:
    """Whether a column headed like a name, as "Sample" is, holds only kinds of test piece or of test."""
    cells = set(column.sample)
    return bool(cells) and (
        all(names_a_piece(cell) and _PIECE.search(cell) and is_word("fc_type", cell) for cell in cells)
        or (key_of(column.heading) == "test" and all(is_word("setup", cell) for cell in cells))
    )


def _modulus_or_eccentricity(column: TableColumn, term: Term, others: set[str], shouted: bool) -> Term | None:
    """For e, E, Eo, e0, Et and the like, with no unit."""
    heading, unit = column.heading, modulus_unit("Es", column)
    if unit not in ("", "GPa"):
        return term_of("Es", WEAK)
    # In headings that were all put in lower case, only such values as 196.4 and 203 give Eo away.
    measured = all(180 <= value <= 220 for value in column.values) and any(v % 5 for v in column.values)
    if (heading[0] == "e" and not (heading in ("eo", "e0") and measured)) or not column.sample:
        return term
    if heading == "E" and "e" in others:
        return term_of("Es", DERIVED)
    if (
        unit
        and key_of(heading) in ("eo", "e0")
        and heading[0] == "E"
        and not shouted
        and min(column.values) >= 170
    ):
        return term_of("Es", WEAK)
    concrete = modulus_unit("Ec", column) == "MPa"
    if not unit and not concrete and (shouted or "Es" in others or 0 in column.values):
        return term
    raise InputError(
        f"column {heading!r} could be the modulus or the eccentricity; "
        f"say --map Es={heading} or --map {term.field}={heading}"
    )


def sort_loads(found: Found, given: Collection[str], setups: set[str], notes: list[str]) -> str:
    """Tell a column's peak load from the held and the transverse load of a beam or cantilever.

    `given` are the fields that --map names, and `setups` those that the rows state. Returns the field
    whose column also gives N_test, on rows that are columns.
    """

    def has(name: str, worst: int = WEAK) -> bool:
        return name in given or any(t.rank <= worst and any(c.values) for t, c in found.get(name, ()))

    loads = found.pop("N_test", [])
    peaks = [(term, column) for term, column in loads if term.rank < DERIVED]
    plain = [(term, column) for term, column in loads if term.rank == DERIVED]
    axial_peak = "N_test" in given or any(_is_axial(column) and column.sample for _, column in peaks)
    held = has("N_held") or has("axial_ratio", DERIVED)
    lateral = (
        bool(setups - {"column", ""})
        or has("shear_span")
        or (has("span") and (has("M_test") or has("H_test")) and not axial_peak)
        or (has("H_test", DERIVED) and not axial_peak and (held or not peaks))
        or (
            held
            and not axial_peak
            and bool(peaks)
            and (has("N_held", DERIVED) or any(_is_axial(c) for _, c in plain))
        )
    )
    shared = ""
    if lateral:
        transverse = "H_test" in found or "H_test" in given or any(not _is_axial(c) for _, c in peaks)
        for term, column in loads.copy():
            if term.rank == DERIVED and (_is_axial(column) or transverse):
                name, rank = "N_held", WEAK
            elif (
                not _is_axial(column) and "H_test" not in found and (term.rank < DERIVED or _has_unit(column))
            ):
                name, rank = "H_test", term.rank
            else:
                continue
            loads.remove((term, column))
            if name not in given:
                found.setdefault(name, []).append((term_of(name, rank), column))
                shared = name if name == "H_test" or not shared else shared
    else:
        for name in _TRANSVERSE:
            kept = [(term, column) for term, column in found.pop(name, ()) if term.rank == EXACT]
            if kept and name != "span":
                found[name] = kept
    held |= has("M_test") and not has("e", DERIVED)
    for term, column in loads:
        # A bare N or P can be anything. Beside a load ratio, or a moment with no e, it is the held load.
        if term.rank < DERIVED or (_has_unit(column) and not held):
            found.setdefault("N_test", []).append((term, column))
        elif not peaks and "N_test" not in given:
            notes.append(f"{column.heading!r} is not taken as measured; --map N_test if it is")
    return shared


def _is_axial(column: TableColumn) -> bool:
    return re.search(r"axial|轴|^n", key_of(column.heading)) is not None


def _has_unit(column: TableColumn) -> bool:
    meaning = column.meaning(SPECIMEN_HEADINGS)
    return bool(meaning and meaning.unit)
