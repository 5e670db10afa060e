"""Columns which say that a specimen has something we do not model, such as heat or a wrapping.

A heading can name the thing, and then any value but zero or "none" says that the row has it. So can
the words in any column of text.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from enum import Enum, IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cfst.reading.cells.numerals import is_blank, is_unknown
from cfst.reading.cells.text import Cells, as_text
from cfst.reading.cells.words import STAINLESS, STRANGE_SHAPES, word_or_blank
from cfst.reading.columns.header import TableColumn

_NEVER = "(?!)"


class Feature(Enum):
    """What a specimen may have that we leave out. Each value is how a warning names it."""

    HEAT = "heat or cold"
    WRAPPING = "a wrapping"
    SUSTAINED_LOAD = "sustained load"
    PRELOAD_RATIO = "a preload given as a ratio"
    NO_CONCRETE = "no concrete"
    ONE_MATERIAL = "load on the core or tube alone"
    STIFFENERS = "stiffeners"
    CORROSION = "corrosion"
    DAMAGE = "damage"
    OTHER_LOAD = "another kind of load"
    OTHER_MATERIAL = "a tube that is not steel"
    STIRRUPS = "stirrups"
    BARS = "bars"
    INNER_SHAPE = "an inner tube that is not circular"
    INNER_STEEL = "an inner section or void"
    STAINLESS_STEEL = "stainless steel"
    OTHER_SHAPE = "another shape"
    CYCLES = "cyclic loading"
    HELD_LOAD = "a held axial load"
    TRANSVERSE_LOAD = "a transverse load"
    OTHER_PIECE = "a cube or prism strength"


class Wording(NamedTuple):
    """`words` count in a heading or a cell; `headings` only in a heading, unless it has one of `but`."""

    words: str
    headings: str = _NEVER
    but: str = _NEVER


_PART = r"(core|concrete|steel|tube)"
_TEMPERATURE = r"\btemp(s?\b|[eé]ratur)|° ?[cf]\b|\bdeg ?[cf]\b|^t ?(max )?[cfk]$|温度|температур|온도"
_WORDINGS = {
    Feature.HEAT: Wording(
        r"\bfire|\bheat(ed|ing)\b|(?<!blast )furnace|(elevated|high|low) temp|cryogenic|"
        r"iso 834|\d{3} ?° ?c|火|[高低]温|\bincendi|\bfuego|\bbrand(dauer|versuch)|пожар",
        rf"{_TEMPERATURE}|^(fr|frr|r|t ?[hr]) (min|h)$|exposure (time|duration)|^heat$",
        r"\bcur(e|ing)|hydration|\bcast|养护",
    ),
    Feature.WRAPPING: Wording(
        r"\b[abcg]?frp\b|\bwrap|jacket|(?<!钢)纤维布|包裹|(carbon|glass) fib(re|er) (sheet|fabric|cloth)",
        r"\b(layers|plies)\b|层数|^[tnfe][cg]?frp\b",
    ),
    Feature.SUSTAINED_LOAD: Wording(
        r"sustain(ed|ing)|\bcreep|long term|持荷|长期|徐变|dauerlast|kriech|fluage|fluencia lenta|sostenida",
        r"load(ing)? duration|(duration of|(time|days) under) load|^[np] ?sus|^n ?l( kn)?$",
        r"term strength|\b(min|s|sec)$",
    ),
    Feature.PRELOAD_RATIO: Wording(
        _NEVER, r"(pre ?load|initial stress) (ratio|level|factor)|^preload$|初应力"
    ),
    Feature.NO_CONCRETE: Wording(r"^(hollow|empty|unfilled|bare steel)( steel)?( tube)?$|^空钢管$"),
    Feature.ONE_MATERIAL: Wording(
        rf"\b{_PART} (only|alone|load(ed|ing))\b|\bonly (on )?(the )?{_PART}\b|"
        r"\bstcc\b|tube confined|\btubed\b|"
        r"nur (beton|kern|stahl)|s[oó]lo (el )?(hormig|n[uú]cleo|acero)|(béton|acier) seul|"
        rf"(load(ed|ing)?|applied) (on|to|through) (the )?{_PART}(?! (core |tube )?(and|&))\b|"
        r"(local|partial)(ly)? (bearing|compress|load)|仅.*(混凝土|钢管)|局部?受?压|钢管约束",
        r"bearing (area|plate)|loaded area",
        rf"^(?!.*(only|alone|loaded|bearing|local|partial)).*{_PART} load\b",  # the load in that part
    ),
    Feature.STIFFENERS: Wording(
        r"\bstiffene[rd]|\bribs?\b|\bribbed|(binding|tie) (bar|rod)|\bstuds?\b|"
        r"shear connector|\bpbl\b|加劲|肋|拉杆|栓钉",
        but=r"\bend stiff",
    ),
    Feature.CORROSION: Wording(
        r"\bcorro[sd]|\brust|\bpitting|acid rain|[锈腐]蚀", r"(mass|weight|thickness) loss"
    ),
    Feature.DAMAGE: Wording(
        r"\bnotch|\bdent(s|ed)?\b|\bpre ?damage|freeze|perforat|\bdebonding (gap|arc|ratio)|脱空|冻融|开孔",
        r"\b(holes?|openings?|gap|defects?|slot)\b|缺陷",
    ),
    Feature.OTHER_LOAD: Wording(
        r"\btorsion|\btorque|\bimpact\b|\bblast\b(?! furnace)|\bprestress|"
        r"post tension|^(axial )?tension$|扭|冲击",
        r"(inclination|inclined|load|loading|bending|eccentricity) angle|angle of load|^inclination\b",
        r"factor|constant",
    ),
    Feature.OTHER_MATERIAL: Wording(r"alumin(i?um)\b|\bu?pvc\b|\bhdpe\b|titanium|bimetal|铝|\b[67]0\d\d t\d"),
    Feature.STIRRUPS: Wording(r"stirrup|spirals?\b(?! weld)|箍筋"),
    Feature.BARS: Wording(
        r"\bre ?bars?\b|(?<!fibre )(?<!fiber )\breinforc(ed|ement|ing)\b|钢筋|配筋|纵筋|[鉄主]筋|"
        r"bewehr|\barma[dt]ur|арматур|longitudinal steel(?! str)|^\d\d? ?[φϕø] ?\d\d?$",
        r"\bbars?\b|^(rho|ρ) ?(l|b|r|sr|sl)$|^(a ?s? ?r|a ?s ?[lb]) [mc]m2$|^f ?y ?[rb]( mpa| ksi)?$|^n b$",
        r"\b(binding|tie|pressure)\b|fib(re|er)|lambda|λ",
    ),
    Feature.INNER_SHAPE: Wording(_NEVER, r"inner (tube |section )?shape|^[bh] ?i( mm| in)?$"),
    Feature.INNER_STEEL: Wording(
        r"\b(inner|internal|embedded|encased|inserted) (steel )?(section|profile|tube|steel|core|shape)|"
        r"double (skin|tube)|\b(cfdst|srcfs?t)\b|steel reinforced|型钢|钢骨|内管|中空|"
        r"\b(he ?[abm]|ipe) ?\d{2,3}\b|\b[hi] (section|beam|steel)\b|einstellprofil",
        r"\b(inner|embedded|encased)\b|hollow(ness)? ratio|void ratio|^b ?f( mm| in)?$|空心率|^steel core\b",
        r"radius|\binner (d|dia|diameter|width|depth)\b",
    ),
    Feature.STAINLESS_STEEL: Wording(STAINLESS),
    Feature.OTHER_SHAPE: Wording(
        rf"{STRANGE_SHAPES}|(poly|hexa|octa)gon|round ended|ellip|(sechs|acht)eck",
        r"\b(cells|cavities|chambers)\b",
        r"load cell",
    ),
    Feature.CYCLES: Wording(r"\bcyclic|hysteretic|往复|滞回", r"\bcycles\b"),
    Feature.HELD_LOAD: Wording(r"constant axial", r"axial (load|force|compression) (ratio|level)|轴压比"),
    Feature.TRANSVERSE_LOAD: Wording(
        r"(lateral|horizontal|transverse) (load|force)|水平(荷载|力)", r"shear (load|force)|\bdrift|位移角"
    ),
    Feature.OTHER_PIECE: Wording(r"\bcubes?\b|\bprisms?\b|\bfcu\b|立方体|棱柱体", but=r"^(?!(is )?cube$)"),
}
_ANY_WORD = re.compile("|".join(wording.words for wording in _WORDINGS.values()), re.MULTILINE)
# Columns that tell of the paper, or of how the test or an analysis went, and not of the specimen.
ASIDE = re.compile(
    r"\b(title|journal|ref(erence)?s?|citation|source|authors?|paper|doi|url|link|file(name)?|failure|"
    r"warnings?|message|status|model|solver|stop|gauges?|lab(oratory)?|institut(e|ion)|weld(ing)?)\b|文献|破坏"
)
_LOADED_PART = re.compile(r"\bload(ing|ed)?\b|加载")
_BARE_PART = re.compile(
    r"(on )?(the )?(core|tube|(concrete|steel)( core| tube| section)?|(核心)?混凝土|钢管)"
)
_FILL = re.compile(r"(concrete )?(in)?fill(ing)?( type| material)?|concrete( type)?")
_DENIAL = re.compile(r"\b(no|not|non|un|without|w o|before|free of)( \w+){0,2} $|[无未非]$")
_NONE = re.compile(
    r"(no|non|not|none|without|nil)\b.*|un[a-z ]+ed|n|f|false|plain|bare|control|ref(erence)?|intact|normal|"
    r"(ambient|room)( .*)?|rt|cfs?t|carbon|[无未否].*|[常室]温"
)
_COUNT = re.compile(r"\b(n|no|num|number|count|layers|plies|temp(erature)?)\b|°|层数|温度|数量")
_PROPERTIES = re.compile(r"strength|modul|\b([gm]pa|ksi|fy|e|strain|density|cooling|grade)\b|强度|模量")
_ROOM_CELSIUS, _ROOM_FAHRENHEIT, _ROOM_KELVIN = (-10, 60), (14, 140), (263, 333)
_SURELY_A_TEMPERATURE = 100  # under a bare T, a smaller number may be a thickness


class Weight(IntEnum):
    """Which of several columns about one feature is believed first."""

    DECISIVE = 0  # a count or a temperature, which has the last word on a row
    AMOUNT = 1
    PROPERTY = 2  # such as a wrap's strength, which may be listed for control specimens too


class Answer(IntEnum):
    """Whether a cell says that its row has the feature."""

    NO = -1
    SILENT = 0
    YES = 1


class Sign(NamedTuple):
    """A column to watch. With no `feature`, its cells are searched for words."""

    position: int
    heading: str
    feature: Feature | None = None
    weight: Weight = Weight.AMOUNT
    control_range: tuple[float, float] = (0, 0)  # the values of a specimen without the feature


Finding = tuple[Feature, str, np.ndarray]  # the feature, the heading that tells of it, and which rows


def spaced(text: str) -> str:
    """Lower-case words with single spaces between them."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|FRP)", " ", unicodedata.normalize("NFKC", text)).casefold()
    return " ".join(re.findall(r"[^\W_]+|[°&]", text))


