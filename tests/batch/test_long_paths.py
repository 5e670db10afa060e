"""A path's length times `points` ends in a clear error, and never in a lack of memory."""

import re
from pathlib import Path

import numpy as np
import pytest

import cfst
from cfst.batch import running
from cfst_common import memory
from cfst_solvers.stepping.turning_points import curve_points, routes_of

TUBE = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
PUSHED = TUBE.replace(setup="cantilever", L=1500, drifts=0.01)
FINE = {"points": 100_000, "model": "han"}


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("drifts", lambda: cfst.simulate(PUSHED.replace(drifts="0.01x40000"), **FINE)),
        ("strains", lambda: cfst.simulate(TUBE, strains="0.002x40000", **FINE)),
        ("strains", lambda: cfst.run([TUBE] * 3, strains="0.002x40000", curves=False, **FINE)),
        ("strains", lambda: cfst.run([TUBE] * 3, strains="0.002x40000", path="out.h5", **FINE)),
        ("curvatures", lambda: cfst.moment_curvature(TUBE, curvatures="1e-5x40000", **FINE)),
    ],
)
def test_a_curve_of_too_many_points_is_refused(name, call):
    # The path crosses its range 80,000 times, and four crossings take 99,999 steps.
    with pytest.raises(cfst.InputError, match=f"{name} has 80,001 turning points.* 1,999,980,000 points"):
        call()
    assert not list(Path().iterdir())


def test_only_the_row_with_the_long_path_fails():
    rows = [PUSHED, PUSHED.replace(drifts="0.01x40000"), TUBE]
    results = cfst.run(rows, points=1000, model="han")
    assert list(results.status) == ["ok", "invalid_input", "ok"] and "lower points" in results.message[1]


@pytest.mark.parametrize("seed", range(5))
def test_the_count_is_the_routes_and_the_advised_points_are_accepted(seed):
    rng = np.random.default_rng(seed)
    path = tuple(rng.normal(size=20_000) * 10 ** rng.uniform(-3, 0, 20_000))
    assert curve_points("drifts", path, 50) == len(routes_of([np.array(path)], 50)[0].targets)
    with pytest.raises(cfst.InputError) as refusal:
        curve_points("drifts", path, 100_000)
    advised = int(re.search(r"lower points to (\S+)", str(refusal.value))[1].replace(",", ""))
    assert 4e6 < curve_points("drifts", path, advised) <= 5e6


def test_the_longest_path_is_accepted_with_the_usual_points():
    assert curve_points("drifts", (1.0, -1.0) * 50_000, 200) == pytest.approx(1e5 * 199 / 4, rel=1e-4)


@pytest.fixture
def small_memory(monkeypatch):
    for module in (memory, running):
        monkeypatch.setattr(module, "memory_size", lambda: 1e8)


def test_a_batch_whose_curves_would_not_fit_is_stopped_early(small_memory):
    # 100,000 points of four numbers are 3.2 MB a case.
    options = {"strains": "0.002x20", "points": 10_000, "model": "han", "jobs": 1}
    with pytest.raises(cfst.InputError, match=r"about 6\.4 GB .* results file"):
        cfst.run([TUBE] * 1000, **options)
    assert list(cfst.run([TUBE] * 20, path="out.h5", **options).status) == ["ok"] * 20


def test_a_table_of_sections_whose_curves_would_not_fit_is_refused(small_memory, command):
    Path("many.csv").write_text("shape,D,t,fy,fc\n" + "circular,200,5,355,40\n" * 1000)
    done = command("moment-curvature", "many.csv", "--curvatures", "1e-5x20", "--points", 10_000)
    assert done.exit_code == 2 and "14.4 GB of memory" in done.stderr
