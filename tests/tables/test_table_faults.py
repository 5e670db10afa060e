"""Small synthetic tables that release 1.0.0 misread, with their right values under calibrated-1."""

import math
from pathlib import Path

import pytest

import cfst

DATA = Path(__file__).parent / "data"
SIX_PIECES = ["cube150", "cube150", "cube100", "cylinder150", "cylinder100", "cube"]


def solved(name, **options):
    return [cfst.simulate(row, model="calibrated-1") for row in cfst.read_specimens(DATA / name, **options)]


@pytest.mark.parametrize(
    ("name", "loads"),
    [("modulus-as-eccentricity.csv", [1096, 1841]), ("modulus-as-eccentricity-mpa.csv", [1096, 3435])],
)
def test_a_modulus_is_not_an_eccentricity(name, loads):
    assert [result.N_max for result in solved(name)] == pytest.approx(loads, abs=1)
    assert "--map N_test" not in "".join(cfst.read_specimens(DATA / name).notes)


def test_eurocode_axes():
    rows = [row.replace(braced=True) for row in cfst.read_specimens(DATA / "axis-yy-zz.csv")]
    loads = [cfst.simulate(row, model="calibrated-1").N_max for row in rows]
    assert loads == pytest.approx([706.9, 445.6], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("modulus-unread.csv", "Es", [196_000, 201_000]),
        ("fc-type-column-ignored.csv", "fc_type", SIX_PIECES),
        ("fc-type-symbols.csv", "fc_type", SIX_PIECES),
        ("fc-type-in-words.csv", "fc_type", ["cube150", "cube100", "cylinder150", "cube100", "cube70.7"]),
        ("fc-heading-with-word.csv", "fc", [37]),
        ("fc-heading-with-word.csv", "fc_type", ["cylinder"]),
        ("ref-no-as-id.csv", "id", ["specimen-1", "specimen-2"]),
        ("ref-no-as-id.csv", "source", ["Tests on short tubes, Laboratory Report 7, pp. 1-12, 2011"] * 2),
        ("unknown-shape-2.csv", "shape", ["round-ended"]),
        ("held-load-as-peak.csv", "N_test", [None]),
        ("held-load-as-peak.csv", "N_held", [700]),
        ("held-load-as-peak.csv", "H_test", [75]),
    ],
)
def test_field(name, field, values):
    assert [getattr(row, field) for row in cfst.read_specimens(DATA / name)] == values


def test_tonnes_per_square_centimetre():
    first, second = solved("unit-tscm.csv")
    assert first.N_max == pytest.approx(second.N_max, rel=1e-4)


def test_a_polygon_is_solved_as_one_or_refused_by_name():
    octagon, hexagon = cfst.read_specimens(DATA / "unknown-shape.csv")
    assert "shape octagonal" in octagon.message
    assert "shape hexagonal" in hexagon.message
    rows = cfst.read_specimens(DATA / "unknown-shape.csv", columns={"D": "B (mm)"})
    assert [(row.shape, row.D) for row in rows] == [("octagonal", 200), ("hexagonal", 200)]


def test_a_placeholder_for_a_formula_is_not_a_zero():
    (row,) = cfst.read_specimens(DATA / "uncalculated-formula.xlsx")
    assert "e = '#UNCALCULATED' is a formula with no stored value" in row.message


@pytest.mark.parametrize("columns", [None, {"L": "Span (mm)"}])
def test_a_beam_is_not_a_column(columns):
    (row,) = cfst.read_specimens(DATA / "beam-as-column.csv", columns=columns)
    assert (row.setup, row.L, row.shear_span, row.M_test) == ("beam", 3000, 1000, 85)


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("unread-bars.csv", "n bars"),
        ("unread-core-loading.csv", "Loading"),
        ("unread-inner-section.csv", "Inner section"),
        ("unread-sustained-load.csv", "Sustained load (kN)"),
        ("unread-temperature.csv", "Temperature (C)"),
    ],
)
def test_the_result_names_the_column_that_is_not_modelled(name, heading):
    (result,) = solved(name)
    assert any(repr(heading) in warning for warning in result.warnings)
    assert math.isnan(result.N_low)


def test_a_steel_that_hardens_like_stainless_is_warned_of():
    hardening, plain = solved("stainless-fu.csv")
    assert any("stainless" in warning for warning in hardening.warnings)
    assert not any("stainless" in warning for warning in plain.warnings)