def signs_in(columns: Sequence[TableColumn]) -> list[Sign]:
    return [sign for column in columns if (sign := _sign(column))]


def _sign(column: TableColumn) -> Sign | None:
    heading = spaced(" ".join([column.heading, *column.stack, column.unit]))
    if ASIDE.search(heading) and not re.search(r"\btemp|°|\bfire", heading):
        return None
    heading = _symbol_in_words(column) or heading
    for text in (heading, f"{spaced(column.group)} {heading}"):
        for feature, wording in _WORDINGS.items():
            if re.search(f"{wording.words}|{wording.headings}", text) and not re.search(wording.but, text):
                return _sign_of(feature, column, text)
    return None if column.numeric else Sign(column.index, column.heading)


def _symbol_in_words(column: TableColumn) -> str:
    """What a bare T, tf or n stands for, where its values show that."""
    largest = max(column.values, default=0) if column.numeric else 0
    if (
        re.fullmatch(r"(T|θ)[ _]?(max)?", column.heading)
        and not column.unit
        and largest >= _SURELY_A_TEMPERATURE
    ):
        return "temperature"
    if re.fullmatch("t[cfk]", column.heading) and largest < _SURELY_A_TEMPERATURE:  # not T in °C, °F or K
        return "thickness"
    if re.fullmatch(r"n_?[0t]?", column.bare_name) and not column.unit_text and 0 < largest < 1:
        return "axial load ratio"
    return ""


