"""The test piece of a concrete strength, from "Cube 150", "fcu,100", "6x12 in" or "150 mm 立方体"."""

import re
import unicodedata
from functools import lru_cache

from cfst_common.errors import InputError

_KINDS = {
    "cube": r"\bcub(es?|ic(al|[ao])?|os?|ique)?\b|\bcu\b|\bf ?c?[km]? ?cu(be?)?[km]?\b|"
    r"\brck\b|würfel|kubus|\bкуб|立方",
    "cylinder": r"\bcyl?(ind\w+|s)?\b|\bf ?c?[km]? ?cy(l(inder)?)?\b|zylinder|cilindro|圆柱|円柱",
    "prism": r"\bprism\w*|\bf ?c?pr?\b|\bf ?c ?prism|棱柱|轴心",
}
_PRIMED = re.compile(r"f ?['′’] ?_?c|f_?c ?['′’]")
_DIAMETER = re.compile(r"[φϕø⌀]|\bdia")
_SIZE = r'\d+(?:\.\d+)?(?: ?(?:mm|cm|in(?:ch(?:es)?)?\b|"|毫米))?'
_SIZES = re.compile(rf"{_SIZE}(?: ?x ?{_SIZE})*")
# Numbers that are not sizes: ages, strengths, counts, years, and the names of standards and grades.
_OTHER_NUMBERS = re.compile(
    r"\d+(\.\d+)? ?(d\b|days?\b|天|%|mpa\b|samples?|specimens?|个)|\b(19|20)\d\d\b|\bof \d\b(?! ?(x|in))|"
    r"\b(astm c?|bs( en)?|en|gb ?t?|as(?= 1012)|is(?= 516)|iso|jis a|din|table|ref)"
    r" ?\d+( \d{1,2})?\b(?! ?(x|mm))|(?<!f )\bc \d\d\b"
)
_TAKEN_AS = re.compile(r"\b(taken|treated|regarded|counted) (as|to be)\b|\bassumed?( as| to be)?\b|按|视为")
_DERIVED_FROM = re.compile(r"\b(converted|derived|estimated|calculated) from\b")
_IN_DOUBT = re.compile(r"\b(not|non?) (an? )?(cub|cyl|prism)|0\.\d+ ?x? ?(f|cub|cyl)|\bconverted to|换算")
_MM_PER = {"in": 25, '"': 25, "cm": 10, "mm": 1, "毫米": 1}  # nominal sizes: a 6 in cylinder is a 150
_LARGEST_IN_INCHES = 6
_USUAL_IN_CM = (10, 11, 15, 16, 20)
_SMALLEST_MM, _LARGEST_MM = 40, 300
_TOO_MANY_PIECES = 10  # for the number to be a count, as in "3 cubes"
# Height over width.
_TALLEST_CUBE, _SHORTEST_CYLINDER_OR_PRISM = 1.05, 1.75
_STANDARD_CYLINDER = (1.9, 2.1)
_USUAL_AGE = 28  # days

Size = tuple[float, ...]

# What else the heading of a concrete strength may say.
_STRENGTH = re.compile(r"\bf ?c[kmuy0o]?\b|\bf ?c?[km]? ?(cu|cy)|strength|强度|強度")
_HEADING_WORDS = re.compile(
    r"\b(f|c|fc[kmo]?|[km]|concrete|conc|core|infill|comp|compress(ive|ion)|strengths?|unconfined|standard|"
    r"measured|mean|average|avg|equivalent|equiv|eq|converted|test(ed|ing)?|day|of|the|on|at|x)\b|"
    r"混凝土|抗压|强度|圧縮|強度|实测|标准|平均|体|[φϕø⌀]"
)


def _spaced(text: str) -> str:
    """Lower case, with words and numbers set apart."""
    text = unicodedata.normalize("NFKC", re.sub(r"(\d+)³", r"\1x\1x\1", text)).casefold()
    text = text.replace("×", "x").replace("*", "x").replace("ú", "u")
    text = re.sub(r"(\d+)/(\d+)", lambda m: f"{m[1]}x{m[2]}" if int(m[2]) == 2 * int(m[1]) else m[0], text)
    text = re.sub(r"(?<=\d),(?=\d\b)", ".", text.replace("′′", '"').replace("''", '"').replace("”", '"'))
    return " ".join(
        re.findall(r'\d+(?:\.\d+)?|[a-zü]+|[^\W\d_a-z]+|["%⌀]', re.sub(r"(mm|in)x", r"\1 x", text))
    )


def _kinds(text: str) -> set[str]:
    return {kind for kind, pattern in _KINDS.items() if re.search(pattern, text)}


def names_a_piece(cell: str) -> bool:
    """Whether the cell says which kind of piece. Sizes alone could as well be a tube's."""
    return bool(_kinds(_spaced(cell)) or _PRIMED.match(cell)) or _spaced(cell) == "fck"


