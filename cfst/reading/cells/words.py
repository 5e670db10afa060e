"""Cells that hold a word: shapes, set-ups, steels, end conditions, axes, yes and no."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from cfst.reading.cells.numerals import is_number, parse_number
from cfst.reading.cells.pieces import piece_of
from cfst.reading.cells.text import key_of
from cfst.reading.units import unit_of
from cfst_common.errors import InputError
from cfst_fibre.fields import FIELDS, FLAG
from cfst_fibre.geometry.shapes import SHAPES

_TUBE = r"(shaped?|steel|cfs?t|hollow|cross|section|tub(e|ular)|stub|column|s)*"
_CHINESE_TUBE = r"形?(截面|钢管(混凝土)?|管)?"
_SHAPES = {
    "circular": (r"c|circ?|circle|circular|round|chs|ccfs?t|cfchs|pipe|cylindrical", "圆"),
    "square": (r"s|sq|square|shs|scfs?t|cfshs", "正?方"),
    "rectangular": (r"r|rect?|rectangle|rectangular|rhs|rcfs?t|cfrhs|box", "矩|长方"),
    "elliptical": (r"ellipse|elliptic(al)?|ehs|ecfs?t|cfehs", "椭圆"),
    "round-ended": (r"round(ed)?end(ed)?(rectangular)?|cfrt|recfs?t|obround|stadium|flatoval", "圆端"),
    "polygonal": (r"(regular)?polygon(al)?", "正?多边"),
    "hexagonal": (r"(regular)?hex(agon(al)?)?", "正?六[边角]"),
    "octagonal": (r"(regular)?oct(agon(al)?)?|ocths", "正?八[边角]"),
    "double-skin": (r"(circular)?(doubleskin(ned)?|cfdst)", "圆?中空夹层"),
    "double-tube": (r"(circular)?(doubletubed?|dualtube|cfdt)", "圆?(双|复式)"),
}
STRANGE_SHAPES = (
    r"triang|pentagon|heptagon|decagon|trapez|rhomb|\b[ltdux+][ -]?shape|"
    r"(cross|fan|special)[ -]shape|cruciform|\b[lt][ -]section|"
    r"dumb-?bell|multi[ -]?(cell|cavity|chamber)|corrugat|taper|conical|semi[ -]?(circ|oval|ellip)|latticed|"
    r"\boval|异形|哑铃|多腔|三角|[lt十]字?形"
)
STAINLESS = r"stainl|\binox|austenit|duplex|ferritic|不锈钢|edelstahl|nichtrostend|ステンレス|нержав"
_STAINLESS_GRADE = (
    r"\b(aisi|sus|ss|tp|type)? ?(30[14]|316|2205|2101|2304|2507)l?\b|1\.4\d{3}|\bs3\d{4}\b|^ss$|cr\d+ni|"
    r"\b(904l|316ti|ldx|l?dss)\b|\b(aisi|sus) ?[234]\d\dl?\b"
)
_CARBON = (
    r"carbon|mild|^(cs|ms|n?hss|steel)$|normal|ordinary|high.?strength|structural|weathering|galvani|碳|普通|"
    r"^(q|s|a|c|e|st|ss|sm|sn|stkr?|bc[rp]|grade|gr|astm a)[ .]?\d"
)
_SETUPS = {
    "column": r"(stub|short|slender|long|beam)?columns?|stub|(axial|eccentric)?compression|短?柱",
    "beam": r"(simplysupported)?beams?|(pure)?bending|flexur(e|al)|"
    r"(three|3)p(oin)?t(bending|beam)?|3pb|梁|纯弯",
    "four-point beam": r"(four|4)p(oin)?t(bending|beam)?|4pb",
    "cantilever": r"cantilever(ed)?(column)?|悬臂柱?",
}
_FORMINGS = {
    "cold-formed": r"cold(formed|rolled|form)?|cf|冷弯",
    "hot-formed": r"hot(formed|rolled|finished)?|hf|seamless|热轧|无缝",
    "welded": r"welded(box|plates?)?|builtup|fabricated|焊接",
}
_TRUTHS = {True: r"true|yes|y|t|10?|wahr|ja|是", False: r"false|no|n|f|00?|falsch|nein|否"}
_AXES = {
    "strong": r"(xx?|yy?)?(strong|major|maj)(axis)?(bending|xx?|yy?)?|强轴",
    "weak": r"(yy?|zz?)?(weak|minor|min)(axis)?(bending|yy?|zz?)?|弱轴",
    **{name: rf"(about)?{name}{name}?(axis)?" for name in "xyz"},
}
_END = {
    "pinned": r"pinned|pin|hinged?|knife(edge)?s?|p|ball|roller|spherical|simple|simply|铰接?|铰支",
    "fixed": r"fixed|fix|clamped|f|固[定接支]",
    "flat": r"flat|platens?|平板|平端",
}
# Ends that only a cantilever has. They are settled once the row's set-up is known.
FREE, SWAYING = "free", "swaying"
DOUBLE_CURVATURE = r"(double|reversed?) ?curvature|fixed ?(guided|sliding)|双曲率|反对称|逆対称|建研式"
_FREE_TOP = r"fixed(base|bottom)?(and)?free(top)?|free(top)?(and)?fixed(base|bottom)?|cantilever(ed)?|悬臂"
_STARTS_AS_NUMBER = re.compile(r"\s*[-+.\d]")
_END_FILLERS = ("end", "ends", "ended", "both", "edge", "edges", "supported", "between", "plate", "plates")


def _choice(options: dict[Any, str]) -> Callable[[str], Any]:
    @lru_cache(maxsize=256)
    def parse(cell: str) -> Any:
        key = key_of(cell)
        for value, pattern in options.items():
            if re.fullmatch(pattern, key):
                return value
        raise InputError(f"is not one of {', '.join(str(value).lower() for value in options)}")

    return parse


def _shape_pattern(name: str) -> str:
    words, characters = _SHAPES.get(name, (key_of(name), key_of(name)))
    return rf"(concretefilled)?({words}){_TUBE}|({characters}){_CHINESE_TUBE}"


_shape_word = _choice({name: _shape_pattern(name) for name in SHAPES})
_end_word = _choice(_END)
_forming = _choice(_FORMINGS)


def _shape(cell: str) -> str:
    """Also from a catalogue's name for the tube, such as "CHS 114.3×3"."""
    if key_of(cell) in ("cft", "cfst"):  # true of any shape
        return ""
    catalogued = re.fullmatch(r"[\d.x×* ]*([csre]hs)[\d.x×* ]*", cell.strip().casefold())
    return _shape_word(catalogued[1] if catalogued else cell)


