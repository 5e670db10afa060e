"""Which two columns of a measured curve hold its load and its deformation."""

import re

from cfst.reading.columns.header import Header, TableColumn, listed
from cfst.reading.columns.lookup import DERIVED, USUAL, WEAK, Term, Vocabulary
from cfst.reading.columns.quantities import Quantity, quantity
from cfst_common.errors import InputError

_MEASURED = r"(measured|test|exp|average|avg|mean|applied|total)?"
_AXIAL = _MEASURED + r"(axial|longitudinal|vertical|compressive|compression|end)?"
_TEST = r"(test|exp|avg|mean)?"
_MOVEMENT = r"(displacement|disp|displ|deformation)"
_SIDEWAYS = r"(mid(height|span)?|lateral|horizontal|transverse)"
# As testing machines in several countries head them. None says in which direction it acts.
_LOAD = (
    r"(试验|試験|实验)?(力值?|荷载|载荷|负荷|荷重)|하중|(standard|prüf|kolben)?(kraft|last)|"
    r"charge|effort|carga|fuerza|força|forza|carico|нагрузка|сила|усилие|siła|yük|kuvvet"
)
_TRAVEL = (
    r"(横梁|活塞)?(位移|变形)|行程|変位|ストローク|변위|(standard|traversen|kolben|maschinen)?weg|verformung|"
    r"verschiebung|d[eé]placement|desplazamiento|deslocamento|spostamento|перемещение|przemieszczenie|deplasman"
)
_STRAIN = r"(轴向|纵向)?应变|[軸縦]?ひずみ|변형률|(längs)?dehnung|stauchung|odkształcenie"
_MACHINE = r"(actuator|crosshead|piston|ram)?(stroke|travel|position)|crosshead(separation|displacement)?"
_LONGEST_SYMBOL = 1  # P1 and M2 could be any channels
_SYMBOL_ONLY = DERIVED  # such a symbol confirms words ("Deflection δ"), and says nothing alone
_COLUMN_TERMS = (
    Term("N", "force", rf"{_AXIAL}(load|force){_TEST}|[np]{_TEST}|(轴向|竖向)?({_LOAD})"),
    Term("N", "force", r"[轴軸]力|(axial|normal|druck|vertikal)(kraft|last)|(carga|fuerza|força)axial"),
    Term("N", "force", r"f|loadcell|standardforce", WEAK),
    Term("strain", "strain", rf"{_AXIAL}(strain|ε|eps|epsilon)[alvz]?{_TEST}|{_STRAIN}"),
    Term("strain", "strain", rf"{_AXIAL}(microstrain|με)", kind="µε"),
    Term("shortening", "length", rf"{_AXIAL}shortening|(轴向|竖向)(位移|变形)|δl"),
    Term("shortening", "length", rf"{_MEASURED}(axial|vertical|end|compressive)({_MOVEMENT}|deflection)"),
    Term("shortening", "length", rf"{_MEASURED}{_MOVEMENT}|(compressive)?extension|stauchung", WEAK),
    Term("shortening", "length", rf"{_TRAVEL}|{_MACHINE}", WEAK),
    Term("um", "length", rf"um{_TEST}|(跨中|侧向)?挠度|侧向位移|durchbiegung|fl[eè]ch[ea]|прогиб|たわみ"),
    Term("um", "length", rf"{_MEASURED}({_SIDEWAYS}*deflection|{_SIDEWAYS}+{_MOVEMENT})"),
    Term("shortening", "length", "δ", _SYMBOL_ONLY),
    Term("um", "length", "δ|u|f", _SYMBOL_ONLY),
)
_LATERAL_TERMS = (
    Term("H", "force", rf"[hv]{_TEST}|{_MEASURED}({_SIDEWAYS}|shear)(load|force)|(base)?shear"),
    Term("H", "force", r"(水平|侧向)(荷载|载荷|荷重|力)|剪力|せん断力|(horizontal|quer)(kraft|last)"),
    Term("H", "force", r"(carga|fuerza|força|charge|force|forza)(lat[eé]rale?|horizontale?|orizzontale)"),
    Term("H", "force", rf"{_MEASURED}(actuator)?(load|force){_TEST}|[pfq]{_TEST}|{_LOAD}", WEAK),
    Term("drift", "strain", r"(lateral|store?y)?drift(ratio|angle)?|chordrotation|δ/[lh]|(层间)?位移角"),
    Term("displacement", "length", rf"{_MEASURED}({_SIDEWAYS}|top|tip)*({_MOVEMENT}|deflection|drift)"),
    Term("displacement", "length", r"(水平|侧向|柱顶|跨中)?(位移|挠度)|δ|delta|um?"),
    Term(
        "displacement", "length", rf"(水平|horizontal|kopf)({_TRAVEL})|({_TRAVEL})(lat[eé]rale?|horizontal)"
    ),
    Term(
        "displacement", "length", rf"vertical({_MOVEMENT}|deflection)|{_TRAVEL}|{_MACHINE}|durchbiegung", WEAK
    ),
    Term("drift", "strain", r"θ|r", _SYMBOL_ONLY),
    Term("M", "moment", rf"m{_TEST}|{_MEASURED}(mid(span)?|base)?(bending)?moment|(跨中)?弯矩"),
    Term("curvature", "curvature", rf"{_MEASURED}(mid(span)?)?(curvature|φ|κ|χ|phi|kappa)|曲率"),
)
_CHANNEL = re.compile(r"^(ch(an(nel)?)?|ai|kanal|通道)?[ _]?\d+\W+|[ _#]*(ch[ _]?)?\d+\s*$", re.IGNORECASE)


