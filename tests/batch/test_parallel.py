"""Workers and clusters give the results of one process."""

import json
import socket
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pytest

import cfst
from cfst.api.batches import make_job
from cfst.batch.local import solve_locally
from cfst.batch.sweeps import Sweep
from cfst.batch.work import chunks

BASE = {"shape": "circular", "D": 200, "t": 5, "fy": 355}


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


def test_chunks_are_cut_by_effort_and_the_same_from_any_start():
    source = Sweep(BASE | {"L": 3000, "e": 20}, {"e_bottom": [20, 0], "fc": [40] * 1300}, "grid", None, 0)
    job = make_job("han", {})
    ids = [chunk.id.tolist() for chunk in chunks(source, job, 0)]
    assert [name for chunk in ids for name in chunk] == [f"case-{i}" for i in range(1, 2601)]
    assert len(ids[0]) > 1300 and max(map(len, ids[1:])) < 600, "the member solver's chunks are the shorter"
    for skipped in range(1, len(ids)):
        start = sum(map(len, ids[:skipped]))
        assert [chunk.id.tolist() for chunk in chunks(source, job, start)] == ids[skipped:]


def test_worker_with_another_law_is_refused(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    Path("gain_of_mine.py").write_text(
        "GAIN = 1.0\ndef pressure(specimen):\n    return GAIN * (specimen.id == 'C-2')\n", encoding="utf-8"
    )
    monkeypatch.syspath_prepend(tmp_path)
    import gain_of_mine

    run = partial(cfst.sweep, BASE | {"id": "C"}, vary={"fc": [30, 40]})
    model = cfst.get_model("liang").replace(pressure=gain_of_mine.pressure)
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        assert run(model=model, scheduler=cluster.scheduler_address).fr.tolist() == [0, 1]
        gain_of_mine.GAIN = 1.5
        with pytest.raises(cfst.CfstError, match="other stresses on a worker"):
            run(model=model, scheduler=cluster.scheduler_address)
    assert run(model=model, jobs=2).fr.tolist() == [0, 1.5]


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
