import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.stats import qmc

import cfst
from cfst.batch.sampling import SAMPLERS, unit_points
from cfst.batch.sweeps import Sweep

BASE = {"shape": "circular", "D": 200, "t": 5, "fy": 355, "fc": 40}
EXAMPLES = Path(__file__).parents[2] / "examples"


def points(sampling, count, dimensions=3, *, seed=1, size=1000, start=0):
    return np.concatenate(list(unit_points(sampling, seed, count, dimensions, size, start)))


@pytest.mark.parametrize("sampling", SAMPLERS)
def test_points_depend_on_the_seed_and_not_on_the_cutting(sampling):
    whole = points(sampling, 500)
    np.testing.assert_array_equal(points(sampling, 500, size=37), whole)
    np.testing.assert_array_equal(points(sampling, 500, size=64, start=123), whole[123:])
    assert not np.isin(points(sampling, 500, seed=2), whole).any()
    assert all(stats.kstest(column, "uniform").pvalue > 0.001 for column in whole.T)


@pytest.mark.parametrize("count", [1, 2, 7, 64, 65, 1000, 4097])
def test_latin_hypercube_fills_every_stratum_once(count):
    for column in points("latin-hypercube", count).T:
        assert sorted(np.floor(column * count)) == list(range(count))


def test_latin_hypercube_pairs_its_dimensions_at_random():
    # Under random pairing a correlation has variance 1/(n − 1).
    correlations = [np.corrcoef(points("latin-hypercube", 100, 2, seed=seed).T)[0, 1] for seed in range(400)]
    assert np.mean(correlations) == pytest.approx(0, abs=0.02)
    assert np.var(correlations) == pytest.approx(1 / 99, rel=0.25)


def test_sobol_is_scipys():
    np.testing.assert_allclose(points("sobol", 256, size=50), qmc.Sobol(3, rng=1).random(256), atol=1e-9)


def test_distributions_have_the_stated_moments():
    vary = {
        "fy": {"distribution": "normal", "sd": 20},
        "fc": {"distribution": "lognormal", "cov": 0.3},
        "D/t": {"distribution": "normal", "cov": 0.05},
        "L": {"from": 1000, "to": 9000, "log": True},
        "e": [0, 10],
    }
    drawn = next(Sweep(BASE, vary, "latin-hypercube", 20_000, 0).batches(20_000, 0))
    drawn = drawn.given | drawn.extra
    for name, mean, sd in (("fy", 355, 20), ("fc", 40, 12), ("D/t", 40, 2), ("e", 5, 5)):
        assert (drawn[name].mean(), drawn[name].std()) == pytest.approx((mean, sd), rel=0.005)
    assert np.median(drawn["fc"]) == pytest.approx(40 / math.sqrt(1.09), rel=1e-3)
    assert np.median(drawn["L"]) == pytest.approx(3000, rel=1e-3)


def test_grid_is_every_combination_and_matches_single_runs():
    vary = {"D": [150, 300], "D/t": {"from": 20, "to": 40, "steps": 3}, "shape": ["circular", "square"]}
    results = cfst.sweep({"fy": 355, "fc": 40, "L/D": 10, "e/D": 0.1}, vary=vary, model="han")
    combinations = list(itertools.product([150, 300], [20, 30, 40], ["circular", "square"]))
    assert list(zip(results.D, results.column("D/t"), results.shape, strict=True)) == combinations
    for result, (D, slenderness, shape) in zip(results, combinations, strict=True):
        alone = cfst.Specimen(shape=shape, D=D, t=D / slenderness, fy=355, fc=40, L=10 * D, e=0.1 * D)
        assert result.N_max == pytest.approx(cfst.simulate(alone, model="han").N_max, rel=1e-9)


def test_specimen_as_base_keeps_its_other_fields():
    base = cfst.Specimen(**BASE, id="C", L=2000, e=10, e_bottom=-10)
    results = cfst.sweep(base, vary={"D": np.array([150, 250])}, model="han", points=20)
    assert list(results.id) == ["C-1", "C-2"] and list(results.B) == [150, 250]
    assert list(results.solver) == ["member"] * 2 and list(results.e_bottom) == [-10] * 2


