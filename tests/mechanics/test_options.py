"""Preload, residual stress, unloading, local buckling and the common parameters."""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import CIRCLE, EC, ELASTIC, EMPTY, MODELS, PLASTIC, SQUARE, capacities, euler_load


@pytest.mark.parametrize("name", MODELS)
def test_the_options_are_off_in_built_in_models(name):
    model = cfst.get_model(name)
    assert not (model.unloading or model.local_buckling or model.residual_stress)


def test_a_preloaded_stubs_concrete_lags_by_the_preload_strain():
    stub = cfst.simulate(SQUARE.replace(preload=580), model=PLASTIC)
    assert (stub.N[0], stub.strain[0]) == approx((580, 0.001))
    assert stub.N_concrete == approx(140**2 * np.minimum(40e3 * (stub.strain - 0.001), 40) / 1e3, abs=1e-3)
    assert (stub.N_max, stub.strain_peak) == approx((2900 * 0.355 + 19.6 * 40, 0.002))


@pytest.mark.parametrize("solver", ["sine", "member"])
def test_a_preload_bends_the_bare_tube_and_locks_that_in(solver):
    s = CIRCLE.replace(L=10_000, bow=50, preload=150)
    bare, whole = euler_load(EMPTY.replace(L=10_000)), euler_load(s)
    r = cfst.simulate(s, model=ELASTIC, solver=solver, mesh=200, strain_limit=0.003)
    locked = 50 * 150 / (bare - 150)
    assert (r.N[0], r.um[0]) == approx((150, locked), rel=1e-3)
    assert r.um == approx((50 * r.N + (whole - bare) * locked) / (whole - r.N), rel=1e-3)


def test_a_preloaded_section_has_the_whole_bending_stiffness():
    r = cfst.moment_curvature(CIRCLE.replace(preload=400), N=900, model=ELASTIC, points=5)
    steel, concrete = 200 * CIRCLE.As, EC / 1e3 * CIRCLE.Ac
    assert r.strain == approx(400 / steel + 500 / (steel + concrete), rel=1e-4)
    assert approx(r.curvature * (200e3 * CIRCLE.Is + EC * CIRCLE.Ic) / 1e6, rel=1e-3) == r.M


@pytest.mark.parametrize("solver", ["sine", "member"])
def test_preload_weakens_a_column_steadily_from_nothing(solver):
    loads = capacities([CIRCLE.replace(L=4000, e=20, preload=N) for N in (0, 0.01, 200, 400)], solver=solver)
    assert loads[1] == approx(loads[0], rel=1e-4)
    assert loads[0] > 1.01 * loads[2] > 1.02 * loads[3]


def test_residual_stress_halves_the_tangent_modulus_but_not_the_squash_load():
    model = PLASTIC.replace(residual_stress=0.5)
    squash = 355 * EMPTY.As / 1e3
    # The Euler load is 1.5 times the squash load, so the tangent-modulus load is 0.75 times it.
    L = 1000 * np.sqrt(euler_load(EMPTY.replace(L=1000)) / (1.5 * squash))
    assert capacities([EMPTY, EMPTY.replace(L=L, bow=0)], model) == approx([squash, 0.75 * squash], rel=0.01)


@pytest.mark.parametrize("solver", ["sine", "member"])
def test_with_unloading_a_straight_column_passes_its_tangent_modulus_load(solver):
    """Shanley: it stays under the reduced-modulus load, which is about 2.2 times as much here."""
    model = PLASTIC.replace(steel=([0.001, 0.101], [200, 2200]))
    s = EMPTY.replace(L=1500, bow=0)
    tangent = euler_load(s) / 10
    assert capacities([s], model, solver=solver)[0] == approx(tangent, rel=0.005)
    assert 1.1 * tangent < capacities([s], model.replace(unloading=True), solver=solver)[0] < 2.2 * tangent


def test_a_fibre_that_reverses_is_elastic():
    s = EMPTY.replace(L=1500)
    r = cfst.simulate(s, model=PLASTIC.replace(steel=([0.001, 0.101], [200, 2200]), unloading=True))
    history = [r.fibres(point) for point in range(0, 200, 4)]
    far = np.argmin(history[0].y)
    strain, stress = (
        np.array([getattr(fibres, name)[far] for fibres in history]) for name in ("strain", "stress")
    )
    back = (np.arange(len(strain)) > np.argmax(strain) + 1) & (stress > -150)
    assert stress.max() > 205 and back.sum() > 3
    assert np.diff(stress[back]) == approx(200e3 * np.diff(strain[back]))


def test_unloading_changes_nothing_where_no_fibre_reverses():
    han = cfst.get_model("han")
    stubs = [cfst.simulate(SQUARE, model=han.replace(unloading=flag)).N for flag in (False, True)]
    assert stubs[1] == approx(stubs[0])
    rows = [CIRCLE.replace(L=5000, e=30)]
    assert capacities(rows, ELASTIC.replace(unloading=True)) == approx(capacities(rows, ELASTIC), rel=1e-5)


def test_a_slender_wall_buckles_before_it_yields():
    s = SQUARE.replace(t=1, filled=False, fc=0)
    share = 3.14 * (150 * (355 / 200e3) ** 0.5) ** -1.48
    assert capacities([s], PLASTIC.replace(local_buckling=True))[0] == approx(
        share * 0.355 * (150**2 - 148**2)
    )


def test_the_inner_tube_has_its_own_yield_stress():
    s = CIRCLE.replace(shape="double-skin", Di=100, ti=4, fyi=500)
    expected = np.pi * (355 * 5 * 195 + 500 * 4 * 96 + 40 * (95**2 - 50**2)) / 1e3
    assert capacities([s], PLASTIC)[0] == approx(expected)


@pytest.mark.parametrize("name", ["han", "liang", "sakino"])
def test_the_common_factors_scale_their_inputs(name):
    s = CIRCLE.replace(L=4000, fc_type="fck" if name == "han" else "cylinder")
    model = cfst.get_model(name).replace(parameters={"fy_factor": 1.2, "fc_factor": 0.8, "bow_factor": 3})
    assert capacities([s], model) == approx(capacities([s.replace(fy=426, fc=32, bow=12)], name))


def test_a_beam_row_gets_its_bending_capacity():
    for model in ("calibrated", "han"):
        assert cfst.simulate(SQUARE.replace(M_test=60, L=2000), model=model).M_max == approx(
            cfst.bending_capacity(SQUARE, model=model), rel=1e-4
        )
