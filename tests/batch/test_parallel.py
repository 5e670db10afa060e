"""Workers and clusters give the results of one process."""

import json
import pickle
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import cfst
from cfst.batch.local import solve_locally
from cfst.batch.tables import TableFile


def test_two_jobs_write_the_bytes_of_one():
    rows = (f"c{i},circular,{100 + i % 97},{4 if i % 2500 else 400},355,40,note {i}" for i in range(1, 9001))
    Path("many.csv").write_text("\n".join(["id,shape,D,t,fy,fc,remark", *rows]), encoding="utf-8")
    for jobs in (1, 3):
        results = cfst.run("many.csv", model="liang", path=f"{jobs}.h5", jobs=jobs, points=8, mesh=8)
    assert Path("1.h5").read_bytes() == Path("3.h5").read_bytes()
    assert list(results.id[results.status != "ok"]) == ["c2500", "c5000", "c7500"]
    assert results.column("remark")[-1] == "note 9000"


def test_tasks_run_together_and_are_delivered_in_order():
    second_done = threading.Event()
    delivered = []
    solve_locally([lambda: second_done.wait(60), lambda: second_done.set(), lambda: 3], 2, delivered.append)
    assert delivered == [True, None, 3]
    with pytest.raises(ZeroDivisionError):
        solve_locally([lambda: 4, lambda: 1 / 0, lambda: 5], 2, delivered.append)
    assert delivered[3:] == [4]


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
    a, b, c = (row for chunk in source.chunks(2, 0) for row in pickle.loads(pickle.dumps(chunk)).rows())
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
