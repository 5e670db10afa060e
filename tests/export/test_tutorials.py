"""Each tutorial runs from top to bottom in a real kernel, and makes what it promises."""

import os
import re
from pathlib import Path

import pandas as pd
import pytest

import cfst

nbformat = pytest.importorskip("nbformat")
nbclient = pytest.importorskip("nbclient")

ROOT = Path(__file__).parents[2]
TUTORIALS = ROOT / "docs" / "tutorials"


@pytest.fixture
def executed(tmp_path, monkeypatch):
    """Runs a tutorial in an empty folder, and gives its outputs."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.chdir(tmp_path)

    def execute(name, figures):
        book = nbformat.read(TUTORIALS / f"{name}.ipynb", as_version=4)
        nbclient.NotebookClient(book, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
        outputs = [output for cell in book.cells for output in cell.get("outputs", ())]
        assert sum("image/png" in output.get("data", ()) for output in outputs) == figures
        assert not re.search(r"\w+Warning", "".join(o.text for o in outputs if o.get("name") == "stderr"))
        return "\n".join(output.get("text") or output["data"]["text/plain"] for output in outputs)

    return execute


@pytest.mark.parametrize("path", sorted(TUTORIALS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_tutorial_is_stored_clean_and_has_a_test(path):
    book = nbformat.read(path, as_version=4)
    nbformat.validate(book)
    assert not any(cell.get("outputs") or cell.get("execution_count") or cell.metadata for cell in book.cells)
    assert book.metadata.language_info == {"name": "python"}
    assert f"test_{path.stem.replace('-', '_')}" in globals()


def test_simulate_my_tests(executed):
    text = executed("simulate-my-tests", figures=1)
    assert "is it in m?" in text
    before, after, measured = (
        float(re.search(rf"^{name}: (\d+) kN", text, re.MULTILINE)[1])
        for name in ("han", "anchored", "measured")
    )
    assert abs(after - measured) < abs(before - measured)
    results = cfst.load("results.h5")
    assert results.N_max == pytest.approx([1400, 1554, 1880, 1914], rel=0.2)
    assert pd.read_excel("results.xlsx").N_max.tolist() == pytest.approx(results.N_max)


def test_revise_a_law(executed):
    executed("revise-a-law", figures=3)
    assert "This study" in Path("statistics.tex").read_text(encoding="utf-8")
    assert b"FontFile2" in Path("parity.pdf").read_bytes()
    # The saved model, opened outside the notebook, gives the notebook's own prediction.
    row = pd.read_excel("predictions.xlsx").query("predictor == 'This study'").iloc[0]
    again = cfst.simulate(cfst.measured_tests()[row["id"]].specimen, model="revised.toml")
    assert again.N_max == pytest.approx(row["predicted"], rel=1e-6)


def test_study_then_opensees(executed):
    assert "Wrote column.py" in executed("study-then-opensees", figures=2)
    compile(Path("column.py").read_text(encoding="utf-8"), "column.py", "exec")
    assert "section Fiber" in Path("section.tcl").read_text(encoding="utf-8")
    assert pd.read_csv("laws.csv").query("part == 'concrete'")["stress (MPa)"].min() < -40
