"""Decide which column of a specimen table holds which field, or refuse to."""

import re
from dataclasses import replace

from cfst.reading.cells.pieces import kind_named
from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import WORD_FIELDS, is_word, word_or_blank
from cfst.reading.columns.header import Header, TableColumn, listed
from cfst.reading.columns.lookup import Term, splits
from cfst.reading.columns.quantities import PLAIN, Quantity, default_unit, quantity
from cfst.reading.fields.by_values import column_by_values
from cfst.reading.fields.checking import STANDS_FOR, check_units, require_fields
from cfst.reading.fields.layout import TIMES, Layout
from cfst.reading.fields.lookalikes import refuse_lookalikes
from cfst.reading.fields.recognising import (
    EXACT,
    MODULI,
    RESULTS,
    Candidate,
    Found,
    modulus_unit,
    our_results,
    recognise,
    sort_loads,
    term_of,
)
from cfst.reading.fields.terms import DERIVED, SPECIMEN_HEADINGS
from cfst.reading.fields.unmodelled import HELD_LOAD, OTHER_SHAPE, Sign, signs_in, topics_in
from cfst.reading.units import OUR_UNITS, find_unit, unit_of
from cfst_common.errors import InputError
from cfst_fibre.fields import END_FIELDS

_DIMENSIONS = SPECIMEN_HEADINGS.dimensions
_LABELS = ("id", "source", "year")


def lay_out(header: Header, mapped: dict[str, str], units: dict[str, str], title: str) -> Layout:
    layout = Layout(silenced=mapped.get("unmodelled") == "")
    chosen = _mapped(header, mapped, layout)
    taken = {column for candidates in chosen.values() for _, column in candidates}
    predicted = our_results(header.columns)
    taken.update(predicted)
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
    require_fields(header, layout)
    check_units(layout, units)
    spare = _spare(header, layout)
    _watch_spare([column for column in spare if column not in predicted], layout, mapped, setups, title)
    for column in spare:
        repeated = column.heading in layout.extras
        layout.extras[column.heading + f" (column {column.index + 1})" * repeated] = column.index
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


def _watch_spare(
    spare: list[TableColumn], layout: Layout, mapped: dict[str, str], setups: set[str], title: str
) -> None:
    """Columns that hold no field are watched for fields in disguise, and for things that we do not model."""
    layout.signs = signs_in([*spare, *(layout.texts[name] for name in sorted(layout.loose))])
    if layout.has("M_test") and not layout.has("N_test"):  # a moment reached under some axial load
        meanings = [(column, column.meaning(SPECIMEN_HEADINGS)) for column in spare]
        loads = [c for c, meaning in meanings if meaning and meaning.term.field in ("N_test", "axial_ratio")]
        layout.signs += [Sign(column.index, column.heading, HELD_LOAD) for column in loads]
    explained = {sign.position for sign in layout.signs if sign.topic}
    # A shape in the title is checked against each row's sizes instead.
    watched = {OTHER_SHAPE, *(sign.topic for sign in layout.signs)}
    layout.title_topics = [topic for topic in topics_in(title) if topic not in watched]
    beams = layout.has("span") or bool(setups & {"beam", "four-point beam"})
    lateral = beams or "cantilever" in setups or layout.has("H_test") or layout.has("shear_span")
    needless = {"N_held": not lateral, "shear_span": not beams}
    refuse_lookalikes(
        [column for column in spare if column.index not in explained],
        lambda name: layout.has(name) or name in mapped or needless.get(name, False),
    )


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
        elif name == "fc":
            term = term._replace(kind=kind_named(column.heading))
        chosen[name] = [(term, column)]
    return chosen


def _best(name: str, candidates: list[Candidate], layout: Layout) -> list[Candidate]:
    """The surest column for a field. Concrete strengths of different kinds can all stay."""
    if name in RESULTS:  # even when blank, a column of this very name leaves the others to be predictions
        candidates = [c for c in candidates if c[0].rank == EXACT] or candidates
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
        if name == "steel_type" and column.heading != name:  # "Steel type" may list any grades
            layout.loose.add(name)
        return
    if term.rank == DERIVED and term.kind:
        unit = unit_of(term.kind, "length") if name != "t" else PLAIN._replace(side=term.kind[0])
        layout.quantities[name] = Quantity(name, "", column, unit, True, None, term.kind * (name == "t"))
        return
    if STANDS_FOR.get(name) in units:
        units = {name: units[STANDS_FOR[name]]} | units
    read = replace(quantity(name, column, SPECIMEN_HEADINGS, units), kind=term.kind)
    unlabelled_modulus = name in MODULI and not read.stated and read.unit_index is None
    unlabelled_modulus &= column.heading != "ec"  # which could be an eccentricity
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
