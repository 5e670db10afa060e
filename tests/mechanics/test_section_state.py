"""The compiled section: what a batch may change, and moment–curvature from a standing start."""

import numpy as np
import pytest

import cfst

from .common import DEEP, SQUARE, capacities, random_tubes


@pytest.mark.parametrize("preload", [0.1, 10, 300])
def test_a_preloaded_section_bends_under_no_load(preload):
    plain = cfst.moment_curvature(SQUARE, N=0, model="han").M_max
    preloaded = cfst.moment_curvature(SQUARE.replace(preload=preload), N=0, model="han")
    assert preloaded.M_max == pytest.approx(plain, rel=0.01)


@pytest.mark.parametrize("unloading", [False, True])
def test_no_state_passes_from_one_case_to_the_next(unloading):
    model = cfst.get_model("han").replace(unloading=unloading)
    tubes = [s.replace(preload=20 * (i % 3)) for i, s in enumerate(random_tubes(5, 12))]
    assert np.array_equal(capacities(tubes, model), capacities(tubes[::-1], model)[::-1])


def test_a_section_free_to_bend_sideways_carries_no_lateral_moment():
    r = cfst.moment_curvature(DEEP, N=300, direction=30, model="han")
    fibres = r.fibres(len(r.M) // 2)
    force = fibres.stress * fibres.area
    assert abs(force @ fibres.x) < 1e-5 * force @ fibres.y
    contour = cfst.biaxial_interaction(DEEP, N=300, points=181, model="han")
    directions = np.degrees(np.arctan2(contour.M_lateral, contour.M))
    expected = np.interp(30, directions, np.hypot(contour.M, contour.M_lateral), period=360)
    assert r.M_max == pytest.approx(expected, rel=0.005)
