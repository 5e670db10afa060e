"""The default model is continuous, monotonic and under the elastic buckling load, in its stated range."""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import CIRCLE, DEEP, EMPTY, SQUARE, capacities, random_tubes, solved
from .formulas import tensile_strength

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
@pytest.mark.parametrize("loading", [{}, {"L": 3000, "e": 15, "braced": True}], ids=["short", "slender"])
def test_capacity_is_continuous(name, s, loading):
    """But for the step from a stub to a pinned column, and the one where sideways buckling takes over."""
    spans = {
        "D": (70, 400),
        "t": (1.2, 8),
        "fy": (235, 900),
        "fc": (15, 130),
        "L": (4.01 * min(s.D, s.B), 6000),
        "e": (1e-3, 200),
    }
    length = {"L": 500} if name == "e" and not loading else {}
    values = np.geomspace(*spans[name], 400).tolist()
    steps = np.diff(np.log(loads([s.replace(**{**loading, name: value}, **length) for value in values])))
    # A jump is a step unlike the one before it.
    assert np.abs(np.diff(steps)).max() < 0.01


def test_calibrated_1_has_no_step_at_four_depths():
    stubs = [s.replace(e=0, L=4 * min(s.D, s.B)) for s in ROWS]
    short = solved(stubs, "calibrated-1")
    longer = solved([s.replace(L=1.001 * s.L) for s in stubs], "calibrated-1")
    assert (set(short["solver"]), set(longer["solver"])) == ({"stub"}, {"sine"})
    assert longer["N_max"] == approx(short["N_max"], rel=0.01)


def test_no_step_at_the_published_models_wall_limit():
    rows = [CIRCLE.replace(t=200 / Dt) for Dt in (46.999, 47.001)]
    assert np.ptp(np.log(loads(rows))) < 1e-4 < 0.01 < np.ptp(np.log(capacities(rows, "liang")))


def test_no_step_as_the_eccentricity_of_a_column_leaves_zero():
    columns = [s for s in ROWS if not s.replace(e=0).is_stub]
    nearly, centred = (loads([s.replace(e=share * s.D) for s in columns]) for share in (1e-6, 0))
    assert nearly == approx(centred, rel=0.01)


def test_the_weak_axis_governs_however_the_strong_one_is_loaded():
    s = DEEP.replace(L=3000)
    rows = [s.replace(e=5), s.replace(e=5, e_lateral=1e-3), s.replace(D=100, B=200, e_lateral=5)]
    cases = solved(rows, "calibrated")
    assert cases["N_max"] == approx(loads([s])[0])
    assert all("weak-axis buckling governs" in text for text in cases["warnings"])
    assert loads([s.replace(e=5, braced=True)])[0] > 1.1 * cases["N_max"][0]


@pytest.mark.parametrize(("model", "step"), [("calibrated-1", 0.03), ("calibrated-2", 0.04)])
def test_the_step_from_sine_to_member_is_small(model, step):
    rows = [s for s in ROWS[:150] if s.e]
    unequal = [s.replace(e_bottom=0.9999 * s.e) for s in rows]
    assert capacities(unequal, model) == approx(capacities(rows, model), rel=step)


@pytest.mark.parametrize("solver", ["sine", "member"])
def test_capacity_is_under_the_elastic_buckling_load(solver):
    rows = [s.replace(e=0, L=3 * s.L, bow=0).about_buckling_axis() for s in ROWS[:200]]
    Ecm = [22_000 * (s.fc / 10) ** 0.3 for s in rows]  # EN 1992-1-1
    euler = [np.pi**2 * (s.Es * s.Is + Ec * s.Ic) / s.L**2 / 1e3 for s, Ec in zip(rows, Ecm, strict=True)]
    assert 0.9 < (loads(rows, solver=solver) / euler).max() <= 1


