"""Columns which say that a specimen has something we do not model, such as heat or a wrapping.

A heading can name the thing, and then any value but zero or "none" says that the row has it. So can
the words in any column of text.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cfst.reading.cells.numerals import is_blank, is_unknown
from cfst.reading.cells.stored import Cells, as_text
from cfst.reading.cells.words import STAINLESS, STRANGE_SHAPES, word_or_blank
from cfst.reading.columns.header import TableColumn

_NEVER = "(?!)"


class Topic(NamedTuple):
    """`words` count in a heading or a cell; `headings` only in a heading, unless it has one of `but`."""

    words: str
    headings: str = _NEVER
    but: str = _NEVER


BARS, INNER_STEEL, STAINLESS_STEEL = "bars", "an inner section or void", "stainless steel"
OTHER_SHAPE, OTHER_PIECE, CYCLES = "another shape", "a cube or prism strength", "cyclic loading"
HELD_LOAD, TRANSVERSE_LOAD, NO_CONCRETE = "a held axial load", "a transverse load", "no concrete"
_HEAT, _ONE_MATERIAL = "heat or cold", "load on the core or tube alone"
_INNER_SHAPE = "an inner tube that is not circular"
_PART = r"(core|concrete|steel|tube)"
_TEMPERATURE = r"\btemp(s?\b|[eé]ratur)|° ?[cf]\b|\bdeg ?[cf]\b|^t ?(max )?[cfk]$|温度|температур|온도"
_TOPICS = {
    _HEAT: Topic(
        r"\bfire|\bheat(ed|ing)\b|(?<!blast )furnace|(elevated|high|low) temp|cryogenic|"
        r"iso 834|\d{3} ?° ?c|火|[高低]温|\bincendi|\bfuego|\bbrand(dauer|versuch)|пожар",
        rf"{_TEMPERATURE}|^(fr|frr|r|t ?[hr]) (min|h)$|exposure (time|duration)|^heat$",
        r"\bcur(e|ing)|hydration|\bcast|养护",
    ),
    "a wrapping": Topic(
        r"\b[abcg]?frp\b|\bwrap|jacket|(?<!钢)纤维布|包裹|(carbon|glass) fib(re|er) (sheet|fabric|cloth)",
        r"\b(layers|plies)\b|层数|^[tnfe][cg]?frp\b",
    ),
    "sustained load": Topic(
        r"sustain(ed|ing)|\bcreep|long term|持荷|长期|徐变|dauerlast|kriech|fluage|fluencia lenta|sostenida",
        r"load(ing)? duration|(duration of|(time|days) under) load|^[np] ?sus|^n ?l( kn)?$",
        r"term strength|\b(min|s|sec)$",
    ),
    "a preload given as a ratio": Topic(
        _NEVER, r"(pre ?load|initial stress) (ratio|level|factor)|^preload$|初应力"
    ),
    NO_CONCRETE: Topic(r"^(hollow|empty|unfilled|bare steel)( steel)?( tube)?$|^空钢管$"),
    _ONE_MATERIAL: Topic(
        rf"\b{_PART} (only|alone|load(ed|ing))\b|\bonly (on )?(the )?{_PART}\b|"
        r"\bstcc\b|tube confined|\btubed\b|"
        r"nur (beton|kern|stahl)|s[oó]lo (el )?(hormig|n[uú]cleo|acero)|(béton|acier) seul|"
        rf"(load(ed|ing)?|applied) (on|to|through) (the )?{_PART}(?! (core |tube )?(and|&))\b|"
        r"(local|partial)(ly)? (bearing|compress|load)|仅.*(混凝土|钢管)|局部?受?压|钢管约束",
        r"bearing (area|plate)|loaded area",
        rf"^(?!.*(only|alone|loaded|bearing|local|partial)).*{_PART} load\b",  # the load in that part
    ),
    "stiffeners": Topic(
        r"\bstiffene[rd]|\bribs?\b|\bribbed|(binding|tie) (bar|rod)|\bstuds?\b|"
        r"shear connector|\bpbl\b|加劲|肋|拉杆|栓钉",
        but=r"\bend stiff",
    ),
    "corrosion": Topic(r"\bcorro[sd]|\brust|\bpitting|acid rain|[锈腐]蚀", r"(mass|weight|thickness) loss"),
    "damage": Topic(
        r"\bnotch|\bdent(s|ed)?\b|\bpre ?damage|freeze|perforat|\bdebonding (gap|arc|ratio)|脱空|冻融|开孔",
        r"\b(holes?|openings?|gap|defects?|slot)\b|缺陷",
    ),
    "another kind of load": Topic(
        r"\btorsion|\btorque|\bimpact\b|\bblast\b(?! furnace)|\bprestress|"
        r"post tension|^(axial )?tension$|扭|冲击",
        r"(inclination|inclined|load|loading|bending|eccentricity) angle|angle of load|^inclination\b",
        r"factor|constant",
    ),
    "a tube that is not steel": Topic(
        r"alumin(i?um)\b|\bu?pvc\b|\bhdpe\b|titanium|bimetal|铝|\b[67]0\d\d t\d"
    ),
    "stirrups": Topic(r"stirrup|spirals?\b(?! weld)|箍筋"),
    BARS: Topic(
        r"\bre ?bars?\b|(?<!fibre )(?<!fiber )\breinforc(ed|ement|ing)\b|钢筋|配筋|纵筋|[鉄主]筋|"
        r"bewehr|\barma[dt]ur|арматур|longitudinal steel(?! str)|^\d\d? ?[φϕø] ?\d\d?$",
        r"\bbars?\b|^(rho|ρ) ?(l|b|r|sr|sl)$|^(a ?s? ?r|a ?s ?[lb]) [mc]m2$|^f ?y ?[rb]( mpa| ksi)?$|^n b$",
        r"\b(binding|tie|pressure)\b|fib(re|er)|lambda|λ",
    ),
    _INNER_SHAPE: Topic(_NEVER, r"inner (tube |section )?shape|^[bh] ?i( mm| in)?$"),
    INNER_STEEL: Topic(
        r"\b(inner|internal|embedded|encased|inserted) (steel )?(section|profile|tube|steel|core|shape)|"
        r"double (skin|tube)|\b(cfdst|srcfs?t)\b|steel reinforced|型钢|钢骨|内管|中空|"
        r"\b(he ?[abm]|ipe) ?\d{2,3}\b|\b[hi] (section|beam|steel)\b|einstellprofil",
        r"\b(inner|embedded|encased)\b|hollow(ness)? ratio|void ratio|^b ?f( mm| in)?$|空心率|^steel core\b",
        r"radius|\binner (d|dia|diameter|width|depth)\b",
    ),
    STAINLESS_STEEL: Topic(STAINLESS),
    OTHER_SHAPE: Topic(
        rf"{STRANGE_SHAPES}|(poly|hexa|octa)gon|round ended|ellip|(sechs|acht)eck",
        r"\b(cells|cavities|chambers)\b",
        r"load cell",
    ),
    CYCLES: Topic(r"\bcyclic|hysteretic|往复|滞回", r"\bcycles\b"),
    HELD_LOAD: Topic(r"constant axial", r"axial (load|force|compression) (ratio|level)|轴压比"),
    TRANSVERSE_LOAD: Topic(
        r"(lateral|horizontal|transverse) (load|force)|水平(荷载|力)", r"shear (load|force)|\bdrift|位移角"
    ),
    OTHER_PIECE: Topic(r"\bcubes?\b|\bprisms?\b|\bfcu\b|立方体|棱柱体", but=r"^(?!(is )?cube$)"),
}
_ANY_WORD = re.compile("|".join(topic.words for topic in _TOPICS.values()), re.MULTILINE)
# Columns that tell of the paper, or of how the test or an analysis went, and not of the specimen.
_ASIDE = re.compile(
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
# A count or a temperature has the last word on a row. A property may be listed for control specimens too.
_DECISIVE, _AMOUNT, _PROPERTY = range(3)
_COUNT = re.compile(r"\b(n|no|num|number|count|layers|plies|temp(erature)?)\b|°|层数|温度|数量")
_PROPERTIES = re.compile(r"strength|modul|\b([gm]pa|ksi|fy|e|strain|density|cooling|grade)\b|强度|模量")
_ROOM = {"c": (-10, 60), "f": (14, 140), "k": (263, 333)}


class Sign(NamedTuple):
    """A column to watch. With no `topic`, its cells are searched for words. `quiet` values say nothing."""

    position: int
    heading: str
    topic: str = ""
    rank: int = _AMOUNT
    quiet: tuple[float, float] = (0, 0)


def _spaced(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|FRP)", " ", unicodedata.normalize("NFKC", text)).casefold()
    return " ".join(re.findall(r"[^\W_]+|[°&]", text))


def signs_in(columns: Sequence[TableColumn]) -> list[Sign]:
    return [sign for column in columns if (sign := _sign(column))]


def _sign(column: TableColumn) -> Sign | None:
    heading = _spaced(" ".join([column.heading, *column.stack, column.unit]))
    if _ASIDE.search(heading) and not re.search(r"\btemp|°|\bfire", heading):
        return None
    largest = max(column.values, default=0) if column.numeric else 0
    if re.fullmatch(r"(T|θ)[ _]?(max)?", column.heading) and not column.unit and largest >= 100:
        heading = "temperature"
    elif column.heading == "n" and 0 < largest < 1:
        heading = "axial load ratio"
    for text in (heading, f"{_spaced(column.group)} {heading}"):
        for name, topic in _TOPICS.items():
            if re.search(f"{topic.words}|{topic.headings}", text) and not re.search(topic.but, text):
                rank = (
                    _PROPERTY if _PROPERTIES.search(text) else _DECISIVE if _COUNT.search(text) else _AMOUNT
                )
                if name == _HEAT and re.search(_TEMPERATURE, text) and not re.search("time|dura", text):
                    scale = text[-1] if text[-2:] in (" f", " k") else "c"
                    return Sign(column.index, column.heading, name, _DECISIVE, _ROOM[scale])
                return Sign(column.index, column.heading, name, rank)
    return None if column.numeric else Sign(column.index, column.heading)


def topics_in(text: str) -> list[str]:
    """The topics that these words speak of, and do not deny."""
    words = _spaced(text)
    if not _ANY_WORD.search(words):
        return []
    return [
        name
        for name, topic in _TOPICS.items()
        if any(not _DENIAL.search(words[: found.start()]) for found in re.finditer(topic.words, words))
    ]


@lru_cache(maxsize=4096)
def _answer(cell: str, quiet: tuple[float, float]) -> int:
    """1 if the cell says that the row has the thing, -1 if it has not, and 0 if it says nothing."""
    if not cell.strip() or (is_unknown(cell) and _spaced(cell) != "none"):
        return 0
    if number := re.fullmatch(r"\s*([-+]?\d*\.?\d+)[^\d]*", cell.replace(",", ".").replace("−", "-")):
        return -1 if float(number[1]) == 0 or quiet[0] <= float(number[1]) <= quiet[1] else 1
    if span := re.fullmatch(r"\s*(\d+) ?[-–~±] ?(\d+)[^\d]*", cell):
        return -1 if max(map(int, span.groups())) <= quiet[1] else 1
    return -1 if is_blank(cell) or _NONE.fullmatch(_spaced(cell)) else 1


def findings(signs: Sequence[Sign], columns: Sequence[Cells]) -> Iterator[tuple[str, str, np.ndarray]]:
    """Each topic that some rows have, with the heading that says so, and which rows."""
    settled: dict[str, np.ndarray] = {}
    for sign in sorted(signs, key=lambda sign: sign.rank):
        cells = as_text(columns[sign.position])
        if not sign.topic:
            yield from _in_words(sign.heading, cells)
            continue
        ranks = [other.rank for other in signs if other.topic == sign.topic]
        if sign.rank == _PROPERTY and min(ranks) < _PROPERTY:
            continue
        if sign.topic == _INNER_SHAPE:
            cells = ["" if word_or_blank("shape", cell) == "circular" else cell for cell in cells]
        answers = np.array([_answer(cell, sign.quiet) for cell in cells])
        done = settled.setdefault(sign.topic, np.zeros(len(cells), bool))
        yield sign.topic, sign.heading, (answers > 0) & ~done
        done |= answers > 0
        if sign.rank == _DECISIVE and ranks.count(_DECISIVE) == 1:
            done |= answers < 0


def _in_words(heading: str, cells: Sequence[str]) -> Iterator[tuple[str, str, np.ndarray]]:
    said = {cell: topics_in(cell) for cell in set(cells)}
    if _LOADED_PART.search(_spaced(heading)):
        said |= {cell: [_ONE_MATERIAL] for cell in said if _BARE_PART.fullmatch(_spaced(cell))}
    if _FILL.fullmatch(_spaced(heading)):
        said |= {cell: [NO_CONCRETE] for cell in said if _spaced(cell) in ("no", "none", "无")}
    for topic in sorted({topic for topics in said.values() for topic in topics}):
        yield topic, heading, np.array([topic in said[cell] for cell in cells])