@pytest.mark.parametrize(
    ("base", "name", "values"),
    [
        ({"L": 4000, "ends": "fixed"}, "ends", ["pinned", "flat", 500.0]),
        ({"L": 4000, "ends": "fixed"}, "end_top", ["pinned", 500.0]),
        ({"L": 4000, "end_top": 900.0}, "ends", ["pinned", "fixed"]),
        ({"shape": "octagonal"}, "shape", ["hexagonal", "circular"]),
        ({"shape": "polygonal", "sides": 6}, "sides", [5, 12]),
        ({"bars": 4, "bar_diameter": 12, "bar_cover": 20, "fy_bar": 500}, "bars", [4, 8]),
        ({"fu": 600}, "steel_type", ["carbon", "stainless"]),
        ({"setup": "beam", "L": 2000}, "setup", ["beam", "cantilever"]),
        ({"setup": "cantilever", "L": 1000}, "drifts", [0.02, [0.01, -0.01], "0.01x2", cfst.cycles(0.01)]),
    ],
)
def test_any_field_varies_as_replace_would_change_it(base, name, values):
    specimen = cfst.Specimen(**BASE | base)
    swept = cfst.sweep(specimen, vary={name: values}, model="han")
    listed = cfst.run([specimen.replace(**{name: value}) for value in values], model="han")
    assert set(swept.status) == {"ok"} and len(set(swept.column(name))) == len(values)
    assert [result.specimen for result in swept] == [
        result.specimen.replace(id=case) for result, case in zip(listed, swept.id, strict=True)
    ]
    for column in ("N_max", "H_max", "solver"):
        np.testing.assert_array_equal(swept.column(column), listed.column(column))
    study = json.loads(swept.provenance["study"])
    np.testing.assert_array_equal(cfst.sweep(study.pop("specimen"), **study, model="han").H_max, swept.H_max)


def test_ratios_build_on_each_other_and_a_varied_load_replaces_the_bases():
    base = {**BASE, "setup": "beam", "shear_span/L": 0.25, "N_held": 50, "Di/ti": 20, "Di/D": 0.5}
    vary = {"L/D": [10], "axial_ratio": [0.2], "drifts": {"from": 0.01, "to": 0.02, "steps": 2}}
    results = cfst.sweep(base | {"shape": "double-skin"}, vary=vary, model="han")
    assert (results.L[0], results.shear_span[0], results.Di[0], results.ti[0]) == (2000, 500, 100, 5)
    np.testing.assert_allclose(results.N_held_used, 0.2 * results.squash_load)
    assert [result.displacement[-1] for result in results] == pytest.approx([20, 40])


def test_eccentricity_drawn_near_zero_is_not_taken_for_metres():
    results = cfst.sweep(BASE | {"L": 3000}, vary={"e": [0.002, 0.02, 0.2]}, model="han")
    assert not any("is it in m?" in text for text in results.warnings)
    assert "is it in m?" in cfst.run([cfst.Specimen(**BASE, L=3000, e=0.02)], model="han").warnings[0]


