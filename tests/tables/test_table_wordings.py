"""Other laboratories' words and symbols for the same things. All tables are made up."""

import pytest

from cfst.reading.specimens import read_specimens
from cfst_common.errors import InputError

BASE = {"D": 200, "t": 5, "fy": 350, "fc": 40, "L": 1000}


def table(cells, without="", **options):
    return read_specimens({k: v for k, v in BASE.items() if k not in without.split()} | cells, **options)


@pytest.mark.parametrize(
    ("heading", "control", "other"),
    [
        ("Tmax", 20, 800), ("T (K)", 293, 873), ("Température", 20, 600), ("Temperatur", 20, 600),
        ("th (min)", 0, 90), ("tfrp", 0, 0.3), ("NL (kN)", 0, 500), ("Nsus", 0, 300), ("n", 0, 0.4),
        ("Duration of loading (days)", 0, 180), ("Last", "beide", "nur Beton"), ("Bewehrung", "-", "4x12"),
        ("Detail", "plain", "6Φ12"), ("As,r (mm2)", 0, 452), ("fyr", 0, 500), ("Insert", "none", "HEB 100"),
        ("Tube material", "S355", "6061-T6"), ("Initial stress ratio", 0, 0.4), ("Preload (%)", 0, 30),
        ("Infill", "C40", "none"), ("Comment", "", "hollow tube"), ("Querschnitt", "rund", "Achteck"),
        ("Is cube", 0, 1), ("Drift (%)", 0, 4), ("Inclination (deg)", 0, 9),
    ],
)  # fmt: skip
def test_only_the_row_that_has_it_is_warned(heading, control, other):
    plain, marked = table({heading: [control, other]})
    assert not plain.unmodelled
    assert repr(heading) in marked.unmodelled


@pytest.mark.parametrize(
    "cells",
    [{"Lab": "Fire Research Lab"}, {"Pressure (bar)": 200}, {"Weld type": "spiral"}, {"n": 3},
     {"Long-term strength": 50}, {"Load duration (min)": 12},
     {"Comment": "hollow", "filled": False, "fc": 0}],
)  # fmt: skip
def test_harmless_columns_stay_quiet(cells):
    assert not table(cells)[0].unmodelled


@pytest.mark.parametrize("load", [{"P (kN)": 500}, {"P/Po": 0.2}])
def test_a_moment_under_axial_load_is_no_beam_and_no_peak_load(load):
    (row,) = table({"Mmax (kNm)": 90} | load)
    assert row.N_test is None
    assert "a held axial load" in row.unmodelled


def test_an_assumed_cantilever_says_so_on_its_row():
    pushed = {"Axial load (kN)": 500, "Lateral load (kN)": 70}
    (caution,) = table(pushed)[0]._cautions
    assert caution.code == "input_assumed"
    assert "cantilever is assumed" in caution.text()
    assert not table(pushed, columns={"setup": "cantilever"})[0]._cautions


def test_an_ellipse_known_only_by_its_id_is_warned():
    ellipse, box = table({"id": ["EHS-1", "RHS-1"], "B": 100})
    assert "another shape" in ellipse.unmodelled
    assert not box.unmodelled


@pytest.mark.parametrize(
    ("cells", "field", "value"),
    [
        ({"Probeta": "cúbica"}, "fc_type", "cube"),
        ({"Sample": "150 mm cube"}, "fc_type", "cube150"),
        ({"Sample": "Cylinder 2"}, "id", "Cylinder 2"),
        ({"fc_type": "cyl 100/200"}, "fc_type", "cylinder100"),
        ({"fc_type": "150³"}, "fc_type", "cube150"),
        ({"fc_type": "cylindre 16x32"}, "fc_type", "cylinder160"),
        ({"Test": "flexure"}, "setup", "beam"),
        ({"Werkstoff": "Edelstahl"}, "steel_type", "stainless"),
        ({"E-Modul (GPa)": 205}, "Es", 205_000),
        ({"BC": "pin-roller"}, "end_bottom", "pinned"),
    ],
)
def test_words_are_read(cells, field, value):
    assert getattr(table(cells)[0], field) == value


def test_sizes_in_other_languages():
    (row,) = read_specimens({"Diâmetro": 200, "Espessura": 5, "Comprimento (m)": 3, "sσy": 350, "cσB": 40})
    assert (row.D, row.t, row.L, row.fy, row.fc) == (200, 5, 3000, 350, 40)


@pytest.mark.parametrize(("heading", "piece"), [("Cube str.", "cube"), ("Würfel 100 Mittel", "cube100")])
def test_a_mapped_strength_keeps_the_piece_that_its_heading_names(heading, piece):
    assert table({heading: 40}, "fc", columns={"fc": heading})[0].fc_type == piece


@pytest.mark.parametrize(
    ("cells", "without", "cause"),
    [
        ({"a": 100, "b": 50}, "D", "may hold D"),
        ({"Altura": 3000}, "L", "may hold L"),
        ({"4L/D": 40}, "L", "may hold L"),
        ({"2e/D": 0.5}, "", "may hold e"),
        ({"k": 4.1}, "", "may hold K"),
        ({"eo": [196.4, 201]}, "", "the modulus or the eccentricity"),
        ({"Span": 1500, "Pu": 90}, "L", "--map setup=beam"),
    ],
)
def test_a_column_that_could_change_the_answer_is_asked_about(cells, without, cause):
    with pytest.raises(InputError, match=cause):
        table(cells, without)


def test_a_span_and_a_peak_load_are_a_beam_once_that_is_said():
    (row,) = table({"Span": 1500, "Pu": 90}, "L", columns={"setup": "beam"})
    assert (row.L, row.H_test, row.N_test) == (1500, 90, None)


def test_a_column_of_steel_types_may_list_any_grade():
    rows = table({"Steel type": ["API X52", "Fe410", "20#", "904L", "aluminium"]})
    assert [row.steel_type for row in rows[:4]] == ["carbon", "carbon", "carbon", "stainless"]
    assert [bool(row.unmodelled) for row in rows] == [False, False, False, False, True]


@pytest.mark.parametrize("cells", [{"Geometry": ["nominal", "measured"]}, {"Profile": ["thin", "thick"]}])
def test_words_that_are_no_shape_refuse_nothing(cells):
    assert [row.shape for row in table(cells)] == ["circular", "circular"]
