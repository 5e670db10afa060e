"""A case for each safeguard in the solvers. `without_safeguards.py` shows that each fails without its own.

The specimens are synthetic. Most were found by solving thousands at random, with and without the safeguard.
"""

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import ELASTIC, PLASTIC, SQUARE, euler_load
from .without_safeguards import ROOT, SAFEGUARDS


def tube(shape, D, t, fy, fc, **fields):
    return cfst.Specimen(shape=shape, D=D, t=t, fy=fy, fc=fc, braced=True, **fields)


def model(name, **changes):
    return cfst.get_model(name).replace(**changes)


def whole_curve(specimen, chosen, points, **settings):
    """The peak and the area under a curve that must have all its points."""
    lateral = specimen.setup != "column"
    solver = "auto" if lateral else "member"
    result = cfst.simulate(specimen, model=chosen, solver=solver, points=points, **settings)
    assert "ends_early" not in result.warning_codes
    assert len(result.M) >= points
    if lateral:
        return result.H_max, np.trapezoid(result.H, result.displacement)
    return result.N_max, np.trapezoid(result.N, result.strain_max)


LOOPS = (0.01, -0.01, 0.03, -0.03, 0)
CANTILEVER, BEAM = {"setup": "cantilever"}, {"setup": "beam"}
HARD_CASES = {
    "member-leap": (tube("square", 150, 1.1, 235, 40, L=1800, e=300, e_bottom=0), "liang", 40),
    "member-onset": (tube("square", 300, 5, 235, 40, L=600, ends="fixed"), "calibrated-1", 40),
    "member-strayed-shape": (tube("square", 150, 7.5, 700, 130, L=750, ends="fixed"), "calibrated-2", 40),
    "member-strayed-heading": (
        tube("square", 150, 12.5, 235, 90, L=750, e=1500, ends=675, bow=0),
        model("sakino", unloading=True),
        40,
    ),
    "member-reach-in-step": (
        tube("rectangular", 100, 8.3, 355, 130, B=60, L=100, ends=200, bow=0),
        "sakino",
        40,
    ),
    "member-reach-between": (
        tube("rectangular", 100, 0.7, 235, 90, B=150, L=300, e=1000, end_top=1000),
        model("han-2005", unloading=True),
        40,
    ),
    "member-handicap": (
        tube("rectangular", 100, 1.1, 235, 60, B=60, L=500, e=1, e_bottom=-0.5, bow=0),
        "liang",
        40,
    ),
    "member-hinge-moves": (
        tube("rectangular", 100, 0.7, 355, 130, B=60, L=100, e=200, ends="fixed"),
        "calibrated-1",
        40,
    ),
    "member-squashed": (tube("rectangular", 150, 7.5, 235, 20, B=225, L=1200, end_top=3375), "han", 40),
    "lateral-bracket": (
        tube("square", 500, 11.1, 235, 40, **CANTILEVER, L=4000, axial_ratio=0.2, drifts=LOOPS),
        "calibrated-2",
        60,
    ),
    "lateral-peak": (
        tube("rectangular", 100, 3.3, 355, 20, B=150, **CANTILEVER, L=1200, axial_ratio=0.6, drifts=0.1),
        "liang",
        20,
    ),
    "lateral-leap": (
        tube("square", 100, 5, 460, 90, **BEAM, L=300, shear_span=100, axial_ratio=0.8, drifts=0.1),
        "han",
        60,
    ),
    "lateral-onset": (
        tube("rectangular", 200, 2.2, 700, 20, B=300, **CANTILEVER, L=2400, axial_ratio=0.6, drifts=LOOPS),
        "han",
        60,
    ),
    "lateral-reach": (
        tube("square", 500, 5.6, 460, 20, **CANTILEVER, L=4000, axial_ratio=0.1, drifts=0.1),
        "sakino",
        60,
    ),
    "lateral-dip": (
        tube("rectangular", 500, 41.7, 700, 40, B=750, **BEAM, L=2500, axial_ratio=0.4, drifts=0.1),
        "han-2005",
        20,
    ),
    "lateral-long-step": (
        tube(
            "rectangular", 300, 6.7, 235, 20, B=180, **BEAM, L=7500, shear_span=2500, axial_ratio=0.1
        ).replace(drifts=LOOPS),
        "calibrated-1",
        60,
    ),
    "lateral-damping": (
        tube("square", 200, 10, 700, 20, **CANTILEVER, L=1000, axial_ratio=0.4, drifts=0.1),
        "han-2005",
        60,
    ),
    "lateral-softening-step": (
        tube("square", 200, 10, 235, 20, **CANTILEVER, L=2400, axial_ratio=0.6, drifts=LOOPS),
        "han",
        20,
    ),
}


