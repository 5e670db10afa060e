"""The member kernel on its own: half members, unsymmetric sections, sideways buckling and large arms."""

import numpy as np
import pytest
from pytest import approx

import cfst
from cfst_solvers.settings import Settings
from cfst_solvers.stepping import stops

from .meshed import BRITTLE_CONCRETE, ES, FC, FY, PLASTIC_CONCRETE, law, traced, tube

BOX, FLANGED, ELL = tube(), tube(bottom=4, top=20), tube(notch=100)
PEAKS = Settings(curves=False)


def capacities(*arguments, **given):
    traces = traced(*arguments, **{"settings": PEAKS} | given)
    assert not (traces.still_rising & (traces.stop == stops.NO_EQUILIBRIUM)).any()
    return traces.peak["N"]


def centroid(section, steel, concrete):
    x, y, area = section[0].T
    weight = area * [steel, concrete]
    return np.average(x, weights=weight), np.average(y, weights=weight)


def rigid_plastic_load(section, x_load, y_load, biaxial):
    """In kN, by the upper-bound theorem: the least over neutral axes."""
    x, y, area = section[0][:, (section[0][..., 2] > 0).any(axis=0)].T
    least = (area * [FY, FC]).sum()
    for turn in np.radians(np.arange(0, 360, 2 if biaxial else 180)):
        along = (y - y_load) * np.cos(turn) + (x - x_load) * np.sin(turn)
        strain = 1 + along / -np.unique(along[along < -1])[:, None, None]
        work = area[:, 0] * FY * np.abs(strain[..., 0]) + area[:, 1] * FC * strain[..., 1].clip(0)
        least = min(least, work.sum(axis=1).min())
    return least / 1e3


@pytest.mark.parametrize("unloading", [False, True])
@pytest.mark.parametrize("biaxial", [False, True])
def test_half_a_member_gives_the_whole_one_s_curve(biaxial, unloading):
    given = {"L": np.array([1500.0, 3000, 8000]), "e_top": 30, "e_lateral_top": 12, "e_lateral_bottom": 12}
    half, whole = (
        traced(BOX, BRITTLE_CONCRETE, biaxial, unloading, e_bottom=e, **given) for e in (30, 30 + 1e-9)
    )
    assert (half.counts == 200).all() and (half.curve["N"][:, -1] < 0.85 * half.peak["N"]).all()
    for ours, theirs in ((half.curve, whole.curve), (half.shape, whole.shape)):
        for name, values in ours.items():
            assert values == approx(theirs[name], abs=2e-3 * np.abs(values).max()), name


@pytest.mark.parametrize("biaxial", [False, True])
@pytest.mark.parametrize("spring", [0, 4000, np.inf])
def test_every_point_is_in_equilibrium(biaxial, spring):
    given = {"e_top": 40, "e_bottom": -10, "e_lateral_top": 15, "spring_bottom": spring}
    curve = traced(FLANGED, law((0, 0), (0.002, FC), (0.01, 20)), biaxial, L=4000, **given).curve
    x, y, area = FLANGED[0].T
    centre, ky, kx = (curve[name][0, :, None, None] for name in ("strain", "curvature", "curvature_lateral"))
    strain = centre + ky * y + kx * x
    steel, concrete = (ES * strain).clip(-FY, FY), np.interp(strain, [0, 0.002, 0.01], [0, FC, 20])
    force = area * np.where([True, False], steel, concrete)
    for name, lever in (("N", 1e-3), ("M", 1e-6 * y), ("M_lateral", 1e-6 * x * biaxial)):
        carried = (force * lever).sum(axis=(1, 2))
        assert curve[name][0] == approx(carried, abs=3e-6 * np.abs(curve["N" if name == "N" else "M"]).max())


@pytest.mark.parametrize(
    ("section", "biaxial"), [(FLANGED, False), (FLANGED, True), (tube(left=14, top=20), True), (ELL, True)]
)
def test_a_very_short_unsymmetric_member_reaches_its_plastic_load(section, biaxial):
    """Between the elastic and the plastic centroid, the curvature reverses as the section yields."""
    elastic, plastic = np.array(centroid(section, ES, FC / 0.002)), np.array(centroid(section, FY, FC))
    x, y = (elastic + np.array([[-3], [0], [0.5], [1], [2]]) * (plastic - elastic)).T
    expected = [rigid_plastic_load(section, *point, biaxial) for point in zip(x, y, strict=True)]
    given = {"e_top": y, "e_bottom": y, "e_lateral_top": x, "e_lateral_bottom": x}
    for bow in (0.002, -0.002):
        found = capacities(section, PLASTIC_CONCRETE, biaxial, L=2, bow=bow, bow_lateral=bow, **given)
        assert found == approx(expected, rel=0.005)


