import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cfst

FLAGS = ("--shape", "circular", "--D", 140, "--t", 4, "--fy", 355, "--fc", 40, "--L", 2000, "--e", 20)


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def results(table):
    return cfst.run(table, model="han", path="out.h5")


def test_papers_reference_capacities_through_the_command(command):
    table = Path(cfst.__file__).parent / "data" / "han-2001-members.csv"
    assert command("run", table, "--model", "han", "--csv", "out.csv").exit_code == 0
    rows = read_csv("out.csv")
    assert [row["id"] for row in rows] == [row["id"] for row in read_csv(table)]
    for row in rows:
        assert float(row["N_max"]) == pytest.approx(float(row["N_reference"]), rel=0.005)


def test_bad_row_keeps_its_place(table, command):
    result = command("run", table, "--model", "han", "-o", "out.h5", "--csv", "out.csv", "--plot", "out.svg")
    assert result.exit_code == 1 and "thick: invalid_input" in result.stderr and "no core" in result.stderr
    rows = read_csv("out.csv")
    assert list(rows[0])[:3] == ["id", "status", "N_max"] and list(rows[0])[-1] == "lab note"
    assert [(row["id"], row["status"], row["solver"], row["lab note"]) for row in rows] == [
        ("stub", "ok", "stub", "first"),
        ("thick", "invalid_input", "", "'=1+1"),
        ("slender", "ok", "sine", ""),
    ]
    assert rows[1]["N_max"] == "" and Path("out.svg").exists()
    assert command("run", table, "--model", "han", "--csv", "alone.csv").exit_code == 1
    assert command("export", "out.h5", "-o", "exported.csv").exit_code == 0
    assert read_csv("alone.csv") == rows == read_csv("exported.csv")


def test_every_row_failing_exits_2_with_a_capped_list(command):
    Path("bad.csv").write_text("shape,D,t,fy,fc\n" + "circular,100,70,355,40\n" * 50, encoding="utf-8")
    result = command("run", "bad.csv", "--csv", "out.csv")
    assert result.exit_code == 2 and result.stderr.count("no core") == 20 and "30 more" in result.stderr
    assert len(read_csv("out.csv")) == 50


def test_one_specimen_from_flags(command):
    result = command("run", *FLAGS, "--model", "zhou", "--plot", "curve.png", "-o", "one.h5")
    specimen = cfst.Specimen(id="specimen", shape="circular", D=140, t=4, fy=355, fc=40, L=2000, e=20)
    alone = cfst.simulate(specimen, model="zhou")
    assert result.exit_code == 0 and result.stdout == f"{alone}\n" == command("show", "one.h5").stdout
    np.testing.assert_array_equal(cfst.load("one.h5")[0].N, alone.N)
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")


