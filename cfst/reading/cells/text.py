"""Text made comparable."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_LATEX = re.compile(r"\\(?:text|mathrm|rm|prime)|</?su[bp]>|[$\\{}^]")


def tidy(text: str) -> str:
    """Text on one line, with composed accents and nothing unprintable."""
    if text.isascii() and text.isprintable():
        return text.strip()
    text = re.sub(r"\x1b\[[\d;]*m|[\u200b\ufeff]", "", unicodedata.normalize("NFC", text))
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())


def tidy_all(texts: Sequence[str]) -> list[str]:
    joined = "".join(texts)
    return list(map(str.strip if joined.isascii() and joined.isprintable() else tidy, texts))


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """Lower-case letters, digits and slashes only: f′c, F_c and $f'_{c}$ are all "fc"."""
    plain = _LATEX.sub("", unicodedata.normalize("NFKC", text)).casefold().replace("ϵ", "ε").replace("∆", "δ")
    return re.sub(r"[^\w/]|[_ʹʼ]", "", plain).strip("/")
