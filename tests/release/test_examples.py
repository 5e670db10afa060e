"""Every example runs, and its numbers agree with something outside it."""

import re
import runpy

import numpy as np
import pytest

import cfst


def run(name):
    return runpy.run_path(f"examples/{name}.py", run_name="__main__")


def test_zhou_from_liang_gives_the_reference_loads_and_the_built_in_curves(workspace):
    circular = [test for test in cfst.paper_tests() if test.shape == "circular"]
    tubes = circular + [test.replace(L=20 * test.D, e=0.1 * test.D) for test in circular]
    rebuilt, built_in = (cfst.run(tubes, model=model) for model in ("examples/zhou_from_liang.py", "zhou"))
    np.testing.assert_allclose(rebuilt.N_max, built_in.N_max, rtol=1e-5)
    known = {
        i: float(test.extra["N_reference"])
        for i, test in enumerate(circular)
        if test.extra.get("N_reference")
    }
    assert len(known) == 15
    np.testing.assert_allclose(rebuilt.N_max[list(known)], list(known.values()), rtol=0.005)


def test_own_concrete_law_reaches_its_closed_form_peak(workspace):
    # The steel has yielded by the concrete's peak, and Liang's steel factor is 1 for flat walls.
    stub = cfst.Specimen(shape="square", D=100, t=5, fy=300, fc=40)
    result = cfst.simulate(stub, model="examples/own_concrete_law.py")
    assert result.N_max == pytest.approx((1900 * 300 + 8100 * 40) / 1000, rel=1e-4)


def test_stub_and_column_prints_the_reference_loads(workspace, capsys):
    run("stub_and_column")
    loads = [float(load) for load in re.findall(r"N_max +([\d.]+) kN", capsys.readouterr().out)]
    assert loads[::2] == pytest.approx([1634.4, 367.1], rel=0.005)
    assert (workspace / "C140-1.png").exists()


def test_reinforced_section_is_in_equilibrium_below_its_squash_load(workspace):
    column = run("reinforced_section")["column"]
    fibres = column.fibres()
    assert fibres.area.sum() == pytest.approx(2 * 360 * 160 - 160**2)
    assert fibres.stress @ fibres.area / 1000 == pytest.approx(column.N_max, rel=1e-4)
    steel, bars = 6 * (4 * 360 - 4 * 6), 3 * np.pi * 12.5**2
    squash = (steel * 355 + bars * 500 + (fibres.area.sum() - steel - bars) * 40) / 1000
    assert 0.5 * squash < column.N_max < squash


def test_capacity_scatter_centres_on_the_nominal_column(workspace):
    names = run("capacity_scatter")
    results = names["results"]
    assert set(results.status) == {"ok"}
    nominal = cfst.simulate(names["column"], model=results[0].model)
    assert results.N_max.mean() == pytest.approx(nominal.N_max, rel=0.02)


def test_fit_pressure_rule_improves_on_its_draft(workspace):
    names = run("fit_pressure_rule")
    fitted = next(value for value in names.values() if hasattr(value, "standard_errors"))
    draft, final = (
        np.abs(np.log(results.N_max / results.N_test)).mean()
        for results in (cfst.run(names["tests"], model=model) for model in (names["draft"], fitted.model))
    )
    assert final < draft


def test_the_table_of_sections_has_the_closed_form_squash_loads(workspace):
    results = cfst.run("examples/sections.csv", jobs=1)
    assert set(results.status) == {"ok"}

    def circle(D):
        return np.pi * D**2 / 4

    # The areas of the outline and of the core, and what the inner parts add in N.
    inner_tube = 355 * (circle(100) - circle(92)) - 40 * circle(100)
    expected = {
        "round-ended": (circle(150) + 150 * 150, circle(140) + 150 * 140, 0),
        "octagonal": (0.828427 * 200**2, 0.828427 * 190**2, 0),
        "double-skin": (circle(250), circle(240), inner_tube),
        "double-tube": (circle(250), circle(240), inner_tube + 80 * circle(92)),
        "reinforced": (300**2, 284**2, 8 * circle(20) * (500 - 40)),
        "inner-section": (circle(300), circle(288), (2 * 1200 + 130 * 6) * (355 - 40)),
        "stainless": (circle(150), circle(142), 0),
    }
    for result in results:
        whole, core, inner = expected[result.id]
        squash = (result.fy * (whole - core) + 40 * core + inner) / 1000
        assert result.squash_load == pytest.approx(squash, rel=1e-4)
        assert 0.9 * squash < result.N_max < 1.6 * squash


def test_the_table_of_beams_and_cantilevers_obeys_statics(workspace):
    results = cfst.run("examples/beams-and-cantilevers.csv", jobs=1)
    assert set(results.status) == {"ok"}
    for name, lever in (("three-point", 0.6), ("four-point", 0.4)):
        assert results[name].M_peak == pytest.approx(lever * results[name].H_max, rel=1e-3)
    assert results["cycled"].displacement.min() == pytest.approx(-60)


def test_cycled_cantilever_is_the_table_s_row(workspace):
    result = run("cycled_cantilever")["result"]
    assert result.H_max == pytest.approx(
        cfst.run("examples/beams-and-cantilevers.csv", jobs=1)["cycled"].H_max
    )
    assert "Steel02" in (workspace / "cycled_in_opensees.py").read_text(encoding="utf-8")
