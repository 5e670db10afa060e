"""A wide seeded sweep: every curve is checked for equilibrium outside the kernels."""

import numpy as np
import pytest
from pytest import approx

import cfst
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve

from .common import MODELS, random_tubes, strips_and_laws

WIDE = {"D": (25, 2000), "Dt": (5, 250), "fy": (175, 1200), "fc": (8, 200), "LD": (1, 80), "eD": (0.002, 5)}


def wide_rows(seed, count, model):
    rows = random_tubes(seed, count, model, **WIDE)
    # The thinnest walls, which the smallest tubes cannot have.
    return [s.replace(t=s.D / 300) if i % 20 == 0 and s.D > 30 else s for i, s in enumerate(rows)]


def resultants(s, model, strain, curvature):
    """N, M and the sum of the fibre forces' sizes, in kN and kN·m."""
    N = M = size = 0.0
    for cells, law in strips_and_laws(s, model):
        y, area = cells[:, 1], cells[:, 2]
        strains = strain[:, None] + curvature[:, None] * y
        forces = law.at(strains.reshape(1, -1)).reshape(strains.shape) * area / 1e3
        N, M, size = N + forces.sum(axis=1), M + forces @ y / 1e3, size + np.abs(forces).sum(axis=1)
    return N, M, size


def curve_of(solution, kind, i):
    curves = solution.curves[kind]
    return {
        name: values[curves.offsets[i] : curves.offsets[i + 1]] for name, values in curves.columns.items()
    }


def check(rows, model, solver):
    solution = solve(rows, model, Settings(solver=solver, points=30))
    cases = solution.cases
    assert set(cases["status"]) == {"ok"}
    for i, s in enumerate(rows):
        c = curve_of(solution, cases["solver"][i], i)
        assert all(np.isfinite(values).all() for values in c.values()), s
        assert len(c["N"]) >= 25 and cases["stop_reason"][i], s
        assert c["N"].max() == approx(cases["N_max"][i], rel=1e-6), s
        N, M, size = resultants(s, model, c["strain"], c.get("curvature", 0 * c["N"]))
        assert np.abs(N - c["N"]).max() < 1e-5 * size.max(), s
        if "M" not in c:
            continue
        allowed = 1e-5 * np.abs(M).max() + 1e-9 * size.max() * s.D
        assert np.abs(M - c["M"]).max() < allowed, s
        assert c["strain_max"] == approx(c["strain"] + np.abs(c["curvature"]) * s.D / 2), s
        bow = max(cases["bow_used"][i], 1e-6 * s.L)
        if cases["solver"][i] == "sine":
            arm = max(s.e + cases["bow_used"][i], 1e-6 * s.L) + c["um"]
            assert np.abs(M - N * arm / 1e3).max() < allowed, s
            assert c["um"] == approx(c["curvature"] * s.L**2 / np.pi**2), s
        else:
            shape = curve_of(solution, "shape", i)
            height = shape["z"] / s.L
            arm = s.e_bottom + (s.e - s.e_bottom) * height + bow * np.sin(np.pi * height) + shape["u"]
            assert np.abs(shape["M"] - cases["N_max"][i] * arm / 1e3).max() < 1e-3 * np.abs(M).max(), s


@pytest.mark.parametrize("model", MODELS)
def test_stubs_and_sine_columns(model):
    check(wide_rows(11, 300, model), cfst.get_model(model), "auto")


@pytest.mark.parametrize("model", MODELS)
def test_members(model):
    rows = wide_rows(12, 150, model)
    ratios = np.random.default_rng(13).uniform(-1, 1, len(rows)).tolist()
    check(
        [s.replace(e_bottom=r * s.e) for s, r in zip(rows, ratios, strict=True)],
        cfst.get_model(model),
        "member",
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"steel": "yun-gardner"},
        {"steel": "rasmussen"},
        {"local_buckling": True},
        {"residual_stress": 0.3},
        {"pressure": "hu", "beta_c": "hu"},
    ],
    ids=str,
)
def test_mixed_parts_and_options(changes):
    check(wide_rows(14, 100, "liang"), cfst.get_model("liang").replace(**changes), "auto")


@pytest.mark.parametrize("model", MODELS)
def test_restraints_biaxial_loads_and_unloading_solve_or_are_refused_by_name(model):
    kinds = [{"end_bottom": "fixed"}, {"end_top": "fixed", "end_bottom": "fixed"}, {"end_top": 100.0}, {}]
    rows = [
        s.replace(**kinds[i % 4] or {"e_lateral": s.D / 7}) for i, s in enumerate(wide_rows(15, 40, model))
    ]
    for unloading in (False, True):
        solution = solve(
            rows, cfst.get_model(model).replace(unloading=unloading), Settings(points=10, mesh=12)
        )
        cases = solution.cases
        ok = cases["status"] == "ok"
        assert ok.mean() >= 0.95 and all(cases["message"][~ok])
        assert (cases["N_max"][ok] > 0).all() and np.isnan(cases["N_max"][~ok]).all()
        assert all(
            np.isfinite(values).all() for c in solution.curves.values() for values in c.columns.values()
        )
