"""Geometry, elastic stability and plastic moments, against textbook results."""

from math import pi

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

import cfst

from .common import CIRCLE, DEEP, EC, ELASTIC, EMPTY, PLASTIC, SQUARE, capacities, euler_load

LONG = CIRCLE.replace(L=20_000)
NE = euler_load(LONG)
EI = 200e3 * pi * (200**4 - 190**4) / 64 + EC * pi * 190**4 / 64


def ellipse(B, D):
    return np.array([pi * B * D / 4, pi * B * D**3 / 64, pi * D * B**3 / 64])


def box(B, D, r=0):
    """Area and both second moments, by Green's theorem on a fine outline."""
    outline = shapely.box(r - B / 2, r - D / 2, B / 2 - r, D / 2 - r).buffer(r, quad_segs=4000)
    x, y = shapely.get_coordinates(outline.segmentize(0.01)).T
    return (
        np.abs([np.trapezoid(x, y), np.trapezoid(x * y**2, y), np.trapezoid(y * x**2, x)])
        if r
        else np.array([B * D, B * D**3 / 12, D * B**3 / 12])
    )


@pytest.mark.parametrize(
    ("s", "faces"),
    [
        (CIRCLE, [ellipse(200, 200), ellipse(190, 190)]),
        (DEEP, [box(100, 200), box(90, 190)]),
        (DEEP.replace(r=20), [box(100, 200, 20), box(90, 190, 15)]),
        (SQUARE.replace(r=3), [box(150, 150, 3), box(140, 140)]),
        (SQUARE.replace(r=75), [ellipse(150, 150), ellipse(140, 140)]),
        (DEEP.replace(shape="elliptical"), [ellipse(100, 200), ellipse(90, 190)]),
        (CIRCLE.replace(shape="double-skin", Di=90, ti=4), [ellipse(d, d) for d in (200, 190, 90, 82)]),
    ],
)
def test_areas_and_second_moments(s, faces):
    steel, concrete = sum(faces[::2]) - sum(faces[1::2]), faces[1] - sum(faces[2:3])
    assert (s.As, s.Is, s.Ac, s.Ic) == approx((*steel[:2], *concrete[:2]), rel=2e-6)
    fibres = cfst.simulate(s, model=ELASTIC).fibres()
    for part, expected in ((~fibres.is_concrete, steel), (fibres.is_concrete, concrete)):
        x, y, area = fibres.x[part], fibres.y[part], fibres.area[part]
        assert area.sum() == approx(expected[0], rel=2e-6)
        assert (area @ x, area @ y) == approx((0, 0), abs=1e-6)
        assert (area @ y**2, area @ x**2) == approx(expected[1:], rel=1e-3)
    for angle, axis in ((0, 1), (90, 2)):
        bent = cfst.moment_curvature(s, model=ELASTIC, angle=angle, points=5)
        assert bent.M[1:] * 1e6 / bent.curvature[1:] == approx(
            200e3 * steel[axis] + EC * concrete[axis], rel=1e-3
        )


def test_a_stub_shares_its_load_by_stiffness_and_then_by_strength():
    As, Ac = 150**2 - 140**2, 140**2
    stub = cfst.simulate(SQUARE.replace(L=450), model=PLASTIC)
    assert stub.N_steel == approx(As * np.minimum(200e3 * stub.strain, 355) / 1e3)
    assert stub.N_concrete == approx(Ac * np.minimum(40e3 * stub.strain, 40) / 1e3)
    assert stub.stiffness == approx((200e3 * As + 40e3 * Ac) / 1e3)
    assert (stub.N_max, stub.strain_peak) == approx(((355 * As + 40 * Ac) / 1e3, 355 / 200e3))
    assert stub.shortening_peak == approx(450 * 355 / 200e3)


def test_ductility_of_a_straight_falling_branch():
    stub = cfst.simulate(SQUARE, model=PLASTIC.replace(concrete=([0.002, 0.012], [40, 0])))
    drop_per_strain = 40 * 140**2 / 0.01 / 1e3
    assert stub.peak_reached
    assert stub.ductility == approx(1 + 0.15 * stub.N_max / drop_per_strain / 0.002)


def test_a_stubs_capacity_stops_at_the_strain_limit_however_far_its_curve_goes():
    stub = cfst.simulate(EMPTY, model=ELASTIC, strain_limit=0.01, max_strain=0.05)
    assert (stub.N_max, stub.strain[-1]) == approx((2000 * pi * 975 / 1e3, 0.05))
    assert not stub.peak_reached


def rising(result, share=0.9, load=NE):
    return (result.N > 0) & (share * load > result.N)


@pytest.mark.parametrize("solver", ["sine", "member"])
def test_a_bow_is_amplified_by_one_over_one_minus_N_over_Ne(solver):
    r = cfst.simulate(LONG.replace(bow=100), model=ELASTIC, solver=solver, mesh=200)
    kept = rising(r)
    assert kept.sum() > 20
    assert 100 + r.um[kept] == approx(100 / (1 - r.N[kept] / NE), rel=1e-3)


def test_the_secant_formula():
    r = cfst.simulate(LONG.replace(e=80, bow=0), model=ELASTIC, solver="member", mesh=200)
    kept = rising(r)
    secant = 1 / np.cos(pi / 2 * np.sqrt(r.N[kept] / NE))
    assert r.um[kept] == approx(80 * (secant - 1), rel=1e-3)
    assert r.M[kept] == approx(r.N[kept] * 0.08 * secant, rel=1e-3)


