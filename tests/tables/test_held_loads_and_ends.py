"""Columns that tell of a held load or of the ends are read rightly, refused, or warned of on their rows."""

import pytest

import cfst
from cfst.reading.specimens import read_specimens

TUBE = {"D": 200, "t": 5, "fy": 350, "fc": 40, "L": 1500}
CANTILEVER = TUBE | {"setup": "cantilever"}


def codes(table, **options):
    return [[caution.code for caution in row._cautions] for row in read_specimens(table, **options)]


@pytest.mark.parametrize("setup", ["cantilever", "beam"])
@pytest.mark.parametrize(
    ("heading", "value"),
    [
        *((heading, 0.3) for heading in (
            "P/(Ag f'c)", "P/Agf'c", "N/(fc Ac)", "N/(As fy + Ac fc)", "Pu/(Ag f'c)", "P/Pn", "N/Npl,Rd",
            "NEd/Npl,Rd", "N/Ncr", "P/(0.85 fc Ag)", "σ0/fc", "P/(Ag f'c) (%)", "N/(fc·b·h)",
        )),
        *((heading, 20) for heading in (
            "Axial stress (MPa)", "Normal stress (ksi)", "σ0 (MPa)", "σN (N/mm2)", "fa (MPa)",
            "Np (kN)", "Nc (kN)", "Pc (kip)", "Fv (kN)", "Np",
        )),
    ],
)  # fmt: skip
def test_an_unread_axial_load_is_warned_of(setup, heading, value):
    table = TUBE | {"setup": setup, heading: [0, value]}
    assert codes(table) == [[], ["doubtful_member"]]
    assert "doubtful_member" not in codes(table | {"N_held": 500})[1]
    assert "doubtful_member" not in codes(table, columns={"N_held": ""})[1]


@pytest.mark.parametrize(
    "heading", ["Npl,Rd (kN)", "Ncr (kN)", "Py (kN)", "Vy (kN)", "Pu/Py", "Pexp/Pn", "Squash load (kN)"]
)
def test_a_beams_results_and_resistances_are_no_held_load(heading):
    assert codes(TUBE | {"setup": "beam", "H_test": 200, heading: 150}) == [[]]


def test_a_ratio_to_the_yield_load_says_how_it_was_taken():
    (row,) = read_specimens(CANTILEVER | {"P/Py": 0.3})
    assert (row.axial_ratio, codes(CANTILEVER | {"P/Py": 0.3})) == (0.3, [["input_assumed"]])


@pytest.mark.parametrize(
    "cells",
    [
        {"ends": "fixed"},
        {"boundary": "fixed"},
        {"boundary": "Double curvature"},
        {"Top": "fixed"},
        {"Top": "clamped", "Base": "fixed"},
        {"Test configuration": "double curvature"},
        {"Loading": "double-curvature bending"},
    ],
)
def test_a_held_top_is_two_cantilevers_of_half_the_height(cells):
    held, half = cfst.run([CANTILEVER | cells]), cfst.run([CANTILEVER | {"L": 750}])
    assert held.H_max == pytest.approx(half.H_max, rel=0.01)
    assert "double curvature" in held.warnings[0]


@pytest.mark.parametrize(
    "cells",
    [
        {"ends": "fixed-free"},
        {"boundary": "Free–fixed"},
        {"boundary": "fixed base, free top"},
        {"boundary": "cantilever"},
        {"Top": "free", "Base": "fixed"},
        {"Remarks": "not in double curvature"},
        {"Remarks": "fixed base"},
    ],
)
def test_a_free_top_stays_free(cells):
    stated, plain = cfst.run([CANTILEVER | cells]), cfst.run([CANTILEVER])
    assert stated.H_max == pytest.approx(plain.H_max)
    assert stated.warnings.tolist() == plain.warnings.tolist()


@pytest.mark.parametrize("ends", ["fixed-free", "double curvature"])
def test_a_column_cannot_have_a_cantilevers_ends(ends):
    assert cfst.run([TUBE | {"ends": ends}]).status.tolist() == ["invalid_input"]


@pytest.mark.parametrize(
    ("base", "heading", "cells"),
    [
        (CANTILEVER, "Remarks", ["weld cracked", "tested in double curvature"]),
        (CANTILEVER, "Remarks", ["fixed base", "top rotation restrained"]),
        (CANTILEVER, "Curvature", ["single", "double"]),
        (CANTILEVER, "Top", ["free", "guided"]),
        (CANTILEVER, "Top fixed", ["no", "yes"]),
        (CANTILEVER, "Test configuration", ["single curvature", "double curvature"]),
        (CANTILEVER | {"end_bottom": "fixed"}, "Rig", ["fixed-free", "fixed-fixed"]),
        (TUBE, "Top", ["pinned", "fixed"]),
        (TUBE, "Base", ["pinned", "fixed"]),
        (TUBE | {"e": 20}, "Bending", ["single curvature", "double curvature"]),
    ],
)
def test_unread_words_about_the_ends_are_warned_of(base, heading, cells):
    assert codes(base | {heading: cells}) == [[], ["doubtful_member"]]
    assert codes(base | {heading: cells}, columns={"ends": ""}) == [[], []]
