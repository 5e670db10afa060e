"""Cells as text, and text made comparable."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

# Part of one column: text, or an array of numbers in which NaN is a blank.
Cells = Sequence[str] | np.ndarray

_LATEX = re.compile(r"\\(?:text|mathrm|rm|prime)|</?su[bp]>|[$\\{}^]")


class Stored(str):
    """A number that its source holds as a number, so that its point is surely a decimal point."""

    __slots__ = ()


def as_text(cells: Cells) -> Sequence[str]:
    if not isinstance(cells, np.ndarray):
        return cells
    return [Stored(repr(value).removesuffix(".0")) if value == value else "" for value in cells.tolist()]


def tidy(text: str) -> str:
    """Text on one line, with composed accents and nothing unprintable."""
    if text.isascii() and text.isprintable():
        return text.strip()
    text = re.sub(r"\x1b\[[\d;]*m|[\u200b\ufeff]", "", unicodedata.normalize("NFC", text))
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())


def tidy_all(texts: Sequence[str]) -> list[str]:
    joined = "".join(texts)
    if joined.isascii() and joined.isprintable():
        return list(map(str.strip, texts))
    return list(map(tidy, texts))


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """Lower-case letters, digits and slashes only: f′c, F_c and $f'_{c}$ are all "fc"."""
    plain = _LATEX.sub("", unicodedata.normalize("NFKC", text)).casefold().replace("ϵ", "ε").replace("∆", "δ")
    return re.sub(r"[^\w/]|[_ʹʼ]", "", plain).strip("/")
