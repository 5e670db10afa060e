"""The field's own headings for a specimen table. Patterns match `headings.key_of` the name."""

import re

from cfst.tables.columns.lookup import Term, Vocabulary

USUAL, WEAK, DERIVED = 1, 2, 3

_OF = r"(of(the)?)?"
_STEEL = r"(measured|actual)?(outer|outside|external|overall)?(steel)?(tube|pipe|section)?"
_STEEL_AFTER = rf"({_OF}(outer)?(steel)?(tube|pipe|section)?)"
_CONCRETE = r"(measured|mean|average|unconfined)?(core)?(concrete|conc)?"
_STRENGTH = rf"(comp|compressive)?strength({_OF}(core)?concrete)?"
_MODULUS = r"(e|(youngs?|elastic)?modulus(ofelasticity)?)"
_MEMBER = r"(column|specimen|member|tube|total|actual)?"
_TEST = r"(test|tested|exp|expt|exper|experiment|experimental|meas|measured|obs)"
_PEAK = r"(u|ult|ultimate|max|maximum|peak|failure)"
_LOAD = r"(axial)?(load|force|capacity|resistance)"
_ECCENTRICITY = r"(load|loading|initial|end)?(e|ecc|eccen|eccent|eccentricity)"
_TOP, _BOTTOM = r"(at)?(t|top|1|upper)(end)?", r"(at)?(b|bot|bottom|2|lower)(end)?"
_INNER = r"(inner|internal|inside)(steel)?(tube)?"
_ENDS = r"(ends?|end(condition|restraint|support)s?|boundary(conditions?)?|supports?(conditions?)?|bc)"

