"""A result's fibres sum to its forces, and it survives a file."""

import pickle

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import CIRCLE, DEEP, SQUARE

CASES = {
    "stub": SQUARE.replace(r=15, L=450),
    "preloaded stub": CIRCLE.replace(preload=500),
    "sine": CIRCLE.replace(L=3000, e=-30),
    "effective length": CIRCLE.replace(L=3000, K=1.5),
    "weak axis": DEEP.replace(L=3000),
    "strong axis": DEEP.replace(L=3000, e=5),
    "strong axis, short": DEEP.replace(L=380, e=0.01),
    "strong axis, as B": DEEP.replace(D=100, B=200, L=3000, e_lateral=5),
    "preloaded sine": SQUARE.replace(L=3000, e=20, preload=200),
    "member": CIRCLE.replace(L=5000, e=60, e_bottom=-20, end_bottom=800.0, preload=150),
    "biaxial": DEEP.replace(L=2500, e=-60, e_lateral=30, e_lateral_bottom=0),
    "double skin": CIRCLE.replace(shape="double-skin", Di=90, ti=3, fyi=460, L=3000, e=20),
}


def assert_sums(result, point, tolerance):
    fibres, curve = result.fibres(point), result.curve
    force = fibres.stress * fibres.area / 1e3
    scale = np.abs(force).sum()
    assert force.sum() == approx(curve["N"][point], abs=tolerance * scale)
    for name, arm in (("M", fibres.y), ("M_lateral", fibres.x)):
        expected = curve[name][point] if name in curve else 0
        assert force @ arm / 1e3 == approx(expected, abs=tolerance * scale * 0.05)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("model", ["calibrated", "liang"])
@pytest.mark.parametrize("unloading", [False, True])
def test_fibres_sum_to_the_curve(name, model, unloading):
    result = cfst.simulate(CASES[name], model=cfst.get_model(model).replace(unloading=unloading), mesh=20)
    for point in (0, 40, -1):
        assert_sums(result, point, 3e-3)
    peak = result.fibres()
    assert peak.stress @ peak.area / 1e3 == approx(result.N_max, rel=1e-3)


@pytest.mark.parametrize("model", ["calibrated", "han"])
@pytest.mark.parametrize(("N", "angle", "preload"), [(0, 0, 0), (700, 30, 0), (700, 180, 300), (-300, 90, 0)])
def test_fibres_of_a_moment_curvature(model, N, angle, preload):
    result = cfst.moment_curvature(DEEP.replace(L=3000, preload=preload), N=N, angle=angle, model=model)
    for point in (1, 100, -1):
        assert_sums(result, point, 1e-3)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    "changes",
    [{}, {"steel": "han", "unloading": True, "parameters": {"fc_factor": 0.9}}],
    ids=["default", "changed"],
)
def test_a_saved_result_gives_the_same_curve_and_fibres(name, changes, tmp_path):
    result = cfst.simulate(CASES[name], model=cfst.get_model().replace(**changes), mesh=12, points=20)
    result.save(tmp_path / "one.h5")
    for again in (cfst.load(tmp_path / "one.h5")[0], pickle.loads(pickle.dumps(result))):
        assert again.specimen == CASES[name]
        assert (again.N_max, again.warnings) == (result.N_max, result.warnings)
        assert np.array_equal(again.N, result.N)
        assert again.fibres().stress == approx(result.fibres().stress)


def test_fibres_are_refused_where_they_cannot_be_right(tmp_path):
    result = cfst.simulate(CIRCLE, model=cfst.get_model("liang").replace(pressure=lambda s: 2.0))
    with pytest.raises(cfst.CfstError, match="off the curve"):
        result.fibres(200)
    result.save(tmp_path / "own.h5")
    with pytest.raises(cfst.CfstError, match="not in a model file"):
        cfst.load(tmp_path / "own.h5")[0].fibres()
    with pytest.raises(cfst.CfstError, match="no curve of strains"):
        cfst.interaction(CIRCLE, points=3).fibres()
