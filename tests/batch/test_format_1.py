"""Files of format 1 stay readable, and new ones stay as docs/reference/hdf5-format.md describes them.

The fixture holds two tests of Han, Zhao & Tao (2001), a rejected row, and synthetic variations of those
tests that give every kind of curve, all with model han. It is never made again to suit a change.
"""

import json
import re
from pathlib import Path

import h5py
import numpy as np
import pytest

import cfst
from cfst_solvers.solution import CASE_COLUMNS, CURVE_KINDS

ROOT = Path(__file__).parents[2]
FIXTURE = ROOT / "tests" / "data" / "format-1.h5"
SINGLES = ["moment_curvature", "interaction", "member_interaction", "biaxial_interaction"]
# N_reference of the bundled tables, from an independent implementation of the model
STUB, COLUMN = 912.1, 947.7


def test_cfst_reads_it():
    results = cfst.load(FIXTURE)
    assert results.solver.tolist() == ["stub", "sine", "", "member", *SINGLES]
    assert results.status.tolist() == ["ok", "ok", "invalid_input", *["ok"] * 5]
    assert json.loads(results.provenance["model"])["name"] == "han"
    stub, column = results["sczs1-1-1"], results["scp2-1-1"]
    assert (stub.N_max, column.N_max) == pytest.approx((STUB, COLUMN), rel=0.005)
    assert (column.D, column.t, column.L, column.fc_type, column.N_test) == (120, 5.86, 2600, "fck", 1000)
    np.testing.assert_allclose(stub.N_steel + stub.N_concrete, stub.N)
    assert results["interaction"].N.max() == pytest.approx(STUB, rel=0.005)
    assert results["member_interaction"].N.max() == pytest.approx(COLUMN, rel=0.005)
    np.testing.assert_allclose(results["moment_curvature"].N, 100, rtol=1e-4)
    assert results["unequal"].deflected_shape["z"][-1] == pytest.approx(2600)
    assert results["unequal"].extra["note / 备注"] == "synthetic"


def test_columns_added_since_read_as_their_defaults_and_survive_saving(assert_same, command):
    results = cfst.load(FIXTURE)
    assert (
        set(results.setup) == {"column"}
        and set(results.steel_type) == {"carbon"}
        and set(results.ends) == {""}
    )
    assert np.isnan(results.H_max).all() and set(results.drifts) == {""}
    results[::-1].save("reversed.h5")
    assert_same(cfst.load("reversed.h5")[::-1], results)
    assert command("export", FIXTURE, "-o", "cases.xlsx").exit_code == 0
    results.save("old.h5")
    with pytest.raises(cfst.CfstError, match="cannot resume"):
        cfst.run([results[0].specimen], model="han", path="old.h5", resume=True)


def test_file_with_beams_cantilevers_and_newer_sections():
    """Its specimens are synthetic. It was made once, with ROWS and OPTIONS from test_every_kind.py, by

    cfst.run(ROWS, path="tests/data/format-1-lateral.h5", **OPTIONS)
    """
    results = cfst.load(FIXTURE.with_name("format-1-lateral.h5"))
    assert results.solver[:5].tolist() == ["stub", "lateral", "lateral", "", "sine"]
    assert results.shape[6:9].tolist() == ["octagonal", "double-tube", "round-ended"]
    assert (results.bars[4], results.fci[7], results.steel_type[9]) == (6, 80, "stainless")
    beam, cycles = results["beam"], results["cycles"]
    # Statics: each support carries half the load, 0.6 m from it.
    np.testing.assert_allclose(beam.M, beam.H / 2 * 0.6, atol=1e-4)
    assert beam.H_max == beam.H.max() > 0 and beam.displacement[-1] == pytest.approx(0.02 * 2000)
    turns = np.flatnonzero(np.diff(np.sign(np.diff(cycles.displacement)))) + 1
    assert cycles.displacement[turns] == pytest.approx([10, -10, 10, -10, 20, -20])
    assert cycles.N_held_used == pytest.approx(0.2 * np.pi * (195 * 5 * 355 + 95**2 * 40) / 1000)
    assert cycles.specimen.drifts == cfst.cycles([0.01, 0.02], repeats=[2, 1])


def test_h5py_reads_it():
    with h5py.File(FIXTURE) as file:
        assert (file.attrs["format"], file.attrs["format_version"], file.attrs["count"]) == (
            "cfst-results",
            1,
            8,
        )
        assert file["cases/id"].asstr()[1] == "scp2-1-1" and file["cases/N_max"].attrs["unit"] == "kN"
        assert file["cases/filled"][1] == 1 and np.isnan(file["cases/N_max"][2])
        start, stop = file["curves/sine/offsets"][1:3]
        assert file["curves/sine/N"][start:stop].max() == pytest.approx(COLUMN, rel=0.005)
        number = file["extra/names"].asstr()[:].tolist().index("N_reference") + 1
        assert file[f"extra/column_{number}"].asstr()[:3].tolist() == [str(STUB), str(COLUMN), ""]
        assert set(file["curves"]) == {"stub", "sine", "member", "shape", *SINGLES}


def layout(path):
    found = {}

    def visit(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = (item.dtype, item.attrs.get("unit"))

    with h5py.File(path) as file:
        file.visititems(visit)
    return found


def test_new_files_keep_its_names_types_and_units():
    column = cfst.load(FIXTURE)["scp2-1-1"].specimen
    options = {"model": "han", "points": 9}
    cfst.run([column.replace(L=None), column, column.replace(e=20, e_bottom=0)], path="batch.h5", **options)
    cfst.moment_curvature(column, **options).save("a.h5")
    cfst.interaction(column, **options).save("b.h5")
    cfst.interaction(column, member=True, **options).save("c.h5")
    cfst.biaxial_interaction(column, N=100, **options).save("d.h5")
    cfst.run([column.replace(setup="beam", e=0, N_test=None)], path="e.h5", **options)
    written = {name: kind for path in Path().glob("*.h5") for name, kind in layout(path).items()}
    for name, kind in (layout(FIXTURE) | layout(FIXTURE.with_name("format-1-lateral.h5"))).items():
        if not name.startswith("extra/"):
            assert written[name] == kind, name


@pytest.mark.parametrize("name", ["sczs1-1-1", "scp2-1-1", "unequal", *SINGLES])
def test_one_result_of_any_kind_saves_shows_plots_and_exports(name, command):
    result = cfst.load(FIXTURE)[name]
    result.save("one.h5")
    assert command("show", "one.h5").stdout == f"{result}\n"
    assert command("plot", "one.h5", "-o", "one.svg").exit_code == 0 and Path("one.svg").exists()
    assert command("export", "one.h5", "--curves").exit_code == 0
    exported = np.genfromtxt("one-curves.csv", delimiter=",", names=True, dtype=None, encoding="utf-8-sig")
    np.testing.assert_array_equal(exported["N"][exported["curve"] == result.solver], result.N)


def test_the_page_lists_every_column_and_quantity():
    page = (ROOT / "docs" / "reference" / "hdf5-format.md").read_text(encoding="utf-8")
    rows = [[re.findall(r"`(\w+)`", cell) for cell in line.split("|")[1:3]] for line in page.splitlines()]
    rows = [row for row in rows if len(row) == 2]
    assert set(CASE_COLUMNS) <= {name for first, _ in rows for name in first}
    for kind, quantities in CURVE_KINDS.items():
        assert [[kind], list(quantities)] in rows
