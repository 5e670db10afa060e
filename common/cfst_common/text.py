"""Text for a terminal and HTML for a notebook. Users' text stays text in both."""

import codecs
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from html import escape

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


def html_table(
    title: str, rows: Iterable[Sequence[str]], header: Sequence[str] = (), notes: Iterable[str] = ()
) -> str:
    """A table for `_repr_html_`, with each line of `title` above it and each note below.

    With no `header`, the first cell of a row names the row, and the cells are set to the left.
    """
    style = "" if header else ' style="text-align:left"'
    head = "".join(f"<th>{_html(cell)}</th>" for cell in header)
    body = "".join(
        f"<tr><th{style}>{_html(first)}</th>" + "".join(f"<td{style}>{_html(c)}</td>" for c in rest) + "</tr>"
        for first, *rest in rows
    )
    first_line, *lines = title.split("\n")
    above = "<br>".join([f"<strong>{_html(first_line)}</strong>", *map(_html, lines)]) if title else ""
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>" if body else ""
    below = "".join(f"<div>{_html(note)}</div>" for note in notes)
    # The classes keep MathJax from reading a $ in a user's text as the start of a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><div>{above}</div>{table}{below}</div>'


def _html(text: str) -> str:
    return escape(printable(text))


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