def test_one_specimen_imports_nothing_it_does_not_need():
    code = f"""
import sys
from cfst.cli.main import cli
cli({["run", *map(str, FLAGS)]}, standalone_mode=False)
heavy = {{"h5py", "matplotlib", "shapely", "tqdm", "distributed", "filelock", "scipy.optimize"}}
assert not heavy & set(sys.modules), heavy & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True, env={**os.environ, "PYTHONUTF8": "1"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give a table"),
        (["tests.csv", "--L", 100], "--L cannot be combined"),
        ([*FLAGS, "--sheet", "A"], "describe a table"),
        (["tests.csv", "--csv", "tests.csv", "--overwrite"], "is the input"),
        (["tests.csv", "-o", "./tests.csv", "--overwrite"], "is the input"),
        (["tests.csv", "-o", "same", "--csv", "same"], "two outputs"),
        (["tests.csv", "-o", "out.csv"], "--csv writes a table"),
        (["tests.csv", "-o", "absent/out.h5"], "no folder"),
        (["tests.csv", "-o", "out.h5", "--plot", "figure.doc"], ".png"),
        (["tests.csv", "--resume"], "name it with -o"),
        (["tests.csv", "--jobs", 2, "--scheduler", "127.0.0.1:1"], "not both"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_refusals_come_before_any_writing(arguments, message, table, command):
    before = table.read_bytes()
    result = command("run", *arguments)
    assert result.exit_code == 2 and message in result.stderr
    assert os.listdir() == ["tests.csv"] and table.read_bytes() == before


@pytest.mark.parametrize("flag", ["-o", "--csv"])
def test_existing_output_needs_overwrite(flag, table, command):
    Path("precious").write_bytes(b"precious")
    assert "--overwrite" in command("run", table, flag, "precious").stderr
    assert command("run", table, flag, "precious", "--resume").exit_code == 2
    assert Path("precious").read_bytes() == b"precious"
    assert command("run", table, flag, "precious", "--overwrite").exit_code == 1
    assert Path("precious").read_bytes() != b"precious"


def test_resuming_a_finished_run(table, results, command):
    written = os.stat("out.h5").st_mtime_ns
    for _ in range(2):
        assert (
            command("run", table, "--model", "han", "-o", "out.h5", "--csv", "out.csv", "--resume").exit_code
            == 1
        )
    table.write_text(table.read_text(encoding="utf-8").replace("3000", "3001"), encoding="utf-8")
    with pytest.raises(cfst.CfstError, match="other specimens"):
        cfst.run(table, model="han", path="out.h5", resume=True)
    assert os.stat("out.h5").st_mtime_ns == written and not Path("out.h5.partial").exists()


def test_resuming_checks_specimens_made_in_python():
    specimen = cfst.Specimen(shape="square", D=100, t=4, fy=355, fc=40)
    cfst.run([specimen], path="out.h5")
    cfst.run(iter([specimen.replace()]), path="out.h5", resume=True)
    with pytest.raises(cfst.CfstError, match="other specimens"):
        cfst.run([specimen.replace(fc=40.0001)], path="out.h5", resume=True)


def test_memory_and_file_agree_and_record_the_inputs(table, results, assert_same):
    in_memory = cfst.run(table, model="han")
    assert in_memory.path is None and results.path == Path("out.h5")
    assert_same(in_memory, results)
    from_objects = cfst.run(cfst.read_specimens(table), model="han")
    assert_same(from_objects[::2], results[::2])
    assert from_objects.message[1] == results.message[1]
    assert results.provenance["model"] == cfst.get_model("han").describe()
    assert json.loads(results.provenance["settings"])["points"] == 200
    assert (results.L[2], results.e[2], results.N_test[2], results.fc_type[2]) == (3000, 20, 900, "cylinder")


def test_tables_in_memory_run_and_resume_as_the_file_does(table, results):
    frame = pytest.importorskip("pandas").read_csv(table)
    records, arrays = frame.to_dict("records"), {name: frame[name].to_numpy() for name in frame}
    for number, given in enumerate([frame, records, iter(records), arrays]):
        same = cfst.run(given, model="han", path=f"{number}.h5")
        for name in ("id", "status", "N_max", "N_test", "lab note"):
            np.testing.assert_array_equal(same.column(name), results.column(name))
    cfst.run(frame.copy(), model="han", path="0.h5", resume=True)
    with pytest.raises(cfst.CfstError, match="other specimens"):
        cfst.run(frame.assign(fc=41), model="han", path="0.h5", resume=True)


def test_summaries_only(table, results, command):
    assert command("run", table, "--model", "han", "-o", "brief.h5", "--no-curves").exit_code == 1
    np.testing.assert_allclose(cfst.load("brief.h5").N_max, results.N_max, rtol=1e-4)
    for arguments in (["plot", "brief.h5"], ["export", "brief.h5", "--curves"]):
        assert "no curves" in command(*arguments).stderr


def test_indexing(results):
    assert [result.id for result in results] == ["stub", "thick", "slender"]
    assert results["slender"].N_max == results[-1].N_max == results[np.int64(2)].N_max == results.N_max[2]
    for key in (slice(None, None, 2), results.status == "ok", [0, -1], ["stub", "slender"]):
        assert results[key].id.tolist() == ["stub", "slender"]
    assert len(results[:0]) == len(results[[]].N_max) == 0 and repr(results[:0]) == "No cases"
    assert "stub" in results and "beam" not in results
    with pytest.raises(IndexError):
        results[3]
    with pytest.raises(IndexError, match="mask"):
        results[[True, False]]
    with pytest.raises(KeyError, match=r"column\('N_max'\)"):
        results["N_max"]
    with pytest.raises(KeyError, match="2 cases have the id"):
        results[[0, 0]]["stub"]
    with pytest.raises(cfst.CfstError, match="Did you mean 'N_max'"):
        results.column("Nmax")


def test_show(results, command):
    shown = command("show", "out.h5", "--provenance").stdout
    assert "3 cases in out.h5: 2 ok, 1 invalid_input" in shown and f"{results.N_max[0]:.1f}" in shown
    assert "no core" in shown and '"points": 200' in shown
    assert command("show", "out.h5", "--position", 2).stdout == f"{results['slender']}\n"
    assert "no case has the id 'x'" in command("show", "out.h5", "--id", "x").stderr
    assert command("show", "out.h5", "--position", 3).exit_code == 2


def test_export_curves(results, command):
    assert command("export", "out.h5", "--curves").exit_code == 0
    rows = read_csv("out-curves.csv")
    for name, across in (("stub", "strain"), ("slender", "um")):
        for quantity in (across, "N"):
            exported = [float(row[quantity]) for row in rows if row["id"] == name]
            assert exported == getattr(results[name], quantity).tolist()
    assert {row["um"] for row in rows if row["curve"] == "stub"} == {""}
    assert "--overwrite" in command("export", "out.h5", "--curves").stderr


def test_plot_puts_each_kind_of_curve_on_its_own_axes(results, command):
    stubs, members = results.plot().axes
    np.testing.assert_array_equal(stubs.lines[0].get_xdata(), results["stub"].strain)
    np.testing.assert_array_equal(members.lines[0].get_ydata(), results["slender"].N)
    assert "1 more failed" in results.plot("N_test", by="shape").axes[0].get_title()
    assert command("plot", "out.h5", "--x", "L/D").exit_code == 0 and Path("out.png").exists()
    assert "unknown column 'd'" in command("plot", "out.h5", "--x", "L/d", "-o", "x.png").stderr


def test_progress_bar_only_when_asked_or_on_a_terminal(capsys):
    base = {"shape": "square", "D": 100, "t": 4, "fy": 355}
    arguments = {"vary": {"fc": np.linspace(20, 60, 2001)}, "points": 5, "mesh": 4, "model": "han"}
    cfst.sweep(base, **arguments)
    assert "specimens/s" not in capsys.readouterr().err
    cfst.sweep(base, **arguments, progress=True)
    assert "/2001" in capsys.readouterr().err


def test_section_of_polygons_is_stored_and_checked_on_resuming():
    import shapely

    def column(side=200, stress=40):
        law = cfst.Law.from_points([0, 0.002, 0.1], [0, stress, stress], material="concrete")
        return cfst.Column(section=cfst.Section([cfst.Region(shapely.box(0, 0, side, side), law)]))

    results = cfst.run([column()], path="out.h5")
    assert results.N_max[0] == pytest.approx(200 * 200 * 40 / 1000)
    (region,) = json.loads(results.column("section_polygons")[0])["regions"]
    assert shapely.from_wkt(region["polygon"]).area == 200 * 200
    cfst.run([column()], path="out.h5", resume=True)
    for other in (column(side=201), column(stress=41)):
        with pytest.raises(cfst.CfstError, match="other specimens"):
            cfst.run([other], path="out.h5", resume=True)
