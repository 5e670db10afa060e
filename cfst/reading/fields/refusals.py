"""Refuse a table that lacks a field, whose units are in doubt, or whose unread columns may matter."""

import re
from collections.abc import Callable

from cfst.reading.columns.header import Header, TableColumn
from cfst.reading.columns.lookup import USUAL, WEAK, Term, bracketed
from cfst.reading.columns.quantities import Quantity
from cfst.reading.fields.layout import Layout
from cfst.reading.fields.terms import LABELS, SIZES, SPECIMEN_HEADINGS
from cfst.reading.units import OUR_UNITS, find_unit
from cfst_common.errors import InputError
from cfst_fibre.fields import END_FIELDS, FIELDS

# Each field that a table must have, and the columns of which any one will do.
_REQUIRED = {"D": SIZES, "t": ("t",), "fy": ("fy",), "fc": ("fc", "filled")}
_HEADINGS_SHOWN, _CHARACTERS_SHOWN = 40, 40

# A wrong unit in these gives a value that a Specimen refuses, so ours may be assumed in any table.
_CHECKED_BY_VALUE = {
    *SIZES,
    "t",
    "bar_diameter",
    "fy",
    "fu",
    "fyi",
    "fy_bar",
    "fy_inner",
    "Es",
    "fc",
    "fci",
    "Ec",
}
_STRONGEST_STEEL_KSI = 200
_LARGEST_TEST_KN = 200_000
_LEAST_HELD_KN = 5  # a column of smaller numbers is of ratios, or in MN
_PER_CENT = 100
_UNBRACKETED_UNIT = re.compile(
    r"(.+?)[ _/,]+(tons?|ts[if]|[kp]sf|mils?|yd|dm|bar|kp|kips?|lbf?|kgf?|kn|[mg]pa|mm2|%|吨|т)",
    re.IGNORECASE,
)

# Searched for in the heading's lower-case words. Fields that only get reported (N_test, fu) are not here.
_BIAXIAL = r"[xyz]|[tb] ?[xy]|[xy] ?[tb\d]"
_LOOKALIKES = {
    "e": rf"^e ?({_BIAXIAL}|[\dot]|max|min)?( |$)|\bec+en|\becc|ex[cz]ent|offset|lever arm|偏心|"
    r"^[a-z]{3,} e[\dot]?$|^2 ?e[0o]? [dhb]$|эксцентр|편심",
    "e_bottom": r"(^e\b|\becc).*\b(b|bot|bottom|base|lower|2)\b|(bottom|base|lower).*\becc|^e([b2]\b|bot)",
    "e_lateral": rf"^e ?({_BIAXIAL})( |$)|\becc.*\b([xyz]|lateral|minor|weak)\b",
    "L": r"^l ?(\d|[a-z]|col|eff|tot)?( |$)|\blen([gth]|\b)|length|l[aä]nge|longueur|longitud\b|he?igh?t|"
    r"^hg?t\b|\bspan|between (pin|support|hinge)|slender|^(lambda|λ|kl\b)|长|^[a-z]{3,} l[e0]?$|"
    r"^4 ?l[e0]? d$|altura|altezza|hauteur|höhe|высота|длина|[長高]さ|comprimento|lunghezza",
    "D": r"^a$|\b(major|long(er)? side)",
    "B": r"^[bh] ?\d?( |$)|width|breadth|depth",
    "K": r"^k( |$)|length (factor|coefficient)",
    "r": r"corner.*rad|rad.*corner|^r[oi0]( |$)|^r \w|^r$",
    "Es": r"\be ?[sa]( |$)|^e ?[o0]( |$)|(steel|young).*modul|modul.*steel",
    "bow": r"\bbow\b|straightness|crooked",
    "preload": r"pre ?load",
    "ends": r"\bends? (cond|restr|supp|fix)|boundary",
    "N_held": r"^[np] ?[0oa]?$|axial|gravity|vertical (load|force)|轴",
    "shear_span": r"^(a|l ?[asv1])$|shear span|"
    r"(load|loading) (point|spacing|distance)|(pure|constant) (bend|moment)",
}
# Fields that another column can stand in for.
STAND_INS = {
    "D": ("H", "shape"),
    "L": ("Le", "span"),
    "K": ("Le", "ends", "end_top"),
    "ends": ("K", "Le", "end_top", "end_bottom"),
    "N_held": ("axial_ratio",),
}
# The headings of these fields are used for other things too.
_OF_TWO_MEANINGS = ("H", "B", "r", "K", "span", "shear_span", "N_test")


