"""Decide which column of a specimen table holds which field, or refuse to."""

import re
from dataclasses import replace

from cfst.reading.cells.pieces import kind_named
from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import WORD_FIELDS, is_word, word_or_blank
from cfst.reading.columns.header import Header, TableColumn, listed
from cfst.reading.columns.lookup import DERIVED, EXACT, Term
from cfst.reading.columns.quantities import PLAIN, Quantity, default_unit, quantity
from cfst.reading.fields.ambiguous import MODULI, modulus_unit
from cfst.reading.fields.by_values import column_by_values
from cfst.reading.fields.layout import TIMES, Doubt, Layout
from cfst.reading.fields.loads import sort_loads
from cfst.reading.fields.moments import MOMENT_UNDER_LOAD, end_moments
from cfst.reading.fields.radius import doubts_about_radius
from cfst.reading.fields.recognising import Candidate, Found, our_results, recognise
from cfst.reading.fields.refusals import check_units, refuse_lookalikes, refuse_odd_units, require_fields
from cfst.reading.fields.terms import LABELS, LENGTHS, SPECIMEN_HEADINGS, term_of
from cfst.reading.fields.unmodelled import Feature, Sign, features_in, signs_in
from cfst.reading.fields.unread import doubts_about
from cfst.reading.units import OUR_UNITS, find_unit, unit_of
from cfst_common.errors import InputError
from cfst_fibre.fields import END_FIELDS, MEASURED_FIELDS

_DIMENSIONS = SPECIMEN_HEADINGS.dimensions
_TAKES_UNIT_OF = {"H": "D", "Le": "L"}  # --units D=in covers a depth that is headed H
_NUMBERS_IN_TEXT = {"drifts": "strain"} | dict.fromkeys(END_FIELDS, "stiffness")


def lay_out(header: Header, mapped: dict[str, str], units: dict[str, str], title: str) -> Layout:
    layout = Layout(denied={name for name, wanted in mapped.items() if not wanted})
    predicted = our_results(header.columns)

    chosen = _mapped(header, mapped, layout)
    unmapped = _without(header.columns, chosen)
    found = _candidates([column for column in unmapped if column not in predicted], mapped, layout)
    setups = _stated_setups(found | chosen, layout)
    if setups - {""} == {"cantilever"}:
        _add_ends_by_values(unmapped, found, mapped)
    layout.also_peak = sort_loads(found, [name for name in mapped if mapped[name]], setups, layout.notes)
    _prefer_equivalent_strength(found, mapped)
    for name, candidates in found.items():
        chosen[name] = _best_strengths(candidates, layout) if name == "fc" else [_best(name, candidates)]
    _drop_repeats(chosen, mapped, layout)
    _refuse_doubtful_depth(chosen, mapped)

    for name, candidates in chosen.items():
        for term, column in candidates:
            _add(layout, name, term, column, units)
    _add_joined_sizes(header, layout, mapped, units)
    _add_conventions(layout)
    _add_units_of_text(layout, units)

    require_fields(header, layout)
    check_units(layout, units)
    _note_unused_units(layout, units)

    spare = _spare(header, layout)
    watched = [column for column in spare if column not in predicted]
    _watch_for_unmodelled(watched, layout, title)
    _watch_for_lookalikes(watched, layout, mapped, setups)
    _watch_for_doubts(watched, layout, mapped)
    if layout.has("N_test") and "e" not in layout.denied:
        layout.moments = end_moments(watched, units)
    _add_extras(spare, layout)
    return layout


def _mapped(header: Header, mapped: dict[str, str], layout: Layout) -> Found:
    """The columns that --map names. A word that it gives for every row goes into the layout."""
    chosen = {}
    for name, wanted in mapped.items():
        if not wanted:
            continue
        if _is_constant(name, wanted, header):
            layout.constants[name] = wanted
        else:
            column = header.find(name, wanted)
            chosen[name] = [(_mapped_term(name, column), column)]
    return chosen


def _is_constant(name: str, wanted: str, header: Header) -> bool:
    """Whether `--map name=wanted` gives a value, and not a column's heading or number."""
    is_heading = any(key_of(c.heading) == key_of(wanted) and not c.numeric for c in header.columns)
    if is_heading or wanted.isdigit():
        return False
    if name == "drifts":
        return wanted.startswith(("-", "±", "0", "."))
    return name in WORD_FIELDS and is_word(name, wanted)


