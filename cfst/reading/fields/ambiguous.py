"""Headings that can mean several things, such as E, n or Test, and the rules that settle each.

A rule looks at a column's values and at the columns beside it. It returns `clues.term` if it has no
objection, another term if the column holds another field, and None if the column holds no field.
"""

import re
from dataclasses import dataclass

from cfst.reading.cells.numerals import is_unknown
from cfst.reading.cells.pieces import names_a_piece
from cfst.reading.cells.remarks import CITATION
from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import is_word
from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.lookup import DERIVED, WEAK, Term, bracketed
from cfst.reading.fields.terms import term_of
from cfst_common.errors import InputError
from cfst_fibre.fields import BAR_FIELDS

# The range of each modulus in the units that its size alone can show.
MODULI: dict[str, dict[str, tuple[float, float]]] = {
    "Es": {"MPa": (100_000, 260_000), "GPa": (100, 260), "psi": (2e7, 3.5e7), "Pa": (1e11, 2.6e11)},
    "Ec": {"MPa": (10_000, 70_000), "GPa": (10, 70)},
}
_INITIAL_MODULUS = ("eo", "e0")  # of stainless steel; the same letters name an initial eccentricity
_LEAST_INITIAL_MODULUS_GPA = 170
_COUPON_MODULUS_GPA = (180, 220)
_ECCENTRICITY_STEP_MM = 5
_RAMBERG_OSGOOD_EXPONENTS = (2, 50)
_LARGEST_K = 2.5
_LONGEST_ID = 40  # characters
# The share of its cells that must be words of the field, for a column with a vague heading to hold it.
_SHARE_OF_WORDS = {"axis": 0.5, "forming": 0.9, "setup": 0.0}
_PIECE = re.compile(r"(cube|cylinder|prism)(?![-_ ]?\d\d?$)", re.IGNORECASE)  # "Cylinder 2" is a name


@dataclass(frozen=True)
class Clues:
    """What is known of one column."""

    column: TableColumn
    term: Term  # what its heading alone says
    symbol: str  # the heading without its unit
    has_unit: bool
    other_fields: set[str]  # those that other headings or --map name
    all_capitals: bool  # every heading is in capitals, so E and e cannot be told apart
    may_be_stainless: bool  # the table has a steel type or a proof stress

    @property
    def key(self) -> str:
        return key_of(self.symbol)


def settle_meaning(clues: Clues) -> Term | None:
    """The verdict of the first rule that objects to what the heading says."""
    for rule in _RULES:
        verdict = rule(clues)
        if verdict is not clues.term:
            return verdict
    return clues.term


def modulus_unit(name: str, column: TableColumn) -> str:
    """The unit in which all the column's values are believable for this modulus, if there is one."""
    values = [value for value in column.values if value]
    for unit, limits in MODULI[name].items():
        if values and _all_within(values, limits):
            return unit
    return ""


def _all_within(values: list[float], limits: tuple[float, float]) -> bool:
    low, high = limits
    return all(low <= value <= high for value in values)


def _eccentricity_or_steel_modulus(clues: Clues) -> Term | None:
    """For e, E, Eo, e0, Et and the like, with no unit. Near 200 they could be mm or GPa."""
    column, term = clues.column, clues.term
    is_short_symbol = len(clues.key) <= len("eo")
    if term.field not in ("e", "e_bottom") or clues.has_unit or not is_short_symbol:
        return term
    if modulus_unit("Es", column) not in ("", "GPa"):  # far too large for an eccentricity
        return term_of("Es", WEAK)
    if not column.sample:
        return term
    if column.heading.startswith("e") and not _may_be_modulus_in_lower_case(column):
        return term
    if column.heading == "E" and "e" in clues.other_fields:
        return term_of("Es", DERIVED)
    if _is_initial_modulus(clues):
        return term_of("Es", WEAK)
    if _is_eccentricity_in_capitals(clues):
        return term
    raise InputError(
        f"column {column.heading!r} could be the modulus or the eccentricity; "
        f"say --map Es={column.heading} or --map {term.field}={column.heading}"
    )


