"""Every field is read under its own name, and results read back as the inputs that they came from."""

import json
import subprocess
import sys

import pytest

import cfst
from cfst.reading.fields.terms import SPECIMEN_HEADINGS
from cfst.reading.specimens import read_specimens, stream_specimens
from cfst_common.warning_codes import MEANINGS
from cfst_fibre.fields import FIELDS, FLAG, NUMBER_FIELDS, TEXT

TUBE = {"shape": "rectangular", "D": 300, "B": 200, "t": 5, "fy": 350, "fc": 40}
# Fields that mean nothing alone, with the others that they need.
TOGETHER = [
    {"Di": 80, "ti": 3, "fyi": 300, "fci": 50},
    {"bars": 4, "bar_diameter": 12, "bar_cover": 20, "fy_bar": 500},
    {"inner_d": 100, "inner_bf": 60, "inner_tw": 4, "inner_tf": 6, "fy_inner": 275},
    {"steel_type": "stainless", "n_steel": 6},
    {"setup": "beam", "L": 2000, "shear_span": 600},
]
TEXTS = {"shape": "elliptical", "fc_type": "cube100", "drifts": "0.01x3"}
TEXTS |= dict.fromkeys(("ends", "end_top", "end_bottom"), "fixed")
# For each of our units: another, and its size in ours.
OTHER_UNITS = {"mm": ("cm", 10), "MPa": ("GPa", 1000), "kN": ("MN", 1000), "kN m": ("N·m", 0.001)}


def row_with(name):
    """A row that gives this field, at a value other than its default."""
    field = FIELDS[name]
    if name in TEXTS:
        return TUBE | {name: TEXTS[name]}
    if field.unit == FLAG:
        return TUBE | {name: not field.default}
    if field.unit == TEXT:
        return TUBE | {name: field.words[-1] if field.words else "Some text"}
    value = {"MPa": 150_000 if name == "Es" else 450, "1": 0.5}.get(field.unit, 30)
    return {name: value} | TUBE | next((group for group in TOGETHER if name in group), {})


def value_read(row, name):
    stream = stream_specimens([row])
    assert stream.extra_columns == []
    (chunk,) = stream.chunks(1)
    return getattr(chunk.batch(), name)[0]


@pytest.mark.parametrize("name", FIELDS)
def test_every_field_is_read_under_its_own_name(name):
    row = row_with(name)
    assert row[name] != FIELDS[name].default
    assert value_read(row, name) == row[name]


@pytest.mark.parametrize("name", [name for name in FIELDS if FIELDS[name].unit in OTHER_UNITS])
def test_every_field_is_converted_to_the_unit_that_it_declares(name):
    row = row_with(name)
    expected = row.pop(name)
    unit, size = OTHER_UNITS[FIELDS[name].unit]
    assert value_read(row | {f"{name} ({unit})": expected / size}, name) == pytest.approx(expected)


@pytest.mark.parametrize(("name", "word"), [(name, word) for name in FIELDS for word in FIELDS[name].words])
def test_every_word_that_a_field_lists_is_read(name, word):
    assert value_read(TUBE | {"L": 900, name: word.upper()}, name) == word


def test_only_numbers_have_a_dimension():
    assert {name for name in FIELDS if SPECIMEN_HEADINGS.dimensions[name]} == NUMBER_FIELDS


# The fields are added before the rest of cfst is imported, as they would be by an edit to fields.py.
WITH_NEW_FIELDS = """
import json, sys
from cfst_fibre import fields
from cfst_fibre.fields import FLAG, TEXT, Field

for name, field in {
    "liner_t": Field("mm", ""),
    "liner_E": Field("MPa", ""),
    "liner_strain": Field("1", ""),
    "breadth": Field("mm", "also a synonym of B"),
    "age": Field("days", ""),
    "painted": Field(FLAG, "", False),
    "liner": Field(TEXT, "", "thin", ("thin", "extra-thick", "none")),
    "photo": Field(TEXT, "", ""),
}.items():
    fields.FIELDS[name], fields.DEFAULTS[name] = field, field.default
    if field.unit not in (TEXT, FLAG):
        fields.NUMBER_FIELDS |= {name}

from cfst.reading.specimens import stream_specimens
from cfst_common.errors import InputError

for row, options, name in json.load(sys.stdin):
    try:
        stream = stream_specimens([row], **options)
        batch = next(stream.chunks(1)).batch()
        print(json.dumps([batch.refused.get(0, getattr(batch, name).item(0)), stream.extra_columns]))
    except InputError as error:
        print(json.dumps([str(error), []]))
"""
NEW_FIELD_CASES = [
    ({"liner_t": 2}, {}, "liner_t", 2),
    ({"Liner t (in)": 2}, {}, "liner_t", 50.8),
    ({"liner_t": 2}, {"units": {"liner_t": "cm"}}, "liner_t", 20),
    ({"Lining": 2}, {"columns": {"liner_t": "Lining"}}, "liner_t", 2),
    ({"liner_E (GPa)": 230}, {}, "liner_E", 230_000),
    ({"liner_strain": 0.015}, {}, "liner_strain", 0.015),
    ({"liner_strain (%)": 2}, {}, "liner_strain", 0.02),
    ({"breadth": 7}, {}, "breadth", 7),
    ({"age": 28}, {}, "age", 28),
    ({"age (days)": 28}, {}, "age", 28),
    ({"painted": "Yes"}, {}, "painted", True),
    ({"liner": "Extra thick"}, {}, "liner", "extra-thick"),
    ({"liner": "none"}, {}, "liner", "none"),
    ({"liner": ""}, {}, "liner", "thin"),
    ({}, {"columns": {"liner": "none"}}, "liner", "none"),
    ({"photo": "Photos/A 1.png"}, {}, "photo", "Photos/A 1.png"),
    ({"liner": "red"}, {}, "liner", "the list, row 0: liner = 'red' is not one of thin, extra-thick, none"),
    (
        {"liner_t": 2, "L (in)": 40},
        {},
        "liner_t",
        "the list: column 'liner_t' has no unit, while 'L (in)' is in in; give it with --units liner_t=UNIT",
    ),
]


def test_a_new_field_needs_no_edit_to_the_reader():
    cases = json.dumps([(TUBE | row, options, name) for row, options, name, _ in NEW_FIELD_CASES])
    done = subprocess.run(
        [sys.executable, "-c", WITH_NEW_FIELDS], input=cases, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    found = [json.loads(line) for line in done.stdout.splitlines()]
    assert found == [[expected, []] for *_, expected in NEW_FIELD_CASES]


@pytest.mark.parametrize("others", [{}, {"status": "ok", "solver": "stub"}])
def test_no_warning_code_is_taken_for_a_feature(others):
    codes = [*MEANINGS, " ".join(MEANINGS)]
    table = read_specimens(TUBE | others | {"warning_codes": codes})
    assert [tube.unmodelled for tube in table] == [""] * len(codes)


@pytest.mark.parametrize("name", ["results.csv", "results.xlsx"])
def test_results_read_back_with_the_same_findings(tmp_path, name):
    source = TUBE | {"fc": [40, 250, 40], "CFRP layers": [0, 0, 2]}
    for turn in range(2):
        results = cfst.run(source)
        assert ["unmodelled" in codes.split() for codes in results.column("warning_codes")] == [
            False,
            False,
            True,
        ]
        assert results.column("warning_codes")[1]
        source = tmp_path / f"{turn}-{name}"
        results.to_table(source)
        table = read_specimens(source)
        assert "warning_codes" in table.extra_columns
        assert [tube.unmodelled for tube in table] == ["", "", "a wrapping (column 'CFRP layers')"]
