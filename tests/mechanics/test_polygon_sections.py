"""Sections of polygons and bars."""

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import affinity

import cfst
from cfst import Bar, Column, Law, Region, Section

from .common import CIRCLE, DEEP, SQUARE, as_polygons

STEEL, REBAR, CONCRETE = Law.elastic_plastic(fy=355), Law.elastic_plastic(fy=500), Law.unconfined(fc=40)
BOX = shapely.box(0, 0, 100, 100)


def ell(degrees=0.0, shift=(0, 0), order=1):
    """An L-shaped tube with two bars, and no symmetry; it is turned from y towards x."""

    def moved(shape):
        return affinity.translate(affinity.rotate(shape, -degrees, origin=(0, 0)), *shift)

    outline = shapely.box(0, 0, 300, 120) | shapely.box(0, 0, 140, 220)
    core = outline.buffer(-6, join_style="mitre")
    bars = [Bar(*moved(shapely.Point(x, y)).coords[0], 20, REBAR) for x, y in ((60, 60), (240, 60))]
    return Section(
        [Region(moved(outline - core), STEEL), Region(moved(core), CONCRETE)][::order], bars[::order]
    )


@pytest.mark.parametrize("s", [CIRCLE, SQUARE, DEEP], ids=lambda s: s.shape)
@pytest.mark.parametrize(
    "loading",
    [
        {},
        {"L": 3000},
        {"L": 3000, "braced": True},
        {"L": 3000, "e": -40, "preload": 150},
        {"L": 4000, "e": 40, "e_bottom": -90, "end_bottom": "fixed"},
        {"L": 3000, "e": 40, "e_bottom": 10, "e_lateral": 20},
    ],
    ids=str,
)
def test_a_polygon_tube_agrees_with_the_built_in_one(s, loading):
    own = cfst.simulate(Column(section=as_polygons(s), **loading), points=3, mesh=30)
    built_in = cfst.simulate(s.replace(**loading), model="han", points=3, mesh=30)
    assert own.solver == built_in.solver
    assert own.N_max == approx(built_in.N_max, rel=0.003)


@pytest.mark.parametrize("angle", [0, 35, 90, 215])
def test_and_so_does_its_moment_curvature(angle):
    own = cfst.moment_curvature(as_polygons(DEEP), N=500, angle=angle)
    built_in = cfst.moment_curvature(DEEP, N=500, angle=angle, model="han")
    for name in ("M", "M_lateral"):
        found = np.interp(built_in.curvature, own.curvature, own.curve[name])
        assert found == approx(built_in.curve[name], abs=0.005 * built_in.M_max)


@pytest.mark.parametrize(
    "move", [{"degrees": 37.0}, {"degrees": 200.0}, {"shift": (5e4, -3e3)}, {"order": -1}], ids=str
)
def test_rotating_translating_or_reordering_changes_nothing(move):
    def answers(section, degrees):
        e, e_lateral = 40 * np.cos(np.radians(degrees + 20)), 40 * np.sin(np.radians(degrees + 20))
        loadings = [{}, {"L": 4000}, {"L": 4000, "e": e, "e_lateral": e_lateral}]
        loads = [
            cfst.simulate(Column(section=section, **given), points=3, mesh=16).N_max for given in loadings
        ]
        return [*loads, cfst.moment_curvature(section, N=600, angle=degrees + 20, points=3).M_max]

    assert answers(ell(**move), move.get("degrees", 0)) == approx(answers(ell(), 0), rel=1e-5)


def test_splitting_a_region_changes_nothing():
    halves = [Region(shapely.box(0, y, 100, y + 50), STEEL) for y in (0, 50)]
    assert cfst.bending_capacity(Section(halves), strain_limit=0.1) == approx(355 * 100**3 / 4e6, rel=1e-3)


