"""Unsymmetric sections, sideways buckling, skew moments and member diagrams."""

import numpy as np
import pytest
import shapely
from pytest import approx

import cfst

from .common import CIRCLE, DEEP, SQUARE, capacities, solved

STEEL = cfst.Law.elastic_plastic(fy=355)
BLOCK = cfst.Law.from_points([0.002], [40], material="concrete")
SLAB = cfst.Specimen(shape="rectangular", D=300, B=150, t=8, fy=355, fc=40, fc_type="fck", L=6000, e=90)


def filled(outer, core, concrete=BLOCK):
    return cfst.Section([cfst.Region(outer - core, STEEL), cfst.Region(core, concrete)])


def box(bottom, top):
    return filled(shapely.box(0, 0, 200, 200), shapely.box(6, bottom, 194, 200 - top))


def test_an_unsymmetric_stub_carries_what_it_can_with_no_moment():
    section = box(4, 20)
    stub = cfst.simulate(cfst.Column(section=section))
    assert stub.N_max == approx(2881, rel=0.003) and "not symmetric" in stub.warnings[0]
    diagram = cfst.interaction(section, angle=180)
    assert (diagram.N_max, diagram.N[-1], diagram.M[-1]) == approx((2881, 2881, 0), rel=0.003)
    either_side = capacities([cfst.Column(section=section, L=L) for L in (800, 801)])
    assert either_side[0] == approx(either_side[1], rel=1e-3) and either_side[0] < 2881


def test_platens_hold_an_unsymmetric_stub_level_and_it_says_so():
    level = cfst.simulate(cfst.Column(section=box(4, 20), L=600, ends="flat"))
    assert level.N_max == approx((355 * (200**2 - 188 * 176) + 40 * 188 * 176) / 1e3)
    assert "off its centroid" in level.warnings[0]


@pytest.mark.parametrize("flanges", [(6, 8), (8, 6)])
def test_the_bow_never_helps_an_unsymmetric_section(flanges):
    column = cfst.Column(section=box(*flanges), L=6000, braced=True)
    stated = capacities([column.replace(e=1e-3, bow=bow) for bow in (6, -6)])
    assert stated.max() > 1.1 * stated.min()
    assert capacities([column.replace(e=e) for e in (0, 1e-3, -1e-3)]) == approx([stated.min()] * 3, rel=1e-3)


def test_a_column_loaded_about_its_strong_axis_buckles_sideways():
    result = cfst.simulate(SLAB, model="han")
    # Three-dimensional OpenSees, with a sideways bow of L/1000.
    assert result.N_max == approx(1318, rel=0.02)
    assert result.buckling == "sideways" and "if braced, 1549 kN" in result.warnings[0]
    assert result.um_lateral[result.N.argmax()] > 10
    assert cfst.simulate(SLAB.replace(braced=True), model="han").N_max == approx(1549, abs=1)


# The next tests' loads are the least from three-dimensional OpenSees, with a bow of L/1000 each way.
ROUNDED = cfst.Law.from_points([0.0005, 0.001, 0.002], [17, 30, 40], material="concrete")
STRONG = cfst.Law.elastic_plastic(fy=690)
OUTER, CORE = shapely.box(0, 0, 200, 200), shapely.box(6, 6, 194, 194)


def test_a_faint_eccentricity_does_not_hide_a_triangles_weaker_side():
    outer = shapely.Polygon([(0, 0), (300, 0), (150, 150 * 3**0.5)])
    column = cfst.Column(section=filled(outer, outer.buffer(-6, join_style="mitre"), ROUNDED), L=7000)
    nudged = [column.replace(e=-1e-3), column.replace(e=-1e-3, braced=True), column.replace(e_lateral=1e-3)]
    assert capacities(nudged) == approx([1604] * 3, rel=0.005)


def test_a_load_towards_one_sided_bars_is_not_moved_to_the_centroid():
    bars = shapely.union_all([shapely.Point(x, 165).buffer(14, 4) for x in (40, 100, 160)])
    parts = ((OUTER - CORE, STEEL), (CORE - bars, ROUNDED), (bars, STRONG))
    column = cfst.Column(section=cfst.Section([cfst.Region(*part) for part in parts]), L=4000, e=20)
    assert cfst.simulate(column).N_max == approx(2761, rel=0.005)


