"""The tests fitted to here are synthetic: made by a model whose parameters are known."""

import linecache

import numpy as np
import pytest
from click.testing import CliRunner

import cfst
from cfst.cli.main import cli
from cfst_validation.fitting.evidence import Evidence
from cfst_validation.fitting.search import (
    FitOptions,
    assign_folds,
    choose_parameters,
    cross_validate,
    fit_model,
)

ZHOU = cfst.get_model("zhou")
TUBE = cfst.Specimen(shape="circular", D=100, t=5, fy=400, filled=False)
SQUASH = np.pi * 95 * 5 * 0.4


def tubes(factors, sources=None):
    """Empty tubes that carry `factors` times As fy, so that fy_factor is fitted as a mean of those."""
    sources = sources or [""] * len(factors)
    return [
        TUBE.replace(N_test=f * SQUASH, source=source) for f, source in zip(factors, sources, strict=True)
    ]


def stubs(**truth):
    model = ZHOU.replace(parameters=truth)
    grid = [(t, fy, fc) for t in (2, 2.5, 5) for fy in (300, 600) for fc in (30, 70)]
    rows = [
        cfst.Specimen(id=f"S{i}", source=f"Lab {i % 3}", shape="circular", D=140, t=t, fy=fy, fc=fc, L=420)
        for i, (t, fy, fc) in enumerate(grid)
    ]
    results = [cfst.simulate(row, model=model) for row in rows]
    curves = {row.id: {"strain": r.strain, "N": r.N} for row, r in zip(rows, results, strict=True)}
    return [row.replace(N_test=r.N_max) for row, r in zip(rows, results, strict=True)], curves


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def test_recovers_parameters_from_peaks():
    truth = {"fc_factor": 0.85, "pressure_factor": 1.6}
    found = cfst.fit(stubs(**truth)[0], model="zhou", parameters=list(truth))
    assert found.parameters == pytest.approx(truth, rel=1e-3)
    assert found.flags == {}
    start, fitted, held_out = (record["mape"] for record in found.statistics())
    assert start > 1
    assert max(fitted, held_out) < 0.02


def test_recovers_parameters_from_noisy_curves():
    truth = {"k1": 6.0, "k2": 12.0, "fc_factor": 0.9}
    rows, curves = stubs(**truth)
    rng = np.random.default_rng(0)
    noisy = {}
    for name in ("S0", "S3", "S6", "S8", "S10"):
        strain = np.linspace(0, 0.02, 800)
        N = np.interp(strain, curves[name]["strain"], curves[name]["N"])
        noisy[name] = {"strain": -1e6 * strain, "N": -(N + rng.normal(0, 0.005 * N.max(), 800))}
    found = cfst.fit(rows, model="zhou", parameters=list(truth), curves=noisy, to="curves", folds=0)
    assert found.parameters == pytest.approx(truth, rel=0.02)
    assert found.statistics()[1]["rms"] < 0.4
    assert "µε" in found.corrections["S0"][0]


def test_recovers_a_users_parameter_and_the_bow_from_a_column_curve():
    def steel(strain, specimen, hardening=0.005):
        plastic = np.maximum(np.abs(strain) - specimen.fy / specimen.Es, 0)
        return specimen.Es * (strain - (1 - hardening) * np.sign(strain) * plastic)

    model, truth = ZHOU.replace(steel=steel), {"hardening": 0.02, "bow_factor": 2.5}
    column = cfst.Specimen(id="C", shape="circular", D=140, t=4, fy=355, fc=40, L=2000, e=10)
    result = cfst.simulate(column, model=model.replace(parameters=truth))
    curves = {"C": {"um": result.um, "N": result.N}}
    found = cfst.fit(column, model=model, parameters=list(truth), curves=curves)
    assert found.parameters == pytest.approx(truth, rel=0.02)
    assert any("Not cross-validated" in caution for caution in found.cautions)


def test_least_squares_gives_the_geometric_mean_and_its_standard_error():
    logs = np.random.default_rng(0).normal(0.1, 0.08, 40)
    found = cfst.fit(tubes(np.exp(logs)), model="zhou", parameters="fy_factor", loss="linear")
    assert found.parameters["fy_factor"] == pytest.approx(np.exp(logs.mean()), rel=1e-4)
    expected = np.exp(logs.mean()) * logs.std(ddof=1) / np.sqrt(40)
    assert found.standard_errors["fy_factor"] == pytest.approx(expected, rel=0.01)


def test_repeats_within_a_programme_do_not_shrink_the_standard_error():
    logs = np.array([-0.1, 0.0, 0.05, 0.15])
    rows = tubes(np.repeat(np.exp(logs), 10), list(np.repeat(list("ABCD"), 10)))
    found = cfst.fit(rows, model="zhou", parameters="fy_factor", loss="linear", folds=0)
    expected = np.exp(logs.mean()) * logs.std(ddof=1) / 2
    assert found.standard_errors["fy_factor"] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("loss", "slip"), [("soft_l1", 0.01), ("huber", 0.01), ("cauchy", 0.001)])
def test_a_robust_loss_resists_an_outlier(loss, slip):
    found = cfst.fit(tubes([1.2] * 9 + [12]), model="zhou", parameters="fy_factor", loss=loss)
    assert found.parameters["fy_factor"] == pytest.approx(1.2, rel=slip)


def test_weights_and_pull():
    parameters = choose_parameters(ZHOU, ["fy_factor"])
    evidence = Evidence(tubes([1.0, 1.4, 1.9]), weights=[3, 1, 0])
    weighted = fit_model(ZHOU, parameters, evidence, FitOptions(loss="linear"))
    assert weighted.values["fy_factor"] == pytest.approx(1.4**0.25, rel=1e-4)
    pulled = fit_model(ZHOU, parameters, Evidence(tubes([1.02])), FitOptions(loss="linear", pull=1, jobs=2))
    assert pulled.values["fy_factor"] == pytest.approx(1.01, abs=3e-4)


