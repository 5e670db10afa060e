"""Beams and cantilevers, against OpenSees, closed forms and themselves."""

import csv
from pathlib import Path

import numpy as np
import pytest
import shapely

import cfst

from .common import CIRCLE, EC, ELASTIC, MODELS, PLASTIC, SQUARE
from .test_hysteresis import at_turns

with (Path(__file__).parent.parent / "data" / "opensees-lateral.csv").open(encoding="utf-8") as file:
    REFERENCES = {row.pop("id"): row for row in csv.DictReader(file)}
AS_OPENSEES = cfst.get_model("han").replace(
    steel="menegotto-pinto", concrete="kent-park", parameters={"residual_share": 1.0}
)
POST = SQUARE.replace(setup="cantilever", L=1200, bow=0, drifts=0.04)
BEAM = POST.replace(setup="beam", L=2400, drifts=0.02)
SOFTENING = POST.replace(t=3, fc=70, N_held=600)
CYCLES = (0.01, -0.01, 0.02, -0.02, 0.03, -0.03, 0)
EI = POST.Es * POST.Is + EC * POST.Ic


def loads_at_turns(s, model, **settings):
    r = cfst.simulate(s, model=model, **settings)
    return r.H[at_turns(r.displacement, s.L * np.array(s.drifts))]


def stiffness(s):
    """In N/mm, with a mesh fine enough to have the section's own EI."""
    r = cfst.simulate(s.replace(drifts=(0.002, -0.001)), model=ELASTIC, mesh=400, points=5)
    assert np.allclose(r.H, r.displacement * r.H[-1] / r.displacement[-1], atol=1e-6 * r.H_max)
    return 1e3 * r.H[-1] / r.displacement[-1]


def laboratory_cases(count):
    """Seeded and synthetic: beams and cantilevers, pushed and cycled, under up to 0.4 of the squash load."""
    low, high = (100, 20, 235, 25, 3, 0, 0.2, 0.02), (500, 70, 550, 80, 10, 0.4, 0.5, 0.06)
    cases = []
    for i, (D, Dt, fy, fc, LD, ratio, a, drift) in enumerate(
        np.random.default_rng(14).uniform(low, high, (count, 8))
    ):
        shape, halves = ("circular", "square", "rectangular")[i % 3], 2 if i % 5 < 2 else 1
        drifts = [drift] if i % 2 else cfst.cycles(drift * np.array([0.125, 0.25, 0.5, 0.75, 1]), 1)
        cases.append(
            cfst.Specimen(
                **{"shape": shape, "D": D, "B": 0.6 * D if shape == "rectangular" else D, "t": D / Dt},
                **{
                    "fy": fy,
                    "fc": fc,
                    "L": halves * LD * D,
                    "braced": True,
                    "axial_ratio": ratio * (i % 7 > 0),
                },
                setup="beam" if halves == 2 else "cantilever",
                shear_span=2 * a * LD * D if i % 5 == 0 else None,
                drifts=np.array(drifts) / halves,
            )
        )
    return cases


@pytest.mark.parametrize("name", REFERENCES)
def test_loads_and_work_match_opensees(name):
    row = REFERENCES[name]
    words = {key: row[key] for key in ("setup", "shape", "drifts")}
    numbers = ("D", "B", "t", "fy", "fc", "L", "shear_span", "N_held", "bow")
    s = cfst.Specimen(braced=True, **words, **{key: float(row[key]) for key in numbers if row[key]})
    expected, r = np.array(row["H_reference"].split(), float), cfst.simulate(s, model=AS_OPENSEES)
    assert loads_at_turns(s, AS_OPENSEES) == pytest.approx(expected, abs=0.002 * np.abs(expected).max())
    assert np.trapezoid(r.H, r.displacement) / 1e3 == pytest.approx(float(row["work_reference"]), rel=0.005)


@pytest.mark.parametrize("share", [-2, 1e-6, 0.3, 0.9])
def test_elastic_members_under_a_held_load(share):
    """Timoshenko & Gere's beam-columns; an imaginary k gives the case of tension."""
    L, a = 4000, 2500
    N = share * np.pi**2 * EI / (2 * L) ** 2
    k, post = np.sqrt(N / EI + 0j), POST.replace(L=L, N_held=N / 1e3, bow=4)
    beam = post.replace(setup="beam", L=2 * L)
    fixed = (N * k / (np.tan(k * L) - k * L)).real
    two_loads = (2 * N * k / (np.sin(k * a) / np.cos(k * L) - k * a)).real
    assert stiffness(post) == pytest.approx(fixed, rel=1e-3)
    assert stiffness(beam) == pytest.approx(2 * fixed, rel=1e-3)
    assert stiffness(beam.replace(shear_span=a)) == pytest.approx(two_loads, rel=1e-3)