@pytest.mark.parametrize(("e_bottom", "lateral"), [(0, 0), (-40, 0), (30, 50)])
def test_the_deflected_shape_under_unequal_end_moments(e_bottom, lateral):
    s = CIRCLE.replace(L=8000, e=80, e_bottom=e_bottom, e_lateral=lateral, e_lateral_bottom=-lateral, bow=0)
    r = cfst.simulate(s, model=ELASTIC, strain_limit=0.002, mesh=120)
    shape, k = r.deflected_shape, np.sqrt(1e3 * r.N_max / EI)
    z = shape["z"]
    for suffix, top, bottom in (("", 80, e_bottom), ("_lateral", lateral, -lateral)):
        arm = (top * np.sin(k * z) + bottom * np.sin(k * (8000 - z))) / np.sin(k * 8000)
        assert shape["u" + suffix] == approx(arm - bottom - (top - bottom) * z / 8000, abs=0.1)
        assert shape["M" + suffix] == approx(r.N_max * arm / 1e3, abs=0.1)


def spring_buckling(stiffness):
    """N/Ne with equal springs: tan(kL/2) = −k EI/spring."""
    half = brentq(lambda x: np.tan(x) + 2 * x * EI / (LONG.L * stiffness * 1e6), pi / 2 + 1e-9, pi)
    return (2 * half / pi) ** 2


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({}, 1),
        ({"K": 0.7}, 1 / 0.49),
        ({"K": 2}, 1 / 4),
        ({"end_top": 0.0}, 1),
        ({"end_top": "fixed", "end_bottom": "fixed"}, 4),
        ({"end_top": "fixed"}, (4.493409 / pi) ** 2),
        ({"end_bottom": "fixed"}, (4.493409 / pi) ** 2),
        ({"end_bottom": 1e9}, (4.493409 / pi) ** 2),
        ({"end_top": 200.0, "end_bottom": 200.0}, spring_buckling(200)),
        ({"end_top": 2000.0, "end_bottom": 2000.0}, spring_buckling(2000)),
    ],
)
def test_elastic_buckling_loads(changes, factor):
    assert capacities([LONG.replace(bow=0, **changes)], ELASTIC)[0] == approx(factor * NE, rel=1e-3)


@pytest.mark.parametrize("solver", ["sine", "member"])
def test_a_real_column_tends_to_its_euler_load(solver):
    s = CIRCLE.replace(L=60_000, Ec=EC, bow=0)
    assert capacities([s], "zhou", solver=solver)[0] == approx(euler_load(s), rel=0.005)


def test_equal_and_opposite_eccentricities_still_buckle_at_the_euler_load():
    assert capacities([LONG.replace(e=5, e_bottom=-5, bow=0)], ELASTIC)[0] == approx(NE, rel=0.002)


def test_a_concentric_column_buckles_about_its_weak_axis_unless_braced():
    s = DEEP.replace(L=10_000, bow=0)
    expected = [euler_load(s.replace(D=100, B=200)), euler_load(s)]
    assert capacities([s, s.replace(braced=True)], ELASTIC) == approx(expected, rel=1e-3)


def test_shortening_is_axial_strain_plus_bowing():
    r = cfst.simulate(LONG.replace(bow=40), model=ELASTIC, solver="member", stations=65)
    axial = 1e3 * r.N * LONG.L / (200e3 * pi * 975 + EC * pi * 95**2)
    assert r.shortening == approx(axial + pi**2 / (4 * LONG.L) * ((40 + r.um) ** 2 - 40**2), rel=1e-3)


def test_the_work_of_the_load_is_the_strain_energy():
    s = CIRCLE.replace(L=6000, e=80, e_bottom=-30, e_lateral=40)
    r = cfst.simulate(s, model=ELASTIC, strain_limit=0.004, stations=65, mesh=20)
    shape = r.deflected_shape
    bending = np.trapezoid((shape["M"] ** 2 + shape["M_lateral"] ** 2) * 1e12 / (2 * EI), shape["z"])
    axial = (1e3 * r.N_max) ** 2 * 6000 / (2 * (200e3 * pi * 975 + EC * pi * 95**2))
    assert np.trapezoid(1e3 * r.N, r.shortening) == approx(bending + axial, rel=0.003)


@pytest.mark.parametrize(
    ("s", "angle", "Z"),
    [
        (EMPTY, 0, (200**3 - 190**3) / 6),
        (EMPTY, 30, (200**3 - 190**3) / 6),
        (DEEP.replace(filled=False, fc=0), 0, (100 * 200**2 - 90 * 190**2) / 4),
        (DEEP.replace(filled=False, fc=0), 90, (200 * 100**2 - 190 * 90**2) / 4),
        (SQUARE.replace(filled=False, fc=0), 45, (150**3 - 140**3) / (3 * 2**0.5)),
    ],
)
def test_plastic_moment_of_a_bare_tube(s, angle, Z):
    assert cfst.bending_capacity(s, angle=angle, model=PLASTIC, strain_limit=0.1) == approx(
        355 * Z / 1e6, rel=1e-3
    )


def test_a_circle_does_not_care_which_way_it_is_bent():
    s = CIRCLE.replace(L=4000)
    straight = cfst.simulate(s.replace(e=50), model="han", solver="member")
    skew = cfst.simulate(s.replace(e=30, e_lateral=-40), model="han")
    assert skew.N_max == approx(straight.N_max, rel=1e-3)
    peak = np.argmax(skew.N)
    assert (skew.um[peak], skew.um_lateral[peak]) == approx(np.array([0.6, 0.8]) * straight.um_peak, rel=0.02)
