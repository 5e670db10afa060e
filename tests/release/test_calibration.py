"""Refitting the calibrated model, on synthetic tests whose true coefficients are known."""

import numpy as np
import pytest

import cfst
from validation.calibration import Calibration, could_be_pinned, starting_model


def test_a_load_over_the_euler_load_cannot_have_been_pinned():
    column = cfst.Specimen(shape="square", D=100, t=5, fy=355, fc=32, L=5000)
    Ecm = 22_000 * 4**0.3
    euler = np.pi**2 * (200_000 * (100**4 - 90**4) + Ecm * 90**4) / 12 / 5000**2 / 1000
    assert could_be_pinned(column.replace(N_test=0.99 * euler))
    assert not could_be_pinned(column.replace(N_test=1.01 * euler))


def test_intervals_from_other_folds_cover_nine_tests_in_ten():
    draws = np.random.default_rng(0)
    stub, count = cfst.Specimen(shape="square", D=100, t=5, fy=355, fc=32), 4000
    ratios, fold = np.exp(draws.normal(0, 0.1, count)), np.arange(count) % 10
    calibration = Calibration(None, [stub] * count, ratios, np.ones(count), fold)
    assert calibration.interval(fold >= 0) == pytest.approx(np.exp([-0.1645, 0.1645]), abs=0.01)
    assert calibration.covered().mean() == pytest.approx(0.9, abs=0.01)
    # A fold that is off by itself must not widen its own interval.
    shifted = Calibration(None, [stub] * count, ratios * np.where(fold == 0, 2, 1), np.ones(count), fold)
    assert not shifted.covered()[fold == 0].any()


def test_calibrate_moves_towards_the_truth_and_saves_a_usable_model(command, workspace):
    draws = np.random.default_rng(1)
    truth = starting_model().replace(parameters={"strength_flat": 1.1})
    # About as many tests as the real fit has, since the pull towards the start weighs as one of them.
    sizes = draws.uniform((100, 2, 250, 20), (300, 6, 500, 90), (1500, 4)).round(1).tolist()
    stubs = [cfst.Specimen(shape="square", D=D, t=t, fy=fy, fc=fc) for D, t, fy, fc in sizes]
    loads = cfst.run(stubs, model=truth, curves=False).N_max
    lines = ["source,shape,D,t,fy,fc,N_test"] + [
        f"synthetic {i % 4},square,{s.D},{s.t},{s.fy},{s.fc},{loads[i]:.2f}" for i, s in enumerate(stubs)
    ]
    (workspace / "tests.csv").write_text("\n".join(lines), encoding="utf-8")
    assert "--all-programmes" in command("calibrate", "tests.csv", "-o", "refit.toml").output
    outcome = command("calibrate", "tests.csv", "-o", "refit.toml", "--all-programmes", "--folds", 2)
    assert outcome.exit_code == 0
    # The pull shares the change among like coefficients, so it is the loads that come back.
    before, after = (cfst.run("tests.csv", model=model) for model in (starting_model(), "refit"))
    assert np.abs(before.N_max / before.N_test - 1).mean() > 0.05
    assert np.abs(after.N_max / after.N_test - 1).mean() < 0.005


def test_a_folder_without_the_database_is_refused_by_name(command):
    outcome = command("calibrate", "examples", "-o", "refit.toml")
    assert outcome.exit_code == 2
    assert "CCFT_C+PBC.csv" in outcome.output