def test_a_spring_at_the_base():
    L, N, spring = 3000, 100e3, 2e9
    k = np.sqrt(N / EI)
    lever = np.tan(k * L) / k
    expected = N / (lever / (1 - N * lever / spring) - L)
    assert stiffness(POST.replace(L=L, N_held=N / 1e3, end_bottom=spring / 1e6)) == pytest.approx(
        expected, rel=2e-4
    )


def test_elastic_shape_moment_and_shortening():
    r = cfst.simulate(POST.replace(drifts=0.01), model=ELASTIC, stations=65)
    z, tip = r.deflected_shape["z"] / POST.L, 0.01 * POST.L
    assert r.deflected_shape["u"] == pytest.approx(tip * z * z * (3 - z) / 2, abs=1e-6)
    assert r.shortening[-1] == pytest.approx(0.6 * tip**2 / POST.L, rel=1e-3)
    held = cfst.simulate(BEAM.replace(N_held=500, shear_span=800), model=ELASTIC)
    assert held.shortening[0] == pytest.approx(500e3 * BEAM.L / (BEAM.Es * BEAM.As + EC * BEAM.Ac))
    assert np.allclose(1e3 * held.M, held.H / 2 * 800 + 500 * held.displacement, atol=1e-3)
    assert (
        held.deflected_shape["u"][[0, -1]] == pytest.approx([0, 0])
        and held.deflected_shape["z"][-1] == BEAM.L
    )


def test_a_plastic_beam_reaches_its_sections_moment():
    beam = BEAM.replace(shear_span=800, drifts=0.05)
    plastic = cfst.moment_curvature(SQUARE, model=PLASTIC, strain_limit=0.03).M_max
    assert cfst.simulate(beam, model=PLASTIC).H_max == pytest.approx(2e3 * plastic / 800, rel=0.005)


@pytest.mark.parametrize("drifts", [(0.01, 0.02, 0.04), CYCLES])
def test_one_problem_stated_three_ways(drifts):
    post = SOFTENING.replace(drifts=drifts, bow=2, preload=50)
    H = loads_at_turns(post, "han")
    as_beam = post.replace(setup="beam", L=2 * post.L, drifts=np.array(drifts) / 2)
    assert loads_at_turns(as_beam, "han") == pytest.approx(2 * H, rel=1e-6)
    assert loads_at_turns(post.replace(drifts=-np.array(drifts)), "han") == pytest.approx(-H, rel=1e-4)


@pytest.mark.parametrize("drifts", [(0.005, 0.01, 0.02, 0.03), CYCLES])
@pytest.mark.parametrize("fields", [{}, {"setup": "beam", "L": 1800, "shear_span": 600, "N_held": 300}])
def test_softening_converges_with_stations_and_steps(drifts, fields):
    s = SOFTENING.replace(drifts=drifts, **fields)
    finest = loads_at_turns(s, "han", stations=129, points=400)
    peak = np.abs(finest).max()
    for stations, points, within in ((65, 400, 0.001), (17, 400, 0.003), (17, 200, 0.005), (17, 3, 0.015)):
        loads = loads_at_turns(s, "han", stations=stations, points=points)
        assert loads == pytest.approx(finest, abs=within * peak)


def test_loops_stay_even_after_a_late_hinge():
    s = CIRCLE.replace(D=219, fc=50, setup="cantilever", L=1350, axial_ratio=0.2)
    for model in MODELS:
        H = loads_at_turns(s.replace(drifts=cfst.cycles([0.005, 0.01, 0.02, 0.04], 2)), model)
        assert H[-2] == pytest.approx(-H[-3], rel=0.06)


def test_a_longer_hinge_softens_more_slowly_and_leaves_the_peak():
    short, long = (cfst.simulate(SOFTENING, model="han", hinge_length=depths) for depths in (0.7, 2))
    assert long.H_max == pytest.approx(short.H_max, rel=1e-4)
    assert long.curvature[-1] < 0.6 * short.curvature[-1]
    assert long.H[100] > short.H[100]


