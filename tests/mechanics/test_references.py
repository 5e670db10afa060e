"""Against other programs and the papers. tests/data/README.md says how the OpenSees values were made."""

import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import cfst

from .common import capacities

DATA = Path(__file__).parent.parent / "data"
with (DATA / "opensees-cases.csv").open(encoding="utf-8") as file:
    CASES = {row["id"]: row for row in csv.DictReader(file)}


def column(rows, name):
    return np.array([float(s.extra[name]) for s in rows])


def test_the_papers_specimens_match_an_independent_implementation():
    rows = [s for s in cfst.paper_tests() if s.extra.get("N_reference")]
    assert len(rows) == 64
    for model, shape in (("han", "square"), ("zhou", "circular")):
        own = [s for s in rows if s.shape == shape]
        assert capacities(own, model) == approx(column(own, "N_reference"), rel=0.005)


def test_liang_matches_the_ratios_that_zhou_printed():
    rows = [s for s in cfst.paper_tests() if s.extra.get("paper_ratio_liang")]
    assert len(rows) == 15
    ratios = capacities(rows, "liang") / [s.N_test for s in rows]
    assert ratios == approx(column(rows, "paper_ratio_liang"), abs=0.01)


def test_pinned_members_match_opensees():
    rows = list(cfst.read_specimens(DATA / "opensees-members.csv"))
    assert len(rows) == 12
    assert capacities(rows, solver="member") == approx(column(rows, "N_reference"), rel=0.015)


def specimen_and_model(case):
    lengths = ("D", "B", "t", "fy", "fc", "L", "e", "e_bottom", "e_lateral", "e_lateral_bottom")
    fields = {name: float(case[name]) for name in lengths if case[name]}
    fields |= {
        end: case[end] if case[end].isalpha() else float(case[end])
        for end in ("end_top", "end_bottom")
        if case[end]
    }
    model = cfst.get_model("han")
    if case["laws"] == "plastic":
        model = model.replace(steel="elastic-plastic", concrete=([0.003], [fields["fc"]]), unloading=True)
    return cfst.Specimen(shape=case["shape"], fc_type="fck", **fields), model


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["L"]])
def test_ends_eccentricities_and_unloading_match_opensees(name):
    case = CASES[name]
    s, model = specimen_and_model(case)
    result = cfst.simulate(s, model=model, solver="member")
    assert result.N_max == approx(float(case["N_max"]), rel=0.005)
    assert result.shortening_peak == approx(float(case["shortening_peak"]), rel=0.015)
    if case["um"]:
        um, expected = float(case["um"]), approx(float(case["N_at_um"]), rel=0.01)
        assert np.interp(um, result.um, result.N) == expected
        retracing = cfst.simulate(s, model=model.replace(unloading=False), solver="member")
        assert np.interp(um, retracing.um, retracing.N) != expected


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["curvature"]])
def test_moment_curvature_matches_opensees(name):
    case = CASES[name]
    s, model = specimen_and_model(case)
    result = cfst.moment_curvature(s, N=float(case["N"]), angle=float(case["angle"]), model=model)
    found = [np.interp(float(case["curvature"]), result.curvature, M) for M in (result.M, result.M_lateral)]
    expected = float(case["M_at_curvature"]), float(case["M_lateral_at_curvature"])
    assert found == approx(expected, abs=0.005 * expected[0])