def test_the_worse_bow_governs_even_if_the_better_one_cannot_be_followed():
    lower, wall = shapely.box(0, 0, 200, 100), OUTER - CORE
    parts = ((wall & lower, STEEL), (wall - lower, STRONG), (CORE, ROUNDED))
    column = cfst.Column(section=cfst.Section([cfst.Region(*part) for part in parts]), L=4000)
    assert cfst.simulate(column).N_max == approx(2558, rel=0.005)


def test_a_sideways_bow_is_that_of_the_weak_axis():
    s = cfst.Specimen(shape="rectangular", D=450, B=150, t=6, fy=355, fc=40, L=4200, e=68)
    result, central = (cfst.simulate(s.replace(e=e), model="calibrated-2") for e in (s.e, 0))
    assert result.buckling == "sideways" and result.bow_used == approx(central.bow_used)
    # Three-dimensional OpenSees, with that bow and the same laws.
    assert result.N_max == approx(2838, rel=0.005)


def test_the_sine_solver_names_the_load_that_it_cannot_show():
    result = cfst.simulate(SLAB, model="han", solver="sine")
    assert result.solver == "sine" and "at 1313 kN" in " ".join(result.warnings)


def test_the_screen_misses_no_sideways_buckling(monkeypatch):
    draws = np.exp(np.random.default_rng(1).uniform(np.log((1.1, 6, 0.01)), np.log((3, 60, 4)), (60, 3)))
    rows = [DEEP.replace(D=100 * DB, L=100 * LB, e=100 * DB * eD) for DB, LB, eD in draws.tolist()]
    screened = solved(rows)
    monkeypatch.setattr("cfst_solvers.setups.imperfections._SCREEN", 0.0)
    assert screened["N_max"] == approx(capacities(rows), rel=1e-9)
    assert {"", "sideways", "weak axis"} == set(screened["buckling"])


def moment_along(section, degrees, **options):
    """Where the contour of the section's moments crosses that direction."""
    contour = cfst.biaxial_interaction(section, N=0, points=361, **options)
    directions = np.degrees(np.arctan2(contour.M_lateral, contour.M))
    return np.interp(degrees, directions, np.hypot(contour.M, contour.M_lateral), period=360)


def test_a_moment_with_a_direction():
    tube = cfst.Specimen(shape="rectangular", D=300, B=100, t=5, fy=355, fc=40)
    curve = cfst.moment_curvature(tube, direction=30, model="han")
    assert curve.M_max == approx(96.8, rel=0.003) == moment_along(tube, 30, model="han")
    assert np.abs(curve.M_lateral).max() < 1e-4 * curve.M_max and not curve.warnings
    assert cfst.interaction(tube, direction=30, model="han", points=5).M[0] == approx(curve.M_max, rel=1e-5)
    fibres = curve.fibres()
    assert fibres.stress * fibres.area @ np.c_[fibres.y, fibres.x] / 1e6 == approx([curve.M_max, 0], abs=0.01)


def test_an_angle_keeps_its_meaning_and_reports_the_sideways_moment():
    tube = cfst.Specimen(shape="rectangular", D=300, B=100, t=5, fy=355, fc=40)
    diagram = cfst.interaction(tube, angle=30, model="han")
    assert diagram.M[0] == approx(133.3, abs=0.1) and abs(diagram.M_lateral[0]) > 50
    assert "sideways moment" in diagram.warnings[0] and not cfst.interaction(tube, model="han").warnings
    with pytest.raises(cfst.CfstError, match="not both"):
        cfst.moment_curvature(tube, angle=10, direction=10)


def test_an_angle_section_needs_a_sideways_moment_even_about_its_own_axis():
    outer = shapely.Polygon([(0, 0), (300, 0), (300, 120), (120, 120), (120, 300), (0, 300)])
    concrete = cfst.Law.from_points([0, 0.001, 0.002], [0, 30, 40], material="concrete")
    section = filled(outer, outer.buffer(-6, join_style="mitre"), concrete)
    with pytest.warns(UserWarning, match="sideways moment"):
        assert cfst.bending_capacity(section) == approx(276.1, abs=0.3)
    assert cfst.bending_capacity(section, direction=0) == approx(232.5, rel=0.003)