def test_the_peak_is_solved_for_and_on_the_curve():
    few, many = (cfst.simulate(SOFTENING, model="han", points=points) for points in (4, 1000))
    assert few.H_max == pytest.approx(many.H_max, rel=3e-4)
    assert few.displacement_peak == pytest.approx(many.displacement_peak, rel=0.02)
    for r, points in ((few, 4), (many, 1000)):
        assert r.H.max() == r.H_max and len(r.H) == points and (np.diff(r.displacement) > 0).all()
    assert cfst.run([SOFTENING], model="han", points=4, curves=False, jobs=1)[0].H_max == few.H_max


def test_a_measured_history_gives_the_loops_of_its_turning_points():
    s = POST.replace(N_held=400, drifts=CYCLES)
    legs = zip((0, *CYCLES[:-1]), CYCLES, strict=True)
    history = np.concatenate([np.linspace(start, end, 400)[1:] for start, end in legs])
    measured = loads_at_turns(s.replace(drifts=history), "han")
    assert measured[398::399] == pytest.approx(loads_at_turns(s, "han"), rel=3e-3)


@pytest.mark.parametrize("model", MODELS)
def test_a_repeated_cycle_takes_energy(model):
    for drift in (0.002, 0.01, 0.03):
        s = CIRCLE.replace(setup="cantilever", L=1500, axial_ratio=0.3, drifts=[drift, *3 * [-drift, drift]])
        r = cfst.simulate(s, model=model)
        # The held load does work too, as the member shortens; the bowing in that is already part of H.
        work = np.append(0, np.cumsum((r.H[1:] + r.H[:-1]) / 2 * np.diff(r.displacement)))
        work += r.N_held_used * r.shortening
        assert (np.diff(work[at_turns(r.displacement, s.L * np.array(s.drifts))[::2]]) > 0).all()


def test_a_held_load_that_squashes_buckles_or_collapses():
    euler = np.pi**2 * EI / (2 * 6000) ** 2 / 1e3
    slender = [POST.replace(L=6000, N_held=share * euler) for share in (0.98, 1.02, 12)]
    assert [r.status == "ok" for r in cfst.run(slender, model=ELASTIC, jobs=1)] == [True, False, False]
    rows = [POST.replace(N_held=5000), SOFTENING.replace(t=2, fc=100, N_held=1200)]
    squashed, collapsed = cfst.run(rows, model="han", jobs=1)
    assert squashed.status != "ok" and "held" in squashed.message
    assert "held" in collapsed.stop_reason
    assert 0 < collapsed.displacement_peak < collapsed.displacement[-1] < 0.04 * POST.L
    assert collapsed.H_max == collapsed.H.max()


@pytest.mark.parametrize("model", [*MODELS, "han-2005"])
def test_laboratory_cases_finish_or_collapse(model):
    cases = [s for s in laboratory_cases(40) if s.shape == "circular" or model != "zhou"]
    results = cfst.run(cases, model=model, jobs=1)
    for s, r in zip(cases, results, strict=True):
        assert r.status == "ok" and np.isfinite(r.H).all()
        assert r.displacement[-1] == s.L * s.drifts[-1] or "held" in r.stop_reason
    assert results[7].H_max == cfst.simulate(cases[7], model=model).H_max


@pytest.mark.parametrize("push", [0.002, -0.002])
def test_a_negative_bow_leans_against_the_first_push(push):
    post, N = POST.replace(drifts=push), 500e3
    for bow in (5, -5):
        start = cfst.simulate(post.replace(N_held=N / 1e3, bow=bow), model=ELASTIC, mesh=400, points=3).M[0]
        euler = np.pi**2 * EI / (2 * post.L) ** 2
        assert start == pytest.approx(np.sign(push) * N * bow / (1 - N / euler) / 1e6, rel=1e-3)


