"""Refitting the calibrated model, on synthetic tests whose true coefficients are known."""

import numpy as np
import pytest

import cfst
from cfst.api.library import measured_tests
from cfst.reading.database import calibration_programmes
from cfst_validation.fitting.calibration import REPEATED, Calibration, could_be_pinned, deal
from cfst_validation.fitting.calibration_2 import calibrate_2
from cfst_validation.scoring.curve_scores import CurveSet


def test_a_load_over_the_euler_load_cannot_have_been_pinned():
    column = cfst.Specimen(shape="square", D=100, t=5, fy=355, fc=32, L=5000)
    Ecm = 22_000 * 4**0.3
    euler = np.pi**2 * (200_000 * (100**4 - 90**4) + Ecm * 90**4) / 12 / 5000**2 / 1000
    assert could_be_pinned(column.replace(N_test=0.99 * euler))
    assert not could_be_pinned(column.replace(N_test=1.01 * euler))


def synthetic_stubs(count, truth):
    sizes = np.random.default_rng(1).uniform((100, 2, 250, 20), (300, 6, 500, 90), (count, 4)).round(1)
    stubs = [
        cfst.Specimen(shape="square", D=D, t=t, fy=fy, fc=fc, source=f"synthetic {i % 40}")
        for i, (D, t, fy, fc) in enumerate(sizes.tolist())
    ]
    loads = cfst.run(stubs, model=truth, curves=False).N_max
    return [s.replace(N_test=round(N, 2)) for s, N in zip(stubs, loads.tolist(), strict=True)]


def test_intervals_from_other_folds_cover_nine_tests_in_ten():
    han, fold = cfst.get_model("han"), np.arange(2000) % 10
    exact, errors = synthetic_stubs(2000, han), np.exp(np.random.default_rng(0).normal(0, 0.1, 2000))

    def calibration(factors):
        tests = [s.replace(N_test=s.N_test * x) for s, x in zip(exact, factors.tolist(), strict=True)]
        return Calibration(han, dict.fromkeys(range(10), han), tests, fold)

    scattered = calibration(errors)
    assert scattered.intervals()["rectangular", "stub"] == pytest.approx(np.exp([-0.1645, 0.1645]), abs=0.015)
    assert scattered.covered().mean() == pytest.approx(0.9, abs=0.01)
    # A fold that is off by itself must not widen its own interval.
    assert not calibration(errors * np.where(fold == 0, 2, 1)).covered()[fold == 0].any()


def test_a_programmes_peaks_curves_and_repeats_share_a_fold():
    curves, stub = CurveSet(measured_tests().tests), cfst.Specimen(shape="square", D=100, t=5, fy=355, fc=32)
    sources = ["Sakino et al. 2004", "Fujimoto et al. 2004", "Ye 2001", "Zhang et al. 2004b"]
    for seed in range(5):
        fold, curve_fold = deal([stub.replace(source=source) for source in sources], curves, 10, seed)
        assert {fold[0], fold[1]} == set(curve_fold[curves.sources == "sakino-2004"]) and fold[2] == fold[3]
    assert {name for names in REPEATED for name in names} <= {*calibration_programmes(), *curves.sources}


def test_a_fold_that_is_left_out_leaves_no_trace_in_its_fit():
    curves = CurveSet(measured_tests().tests[:3])
    tests, fold, curve_fold = synthetic_stubs(60, "han"), np.arange(60) % 2, np.ones(len(curves), dtype=int)
    spoilt = [s.replace(N_test=1.5 * s.N_test) if i % 2 == 0 else s for i, s in enumerate(tests)]
    first, second = (calibrate_2(each, curves, fold, curve_fold).without for each in (tests, spoilt))
    assert first[0].parameters == pytest.approx(second[0].parameters, rel=1e-6)
    assert first[1].parameters != pytest.approx(second[1].parameters, rel=1e-2)


@pytest.mark.parametrize("base", ["calibrated-2", "calibrated-1"])
def test_calibrate_moves_towards_the_truth_and_saves_a_usable_model(command, workspace, base):
    truth = cfst.get_model(base).replace(parameters={"strength_flat": 0.9})
    lines = ["source,shape,D,t,fy,fc,N_test"] + [
        f"{s.source},square,{s.D},{s.t},{s.fy},{s.fc},{s.N_test}" for s in synthetic_stubs(300, truth)
    ]
    (workspace / "tests.csv").write_text("\n".join(lines), encoding="utf-8")
    assert "--all-programmes" in command("calibrate", "tests.csv", "-o", "refit.toml").output
    flags = ("--all-programmes", "--folds", 2, "--base", base)
    outcome = command("calibrate", "tests.csv", "-o", "refit.toml", *flags)
    assert outcome.exit_code == 0 and "105 whole curves" in outcome.output
    # The pull shares the change among like coefficients, so it is the loads that come back.
    before, after = (cfst.run("tests.csv", model=model) for model in (base, "refit"))
    errors = [np.abs(each.N_max / each.N_test - 1).mean() for each in (before, after)]
    assert errors[0] > 0.05 and errors[1] < errors[0] / 5


def test_the_default_follows_the_measured_curves_more_closely_than_any_published_model():
    curves = CurveSet(measured_tests().tests, points=100)
    ours = curves.score(cfst.get_model()).figures()
    for rival in ("han", "han-2005", "liang", "sakino", "zhou+han"):
        theirs = curves.score(cfst.get_model(rival)).figures()
        assert all(ours[name] < theirs[name] for name in ("stub", "shape", "member")), rival


def test_a_folder_without_the_database_is_refused_by_name(command):
    outcome = command("calibrate", "examples", "-o", "refit.toml")
    assert outcome.exit_code == 2
    assert "CCFT_C+PBC.csv" in outcome.output
