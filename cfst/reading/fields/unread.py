"""Columns that hold no field, and what is said of them on their rows.

No list of headings is complete, so silence needs a reason. A column that resembles something which the
row lacks, such as a moment on a concentric column, casts doubt on the member, and the test is not scored.
Any other size, angle, time, symbol or foreign heading is warned of, unless it is known to be a result or
to follow from the fields. A column of words casts doubt where they tell of ends that the row lacks.
"""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import DOUBLE_CURVATURE
from cfst.reading.columns.header import TableColumn
from cfst.reading.columns.lookup import DERIVED, WEAK, Term
from cfst.reading.fields.by_values import BASE, TOP
from cfst.reading.fields.layout import AXIAL_LOAD, FIXED_BASE, FIXED_TOP, SWAY_RESTRAINT, Doubt, Layout
from cfst.reading.fields.refusals import STAND_INS, field_with_odd_unit
from cfst.reading.fields.terms import LABELS, QUALIFIER, SPECIMEN_HEADINGS
from cfst.reading.fields.unmodelled import ASIDE, spaced
from cfst.reading.units import find_unit
from cfst_common.cautions import Caution
from cfst_fibre.fields import END_FIELDS, FIELD_GROUPS, MEASURED_FIELDS

MAY_HOLD = Caution("doubtful_member", "column {heading!r} is not read, and may give {what}; {fix}")
MAY_MATTER = Caution("input_ignored", "column {heading!r} is not read, and may change the member")

