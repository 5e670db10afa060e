"""Backbones and loops against closed forms. Every record here is synthetic."""

import math
from itertools import pairwise

import numpy as np
import pytest
from click.testing import CliRunner

import cfst
from cfst import analyse_curve, drifts_of
from cfst.cli.main import cli

K, YIELD = 5.0, 50.0  # kN/mm and kN, so it yields at 10 mm
PATH = (0, 5, -5, 20, -20, 20, -20, 40, -40, 40, -40, 0)
PILE = cfst.Specimen(
    id="K", setup="cantilever", shape="circular", D=200, t=4, fy=350, fc=40, L=1500, N_held=400
)


def elastic_plastic(path, step=0.25):
    legs = [np.linspace(a, b, round(abs(b - a) / step) + 1)[1:] for a, b in pairwise(path)]
    x, load = np.concatenate([[0.0], *legs]), [0.0]
    for move in np.diff(x):
        load.append(np.clip(load[-1] + K * move, -YIELD, YIELD))
    return x, np.array(load)


def noisy(x, load, seed=0):
    generator = np.random.default_rng(seed)
    return (
        values + generator.normal(0, share * np.abs(values).max(), len(x))
        for values, share in ((x, 0.002), (load, 0.01))
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_elastic_plastic_loops(sign):
    x, H = elastic_plastic(PATH)
    found = analyse_curve({"displacement": sign * x, "H": sign * H})
    assert (len(found.cycles), found.corrections) == (5, [])
    assert found.cycles[0].energy == pytest.approx(0, abs=1e-12)
    assert found.cycles[0].secant_stiffness == pytest.approx(K)
    for loop, amplitude in ((found.cycles[2], 20), (found.cycles[4], 40)):
        assert loop.energy == pytest.approx(4 * YIELD * (amplitude - 10) / 1000)
        assert loop.damping == pytest.approx(2 / math.pi * (1 - 10 / amplitude))
        assert loop.secant_stiffness == pytest.approx(YIELD / amplitude)
    assert found.cycles[-1].cumulative_energy == pytest.approx(np.trapezoid(H, x) / 1000)
    assert found.backbones["negative" if sign > 0 else "positive"].x == pytest.approx(
        -sign * np.array([0, 5, 20, 40])
    )


def test_a_viscous_ellipse_gives_its_own_damping():
    angle = np.linspace(0, 6 * math.pi, 3001)
    x, ratio = 8 * np.sin(angle), 0.07
    found = analyse_curve({"displacement": x, "H": K * (x + 2 * ratio * 8 * np.cos(angle))})
    assert [loop.damping for loop in found.cycles] == pytest.approx([ratio] * 3, rel=1e-3)


@pytest.mark.parametrize(
    ("method", "at_yield"), [("secant", 16 / 0.75), ("energy", 2 * (30 - 4700 / 3 / 80))]
)
def test_yield_and_ductility_of_a_broken_line(method, at_yield):
    push = {"displacement": [0, 10, 20, 30, 60], "H": [0, 50, 200 / 3, 80, 50]}
    (side,) = analyse_curve(push, yield_method=method).backbones.values()
    assert (side.yield_deformation, side.peak_deformation, side.peak_load) == pytest.approx(
        (at_yield, 30, 80)
    )
    assert (side.ultimate_deformation, side.ductility) == pytest.approx((42, 42 / at_yield))
    assert side.ultimate_reached


@pytest.mark.parametrize("seed", range(5))
def test_noise_and_a_spike_change_little(seed):
    x, H = elastic_plastic(PATH, step=0.1)
    exact = analyse_curve({"displacement": x, "H": H})
    x, H = noisy(x, H, seed)
    x[1500] += 60
    found = analyse_curve({"displacement": x + 3, "H": -H})
    assert len(found.cycles) == 5
    for loop, right in zip(found.cycles[1:], exact.cycles[1:], strict=True):
        assert tuple(loop) == pytest.approx(tuple(right), rel=0.04)
    assert found.backbones["positive"].peak_load == pytest.approx(YIELD, rel=0.02)
    assert drifts_of(x, L=1000) == pytest.approx(np.array(PATH[1:]) / 1000, abs=3e-4)


def test_a_coarse_gauge_that_flickers_adds_no_cycles():
    x, H = elastic_plastic(PATH, step=0.02)
    flicker = np.round(x / 0.1 + np.random.default_rng(0).normal(0, 0.3, len(x))) * 0.1
    assert len(analyse_curve({"displacement": flicker, "H": H}).cycles) == 5


def test_one_record_in_drift_and_in_inches():
    x, H = elastic_plastic(PATH)
    plain, drift = (
        analyse_curve({"displacement": x, "H": H}),
        analyse_curve({"drift": x / 2000, "H": H}, L=2000),
    )
    assert drift.cycles[4][4:] == pytest.approx(plain.cycles[4][4:])
    inches = analyse_curve({"displacement": x / 25.4, "H": H / 4.4482216}, units="us")
    assert inches.cycles[4] == pytest.approx(plain.cycles[4])
    assert plain.to_pandas(units="us")["energy (kip·ft)"][4] == pytest.approx(6 / 1.3558179)


def test_an_unfinished_loop_is_no_cycle_and_one_sided_ones_are():
    assert (
        analyse_curve(dict(zip(("displacement", "H"), elastic_plastic((0, 30, -30)), strict=True))).cycles
        == []
    )
    x, H = elastic_plastic((0, 30, 20, 50, 40))
    found = analyse_curve({"displacement": x, "H": H})
    assert [loop.energy for loop in found.cycles] == pytest.approx([1.0, 1.0])
    assert found.backbones["positive"].ductility == pytest.approx(5)


@pytest.fixture(scope="module")
def loops():
    return cfst.simulate(PILE.replace(drifts="0.005x1 0.02x2 0.04x1"), model="han", points=600)


def test_a_prediction_and_its_record_are_analysed_alike(loops):
    record = analyse_curve({"displacement": loops.displacement, "H": loops.H})
    assert analyse_curve(loops).cycles == record.cycles
    assert [loop.deformation_max for loop in record.cycles] == pytest.approx([7.5, 30, 30, 60])


def test_a_noisy_record_keeps_its_loops_and_is_followed(loops, tmp_path):
    along = np.r_[0, np.cumsum(np.abs(np.diff(loops.displacement)))]
    even = np.linspace(0, along[-1], 3000)
    x, H = noisy(np.interp(even, along, loops.displacement), np.interp(even, along, loops.H))
    record = tmp_path / "K.csv"
    np.savetxt(record, np.c_[100 * x / 1500, H], delimiter=",", header="Drift (%),Load (kN)", comments="")
    stronger = cfst.get_model("han").replace(parameters={"fy_factor": 1.3})
    found = cfst.compare(record, PILE, model={"own": "han", "stronger": stronger})
    assert [len(each.cycles) for each in found.analyses.values()] == [4, 4, 4]
    assert found.errors["own"]["curve"] < 1.5 < 5 < found.errors["stronger"]["curve"]
    assert abs(found.errors["own"]["energy"]) < 1.5
    energy = next(row for row in found.table() if row["measure"] == "energy")
    assert (energy["unit"], energy["measured"]) == (
        "kN m",
        pytest.approx(np.trapezoid(H, x) / 1000, rel=0.01),
    )
    assert len(found.plot().axes) == 4

    (tmp_path / "t.csv").write_text(
        "id,setup,shape,D,t,fy,fc,L,N_held\nK,cantilever,circular,200,4,350,40,1500,400\n"
    )
    arguments = [
        "compare",
        record,
        "--table",
        tmp_path / "t.csv",
        "--model",
        "han",
        "--cycles-csv",
        tmp_path / "c.csv",
    ]
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert (result.exit_code, "damping" in result.stdout) == (0, True)
    assert len((tmp_path / "c.csv").read_text("utf-8").splitlines()) == 9


@pytest.mark.parametrize("path", [(), (4e-5, -4e-5, 8e-5, -8e-5, 0)])
def test_moment_against_curvature_under_the_held_load(path):
    section = cfst.Specimen(shape="circular", D=200, t=4, fy=350, fc=40)
    own = cfst.moment_curvature(
        section, N=400, model="han", strain_limit=0.04, **({"curvatures": path} if path else {})
    )
    record = {"curvature": own.curvature, "M": own.M}
    assert cfst.compare(record, PILE, model="han").errors["han"]["curve"] < 0.3
    assert cfst.compare(record, section, model="han").errors["han"]["curve"] > 3


def test_slips_in_a_bending_record(loops):
    x, H = loops.displacement, loops.H
    for record, specimen, words in (
        ({"displacement": x, "H": 1000 * H}, PILE, "--units H="),
        ({"drift": x / 15, "H": H}, PILE, "--units drift="),
        ({"displacement": x, "H": H}, PILE.replace(setup="column", N_held=None), "beam or cantilever"),
    ):
        with pytest.raises(cfst.CfstError, match=words):
            cfst.compare(record, specimen, model="han")


def test_validate_and_fit_take_transverse_loads_and_loops(loops):
    truth = cfst.get_model("han").replace(parameters={"fy_factor": 1.2})
    beam = PILE.replace(id="B", setup="beam", N_held=None, L=3000, shear_span=1000)
    tests = [s.replace(H_test=cfst.simulate(s, model=truth).H_max) for s in (PILE, beam)]
    tests.append(beam.replace(id="M", M_test=cfst.simulate(beam, model=truth).M_max))
    cycled = cfst.simulate(PILE.replace(drifts="0.02x1"), model=truth)
    curves = {"K": {"displacement": cycled.displacement, "H": cycled.H}}
    scores = cfst.validate(tests, model=truth, curves=curves)
    assert [(row["unit"], round(row["ratio"], 6)) for row in scores.predictions()] == [
        ("kN", 1),
        ("kN", 1),
        ("kN m", 1),
    ]
    assert [(row["tests"], row["gap"] < 0.3) for row in scores.curve_statistics()] == [("cantilever", True)]
    for to in ("peaks", "curves"):
        fitted = cfst.fit(tests, model="han", parameters="fy_factor", curves=curves, to=to)
        assert fitted.parameters["fy_factor"] == pytest.approx(1.2, abs=0.005)
