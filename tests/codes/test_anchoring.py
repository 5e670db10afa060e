"""Anchoring, on synthetic programmes whose true model is known."""

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx

import cfst
from cfst import anchor
from cfst.cli.anchor import command
from cfst_validation.fitting.anchoring import PRIOR, update

STUB = cfst.Specimen(shape="circular", D=165, t=4, fy=350, fc=45, L=495)
TESTED = [STUB.replace(t=t, fc=fc) for t, fc in ((3, 30), (4, 60), (5, 45))]
PLANNED = STUB.replace(t=3.5, fc=50)
TRUTH = cfst.get_model().replace(parameters={"fy_factor": 1.1, "fc_factor": 1.2})


def measured(specimens, model=TRUTH):
    return [s.replace(N_test=cfst.simulate(s, model=model).N_max) for s in specimens]


def width(result):
    return result.N_high / result.N_low


def test_with_normal_errors_the_update_is_the_textbook_one():
    normal = PRIOR._replace(tails=300, weight=1e9, blunders=0)
    posterior = update(np.full((3, 1), 0.1), np.array([0.05, 0.1, 0.15]), np.full(3, 0.05), normal)
    # The precision is 1 + 3 × (0.1/0.05)², and the mean error is one standard deviation of the prior.
    assert (posterior.mean[0], posterior.covariance[0, 0]) == approx((12 / 13, 1 / 13), rel=0.01)


def test_curves_follow_and_intervals_narrow_from_the_first_test():
    truth, tests = cfst.simulate(PLANNED, model=TRUTH), measured(TESTED)
    results = [cfst.simulate(PLANNED, model=m) for m in (None, anchor(tests[0]), anchor(tests))]
    gaps = [np.abs(np.interp(truth.strain, r.strain, r.N) - truth.N).mean() for r in results]
    assert gaps[1] < 0.5 * gaps[0] and gaps[2] < 0.25 * gaps[0]
    assert width(results[0]) > width(results[1]) > width(results[2])
    assert results[2].N_low < truth.N_max < results[2].N_high


def test_tests_that_agree_with_the_model_leave_it_where_it_is():
    assert anchor(measured(TESTED, "han"), "han").parameters == approx(cfst.get_model("han").parameters)


@pytest.mark.parametrize("slip", [0.001, 0.5, 2, 10])
@pytest.mark.parametrize("sound", [0, 2])
def test_one_wild_test_is_discounted_and_named(slip, sound):
    *tests, wild = measured(TESTED[: sound + 1], TRUTH if sound else None)
    with pytest.warns(UserWarning, match="discounted.*wild"):
        model = anchor([*tests, wild.replace(id="wild", N_test=slip * wild.N_test)])
    without = cfst.simulate(PLANNED, model=anchor(tests) if tests else None)
    assert cfst.simulate(PLANNED, model=model).N_max == approx(without.N_max, rel=0.02)


def test_a_kind_of_member_that_was_not_tested_keeps_its_interval():
    column = PLANNED.replace(shape="square", L=3000, e=30)
    before, after = (cfst.simulate(column, model=m) for m in (None, anchor(measured(TESTED))))
    assert after.N_max > before.N_max and width(after) == approx(width(before))


def test_it_keeps_its_intervals_in_files_and_batches_but_not_when_changed(tmp_path):
    model = anchor(measured(TESTED))
    expected = cfst.simulate(PLANNED, model=model)
    model.save(tmp_path / "ours.toml")
    cfst.run([PLANNED], model=tmp_path / "ours.toml", path=tmp_path / "run.h5", jobs=1)
    stored = cfst.load(tmp_path / "run.h5")[0]
    assert (stored.N_low, stored.N_max, stored.N_high) == approx(
        (expected.N_low, expected.N_max, expected.N_high)
    )
    assert stored.fibres().stress @ stored.fibres().area / 1e3 == approx(expected.N_max, rel=1e-4)
    assert np.isnan(cfst.simulate(PLANNED, model=model.replace(parameters={"fy_factor": 1.3})).N_low)


def test_the_command_reports_each_test_and_saves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["id,shape,D,t,fy,fc,L,N_test", "a,circular,165,3,350,45,495,1900", "b,circular,165,4,350,45,495,"]
    (tmp_path / "ours.csv").write_text("\n".join(rows), encoding="utf-8")
    outcome = CliRunner().invoke(command, ["ours.csv", "-o", "ours.toml", "--output-units", "us"])
    assert (
        outcome.exit_code == 1
        and "b: it has no measured peak" in outcome.output
        and "427.1" in outcome.output
    )
    with pytest.warns(UserWarning, match="left out"):
        assert cfst.get_model("ours").parameters == anchor("ours.csv").parameters


def test_with_nothing_measured_it_says_so():
    with pytest.raises(cfst.CfstError, match=r"no test to anchor on.*no measured peak"):
        anchor(TESTED)
