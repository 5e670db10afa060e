"""Take a heading apart into a name and a unit, and look the name up."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from cfst.reading.cells.text import key_of, tidy
from cfst.reading.units import find_unit

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


# How surely a heading names its field. Of two columns for one field, the lower rank is taken.
EXACT = 0  # the field's own name
USUAL = 1
WEAK = 2  # also used for other things
DERIVED = 3  # a ratio, or a bare symbol that needs other columns to confirm it

_LONGEST_HEADING = 100  # characters


class Term(NamedTuple):
    """Headings whose key matches `pattern` hold `field`. `dimension` is "" for text.

    `kind` is whatever else the heading tells, such as "cube" for fcu or "×D" for L/D.
    """

    field: str
    dimension: str
    pattern: str
    rank: int = USUAL
    kind: str = ""
    unit_kind: str = ""  # the dimension of the numbers in a column of text

    @property
    def is_ratio(self) -> bool:
        """Whether the column gives the field by its ratio with a side, as L/D and D/t do."""
        return self.rank == DERIVED and self.kind in ("×D", "×B", "D/t", "B/t")


class Meaning(NamedTuple):
    term: Term
    unit: str


def bracketed(heading: str) -> str:
    """What stands in the heading's last brackets."""
    found = _BRACKETS.findall(unicodedata.normalize("NFKC", heading))
    return found[-1].strip() if found else ""


def unbracketed(heading: str) -> str:
    return _BRACKETS.sub("", unicodedata.normalize("NFKC", heading)).strip()


def splits(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to read the heading as (name, unit), the one with no unit last."""
    text = tidy(unicodedata.normalize("NFKC", heading))
    for match in reversed(list(_BRACKETS.finditer(text))):
        before, after = text[: match.start()], text[match.end() :]
        words, _, last = match[1].rpartition(",")
        if find_unit(last.strip().removeprefix("in ")):
            yield f"{before} {words} {after}", last.strip().removeprefix("in ")
            return
    for match in re.finditer(r" in |[ _/,:]+|(?=%)", text):
        unit = text[match.end() :]
        # "D/t" is not in tonnes, nor the modulus E_cm in centimetres.
        symbol = unit.casefold() in ("t", "strain", "ratio") or text in ("E_cm", "E_CM", "E cm")
        inside_unit = (
            match[0] == "/" and unit.endswith((")", "]")) and not re.search(r"[(\[]", unit)
        )  # (kN/mm)
        if match.start() and not symbol and not inside_unit and find_unit(unit):
            yield text[: match.start()], unit
    yield text, ""


def name_and_unit(heading: str) -> tuple[str, str]:
    """The likeliest of `splits`."""
    return next(splits(heading))


class Vocabulary:
    """The headings that one kind of table may have. `otherwise` reads a name that no term matches."""

    def __init__(
        self, terms: tuple[Term, ...], otherwise: Callable[[str], list[Term]] = lambda _: []
    ) -> None:
        self._otherwise = otherwise
        self._terms = terms
        self.dimensions = {term.field: term.dimension for term in terms}
        self.unit_kinds = {term.unit_kind for term in terms} - {""}
        self.meaning = lru_cache(maxsize=4096)(self._meaning)

    @cached_property
    def _patterns(self) -> list[tuple[re.Pattern[str], Term]]:
        # Compiled on first use, since a command that reads no table should not wait for it.
        return [(re.compile(term.pattern), term) for term in self._terms]

    def _meaning(self, heading: str, unit_below: str = "") -> Meaning | None:
        """What a column holds, if its name is known and its unit suits that name."""
        if "=" in heading or len(heading) > _LONGEST_HEADING:
            return None
        for name, unit in splits(heading):
            unit = unit or unit_below
            known = find_unit(unit)
            for term in self.terms_for(name):
                if known is None or known.dimension == (term.dimension or term.unit_kind):
                    return Meaning(term, unit)
        return None

    def terms_for(self, name: str) -> list[Term]:
        """The terms for a name, or for words and a symbol that agree: "Wall thickness, t"."""
        if whole := self._matching(name) or self._otherwise(name):
            return whole
        for gap in re.finditer(r"[\s(,:]+", name.strip()):
            firsts = self._matching(name.strip()[: gap.start()])
            seconds = self._matching(name.strip()[gap.end() :])
            for first in firsts:
                for second in seconds:
                    if agreed := _agreed(first, second):
                        return [agreed]
        return []

    def _matching(self, name: str) -> list[Term]:
        key = key_of(name)
        terms = [term for pattern, term in self._patterns if pattern.fullmatch(key)]
        # A field's own name outranks another field's synonym.
        return sorted(terms, key=lambda term: term.field != name.strip())


def _agreed(first: Term, second: Term) -> Term | None:
    if first.field == second.field:
        if first.is_ratio or second.is_ratio:  # "Eccentricity e/D" is no length
            return first if first.is_ratio else second
        special = first if first.kind and second.kind in ("", "ambiguous") else second
        return special._replace(rank=min(first.rank, second.rank))
    # "Depth D" and "Effective length L": the words are more exact than the symbol.
    if (first.field, second.field) in (("H", "D"), ("Le", "L")):
        return first
    return None
