"""Units that a curve's file states apart from its headings: in a preamble, or in a row of odd ones."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cfst.reading.cells.numerals import is_blank, is_number
from cfst.reading.columns.header import Header
from cfst.reading.columns.lookup import name_and_unit
from cfst.reading.columns.quantities import Quantity
from cfst.reading.sources.grid import Row
from cfst.reading.units import find_unit, unit_of
from cfst_common.errors import InputError

# What each kind of quantity is called. A plain "length" may be that of the specimen, so it comes second.
_SUBJECTS = {
    "force": r"force|load|kraft|charge|carga|fuerza|荷载|载荷|荷重|力",
    "length": r"displacement|disp|shortening|deflection|deformation|extension|stroke|position|travel|weg|"
    r"d[eé]placement|desplazamiento|位移|变形|変位",
    "size": r"length|dimension|distance|länge|longueur|长度",
    "strain": r"strain|drift|dehnung|应变",
    "moment": r"moment|弯矩",
    "curvature": r"curvature|曲率",
}
_SUBJECT = rf"(?<![a-z])(?P<subject>{'|'.join(_SUBJECTS.values())})s?"
_UNITS = r"(?:units?|einheit(?:en)?|unit[eé]s?|unidad(?:es)?|单位|単位)"
_IS = r"(?:[\s:：=,(\[\"]|\b(?:is|are|in)\s+(?=\w))+"
_UNIT = r"(?P<unit>(?:(?:long|short|metric) )?[^\s,;:=()\[\]\"]+(?:[ ](?:m|mm|in|ft)\b(?! \w))?)"
_NAMED_UNITS = (
    re.compile(rf"{_SUBJECT}[ _-]?{_UNITS}{_IS}{_UNIT}", re.IGNORECASE),  # Force unit: kip
    re.compile(rf"{_UNITS}[ _](?:of |for |de )?{_SUBJECT}{_IS}{_UNIT}", re.IGNORECASE),  # Unit of force: kip
)
# "Loads in kips" and "Force: kip" count only if the last word is some unit.
_IN_PASSING = re.compile(rf"{_SUBJECT}(?:(?: is| are)? in |\s*[:：=,][\s,]*){_UNIT}", re.IGNORECASE)
_LIST = re.compile(rf"\W*(?:all )?{_UNITS}(?: system)?{_IS}(?P<units>.+)", re.IGNORECASE)  # Units: kip, in
_IMPERIAL = re.compile(r"\b(us|u\.s|imperial|english|customary)\b", re.IGNORECASE)
# Those of a transducer's signal or of another channel, and those with several sizes.
_UNUSABLE = re.compile(
    r"[mµμu]?v(dc|/v)?|(milli)?volts?|ma|counts?|cts|bits?|digits?|raw|adc|div|% ?fs|ohms?|hz|bar|"
    r"m?s|secs?|min|°[cf]?|deg|tons?|mils?",
    re.IGNORECASE,
)


class Statement(NamedTuple):
    kind: str  # a key of _SUBJECTS
    unit: str

    @property
    def dimension(self) -> str:
        return "length" if self.kind == "size" else self.kind


def statements(cells: Sequence[str]) -> list[Statement]:
    """What one row of words says about units."""
    text = " ".join(cell.strip() for cell in cells if cell.strip())
    found = [match for pattern in _NAMED_UNITS for match in pattern.finditer(text)]
    for wording in (text, ",".join(cells)):
        found += [match for match in _IN_PASSING.finditer(wording) if _is_unit(match["unit"])]
    if found:
        return [Statement(_kind(match["subject"]), match["unit"].rstrip(".")) for match in found]
    listed = _LIST.fullmatch(text)
    return list(_listed(listed["units"])) if listed else []


def _kind(subject: str) -> str:
    return next(kind for kind, words in _SUBJECTS.items() if re.fullmatch(words, subject, re.IGNORECASE))


def _listed(text: str) -> Iterator[Statement]:
    """Each unit tells its own kind. One that tells none is given to the kinds that are left."""
    words = re.findall(r"[^\s,;:()\[\]&-]+", re.sub(r"\b(kips?|lbf?|k?N)/(?=in|mm)", r"\1 ", text))
    known = {word: unit.dimension for word in words if (unit := find_unit(word))}
    for word, dimension in known.items():
        yield Statement(dimension, word)
    if not known and _IMPERIAL.search(text):  # which could be pounds as well as kips
        unusable = [text]
    else:
        unusable = [word for word in words if _UNUSABLE.fullmatch(word) and not _is_time(word)]
    if unusable:
        for kind in ("force", "length"):
            if kind not in known.values():
                yield Statement(kind, unusable[0])


def _is_time(word: str) -> bool:
    return word.casefold() in ("s", "ms", "sec", "secs", "min")


def _is_unit(text: str) -> bool:
    return bool(find_unit(text) or _UNUSABLE.fullmatch(text))


def preamble_units(rows: Sequence[Row]) -> dict[str, list[str]]:
    """The different units that these rows state for each dimension."""
    said = [statement for _, cells in rows for statement in statements(cells)]
    if any(statement.kind == "length" for statement in said):
        said = [statement for statement in said if statement.kind != "size"]
    units: dict[str, list[str]] = {}
    for statement in said:
        texts = units.setdefault(statement.dimension, [])
        if not any(
            (find_unit(text) or text) == (find_unit(statement.unit) or statement.unit) for text in texts
        ):
            texts.append(statement.unit)
    return units


def take_odd_units(header: Header, rows: Sequence[Row]) -> None:
    """Give the columns a row such as "s, V, mm" beside the header, which has too few units that we know."""
    above = [cells for number, cells in rows if number == header.row - 1]
    if header.body < len(rows) and _is_row_of_odd_units(cells := rows[header.body][1]):
        header.body += 1
    elif above and len(above[0]) == header.width and _is_row_of_odd_units(above[0]):
        cells = above[0]
    else:
        return
    for column in header.columns:
        text = cells[column.index].strip("()[] ") if column.index < len(cells) else ""
        if not is_blank(text) and not column.unit and not column.heading_unit:
            column.unit, column.group = text, ""


def _is_row_of_odd_units(cells: Sequence[str]) -> bool:
    """Over half must be units, since "V, Δ" are symbols."""
    filled = [cell.strip() for cell in cells if not is_blank(cell.strip("()[] "))]
    units = [cell for cell in filled if cell[0] in "([" or _is_unit(cell)]
    return len(units) > len(filled) / 2 and not any(is_number(cell.strip("()")) for cell in filled)


def takes_stated_unit(q: Quantity, options: Mapping[str, str]) -> bool:
    """Whether neither its own column nor --units for its field gives the quantity a unit."""
    column = q.column
    stacked = any(name_and_unit(text)[1] for text in (*column.stack, column.group))
    return not (
        q.field in options or column.heading_unit or column.unit or stacked or q.unit_index is not None
    )


def apply_preamble(q: Quantity, preamble: dict[str, list[str]]) -> None:
    """Give the quantity the unit that the preamble states, or refuse to assume ours beside others."""
    fix = f"use --units {q.field}=UNIT"
    texts = preamble.get(q.dimension, [])
    if len(texts) > 1:
        raise InputError(
            f"the rows above the headings give {q.field} in {' and '.join(map(repr, texts))}; {fix}"
        )
    if texts:
        try:
            q.unit, q.stated = unit_of(texts[0], q.dimension), True
        except InputError as error:
            raise InputError(f"{q.field}, by the rows above the headings: {error}; {fix}") from None
    elif q.unit_is_assumed and q.dimension != "strain":
        others = [
            unit for kind in ("force", "length") for unit in map(find_unit, preamble.get(kind, ())) if unit
        ]
        # "kN, mm" leaves open whether a moment is in kN·m or kN·mm.
        if any(unit.imperial or q.dimension in ("moment", "curvature") for unit in others):
            names = " and ".join(unit.name for unit in others)
            raise InputError(f"column {q.column.heading!r} has no unit, in a file of {names}; {fix}")


def refuse_volts(q: Quantity) -> None:
    """In "Load (V)", V is as likely volts as the symbol of a shear force."""
    if q.unit_is_assumed and q.column.unit_text == "V" and "shear" not in q.column.heading.casefold():
        raise InputError(f"column {q.column.heading!r} may be in volts; if not, use --units {q.field}=UNIT")
