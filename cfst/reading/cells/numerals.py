"""Numbers as people write them: 12,5 and 1,114 and 1 234,5 and −3 and 140 mm."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from cfst.reading.cells.text import Cells, Stored
from cfst_common.errors import InputError

NOTHING = frozenset(("", "-", "--", "---", "–", "—", "——", "−", "/", "\\"))
_UNKNOWN = frozenset(
    ("nan", "na", "n/a", "n.a.", "n.a", "#n/a", "null", "none", "?", "unknown", "n.r.", "nr", "<na>")
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?"
    r"(?P<digits>(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d|[.,]\d)[\d.,]*)"
    r"(?:[eEdD](?P<exponent>[+-]?\d+))? ?"
    r"(?P<unit>[^\d\s.,+\-/:×].*)?"
)
_SHORT_UNIT = re.compile(r"[^\d\s,;|]{1,7}2?")
_POWER_OF_TEN = re.compile(r"(?<=\d) ?[×x*] ?10(\^[-−]?\d+|⁻?[⁰¹²³⁴-⁹]+)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?"),
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "\u200b": None, "\ufeff": None})
_ENOUGH_EVIDENCE = 300  # cells
_CLEAR_MAJORITY = 4  # to one

# What `decimal_mark` gives when the cells do not show it.
MIXED_MARKS = ""  # they disagree
EITHER_MARK = ";"  # none shows it, and the file has semicolons, with which either is usual


def is_blank(cell: str) -> bool:
    """Empty, or a dash that stands for nothing."""
    return cell.strip() in NOTHING


def is_unknown(cell: str) -> bool:
    """A word for a value that was not recorded."""
    return cell.strip().casefold() in _UNKNOWN


def _parts(cell: str) -> re.Match[str] | None:
    if "10" in cell and (power := _POWER_OF_TEN.search(cell)):
        exponent = unicodedata.normalize("NFKC", power[1]).lstrip("^").replace("−", "-")
        cell = f"{cell[: power.start()]}e{exponent}{cell[power.end() :]}"
    if not cell.isascii():
        if re.search(r"\d[⁰¹²³⁴-⁹¼-¾]", cell):  # normalising would turn a footnote mark into a digit
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    return _NUMBER.fullmatch(cell.strip().lstrip("'").rstrip("*†‡"))


def is_number(cell: str) -> bool:
    """A number in any notation, with at most a short unit after it."""
    parts = _parts(cell)
    if parts is None:
        return False
    return not parts["unit"] or _SHORT_UNIT.fullmatch(parts["unit"]) is not None


def _marks(digits: str) -> list[str]:
    """The decimal marks under which the digits are a number."""
    return [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The point or the comma, going by the cells that can be read only one way."""
    votes = _votes(cells)
    points, commas = votes["."], votes[","]
    if commas > _CLEAR_MAJORITY * points:
        return ","
    if points > _CLEAR_MAJORITY * commas or delimiter == ",":
        return "."
    if commas:
        return MIXED_MARKS
    return EITHER_MARK if delimiter == ";" else "."


def _votes(cells: Iterable[str]) -> dict[str, int]:
    votes = {".": 0, ",": 0}
    for cell in cells:
        if ("." in cell or "," in cell) and not isinstance(cell, Stored) and (parts := _parts(cell)):
            marks = _marks(re.sub(r"[ '’]", "", parts["digits"]))
            if len(marks) == 1:
                votes[marks[0]] += 1
                if votes[marks[0]] == _ENOUGH_EVIDENCE:
                    break
    return votes


def plain_numbers(cells: Cells, mark: str) -> np.ndarray | None:
    """The quick way to read a column, with NaN for a blank. None if any cell needs `parse_number`."""
    if isinstance(cells, np.ndarray):
        return cells.astype(float)
    joined = "".join(cells)
    if "_" in joined or mark == MIXED_MARKS or (mark == "," and "." in joined):  # float() would take 1_000
        return None
    if mark == ",":
        cells = [cell.replace(",", ".") for cell in cells]
    blanks = 0
    if not all(cells):
        blanks = cells.count("")
        cells = [cell or "nan" for cell in cells]
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    if np.isnan(values).sum() != blanks:  # a cell says "nan" itself
        return None
    return values


def parse_number(cell: str, mark: str) -> tuple[float, str]:
    """The value and whatever follows it. `mark` settles 1,114 and 1.114 only."""
    parts = _parts(cell)
    digits = re.sub(r"[ '’]", "", parts["digits"]) if parts else ""
    marks = _marks(digits)
    if parts is None or not marks:
        raise InputError("is not a number")
    if isinstance(cell, Stored) or not _EITHER_WAY.fullmatch(digits):
        mark = marks[0]
    elif mark == EITHER_MARK and "." in digits:
        mark = "."
    elif mark not in _GROUPED:
        whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".")
        raise InputError(f"could be {whole} or {decimal}; write it as {whole} or {digits}0")
    thousands_mark = "," if mark == "." else "."
    plain = digits.replace(thousands_mark, "").replace(",", ".")
    value = float(f"{parts['sign']}{plain}e{parts['exponent'] or 0}")
    if not math.isfinite(value):
        raise InputError("is not a finite number")
    return value, parts["unit"] or ""
