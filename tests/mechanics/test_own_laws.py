"""Users' functions and points as laws and rules."""

import json
import logging
import math
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import PchipInterpolator, interp1d

import cfst
from cfst_fibre.models.model import laws_fingerprint
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve

from . import formulas
from .common import CIRCLE, SQUARE, capacities

HAN, LIANG = cfst.get_model("han"), cfst.get_model("liang")
LOADINGS = [
    {},
    {"L": 3000},
    {"L": 2000, "e": 50},
    {"L": 4000, "e": 40, "e_bottom": -10, "end_bottom": "fixed"},
]
ROWS = [s.replace(**loading) for s in (CIRCLE, SQUARE) for loading in LOADINGS]


def parabola(strain, specimen, peak=0.002):
    x = np.clip(strain / peak, 0, 1)
    return specimen.fc * (2 * x - x**2)


@pytest.mark.parametrize("unloading", [False, True])
def test_scalar_functions_reproduce_a_built_in_model_in_every_solver(unloading):
    built_in = LIANG.replace(unloading=unloading)
    own = built_in.replace(
        steel=lambda strain, s: formulas.liang_steel(s)(strain),
        concrete=lambda strain, s: formulas.mander_concrete(s)(strain),
    )
    assert capacities(ROWS, own) == approx(capacities(ROWS, built_in), rel=5e-4)
    own_moment, moment = (cfst.moment_curvature(CIRCLE, N=500, model=m).M_max for m in (own, built_in))
    assert own_moment == approx(moment, rel=5e-4)


def test_rules_reproduce_zhou_from_liang():
    own = LIANG.replace(
        steel="elastic-plastic",
        pressure=lambda s: formulas.pressure("zhou", s),
        beta_c=lambda s: formulas.beta_c("hu", s),
        size_factor=lambda s: formulas.size_factor("zhou", s),
        bow=lambda s: (s.L or 0) / 1000,
    )
    rows = [s.replace(t=t) for s in ROWS[:4] for t in (2, 8)]
    assert capacities(rows, own) == approx(capacities(rows, "zhou"), rel=1e-6)


def test_points_are_joined_mirrored_for_steel_and_level_beyond():
    steel, concrete = (
        cfst.Law.from_points([0.002, 0.01], [400, 480], material=m) for m in ("steel", "concrete")
    )
    strains = [-0.5, -0.001, 0.001, 0.006, 0.5]
    assert steel(strains) == approx([-480, -200, 200, 440, 480])
    assert concrete(strains) == approx([0, 0, 200, 440, 480])
    own = HAN.replace(steel=([355 / 200e3], [355]))
    assert capacities(ROWS, own) == approx(capacities(ROWS, HAN.replace(steel="elastic-plastic")), rel=1e-6)


def test_a_sharp_peak_and_a_jump_are_kept():
    own = HAN.replace(
        steel="elastic-plastic", concrete=lambda e, s: np.where((e > 0) & (e < 0.00217), 2e4 * e, 0.0)
    )
    stub = cfst.simulate(SQUARE, model=own)
    assert (stub.N_max, stub.strain_peak) == approx((2900 * 0.355 + 19.6 * 43.4, 0.00217), rel=1e-5)


def test_a_law_is_followed_as_far_as_the_curve_goes():
    own = HAN.replace(steel=lambda e, s: 2000 * np.tanh(100 * e) + 1000 * e)
    stub = cfst.simulate(SQUARE, model=own, max_strain=0.3)
    assert stub.N_steel == approx(2.9 * (2000 * np.tanh(100 * stub.strain) + 1000 * stub.strain), rel=1e-4)


def test_a_law_sees_the_cylinder_strength_and_an_estimated_fu():
    seen = []
    cfst.simulate(
        CIRCLE.replace(fc=50, fc_type="cube"), model=LIANG.replace(pressure=lambda s: seen.append(s) or 0)
    )
    assert (seen[0].fc, seen[0].strengths.cube) == approx((40, 50))
    assert seen[0].fu == approx(formulas.tensile_strength(CIRCLE))


