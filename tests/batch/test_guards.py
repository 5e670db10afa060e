"""A run never replaces what it should not, and never mixes two tables or two laws."""

import os
import sqlite3
from pathlib import Path

import numpy as np
import pytest

import cfst

BASE = {"shape": "circular", "D": 200, "t": 5, "fy": 355, "fc": 40}
QUICK = {"points": 5, "mesh": 4}
STUDY = 'model = "{}"\n[specimen]\nshape = "square"\nD = 99\nt = 4\nfy = 355\n[vary]\nfc = [30, 40]\n'


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


@pytest.fixture
def study():
    """A study whose model is a TOML file, whose base is a Python file."""
    write("law.py", 'base = "liang"\ndef pressure(specimen):\n    return 2.0\n')
    write("mine.toml", 'base = "law.py"\n')
    write("study.toml", STUDY.format("mine"))


@pytest.mark.parametrize("flag", ["-o", "--csv"])
@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("source", ["study.toml", "mine.toml", "law.py"])
def test_no_output_replaces_any_file_that_the_run_reads(source, link, flag, study, command):
    before = Path(source).read_bytes()
    link(source, "output")
    result = command("sweep", "study.toml", flag, "output", "--overwrite")
    assert result.exit_code == 2 and "is the input" in result.stderr
    with pytest.raises(cfst.CfstError, match="is the input"):
        cfst.sweep("study.toml", path="output", overwrite=True)
    assert Path(source).read_bytes() == Path("output").read_bytes() == before


def test_study_says_that_it_runs_python(study, command):
    assert "study.toml runs the Python file" in command("sweep", "study.toml").stderr
    assert "Python" not in command("sweep", "study.toml", "--model", "han", "--overwrite").stderr


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "[vary]\n" + "L." * 3000 + "L = 1"])
def test_deeply_nested_study(text, command):
    write("study.toml", text)
    result = command("sweep", "study.toml")
    assert result.exit_code == 2 and "study.toml" in result.stderr and "nested" in result.stderr


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.tex"])
def test_resuming_replaces_only_its_own_table(name, table, command):
    assert command("run", table, "--model", "zhou", "--csv", name).exit_code == 1
    others = Path(name).read_bytes()
    run = ("run", table, "--model", "han", "-o", "out.h5", "--resume")
    assert "already exists" in command(*run, "--csv", name).stderr and not Path("out.h5").exists()
    assert command(*run).exit_code == 1
    assert "already exists" in command(*run, "--csv", name).stderr
    assert Path(name).read_bytes() == others
    assert [command(*run, "--csv", f"own-{name}").exit_code for _ in range(2)] == [1, 1]


def test_law_tied_to_its_thread_works_with_several_jobs():
    """SQLite refuses any thread but the one that connected."""
    database = sqlite3.connect(":memory:")

    def pressure(specimen):
        return database.execute("select ? / 100", (specimen.fy,)).fetchone()[0]

    model = cfst.get_model("liang").replace(pressure=pressure)
    fy = np.linspace(250, 450, 4100)
    results = cfst.sweep(BASE, vary={"fy": fy}, model=model, jobs=3, **QUICK)
    database.close()
    np.testing.assert_allclose(results.fr, fy / 100)
