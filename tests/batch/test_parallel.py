"""Workers and clusters give the results of one process."""

import json
import pickle
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import cfst
from cfst.batch.tables import TableFile
from cfst.batch.work import pack

# No `__main__` guard, and a law that exists nowhere but in the script.
SCRIPT = """
import os
from pathlib import Path
import cfst

def pressure(specimen):
    if specimen.id.endswith("000"):
        Path(f"pid-{os.getpid()}").touch()
    return 0.01 * specimen.fy

with open("starts.txt", "a") as starts:
    starts.write("x")
model = cfst.get_model("liang").replace(pressure=pressure)
for jobs, path in ((1, "one.h5"), (2, "two.h5")):
    cfst.run("many.csv", model=model, path=path, jobs=jobs, points=8, mesh=8)
"""


def test_two_jobs_from_a_plain_script(spawn):
    rows = (
        f"c{i},circular,{100 + i % 97},{4 if i % 5000 else 400},355,40,note {i}" for i in range(1, 24_001)
    )
    Path("many.csv").write_text("\n".join(["id,shape,D,t,fy,fc,remark", *rows]), encoding="utf-8")
    Path("script.py").write_text(SCRIPT, encoding="utf-8")
    script = spawn("script.py")
    assert script.communicate()[1].count("worker") == 0 and script.returncode == 0
    assert len(list(Path().glob("pid-*"))) == 2
    assert Path("starts.txt").read_text(encoding="utf-8") == "x"
    assert Path("one.h5").read_bytes() == Path("two.h5").read_bytes()
    results = cfst.load("two.h5")
    assert list(results.id[results.status != "ok"]) == ["c5000", "c10000", "c15000", "c20000"]
    assert results.column("remark")[-1] == "note 24000"


def test_a_worker_reads_a_messy_table_as_the_main_process_would():
    Path("messy.csv").write_text(
        "Specimen;Shape;D (in);t;fy;Fy_units;fcu;Forming;Remark\n"
        "Smith et al. 1999\n"
        "a;CHS;5,5;4;50;ksi;50;cold-formed;first\n"
        "b;CHS;5,5;90;355;MPa;50;;\n"
        "\n"
        "Specimen;b;h;D/t;fy;fc;fc type\n"
        "c;100;150;30;355;40;Cube 100\n",
        encoding="utf-8",
    )
    source = TableFile(Path("messy.csv"))
    a, b, c = (row for chunk in source.chunks(2, 0) for row in pickle.loads(pack(chunk)).rows())
    assert (a.D, a.fy, a.fc_type) == (pytest.approx(139.7), pytest.approx(344.74, abs=0.01), "cube")
    assert (a.source, a.forming, a.extra) == ("Smith et al. 1999", "cold-formed", {"Remark": "first"})
    assert "messy.csv, row 4: t = 90" in b.message
    assert (c.shape, c.t, c.fc_type) == ("rectangular", pytest.approx(5), "cube100")
    assert [chunk.rows() for chunk in source.chunks(2, 2)] == [[c]]


def test_small_batch_starts_no_worker_and_imports_little(table):
    code = """
import sys, cfst
started = []
sys.addaudithook(lambda event, arguments: event == "subprocess.Popen" and started.append(arguments))
cfst.run("tests.csv", model="han", path="out.h5", jobs=8)
heavy = {"matplotlib", "shapely", "tqdm", "distributed", "filelock", "openpyxl", "scipy.stats"}
assert not heavy & set(sys.modules), heavy & set(sys.modules)
assert not [call for call in started if call[0] == sys.executable]
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_dask_cluster_survives_a_killed_worker(gated_study, spawn, wait_for, tmp_path):
    distributed = pytest.importorskip("distributed")
    gated_study(9000)
    dask = ("-m", "dask")
    quiet = {"stderr": subprocess.DEVNULL}
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    spawn(*dask, "scheduler", *local, "--port", 0, "--scheduler-file", "scheduler.json", **quiet)
    described = Path("scheduler.json")
    wait_for(lambda: described.exists() and described.read_text(encoding="utf-8").rstrip().endswith("}"))
    address = json.loads(described.read_text(encoding="utf-8"))["address"]

    def start_worker(name):
        """In a folder of its own, where it sees neither the study nor the model file."""
        folder = tmp_path / name
        folder.mkdir()
        flags = ("--nthreads", 1, "--no-nanny", "--local-directory", folder)
        return spawn(*dask, "worker", address, *local, *flags, cwd=folder, env={"GATE": str(folder)}, **quiet)

    doomed = start_worker("doomed")
    Path("doomed/hang-at-case-4001").touch()
    run = spawn("-m", "cfst", "sweep", "study.toml", "-o", "out.h5", "--scheduler", address)
    wait_for(lambda: list(Path("doomed").glob("hanging-*")))
    doomed.kill()
    start_worker("relief")
    errors = run.communicate()[1]
    assert run.returncode == 0, errors
    assert list(Path("relief").glob("pid-*")) and not list(Path().glob("pid-*"))

    cfst.sweep("study.toml", path="local.h5", jobs=1)
    assert Path("out.h5").read_bytes() == Path("local.h5").read_bytes()

    with distributed.Client(address, set_as_default=False) as client:
        few = cfst.sweep("study.toml", samples=5, scheduler=client)
        assert client.status == "running"
    assert few.N_max.tolist() == cfst.sweep("study.toml", samples=5).N_max.tolist()


def test_unreachable_scheduler(table, command):
    dask = pytest.importorskip("dask")
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        deaf.bind(("127.0.0.1", 0))
        result = command("run", table, "-o", "out.h5", "--scheduler", f"127.0.0.1:{deaf.getsockname()[1]}")
    assert result.exit_code == 2 and "cannot reach a Dask scheduler" in result.stderr
    assert [path.name for path in Path().iterdir()] == ["tests.csv"]