def test_keyword_defaults_are_parameters():
    own = HAN.replace(steel="elastic-plastic", concrete=parabola)
    assert own.parameters["peak"] == 0.002
    later = own.replace(parameters={"peak": 0.04})
    assert capacities([SQUARE], later)[0] == approx(2900 * 0.355 + 19.6 * 40 * 0.75, rel=1e-5)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"concrete": lambda e, s: 800 * np.sqrt(e)}, "returned nan .* tension"),
        (
            {"concrete": lambda e, s: np.where(e > 0.01, np.inf, parabola(e, s))},
            "returned inf at strain 0.01",
        ),
        ({"concrete": lambda e, s: -parabola(e, s)}, "wrong sign"),
        ({"concrete": lambda e, s: -parabola(-e, s)}, "positive in compression"),
        ({"steel": lambda e, s: np.minimum(2e5 * np.abs(e), 355)}, "wrong sign"),
        ({"concrete": lambda e, s: parabola(e, s)[:-1]}, "returned shape"),
        ({"concrete": lambda e, s: 40.0}, "returned shape"),
        ({"concrete": lambda e, s: None}, "returned None"),
        ({"concrete": lambda e, s: parabola(e, s) + 0j}, "complex"),
        ({"concrete": lambda e, s: parabola(e, s) + 1}, "through the origin"),
        ({"concrete": lambda e, s: 1e6 * parabola(e, s)}, "stress is in MPa"),
        (
            {"concrete": lambda e, s: parabola(e, s) * np.random.default_rng(0).uniform(0.9, 1, e.shape)},
            "too rough",
        ),
        ({"concrete": lambda e, s: s.fcc * e}, r"raised AttributeError.*test_own_laws.py, line \d+"),
        ({"concrete": lambda e, s: math.log(e)}, "raised ValueError"),
        ({"pressure": lambda s: -1.0}, "pressure rule .* between 0"),
        ({"pressure": lambda s: math.nan}, "returned nan"),
        ({"beta_c": lambda s: [1, 2]}, "not one number"),
        ({"size_factor": lambda s: 1 / 0}, "ZeroDivisionError"),
    ],
)
def test_a_faulty_function_is_blamed(part, message):
    with pytest.raises(cfst.CfstError, match=message) as caught:
        cfst.simulate(CIRCLE.replace(L=3000), model=LIANG.replace(**part))
    assert caught.value.status == "law_error" and "'<lambda>'" in str(caught.value)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (([0.002, 0.001], [30, 40]), "do not rise, at point 2"),
        (([0.001, 0.002], [30]), "one stress for each strain"),
        (([0.001, 0.002], [30, math.nan]), "NaN"),
        (([1000, 2000], [30, 40]), "not % or µε"),
        (([0.1, 0.2], [30, 40]), "starts at a slope"),
        (([-0.002, 0], [-40, 0]), "no point in compression"),
        ((["a"], [1]), "not numbers"),
        (lambda strain: strain, r"must take \(strain, specimen\)"),
        (40, "must be a name"),
    ],
)
def test_faulty_points_and_signatures_are_refused_at_once(law, message):
    with pytest.raises(cfst.CfstError, match=message):
        LIANG.replace(concrete=law)


@pytest.mark.parametrize("solver", ["stub", "sine", "member"])
def test_a_law_that_fails_for_one_row_spares_the_rest(solver):
    rows = [CIRCLE.replace(L=3000, fc=fc) for fc in (30, 70, 50)]
    own = LIANG.replace(concrete=lambda e, s: parabola(e, s) * (1 if s.fc < 60 else np.nan))
    cases = solve(rows, own, Settings(solver=solver)).cases
    assert cases["status"].tolist() == ["ok", "law_error", "ok"] and np.isnan(cases["N_max"][1])
    assert cases["N_max"][::2] == approx(capacities(rows[::2], own, solver=solver), rel=1e-5)


