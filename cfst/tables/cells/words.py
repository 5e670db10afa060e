"""Cells that hold a word: shapes, test pieces, end conditions, yes and no."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from cfst.tables.cells.text import key_of
from fibre.shapes import SHAPES
from materials.errors import InputError

_TUBE = r"(cfs?t)?(hollow)?(section|tube|column)?s?"
_SHAPES = {
    "circular": rf"(c|circ|cir|circle|circular|round|chs|ccfs?t|cfchs|pipe){_TUBE}|圆形?",
    "square": rf"(s|sq|square|shs|scfs?t|cfshs){_TUBE}|方形?",
    "rectangular": rf"(r|rec|rect|rectangle|rectangular|rhs|rcfs?t|cfrhs|box){_TUBE}|矩形",
    "elliptical": rf"(ellipse|elliptic|elliptical|ehs){_TUBE}|椭圆形?",
    "double-skin": rf"(doubleskin|cfdst){_TUBE}",
}
_FORMINGS = {
    "cold-formed": r"cold(formed|rolled|form)?|cf",
    "hot-formed": r"hot(formed|rolled|finished)?|hf|seamless",
    "welded": r"welded(box|plates?)?|builtup|fabricated",
}
_TRUTHS = {True: r"true|yes|y|t|10?|wahr|ja|是", False: r"false|no|n|f|00?|falsch|nein|否"}
_AXES = {"strong": r"(strong|major)(axis)?", "weak": r"(weak|minor)(axis)?", "x": "xx?", "y": "yy?"}
_END = {"pinned": r"pinned|pin|hinged?|knifeedges?|p", "fixed": r"fixed|fix|clamped|f"}
_PIECES = {
    "cylinder": r"cyl?(inders?|indrical)?|圆柱体?",
    "cube": r"cu(bes?|bic|b)?|立方体?",
    "prism": r"prisms?|棱柱体?",
}


def _choice(options: dict[Any, str]) -> Callable[[str], Any]:
    @lru_cache(maxsize=256)
    def parse(cell: str) -> Any:
        key = key_of(cell)
        for value, pattern in options.items():
            if re.fullmatch(pattern, key):
                return value
        raise InputError(f"is not one of {', '.join(str(value).lower() for value in options)}")

    return parse


_end_word = _choice(_END)


@lru_cache(maxsize=256)
def _end(cell: str) -> str | float:
    try:
        return float(cell)
    except ValueError:
        try:
            return _end_word(cell)
        except InputError:
            raise InputError("is not pinned, fixed or a stiffness in kN·m/rad") from None


@lru_cache(maxsize=256)
def _ends(cell: str) -> tuple[str, str]:
    """One word for both ends, or the top and then the bottom: "pinned-fixed"."""
    words = [
        word
        for word in re.findall(r"[a-z]+", cell.casefold())
        if word not in ("end", "ends", "ended", "both")
    ]
    words = list(words[0]) if words in (["pp"], ["ff"], ["pf"], ["fp"]) else words
    if len(words) not in (1, 2):
        raise InputError("is not pinned, fixed or a pair such as pinned-fixed")
    return _end_word(words[0]), _end_word(words[-1])


@lru_cache(maxsize=256)
def _fc_type(cell: str) -> str:
    """Our spelling of "Cyl", "Cube 150", "Cylinder/100mm", "150x300 cylinder" or "6x12 in cyl"."""
    text = unicodedata.normalize("NFKC", cell).casefold()
    if key_of(text) == "fck":
        return "fck"
    words = set(re.findall(r"[^\W\d_]+", text)) - {"x", "mm", "xx", "standard", "strength", "test", "φ", "ø"}
    inches = words & {"in", "inch"} or '"' in text
    factor = 25 if inches else 10 if "cm" in words else 1  # nominal sizes: a 6 in cylinder is a 150
    name = "".join(words - {"in", "inch", "cm"})
    size = re.search(r"\d+(\.\d+)?", text)
    for kind, pattern in _PIECES.items():
        if re.fullmatch(pattern, name):
            return f"{kind}{round(float(size[0]) * factor)}" if size else kind
    raise InputError("is not cylinder, cube or prism, with an optional size (cube100), or fck")


WORD_FIELDS: dict[str, Callable[[str], Any]] = {
    "shape": _choice({name: _SHAPES.get(name, key_of(name)) for name in SHAPES}),
    "fc_type": _fc_type,
    "forming": _choice(_FORMINGS),
    "filled": _choice(_TRUTHS),
    "braced": _choice(_TRUTHS),
    "axis": _choice(_AXES),
    "end_top": _end,
    "end_bottom": _end,
    "ends": _ends,
}


def is_word(field: str, cell: str) -> bool:
    """Whether the cell is a value of the field."""
    try:
        WORD_FIELDS[field](cell)
    except InputError:
        return False
    return True


def shapes_mentioned(text: str) -> set[str]:
    """The shapes that a title or a sheet's name speaks of, with square counted as rectangular."""
    patterns = {
        "circular": r"circular|\bchs\b|\bccfs?t\b|(?<!椭)圆",
        "rectangular": r"square|rectang|\b[sr]hs\b|\b[sr]cfs?t\b|方形|矩形",
        "elliptical": r"ellip|\behs\b|椭圆",
    }
    return {
        shape for shape, pattern in patterns.items() if re.search(pattern, text.casefold().replace("_", " "))
    }