def _sign_of(feature: Feature, column: TableColumn, words: str) -> Sign:
    sign = Sign(column.index, column.heading, feature)
    if feature is Feature.HEAT and re.search(_TEMPERATURE, words) and not re.search("time|dura", words):
        return sign._replace(weight=Weight.DECISIVE, control_range=_room_temperature(words))
    if _PROPERTIES.search(words):
        return sign._replace(weight=Weight.PROPERTY)
    if _COUNT.search(words):
        return sign._replace(weight=Weight.DECISIVE)
    return sign


def _room_temperature(words: str) -> tuple[float, float]:
    if words.endswith(" f"):
        return _ROOM_FAHRENHEIT
    if words.endswith(" k"):
        return _ROOM_KELVIN
    return _ROOM_CELSIUS


def features_in(text: str) -> list[Feature]:
    """The features that these words speak of, and do not deny."""
    words = spaced(text)
    if not _ANY_WORD.search(words):
        return []
    return [feature for feature, wording in _WORDINGS.items() if affirms(wording.words, words)]


def affirms(pattern: str, words: str) -> bool:
    """Whether the pattern is among these `spaced` words, with no denial before it."""
    return any(not _DENIAL.search(words[: found.start()]) for found in re.finditer(pattern, words))


@lru_cache(maxsize=4096)
def _answer(cell: str, control_range: tuple[float, float]) -> Answer:
    if not cell.strip() or (is_unknown(cell) and spaced(cell) != "none"):
        return Answer.SILENT
    return Answer.NO if _is_control(cell, *control_range) else Answer.YES


