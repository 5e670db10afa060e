"""A table as LaTeX. It compiles with no package, or its opening comment says what it needs."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral, Real
from typing import Any

# What a page of the article class holds: lines at 12 pt, and characters across at 10 pt.
_PAGE_LINES = 35
_CHINESE_PAGE_LINES = 27  # ctex spreads them
_PAGE_WIDTH = 75
_COLUMN_GAP = 2  # characters
# A column with a longer text is set as paragraphs of about this many characters.
_WRAP_AT = 45
_PARAGRAPHS = "p{7.5cm}"
_MOST_NAMED = 8

_GREEK = {
    "αβγδεζηθικλμ": "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu",
    "νξπρςστυφχψω": "nu xi pi rho varsigma sigma tau upsilon varphi chi psi omega",
    "ΓΔΘΛΞΠΣΥΦΨΩ": "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
    "ϕϵϑµ∆": "phi epsilon vartheta mu Delta",
}
_SIGNS = {"·×±≤≥≈≠→←∞√∅": "cdot times pm leq geq approx neq rightarrow leftarrow infty surd emptyset"}
_ESCAPES = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        **{
            sign: f"$\\{name}$"
            for signs, names in (_GREEK | _SIGNS).items()
            for sign, name in zip(signs, names.split(), strict=True)
        },
        **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),  # Greek that looks Latin
        **{sign: f"$^{digit}$" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
        **{sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
        **{sign: f"${sign}$" for sign in "<>|"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # after a line's end, these would be its options
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"−": "$-$", "⁻": "$^-$", "′": "$'$", "″": "$''$", "℃": r"$^\circ$C", "–": "--"},
    }
)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\xad\u200b-\u200f\ud800-\udfff\ufeff\ufffe\uffff]")
_NUMBER_OR_BLANK = re.compile(r"([-+−]?[\d,.]+|–)?")  # as in a printout
_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=[!?])(?=`)")  # TeX would make a dash of --, and ¡ of !`
# What pdfLaTeX sets with no package: Latin letters with their accents, and common punctuation.
_BUILT_IN = re.compile("(?![«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų])[ -~¡-ž—‘’“”†‡•…‰€™]")
_CHINESE = re.compile("[\u2e80-\u303f\u3400-\u9fff\uff00-\uffef]")


class LatexTable:
    """`lines` come first, since the `opening` and `closing` depend on all the rows."""

    def __init__(self, header: Sequence[str]) -> None:
        self._widths = [0] * len(header)
        self._textual = [False] * len(header)
        self._height = 0
        self._characters: set[str] = set()
        self._header = self._line(header)

    def lines(self, rows: Iterable[Sequence[object]]) -> Iterator[str]:
        for row in rows:
            for column, value in enumerate(row):
                if isinstance(value, str) and not _NUMBER_OR_BLANK.fullmatch(value):
                    self._textual[column] = True
            yield self._line(row)

    def opening(self) -> str:
        """Columns of numbers are set to the right."""
        columns = "".join(
            _PARAGRAPHS if width > _WRAP_AT else "l" if is_text else "r"
            for width, is_text in zip(self._widths, self._textual, strict=True)
        )
        needs = "".join(f"% {need}\n" for need in self._needs())
        text = f"{needs}\\begin{{{self._environment}}}{{{columns}}}\n\\hline\n{self._header}\\hline\n"
        return text + "\\endhead\n" if self._is_long else text

    def closing(self) -> str:
        text = f"\\hline\n\\end{{{self._environment}}}\n"
        if sum(min(width, _WRAP_AT) + _COLUMN_GAP for width in self._widths) > _PAGE_WIDTH:
            text += "% This may be wider than your page: keep fewer columns, or use a smaller font.\n"
        return text

    @property
    def _has_chinese(self) -> bool:
        return any(map(_CHINESE.match, self._characters))

    @property
    def _is_long(self) -> bool:
        return self._height > (_CHINESE_PAGE_LINES if self._has_chinese else _PAGE_LINES)

    @property
    def _environment(self) -> str:
        return "longtable" if self._is_long else "tabular"

    def _needs(self) -> Iterator[str]:
        if self._is_long:
            yield r"Needs \usepackage{longtable}. Keep it out of a table environment, and compile twice."
        others = sorted(c for c in self._characters if not (_BUILT_IN.match(c) or _CHINESE.match(c)))
        if self._has_chinese:
            yield r"Needs XeLaTeX and \usepackage{ctex}, for its Chinese text."
        if others:
            named = " ".join(others[:_MOST_NAMED]) + (" and more" if len(others) > _MOST_NAMED else "")
            yield rf"Needs XeLaTeX and \usepackage{{fontspec}}, with a main font that has {named}"

    def _line(self, row: Sequence[object]) -> str:
        cells, longest = [], 1
        for column, value in enumerate(row):
            cell, width = _cell(value)
            cells.append(cell)
            self._widths[column], longest = max(self._widths[column], width), max(longest, width)
        line = " & ".join(cells)
        self._height += math.ceil(longest / _WRAP_AT)
        if not line.isascii():
            self._characters.update(line)
        return line + " \\\\\n"


def _cell(value: Any) -> tuple[str, int]:
    """Its LaTeX and its width. Numbers have four significant figures, or all those before the point."""
    if value is None or value != value:
        return "", 0
    if isinstance(value, Integral) or not isinstance(value, Real):
        text = " ".join(_UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", str(value))).split())
        escaped = "{}".join(part.translate(_ESCAPES) for part in _LIGATURE.split(text))
        return escaped, len(text) + len(_CHINESE.findall(text))
    number = float(value)
    text = f"{number:.0f}" if 1000 <= abs(number) < 1e9 else f"{number:.4g}"
    digits, _, power = text.partition("e")
    if power:
        return f"${digits} \\times 10^{{{int(power)}}}$", len(text)
    return digits.replace("-", "$-$").replace("inf", r"$\infty$"), len(text)
