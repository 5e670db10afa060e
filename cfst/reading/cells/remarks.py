"""Rows in the body of a table that are not data: labels, totals and footnotes."""

import re
from collections.abc import Sequence

from cfst.reading.cells.numerals import is_blank
from cfst.reading.cells.text import tidy

_SUMMARY = re.compile(
    r"((grand|sub) ?)?(totals?|sum|mean|average|avg|median|std?\.? ?dev|std|s\.?d|standard deviation|"
    r"c\.?o\.?v|coefficient of variation|min(imum)?|max(imum)?|count|summe|mittelwert|"
    r"合计|总计|平均值?|均值|标准差)( values?)?\W*",
    re.IGNORECASE,
)
_ANY_SUMMARY = re.compile(rf"\n *(?:{_SUMMARY.pattern})(?=\n)", re.IGNORECASE)
CITATION = re.compile(r"[^\W\d_]{2}.*[ (,\[](19|20)\d\d[a-z]?\b|et al")
_ROWS_SHOWN, _CHARACTERS_SHOWN = 5, 40


def is_summary(cell: str) -> bool:
    return _SUMMARY.fullmatch(cell.strip()) is not None


def any_summary(cells: Sequence[str]) -> bool:
    return _ANY_SUMMARY.search("\n".join(["", *cells, ""])) is not None


def row_text(cells: Sequence[str]) -> str:
    return tidy(" ".join(cell for cell in cells if not is_blank(cell)))


def skipped_note(why: str, skipped: Sequence[tuple[int, str]]) -> list[str]:
    """A note that counts the rows passed over and quotes the first few."""
    if not skipped:
        return []
    shown = [
        f"row {number} {text[:_CHARACTERS_SHOWN]!r}" if text else f"row {number}"
        for number, text in skipped[:_ROWS_SHOWN]
    ]
    more = f" and {len(skipped) - _ROWS_SHOWN:,} more" if len(skipped) > _ROWS_SHOWN else ""
    return [f"passed over, {why}: {', '.join(shown)}{more}"]