def _mapped_term(name: str, column: TableColumn) -> Term:
    """A column that --map names keeps what else its heading tells, such as the test piece."""
    meaning = column.meaning(SPECIMEN_HEADINGS)
    if meaning and meaning.term.field == name:
        return meaning.term
    if meaning and name == "D" and meaning.term.field in ("B", "H"):
        return term_of(name)._replace(kind="any shape")
    if name == "fc":
        return term_of(name)._replace(kind=kind_named(column.heading))
    return term_of(name)


def _without(columns: list[TableColumn], found: Found) -> list[TableColumn]:
    taken = {column for candidates in found.values() for _, column in candidates}
    return [column for column in columns if column not in taken]


def _candidates(columns: list[TableColumn], mapped: dict[str, str], layout: Layout) -> Found:
    """By their headings, and then by the words in the columns that are left."""
    found = recognise(columns, mapped, layout.notes)
    for name in ("shape", "fc_type", "setup", "steel_type"):
        if name in found or name in mapped:
            continue
        if column := column_by_values(name, _without(columns, found)):
            found[name] = [(term_of(name), column)]
            if name in ("setup", "steel_type"):
                layout.lenient.add(name)
    return found


def _stated_setups(found: Found, layout: Layout) -> set[str]:
    cells = {cell for _, column in found.get("setup", ()) for cell in column.sample}
    cells.add(layout.constants.get("setup", ""))
    return {word_or_blank("setup", cell) for cell in cells}


def _add_ends_by_values(columns: list[TableColumn], found: Found, mapped: dict[str, str]) -> None:
    """For cantilevers only: of a column, "double curvature" tells of the eccentricities."""
    if any(name in found or name in mapped for name in END_FIELDS):
        return
    for name in END_FIELDS:
        # A second column that is headed like the set-up would not be read as that.
        rivals = sorted(found.get("setup", []), key=_preference)[1:]
        spare = _without(columns, found) + [column for _, column in rivals]
        if column := column_by_values(name, spare):
            found[name] = [(term_of(name), column)]


def _prefer_equivalent_strength(found: Found, mapped: dict[str, str]) -> None:
    """A strength that is already converted needs no fc_type, which tells of the one that it came from."""
    strengths = found.get("fc", [])
    converted = [(t, c) for t, c in strengths if t.kind and re.search("equiv|conver", c.heading.lower())]
    if converted and "fc_type" not in mapped and (converted == strengths or "fc_type" not in found):
        found["fc"] = converted
        found.pop("fc_type", None)


def _preference(candidate: Candidate) -> tuple[bool, int, bool]:
    """Sorts filled columns before empty ones, then surer headings first, then cylinders before cubes."""
    term, column = candidate
    # A proof stress likewise gives way to a yield stress.
    second_best = term.kind.startswith(("cube", "prism", "proof"))
    return not column.sample, term.rank, second_best


def _best(name: str, candidates: list[Candidate]) -> Candidate:
    """The surest column for a field. Two that are equally sure must agree."""
    exact = [(term, column) for term, column in candidates if term.rank == EXACT]
    if name in MEASURED_FIELDS and exact:  # even when blank, it leaves the others to be predictions
        candidates = exact
    (term, column), *others = sorted(candidates, key=_preference)
    rivals = [c for t, c in others if t.rank == term.rank and c.sample and c.sample != column.sample]
    if rivals and name not in LABELS and not term.is_ratio:
        fix = f"choose with --map {name}=HEADING, or its number"
        raise InputError(f"{name} could be {listed([column, *rivals])}; {fix}")
    return term, column


def _best_strengths(candidates: list[Candidate], layout: Layout) -> list[Candidate]:
    """The surest column for each kind of test piece. An fck is kept only if it is the surest of all."""
    first, *others = sorted(candidates, key=_preference)
    by_piece = {first[0].kind: [first]}
    for term, column in others:
        if term.kind != "ambiguous":
            by_piece.setdefault(term.kind, []).append((term, column))
    if len(by_piece) > 1:
        layout.notes.append("each row takes the first of its concrete strengths that is filled in")
    return [_best("fc", alike) for alike in by_piece.values()]


def _drop_repeats(chosen: Found, mapped: dict[str, str], layout: Layout) -> None:
    """Drop the columns that say again what another says, unless --map names them."""

    def drop(*names: str) -> None:
        for name in names:
            if name not in mapped:
                chosen.pop(name, None)

    if "Le" in chosen:
        if any(term.rank == DERIVED for term, _ in chosen.get("L", ())):
            drop("L")
        if "L" not in chosen:
            drop("K", *END_FIELDS)
            layout.notes.append("the effective length is taken as the length between pins")
        elif chosen.keys() & {"K", "end_top", "end_bottom"}:
            drop("Le")
        else:
            layout.notes.append("K is the effective length over L")
    if "Le" in chosen:
        drop("ends")
    if "source" not in chosen:
        drop("year")