def _is_control(cell: str, low: float, high: float) -> bool:
    if number := re.fullmatch(r"\s*([-+]?\d*\.?\d+)[^\d]*", cell.replace(",", ".").replace("−", "-")):
        value = float(number[1])
        return value == 0 or low <= value <= high
    if span := re.fullmatch(r"\s*(\d+) ?[-–~±] ?(\d+)[^\d]*", cell):  # such as 20–25
        return max(map(int, span.groups())) <= high
    return is_blank(cell) or _NONE.fullmatch(spaced(cell)) is not None


def findings(signs: Sequence[Sign], columns: Sequence[Cells]) -> Iterator[Finding]:
    """Each feature that some rows have. A row is reported by the first column that settles it."""
    settled_rows: dict[Feature, np.ndarray] = {}
    for sign in sorted(signs, key=lambda sign: sign.weight):
        cells = as_text(columns[sign.position])
        if sign.feature is None:
            yield from _findings_in_words(sign.heading, cells)
            continue
        weights = [other.weight for other in signs if other.feature is sign.feature]
        if sign.weight == Weight.PROPERTY and min(weights) < Weight.PROPERTY:
            continue
        if sign.feature is Feature.INNER_SHAPE:
            cells = ["" if word_or_blank("shape", cell) == "circular" else cell for cell in cells]
        answers = np.fromiter((_answer(cell, sign.control_range) for cell in cells), int, len(cells))
        settled = settled_rows.setdefault(sign.feature, np.zeros(len(cells), bool))
        yield sign.feature, sign.heading, (answers == Answer.YES) & ~settled
        settled |= answers == Answer.YES
        if sign.weight == Weight.DECISIVE and weights.count(Weight.DECISIVE) == 1:
            settled |= answers == Answer.NO


def _findings_in_words(heading: str, cells: Sequence[str]) -> Iterator[Finding]:
    said = {cell: features_in(cell) for cell in set(cells)}
    if _LOADED_PART.search(spaced(heading)):
        said |= {cell: [Feature.ONE_MATERIAL] for cell in said if _BARE_PART.fullmatch(spaced(cell))}
    if _FILL.fullmatch(spaced(heading)):
        said |= {cell: [Feature.NO_CONCRETE] for cell in said if spaced(cell) in ("no", "none", "无")}
    for feature in sorted(set().union(*said.values()), key=lambda feature: feature.value):
        yield feature, heading, np.array([feature in said[cell] for cell in cells])
