"""Figures for a journal, and in a notebook."""

import errno
import os
import sys
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import cfst
from cfst.output.plots import fonts

TUBE = {"shape": "circular", "D": 140, "t": 4, "fy": 355, "fc": 40}


def solved(**changes):
    return cfst.simulate(cfst.Specimen(**TUBE | changes), model="han", points=20)


def test_fonts_are_true_type_and_the_users_settings_stay(tmp_path):
    figure = solved().plot()
    before = dict(matplotlib.rcParams.copy())
    solved().plot(path=tmp_path / "ours.pdf")
    figure.savefig(tmp_path / "theirs.pdf")
    for name in ("ours.pdf", "theirs.pdf"):
        content = (tmp_path / name).read_bytes()
        assert b"/FontFile2" in content and b"/Type3" not in content
    assert dict(matplotlib.rcParams.copy()) == before


def test_dollars_in_an_id_are_not_mathematics(tmp_path):
    figure = solved(id=r"_$\oops{$").plot(path=tmp_path / "a.png")
    assert figure.axes[0].get_title().endswith(", Han")


@pytest.mark.skipif(not fonts._installed(), reason="no East Asian font is installed")
def test_a_chinese_id_has_its_glyphs_in_titles_and_ticks(tmp_path):
    results = cfst.run([cfst.Specimen(id=name, **TUBE) for name in ("试件甲", "试件乙")], model="han")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        results[0].plot(path=tmp_path / "a.pdf")
        results.plot("id", path=tmp_path / "b.png")
    assert b"OTTO" not in (tmp_path / "a.pdf").read_bytes()


def test_a_full_disk_leaves_the_earlier_figure(tmp_path, monkeypatch):
    def fail(_, path, **__):
        Path(path).write_bytes(b"half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (path := tmp_path / "a.png").write_bytes(b"earlier")
    monkeypatch.setattr(Figure, "savefig", fail)
    with pytest.raises(OSError, match=r"a\.png"):
        solved().plot(path=path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


def test_a_sweep_draws_a_column_curve_with_a_line_for_each_strength():
    fixed = {name: value for name, value in TUBE.items() if name != "fc"}
    results = cfst.sweep(fixed, vary={"fc": [30, 60], "L/D": [10, 30, 70]}, model="han", jobs=1, curves=False)
    (ax,) = results.plot_column_curve().axes
    joined = [line.get_xydata() for line in ax.lines if len(line.get_xdata()) == 3]
    assert np.vstack(joined) == pytest.approx(np.c_[results.relative_slenderness, results.strength_index])
    # A slender column carries nearly its Euler load.
    assert joined[0][-1, 1] == pytest.approx(joined[0][-1, 0] ** -2, rel=0.2)


def test_nothing_constant_is_drawn_by_default():
    fixed = {"shape": "circular", "t": 4, "fy": 355}
    (ax,) = cfst.sweep(fixed, vary={"D": [140], "fc": [30, 60]}, model="han", jobs=1).plot().axes
    assert "$f_c$" in ax.get_xlabel() and ax.get_legend() is None
    assert all(line.get_ydata().any() for line in solved(filled=False, fc=0).plot().axes[0].lines)


def test_labels_name_the_curves():
    results = cfst.run([cfst.Specimen(**TUBE | {"fc": fc}) for fc in (30, 60)], model="han")
    legend = results.plot(labels=["C30", "C60"]).axes[0].get_legend()
    assert [text.get_text() for text in legend.texts] == ["C30", "C60"]
    with pytest.raises(cfst.CfstError, match="each of the 2 cases"):
        results.plot(labels=["C30"])


def test_a_notebook_shows_each_plot_once(tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path(cfst.__file__).parents[1]), *sys.path]))
    cells = {
        "import cfst; law = cfst.Law.elastic_plastic(fy=355)": 0,
        "law.plot()": 1,
        "law.plot();": 1,
        "for _ in range(2): law.plot()": 2,
        "law.plot(path='a.svg')": 1,
        "import matplotlib.pyplot as plt; _, ax = plt.subplots(); law.plot(ax=ax); law.plot(ax=ax)": 1,
        "figure = law.plot(); figure.suptitle('mine'); plt.show()": 1,
        "figure": 1,
    }
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    nbclient.execute(notebook, cwd=tmp_path, timeout=300)
    shown = [sum("image/png" in output.get("data", ()) for output in cell.outputs) for cell in notebook.cells]
    assert shown == list(cells.values())