def _refuse_doubtful_depth(chosen: Found, mapped: dict[str, str]) -> None:
    """H is the depth of the section in some tables, and the height of the column in others."""
    if "H" not in chosen:
        return
    term, column = chosen["H"][0]
    second_depth = "D" in chosen and "B" not in chosen
    has_length = any(name in chosen or name in mapped for name in LENGTHS)
    if not has_length and "H" not in mapped and (term.kind == "height" or second_depth):
        raise InputError(
            f"column {column.heading!r} could be the length or a side of the section; "
            f'say --map L="{column.heading}", or --map D="{column.heading}"'
        )
    if second_depth:
        _, diameter = chosen["D"][0]
        raise InputError(f"{listed([diameter, column])} are both depths; --map B=HEADING")


def _add(layout: Layout, name: str, term: Term, column: TableColumn, units: dict[str, str]) -> None:
    if not _DIMENSIONS[name]:
        layout.texts[name] = column
        if name == "steel_type" and column.heading != name:  # "Steel type" may list any grades
            layout.lenient.add(name)
        return
    if term.is_ratio:
        layout.quantities[name] = _ratio(name, term, column)
        return
    if _TAKES_UNIT_OF.get(name) in units:
        units = {name: units[_TAKES_UNIT_OF[name]]} | units
    read = replace(quantity(name, column, SPECIMEN_HEADINGS, units), kind=term.kind)
    if name in MODULI and read.unit_is_assumed and column.heading != "ec":  # which could be an eccentricity
        unit_name = modulus_unit(name, column)
        if unit_name not in ("", "MPa"):
            read = replace(read, unit=unit_of(unit_name, "stress"), stated=True)
            layout.notes.append(f"{column.heading!r} has no unit, and its values can only be in {unit_name}")
    if name == "fc":
        layout.strengths.append(read)
    else:
        layout.quantities[name] = read


def _ratio(name: str, term: Term, column: TableColumn) -> Quantity:
    """A column such as L/D, which is a multiple of a side, or D/t, which is the inverse of one."""
    if name == "t":
        unit = PLAIN._replace(side=term.kind.removesuffix("/t"))
        return Quantity(name, "", column, unit, stated=True, unit_index=None, inverse=True)
    return Quantity(name, "", column, unit_of(term.kind, "length"), stated=True, unit_index=None)


def _add_joined_sizes(header: Header, layout: Layout, mapped: dict[str, str], units: dict[str, str]) -> None:
    """Columns such as "D×t×L (mm)", which hold several lengths in each cell."""
    for column in _spare(header, layout):
        names = _joined_sizes(column)
        for position, name in enumerate(names):
            only_as_ratio = name in layout.quantities and not layout.quantities[name].dimension
            if (only_as_ratio or not layout.has(name)) and name not in mapped:
                alone = replace(column, heading=name, unit=column.heading_unit or column.unit)
                read = quantity(name, alone, SPECIMEN_HEADINGS, units)
                layout.quantities[name] = replace(read, column=column, part=(position, len(names)))


def _joined_sizes(column: TableColumn) -> list[str]:
    """The fields that the heading joins with ×, if all of them are lengths."""
    first, *others = TIMES.split(column.symbol)
    if not others:
        return []
    names = []
    for symbol in (first.split(" ")[-1], *others):  # "Size D×t"
        terms = SPECIMEN_HEADINGS.terms_for(symbol)
        if not terms or terms[0].dimension != "length":
            return []
        names.append(terms[0].field)
    return names


def _add_conventions(layout: Layout) -> None:
    """What the table as a whole says about the meaning of each row."""
    depth, width = layout.quantities.get("D"), layout.quantities.get("B")
    if depth and depth.kind == "elliptical" and not layout.has("shape"):
        layout.constants["shape"] = "elliptical"
    if width:  # a width with no depth is a square, unless other rows give both
        rows_with_both = depth and depth.column.nonzero_rows & width.column.nonzero_rows
        layout.width_stands_alone = not layout.has("H") and not rows_with_both
    if layout.has("axis"):
        _add_axes(layout)
    if layout.has("span") and layout.has("L"):  # the results show only the one that was used
        span = layout.quantities["span"].column
        layout.extras[span.heading] = span.index