# A field, what a column that stands for it would give, the words of its heading, and its unit's dimension.
# A column counts only on the rows that lack the field.
_SUSPECTS = (
    (
        "e_bottom",
        "the ratio of the end moments",
        r"^(β|beta|ψ|psi|κ|r|c ?m|r ?m|β ?m)$|(moment|eccentricity|end) ratio|moment gradient|"
        r"^(m ?[12tb] m ?[12tb]|e ?[12tb] e ?[12tb])$|端弯矩比|momentenverh",
        None,
    ),
    (
        "e",
        "a moment or an eccentricity",
        r"moment|弯矩|彎矩|モーメント|момент|모멘트|"
        r"^m ?([012tbxyzu]|ed|top|bot\w*|max|exp|test)( ?(exp|test))?$|"
        r"eksantr|eksentr|load(ing)? (position|point|line)|"
        r"^e ?[0o]? [dhbr]\b|\be[ckxz]+s?[cz]?entr|ausmitte|mimo[sś]r|výstřed|merkezlik|lệch tâm|excêntr|"
        r"偏心|偏距|편심|эксцентр|ексцентр|misalign|off cent",
        "moment",
    ),
    (
        "bow",
        "an initial bow",
        r"imperfe|imperfei|camber|\bsweep|initial (mid\w* |lateral )?(deflect|curvat|deform)|vorkrümm|"
        r"vorverform|fl[eè]che initiale|初始?(挠度|弯曲|缺陷)|初期(たわみ|不整)|погиб|"
        r"^(δ|delta|[uvwyf]) ?[0o]( l)?$|^l (δ|delta|[euvw]) ?[0o]$",
        None,
    ),
    (
        "ends",
        "a restraint at the ends",
        r"\bspring|fixity|restraint|rotation(al)? stiff|drehfeder|einspann|转动刚度|^k ?(θ|φ|r|rot|theta)$",
        "stiffness",
    ),
    (
        "K",
        "an effective length",
        r"(effective|buckling) (length|height)|knickl|flambe(ment)?\b|pandeo|flambagem|libera|"
        r"计算长度|有效长度|座屈長|расч[её]тная длина",
        None,
    ),
    (
        "preload",
        "a preload",
        r"pre ?(load|compress)|initial (axial )?(load|force|stress)|construction load|vor(be)?last|"
        r"pr[eé] ?c(h)?arg|初始?(荷载|应力)|预[压加]|^[npσ] ?(pre|ini(t|tial)?)$",
        None,
    ),
    ("H_test", "a transverse load", r"^[vqh] ?(u|max|exp|test|peak)?$|querkraft|剪力|せん断力|\budl\b", None),
    (
        "N_held",
        "the held axial load",
        r"^(n ?[a-z]?|ν|η|[np] [npaf].{1,7})$|normalkraft|axil|軸力|축력|load (ratio|level)",
        "force",
    ),
)
_FIXES = {
    "e": "give e, or say --map e= if the load is concentric",
    "H_test": "give setup, or say --map H_test= if it is not one",
}
# Resistances and properties of the section, which are no load on it.
_PREDICTED = (
    r"predict|\bpred\b|calc|\bcal\b|theor|analy|simul|numerical|\bfe[am]?\b|ec ?4|aisc|\baci\b|\baij\b|"
    r"\bpaper\b|plastic|squash|euler|inertia|second moment|nominal (moment|strength|capacity)|resistance|"
    r"计算值|理论|有限元|惯性|計算値"
)
_WORKED_OUT = re.compile(rf"{_PREDICTED}|^[mnpv] ?(p|pl|n|c|cr|uc|u c|uo|u0|(pl )?r[dk]?)\b")
# An axial load over some capacity, matched with the whole of `key_of` the heading. Pu/Py is a result,
# but Pu over an area and a strength is not.
_LOAD_RATIO = re.compile(
    r"([a-z]*ratio|n|ν)?("
    r"([npf]([0oacdgr]|ed|ax(ial)?|app(lied)?)?|σ[0oacn]?)/[\d.]*([npfaσφϕ]|squash|bh|bd).*|"
    r"[np].{0,4}/[\d.]*(a[gcst]?f|f.{1,3}a|b[hd]f|f.{1,3}b[hd]|[φϕ]).*)"
)
_AXIAL_WORDS = re.compile(
    r"(axial|normal|vertical|gravity)( compress\w+)? (stress|pressure|load|force|compression)|"
    r"normal(kraft|spannung)|effort normal|axil|[轴軸][向压]?(力|应力|応力)|축력"
)
# Symbols for a resistance, or for the load across a member at some stage of its test.
_OTHER_FORCES = re.compile(
    r"[vqhr].*|[pf]|[npf](pl.*|r[dk]?|n|cr|u[co0]|e)|[pf]([yum].*|peak|exp|test|cr.*|[\d.]{2,}.*)"
)
_AXIAL_STRESSES = re.compile(r"(σ|sigma)([0oacnv]|c0|ax)?|f[an0]|p[0o]?")
_FIXED = r"\b(fix(ed)?|clamped|restrained|encastr\w+|built in|guided|rigid|prevented|locked)\b|固[定接支]"
_TOP_FIXED = (
    rf"\b(top|head)( end| rotation)?( is| was)? ({_FIXED})|({_FIXED})( at)?( the)? (top|head)\b(?! free)"
)
_BOTH_FIXED = (
    rf"\bfixed (fixed|end(s|ed))\b|both ends( are| were)? ({_FIXED})|({_FIXED})( at)? both ends|两端固"
)
_ABOUT_ENDS = re.compile(r"\b(ends?|supports?|boundary|restraints?|fixity|rotation|config\w*|rig|set ?up)\b")
_RESULTS = (
    r"deflect|displace|shorten|deform|strain|elongat|rotation|curvature|ductil|stiffness|energy|\bpeak|"
    r"\byield (load|point)|error|[a-z]{4} (test|exp)$|"
    r"durchbieg|verform|stauch|dehnung|fl[eè]ch[ea]|d[eé][sp]+la[cz]|прогиб|деформ|"
    r"位移|挠度|变形|应变|延性|刚度|承载力|荷载|误差|比值|変位|ひずみ|耐力|변위|변형"
)
_MIX_AND_RIG = (
    r"\bage\b|cur(e|ing)\b|\bcast|aggregate|slump|cement|water|\bsand|\bash\b|silica|slag|\bmix|densit|recycl|"
    r"replace|rubber|\br[ca]a\b|\brac\b|fib(re|er)|poisson|\brate\b|speed|duration|\bdate|weight|\bmass|"
    r"\bplates?\b|\bcost|price|alter\b|龄期|取代率|再生|骨料|水[灰胶]比|坍落|泊松|材齢|日期"
)
_DERIVED = (
    r"\barea|gyration|modulus|slender|confine(ment|d)|\bindex|(steel|aspect|contribution) ratio|perimeter|"
    r"volume|thickness ratio|(inner|inside|internal|core) (dia|rad|width|depth)|schlank|fläche|esbelte|"
    r"[eé]lancement|гибкость|площадь|"
    r"面积|含钢率|套箍|约束效应|[长径宽高][细厚径宽]比|系数|指标|[幅径]厚比|細長比"
)
_LABELS = (
    r"\b(id|no|nr|num|number|group|series|batch|run|seed|repeat|row|page|year|class|grade|type)\b|[编序组]号"
)
_HARMLESS_WORDS = re.compile("|".join((_RESULTS, _MIX_AND_RIG, _DERIVED, _LABELS)))
# Matched with the whole of `key_of` the symbol.
_HARMLESS_SYMBOLS = re.compile(
    r"(ξ|ζ|xi|λ|lambda|α|alpha|φ|ϕ|phi|μ|mu|ν|nu|γ|ε|eps|δ|delta).{0,4}|[sd]i|[sc]cr|sr|cov|"
    r"[aiwz][sca]?|a(sc|g|t|tot)|e[ia].{0,3}|[npf].+|[np]|[du](u|y|max|85|peak)|k[ei0]|w/[cb]|[dbhlr].?/.+"
)
_HARMLESS_UNITS = re.compile(r"kg/m3|[mc]?m[34]|in[34]|k?n/mm|k?nm?m2|k?j")
_ANGLE_OR_TIME = re.compile(r"°|deg(rees?)?|grad|rad|度|min(utes?)?|h|hours?|hrs?|d|days?|months?|years?")
_INFLUENCES = re.compile(
    r"pressure|residual stress|angle|tilt|skew|plumb|ovality|roundness|shrink|expansi|void|hollow|bond|"
    r"friction|\bfill|corner|flange|\bweb\b|exposure|load (ratio|level)|^f ?y(?! f)|^f ?c ?[12]$|"
    r"^[np] ?[pif]$|^[dbt] ?(top|bot)"
)
_LONGEST_SYMBOL = 4  # characters
_USUAL_K = {0.5, 0.6, 0.65, 0.7, 0.8, 0.85, 1, 2}
_ANGLE_STEP = 2.5  # degrees
_SAME_SIZE = 0.1  # a nominal and a measured size differ by less
_SHORTEST_COUNT = 3  # rows, for 0, 1, 2 to be their numbers
_SLIGHT_FIELDS = FIELD_GROUPS["materials"].keys() - {"filled"}  # a default is near enough to score on


