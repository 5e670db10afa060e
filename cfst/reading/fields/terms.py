"""The headings of a specimen table: each field's own name, and the synonyms that engineers use.

Patterns match `key_of` the name. A few terms, such as H and Le, are not fields but give one.
"""

import re

from cfst.reading.cells.pieces import piece_in_heading
from cfst.reading.cells.text import key_of
from cfst.reading.columns.lookup import DERIVED, USUAL, WEAK, Term, Vocabulary
from cfst.reading.units import OUR_UNITS, find_unit
from cfst_fibre.fields import FIELDS, FLAG, TEXT

SIZES = ("D", "H", "B")
LENGTHS = ("L", "Le", "span")
LABELS = ("id", "source", "year")

_OF = r"(of(the)?)?"
_STEEL = r"(measured|actual)?(outer|outside|external|overall)?(steel)?(tube|pipe|section)?"
_STEEL_AFTER = rf"({_OF}(outer)?(steel)?(tube|pipe|section)?)"
_CONCRETE = r"(measured|mean|average|unconfined)?(core)?(concrete|conc)?"
_STRENGTH = rf"(comp|compressive)?strength({_OF}(core)?concrete)?"
_MODULUS = r"(e|(youngs?|elastic|e)?modulus(ofelasticity)?|emodul|youngs?)"
_MEMBER = r"(column|specimen|member|tube|total|actual)?"
_TEST = r"(test|tested|exp|expt|exper|experiment|experimental|meas|measured|obs)"
_PEAK = r"(u|ult|ultimate|max|maximum|peak|failure)"
_LOAD = r"(axial)?(load|force|capacity|resistance)"
_ECCENTRICITY = r"(load|loading|initial|end)?(e|ecc|eccen|eccent|eccentricity)"
_RELATIVE = r"((load|relative)?eccentricity(ratio)?|偏心率)?"
_SLENDERNESS = r"(slenderness(ratio)?|长径比|长宽比)?"
_TOP, _BOTTOM = r"(at)?(t|top|1|upper)(end)?", r"(at)?(b|bot|bottom|2|lower)(end)?"
_INNER = r"(inner|internal|inside)(steel)?(tube)?"
_ENDS = r"(ends?|end(condition|restraint|support)s?|boundary(conditions?)?|supports?(conditions?)?|bc)"
_BAR = r"(longitudinal|long)?(steel)?(re|reinforcing)?(bar|reinforcement)s?"
_COUNT = r"(n|no|num|number|count|qty)(of)?"
_YIELD = r"(fs?y|yield(strength|stress)?)"
_I_SECTION = r"(inner|encased|embedded|inneri|encasedi|i|h)(steel)?(section|profile)"
_AXIAL_LOAD = r"axial(compressive|compression)?(load|force)"
_LOAD_ACROSS = r"(load|force|strength|capacity|resistance)"
QUALIFIER = re.compile(
    r"\b(measured|actual|mean|average|avg|nominal|nom|reported)\b|实测|名义", re.IGNORECASE
)


def _in_other_words(name: str) -> list[Term]:
    """A concrete strength however it is worded, or a size or stress with a word such as "nominal"."""
    if (piece := piece_in_heading(name)) is not None:
        return [
            Term("fc", "stress", "", WEAK if re.search("28|equiv|conver", name.lower()) else USUAL, piece)
        ]
    bare = QUALIFIER.sub(" ", name.replace("_", " "))
    terms = SPECIMEN_HEADINGS.terms_for(bare) if bare != name.replace("_", " ") else []
    return [t._replace(rank=max(t.rank, WEAK)) for t in terms if t.dimension in ("length", "stress")]


