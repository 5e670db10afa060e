"""Refuse a column that is not understood when leaving it out could change the answer."""

import re
from collections.abc import Callable

from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.lookup import bracketed, splits
from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst.reading.units import find_unit
from cfst_common.errors import InputError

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
_ALSO = {
    "D": ("H", "shape"),
    "L": ("Le", "span"),
    "K": ("Le", "ends", "end_top"),
    "ends": ("K", "Le", "end_top", "end_bottom"),
    "N_held": ("axial_ratio",),
}
_OF_TWO_MEANINGS = ("H", "B", "r", "K", "span", "shear_span", "N_test")


def refuse_lookalikes(spare: list[TableColumn], settled: Callable[[str], bool]) -> None:
    """`settled(field)` says whether the table has that field, or the user said that it has not."""
    for column in spare:
        meaning = column.meaning(SPECIMEN_HEADINGS)
        if (meaning and meaning.term.field not in _OF_TWO_MEANINGS) or not column.rows:
            continue
        for field in _LOOKALIKES:
            if not any(map(settled, (field, *_ALSO.get(field, ())))) and _may_hold(column, field):
                beams = ". For beams, say --map setup=beam" * bool(meaning and meaning.term.field == "span")
                raise InputError(
                    f"column {column.heading!r} is not understood, but may hold {field}, which no other "
                    f'does. If so, say --map {field}="{column.heading}"; if not, --map {field}= (nothing)'
                    + beams
                )


def _may_hold(column: TableColumn, field: str) -> bool:
    name, unit_text = next(splits(column.heading))
    words = " ".join(re.findall(r"[^\W_]+", name.casefold()))
    dimension = SPECIMEN_HEADINGS.dimensions[field]
    if not re.search(_LOOKALIKES[field], words):
        return False
    if not dimension:
        return True
    if not any(re.match(r"\W*\d|L ?/", cell) for cell in column.sample):
        return False
    if field == "r" and words == "r" and (name.strip() != "R" or unit_text or column.unit):
        return False
    if dimension == "number":
        return not bracketed(column.heading)
    unit = find_unit(unit_text or column.unit)
    plainly_named = name.strip() in (field, "Length", "length", "Eccentricity", "eccentricity")
    return unit is None or unit.dimension == dimension or plainly_named