def _vocabulary(terms: tuple[Term, ...]) -> Vocabulary:
    """It also knows a heading with its channel's number, as in "CH1 Load", less surely."""

    def without_channel(name: str) -> list[Term]:
        bare = _CHANNEL.sub("", name.strip())
        found = plain.terms_for(bare) if len(bare) > _LONGEST_SYMBOL else []
        return [term._replace(rank=max(term.rank, WEAK)) for term in found]

    plain = Vocabulary(terms)
    return Vocabulary(terms, without_channel)


CURVE_HEADINGS = _vocabulary(_COLUMN_TERMS + _LATERAL_TERMS)
_LATERAL_HEADINGS = _vocabulary(_LATERAL_TERMS)
# For each load, the headings of its curves, and what it may be plotted against.
_HEADINGS = {"N": _vocabulary(_COLUMN_TERMS), "H": _LATERAL_HEADINGS, "M": _LATERAL_HEADINGS}
_DEFORMATIONS = {"N": ("strain", "shortening", "um"), "H": ("displacement", "drift"), "M": ("curvature",)}

Known = list[tuple[Term, TableColumn]]


def choose_columns(
    header: Header, mapped: dict[str, str], units: dict[str, str], lateral: bool
) -> tuple[Quantity, Quantity]:
    """The deformation and the load."""
    load = _mapped_load(mapped) or _load_by_headings(header, lateral)
    vocabulary = _HEADINGS[load]
    taken = _mapped_columns(header, mapped, load)
    known = [
        (term, column)
        for term, column in _known(header, vocabulary)
        if column not in taken.values() and term.field not in mapped
    ]
    known = _without_repeated_drift(known)

    def choose(what: str, names: tuple[str, ...]) -> Quantity:
        found = [(name, taken[name]) for name in names if name in taken] or _surest(known, names)
        if len(found) != 1:
            raise _no_single_column(what, names, [column for _, column in found], header)
        name, column = found[0]
        return _quantity(name, column, vocabulary, units)

    return choose("the deformation", _DEFORMATIONS[load]), choose("the load", (load,))


def _known(header: Header, vocabulary: Vocabulary) -> Known:
    meanings = ((column.meaning(vocabulary), column) for column in header.columns)
    return [(m.term, column) for m, column in meanings if m and m.term.rank < _SYMBOL_ONLY]


def _mapped_load(mapped: dict[str, str]) -> str:
    """N, H or M, if --map names any quantity of that curve."""
    loads = [load for load, kinds in _DEFORMATIONS.items() if any(map(mapped.get, (load, *kinds)))]
    if len(loads) > 1:
        pairs = "; ".join(f"{load} with {' or '.join(kinds)}" for load, kinds in _DEFORMATIONS.items())
        raise InputError(f"--map must name the quantities of one curve: {pairs}")
    return loads[0] if loads else ""


def _load_by_headings(header: Header, lateral: bool) -> str:
    """N, H or M. A plain "Load" and "Displacement" are axial, unless something shows otherwise."""
    lateral_terms = [term for term, _ in _known(header, _LATERAL_HEADINGS)]
    as_lateral = {term.field for term in lateral_terms}
    as_axial = {term.field for term, _ in _known(header, _HEADINGS["N"])}
    names_transverse_load = any(term.field == "H" and term.rank == USUAL for term in lateral_terms)
    transverse = lateral or names_transverse_load or "drift" in as_lateral
    if transverse and _has_curve_of("H", as_lateral):
        return "H"
    if not lateral and _has_curve_of("N", as_axial):
        return "N"
    if "curvature" in as_lateral:
        return "M"
    return "H" if transverse else "N"


def _has_curve_of(load: str, quantities: set[str]) -> bool:
    return load in quantities and not quantities.isdisjoint(_DEFORMATIONS[load])


def _mapped_columns(header: Header, mapped: dict[str, str], load: str) -> dict[str, TableColumn]:
    taken = {name: header.find(name, heading) for name, heading in mapped.items() if heading}
    if len(set(taken.values())) < len(taken):
        raise InputError("--map gives one column to two quantities")
    if len(taken.keys() - {load}) > 1:
        raise InputError(f"--map may name only one of {', '.join(_DEFORMATIONS[load])}")
    return taken


def _without_repeated_drift(known: Known) -> Known:
    """A drift is the displacement over L, so it adds nothing to a displacement that is plainly named."""
    if any(term.field == "displacement" and term.rank == USUAL and column.sample for term, column in known):
        return [(term, column) for term, column in known if term.field != "drift"]
    return known


def _surest(known: Known, names: tuple[str, ...]) -> list[tuple[str, TableColumn]]:
    """The columns of the best rank for any of these quantities. Empty ones count only if all are."""
    rivals = [(term, column) for term, column in known if term.field in names]
    filled = [(term, column) for term, column in rivals if column.sample]
    rivals = filled or rivals
    best = min((term.rank for term, _ in rivals), default=USUAL)
    return [(term.field, column) for term, column in rivals if term.rank == best]


def _no_single_column(
    what: str, names: tuple[str, ...], found: list[TableColumn], header: Header
) -> InputError:
    fix = " or ".join(f"--map {name}=HEADING" for name in names)
    if found:
        return InputError(f"{what} could be {listed(found)}; choose with {fix}")
    headings = ", ".join(repr(column.heading) for column in header.columns)
    return InputError(f"none of {headings} is known to be {what}; say which is with {fix}")


def _quantity(name: str, column: TableColumn, vocabulary: Vocabulary, units: dict[str, str]) -> Quantity:
    meaning = column.meaning(vocabulary)
    if meaning and meaning.term.kind and not meaning.unit:  # "Microstrain" is its own unit
        units = {name: meaning.term.kind} | units
    found = quantity(name, column, vocabulary, units)
    if found.unit.side:
        raise InputError(f"{name} cannot be given as a multiple of a side")
    return found