@pytest.mark.parametrize("biaxial", [False, True])
def test_turning_an_unsymmetric_member_round_changes_nothing(biaxial):
    L, e, side = np.array(np.meshgrid([20, 801, 6000], [0, 15, 40], [1, -1])).reshape(3, -1)
    loads = [
        capacities(
            section,
            BRITTLE_CONCRETE,
            biaxial,
            L=L,
            e_top=way * e,
            bow=way * side * L / 1000,
            bow_lateral=L / 1e6,
        )
        for section, way in ((FLANGED, 1), (tube(bottom=20, top=4), -1))
    ]
    assert loads[0] == approx(loads[1], rel=1e-4)


def test_two_modes_that_become_unstable_together_are_not_passed():
    """At the concrete's kink a nearly straight square column loses stability in both planes at once."""
    elastic, plastic = centroid(FLANGED, ES, FC / 0.002)[1], centroid(FLANGED, FY, FC)[1]
    share, side = np.array(np.meshgrid([-3, 0, 0.5, 1], [1, -1])).reshape(2, -1)
    e = elastic + share * (plastic - elastic)
    given = {"L": 6000, "e_top": e, "e_bottom": e, "bow": 6 * side, "bow_lateral": 0.006}
    x, _, area = FLANGED[0].T
    first_euler_load = np.pi**2 * (area * x**2 * [ES, 750 * FC]).sum() / 6000**2 / 1e3
    for stations in (9, 17, 33):
        settings = Settings(curves=False, stations=stations)
        for unloading in (False, True):
            found = capacities(FLANGED, BRITTLE_CONCRETE, True, unloading, settings=settings, **given)
            assert (found < min(first_euler_load, 2600)).all()


def test_a_rough_trace_finds_the_sideways_peak():
    L, e = np.array(np.meshgrid([2000, 4000, 6000, 9000], [10, 90, 300])).reshape(2, -1)
    given = {"L": L, "e_top": e, "e_bottom": e, "bow": L / 1e6, "bow_lateral": L / 1000}
    section = tube(8, 8, 8, 8, B=150, D=300)
    coarse = Settings(curves=False, stations=9)
    rough = capacities(section, BRITTLE_CONCRETE, True, rough=True, settings=coarse, **given)
    assert rough == approx(capacities(section, BRITTLE_CONCRETE, True, **given), rel=0.003)


def test_sideways_buckling_matches_three_dimensional_opensees():
    s = cfst.Specimen(shape="rectangular", D=300, B=150, t=8, fy=355, fc=40, fc_type="fck", L=6000, e=90)
    assert cfst.simulate(s, model="han").N_max == approx(1318, rel=0.01)


@pytest.mark.parametrize("spring", [0, 5000])
def test_preload_at_very_large_arms(spring):
    L, e, ratio = np.array(np.meshgrid([200, 3000], [2e3, 1e5], [1, 0, -1])).reshape(3, -1)
    given = {"L": L, "e_top": e, "e_bottom": ratio * e, "spring_top": spring, "spring_bottom": spring}
    bare = capacities(BOX, law((0, 0), (1, 1e-3)), **given)
    for share in (0.01, 0.3, 0.9):
        assert (capacities(BOX, BRITTLE_CONCRETE, preload=share * bare, **given) > share * bare).all()
    if not spring:
        # A plastic section's strength does not depend on the order of loading.
        loaded = capacities(BOX, PLASTIC_CONCRETE, preload=0.3 * bare, **given)
        assert loaded == approx(capacities(BOX, PLASTIC_CONCRETE, **given), rel=0.01)
    too_much = traced(BOX, PLASTIC_CONCRETE, preload=1.05 * bare, **given)
    assert (too_much.stop == stops.PRELOAD_FAILS).all()
