"""Refuse a table that lacks a field, or whose units are in doubt."""

from cfst.reading.columns.header import Header
from cfst.reading.fields.layout import Layout
from cfst.reading.fields.recognising import RESULTS
from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst_common.errors import InputError
from cfst_fibre.fields import ECCENTRICITY_FIELDS, INNER_SECTION_FIELDS

STANDS_FOR = {"H": "D", "Le": "L"}
# A wrong unit in any other column gives a value that a Specimen refuses.
_UNCHECKED = {"L", "Le", "span", "shear_span", "r", "Di", "ti", "bar_cover", "bow", "preload", "N_held"}
_UNCHECKED.update(ECCENTRICITY_FIELDS, INNER_SECTION_FIELDS, RESULTS)
_STRONGEST_STEEL_KSI = 200
_LARGEST_TEST_KN = 200_000


def require_fields(header: Header, layout: Layout) -> None:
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


def check_units(layout: Layout, units: dict[str, str]) -> None:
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
        if unlabelled and q.dimension == "force" and max(q.column.values, default=0) > _LARGEST_TEST_KN:
            raise InputError(
                f"column {q.column.heading!r} has no unit and reaches {max(q.column.values):,.0f}; "
                f"say which with --units {q.field}=N or --units {q.field}=kN"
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
    given = {q.field for q in layout.numbers} | {STANDS_FOR.get(q.field) for q in layout.numbers}
    for name in units:
        if name in SPECIMEN_HEADINGS.dimensions and name not in given:
            layout.notes.append(f"--units {name} is not used: there is no such column")