def test_only_the_unchanged_model_gives_an_interval_and_only_for_tested_shapes():
    result = cfst.simulate(CIRCLE)
    assert result.model == "calibrated-2" and result.N_low < result.N_max < result.N_high
    changed = cfst.get_model().replace(parameters={"fc_factor": 1.1})
    assert np.isnan(cfst.simulate(CIRCLE, model=changed).N_low)
    assert np.isnan(cfst.simulate(DEEP.replace(shape="elliptical")).N_low)


def test_it_does_not_matter_which_side_is_called_the_depth():
    about_weak_axis = cfst.Specimen(shape="rectangular", D=100, B=200, t=6, fy=355, fc=40, L=1500, e=20)
    turned = about_weak_axis.replace(D=200, B=100, e=0, e_lateral=20)
    first, second = (cfst.simulate(each, solver="member") for each in (about_weak_axis, turned))
    assert second.bow_used == pytest.approx(first.bow_used)
    assert second.N_max == pytest.approx(first.N_max, rel=1e-3)


STRAINS = np.r_[0, np.geomspace(1e-4, 0.25, 300)]


def test_the_laws_know_nothing_of_length_or_eccentricity():
    for s in (CIRCLE, SQUARE, DEEP):
        short, slender = cfst.laws(s), cfst.laws(s.replace(L=5000, e=40))
        for material in ("steel", "concrete"):
            assert np.array_equal(getattr(short, material)(STRAINS), getattr(slender, material)(STRAINS))


def test_steel_and_concrete_each_carry_a_believable_share():
    for s in ROWS[:120]:
        laws, fu = cfst.laws(s), tensile_strength(s)
        pulled, pushed, core = -laws.steel(-STRAINS), laws.steel(STRAINS), laws.concrete(STRAINS)
        assert pushed[1] / STRAINS[1] == approx(s.Es) == pulled[1] / STRAINS[1]
        assert np.diff(pulled).min() > 0 and s.fy < pulled[-1] < fu
        assert pushed[1:].min() > 0 and pushed.max() < fu
        if s.shape == "circular":
            # A tube that is stretched round its hoop carries under fy at the usual strain of a peak.
            assert np.diff(pushed).min() > 0 and 0.75 < laws.steel(2 * s.fy / s.Es) / s.fy < 1
        # Richart's gain, were the tube to give all its strength to the hoop, bounds the core's.
        assert core[1:].min() > 0 and 0.8 * s.fc < core.max() < 1.3 * s.fc + 2.05 * fu * s.As / s.Ac
        assert laws.concrete(-0.001) == 0


def test_a_stubs_curve_has_no_corner():
    strains = np.linspace(1e-5, 0.03, 6000)
    for s in ROWS[:60]:
        laws = cfst.laws(s)
        slope = np.diff(s.As * laws.steel(strains) + s.Ac * laws.concrete(strains))
        assert np.abs(np.diff(slope)).max() < 0.08 * slope[0], s


def test_fcc_is_the_top_of_the_concretes_curve():
    strains = np.geomspace(1e-3, 0.25, 5000)
    tops = [cfst.laws(s).concrete(strains).max() for s in ROWS[:20]]
    assert solved(ROWS[:20], "calibrated")["fcc"] == approx(tops, rel=1e-4)


@pytest.mark.parametrize("s", [CIRCLE, CIRCLE.replace(t=10), SQUARE], ids=["circle", "thick", "square"])
def test_an_fu_beyond_the_tests_warns_and_adds_little(s):
    usual, stainless_like = (cfst.simulate(s.replace(fy=270, fu=fu)) for fu in (None, 2.56 * 270))
    assert not usual.warnings and any("fu/fy is over" in text for text in stainless_like.warnings)
    assert 1 < stainless_like.N_max / usual.N_max < 1.17


def test_a_length_or_eccentricity_beyond_the_tests_warns():
    long, far = (cfst.simulate(CIRCLE.replace(L=L, e=e)).warnings for L, e in ((14_000, 0), (2000, 200)))
    assert any("L/D is over" in text for text in long) and any("e/D is over" in text for text in far)


def test_an_empty_tube_yields_at_fy():
    assert cfst.simulate(EMPTY).N_max == approx(EMPTY.As * EMPTY.fy / 1e3)