@pytest.mark.parametrize("model", ["calibrated", "han"])
@pytest.mark.parametrize(
    "changes",
    [{"L": 2000}, {"L": 4000}, {"L": 8000}, {"L": 3000, "ends": 5000.0}, {"L": 4000, "e": 9, "e_bottom": 0}],
    ids=str,
)
def test_no_segment_of_a_members_diagram_overstates_the_moment(model, changes):
    s = CIRCLE.replace(**changes)
    diagram, fine = (cfst.interaction(s, member=True, model=model, points=points) for points in (41, 321))
    assert (np.interp(fine.N, diagram.N, diagram.M) - fine.M).max() < 0.01 * fine.M_max
    assert diagram.N[0] == 0 and diagram.M[0] == approx(fine.M[1], rel=0.02)


def test_springs_share_the_moment_at_a_diagrams_first_point():
    diagram = cfst.interaction(CIRCLE.replace(L=3000, ends=5000.0), member=True, model="han")
    assert diagram.M[0] > 5 * cfst.bending_capacity(CIRCLE, model="han")


@pytest.mark.parametrize("changes", [{}, {"e": 10, "e_bottom": 0}, {"end_top": 900.0}], ids=str)
def test_a_preloaded_members_diagram_reaches_pure_bending(changes):
    s = SQUARE.replace(L=3000, preload=300, **changes)
    diagram = cfst.interaction(s, member=True, model="han")
    plain = cfst.interaction(s.replace(preload=0), member=True, model="han")
    assert len(diagram.N) == 41 and diagram.M[0] == approx(plain.M[0], rel=0.03)
    assert any("a smaller one is used" in warning for warning in diagram.warnings)


@pytest.mark.parametrize(
    "options",
    [
        {"strain_limit": 0.001},
        {"mesh": 6},
        {"stations": 5},
        {"hinge_length": 2},
        {"solver": "stub"},
        {"solver": "member"},
    ],
    ids=str,
)
def test_no_interval_under_changed_settings(options):
    column = CIRCLE.replace(L=3000)
    assert cfst.simulate(column, points=50, mesh=80, solver="sine").N_low > 0
    assert np.isnan(cfst.simulate(column, **options).N_low)


@pytest.mark.parametrize(
    "changes",
    [
        {"unmodelled": "heat"},
        {"steel_type": "stainless"},
        {"bars": 4, "bar_diameter": 12, "bar_cover": 20, "fy_bar": 500},
        {"shape": "square", "Di": 80, "ti": 3},
        {"shape": "octagonal"},
    ],
    ids=str,
)
def test_no_interval_for_a_kind_of_specimen_that_was_not_measured(changes):
    assert np.isnan(cfst.simulate(CIRCLE.replace(**changes)).N_low)
    assert np.isnan(cfst.moment_curvature(CIRCLE.replace(**changes)).M_low)


def test_what_is_not_modelled_is_named_by_every_solver():
    s = CIRCLE.replace(L=3000, unmodelled="heat (column 'T')")
    results = [
        cfst.simulate(s),
        cfst.moment_curvature(s),
        cfst.interaction(s),
        cfst.simulate(s.replace(setup="beam")),
    ]
    assert all(any("heat (column 'T')" in warning for warning in r.warnings) for r in results)


def test_the_hinge_warning_names_the_setting_that_moves_the_capacity():
    s = cfst.Specimen(shape="rectangular", D=173, B=214, t=3.1, fy=644, fc=38, L=1005, e=138, e_bottom=-134)
    s = s.replace(end_top=5638, end_bottom="fixed")
    usual = cfst.simulate(s, model="calibrated-1")
    assert any("hinge_length" in warning and "stations" not in warning for warning in usual.warnings)
    assert cfst.simulate(s, model="calibrated-1", hinge_length=2).N_max > 1.05 * usual.N_max


def test_normalised_measures_by_hand():
    result = cfst.simulate(SQUARE.replace(L=4000, Ec=30_000, fc_type="fck"), model="han")
    squash = 2900 * 355 + 19_600 * SQUARE.replace(fc_type="fck").strengths.cylinder
    euler = np.pi**2 * (200_000 * (150**4 - 140**4) + 0.6 * 30_000 * 140**4) / 12 / 4000**2
    assert (result.xi, result.squash_load) == approx((2900 * 355 / (19_600 * 40), squash / 1e3))
    assert result.strength_index == approx(1e3 * result.N_max / squash)
    assert result.relative_slenderness == approx(np.sqrt(squash / euler))
    for ends, K in (({"ends": "fixed"}, 0.5), ({"end_top": "fixed"}, 0.7), ({"K": 2}, 2)):
        restrained = cfst.simulate(result.specimen.replace(**ends), model="han")
        assert restrained.relative_slenderness == approx(K * result.relative_slenderness, rel=0.011)