def doubts_about(columns: list[TableColumn], layout: Layout, mapped: Collection[str]) -> Iterator[Doubt]:
    """For columns that hold no field, and that name nothing which we know to be left out."""
    for column in columns:
        if not column.numeric:
            yield from _doubts_about_ends(column, layout)
            continue
        if _may_be_axial_load(column) and not layout.denied & {"N_held", "axial_ratio"}:
            yield may_hold(column, "N_held", "the held axial load")._replace(lacking=AXIAL_LOAD)
        if not _is_aside(column):
            yield from _doubts(column, layout, mapped)


def _may_be_axial_load(column: TableColumn) -> bool:
    """Whether it may be the load along a beam or cantilever: as a ratio, a stress or a force."""
    if _LOAD_RATIO.fullmatch(key_of(column.symbol)):
        return True
    words, key, unit = _words(column), key_of(column.bare_name), find_unit(column.unit_text)
    if ASIDE.search(words) or re.search(
        f"{_PREDICTED}|{_RESULTS}|capacity", f"{words} {spaced(column.group)}"
    ):
        return False
    if _AXIAL_WORDS.search(words):
        return True
    dimension = unit.dimension if unit else ""
    if dimension in ("stress", "") and _AXIAL_STRESSES.fullmatch(key):
        return bool(unit) or key.startswith(("σ", "sigma"))
    if dimension == "force":
        return len(key) <= _LONGEST_SYMBOL and not _OTHER_FORCES.fullmatch(key) and key != "load"
    return not unit and re.fullmatch(r"[NP][ _]?[pc]|[νη]", column.bare_name) is not None