_SYNONYMS = (
    Term("id", "", r"id|specimens?|(specimen|spec|test|column|sample)(id|name|label|designation|ref|code)"),
    Term("id", "", r"(specimen|spec)(no|number)|nameofspecimens?|试件(编号|名称)?|試験体名?"),
    Term(
        "id",
        "",
        r"name|label|designation|sample|column|mark|case|(test|column|sample)(no|number)|编号",
        WEAK,
    ),
    Term("id", "", r"ref(erence)?(no|number|id)", WEAK, "reference"),
    Term("id", "", r"no|nr|number|index|序号", DERIVED),
    Term("source", "", r"(data)?sources?|(test)?program(me)?|authors?(year|/year|andyear)?|researchers?"),
    Term(
        "source",
        "",
        r"references?|refs?|study|paper|literature|citation|publication|参考文献|investigators?|testedby|文献|(数据)?来源",
        WEAK,
    ),
    Term("year", "", r"year|年份"),
    Term(
        "shape",
        "",
        r"(outer)?(cross)?(section|sectional|tube)?shape|shapeof(cross)?section|(截面)?形状|截面形式",
    ),
    Term("sides", "number", rf"sides|{_COUNT}(sides|edges)|边数"),
    Term(
        "D",
        "length",
        rf"{_STEEL}(d|da|do|d0|od|dout|douter|dext|dia|diam|diameter){_STEEL_AFTER}|(钢管)?(直径|外径)",
    ),
    Term("D", "length", r"d/?or/?[bh]|[bh]ord|db|bd|dh|diameter(or|/)(width|depth|side)", kind="any shape"),
    Term("D", "length", r"(aussen)?durchmesser|diam[eè]tre|di[aáâ]metro|диаметр|직경", WEAK),
    Term("D", "length", r"(size|width|distance)?acrossflats|对边距", kind="any shape"),
    Term("D", "length", r"2a|majoraxis(length)?", kind="elliptical"),
    Term("H", "length", rf"{_STEEL}(h|ho|depth){_STEEL_AFTER}|(cross)?sectionheight|截面高度"),
    Term("H", "length", r"height|高度", WEAK, "height"),
    Term("B", "length", rf"{_STEEL}(b|bo){_STEEL_AFTER}"),
    Term("B", "length", rf"{_STEEL}(width|breadth){_STEEL_AFTER}|(截面)?宽度", kind="width"),
    Term("B", "length", rf"{_STEEL}(side|(side|edge)length){_STEEL_AFTER}|边长", kind="side"),
    Term("B", "length", r"w|2b|minoraxis(length)?", WEAK),
    Term(
        "t",
        "length",
        rf"{_STEEL}(wall|plate)?(t|ts|ta|to|thk|thick|thickness){_STEEL_AFTER}|(钢管)?(壁厚|厚度)",
    ),
    Term("t", "length", r"wall|tw|tf|t0|wand(dicke|stärke)|[eé]paisseur|espes(or|sura)|spessore|板厚", WEAK),
    Term("r", "length", r"r|ro|r0|rout|rext|(outer|outside|external)?corner(radius|r)"),
    Term(
        "fy",
        "stress",
        rf"{_STEEL}(fy|fsy|fys|fya|fay|fs?yo|σy|sigmay){_STEEL_AFTER}{_TEST}?|(钢材|钢管)?屈服强度",
    ),
    Term("fy", "stress", rf"{_STEEL}yield(ing)?(strength|stress|point)?{_STEEL_AFTER}"),
    Term("fy", "stress", rf"{_STEEL}((f|fy|σ|s|sigma|rp)02|(02)?proof(stress|strength))o?", kind="proof"),
    Term("fy", "stress", r"fyk|fym|steelstrength|fyflat|reh|sσy|streckgrenze|降伏(点|強度)", WEAK),
    Term("fu", "stress", rf"{_STEEL}(fu|fsu|fus|σu|sigmau|uts){_STEEL_AFTER}|抗拉强度"),
    Term(
        "fu",
        "stress",
        rf"{_STEEL}(ultimate|tensile|ultimatetensile)(strength|stress){_STEEL_AFTER}",
        WEAK,
    ),
    Term(
        "fc",
        "stress",
        rf"{_CONCRETE}(fc|fco|fc0|fcm|fcout(er)?|{_STRENGTH})({_TEST}|testday)?|混凝土(抗压)?强度",
    ),
    Term("fc", "stress", rf"{_CONCRETE}(f?c?cyl(inder)?|fcy)(fc|{_STRENGTH})?", kind="cylinder"),
    Term(
        "fc",
        "stress",
        rf"{_CONCRETE}(fcu|fcuo|fcuout(er)?|fcum|fcuk|(fc?k?m?)?cube)(fc|{_STRENGTH})?",
        kind="cube",
    ),
    Term("fc", "stress", r"立方体(抗压)?强度", kind="cube"),
    Term("fc", "stress", rf"{_CONCRETE}(fcp|fcpr|(fc?)?prism)(fc|{_STRENGTH})?", kind="prism"),
    Term("fc", "stress", r"cσb|コンクリート(圧縮)?強度", WEAK, "cylinder"),
    Term("fc", "stress", r"fck", WEAK, "ambiguous"),
    Term(
        "fc_type",
        "",
        r"(fc|strength|concretetest|concretespecimen|concretesample)(type|kind)|typeoffc|试块(类型|尺寸)",
    ),
    Term(
        "L",
        "length",
        rf"{_MEMBER}(l|len|length)({_OF}{_MEMBER})|(column|specimen)height|(试件)?长度|柱长",
    ),
    Term("L", "length", r"länge|longueur|longitud|comprimento|lunghezza|длина|長さ|길이", WEAK),
    Term("Le", "length", r"le|leff|l0|lo|lk|lcr|kl|(effective|eff|buckling)length|计算长度"),
    Term("Le", "length", r"knicklänge|longueurdeflambement|longituddepandeo|座屈長さ?", WEAK),
    Term("K", "number", r"k|kfactor|effectivelengthfactor|l(e|eff|cr|k)/l|计算长度系数"),
    Term("e", "length", rf"{_ECCENTRICITY}(0|o|{_TOP})?|(top|upper){_ECCENTRICITY}|偏心距"),
    Term(
        "e",
        "length",
        r"(last)?(exzentrizität|ausmitte)|excentricit[eé]|excentricidade?|eccentricit[aà]|эксцентриситет|"
        r"偏心(量|距離)|편심(거리)?",
        WEAK,
    ),
    Term("e_bottom", "length", rf"{_ECCENTRICITY}{_BOTTOM}|(bottom|lower){_ECCENTRICITY}"),
    Term("e_lateral", "length", rf"{_ECCENTRICITY}lateral(top)?|lateral{_ECCENTRICITY}"),
    Term("e_lateral_bottom", "length", rf"{_ECCENTRICITY}lateral{_BOTTOM}"),
    Term("Es", "stress", rf"{_STEEL}(es|ea|e0|eo)|esteel|{_STEEL}{_MODULUS}{_STEEL_AFTER}|(钢材)?弹性模量"),
    Term("Ec", "stress", rf"{_CONCRETE}ecm?|econcrete|(concrete|conc){_MODULUS}|{_MODULUS}{_OF}concrete"),
    Term("bow", "length", r"(initial)?(bow|imperfection|outofstraightness|crookedness)"),
    Term("preload", "force", r"(steel)?preload(on)?(steel|tube)?"),
    Term("inner_d", "length", rf"innerd|{_I_SECTION}(d|h|depth|height)|型钢高度"),
    Term("inner_bf", "length", rf"(inner|{_I_SECTION})(bf|flangewidth)|{_I_SECTION}(b|width)|型钢翼缘宽度"),
    Term("inner_tw", "length", rf"(inner|{_I_SECTION})(tw|webthickness)|型钢腹板厚度"),
    Term("inner_tf", "length", rf"(inner|{_I_SECTION})(tf|flangethickness)|型钢翼缘厚度"),
    Term("fy_inner", "stress", rf"{_YIELD}(inner|{_I_SECTION})|{_I_SECTION}{_YIELD}|型钢屈服强度"),
    Term("bars", "number", rf"bars|rebars|{_COUNT}{_BAR}|{_BAR}{_COUNT}|[纵钢]筋(根数|数量)"),
    Term("bars", "number", r"n[br]", DERIVED),
    Term(
        "bar_diameter",
        "length",
        rf"{_BAR}(d|dia|diam|diameter)|(d|φ|dia|diameter){_OF}{_BAR}|[纵钢]筋直径",
    ),
    Term("bar_cover", "length", rf"({_BAR})?(clear|concrete)?cover|保护层(厚度)?"),
    Term("fy_bar", "stress", rf"{_YIELD}{_OF}{_BAR}|{_BAR}{_YIELD}|[纵钢]筋屈服强度"),
    Term("fy_bar", "stress", r"fy[brl]", DERIVED),
    Term("fci", "stress", rf"fc(i|inner)|{_INNER}(core)?(concrete)?(fc|(concrete|compressive)strength)"),
    Term("fci", "stress", r"fcu(i|inner)", kind="cube"),
    Term("Di", "length", rf"di|dinner|{_INNER}(outer)?(d|diameter)|diameter{_OF}{_INNER}|内管(直径|外径)"),
    Term("ti", "length", rf"ti|tsi|tinner|{_INNER}(wall)?(t|thickness)|thickness{_OF}{_INNER}|内管壁厚"),
    Term("fyi", "stress", rf"fyi|fsyi|σyi|{_INNER}{_YIELD}|{_YIELD}{_OF}{_INNER}|内管屈服强度"),
    Term(
        "N_test",
        "force",
        rf"[npf]{_PEAK}?{_TEST}|[np]ue|{_TEST}(results?)?{_PEAK}?([np]{_PEAK}?|{_LOAD})",
    ),
    Term("N_test", "force", rf"{_PEAK}?{_LOAD}{_TEST}|试验(值|承载力)"),
    Term("N_test", "force", rf"[np]({_PEAK}|e|t|ut)|{_PEAK}{_LOAD}|(极限)?承载力|极限荷载", WEAK),
    Term("N_test", "force", rf"[np]|(applied)?{_LOAD}|{_TEST}(result|value)?|轴[压向]?力", DERIVED),
    Term("M_test", "moment", rf"m{_PEAK}?{_TEST}|mue|{_TEST}{_PEAK}?(m|moment)"),
    Term("M_test", "moment", rf"m{_PEAK}|{_PEAK}(bending)?moment|极限弯矩", WEAK),
    Term("H_test", "force", rf"h{_PEAK}?{_TEST}"),
    Term("H_test", "force", rf"h{_PEAK}", WEAK),
    Term("H_test", "force", "h", DERIVED),
    Term("H_test", "force", rf"{_TEST}?{_PEAK}?transverse{_LOAD_ACROSS}{_TEST}?"),
    Term(
        "H_test",
        "force",
        rf"{_TEST}?{_PEAK}?(lateral|horizontal){_LOAD_ACROSS}{_TEST}?|(峰值|极限)?水平(峰值|极限)?(荷载|承载力)",
        kind="lateral",
    ),
    Term(
        "H_test",
        "force",
        rf"v{_PEAK}?{_TEST}|v{_PEAK}|{_TEST}?{_PEAK}(base)?shear{_LOAD_ACROSS}?",
        WEAK,
        "shear",
    ),
    Term("H_test", "force", "v", DERIVED, "shear"),
    Term("setup", "", r"(test|loading)?(setup|configuration)"),
    Term("span", "length", r"(clear|effective|beam|test)?span(length)?|(计算|净)?跨[度长]"),
    Term("shear_span", "length", r"shearspan(length)?|剪跨段?(长度)?"),
    Term("shear_span", "length", r"av?", DERIVED),
    Term("shear_span", "length", r"shearspan(todepth)?ratio|av?/[dh]|剪跨比", DERIVED, "×D"),
    Term("N_held", "force", rf"[np](held|const|constant)|(constant|held)({_AXIAL_LOAD}|load)|恒定轴力"),
    Term("N_held", "force", r"n0", DERIVED),
    Term("axial_ratio", "strain", r"axial(load|force|compression)?(ratio|level)|alr|(试验)?轴压比"),
    Term("axial_ratio", "strain", r"[np]0?/[np](0|o|y|pl)|n[0t]?", DERIVED),
    Term("drifts", "", r"drifts|drift(path|protocol|history)|turningpoints", unit_kind="strain"),
    Term("n_steel", "number", r"nsteel|nro|rambergosgood(exponent|parameter|n)?|(strain)?hardeningexponent"),
    Term("unmodelled", "", r"unmodell?ed"),
    Term("um_test", "length", rf"um{_TEST}?|dat[np]{_TEST}|(midheight|lateral)deflection(atpeak(load)?)?"),
    Term("forming", "", r"forming|steeltubetype|tubetype|fabrication|manufacture", WEAK),
    Term("axis", "", r"(bending|buckling)?axis(ofbending)?"),
    Term("axis", "", r"(bending|buckling|loading)(direction|plane)", WEAK),
    Term("end_top", "", rf"{_ENDS}top|top{_ENDS}", unit_kind="stiffness"),
    Term("end_bottom", "", rf"{_ENDS}bottom|bottom{_ENDS}|base(spring|stiffness)", unit_kind="stiffness"),
    Term("ends", "", rf"{_ENDS}|边界条件|端部约束", unit_kind="stiffness"),
    Term("L", "length", rf"{_SLENDERNESS}l[e0o]?/[dh](ratio)?", DERIVED, "×D"),
    Term("L", "length", rf"{_SLENDERNESS}l[e0o]?/b(ratio)?", DERIVED, "×B"),
    Term("e", "length", rf"{_RELATIVE}e[0o]?/[dh](ratio)?", DERIVED, "×D"),
    Term("e", "length", rf"{_RELATIVE}e[0o]?/b(ratio)?", DERIVED, "×B"),
    Term("t", "length", r"[dh]/t(ratio)?", DERIVED, "D/t"),
    Term("t", "length", r"b/t(ratio)?", DERIVED, "B/t"),
)


def _own_name(name: str) -> Term:
    """The term that reads a field under its own name, in the unit that it declares."""
    pattern, declared = re.escape(key_of(name)), FIELDS[name].unit
    if declared in (TEXT, FLAG):
        return Term(name, "", pattern)
    if declared == "1":  # a ratio, which a table may give in %, unless a synonym says that it is a count
        is_count = any(term.field == name and term.dimension == "number" for term in _SYNONYMS)
        return Term(name, "number" if is_count else "strain", pattern)
    unit = find_unit(declared)
    if unit is None:  # such as days, which is never converted, and may follow the name
        return Term(name, "number", f"{pattern}({re.escape(key_of(declared))})?")
    if unit.factor != 1:
        raise ValueError(f"the field {name} must be declared in {OUR_UNITS[unit.dimension]}, not {declared}")
    return Term(name, unit.dimension, pattern)


SPECIMEN_HEADINGS: Vocabulary = Vocabulary((*_SYNONYMS, *map(_own_name, FIELDS)), _in_other_words)


def term_of(name: str, rank: int = USUAL) -> Term:
    """For a column that is found to hold the field by something other than its heading."""
    return Term(name, SPECIMEN_HEADINGS.dimensions[name], "", rank)