def _add_axes(layout: Layout) -> None:
    column, depth = layout.texts.get("axis"), layout.quantities.get("H")
    if column and key_of(column.heading) == "bendingaxis" and depth and depth.column.unit_index is not None:
        # Denavit's database calls bending in the plane of H "strong" even where H is the shorter side.
        layout.axes = {"strong": "x", "weak": "y", "z": "weak"}
        layout.notes.append(
            "axis: strong or x bends in the plane of H, weak or y in the plane of B, whichever is longer"
        )
        return
    # The Eurocodes name the axes y and z, and AISC x and y.
    cells = column.sample if column else [layout.constants["axis"]]
    words = {word_or_blank("axis", cell) for cell in cells}
    eurocode, aisc = "z" in words, "x" in words or column is None
    note = "axis: D is the longer side for strong, the shorter for weak"
    layout.axes = {"y": "unknown", "z": "weak"}
    if eurocode:
        note += ", y is strong and z weak"
        if not aisc:
            layout.axes["y"] = "strong"
    elif aisc:
        note += ", as listed for x, and B for y"
        layout.axes["y"] = "y"
    layout.notes.append(note)


def _add_units_of_text(layout: Layout, units: dict[str, str]) -> None:
    for name, dimension in _NUMBERS_IN_TEXT.items():
        column = layout.texts.get(name)
        has_numbers = column and any(re.search(r"\d", cell) for cell in column.sample)
        stated = column.unit_text if column and has_numbers else ""
        if not stated or (dimension in units and not find_unit(stated)):
            stated = default_unit(dimension, units) or OUR_UNITS[dimension]
        try:
            layout.factors[name] = unit_of(stated, dimension).factor
        except InputError as error:
            raise InputError(f"{name}: {error}; mend the heading, or use --units {dimension}=UNIT") from None


def _note_unused_units(layout: Layout, units: dict[str, str]) -> None:
    used = {q.field for q in layout.numbers} | {_TAKES_UNIT_OF.get(q.field) for q in layout.numbers}
    for name in units:
        if name in _DIMENSIONS and name not in used:
            layout.notes.append(f"--units {name} is not used: there is no such column")


def _spare(header: Header, layout: Layout) -> list[TableColumn]:
    """The columns that hold no field."""
    used = {q.column for q in layout.numbers} | set(layout.texts.values())
    spare = [column for column in header.columns if column not in used]
    units = [TableColumn(c.unit_index, f"{c.heading} unit") for c in spare if c.unit_index is not None]
    return sorted(spare + units, key=lambda column: column.index)


def _watch_for_unmodelled(spare: list[TableColumn], layout: Layout, title: str) -> None:
    layout.signs = signs_in(spare + [layout.texts[name] for name in sorted(layout.lenient)])
    if layout.has("M_test") and not layout.has("N_test"):  # a moment reached under some axial load
        for column in spare:
            meaning = column.meaning(SPECIMEN_HEADINGS)
            if meaning and meaning.term.field in ("N_test", "axial_ratio"):
                layout.signs.append(Sign(column.index, column.heading, Feature.HELD_LOAD))
                if "unmodelled" not in layout.denied:
                    layout.doubts.append(Doubt(column.index, MOMENT_UNDER_LOAD, "setup"))
    # A shape in the title is checked against each row's sizes instead.
    watched = {Feature.OTHER_SHAPE, *(sign.feature for sign in layout.signs)}
    layout.title_features = [feature for feature in features_in(title) if feature not in watched]


def _watch_for_lookalikes(
    spare: list[TableColumn], layout: Layout, mapped: dict[str, str], setups: set[str]
) -> None:
    beams = layout.has("span") or bool(setups & {"beam", "four-point beam"})
    lateral = beams or "cantilever" in setups or layout.has("H_test", "shear_span")
    needless = {"N_held": not lateral, "shear_span": not beams}
    unexplained = _unexplained(spare, layout)
    refuse_lookalikes(
        unexplained, settled=lambda name: layout.has(name) or name in mapped or needless.get(name, False)
    )
    refuse_odd_units(unexplained, settled=lambda name: layout.has(name) or name in mapped)


def _unexplained(spare: list[TableColumn], layout: Layout) -> list[TableColumn]:
    explained = {sign.position for sign in layout.signs if sign.feature}
    return [column for column in spare if column.index not in explained]


def _watch_for_doubts(spare: list[TableColumn], layout: Layout, mapped: dict[str, str]) -> None:
    if "r" not in mapped:
        layout.doubts += doubts_about_radius(layout)
    if "unmodelled" not in layout.denied:
        layout.doubts += doubts_about(_unexplained(spare, layout), layout, mapped)


def _add_extras(spare: list[TableColumn], layout: Layout) -> None:
    for column in spare:
        name = column.heading
        if name in layout.extras:
            name += f" (column {column.index + 1})"
        layout.extras[name] = column.index