def test_bars_displace_concrete_and_holes_carry_nothing():
    concrete = Law.from_points([0.001], [30], material="concrete")
    section = Section([Region(BOX - shapely.box(40, 40, 60, 60), concrete)], [Bar(20, 20, 16, REBAR)])
    bar = np.pi * 64
    assert cfst.simulate(Column(section=section, ends="flat")).N_max == approx(
        (30 * (9600 - bar) + 500 * bar) / 1e3
    )


def test_a_reinforced_beam_bends_one_way_only():
    block = Law.from_points([1e-4], [30], material="concrete")
    section = Section([Region(shapely.box(0, 0, 200, 400), block)], [Bar(100, 50, 25, REBAR)])
    T = 500 * np.pi * 25**2 / 4
    assert cfst.bending_capacity(section, mesh=200) == approx(T * (350 - T / (30 * 200) / 2) / 1e6, rel=1e-3)
    assert cfst.bending_capacity(section, angle=180) < 0.15 * cfst.bending_capacity(section)


def test_an_angle_buckles_about_its_minor_principal_axis():
    elastic = Law.from_points([1], [200_000], material="steel")
    section = Section([Region(shapely.box(0, 0, 100, 10) | shapely.box(0, 0, 10, 100), elastic)])
    centre = (1000 * 50 + 900 * 5) / 1900
    Ixx = (10 * 100**3 + 90 * 10**3) / 3 - 1900 * centre**2
    Ixy = 1000 * 50 * 5 + 900 * 5 * 55 - 1900 * centre**2
    for braced, I in ((False, Ixx + Ixy), (True, Ixx)):
        result = cfst.simulate(Column(section=section, L=5000, bow=0, braced=braced), points=3)
        assert result.N_max == approx(np.pi**2 * 200 * I / 5000**2, rel=0.003)


@pytest.mark.parametrize(
    ("regions", "bars", "message"),
    [
        (
            [Region(BOX, STEEL, "web"), Region(shapely.box(90, 0, 200, 100), CONCRETE)],
            [],
            "'web' and region 2 overlap by 1000",
        ),
        (
            [Region(shapely.Polygon([(0, 0), (90, 90), (90, 0), (0, 90)]), STEEL, "tie")],
            [],
            "'tie' is not a valid",
        ),
        ([Region(shapely.LineString([(0, 0), (90, 90)]), STEEL)], [], "not LineString"),
        ([Region(shapely.Polygon(), STEEL)], [], "no area"),
        ([Region(BOX, "han")], [], "must be a cfst.Law"),
        ([Region(shapely.box(0, 0, 0.2, 0.2), STEEL)], [], "in mm"),
        ([], [], "needs a region"),
        ([Region(BOX, CONCRETE)], [Bar(98, 50, 20, REBAR, "edge")], "'edge' .* wholly in concrete"),
        (
            [Region(BOX, CONCRETE)],
            [Bar(50, 50, 20, REBAR), Bar(60, 50, 20, REBAR)],
            "bar 1 and bar 2 overlap",
        ),
        ([Region(BOX, CONCRETE)], [Bar(50, 50, -20, REBAR)], "diameter"),
    ],
)
def test_bad_sections_are_refused_by_name(regions, bars, message):
    with pytest.raises(cfst.CfstError, match=message):
        Section(regions, bars)


def test_a_section_takes_no_model():
    with pytest.raises(cfst.CfstError, match="its own laws"):
        cfst.simulate(Column(section=ell()), model="han")


@pytest.mark.parametrize(
    "loading", [{"L": 4000, "e": 30, "e_lateral": -10}, {"L": 4000, "preload": 300}], ids=str
)
def test_fibres_of_a_section_sum_to_its_forces(loading):
    result = cfst.simulate(Column(section=ell(), **loading), mesh=16, points=30)
    fibres, peak = result.fibres(), np.argmax(result.N)
    force = fibres.stress * fibres.area / 1e3
    expected = result.N_max, result.M[peak], result.M_lateral[peak]
    assert (force.sum(), force @ fibres.y / 1e3, force @ fibres.x / 1e3) == approx(
        expected, rel=1e-4, abs=1e-3
    )
