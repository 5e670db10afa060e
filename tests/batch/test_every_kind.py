"""Beams, cantilevers and every kind of section, through a table, a file, a stop and the exports."""

import csv
from pathlib import Path

import numpy as np
import pytest

import cfst
from cfst.batch import work
from cfst.store.partial import PartialFile

TUBE = {"shape": "circular", "D": 200, "t": 5, "fy": 355, "fc": 40}
KINDS = {
    "stub": {},
    "beam": {"setup": "beam", "L": 2000, "shear_span": 600, "drifts": "0.02"},
    "cycles": {"setup": "cantilever", "L": 1000, "axial_ratio": 0.2, "drifts": "0.01x2 0.02x1"},
    "refused": {"setup": "beam", "L": 2000, "shear_span": 1500},
    "bars": {"bars": 6, "bar_diameter": 12, "bar_cover": 20, "fy_bar": 500, "L": 3000, "e": 20},
    "pushed": {"setup": "cantilever", "L": 1000, "N_held": 200, "shape": "square"},
    "octagon": {"shape": "octagonal", "L": 600, "ends": "flat"},
    "double": {"shape": "double-tube", "Di": 90, "ti": 3, "fci": 80},
    "round-ended": {"shape": "round-ended", "B": 300, "L": 3000, "e": 20, "e_bottom": 0},
    "stainless": {"steel_type": "stainless", "n_steel": 6, "fu": 650},
}
ROWS = [{"id": name} | TUBE | fields for name, fields in KINDS.items()]
OPTIONS = {"model": "han", "points": 12, "mesh": 10, "stations": 9}


@pytest.fixture
def results(monkeypatch):
    # Small chunks, so that columns and kinds of curve begin part of the way through the file.
    monkeypatch.setattr(work, "_CHUNK_ROWS", 2)
    return cfst.run(ROWS, path="all.h5", jobs=2, **OPTIONS)


def test_each_row_is_what_it_gives_alone(results):
    assert results.id[results.status != "ok"].tolist() == ["refused"]
    for result, row in zip(results, ROWS, strict=True):
        if result.status == "ok":
            alone = cfst.simulate(cfst.Specimen(**row), **OPTIONS)
            force = "H" if "setup" in row else "N"
            np.testing.assert_allclose(getattr(result, force), getattr(alone, force), rtol=1e-6, atol=1e-6)
            assert result.specimen == alone.specimen


def test_stop_after_any_chunk_resumes_to_the_same_bytes(results, monkeypatch):
    append = PartialFile.append

    def append_and_stop(file, solution):
        append(file, solution)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(PartialFile, "append", append_and_stop)
        for stored in range(2, len(ROWS) + 1, 2):
            with pytest.raises(KeyboardInterrupt):
                cfst.run(ROWS, path="out.h5", resume=True, **OPTIONS)
            so_far = cfst.load("out.h5.partial")
            for name in results.columns:
                np.testing.assert_array_equal(so_far.column(name), results.column(name)[:stored], name)
    cfst.run(ROWS, path="out.h5", resume=True, **OPTIONS)
    assert Path("out.h5").read_bytes() == Path("all.h5").read_bytes()


def test_saved_and_exported(results, assert_same, command):
    results[::-1].save("reversed.h5")
    assert_same(cfst.load("reversed.h5")[::-1], results)
    assert command("export", "all.h5", "--curves").exit_code == 0
    with open("all-curves.csv", encoding="utf-8-sig", newline="") as file:
        points = [row for row in csv.DictReader(file) if (row["id"], row["curve"]) == ("cycles", "lateral")]
    assert [float(point["H"]) for point in points] == results["cycles"].H.tolist()
    assert command("export", "all.h5", "-o", "all.tex").exit_code == 0
    assert "round-ended" in Path("all.tex").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["all.csv", "all.xlsx"])
def test_exported_table_runs_again(name, results, command):
    assert command("export", "all.h5", "-o", name).exit_code == 0
    again = cfst.run(name, **OPTIONS)
    for column in ("status", "N_max", "H_max"):
        assert again.column(column).tolist() == pytest.approx(results.column(column).tolist(), nan_ok=True)