def test_loops_warn_where_the_length_that_softens_is_in_doubt():
    def warns(s, model):
        return any("later loops" in warning for warning in cfst.simulate(s, model=model).warnings)

    cycled = POST.replace(axial_ratio=0.2, drifts=CYCLES)
    assert warns(cycled, "calibrated-1")
    assert not warns(cycled, "calibrated-2") and not warns(cycled.replace(drifts=0.03), "calibrated-1")
    # As a section's own laws they are known only by the hinge, which widens.
    s = cfst.Specimen(shape="square", D=200, t=4, fy=355, fc=40, steel_type="stainless")
    brittle = cfst.laws(s, model="calibrated-1")
    core = shapely.box(4, 4, 196, 196)
    regions = [
        cfst.Region(shapely.box(0, 0, 200, 200) - core, brittle.steel),
        cfst.Region(core, brittle.concrete),
    ]
    post = cfst.Column(section=cfst.Section(regions), setup="cantilever", L=1400, axial_ratio=0.35)
    assert warns(post.replace(drifts="0.01x1 0.02x1 0.04x2"), None)


@pytest.mark.parametrize("ends", [{"ends": "fixed"}, {"end_top": "fixed", "end_bottom": "fixed"}])
def test_a_held_top_bends_the_member_in_double_curvature(ends):
    s = SQUARE.replace(setup="cantilever", L=3000, drifts=0.002, bow=0, **ends)
    pushed = cfst.simulate(s, model=ELASTIC)
    H = 12 * (s.Es * s.Is + EC * s.Ic) * 6 / 3000**3 / 1e3
    assert (pushed.displacement[-1], pushed.H_max) == pytest.approx((6, H), rel=1e-3)
    z, shape = pushed.deflected_shape["z"] / 3000, pushed.deflected_shape
    assert shape["u"] == pytest.approx(6 * (3 * z**2 - 2 * z**3), abs=1e-3)
    assert shape["M"] == pytest.approx(1.5 * H * (1 - 2 * z), rel=1e-3, abs=1e-6)
    assert "input_assumed" in pushed.warning_codes


def test_a_held_top_is_two_cantilevers_in_any_batch(tmp_path):
    common = {"setup": "cantilever", "axial_ratio": 0.3, "drifts": (0.02, -0.02), "preload": 100}
    rows = [SQUARE.replace(L=2000, ends=5000, **common), SQUARE.replace(L=1000, end_bottom=5000, **common)]
    whole, half = cfst.run(rows)
    assert pytest.approx(half.H) == whole.H
    assert np.r_[whole.displacement, whole.shortening] == pytest.approx(
        2 * np.r_[half.displacement, half.shortening]
    )
    assert whole.fibres().stress == pytest.approx(half.fibres().stress)
    with pytest.raises(cfst.NotCoveredError, match="restrained top"):
        cfst.to_opensees(rows[0].replace(preload=0), tmp_path / "member.py")


def test_a_collapse_is_warned_of_with_its_drift():
    pushed = cfst.simulate(SQUARE.replace(setup="cantilever", L=1800, axial_ratio=0.4, drifts=0.08))
    warning = pushed.warnings[pushed.warning_codes.index("collapsed")]
    stated = float(warning.split("drift of ")[1].split(":")[0])
    assert stated == pytest.approx(pushed.displacement[np.argmax(pushed.H < 0)] / 1800, abs=0.001)
    reloaded = SQUARE.replace(setup="cantilever", L=1000, drifts=(0.04, 0.02, 0.05))
    assert "collapsed" not in cfst.simulate(reloaded).warning_codes


def test_what_the_loops_leave_out_is_warned_of():
    pier = SQUARE.replace(setup="cantilever", L=750)
    large, small = cfst.run([pier.replace(drifts="0.05x2"), pier.replace(drifts="0.005x2")])
    assert "buckling_left_out" in large.warning_codes and small.warning_codes == []
    nudged, plain = [0.02, 0.017, 0.0173, 0.016], [0.02, 0.0197, 0.03, -0.03, 0.03, 0]
    for path, expected in ((nudged, True), (plain, False)):
        results = [
            cfst.simulate(SQUARE, strains=path),
            cfst.moment_curvature(SQUARE, curvatures=np.divide(path, 150)),
            cfst.simulate(pier.replace(drifts=path)),
        ]
        assert [any("short reversal" in text for text in r.warnings) for r in results] == [expected] * 3


def test_a_path_may_be_written_with_commas_alone():
    assert SQUARE.replace(setup="cantilever", L=750, drifts="0.01,-0.01,0").drifts == (0.01, -0.01, 0)
    with pytest.raises(cfst.InputError, match="decimal commas"):
        SQUARE.replace(setup="cantilever", L=750, drifts="0,01 -0,01")