def test_impossible_case_keeps_its_place_and_inputs():
    results = cfst.sweep(BASE, vary={"D/t": [40, 1, 0]}, model="han")
    assert list(results.status) == ["ok", "invalid_input", "invalid_input"]
    assert "leaves no core" in results.message[1]
    assert (results.t[1], results.fy[1], results.shape[1]) == (200, 355, "circular")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {}}, "at least one"),
        ({"vary": {"Fy": [300]}}, "unknown quantity to vary 'Fy'"),
        ({"vary": {"L": 5}}, "vary L: 5 must be a list"),
        ({"vary": {"L": []}}, "empty"),
        ({"vary": {"L": ["long"]}}, "not a number"),
        ({"vary": {"L": {"from": 1000, "to": 2000}}}, "a grid needs"),
        ({"vary": {"L": {"from": 1000, "steps": 3}}}, "`to` is missing"),
        ({"vary": {"L": {"from": 1000, "to": 2000, "step": 3}}}, "Did you mean 'steps'"),
        ({"vary": {"e": {"from": 0, "to": 9, "steps": 3, "log": True}}}, "must be positive"),
        ({"vary": {"L": [1000], "L/D": [5]}}, "both set L"),
        ({"vary": {"bow/L": [0.001]}}, "needs L"),
        ({"vary": {"L": [1000]}, "samples": 5}, "a grid takes no"),
        ({"vary": {"L": [1000]}, "sampling": "sobol"}, "needs `samples`"),
        ({"vary": {"L": [1000]}, "sampling": "sobel", "samples": 4}, "Did you mean 'sobol'"),
        ({"vary": {"L": [1000]}, "seed": -1}, "seed = -1"),
        ({"vary": {"fc": {"cov": 0.1}}}, "needs distribution"),
        ({"vary": {"fc": {"distribution": "normal", "cov": 15}}}, "not a percentage"),
        ({"vary": {"L": {"distribution": "normal", "sd": 15}}}, "give a mean"),
        ({"vary": {name: {"from": 1, "to": 2, "steps": 2000} for name in "Dte"}}, "the limit"),
        ({"vary": {"L": [1000]}, "pionts": 5}, "Did you mean 'points'"),
        ({"vary": {"L": [1000]}, "jobs": 0}, "jobs = 0"),
        ({"vary": {"L": [1000]}, "resume": True}, "results file"),
    ],
)
def test_bad_study_is_refused_by_name(arguments, message):
    with pytest.raises(cfst.CfstError, match=message):
        cfst.sweep(BASE, **arguments)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[vary]\nD/t = [1]", "need quotes"),
        ("sample = 5", "Did you mean 'samples'"),
        ("[vary]\nL = [1]\nseed = 1", "move it above"),
        ("[vary]\nL = [1000]", "needs shape, D, t, fy"),
        ("[specimen]\nshape = ['square']\n[vary]\nL = [1000]", "lists belong under"),
    ],
)
def test_bad_study_file_is_named(text, message, command):
    Path("study.toml").write_text(text, encoding="utf-8")
    result = command("sweep", "study.toml")
    assert result.exit_code == 2 and "study.toml" in result.stderr and message in result.stderr


def test_command_matches_python_and_flags_override_the_study(command, assert_same):
    study = EXAMPLES / "design-space.toml"
    result = command("sweep", study, "--samples", 32, "--points", 30, "--plot", "space.png")
    assert result.exit_code == 0 and "sobol (seed 1)" in result.stdout and Path("space.png").exists()
    results = cfst.load("design-space.h5")
    assert_same(results, cfst.sweep(study, samples=32, points=30))
    assert len(results) == 32 and len(results[0].N) <= 30 and set(results.model) == {"han"}


def test_grid_figure_has_a_line_for_each_level():
    results = cfst.sweep(EXAMPLES / "slenderness-grid.toml", curves=False)
    ax = results.plot().axes[0]
    lines = [line for line in ax.lines if len(line.get_xdata())]
    assert (ax.get_xlabel(), len(lines)) == ("L/D", 4) and "kN" in ax.get_ylabel()
    np.testing.assert_array_equal(lines[1].get_ydata(), results.N_max[results.column("e/D") == 0.1])
    ax = results.plot("L", "N_max/D", by="um_peak").axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("L (mm)", "N_max/D (kN/mm)")
    np.testing.assert_array_equal(ax.collections[0].get_offsets()[:, 1], results.N_max / 200)


def test_stored_study_repeats_the_sweep(assert_same):
    first = cfst.sweep(EXAMPLES / "design-space.toml", samples=8)
    study = json.loads(first.provenance["study"])
    assert_same(cfst.sweep(study.pop("specimen"), **study, model="han", points=100), first)