@pytest.mark.parametrize("name", HARD_CASES)
def test_a_hard_case_finishes_and_agrees_with_a_finer_solution(name):
    specimen, chosen, points = HARD_CASES[name]
    peak, area = whole_curve(specimen, chosen, points)
    finer_peak, finer_area = whole_curve(specimen, chosen, 3 * points, stations=33)
    assert peak == approx(finer_peak, rel=0.01)
    assert area == approx(finer_area, rel=0.05)


def test_a_member_goes_round_a_corner_and_does_not_leap_from_it():
    """No section bends past the strain limit, so statics bounds the load: N e ≤ M + spring × κ L/2."""
    section = tube("rectangular", 150, 2.5, 460, 20, B=225)
    N = cfst.simulate(section.replace(L=150, e=1500, ends=675), model="liang").N_max
    bent = cfst.moment_curvature(section, model="liang", N=N)
    assert 0.9 < 1.5 * N / (bent.M_max + 675 * bent.curvature[-1] * 75) < 1


def test_a_straight_member_stops_where_it_would_branch():
    straight = SQUARE.replace(L=12_000, e=5, e_bottom=-5, bow=0)
    assert cfst.simulate(straight, model=ELASTIC).N_max == approx(euler_load(straight), rel=0.002)


def test_a_wholly_plastic_member_has_reached_its_capacity():
    s = tube("circular", 100, 2.2, 235, 20, L=100, end_top=1000)
    chosen = model("calibrated-1", steel="elastic-plastic")
    member = cfst.simulate(s, model=chosen, solver="member", stations=33)
    assert member.N_max == approx(cfst.simulate(s, model=chosen, solver="stub").N_max, rel=1e-3)


def test_a_step_back_onto_another_branch_makes_no_peak():
    s = tube("rectangular", 500, 41.7, 460, 60, B=750, **BEAM, L=4000, axial_ratio=0.6)
    s = s.replace(drifts=(0.04, -0.04, 0.06))
    coarse, fine = (cfst.simulate(s, model="han-2005", points=points).H_max for points in (60, 180))
    assert coarse == approx(fine, rel=0.01)


BRITTLE_IN_TENSION = model("han", concrete=([-1.4e-4, -4 / 3e4, 0, 0.002, 0.01], [0, -4, 0, 60, 60]))


def test_cracking_makes_no_hinge():
    """Without one, the tip moves by the integral of the curvature that each section's moment gives."""
    section = tube("square", 400, 4, 355, 60)
    H = cfst.simulate(
        section.replace(**CANTILEVER, L=2400, drifts=0.01), model=BRITTLE_IN_TENSION, points=40
    ).H
    bent, arm = (
        cfst.moment_curvature(section, model=BRITTLE_IN_TENSION, points=2000),
        np.linspace(0, 2400, 500),
    )
    curvature = np.interp(H[-2] * arm / 1e3, np.maximum.accumulate(bent.M), bent.curvature)
    assert np.trapezoid(curvature * arm, arm) == approx(24 * 38 / 39, rel=0.1)


