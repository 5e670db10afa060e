"""The answer must not depend on how finely it is computed, or on which way round the column is stated."""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import CIRCLE, DEEP, MODELS, SQUARE, capacities, random_tubes, solved


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("solver", ["stub", "sine", "member"])
def test_the_number_of_points_does_not_move_the_capacity(model, solver):
    rows = random_tubes(1, 12, model)
    peaks_only = capacities(rows, model, solver=solver)
    for points in (50, 2000):
        assert capacities(rows, model, solver=solver, points=points, curves=True) == approx(
            peaks_only, rel=1e-4
        )


@pytest.mark.parametrize("model", MODELS)
def test_capacity_converges_with_the_mesh(model):
    rows = random_tubes(2, 30, model)
    finest = capacities(rows, model, mesh=400)
    coarse, default, fine = (
        np.abs(capacities(rows, model, mesh=mesh) / finest - 1).max() for mesh in (10, 40, 160)
    )
    assert default < 0.002
    assert coarse > 4 * default > 16 * fine


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("ratio", [1, 0, -0.5, -1])
def test_doubling_the_stations(model, ratio):
    rows = [s.replace(e_bottom=ratio * s.e) for s in random_tubes(3, 24, model)]
    assert capacities(rows, model, solver="member") == approx(
        capacities(rows, model, solver="member", stations=33), rel=0.003
    )


@pytest.mark.parametrize("ends", [("fixed", "fixed"), ("pinned", "fixed"), (500.0, 3000.0)])
def test_doubling_the_stations_with_restrained_ends(ends):
    rows = [
        s.replace(end_top=ends[0], end_bottom=ends[1])
        for s in random_tubes(4, 18, LD=(15, 50), eD=(0.02, 0.3))
    ]
    assert capacities(rows) == approx(capacities(rows, stations=33), rel=0.003)


def test_the_falling_branch_converges_with_the_stations():
    s, model = SQUARE.replace(t=3, fc=80, L=2000, e=20), cfst.get_model("han").replace(unloading=True)
    curves = [cfst.simulate(s, model=model, solver="member", stations=count) for count in (65, 129)]
    assert curves[0].N[-1] < 0.7 * curves[0].N_max
    deflections = []
    for r in curves:
        falling = slice(None, int(np.argmax(r.N)), -1)
        deflections.append(np.interp(0.8 * r.N_max, r.N[falling], r.um[falling]))
    assert deflections[0] == approx(deflections[1], rel=0.03)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("solver", ["sine", "member"])
def test_a_shrinking_member_tends_to_the_stub(model, solver):
    rows = [s.replace(L=s.D / 4, e=1e-5 * s.D) for s in random_tubes(5, 12, model)]
    assert capacities(rows, model, solver=solver) == approx(capacities(rows, model, solver="stub"), rel=0.005)


@pytest.mark.parametrize("model", MODELS)
def test_sine_is_close_to_member(model):
    rows = random_tubes(6, 30, model)
    assert capacities(rows, model, solver="sine") == approx(
        capacities(rows, model, solver="member"), rel=0.035
    )


@pytest.mark.parametrize("model", ["calibrated", "han"])
def test_turning_a_member_over_or_round_changes_nothing(model):
    s = SQUARE.replace(L=4000)
    ends = [(50, -20), (-20, 50), (-50, 20), (20, -50)]
    rows = [s.replace(e=top, e_bottom=bottom) for top, bottom in ends]
    rows += [s.replace(e_lateral=top, e_lateral_bottom=bottom) for top, bottom in ends[::3]]
    loads = capacities(rows, model)
    assert loads == approx(loads[0], rel=1e-5)


def test_the_eccentricity_of_a_fixed_end_changes_nothing():
    s = CIRCLE.replace(L=5000, e=50, end_bottom="fixed")
    rows = [s.replace(e_bottom=e) for e in (0, 50, -80)] + [s.replace(e_lateral_bottom=90)]
    rows += [s.replace(e=-50, e_bottom=50, end_top="fixed", end_bottom="pinned")]
    loads = capacities(rows)
    assert loads == approx(loads[0], rel=1e-6)


@pytest.mark.parametrize("model", ["calibrated", "han", "liang"])
def test_a_row_gives_the_same_alone_and_in_a_batch(model):
    rows = random_tubes(7, 8)
    rows += [DEEP, DEEP.replace(L=3000, e=5), DEEP.replace(L=2000, e=40, e_bottom=0, preload=100)]
    rows += [rows[1].replace(end_top="fixed"), rows[2].replace(e_bottom=0), rows[4].replace(preload=50)]
    for chosen in (cfst.get_model(model), cfst.get_model(model).replace(unloading=True)):
        assert capacities(rows, chosen) == approx(
            [cfst.simulate(s, model=chosen).N_max for s in rows], rel=1e-4
        )


@pytest.mark.parametrize("L", [1200, 6000])
@pytest.mark.parametrize("e_bottom", [0, 30, -30])
def test_a_very_stiff_spring_is_a_fixed_end(L, e_bottom):
    s = CIRCLE.replace(L=L, e=100, e_bottom=e_bottom)
    fixed, sprung = capacities([s.replace(end_top=end) for end in ("fixed", 1e9)])
    assert sprung == approx(fixed, rel=1e-3)


@pytest.mark.parametrize("L", [1600, 3000, 6000, 12000])
def test_fixed_ends_halve_the_length(L):
    """Between fixed ends, only 8/3π of a half-sine bow lies along the buckled shape."""
    s = CIRCLE.replace(L=L, end_top="fixed", end_bottom="fixed")
    fixed, like_for_like = capacities([s, s.replace(bow=3 * np.pi / 8 * L / 1000)])
    assert like_for_like == approx(capacities([CIRCLE.replace(L=L / 2)], solver="member")[0], rel=0.003)
    assert 1 < fixed / capacities([CIRCLE.replace(L=L, K=0.5)])[0] < 1.035


def test_the_strain_limit_at_an_end_hinge_does_not_depend_on_the_stations():
    rows = [
        s.replace(e_bottom=0, end_top=3 * s.Es * s.Is / s.L / 1e6, end_bottom="fixed", bow=s.L / 1000)
        for s in random_tubes(8, 18, LD=(3, 10), eD=(1, 3))
        if s.e
    ]
    cases = solved(rows)
    assert (~cases["peak_reached"]).sum() >= 6
    assert cases["N_max"] == approx(capacities(rows, stations=129), rel=0.005)