def _may_be_modulus_in_lower_case(column: TableColumn) -> bool:
    """Whether "eo" may be Eo, in a table whose headings were all put in lower case.

    An eccentricity is chosen, so it is a round number. A modulus is measured, as 196.4 or 203 GPa.
    """
    if column.heading not in _INITIAL_MODULUS:
        return False
    all_round = all(value % _ECCENTRICITY_STEP_MM == 0 for value in column.values)
    return _all_within(column.values, _COUPON_MODULUS_GPA) and not all_round


def _is_initial_modulus(clues: Clues) -> bool:
    """Eo with a capital that was meant, and values that suit a steel's modulus in GPa."""
    column = clues.column
    if clues.all_capitals or not column.heading.startswith("E"):
        return False
    if key_of(column.heading) not in _INITIAL_MODULUS:
        return False
    return modulus_unit("Es", column) == "GPa" and min(column.values) >= _LEAST_INITIAL_MODULUS_GPA


def _is_eccentricity_in_capitals(clues: Clues) -> bool:
    """The values suit no modulus, and something else speaks for an eccentricity."""
    column = clues.column
    if modulus_unit("Es", column) or modulus_unit("Ec", column) == "MPa":
        return False
    has_concentric_row = 0 in column.values
    return clues.all_capitals or "Es" in clues.other_fields or has_concentric_row


def _modulus_of_concrete(clues: Clues) -> Term | None:
    """A modulus of no named material is the concrete's, if it is that small in its stated unit."""
    column = clues.column
    if clues.term.field == "Es" and clues.key in ("e", "modulus", "elasticmodulus"):
        stated_unit = column.heading_unit or column.unit
        if stated_unit and stated_unit == modulus_unit("Ec", column):
            return term_of("Ec", WEAK)
    return clues.term


def _ecc_as_concrete_modulus(clues: Clues) -> Term | None:
    """Ecc near 30,000 is the modulus of the confined concrete."""
    if clues.key == "ecc" and not clues.has_unit and modulus_unit("Ec", clues.column) == "MPa":
        return term_of("Ec", WEAK)
    return clues.term


def _small_n(clues: Clues) -> Term | None:
    """n is an axial load ratio or a Ramberg–Osgood exponent, and never the load N."""
    if clues.symbol != "n" or clues.has_unit:
        return clues.term
    values = clues.column.values
    if not values:
        return None
    if max(values) < 1:
        return term_of("axial_ratio", DERIVED)
    if clues.may_be_stainless and _all_within(values, _RAMBERG_OSGOOD_EXPONENTS):
        return term_of("n_steel", WEAK)
    return None


def _load_or_its_ratio(clues: Clues) -> Term | None:
    """Under 1, n0 and nt are axial load ratios, and nu is Poisson's ratio."""
    term, name = clues.term, clues.column.bare_name
    if term.dimension != "force" or clues.has_unit or not re.fullmatch(r"n_?[0teu]?", name):
        return term
    if not 0 < max(map(abs, clues.column.values), default=0) < 1:
        return term
    return None if name.endswith(("e", "u")) else term_of("axial_ratio", DERIVED)


def _stated_as_ratio(clues: Clues) -> Term | None:
    """The unit "(-)" says that the column is no length, load or stress."""
    has_dimension = (
        clues.term.dimension in ("length", "force", "stress", "moment") and not clues.term.is_ratio
    )
    if has_dimension and bracketed(clues.column.heading) in ("-", "–", "—", "−"):
        return None
    return clues.term


def _bare_v(clues: Clues) -> Term | None:
    """With no unit, V may be a volume. It is a shear force beside a set-up or a held load."""
    if clues.key != "v" or clues.has_unit or clues.other_fields & {"setup", "N_held", "axial_ratio"}:
        return clues.term
    return None


def _ductility_index(clues: Clues) -> Term | None:
    """DI is no inner diameter, unless the inner tube has a wall too."""
    if clues.symbol == "DI" and not clues.has_unit and "ti" not in clues.other_fields:
        return None
    return clues.term