def _steel(cell: str) -> str:
    text = cell.strip().casefold()
    stainless = re.search(f"{STAINLESS}|{_STAINLESS_GRADE}", text)
    if stainless and not re.search(r"carbon|clad|\bno[nt]\b", text):
        return "stainless"
    if not stainless and (re.search(_CARBON, text) or is_word("forming", cell)):
        return "carbon"
    raise InputError("is not carbon or stainless")


class Spring(NamedTuple):
    """An end given as a rotational stiffness. A bare number has no `factor`, and takes its column's unit."""

    factor: float | None


def _end(cell: str) -> str | Spring:
    if _STARTS_AS_NUMBER.match(cell):
        _, unit = parse_number(cell, ".")
        return Spring(unit_of(unit, "stiffness").factor if unit else None)
    try:
        return _end_word("".join(_end_words(cell)))
    except InputError:
        raise InputError("is not pinned, fixed, flat or a stiffness in kN·m/rad") from None


def _top(cell: str) -> str | Spring:
    return FREE if _end_words(cell) in (["free"], ["自由"]) else _end(cell)


def _end_words(cell: str) -> list[str]:
    text = cell.casefold().replace("两端", "")
    text = re.sub(r"flat platens?", "flat", text)
    return [word for word in re.findall(r"[^\W\d_]+", text) if word not in _END_FILLERS]


def _ends(cell: str) -> str | Spring:
    """One end condition for both, or the top and the bottom with a bar between: "pinned|fixed"."""
    words = _end_words(cell)
    if re.fullmatch(_FREE_TOP, "".join(words)):
        return f"{FREE}|fixed"
    if re.fullmatch(rf"({DOUBLE_CURVATURE})(bending)?", "".join(words)):
        return f"{SWAYING}|fixed"
    if words in (["pp"], ["ff"], ["pf"], ["fp"]):  # the initials of both ends
        words = list(words[0])
    if len(words) < 2 or _STARTS_AS_NUMBER.match(cell) or is_number(cell):
        return _end(cell)
    if len(words) > 2:
        raise InputError("is not pinned, fixed, flat or a pair such as pinned-fixed")
    return "|".join(dict.fromkeys(map(_end_word, words)))


def _declared_words() -> dict[str, Callable[[str], Any]]:
    """A parser for each field that is a flag, or that lists its words."""
    parsers = {}
    for name, field in FIELDS.items():
        if field.unit == FLAG:
            parsers[name] = _choice(_TRUTHS)
        elif field.words:
            parsers[name] = _choice({word: re.escape(key_of(word)) for word in field.words})
    return parsers


# The parsers that are named here know synonyms too. Any other field of text is taken as it stands.
WORD_FIELDS: dict[str, Callable[[str], Any]] = {
    **_declared_words(),
    "shape": _shape,
    "fc_type": piece_of,
    "forming": _forming,
    "steel_type": _steel,
    "setup": _choice(_SETUPS),
    "axis": _choice(_AXES),
    "end_top": _top,
    "end_bottom": _end,
    "ends": _ends,
}


def word_or_blank(field: str, cell: str) -> Any:
    """The cell as a value of the field, or "" if it is none."""
    try:
        return WORD_FIELDS[field](cell)
    except InputError:
        return ""


def is_word(field: str, cell: str) -> bool:
    return word_or_blank(field, cell) != ""


def shapes_mentioned(text: str) -> set[str]:
    """The shapes that a title or a sheet's name speaks of, with square counted as rectangular."""
    patterns = {
        "circular": r"(?<!semi-)circular|\bchs\b|\bccfs?t\b|(?<!椭)圆(?![端柱])",
        "rectangular": r"square|rectang|\b[sr]hs\b|\b[sr]cfs?t\b|方形|矩形",
        "another": rf"ellip|\behs\b|椭圆|round.?ended|圆端|(poly|hexa|octa)gon|[六八多]边形|{STRANGE_SHAPES}",
    }
    text = text.casefold().replace("_", " ")
    return {shape for shape, pattern in patterns.items() if re.search(pattern, text)}
