"""The default model's rules for other shapes and steels, and their limits."""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import CIRCLE, EMPTY, SQUARE, capacities, random_tubes, solved

TUBES = [s.replace(shape="circular") for s in random_tubes(21, 6, Dt=(20, 90), fc=(25, 110))]
TUBES += [s.replace(L=None, e=0.0) for s in TUBES]


def default(rows):
    return capacities(rows, "calibrated")


@pytest.mark.parametrize(
    ("changes", "tolerance"),
    [
        (lambda s: {"shape": "polygonal", "sides": 360}, 1e-3),
        (lambda s: {"shape": "polygonal", "sides": 64}, 0.01),
        (lambda s: {"shape": "elliptical", "B": s.D}, 1e-9),
        (lambda s: {"shape": "elliptical", "B": 1.001 * s.D}, 3e-3),
        (lambda s: {"shape": "round-ended", "B": s.D}, 1e-9),
        (lambda s: {"shape": "round-ended", "B": 1.001 * s.D}, 3e-3),
        (lambda s: {"shape": "square", "r": s.D / 2}, 1e-9),
        (lambda s: {"shape": "square", "r": 0.499 * s.D}, 3e-3),
        (lambda s: {"shape": "double-skin", "Di": 0.02 * s.D, "ti": 0.1}, 2e-3),
        (lambda s: {"shape": "double-tube", "Di": 0.02 * s.D, "ti": 0.1}, 2e-3),
        (lambda s: {"shape": "double-tube", "Di": 0.6 * s.D, "ti": 1e-3}, 1e-3),
    ],
)
def test_each_shape_runs_into_the_circle(changes, tolerance):
    assert default([s.replace(**changes(s)) for s in TUBES]) == approx(default(TUBES), rel=tolerance)


@pytest.mark.parametrize(
    "changes",
    [
        {"shape": "polygonal", "sides": 4},
        {"r": 0.05},
        {"Di": 2, "ti": 0.1},
        {"Di": 70, "ti": 1e-3, "fci": None},
    ],
    ids=str,
)
def test_each_shape_runs_into_the_square(changes):
    squares = [s.replace(shape="square") for s in TUBES]
    others = [s.replace(**changes | ({"fci": s.fc} if "fci" in changes else {})) for s in squares]
    assert default(others) == approx(default(squares), rel=1e-3)


def test_a_round_ended_tube_is_a_rectangle_with_the_largest_corners():
    ovals = [s.replace(shape="round-ended", B=1.7 * s.D) for s in TUBES]
    assert default([s.replace(shape="rectangular", r=s.D / 2) for s in ovals]) == approx(default(ovals))


@pytest.mark.parametrize(
    "rows",
    [
        [SQUARE.replace(r=r) for r in np.linspace(0, 75, 151).tolist()],
        [SQUARE.replace(shape="polygonal", sides=sides) for sides in range(4, 40)],
    ],
    ids=["radius", "sides"],
)
def test_a_rounder_tube_confines_more(rows):
    strengths = solved(rows, "calibrated")["fcc"]
    assert strengths[-1] > 1.2 * strengths[0] and np.diff(strengths).min() > -1e-3 * strengths[0]


def test_a_rule_that_no_test_has_checked_says_so():
    rows = [
        CIRCLE.replace(shape=shape, B=300 if shape != "octagonal" else 0)
        for shape in ("octagonal", "elliptical", "round-ended")
    ]
    assert ["no test has checked" in text for text in solved(rows, "calibrated")["warnings"]] == [
        True,
        True,
        False,
    ]
    assert all("no confinement law" in text for text in solved(rows, "han")["warnings"])


@pytest.mark.parametrize("n", [5, 12])
@pytest.mark.parametrize("model", ["calibrated", "han", "sakino"])
def test_a_stainless_row_takes_the_ramberg_osgood_law(model, n):
    steel = cfst.laws(EMPTY.replace(steel_type="stainless", n_steel=n, fy=300, fu=650), model=model).steel
    stress = np.array([100, 200, 260, 300])
    assert steel(stress / 200e3 + 0.002 * (stress / 300) ** n) == approx(stress, rel=1e-3)


def test_stainless_and_carbon_rows_share_a_batch_and_a_users_law_is_kept():
    rows = [
        CIRCLE,
        CIRCLE.replace(steel_type="stainless"),
        CIRCLE.replace(steel_type="stainless", n_steel=15),
    ]
    together = default(rows)
    assert together == approx([default([s])[0] for s in rows]) and len(set(together)) == 3
    own = cfst.get_model("han").replace(steel=lambda strain, s: np.clip(s.Es * strain, -s.fy, s.fy))
    assert np.ptp(capacities(rows, own)) == 0


def test_a_carbon_steel_that_hardens_like_stainless_is_questioned():
    assert "stainless" in solved([CIRCLE.replace(fy=250, fu=640)])["warnings"][0]
    assert solved([CIRCLE.replace(fy=250, fu=640, steel_type="stainless")], "calibrated")["warnings"][0] == ""


CORNERED = cfst.get_model("han").replace(steel="elastic-plastic", cold_formed_corners=True)
BENT = SQUARE.replace(r=10, fu=490, filled=False, fc=0)


def test_cold_formed_corners_by_hand():
    # Karren's rule gives 618.7 MPa for fy 355, fu 490 and an inner radius of t.
    flats, corners = 4 * 130 * 5, np.pi * (10**2 - 5**2)
    assert capacities([BENT], CORNERED)[0] == approx((355 * flats + 618.7 * corners) / 1e3, rel=1e-4)
    corner_arm = 65 + 4 / (3 * np.pi) * (10**3 - 5**3) / (10**2 - 5**2)
    plastic = 355 * (130 * 5 * 145 + 2 * 5 * 130**2 / 4) + 618.7 * corners * corner_arm
    assert cfst.bending_capacity(BENT, model=CORNERED, strain_limit=0.15) == approx(plastic / 1e6, rel=2e-3)


@pytest.mark.parametrize(
    "changes", [{"r": 0}, {"forming": "hot-formed"}, {"r": 50}, {"shape": "circular", "r": 0}], ids=str
)
def test_corners_that_were_not_cold_formed_gain_nothing_and_say_so(changes):
    rows = [BENT.replace(L=2000, e=10, **changes), BENT.replace(L=2000, e=10)]
    cases, plain = solved(rows, CORNERED), capacities(rows, CORNERED.replace(cold_formed_corners=False))
    assert cases["N_max"][0] == approx(plain[0], rel=1e-4) and cases["N_max"][1] > 1.005 * plain[1]
    assert ["changes nothing" in text for text in cases["warnings"]] == [True, False]


def test_corners_show_in_the_fibres_of_every_solver():
    s = BENT.replace(filled=True, fc=40, L=1500)
    for row in (s.replace(L=None), s.replace(e=60, e_lateral=30), s.replace(setup="beam")):
        assert np.abs(cfst.simulate(row, model=CORNERED, points=20).fibres(-1).stress).max() == approx(
            618.7, abs=0.1
        )