def _capital_r(clues: Clues) -> Term | None:
    """R up to 1 or 100 % may be a share of recycled aggregate. It is refused later, as a lookalike of r."""
    if clues.symbol != "R" or clues.has_unit or clues.all_capitals:
        return clues.term
    values = clues.column.values
    if any(values) and (max(values) <= 1 or max(values) == 100):
        return None
    return clues.term


def _small_k(clues: Clues) -> Term | None:
    """A large k may be a confinement coefficient. It is refused later, as a lookalike of K."""
    if clues.symbol == "k" and max(clues.column.values, default=0) > _LARGEST_K:
        return None
    return clues.term


def _kinds_are_not_names(clues: Clues) -> Term | None:
    """A column headed like a name, as "Sample" is, may hold only kinds of test piece or of test."""
    headed_like_a_name = clues.term.field == "id" or clues.key == "test"
    if not headed_like_a_name or clues.symbol == "id" or not clues.column.sample:
        return clues.term
    cells = set(clues.column.sample)
    if all(names_a_piece(cell) and _PIECE.search(cell) and is_word("fc_type", cell) for cell in cells):
        return None
    if key_of(clues.column.heading) == "test" and all(is_word("setup", cell) for cell in cells):
        return None
    return clues.term


def _test_as_name(clues: Clues) -> Term | None:
    """Numbers under "Test" are loads, and words are names."""
    if clues.key == "test" and not clues.column.numeric:
        return term_of("id", DERIVED)
    return clues.term


def _reference_number(clues: Clues) -> Term | None:
    """A "Ref. no." names the specimen, unless it repeats or reads like a citation."""
    if clues.term.kind != "reference":
        return clues.term
    cells = clues.column.sample
    repeats = len(set(cells)) < len(cells)
    cites = any(CITATION.search(cell) or cell.startswith("[") or len(cell) > _LONGEST_ID for cell in cells)
    return term_of("source" if repeats or cites else "id", WEAK)


def _vague_heading_needs_its_words(clues: Clues) -> Term | None:
    """Headings such as "Loading direction", "Tube type" and "Configuration" are used for other things too."""
    field = clues.term.field
    vague_axis = field == "axis" and clues.term.rank == WEAK
    vague_synonym = field in ("forming", "setup") and clues.symbol != field
    if not (vague_axis or vague_synonym):
        return clues.term
    cells = [cell for cell in clues.column.sample if not is_unknown(cell)]
    words = {cell for cell in set(cells) if is_word(field, cell)}
    if cells and sum(cell in words for cell in cells) <= _SHARE_OF_WORDS[field] * len(cells):
        return None
    return clues.term


def _letter_a_needs_a_span(clues: Clues) -> Term | None:
    """The letter a is a shear span only beside a span."""
    term = clues.term
    is_letter_a = term.field == "shear_span" and term.rank == DERIVED and not term.is_ratio
    if is_letter_a and "span" not in clues.other_fields:
        return None
    return term


def _bars_need_numbers(clues: Clues) -> Term | None:
    """Text such as "8φ20" is not enough to place the bars."""
    if clues.term.field in BAR_FIELDS and clues.column.sample and not clues.column.numeric:
        return None
    return clues.term


def _inner_tube_or_i_section(clues: Clues) -> Term | None:
    """With no flange width, "Inner D" and "fy inner" may belong to an inner tube."""
    if clues.term.field not in ("inner_d", "fy_inner") or "inner_bf" in clues.other_fields:
        return clues.term
    has_inner_wall = "ti" in clues.other_fields
    if clues.symbol == "inner_d" and not has_inner_wall:  # our own name for the I-section's depth
        return clues.term
    if clues.key == "innerd":
        return term_of("Di")
    return term_of("fyi") if has_inner_wall else clues.term


_RULES = (
    _eccentricity_or_steel_modulus,
    _modulus_of_concrete,
    _ecc_as_concrete_modulus,
    _small_n,
    _load_or_its_ratio,
    _stated_as_ratio,
    _bare_v,
    _ductility_index,
    _capital_r,
    _small_k,
    _kinds_are_not_names,
    _test_as_name,
    _reference_number,
    _vague_heading_needs_its_words,
    _letter_a_needs_a_span,
    _bars_need_numbers,
    _inner_tube_or_i_section,
)
