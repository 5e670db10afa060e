"""Bad input is refused by name, doubtful results carry a warning, and one row never stops another."""

import numpy as np
import pytest
from pytest import approx

import cfst
from cfst_fibre.specimens.member import Rejected
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve

from .common import CIRCLE, DEEP, EMPTY, SQUARE, capacities, solved

SKINS = CIRCLE.replace(shape="double-skin", Di=80, ti=3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"t": 100}, "t = 100 mm leaves no core"),
        ({"fy": -355}, "fy = -355 must be positive"),
        ({"fc": -40}, "fc = -40 must be positive"),
        ({"fc": 0}, "fc is missing"),
        ({"fy": float("nan")}, "fy = nan is not a finite"),
        ({"t": "5"}, "t = '5' is not a number"),
        ({"shape": "circluar"}, "unknown shape 'circluar'. Did you mean 'circular'"),
        ({"Es": 200}, "Es = 200 .* GPa"),
        ({"D": 0.14}, "D = 0.14 .* in m "),
        ({"fc": 5800}, "fc = 5800 .* psi"),
        ({"L": 3}, "L = 3 .* in m"),
        ({"L": 3000, "bow": 1000}, "not L/bow"),
        ({"shape": "rectangular", "B": 0}, "B is missing"),
        ({"B": 150}, "B = 150 differs from D"),
        ({"shape": "square", "r": 101}, "r = 101"),
        ({"fc_type": "core"}, "fc_type = 'core'"),
        ({"end_top": "free"}, "end_top = 'free'"),
        ({"end_bottom": -5.0}, "end_bottom = -5"),
        ({"K": 0.7, "end_top": "fixed"}, "either K or restrained ends"),
        ({"preload": -1}, "preload"),
        ({"filled": False}, "not filled"),
        ({"shape": "double-skin", "Di": 195, "ti": 3}, "Di = 195"),
    ],
    ids=str,
)
def test_impossible_specimens(changes, message):
    with pytest.raises(cfst.CfstError, match=message) as caught:
        CIRCLE.replace(**changes)
    assert caught.value.status == "invalid_input"


@pytest.mark.parametrize(
    ("s", "options", "status", "message"),
    [
        (CIRCLE, {"model": "hann"}, "invalid_input", "unknown model 'hann'. Did you mean 'han'"),
        (CIRCLE, {"solver": "fe"}, "invalid_input", "unknown solver"),
        (CIRCLE, {"points": 2}, "invalid_input", "points = 2"),
        (CIRCLE, {"mesh": 10**6}, "invalid_input", "mesh"),
        (CIRCLE, {"strain_limit": 2}, "invalid_input", "not % or µε"),
        (CIRCLE.replace(e=10), {}, "invalid_input", "L is missing"),
        (CIRCLE.replace(L=3000, e_lateral=5, braced=True), {}, "invalid_input", "braced"),
        (SQUARE, {"model": "zhou"}, "not_covered", "zhou has no law for shape square"),
        (
            CIRCLE.replace(L=3000, e=10, e_bottom=0),
            {"solver": "sine"},
            "not_covered",
            "use the member solver",
        ),
        (CIRCLE.replace(L=3000, K=2), {"solver": "member"}, "not_covered", "takes no K"),
        (CIRCLE.replace(preload=2000), {}, "not_covered", "cannot carry the preload"),
        (
            CIRCLE.replace(L=9000, preload=800),
            {"solver": "member"},
            "not_covered",
            "cannot carry the preload",
        ),
    ],
)
def test_what_cannot_be_solved(s, options, status, message):
    with pytest.raises(cfst.CfstError, match=message) as caught:
        cfst.simulate(s, **options)
    assert caught.value.status == status


@pytest.mark.parametrize("N", [5000, -2000])
def test_a_load_beyond_the_section(N):
    with pytest.raises(cfst.CfstError, match="cannot carry this axial load"):
        cfst.moment_curvature(CIRCLE, N=N, model="zhou")


@pytest.mark.parametrize(
    ("changes", "solver"),
    [
        ({}, "stub"),
        ({"L": 400}, "stub"),
        ({"L": 401}, "sine"),
        ({"L": 800, "braced": True}, "stub"),
        ({"L": 400, "K": 2}, "sine"),
        ({"L": 300, "e": 1}, "sine"),
        ({"L": 2000, "e": 10, "e_bottom": 9}, "member"),
        ({"L": 2000, "e_lateral": 10}, "member"),
        ({"L": 2000, "end_top": "fixed"}, "member"),
    ],
    ids=str,
)
def test_what_auto_picks(changes, solver):
    assert solved([DEEP.replace(**changes)])["solver"][0] == solver


@pytest.mark.parametrize(
    ("s", "solver", "warning"),
    [
        (CIRCLE.replace(L=3000), "stub", "ignores this specimen's length"),
        (CIRCLE.replace(N_test=2.5e6), "auto", "is it in kN"),
        (CIRCLE.replace(fu=300), "auto", "fu is under fy"),
        (CIRCLE.replace(L=16_000, e=1000, fy=900), "auto", "over L/20"),
        (CIRCLE.replace(L=5000, e=10, bow=-10), "auto", "use the member solver"),
        (CIRCLE.replace(L=5000, e=50, end_top="fixed", end_bottom="fixed"), "auto", "both ends are fixed"),
        (DEEP.replace(L=6000, e=5, preload=350), "auto", "weak axis"),
        (DEEP.replace(shape="elliptical"), "auto", "confinement law for elliptical"),
        (SKINS, "auto", "confinement law for double-skin"),
        (EMPTY, "auto", "buckle inwards"),
    ],
)
def test_cautions(s, solver, warning):
    assert warning in solved([s], solver=solver)["warnings"][0]


def test_bad_rows_keep_their_places_and_stop_no_others():
    good = [CIRCLE, CIRCLE.replace(L=3000, e=20), CIRCLE.replace(L=3000, e=20, e_bottom=0)]
    rows = [Rejected("r", "t is missing"), good[0], SQUARE, good[1].replace(preload=5000), good[1]]
    rows += [CIRCLE.replace(e=5), good[2].replace(preload=5000), good[2]]
    solution = solve(rows, cfst.get_model("zhou"), Settings())
    cases = solution.cases
    assert cases["status"].tolist() == [
        *("invalid_input", "ok", "not_covered", "not_covered"),
        *("ok", "invalid_input", "not_covered", "ok"),
    ]
    ok = cases["status"] == "ok"
    assert cases["N_max"][ok] == approx(capacities(good, "zhou"), rel=1e-5)
    assert np.isnan(cases["N_max"][~ok]).all() and all(cases["message"][~ok])
    assert (
        sum(np.diff(solution.curves[kind].offsets) for kind in ("stub", "sine", "member")).tolist()
        == (200 * ok).tolist()
    )


def test_a_valid_row_is_not_refused_for_a_value_derived_from_it():
    assert len(capacities([SKINS, SKINS.replace(Di=8, ti=1)])) == 2
    own = cfst.get_model("liang").replace(pressure=lambda s: 1.0)
    assert solved([CIRCLE, CIRCLE.replace(fc=6, fc_type="cube")], own)["fc_cylinder"] == approx([40, 4.8])
