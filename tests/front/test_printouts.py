"""What is printed beside a number, and on a console that lacks some characters."""

import io
import sys

import pytest
from click.testing import CliRunner

import cfst
from cfst.cli import anchor, capacity, run
from cfst_validation.curves.measured import MeasuredCurve

TUBE = {"shape": "circular", "D": 200, "t": 5, "fy": 350, "fc": 40}


def test_anchor_gives_a_beams_load_as_a_force(tmp_path):
    table = tmp_path / "beam.csv"
    table.write_text("id,D,t,fy,fc,L,setup,H_test\nB1,200,5,350,40,2000,beam,178\n")
    printed = (
        CliRunner().invoke(anchor.command, [str(table), "--model", "han", "--output-units", "us"]).stdout
    )
    _, load, unit, *_ = next(line for line in printed.splitlines() if line.startswith("B1")).split()
    assert (float(load), unit) == (pytest.approx(178 / 4.448, rel=1e-3), "kip")


def test_an_idle_max_slenderness_is_noted_and_the_figure_drawn(tmp_path):
    flags = [f"--{name}={value}" for name, value in TUBE.items()]
    figure = ["--method=ec4", "--interaction-diagram", str(tmp_path / "a.svg"), "--max-slenderness=20"]
    done = CliRunner().invoke(capacity.command, [*flags, *figure])
    assert "--max-slenderness has no effect" in done.output
    assert (tmp_path / "a.svg").exists()


def test_a_warning_is_printed_when_the_results_are_saved_too(tmp_path):
    table = tmp_path / "hot.csv"
    table.write_text("id,D,t,fy,fc,T (C)\nA,200,5,350,40,20\nB,200,5,350,40,600\n")
    done = CliRunner().invoke(run.command, [str(table), "--jobs=1", "--csv", str(tmp_path / "out.csv")])
    assert "B: warning:" in done.output


def test_slack_has_its_unit():
    record = {
        "shortening": [0, 0.9, *(1 + i / 10 for i in range(1, 11)), 4],
        "N": [0, 20, *range(100, 1001, 100), 1100],
    }
    assert "slack of 1 mm" in " ".join(cfst.analyse_curve(record).corrections)


def test_workbench_results_print_on_a_western_console(monkeypatch):
    tests = [cfst.Specimen(**TUBE, id=f"试件{i}", L=600, N_test=2300 + 100 * i) for i in range(3)]
    curve = MeasuredCurve("strain", [0, 1], [0, 1], name="试件")
    found = [cfst.validate(tests, model="han"), cfst.fit(tests, model="han", parameters=["fc_factor"]), curve]
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    for result in found:
        assert console.write(repr(result) + str(result))
