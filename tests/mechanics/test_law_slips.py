"""Users' laws that would give a plausible wrong load: in other units, upside down, or on another part."""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import PLASTIC, as_polygons

TUBE = cfst.Specimen(shape="circular", D=200, t=3, fy=400, fc=40)
LIANG = cfst.get_model("liang")
CONCRETE = np.array([[0, 0.001, 0.002, 0.01], [0, 30, 40, 30]])
STEEL = np.array([[0, 0.002, 0.1], [0, 400, 400]])


def as_function(points):
    return lambda strain, specimen: np.interp(strain, *points)


@pytest.mark.parametrize("form", [tuple, as_function])
@pytest.mark.parametrize(("unit", "factor"), [("ksi", 0.145), ("kgf/cm²", 10.2)])
def test_a_law_in_another_unit_is_refused(form, unit, factor):
    assert cfst.simulate(TUBE, model=LIANG.replace(concrete=form(CONCRETE))).N_max == approx(1894, abs=1)
    with pytest.raises(cfst.LawError, match=f"is it in {unit}"):
        cfst.simulate(TUBE, model=LIANG.replace(concrete=form(CONCRETE * [[1], [factor]])))


def test_steel_in_ksi_is_refused_row_by_row():
    results = cfst.run([TUBE, TUBE.replace(fy=250)], model=LIANG.replace(steel=tuple(STEEL * [[1], [0.145]])))
    assert results.status.tolist() == ["law_error"] * 2
    assert "fy = 250 MPa; is it in ksi?" in results[1].message


@pytest.mark.parametrize("form", [tuple, as_function])
def test_concrete_with_compression_negative_is_refused(form):
    points = [[-0.01, -0.002, -0.001, 0, 0.0001, 0.001], [-30, -40, -30, 0, 3, 0]]
    with pytest.raises(cfst.LawError, match="positive in compression"):
        cfst.simulate(TUBE, model=LIANG.replace(concrete=form(points)))
    with pytest.raises(cfst.LawError, match="positive in compression"):
        cfst.Law.from_points(*points, material="concrete")


def test_a_law_far_weaker_than_its_specimen_is_warned_of():
    result = cfst.simulate(TUBE.replace(fc=100), model=LIANG.replace(concrete=tuple(CONCRETE)))
    assert "doubtful_law" in result.warning_codes


@pytest.mark.parametrize(("material", "points"), [("steel", STEEL), ("concrete", CONCRETE)])
def test_a_polygons_law_in_ksi_is_warned_of(material, points):
    with pytest.warns(UserWarning, match="ksi"):
        cfst.Law.from_points(*points * [[1], [0.145]], material=material)


@pytest.mark.parametrize("form", [tuple, as_function])
def test_one_curve_for_any_strength_is_scaled_to_the_inner_parts(form):
    both = TUBE.replace(shape="double-tube", Di=120, ti=6, fyi=800, fci=140)
    own = PLASTIC.replace(steel=form(STEEL), concrete=form([[0, 0.002], [0, 40]]))
    results = cfst.run([both, both.replace(fyi=400, fci=40)], model=own)
    outer_tube, ring, inner_tube, fill = np.pi / 4 * -np.diff(np.array([200, 194, 120, 108, 0]) ** 2)
    outer = 400 * outer_tube + 40 * ring
    expected = [outer + 800 * inner_tube + 140 * fill, outer + 400 * inner_tube + 40 * fill]
    assert 1e3 * results.N_max == approx(expected, rel=3e-5)  # a function is sampled to that
    assert results.warned("input_assumed").tolist() == [True, False]


def test_a_law_that_reads_the_strength_is_left_alone():
    both = TUBE.replace(shape="double-tube", Di=120, ti=6, fyi=800)
    own = PLASTIC.replace(steel=lambda strain, s: np.clip(s.Es * strain, -s.fy, s.fy))
    result = cfst.simulate(both, model=own)
    assert result.N_max == approx(cfst.simulate(both, model=PLASTIC).N_max, rel=3e-5)
    assert "input_assumed" not in result.warning_codes


def test_loose_bars_take_none_of_a_preload():
    plain = TUBE.replace(shape="square")
    reinforced = plain.replace(bars=8, bar_diameter=20, bar_cover=20, fy_bar=400)
    regions = as_polygons(plain, PLASTIC).regions
    # The bars have the very law of the tube.
    bars = [cfst.Bar(x, y, 28, regions[0].law) for x in (40, 160) for y in (40, 160)]
    for member in (reinforced, cfst.Column(section=cfst.Section(regions, bars))):
        loaded = cfst.simulate(member.replace(preload=400), model=PLASTIC if member is reinforced else None)
        assert loaded.strain[0] == approx(400e3 / (plain.As * plain.Es), rel=1e-5)
    with pytest.raises(cfst.NotCoveredError, match="preload"):
        cfst.simulate(reinforced.replace(preload=1.05 * plain.As * 400 / 1e3), model=PLASTIC)


def test_equal_laws_that_were_made_apart_are_one_material():
    regions = as_polygons(TUBE.replace(shape="square"), PLASTIC).regions
    bars = [cfst.Bar(x, y, 20, cfst.Law.elastic_plastic(fy=500)) for x in (40, 160) for y in (40, 160)]
    result = cfst.simulate(cfst.Column(section=cfst.Section(regions, bars), L=600))
    assert (result.solver, result.warnings) == ("stub", [])


def test_what_is_no_model_or_method_is_named():
    tests = cfst.paper_tests()[:3]
    with pytest.raises(cfst.InputError, match="a name, not a function"):
        cfst.validate(tests, method=lambda specimen: 1000)
    fitted = cfst.fit(tests, model="han", parameters="fc_factor", folds=0)
    assert "`folds`" in fitted.cautions[-1]
    with pytest.raises(cfst.InputError, match=r"not a Fit; give its `\.model`"):
        cfst.validate(tests, model=fitted)
    with pytest.raises(cfst.InputError, match="a steel law, not a model"):
        cfst.get_model("rasmussen")
