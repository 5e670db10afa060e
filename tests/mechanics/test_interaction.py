"""Section, biaxial and member interaction diagrams."""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import CIRCLE, DEEP, MODELS, PLASTIC, SQUARE, capacities


def test_a_filled_box_follows_its_rigid_plastic_diagram():
    diagram = cfst.interaction(DEEP, model=PLASTIC, strain_limit=0.2, mesh=100)
    # The neutral axis is h above the centre, within the core.
    h = np.linspace(95, -95, 500)
    N = (40 * 90 * (95 - h) - 4 * 355 * 5 * h) / 1e3
    M = (355 * 100 * 5 * 195 + (2 * 355 * 5 + 40 * 90 / 2) * (95**2 - h**2)) / 1e6
    within = N.max() > diagram.N
    assert within.sum() > 25
    assert diagram.M[within] == approx(np.interp(diagram.N[within], N, M), rel=0.004)
    assert (diagram.N[0], diagram.N[-1], diagram.M[-1]) == approx((0, 0.355 * 2900 + 0.04 * 17_100, 0))


@pytest.mark.parametrize("model", MODELS)
def test_a_short_eccentric_member_fails_on_the_section_diagram(model):
    diagram = cfst.interaction(CIRCLE, model=model, points=81)
    assert (diagram.M[0], diagram.N_max) == approx(
        (cfst.bending_capacity(CIRCLE, model=model), capacities([CIRCLE], model)[0]), rel=1e-4
    )
    # The default model's laws see the length of a usual stub in a section analysis.
    L = 600 if model == "calibrated" else 50
    for e in (10, 40, 150):
        r = cfst.simulate(CIRCLE.replace(L=L, e=e), model=model)
        assert r.M_peak == approx(np.interp(r.N_max, diagram.N, diagram.M), rel=0.04 if L == 600 else 0.005)


def test_the_contours_pass_through_both_principal_capacities():
    contour = cfst.biaxial_interaction(DEEP, N=600, model="han", points=9)
    strong, weak = (
        cfst.moment_curvature(s, N=600, model="han").M_max for s in (DEEP, DEEP.replace(D=100, B=200))
    )
    assert contour.M[::2] == approx([strong, 0, -strong, 0, strong], abs=0.002 * strong)
    assert contour.M_lateral[::2] == approx([0, weak, 0, -weak, 0], abs=0.002 * weak)
    assert 0 < contour.M[1] < strong and 0 < contour.M_lateral[1] < weak


def test_a_circles_contours_are_circles():
    surface = cfst.biaxial_interaction(CIRCLE, model="zhou", points=8)
    radii = np.hypot(surface.M, surface.M_lateral).reshape(5, 8)
    assert surface.N[::8] == approx(np.linspace(0, 0.8, 5) * capacities([CIRCLE], "zhou"))
    assert radii / radii[:, :1] == approx(1, rel=0.003)


@pytest.mark.parametrize("model", ["calibrated", "han"])
@pytest.mark.parametrize(("ratio", "end"), [(1, "pinned"), (-0.5, "pinned"), (3, "fixed")])
def test_a_members_diagram_joins_its_capacities(model, ratio, end):
    s = SQUARE.replace(L=4000, e=10, e_bottom=10 * ratio, end_bottom=end)
    diagram = cfst.interaction(s, member=True, model=model, solver="member", points=9)
    arms = (1e3 * diagram.M[1:] / diagram.N[1:]).tolist()
    rows = [s.replace(e=e, e_bottom=0.0 if end == "fixed" else ratio * e) for e in arms]
    assert diagram.N[1:] == approx(capacities(rows, model, solver="member"), rel=1e-4)
    assert (np.diff(diagram.N) > 0).all()
    assert (diagram.M[0], diagram.M[-1]) == approx((cfst.bending_capacity(SQUARE, model=model), 0), abs=0.01)


def test_a_longer_member_lies_inside_a_shorter_one_and_the_section():
    outer = cfst.interaction(CIRCLE, model="han")
    for L in (2000, 6000):
        inner = cfst.interaction(CIRCLE.replace(L=L), member=True, model="han")
        assert (inner.M[1:] < np.interp(inner.N[1:], outer.N, outer.M)).all()
        outer = inner


@pytest.mark.parametrize(
    ("s", "options", "message"),
    [
        (CIRCLE, {"member": True}, "needs a length"),
        (CIRCLE.replace(L=3000), {"member": True, "angle": 30}, "takes no angle"),
        (CIRCLE.replace(L=3000, end_top="fixed", end_bottom="fixed"), {"member": True}, "fixed end"),
        (SQUARE, {"model": "zhou"}, "no law for shape square"),
    ],
)
def test_refusals(s, options, message):
    with pytest.raises(cfst.CfstError, match=message):
        cfst.interaction(s, **options)