def test_flags():
    found = cfst.fit(
        tubes([1.3, 1.31, 1.29]), model="zhou", parameters={"fy_factor": (None, 1.1), "k1": None}
    )
    assert found.parameters == pytest.approx({"fy_factor": 1.1, "k1": 4.1}, rel=1e-3)
    assert found.flags["fy_factor"] == "at its upper bound"
    assert "no effect" in found.flags["k1"]

    def pressure(specimen, a=1.0, b=2.0):
        return a * b

    model = ZHOU.replace(pressure=pressure)
    found = cfst.fit(stubs()[0], model=model, parameters=["a", "b", "fc_factor"], folds=0)
    assert found.flags == {
        "a": "not identifiable: it trades off against b",
        "b": "not identifiable: it trades off against a",
    }
    assert found.standard_errors["a"] == np.inf


def test_the_fit_cannot_gain_by_making_tests_fail():
    def steel(strain, specimen, gain=1.0):
        if gain > 1.2:
            raise ValueError("out of range")
        return np.clip(specimen.Es * strain, -gain * specimen.fy, gain * specimen.fy)

    found = cfst.fit(tubes([1.5, 1.5]), model=ZHOU.replace(steel=steel), parameters="gain")
    assert found.parameters["gain"] == pytest.approx(1.2, abs=0.01)
    assert found.statistics()[1]["failed"] == 0


def test_each_programme_is_predicted_by_the_others_alone():
    evidence = Evidence(tubes([1.0, 1.0, 1.21, 1.21, 1.44, 1.44], list("AABBCC")))
    held_out = cross_validate(
        ZHOU, choose_parameters(ZHOU, ["fy_factor"]), evidence, FitOptions(loss="linear")
    )
    assert held_out.predicted / SQUASH == pytest.approx([1.32, 1.32, 1.2, 1.2, 1.1, 1.1], rel=1e-3)


def test_folds_keep_programmes_whole_and_follow_the_seed():
    groups = np.random.default_rng(0).integers(30, size=500).astype(str)
    fold = assign_folds(groups, 5, 0)
    assert all(len(set(fold[groups == group])) == 1 for group in groups)
    assert np.ptp(np.bincount(fold)) <= np.unique(groups, return_counts=True)[1].max()
    assert np.array_equal(fold, assign_folds(groups, 5, 0))
    assert not np.array_equal(fold, assign_folds(groups, 5, 1))


def test_the_saved_model_works_by_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows, curves = stubs(pressure_factor=1.5)
    lines = [f"{r.id},{r.source},circular,140,{r.t},{r.fy},{r.fc},{r.N_test}" for r in rows]
    text = "\n".join(["id,source,shape,D,t,fy,fc,N_test", *lines, "R,Lab 0,square,140,4,300,30,1500"])
    (tmp_path / "tests.csv").write_text(text, encoding="utf-8")
    (tmp_path / "curves").mkdir()
    np.savetxt(
        "curves/S1.csv", np.c_[tuple(curves["S1"].values())], delimiter=",", header="strain,N", comments=""
    )
    command = (
        "fit",
        "tests.csv",
        "--model",
        "zhou",
        "-p",
        "pressure_factor=0.5:",
        "--curve",
        "curves",
        "-o",
        "mine",
    )
    result = run(*command, "--csv", "peaks.csv", "--plot", "fit.png")
    assert result.exit_code == 0
    assert "12 peaks and 1 curve; 3 folds" in result.stdout
    assert "Left out 1 of the tests" in result.stdout
    assert len((tmp_path / "peaks.csv").read_text("utf-8").splitlines()) == 14
    assert cfst.get_model("mine").parameters["pressure_factor"] == pytest.approx(1.5, rel=1e-3)
    assert "mine has a mean absolute error of 0.0 %" in run("validate", "tests.csv", "--model", "mine").stdout
    assert "already exists" in run(*command).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "zhou has fy_factor"),
        (("-p", "k3"), "unknown parameter"),
        (("-p", "k1=3"), "LOW:HIGH"),
        (("-p", "k1=5:3"), "must be under"),
        (("-p", "k1=0:99"), "within the model's own"),
        (("-p", "k1", "--loss", "l2"), "unknown loss"),
        (("-p", "k1", "--folds", "1"), "2 or more"),
        (("-p", "k1", "--to", "curves"), "no curves"),
        (("-p", "k1", "-o", "han.toml"), "a name of its own"),
    ],
)
def test_bad_requests(arguments, words):
    result = run("fit", "--model", "zhou", *arguments)
    assert result.exit_code == 2
    assert words in result.stderr


def test_a_law_from_a_notebook_is_saved_with_its_fit(tmp_path, monkeypatch):
    cell = "def residual(s, share=0.5):\n    return share\n"
    monkeypatch.setitem(linecache.cache, "<cell 1>", (len(cell), None, cell.splitlines(True), "<cell 1>"))
    names = {"__name__": "__main__"}
    exec(compile(cell, "<cell 1>", "exec"), names)
    test = cfst.measured_tests()["he-2018_SC-58"]
    start = cfst.get_model("liang").replace(beta_c=names["residual"])
    fitted = cfst.fit(
        test.specimen, model=start, parameters={"share": (0.1, 1)}, curves={test.specimen.id: test.curve}
    )
    fitted.save(tmp_path / "mine.toml")
    saved, before, after = (
        cfst.simulate(test.specimen, model=m).N[-1] for m in (tmp_path / "mine.toml", start, fitted.model)
    )
    assert saved == after != before