def _doubts_about_ends(column: TableColumn, layout: Layout) -> Iterator[Doubt]:
    """For the cells of a column of words which say that an end cannot turn."""
    words, key = _words(column), key_of(column.heading)
    if ASIDE.search(words) or layout.denied & set(END_FIELDS):
        return
    top, base, bent_twice = f"{_TOP_FIXED}|{_BOTH_FIXED}", _BOTH_FIXED, DOUBLE_CURVATURE
    if re.fullmatch(BASE, key):
        base = _FIXED
    elif re.fullmatch(TOP, key) or (re.search(r"\b(top|head)\b", words) and _ABOUT_ENDS.search(words)):
        top = _FIXED
    elif _ABOUT_ENDS.search(words):
        top += rf"|^({_FIXED})$"
    if re.search(f"{top}|{bent_twice}", words):  # the heading says it, and the cells answer
        top += r"|^(yes|y|true)$"
    if re.search("curvature|bending", words):
        bent_twice += r"|^(double|reversed?)$"

    def doubt(field: str, what: str, lacking: str, pattern: str) -> Doubt:
        return may_hold(column, field, what)._replace(lacking=lacking, words=pattern)

    yield doubt("ends", "a top that cannot turn", SWAY_RESTRAINT, f"{top}|{bent_twice}")
    if "e_bottom" not in layout.denied:
        yield doubt("e_bottom", "the ratio of the end moments", "e_bottom", bent_twice)
    if not layout.has("Le"):  # which already allows for the ends
        yield doubt("ends", "a restraint at the ends", FIXED_TOP, top)
        yield doubt("ends", "a restraint at the ends", FIXED_BASE, base)


def may_hold(column: TableColumn, field: str, what: str = "") -> Doubt:
    fix = _FIXES.get(field, f"give {field}, or say --map {field}= if it does not")
    return Doubt(column.index, MAY_HOLD.about(heading=column.heading, what=what or field, fix=fix), field)


def _may_matter(column: TableColumn, lacking: str = "") -> Doubt:
    return Doubt(column.index, MAY_MATTER.about(heading=column.heading), lacking)


def _words(column: TableColumn) -> str:
    return spaced(" ".join([column.bare_name, *column.stack]))


def _is_aside(column: TableColumn) -> bool:
    words = _words(column)
    return bool(ASIDE.search(words) or _WORKED_OUT.search(words) or _WORKED_OUT.search(spaced(column.group)))


def _doubts(column: TableColumn, layout: Layout, mapped: Collection[str]) -> Iterator[Doubt]:
    """In order: a row takes the first that applies to it."""
    meaning = column.meaning(SPECIMEN_HEADINGS)
    term = meaning.term if meaning else field_with_odd_unit(column)
    if column.heading == "DI":  # a ductility index, since it was not taken as Di
        return
    suspected = [(field, what) for field, what, *signs in _SUSPECTS if _resembles(column, field, *signs)]
    if (term and term.field in layout.denied) or any(field in layout.denied for field, _ in suspected):
        return
    for field, what in suspected:
        yield may_hold(column, field, what)
    if term and (term.rank < WEAK or term.is_ratio or term.field in _SLIGHT_FIELDS or layout.has(term.field)):
        yield from _second_column(column, term, layout, mapped)
    elif not any(field == "e" for field, _ in suspected) and _may_change_member(column):
        yield _may_matter(column)