def require_fields(header: Header, layout: Layout) -> None:
    missing = [name for name, names in _REQUIRED.items() if not layout.has(*names)]
    if missing:
        shown = header.columns[:_HEADINGS_SHOWN]
        headings = ", ".join(repr(column.heading[:_CHARACTERS_SHOWN]) for column in shown)
        raise InputError(
            f"no column for {', '.join(missing)} among {headings}; name it with --map {missing[0]}=HEADING"
        )
    if layout.strengths and layout.strengths[0].kind == "ambiguous" and not layout.has("fc_type"):
        raise InputError(
            f"column {layout.strengths[0].column.heading!r} could be the Eurocode's cylinder strength or "
            "the Chinese prism strength (0.67 × cube); say --map fc_type=cylinder or --map fc_type=fck"
        )


def check_units(layout: Layout, units: dict[str, str]) -> None:
    """Our own unit cannot be assumed in a table that is plainly in others."""
    for q in layout.numbers:
        if q.unit_is_assumed and q.dimension != "strain" and q.field not in _CHECKED_BY_VALUE:
            _refuse_beside_other_units(q.column, q.field, q.dimension, layout.numbers)
            _refuse_huge_load(q)
        if q.field in ("N_held", "preload") and q.field not in units:
            _refuse_ratio_as_load(q)
    for name in END_FIELDS:
        column = layout.texts.get(name)
        unlabelled = column and not column.unit_text and column.unit_index is None
        if column and unlabelled and not units.keys() & {"stiffness", "system"}:
            _refuse_beside_other_units(column, "stiffness", "stiffness", layout.numbers)
    _refuse_mpa_as_ksi(layout.quantities["fy"], units)


def _refuse_beside_other_units(
    column: TableColumn, name: str, dimension: str, quantities: list[Quantity]
) -> None:
    for other in quantities:
        size_in_other_unit = other.field in SIZES and other.unit.factor != 1
        casts_doubt = other.unit.imperial or (size_in_other_unit and dimension == "length")
        if casts_doubt and any(map(_needs_a_unit, column.sample)):
            raise InputError(
                f"column {column.heading!r} has no unit, while {other.column.heading!r} is in "
                f"{other.unit.name}; give it with --units {name}=UNIT"
            )


def _needs_a_unit(cell: str) -> bool:
    """A number that is not zero, and has no unit typed after it."""
    return bool(cell.strip("0., ")) and cell.strip()[-1].isdigit()


def _refuse_huge_load(q: Quantity) -> None:
    if q.dimension == "force" and max(q.column.values, default=0) > _LARGEST_TEST_KN:
        raise InputError(
            f"column {q.column.heading!r} has no unit and reaches {max(q.column.values):,.0f}; "
            f"say which with --units {q.field}=N or --units {q.field}=kN"
        )


def _refuse_ratio_as_load(q: Quantity) -> None:
    column = q.column
    if column.unit_text or q.unit_index is not None or not any(map(_needs_a_unit, column.sample)):
        return
    largest = max(map(abs, column.values), default=0)
    if 0 < largest < _LEAST_HELD_KN or (column.symbol == "n0" and 0 < largest < _PER_CENT):
        as_ratio = (
            f', or --map axial_ratio="{column.heading}" if it is a ratio' if q.field == "N_held" else ""
        )
        raise InputError(
            f"column {column.heading!r} has no unit, and reaches only {largest:g}; "
            f"say --units {q.field}=UNIT if it is a load{as_ratio}"
        )


