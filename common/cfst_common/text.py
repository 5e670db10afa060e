"""Numbers and users' text, made fit to print."""

import codecs
import re
import sys
import unicodedata

# The name of the codec error handler that spells out what an encoding lacks.
SPELL_OUT = "cfst-spell-out"
_SPELLINGS = {
    "−": "-",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "√": "sqrt",
    "→": "->",
    "…": "...",
    "°": " deg",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "λ": "lambda",
    "µ": "micro",
}

# A spreadsheet takes text that starts so for a formula, so in a CSV file it gets a leading apostrophe.
FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")


def without_apostrophes(texts: list[str]) -> list[str]:
    """Texts as they were before they were guarded so."""
    if "'" not in "".join(texts):
        return texts
    return [text[1:] if text.startswith("'") and FORMULA_START.match(text, 1) else text for text in texts]


def number(value: float) -> str:
    """Four or five significant figures, with no exponent on a large number."""
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.5g}" if abs(value) >= 1e3 else f"{value:.4g}"


def printable(text: str) -> str:
    """Users' text, with nothing in it that would break a line or steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def for_console(text: str) -> str:
    """`text` as standard output can print it: where the encoding has no ξ or ≤, they become xi and <=."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def _spelling(character: str) -> str:
    name = unicodedata.name(character, "")
    if character not in _SPELLINGS and name.startswith(("GREEK SMALL LETTER", "GREEK CAPITAL LETTER")):
        letter = name.split()[3]
        return letter.lower() if character.islower() else letter.capitalize()
    return _SPELLINGS.get(character) or ascii(character)[1:-1]


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)