def test_a_drop_on_cracking_does_not_end_the_curve():
    bent = cfst.moment_curvature(
        tube("square", 400, 1.5, 355, 60), model=BRITTLE_IN_TENSION, stop_fraction=0.9
    )
    # The tube alone would carry 1.5 D² t fy, and filled it carries more.
    assert bent.M_max > 1.5 * 398**2 * 1.5 * 355 / 1e6


def test_no_point_stands_above_the_peak():
    bent = cfst.moment_curvature(tube("square", 100, 1.1, 235, 130), model="han-2005", points=40)
    assert bent.M.max() == bent.M_max


def test_a_level_curve_peaks_where_it_levels_off():
    rows = [SQUARE.replace(fy=fy) for fy in range(240, 460, 7)]
    results = cfst.run(rows, model=PLASTIC, strains=[0.02])
    assert results.strain_peak == approx(results.fy / results.Es, rel=1e-3)


def test_a_sine_member_finds_the_nearest_curvature():
    s = tube("square", 300, 2.1, 460, 20, L=1500)
    assert cfst.simulate(s, model=model("calibrated-2", local_buckling=True)).stop_reason == "strain limit"


def test_a_bent_section_finds_the_nearest_strain():
    bent = cfst.moment_curvature(tube("square", 300, 3.3, 235, 130), model="calibrated-1", N=2422, points=40)
    assert len(bent.M) == 40


def test_a_held_load_that_needs_a_huge_strain_is_not_carried():
    s = tube("rectangular", 100, 8.3, 460, 20, B=60)
    assert cfst.simulate(s, model="sakino").N_max < 1401
    with pytest.raises(cfst.NotCoveredError):
        cfst.moment_curvature(s, model="sakino", N=1401, curvatures=[5e-5, -5e-5])


def test_a_strain_that_runs_away_is_a_collapse():
    s = tube("rectangular", 500, 11.1, 700, 60, B=300)
    bent = cfst.moment_curvature(s, model="han", N=19_048, curvatures=[3e-5, -3e-5], points=20)
    assert bent.stop_reason == "held load lost"
    assert bent.strain.max() < 0.02


def test_pulling_a_leaning_member_upright_is_no_peak():
    s, chosen, _ = HARD_CASES["lateral-softening-step"]
    cycled = cfst.simulate(s, model=chosen)
    assert cycled.H_max == approx(np.abs(cycled.H[cycled.H * cycled.displacement >= 0]).max(), rel=0.02)
    assert np.abs(cycled.H).max() > 1.2 * cycled.H_max


@pytest.mark.parametrize(
    ("name", "D", "t", "fy", "fc", "L"),
    [("calibrated-2", 376, 14.9, 542, 20, 3168), ("sakino", 255, 9.3, 413, 63, 1748)],
)
def test_flat_ended_columns_weaken_steadily_with_length(name, D, t, fy, fc, L):
    rows = [tube("square", D, t, fy, fc, L=L * share, ends="flat") for share in np.linspace(0.96, 1.04, 17)]
    results = cfst.run(rows, model=name, curves=False)
    assert set(results.status) == {"ok"}
    assert np.diff(results.N_max) / results.N_max[0] == approx(0, abs=5e-4)


def test_a_hinge_does_not_heal():
    s = tube("square", 408.3, 16.76, 526.3, 31.4, r=33.5, L=5000, ends=149_632)
    column = cfst.simulate(s, model="calibrated-1")
    falling = column.N.argmax()
    regains_load = np.diff(column.N[falling:]) > 1e-3 * column.N_max
    assert not (regains_load & (np.diff(column.strain_max[falling:]) < 0)).any()