SPECIMEN_HEADINGS = Vocabulary(
    (
        Term(
            "id", "", r"id|specimens?|(specimen|spec|test|column|sample)(id|name|label|designation|ref|code)"
        ),
        Term("id", "", r"(specimen|spec)(no|number)|nameofspecimens?|试件(编号|名称)?|試験体名?"),
        Term(
            "id",
            "",
            r"name|label|designation|sample|column|mark|case|(test|column|sample|ref)(no|number)|编号",
            WEAK,
        ),
        Term("id", "", r"no|nr|number|index|序号", DERIVED),
        Term("source", "", r"(data)?sources?|(test)?program(me)?|authors?(year|/year|andyear)?|researchers?"),
        Term("source", "", r"references?|refs?|study|paper|investigators?|testedby|文献|(数据)?来源", WEAK),
        Term("year", "", r"year|年份"),
        Term("shape", "", r"(cross)?(section|sectional|tube)?shape|(截面)?形状|截面形式"),
        Term(
            "D",
            "length",
            rf"{_STEEL}(d|da|do|d0|od|dout|douter|dext|dia|diam|diameter){_STEEL_AFTER}|直径|外径",
        ),
        Term(
            "D", "length", r"d/?or/?[bh]|[bh]ord|db|bd|dh|diameter(or|/)(width|depth|side)", kind="any shape"
        ),
        Term("D", "length", r"2a", kind="elliptical"),
        Term("H", "length", rf"{_STEEL}(h|ho|depth){_STEEL_AFTER}|(cross)?sectionheight|截面高度"),
        Term("H", "length", r"height|高度", WEAK, "height"),
        Term("B", "length", rf"{_STEEL}(b|bo|width|breadth|side|sidelength){_STEEL_AFTER}|(截面)?宽度|边长"),
        Term("B", "length", r"w|2b", WEAK),
        Term(
            "t", "length", rf"{_STEEL}(wall|plate)?(t|ts|ta|to|thk|thick|thickness){_STEEL_AFTER}|壁厚|厚度"
        ),
        Term("t", "length", r"wall|tw|t0", WEAK),
        Term("r", "length", r"r|ro|r0|rout|rext|(outer|outside|external)?corner(radius|r)"),
        Term(
            "fy",
            "stress",
            rf"{_STEEL}(fy|fsy|fys|fya|fay|fs?yo|σy|sigmay|f02|σ02){_STEEL_AFTER}{_TEST}?|(钢材)?屈服强度",
        ),
        Term("fy", "stress", rf"{_STEEL}yield(ing)?(strength|stress|point)?{_STEEL_AFTER}"),
        Term("fy", "stress", r"fyk|fym|steelstrength", WEAK),
        Term("fu", "stress", rf"{_STEEL}(fu|fsu|fus|σu|uts){_STEEL_AFTER}|抗拉强度"),
        Term(
            "fu",
            "stress",
            rf"{_STEEL}(ultimate|tensile|ultimatetensile)(strength|stress){_STEEL_AFTER}",
            WEAK,
        ),
        Term("fc", "stress", rf"{_CONCRETE}(fc|fco|fc0|fcm|{_STRENGTH})({_TEST}|testday)?|混凝土(抗压)?强度"),
        Term("fc", "stress", rf"{_CONCRETE}(f?c?cyl(inder)?|fcy)(fc|{_STRENGTH})?", kind="cylinder"),
        Term("fc", "stress", rf"{_CONCRETE}(fcu|fcum|fcuk|(fc?k?m?)?cube)(fc|{_STRENGTH})?", kind="cube"),
        Term("fc", "stress", r"立方体(抗压)?强度", kind="cube"),
        Term("fc", "stress", rf"{_CONCRETE}(fcp|fcpr|(fc?)?prism)(fc|{_STRENGTH})?", kind="prism"),
        *(
            Term("fc", "stress", rf"{names}{size}(x?\d{{3}})?(mm)?", kind=f"{kind}{size}")
            for kind, names in (("cube", "(fcu|fc?cube)"), ("cylinder", "fc?cyl(inder)?"))
            for size in (100, 150, 200)
        ),
        Term("fc", "stress", r"fck", WEAK, "ambiguous"),
        Term(
            "fc_type", "", r"(fc|strength|concretetest|concretespecimen|concretesample)(type|kind)|typeoffc"
        ),
        Term(
            "L",
            "length",
            rf"{_MEMBER}(l|len|length)({_OF}{_MEMBER})|(column|specimen)height|(试件)?长度|柱长",
        ),
        Term("Le", "length", r"le|leff|l0|lo|lk|lcr|kl|(effective|eff|buckling)length|计算长度"),
        Term("K", "number", r"k|kfactor|effectivelengthfactor"),
        Term("e", "length", rf"{_ECCENTRICITY}(0|o|{_TOP})?|(top|upper){_ECCENTRICITY}|偏心距"),
        Term("e_bottom", "length", rf"{_ECCENTRICITY}{_BOTTOM}|(bottom|lower){_ECCENTRICITY}"),
        Term("e_lateral", "length", rf"{_ECCENTRICITY}lateral(top)?|lateral{_ECCENTRICITY}"),
        Term("e_lateral_bottom", "length", rf"{_ECCENTRICITY}lateral{_BOTTOM}"),
        Term("Es", "stress", rf"{_STEEL}(es|ea|e0)|esteel|{_STEEL}{_MODULUS}{_STEEL_AFTER}|(钢材)?弹性模量"),
        Term("Ec", "stress", rf"{_CONCRETE}ecm?|econcrete|(concrete|conc){_MODULUS}|{_MODULUS}{_OF}concrete"),
        Term("bow", "length", r"(initial)?(bow|imperfection|outofstraightness|crookedness)"),
        Term("preload", "force", r"preload"),
        Term("Di", "length", rf"di|{_INNER}(d|diameter)"),
        Term("ti", "length", rf"ti|{_INNER}(wall)?(t|thickness)"),
        Term("fyi", "stress", rf"fyi|fsyi|{_INNER}(fy|yield(strength|stress))"),
        Term(
            "N_test",
            "force",
            rf"[npf]{_PEAK}?{_TEST}|[np]ue|{_TEST}(results?)?{_PEAK}?([np]{_PEAK}?|{_LOAD})",
        ),
        Term("N_test", "force", rf"{_PEAK}?{_LOAD}{_TEST}|试验(值|承载力)"),
        Term("N_test", "force", rf"[np]({_PEAK}|e|t|ut)|{_PEAK}{_LOAD}|(极限)?承载力|极限荷载", WEAK),
        Term("N_test", "force", rf"[np]|{_LOAD}|{_TEST}(result|value)?", DERIVED),
        Term("M_test", "moment", rf"m{_PEAK}?{_TEST}|mue|{_TEST}{_PEAK}?(m|moment)"),
        Term("M_test", "moment", rf"m{_PEAK}|{_PEAK}moment", WEAK),
        Term(
            "um_test", "length", rf"um{_TEST}?|dat[np]{_TEST}|(midheight|lateral)deflection(atpeak(load)?)?"
        ),
        Term("forming", "", r"forming|steeltubetype|tubetype|fabrication|manufacture", WEAK),
        Term("filled", "", r"filled"),
        Term("braced", "", r"braced"),
        Term("axis", "", r"(bending|buckling)?axis(ofbending)?"),
        Term("end_top", "", rf"{_ENDS}top|top{_ENDS}"),
        Term("end_bottom", "", rf"{_ENDS}bottom|bottom{_ENDS}"),
        Term("ends", "", _ENDS),
        Term("L", "length", r"l[e0o]?/[dh](ratio)?", DERIVED, "×D"),
        Term("L", "length", r"l[e0o]?/b(ratio)?", DERIVED, "×B"),
        Term("e", "length", r"e[0o]?/[dh](ratio)?", DERIVED, "×D"),
        Term("e", "length", r"e[0o]?/b(ratio)?", DERIVED, "×B"),
        Term("t", "length", r"[dh]/t(ratio)?", DERIVED, "D/t"),
        Term("t", "length", r"b/t(ratio)?", DERIVED, "B/t"),
    )
)

PREDICTED = re.compile(
    r"predict|calc|design|model|code|theor|analy|simul|numerical|\bfe[am]?\b|ec4|aisc", re.I
)
