"""Decide which column of a specimen table holds which field, or refuse to."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from cfst.tables.cells.numerals import is_unknown
from cfst.tables.cells.text import key_of
from cfst.tables.cells.words import WORD_FIELDS, is_word
from cfst.tables.columns.header import Header, TableColumn, listed, named
from cfst.tables.columns.lookup import Term, splits
from cfst.tables.columns.quantities import PLAIN, Quantity, quantity
from cfst.tables.fields.lookalikes import refuse_lookalikes
from cfst.tables.fields.terms import DERIVED, PREDICTED, SPECIMEN_HEADINGS, USUAL
from cfst.tables.units import unit_of
from materials.errors import InputError

Candidate = tuple[Term, TableColumn]

TIMES = re.compile(r"\s*[×xX*]\s*")
_DIMENSIONS = SPECIMEN_HEADINGS.dimensions
_STANDS_FOR = {"H": "D", "Le": "L"}
_LABELS = ("id", "source", "year")
_RESULTS = ("N_test", "M_test", "um_test")
# A wrong unit in any other column gives a value that a Specimen refuses.
_UNCHECKED = ("L", "Le", "r", "e", "e_bottom", "e_lateral", "e_lateral_bottom", "bow", "preload", *_RESULTS)


@dataclass
class Layout:
    """`strengths` are the fc columns, of which a row uses its first filled one."""

    quantities: dict[str, Quantity] = field(default_factory=dict)
    strengths: list[Quantity] = field(default_factory=list)
    texts: dict[str, TableColumn] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    extras: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def numbers(self) -> list[Quantity]:
        return [*self.quantities.values(), *self.strengths]

    @property
    def width_stands_alone(self) -> bool:
        """Whether B with no depth is a square, and not a rectangle that has lost its depth."""
        filled = {
            name: self.quantities[name].column.rows for name in ("D", "H", "B") if name in self.quantities
        }
        return "H" not in filled and not filled.get("D", set()) & filled.get("B", set())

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


def lay_out(header: Header, mapped: dict[str, str], units: dict[str, str]) -> Layout:
    layout = Layout()
    chosen = _mapped(header, mapped, layout)
    taken = {column for candidates in chosen.values() for _, column in candidates}
    found = _recognised([column for column in header.columns if column not in taken], mapped, layout)
    for name, candidates in found.items():
        chosen[name] = _best(name, candidates, layout)
    _settle_overlaps(chosen, mapped, layout)
    for name, candidates in chosen.items():
        for term, column in candidates:
            _add(layout, name, term, column, units)
    _add_sizes(header, layout, mapped, units)
    spare = _spare(header, layout)
    for name in ("shape", "fc_type"):
        if not layout.has(name) and name not in mapped:
            _find_by_values(name, spare, layout)
    if "D" in layout.quantities and layout.quantities["D"].kind == "elliptical" and not layout.has("shape"):
        layout.constants["shape"] = "elliptical"
    _require(header, layout)
    refuse_lookalikes(spare, lambda name: layout.has(name) or name in mapped)
    _check_units(layout, units)
    for column in spare:
        name = column.heading
        if name in layout.extras:
            name = f"{name} (column {column.index + 1})"
        layout.extras[name] = column.index
    return layout


def _mapped(header: Header, mapped: dict[str, str], layout: Layout) -> dict[str, list[Candidate]]:
    chosen = {}
    for name, wanted in mapped.items():
        if not wanted:
            continue
        is_heading = any(key_of(c.heading) == key_of(wanted) and not c.numeric for c in header.columns)
        if name in WORD_FIELDS and not is_heading and not wanted.isdigit() and is_word(name, wanted):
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


def _recognised(
    columns: list[TableColumn], mapped: dict[str, str], layout: Layout
) -> dict[str, list[Candidate]]:
    found = defaultdict(list)
    for column in columns:
        meaning = column.meaning(SPECIMEN_HEADINGS)
        if meaning is None:
            continue
        term = meaning.term
        if column.heading == "E" and term.field == "e" and not meaning.unit:
            term = _capital_e(column, columns, term, mapped)
        if key_of(column.heading) == "test" and not column.numeric:
            term = Term("id", "", "", DERIVED)
        if term.field in mapped or (term.field == "H" and "D" in mapped):
            continue
        if term.field in _RESULTS and term.rank > USUAL:
            # N_max and M_max are our own results; a bare N or n can be anything.
            own = column.heading in ("N_max", "M_max") or PREDICTED.search(column.group)
            if own or (term.rank == DERIVED and not meaning.unit) or not column.numeric:
                layout.notes.append(
                    f"{column.heading!r} is not taken as measured; --map {term.field} if it is"
                )
                continue
        # "D_in" is no surer than "D_out": it may be the bore, not inches.
        exact = next(splits(column.heading))[0].strip() == term.field and not column.heading.endswith("_in")
        if term.field == "forming" and not exact and not _holds("forming", column.sample, 0.9):
            continue
        found[term.field].append((term._replace(rank=0) if exact else term, column))
    return found


def _capital_e(column: TableColumn, columns: list[TableColumn], term: Term, mapped: dict[str, str]) -> Term:
    """A bare E is the modulus beside an e, and the eccentricity beside an Es."""
    others = {m.term.field for c in columns if c is not column and (m := c.meaning(SPECIMEN_HEADINGS))}
    if "e" in others or "e" in mapped:
        return Term("Es", "stress", "", DERIVED)
    if "Es" in others or "Es" in mapped or all(c.heading == c.heading.upper() for c in columns):
        return term
    raise InputError("column 'E' could be the modulus or the eccentricity; say --map Es=E or --map e=E")


def _holds(name: str, cells: list[str], share: float) -> bool:
    known = [cell for cell in cells if not is_unknown(cell)]
    return not known or sum(is_word(name, cell) for cell in known[:100]) > share * len(known[:100])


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


def _settle_overlaps(chosen: dict[str, list[Candidate]], mapped: dict[str, str], layout: Layout) -> None:
    """Drop the columns that say again what another says, and refuse those that could be two things."""

    def drop(*names: str) -> None:
        for name in names:
            if name not in mapped:
                chosen.pop(name, None)

    if "Le" in chosen:
        if "L" in chosen and chosen["L"][0][0].rank == DERIVED:
            drop("L")
        if "L" not in chosen:
            drop("K", "ends", "end_top", "end_bottom")
            layout.notes.append("the effective length is taken as the length between pins")
        elif "K" in chosen or "end_top" in chosen or "end_bottom" in chosen:
            drop("Le")
        else:
            layout.notes.append("K is the effective length over L")
    if {"K", "Le", "end_top", "end_bottom"} & chosen.keys():
        drop("ends")
    if "ti" not in chosen:
        drop("Di")  # the bore of a single tube
    if "source" not in chosen:
        drop("year")
    if "H" in chosen and not {"L", "Le"} & (chosen.keys() | mapped.keys()) and "H" not in mapped:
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


def _find_by_values(name: str, spare: list[TableColumn], layout: Layout) -> None:
    """A column headed "Type" or "Section" that is full of shapes, or of test pieces, says what it is."""
    # Not by initials: C and S could as well be column and stub.
    found = [
        c for c in spare if any(len(cell.encode()) > 2 and is_word(name, cell) for cell in c.sample[:100])
    ]
    found = [column for column in found if _holds(name, column.sample, 0.2)]
    if len(found) > 1:
        raise InputError(f"{name} could be {listed(found)}; choose with --map {name}=HEADING")
    if found:
        layout.texts[name] = found[0]
        spare.remove(found[0])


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
    given = {q.field for q in layout.numbers} | {_STANDS_FOR.get(q.field) for q in layout.numbers}
    for name in units:
        if name in _DIMENSIONS and name not in given:
            layout.notes.append(f"--units {name} is not used: there is no such column")
