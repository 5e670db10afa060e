"""Decide which column of a specimen table holds which field, or refuse to."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from cfst.tables.cells.text import key_of
from cfst.tables.cells.words import WORD_FIELDS, is_word, word_or_blank
from cfst.tables.columns.header import Header, TableColumn, listed, named
from cfst.tables.columns.lookup import Term, splits
from cfst.tables.columns.quantities import PLAIN, Quantity, default_unit, quantity
from cfst.tables.fields.by_values import column_by_values
from cfst.tables.fields.lookalikes import refuse_lookalikes
from cfst.tables.fields.recognising import (
    MODULI,
    RESULTS,
    Candidate,
    Found,
    modulus_unit,
    recognise,
    sort_loads,
    term_of,
)
from cfst.tables.fields.terms import DERIVED, SPECIMEN_HEADINGS
from cfst.tables.fields.unmodelled import Sign, signs_in, topics_in
from cfst.tables.units import OUR_UNITS, find_unit, unit_of
from fibre.fields import END_FIELDS
from materials.errors import InputError

TIMES = re.compile(r"\s*[×xX*]\s*")
_DIMENSIONS = SPECIMEN_HEADINGS.dimensions
_STANDS_FOR = {"H": "D", "Le": "L"}
_LABELS = ("id", "source", "year")
# A wrong unit in any other column gives a value that a Specimen refuses.
_UNCHECKED: tuple[str, ...] = (
    "L",
    "Le",
    "r",
    "e",
    "e_bottom",
    "e_lateral",
    "e_lateral_bottom",
    "bow",
    "preload",
    *RESULTS,
)
_UNCHECKED += (
    "span",
    "shear_span",
    "N_held",
    "Di",
    "ti",
    "bar_cover",
    "inner_d",
    "inner_bf",
    "inner_tw",
    "inner_tf",
)
_STRONGEST_STEEL_KSI = 200


@dataclass
class Layout:
    """`strengths` are the fc columns, of which a row uses its first filled one.

    In the `loose` fields, a word that is not known counts as a blank. `factors` are the units of the
    numbers in columns of text. `also_peak` is the load whose column gives N_test on rows that are columns.
    `axes` says what x, y and z stand for. `silenced` is set by `--map unmodelled=`.
    """

    quantities: dict[str, Quantity] = field(default_factory=dict)
    strengths: list[Quantity] = field(default_factory=list)
    texts: dict[str, TableColumn] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    extras: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    loose: set[str] = field(default_factory=set)
    factors: dict[str, float] = field(default_factory=dict)
    also_peak: str = ""
    axes: dict[str, str] = field(default_factory=dict)
    width_stands_alone: bool = True
    signs: list[Sign] = field(default_factory=list)
    title_topics: list[str] = field(default_factory=list)
    silenced: bool = False

    @property
    def numbers(self) -> list[Quantity]:
        return [*self.quantities.values(), *self.strengths]

    @property
    def pushed(self) -> bool:
        """Whether the table is evidently one of members pushed sideways."""
        load = self.quantities.get("H_test")
        return load is not None and (load.kind == "lateral" or self.has("N_held") or self.has("axial_ratio"))

    def column_of(self, name: str) -> str:
        return f"column {self.quantities[name].column.heading!r}"

    def has(self, name: str) -> bool:
        found = name in self.quantities or name in self.texts or name in self.constants
        return found or (name == "fc" and bool(self.strengths))

    def describe(self) -> list[str]:
        by_unit: dict[str, list[str]] = defaultdict(list)
        for name, column in self.texts.items():
            by_unit["text"].append(named(name, column))
        for q in sorted(self.numbers, key=lambda q: q.column.index):
            by_unit[q.how].append(
                named(q.field, q.column) + (f" ({q.kind})" if q.field == "fc" and q.kind else "")
            )
        lines = [f"{how}: {', '.join(names)}" for how, names in by_unit.items()]
        lines += [f"{name} is {value} throughout" for name, value in self.constants.items()]
        carried = [f"carried through unread: {', '.join(map(repr, self.extras))}"] if self.extras else []
        return [*lines, *carried, *self.notes]


def lay_out(header: Header, mapped: dict[str, str], units: dict[str, str], title: str) -> Layout:
    layout = Layout(silenced=mapped.get("unmodelled") == "")
    chosen = _mapped(header, mapped, layout)
    taken = {column for candidates in chosen.values() for _, column in candidates}
    found = recognise([column for column in header.columns if column not in taken], mapped, layout.notes)
    taken |= {column for candidates in found.values() for _, column in candidates}
    _add_by_values([column for column in header.columns if column not in taken], found, mapped, layout)
    setups = {cell for _, column in (found | chosen).get("setup", ()) for cell in column.sample}
    setups = {word_or_blank("setup", cell) for cell in (*setups, layout.constants.get("setup", ""))}
    layout.also_peak = sort_loads(found, [name for name in mapped if mapped[name]], setups, layout.notes)
    _prefer_equivalent_strength(found, mapped)
    for name, candidates in found.items():
        chosen[name] = _best(name, candidates, layout)
    _settle_overlaps(chosen, mapped, layout)
    for name, candidates in chosen.items():
        for term, column in candidates:
            _add(layout, name, term, column, units)
    _add_sizes(header, layout, mapped, units)
    _add_conventions(layout, units)
    _require(header, layout)
    _check_units(layout, units)
    _add_spare(_spare(header, layout), layout, mapped, setups, title)
    return layout


def _add_by_values(spare: list[TableColumn], found: Found, mapped: dict[str, str], layout: Layout) -> None:
    for name in ("shape", "fc_type", "setup", "steel_type"):
        if name not in found and name not in mapped and (column := column_by_values(name, spare)):
            found[name] = [(term_of(name), column)]
            spare.remove(column)
            layout.loose |= {name} & {"setup", "steel_type"}


def _prefer_equivalent_strength(found: Found, mapped: dict[str, str]) -> None:
    """A strength that is already converted needs no fc_type, which tells of the one that it came from."""
    strengths = found.get("fc", [])
    converted = [(t, c) for t, c in strengths if t.kind and re.search("equiv|conver", c.heading.lower())]
    if converted and "fc_type" not in mapped and (converted == strengths or "fc_type" not in found):
        found["fc"] = converted
        found.pop("fc_type", None)


def _add_conventions(layout: Layout, units: dict[str, str]) -> None:
    """What the table as a whole says about the meaning of each row."""
    sizes = layout.quantities
    if "D" in sizes and sizes["D"].kind == "elliptical" and not layout.has("shape"):
        layout.constants["shape"] = "elliptical"
    if "B" in sizes:  # a width with no depth is a square, unless other rows give both
        both = "D" in sizes and sizes["D"].column.rows & sizes["B"].column.rows
        layout.width_stands_alone = "H" not in sizes and not both
    if layout.has("axis"):
        _add_axes(layout)
    for name, dimension in (("drifts", "strain"), *((end, "stiffness") for end in END_FIELDS)):
        meaning = layout.texts[name].meaning(SPECIMEN_HEADINGS) if name in layout.texts else None
        stated = meaning.unit if meaning and find_unit(meaning.unit) else default_unit(dimension, units)
        layout.factors[name] = unit_of(stated or OUR_UNITS[dimension], dimension).factor
    if layout.pushed and not layout.has("setup") and not layout.has("span"):
        layout.notes.append("with no setup or span, a row with a transverse load is a cantilever of height L")
    if layout.has("span") and layout.has("L"):  # the results show only the one that was used
        layout.extras[sizes["span"].column.heading] = sizes["span"].column.index


def _add_axes(layout: Layout) -> None:
    column, depth = layout.texts.get("axis"), layout.quantities.get("H")
    words = {
        word_or_blank("axis", cell) for cell in (column.sample if column else [layout.constants["axis"]])
    }
    if column and key_of(column.heading) == "bendingaxis" and depth and depth.column.unit_index is not None:
        # Denavit's database calls bending in the plane of H "strong" even where H is the shorter side.
        layout.axes = {"strong": "x", "weak": "y", "z": "weak"}
        note = "strong or x bends in the plane of H, weak or y in the plane of B, whichever is longer"
    else:
        eurocode, aisc = "z" in words, "x" in words or column is None
        layout.axes = {"y": "unknown" if eurocode == aisc else "strong" if eurocode else "y", "z": "weak"}
        letters = ", y is strong and z weak" if eurocode else ", as listed for x, and B for y" if aisc else ""
        note = f"D is the longer side for strong, the shorter for weak{letters}"
    layout.notes.append(f"axis: {note}")


def _add_spare(
    spare: list[TableColumn], layout: Layout, mapped: dict[str, str], setups: set[str], title: str
) -> None:
    """Columns that hold no field are carried through, and watched for things that we do not model."""
    layout.signs = signs_in([*spare, *(layout.texts[name] for name in sorted(layout.loose))])
    explained = {sign.position for sign in layout.signs if sign.topic}
    layout.title_topics = [topic for topic in topics_in(title) if all(s.topic != topic for s in layout.signs)]
    beams = layout.has("span") or bool(setups & {"beam", "four-point beam"})
    lateral = beams or "cantilever" in setups or layout.has("H_test") or layout.has("shear_span")
    needless = {"N_held": not lateral, "shear_span": not beams}
    refuse_lookalikes(
        [column for column in spare if column.index not in explained],
        lambda name: layout.has(name) or name in mapped or needless.get(name, False),
    )
    for column in spare:
        name = column.heading
        if name in layout.extras:
            name = f"{name} (column {column.index + 1})"
        layout.extras[name] = column.index


def _mapped(header: Header, mapped: dict[str, str], layout: Layout) -> Found:
    chosen = {}
    for name, wanted in mapped.items():
        if not wanted:
            continue
        is_heading = any(key_of(c.heading) == key_of(wanted) and not c.numeric for c in header.columns)
        is_value = is_word(name, wanted) if name in WORD_FIELDS else name == "drifts" and wanted[0] in "-±0."
        if is_value and not is_heading and not wanted.isdigit():
            layout.constants[name] = wanted
            continue
        column = header.find(name, wanted)
        meaning = column.meaning(SPECIMEN_HEADINGS)
        term = Term(name, _DIMENSIONS[name], "")
        if meaning and meaning.term.field == name:
            term = meaning.term
        elif meaning and name == "D" and meaning.term.field in ("B", "H"):
            term = term._replace(kind="any shape")
        chosen[name] = [(term, column)]
    return chosen


def _best(name: str, candidates: list[Candidate], layout: Layout) -> list[Candidate]:
    """The surest column for a field. Concrete strengths of different kinds can all stay."""
    ranked = sorted(candidates, key=lambda c: (not c[1].sample, c[0].rank, c[0].kind.startswith(("cu", "p"))))
    term, column = ranked[0]
    if name == "fc":
        ranked = [c for c in ranked if c[0].kind != "ambiguous" or c[1] is column]
        kinds = dict.fromkeys(term.kind for term, _ in ranked)
        if len(kinds) > 1:
            layout.notes.append("each row takes the first of its concrete strengths that is filled in")
            return [_best(name, [c for c in ranked if c[0].kind == kind], layout)[0] for kind in kinds]
    rivals = [c for t, c in ranked[1:] if t.rank == term.rank and c.sample and c.sample != column.sample]
    if rivals and name not in _LABELS and not (term.rank == DERIVED and term.kind):
        fix = f"choose with --map {name}=HEADING, or its number"
        raise InputError(f"{name} could be {listed([column, *rivals])}; {fix}")
    return [(term, column)]


def _settle_overlaps(chosen: Found, mapped: dict[str, str], layout: Layout) -> None:
    """Drop the columns that say again what another says, and refuse those that could be two things."""

    def drop(*names: str) -> None:
        for name in names:
            if name not in mapped:
                chosen.pop(name, None)

    if "Le" in chosen:
        if "L" in chosen and chosen["L"][0][0].rank == DERIVED:
            drop("L")
        if "L" not in chosen:
            drop("K", *END_FIELDS)
            layout.notes.append("the effective length is taken as the length between pins")
        elif "K" in chosen or "end_top" in chosen or "end_bottom" in chosen:
            drop("Le")
        else:
            layout.notes.append("K is the effective length over L")
    if "Le" in chosen:
        drop("ends")
    if "source" not in chosen:
        drop("year")
    if "H" in chosen and not {"L", "Le", "span"} & (chosen.keys() | mapped.keys()) and "H" not in mapped:
        term, column = chosen["H"][0]
        if term.kind == "height" or ("D" in chosen and "B" not in chosen):
            raise InputError(
                f"column {column.heading!r} could be the length or a side of the section; "
                f'say --map L="{column.heading}", or --map D="{column.heading}"'
            )
    if "H" in chosen and "D" in chosen and "B" not in chosen:
        raise InputError(f"{listed([chosen['D'][0][1], chosen['H'][0][1]])} are both depths; --map B=HEADING")


def _add(layout: Layout, name: str, term: Term, column: TableColumn, units: dict[str, str]) -> None:
    if not _DIMENSIONS[name]:
        layout.texts[name] = column
        return
    if term.rank == DERIVED and term.kind:
        unit = unit_of(term.kind, "length") if name != "t" else PLAIN._replace(side=term.kind[0])
        layout.quantities[name] = Quantity(name, "", column, unit, True, None, term.kind * (name == "t"))
        return
    if _STANDS_FOR.get(name) in units:
        units = {name: units[_STANDS_FOR[name]]} | units
    read = replace(quantity(name, column, SPECIMEN_HEADINGS, units), kind=term.kind)
    unlabelled_modulus = name in MODULI and not read.stated and read.unit_index is None
    if unlabelled_modulus and (unit_name := modulus_unit(name, column)) not in ("", "MPa"):
        read = replace(read, unit=unit_of(unit_name, "stress"), stated=True)
        layout.notes.append(f"{column.heading!r} has no unit, and its values can only be in {unit_name}")
    if name == "fc":
        layout.strengths.append(read)
    else:
        layout.quantities[name] = read


def _add_sizes(header: Header, layout: Layout, mapped: dict[str, str], units: dict[str, str]) -> None:
    """Columns such as "D×t×L (mm)", which hold several lengths in each cell."""
    for column in _spare(header, layout):
        name, unit = next(splits(column.heading))
        symbols = TIMES.split(name.strip())
        symbols[0] = symbols[0].rpartition(" ")[2]  # "Size D×t"
        terms = [SPECIMEN_HEADINGS.terms_for(symbol) for symbol in symbols]
        if len(terms) < 2 or not all(found and found[0].dimension == "length" for found in terms):
            continue
        for part, (term, *_) in enumerate(terms):
            derived = term.field in layout.quantities and not layout.quantities[term.field].dimension
            if (derived or not layout.has(term.field)) and term.field not in mapped:
                alone = replace(column, heading=term.field, unit=unit or column.unit)
                read = quantity(term.field, alone, SPECIMEN_HEADINGS, units)
                layout.quantities[term.field] = replace(read, column=column, part=(part, len(terms)))


def _spare(header: Header, layout: Layout) -> list[TableColumn]:
    used = {q.column for q in layout.numbers} | set(layout.texts.values())
    spare = [column for column in header.columns if column not in used]
    units = [TableColumn(c.unit_index, f"{c.heading} unit") for c in spare if c.unit_index is not None]
    return sorted(spare + units, key=lambda column: column.index)


def _require(header: Header, layout: Layout) -> None:
    needs = {"D": ("D", "H", "B"), "t": ("t",), "fy": ("fy",), "fc": ("fc", "filled")}
    missing = [name for name, names in needs.items() if not any(map(layout.has, names))]
    if missing:
        headings = ", ".join(repr(column.heading[:40]) for column in header.columns[:40])
        raise InputError(
            f"no column for {', '.join(missing)} among {headings}; name it with --map {missing[0]}=HEADING"
        )
    if layout.strengths and layout.strengths[0].kind == "ambiguous" and not layout.has("fc_type"):
        raise InputError(
            f"column {layout.strengths[0].column.heading!r} could be the Eurocode's cylinder strength or "
            "the Chinese prism strength (0.67 × cube); say --map fc_type=cylinder or --map fc_type=fck"
        )


def _check_units(layout: Layout, units: dict[str, str]) -> None:
    """Our own unit cannot be assumed in a table that is plainly in others."""
    foreign = [
        q for q in layout.numbers if q.unit.imperial or (q.field in ("D", "H", "B") and q.unit.factor != 1)
    ]
    for q in layout.numbers:
        rivals = [other for other in foreign if other.unit.imperial or other.dimension == q.dimension]
        unlabelled = not q.stated and q.unit_index is None and q.field in _UNCHECKED
        if (
            rivals
            and unlabelled
            and any(cell.strip("0., ") and cell.strip()[-1].isdigit() for cell in q.column.sample)
        ):
            raise InputError(
                f"column {q.column.heading!r} has no unit, while {rivals[0].column.heading!r} is in "
                f"{rivals[0].unit.name}; give it with --units {q.field}=UNIT"
            )
    fy = layout.quantities["fy"]
    if "system" in units and fy.unit.imperial and "stress" not in units and "fy" not in units:
        meaning = fy.column.meaning(SPECIMEN_HEADINGS)
        unlabelled = not (meaning and meaning.unit) and fy.unit_index is None
        if unlabelled and max(fy.column.values, default=0) > _STRONGEST_STEEL_KSI:
            raise InputError(
                f"--units {units['system']} reads {fy.column.heading!r} in ksi, but it reaches "
                f"{max(fy.column.values):g}; if the table is in mm and MPa, "
                f"use --output-units {units['system']}"
            )
    given = {q.field for q in layout.numbers} | {_STANDS_FOR.get(q.field) for q in layout.numbers}
    for name in units:
        if name in _DIMENSIONS and name not in given:
            layout.notes.append(f"--units {name} is not used: there is no such column")