def kind_named(heading: str) -> str:
    """The piece that any heading names, with its size if that is clear, or ""."""
    kinds = _kinds(_spaced(heading))
    if len(kinds) != 1 or _IN_DOUBT.search(_spaced(heading)):
        return ""
    size = re.search(r"\b(100|150|200)\b", _spaced(heading))
    return kinds.pop() + (size[0] if size else "")


@lru_cache(maxsize=1024)
def piece_of(cell: str) -> str:
    """Our name for the test piece, such as "cube100". Two readings are an error, never a guess."""
    text = _DERIVED_FROM.split(_spaced(cell))[0]
    text = re.sub(r"\bx ?(h|l|height) (?=\d)", "x ", text)  # D150 x H300
    if _IN_DOUBT.search(text):
        raise InputError(
            "does not say which piece the strength now stands for; write cylinder, cube or prism"
        )
    verdict = _TAKEN_AS.split(text)[-1]  # in "cube, taken as cylinder", the last words count
    kinds = _kinds(verdict) or _kinds(text)
    if not kinds and re.search(r"\bf ?ck\b", text):
        return "fck"
    sizes = _sizes(verdict)
    if not sizes and kinds == _kinds(text):
        sizes = _sizes(text)
    return _piece_name(kinds or _implied_kinds(cell, text, sizes), sizes)


def _implied_kinds(cell: str, text: str, sizes: set[Size]) -> set[str]:
    """For a cell that names no kind: f′c and a diameter mean a cylinder, and proportions may tell."""
    if _PRIMED.search(cell.casefold()) or _DIAMETER.search(text):
        return {"cylinder"}
    return set(map(_by_proportions, sizes)) - {""}


def _piece_name(kinds: set[str], sizes: set[Size]) -> str:
    widths = {min(size) for size in sizes}
    if len(kinds) > 1 or len(widths) > 1:
        raise InputError("names more than one test piece")
    if not kinds:
        raise InputError("is not cylinder, cube or prism, with an optional size (cube100), or fck")
    (kind,) = kinds
    if not all(_is_standard(kind, size) for size in sizes):
        raise InputError(f"has not the proportions of a standard {kind}")
    if not widths:
        return kind
    (width,) = widths
    return f"{kind}{round(width, 1):g}"


def _is_standard(kind: str, size: Size) -> bool:
    if len(size) == 1:
        return True
    slenderness = max(size) / min(size)
    if kind == "cube":
        return slenderness <= _TALLEST_CUBE
    return slenderness >= _SHORTEST_CYLINDER_OR_PRISM


def _sizes(text: str) -> set[Size]:
    """Each group of sizes, such as 150 x 300, in mm."""
    found = set()
    for group in _SIZES.findall(_OTHER_NUMBERS.sub(" ", text)):
        numbers = [float(number) for number in re.findall(r"\d+(?:\.\d+)?", group)]
        unit = re.search("|".join(_MM_PER), group)
        least = min(numbers)
        is_count = not unit and len(numbers) == 1 and least < _TOO_MANY_PIECES and f"{group} cu" in text
        if least and not is_count:
            factor = _MM_PER[unit[0] if unit else _likely_unit(least)]
            found.add(tuple(number * factor for number in numbers))
    return found


def _likely_unit(width: float) -> str:
    if width <= _LARGEST_IN_INCHES:
        return "in"
    return "cm" if width in _USUAL_IN_CM else "mm"


def _by_proportions(size: Size) -> str:
    slenderness = max(size) / min(size)
    if len(size) == 3:
        return "cube" if slenderness == 1 else "prism"
    low, high = _STANDARD_CYLINDER
    return "cylinder" if low <= slenderness <= high else ""


def piece_in_heading(name: str) -> str | None:
    """The piece that a concrete strength's heading names: "" if none, and None for any other heading."""
    text = _spaced(name)
    rest = re.sub("|".join(_KINDS.values()), " ", text)
    rest = _HEADING_WORDS.sub(" ", _SIZES.sub(" ", _OTHER_NUMBERS.sub(" ", rest)))
    if rest.strip() or not _STRENGTH.search(text):
        return None
    if not _kinds(text) and not re.search(r"\bf ?c[mo]?\b|conc|混凝土", text):
        return None  # "Test strength" may be a load
    if not _kinds(text) and _sizes(text) <= {(_USUAL_AGE,)}:
        return "" if "fck" not in text else None
    try:
        piece = piece_of(re.sub(rf"(?<![\d.]){_USUAL_AGE}(?![\d.])", "", name))
    except InputError:
        return None
    size = re.sub("[a-z]", "", piece)
    return piece if not size or _SMALLEST_MM <= float(size) <= _LARGEST_MM else None