def test_a_hinge_that_only_just_forms_makes_no_jump():
    """As the core grows stronger, this section's least hardening passes through the limit for a hinge."""
    chosen = model("liang", steel="rasmussen")
    box = tube("rectangular", 157.4, 4, 264.3, 28.6, B=220.4, **CANTILEVER, L=992, drifts=0.08)
    rows = [box.replace(fc=fc) for fc in np.arange(22, 36, 0.5)]
    peaks = cfst.run(rows, model=chosen, curves=False).H_max
    assert np.abs(np.diff(peaks) / peaks[1:]).max() < 0.0075
    for finer in ({"mesh": 80}, {"stations": 33}, {"points": 400}):
        assert cfst.run(rows, model=chosen, curves=False, **finer).H_max == approx(peaks, rel=0.01)


@pytest.mark.parametrize(
    ("specimen", "chosen"),
    [
        (tube("circular", 222.7, 5.8, 501.7, 72.2, L=2314), model("han", steel="yun-gardner")),
        (tube("circular", 107.3, 1.8, 488.1, 25.1, L=1160), model("liang", steel="menegotto-pinto")),
    ],
)
def test_an_overturned_member_is_followed_on(specimen, chosen):
    pushed = cfst.simulate(specimen.replace(**CANTILEVER, axial_ratio=0.5, drifts=0.06), model=chosen)
    assert pushed.stop_reason == "path finished"
    assert (np.diff(pushed.displacement) > 0).all()
    assert (np.diff(pushed.H[pushed.H.argmax() :]) < 0).all() and pushed.H[-1] < 0


@pytest.mark.parametrize(
    ("specimen", "name", "share"),
    [
        (tube("circular", 100, 8.3, 235, 90, L=500), "han", 1.05),
        (tube("rectangular", 500, 25, 460, 90, B=300, L=4000), "han", 1.28),
        (tube("rectangular", 500, 25, 460, 90, B=750, L=4000), "han", 1.28),
        (tube("square", 300, 10, 700, 40, L=2400), "calibrated-2", 1.13),
    ],
)
def test_a_held_load_cannot_snap_past_buckling(specimen, name, share):
    """A cantilever is half of a pinned column twice as long."""
    capacity = cfst.simulate(specimen.replace(L=2 * specimen.L), model=name, solver="member").N_max
    shares = [0.95, *np.linspace(share - 0.02, share + 0.02, 9)]
    rows = [specimen.replace(**CANTILEVER, N_held=each * capacity, drifts=0.001) for each in shares]
    assert cfst.run(rows, model=name).status.tolist() == ["ok"] + ["not_covered"] * 9


def steel_stress(strains, chosen=PLASTIC, **settings):
    return 1e3 * cfst.simulate(SQUARE, model=chosen, strains=strains, **settings).N_steel / SQUARE.As


def test_a_slight_reversal_does_not_lift_the_loop():
    plain, nudged = steel_stress([0.01, 0.005, 0.003]), steel_stress([0.01, 0.005, 0.0051, 0.003])
    assert nudged[-1] == approx(plain[-1], abs=0.1)


def test_steel_that_has_not_yielded_makes_no_loop():
    assert steel_stress([0.0016, -0.0016, 0.0016])[-1] == approx(0.0016 * SQUARE.Es)


def test_a_loop_is_no_sharper_than_the_laws_own_knee():
    """Reversed from the rounded part of a soft knee, steel must not beat its first loading by much."""
    soft = PLASTIC.replace(steel=lambda strain, s: s.fy * np.tanh(strain * s.Es / s.fy))
    assert -steel_stress([0.0005, -0.0018], soft)[-1] < 1.1 * steel_stress([0.0018], soft)[-1]


def test_concrete_unloads_no_more_steeply_than_it_loaded():
    stub = cfst.simulate(SQUARE, model=PLASTIC, strains=[0.0009, 0.0004])
    assert 1e3 * stub.N_concrete[-1] / SQUARE.Ac == approx(40_000 * 0.0004)


def test_the_list_of_safeguards_matches_the_source():
    for file, safeguards in SAFEGUARDS.items():
        text = (ROOT / file).read_text(encoding="utf-8")
        assert [text.count(safeguard) for safeguard, _, _ in safeguards] == [1] * len(safeguards), file