def test_concrete_that_is_strong_in_tension_gets_a_warning():
    own = LIANG.replace(concrete=lambda e, s: s.fc * np.tanh(e / 0.001))
    assert "in tension" in " ".join(cfst.simulate(CIRCLE, model=own).warnings)


SECOND_PROCESS = """
import json, numpy as np, shapely, cfst
from numba.core import event

s = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
law = cfst.Law.from_function(lambda e: 300 * np.tanh(600 * e), material="steel")
box = cfst.Section([cfst.Region(shapely.box(0, 0, 90, 90), law)])
own = cfst.get_model("liang").replace(steel=lambda e, s: law(e), concrete=([0.002], [40]), unloading=True)
with event.install_recorder("numba:compile") as compiled:
    for model in (None, "sakino", own):
        for loading in ({}, {"L": 3000}, {"L": 3000, "e_lateral": 9, "end_top": 5, "preload": 10}):
            cfst.simulate(s.replace(**loading), model=model, mesh=8).fibres()
        cfst.moment_curvature(s, angle=20, N=100, model=model, mesh=8)
    cfst.simulate(cfst.Column(section=box, L=2000, e=5, e_bottom=0)).fibres()
print(json.dumps([str(record.data["dispatcher"]) for _, record in compiled.buffer]))
"""


def test_a_second_process_compiles_nothing_even_for_new_laws(tmp_path):
    capacities(ROWS)
    cfst.simulate(CIRCLE).fibres()
    done = subprocess.run(
        [sys.executable, "-c", SECOND_PROCESS], capture_output=True, text=True, cwd=tmp_path, check=True
    )
    assert json.loads(done.stdout) == []


class Scaled:
    def __init__(self, gain):
        self.gain = gain

    def __call__(self, strain, specimen):
        return self.gain * parabola(strain, specimen)


def splined(gain):
    spline = PchipInterpolator([0, 0.002, 0.01, 0.03], [0, 1, 0.8 * gain, 0.5])
    return lambda strain, specimen: specimen.fc * spline(np.clip(strain, 0, 0.03))


def bounded(gain):
    table = interp1d([-0.25, 0, 0.002, 0.026], [0, 0, 40, 30 * gain])
    return lambda strain, specimen: table(strain)


@pytest.mark.parametrize(
    "make",
    [
        Scaled,
        splined,
        bounded,
        lambda gain: np.vectorize(Scaled(gain).__call__, excluded=[1]),
        lambda gain: partial(lambda k, e, s: k * parabola(e, s), gain),
        lambda gain: lambda e, s: parabola(e, s) * (gain if s.shape == "square" and s.fc > 90 else 1),
        lambda gain: lambda e, s: parabola(e, s) * (gain if 0.0031 < e < 0.0033 else 1),
    ],
)
def test_a_law_is_known_by_its_stresses(make):
    first, again, edited = (laws_fingerprint(HAN.replace(concrete=make(gain))) for gain in (1, 1, 1.001))
    assert first == again != edited


def test_a_change_after_the_model_was_made_shows_and_a_log_does_not():
    law, log = Scaled(1.0), logging.getLogger("own-law")
    model = HAN.replace(concrete=lambda e, s: log.debug("called") or law(e, s))
    before = model.describe()
    logging.getLogger("own-law.child").info("loggers keep state")
    assert model.describe() == before
    law.gain = 1.5
    assert model.describe() != before


def test_a_law_that_reads_a_tables_column_is_known_by_the_runs_own_rows():
    rows = [CIRCLE.replace(extra={"rubber": "0.1"})]
    models = [LIANG.replace(pressure=lambda s, k=[k]: k[0] * float(s.extra["rubber"]) * s.fu) for k in (1, 2)]
    assert laws_fingerprint(models[0], rows) != laws_fingerprint(models[1], rows)
    assert laws_fingerprint(LIANG, rows) == ""