def _resembles(column: TableColumn, field: str, pattern: str, dimension: str | None) -> bool:
    unit = find_unit(column.unit_text)
    if field == "e_bottom":  # a ratio of the smaller to the larger
        is_ratio = not column.unit_text and all(abs(value) <= 1 for value in column.values)
        return is_ratio and re.search(pattern, _words(column)) is not None
    if field == "K" and key_of(column.heading) in ("μ", "mu", "β", "beta"):  # also a ductility, or a ratio
        return set(column.values) <= _USUAL_K
    if field == "H_test" and column.unit_text and not (unit and unit.dimension == "force"):
        return False  # V may be a volume
    return bool(re.search(pattern, _words(column)) or (unit and unit.dimension == dimension))


def _second_column(
    column: TableColumn, term: Term, layout: Layout, mapped: Collection[str]
) -> Iterator[Doubt]:
    """A column headed like a field, which was taken from another column or from none."""
    field = {"H": "D", "Le": "L", "span": "L"}.get(term.field, term.field)
    if field in (*LABELS, *MEASURED_FIELDS, "axial_ratio") or term.field in mapped:
        return
    if not layout.has(field) and layout.has(*STAND_INS.get(field, ())):
        return
    if field in _SLIGHT_FIELDS:
        yield _may_matter(column, lacking=field)
    elif term.rank < DERIVED or term.is_ratio:
        yield may_hold(column, field)
    if term.field != "Le" and _gives_other_sizes(column, term, layout):
        yield _may_matter(column)


def _gives_other_sizes(column: TableColumn, term: Term, layout: Layout) -> bool:
    """As tf does beside t: it may be a flange or a wrap."""
    taken = layout.quantities.get(term.field)
    if not taken or term.dimension != "length" or term.is_ratio or QUALIFIER.search(spaced(column.heading)):
        return False
    unit = find_unit(column.unit_text) or taken.unit
    ours = unit.factor * max(map(abs, column.values), default=0)
    theirs = taken.unit.factor * max(map(abs, taken.column.values), default=0)
    return abs(ours - theirs) > _SAME_SIZE * theirs


def _may_change_member(column: TableColumn) -> bool:
    words, key, unit_text = _words(column), key_of(column.bare_name), column.unit_text
    unit = find_unit(unit_text)
    is_share_of_aggregate = key == "r" and unit_text == "%"
    if _HARMLESS_WORDS.search(words) or is_share_of_aggregate:
        return False
    if _INFLUENCES.search(words) or _ANGLE_OR_TIME.fullmatch(unit_text.casefold()):
        return True
    if key in ("θ", "theta", "α", "alpha", "φ", "phi"):  # an angle is chosen, and a confinement index is not
        return all(value % _ANGLE_STEP == 0 for value in column.values)
    if unit and unit.dimension == "length":
        return not re.fullmatch(r"(δ|delta).*|[du](u|y|max|85|peak)|[ir][xyg]|i", key)
    if _counts_rows(column) or _HARMLESS_UNITS.fullmatch(key_of(unit_text)):
        return False
    if _has_controls(column) or (key == "p" and unit and unit.dimension == "stress"):
        return True
    if _HARMLESS_SYMBOLS.fullmatch(key) or (unit and unit.dimension == "force"):
        return False
    is_symbol = len(key) <= _LONGEST_SYMBOL and not re.fullmatch(r"[a-z]{3,}", key)
    return is_symbol or not key.isascii()


def _counts_rows(column: TableColumn) -> bool:
    values = column.values
    rises_by_one = all(after == before + 1 for before, after in pairwise(values))
    return rises_by_one and len(values) == len(column.sample) >= _SHORTEST_COUNT


def _has_controls(column: TableColumn) -> bool:
    """Zero in some rows and not in others, as a quantity is whose effect the tests were made to find."""
    return 0 in column.values and any(column.values)