def _refuse_mpa_as_ksi(fy: Quantity, units: dict[str, str]) -> None:
    """`--units us` is easily given for a table in MPa, by someone who wants the output in ksi."""
    only_by_system = "system" in units and "stress" not in units and "fy" not in units
    if not only_by_system or not fy.unit.imperial:
        return
    meaning = fy.column.meaning(SPECIMEN_HEADINGS)
    if (meaning and meaning.unit) or fy.unit_index is not None:
        return
    if max(fy.column.values, default=0) > _STRONGEST_STEEL_KSI:
        raise InputError(
            f"--units {units['system']} reads {fy.column.heading!r} in ksi, but it reaches "
            f"{max(fy.column.values):g}; if the table is in mm and MPa, "
            f"use --output-units {units['system']}"
        )


def field_with_odd_unit(column: TableColumn) -> Term | None:
    """The field that the heading plainly names, before a unit that is unknown or does not suit it."""
    name = _name_before_unit(column)
    weakest = USUAL if find_unit(column.unit_text) else WEAK
    terms = [term for term in SPECIMEN_HEADINGS.terms_for(name) if term.rank <= weakest or term.is_ratio]
    if not terms or (name == column.heading and not column.unit):
        return None
    unit = find_unit(column.unit_text)
    is_share = terms[0].field == "r" and unit and unit.dimension == "strain"  # of recycled aggregate
    is_stiffness = terms[0].field == "K" and "/" in column.unit_text
    return None if is_share or is_stiffness else terms[0]


def _name_before_unit(column: TableColumn) -> str:
    if column.bare_name != column.heading:
        return column.bare_name
    parts = _UNBRACKETED_UNIT.fullmatch(column.heading)
    return parts[1] if parts else column.heading


def refuse_odd_units(spare: list[TableColumn], settled: Callable[[str], bool]) -> None:
    """Refuse a column under a field's own name that was not read because of its unit."""
    for column in spare:
        name = _name_before_unit(column)
        if name not in FIELDS or name in LABELS or settled(name) or not column.nonzero_rows:
            continue
        if field_with_odd_unit(column) and not column.meaning(SPECIMEN_HEADINGS):
            with_unit = f" --units {name}=UNIT" if SPECIMEN_HEADINGS.dimensions[name] in OUR_UNITS else ""
            raise InputError(
                f"column {column.heading!r} is headed {name}, but its unit is unknown or does not suit it. "
                f'Mend the heading, or say --map {name}="{column.heading}"{with_unit}; '
                f"if it is something else, --map {name}= (nothing)"
            )


def refuse_lookalikes(spare: list[TableColumn], settled: Callable[[str], bool]) -> None:
    """Refuse a column that is not understood, when leaving it out could change the answer.

    `settled(field)` says whether the table has that field, or the user said that it has not.
    """
    missing = [name for name in _LOOKALIKES if not any(map(settled, (name, *STAND_INS.get(name, ()))))]
    for column in spare:
        meaning = column.meaning(SPECIMEN_HEADINGS)
        known_as = meaning.term.field if meaning else ""
        if (known_as and known_as not in _OF_TWO_MEANINGS) or not column.nonzero_rows:
            continue
        for field in missing:
            if _may_hold(column, field):
                hint = ". For beams, say --map setup=beam" if known_as == "span" else ""
                raise InputError(
                    f"column {column.heading!r} is not understood, but may hold {field}, which no other "
                    f'does. If so, say --map {field}="{column.heading}"; if not, --map {field}= (nothing)'
                    + hint
                )


def _may_hold(column: TableColumn, field: str) -> bool:
    symbol = column.symbol
    words = " ".join(re.findall(r"[^\W_]+", symbol.casefold()))
    dimension = SPECIMEN_HEADINGS.dimensions[field]
    if not re.search(_LOOKALIKES[field], words):
        return False
    if not dimension:
        return True
    if not any(re.match(r"\W*\d|L ?/", cell) for cell in column.sample):  # no number, nor "L/1000"
        return False
    unit_text = column.heading_unit or column.unit
    if field == "r" and words == "r" and (symbol != "R" or unit_text):  # only a bare R is in doubt
        return False
    if dimension == "number":
        return not bracketed(column.heading)
    unit = find_unit(unit_text)
    plainly_named = symbol in (field, "Length", "length", "Eccentricity", "eccentricity")
    return unit is None or unit.dimension == dimension or plainly_named
