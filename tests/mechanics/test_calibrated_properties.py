"""The default model is continuous, monotonic and under the elastic buckling load, in its stated range."""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import CIRCLE, DEEP, SQUARE, capacities, random_tubes, solved

RANGE = {
    "D": (60, 1000),
    "Dt": (12.7, 150),
    "fy": (235, 855),
    "fc": (15, 123),
    "LD": (2, 60),
    "eD": (0.005, 1.5),
}
ROWS = [
    s.replace(shape="rectangular", B=s.D * (0.6, 1.6)[i % 8 // 4], t=s.t * (0.6, 1)[i % 8 // 4])
    if i % 4 == 0
    else s
    for i, s in enumerate(random_tubes(21, 900, **RANGE))
]


def loads(rows, **settings):
    return capacities(rows, "calibrated", **settings)


@pytest.mark.parametrize(("name", "sign"), [("t", 1), ("fy", 1), ("fc", 1), ("L", -1), ("e", -1)])
def test_capacity_moves_the_right_way(name, sign):
    change = loads([s.replace(**{name: 1.05 * getattr(s, name)}) for s in ROWS]) / loads(ROWS) - 1
    # An elastic column does not feel fy, nor a stub all of its length.
    assert (sign * change).min() > -1e-4, ROWS[np.argmin(sign * change)]
    assert np.median(sign * change) > 1e-3


@pytest.mark.parametrize("name", ["D", "t", "fy", "fc", "L", "e"])
@pytest.mark.parametrize("s", [CIRCLE, SQUARE, DEEP], ids=lambda s: s.shape)
@pytest.mark.parametrize("loading", [{"L": 500}, {"L": 3000, "e": 15}], ids=["short", "slender"])
def test_capacity_is_continuous(name, s, loading):
    spans = {
        "D": (70, 400),
        "t": (1.2, 8),
        "fy": (235, 900),
        "fc": (15, 130),
        "L": (200, 6000),
        "e": (1e-3, 200),
    }
    values = np.geomspace(*spans[name], 400).tolist()
    steps = np.diff(np.log(loads([s.replace(**{**loading, name: value}) for value in values])))
    # A jump is a step unlike the one before it.
    assert np.abs(np.diff(steps)).max() < 0.01


def test_no_step_at_four_depths():
    stubs = [s.replace(e=0, L=4 * min(s.D, s.B)) for s in ROWS]
    short, longer = (
        solved(stubs, "calibrated"),
        solved([s.replace(L=1.001 * s.L) for s in stubs], "calibrated"),
    )
    assert (set(short["solver"]), set(longer["solver"])) == ({"stub"}, {"sine"})
    assert longer["N_max"] == approx(short["N_max"], rel=0.01)


def test_no_step_at_the_published_models_wall_limit():
    rows = [CIRCLE.replace(t=200 / Dt) for Dt in (46.999, 47.001)]
    assert np.ptp(np.log(loads(rows))) < 1e-4 < 0.01 < np.ptp(np.log(capacities(rows, "liang")))


def test_no_step_as_the_eccentricity_leaves_zero():
    assert loads([s.replace(e=1e-6 * s.D) for s in ROWS]) == approx(
        loads([s.replace(e=0) for s in ROWS]), rel=0.01
    )


def test_the_weak_axis_governs_however_the_strong_one_is_loaded():
    s = DEEP.replace(L=3000)
    rows = [s.replace(e=5), s.replace(e=5, e_lateral=1e-3), s.replace(D=100, B=200, e_lateral=5)]
    cases = solved(rows, "calibrated")
    assert cases["N_max"] == approx(loads([s])[0])
    assert all("weak-axis buckling governs" in text for text in cases["warnings"])
    assert all("weak axis first" in text for text in solved(rows, "han")["warnings"])
    assert loads([s.replace(e=5, braced=True)])[0] > 1.1 * cases["N_max"][0]


def test_the_step_from_sine_to_member_is_small():
    rows = [s for s in ROWS[:150] if s.e]
    assert loads([s.replace(e_bottom=0.9999 * s.e) for s in rows]) == approx(loads(rows), rel=0.03)


@pytest.mark.parametrize("solver", ["sine", "member"])
def test_capacity_is_under_the_elastic_buckling_load(solver):
    rows = [s.replace(e=0, L=3 * s.L, bow=0).about_buckling_axis() for s in ROWS[:200]]
    Ecm = [22_000 * (s.fc / 10) ** 0.3 for s in rows]  # EN 1992-1-1
    euler = [np.pi**2 * (s.Es * s.Is + Ec * s.Ic) / s.L**2 / 1e3 for s, Ec in zip(rows, Ecm, strict=True)]
    assert 0.9 < (loads(rows, solver=solver) / euler).max() <= 1


def test_only_the_unchanged_model_gives_an_interval_and_only_for_tested_shapes():
    result = cfst.simulate(CIRCLE)
    assert result.model == "calibrated-1" and result.N_low < result.N_max < result.N_high
    changed = cfst.get_model().replace(parameters={"fc_factor": 1.1})
    assert np.isnan(cfst.simulate(CIRCLE, model=changed).N_low)
    assert np.isnan(cfst.simulate(DEEP.replace(shape="elliptical")).N_low)


def test_it_does_not_matter_which_side_is_called_the_depth():
    about_weak_axis = cfst.Specimen(shape="rectangular", D=100, B=200, t=6, fy=355, fc=40, L=1500, e=20)
    turned = about_weak_axis.replace(D=200, B=100, e=0, e_lateral=20)
    first, second = (cfst.simulate(each, solver="member") for each in (about_weak_axis, turned))
    assert second.bow_used == pytest.approx(first.bow_used)
    assert second.N_max == pytest.approx(first.N_max, rel=1e-3)
