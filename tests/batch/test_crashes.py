"""Real kills and a real full disk. The resumed file must equal an unbroken run's, byte for byte."""

import os
import signal
import sys
from pathlib import Path

import pytest

import cfst
from cfst.store.reading import ResultsFile

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

SWEEP = ("-m", "cfst", "sweep", "study.toml", "-o", "out.h5")


def stored():
    return ResultsFile(Path("out.h5.partial/results.h5"), unfinished=True).stored


def marked(prefix):
    return [int(path.name.rpartition("-")[2]) for path in Path().glob(f"{prefix}-*")]


def assert_equals_unbroken():
    cfst.sweep("study.toml", path="unbroken.h5", jobs=1)
    assert Path("out.h5").read_bytes() == Path("unbroken.h5").read_bytes()
    assert not Path("out.h5.partial").exists()


@pytest.mark.parametrize("kill", ["SIGINT", "SIGKILL"])
def test_killed_run_resumes(kill, gated_study, spawn, wait_for, command):
    gated_study(5000)
    Path("hang-at-case-4001").touch()
    # A test runner started in the background passes on an ignored SIGINT.
    run = spawn(*SWEEP, "--jobs", 1, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_for(lambda: marked("hanging"))

    for flags in ([], ["--resume"], ["--overwrite"]):
        rival = command(*SWEEP[2:], *flags)
        assert rival.exit_code == 2 and "another run" in rival.stderr
        assert str(Path("out.h5.partial/lock")) in rival.stderr

    run.send_signal(getattr(signal, kill))
    errors = run.communicate()[1]
    if kill == "SIGINT":
        assert run.returncode == 130 and "--resume" in errors and "Traceback" not in errors
    assert stored() == 4000 and not Path("out.h5").exists()
    assert "--resume" in command("show", "out.h5").stderr
    assert cfst.load("out.h5.partial")[-1].id == "case-4000"

    for flags, message in (
        ([], "holds 4,000 of 5,000"),
        (["--resume", "--seed", 4], "other specimens"),
        (["--resume", "--model", "han"], "another model"),
        (["--resume", "--points", 9], "other settings"),
    ):
        refused = command(*SWEEP[2:], *flags)
        assert refused.exit_code == 2 and message in refused.stderr
    law = Path("gated.py").read_text(encoding="utf-8")
    Path("gated.py").write_text(law.replace("0.01", "0.02"), encoding="utf-8")
    assert "another model" in command(*SWEEP[2:], "--resume").stderr
    Path("gated.py").write_text(law, encoding="utf-8")

    Path("hang-at-case-4001").unlink()
    resumed = command(*SWEEP[2:], "--resume", "--jobs", 1)
    assert resumed.exit_code == 0
    assert resumed.stdout.count("a law that prints") == 1, "only the last chunk is solved again"
    assert_equals_unbroken()


def test_full_disk_resumes(gated_study, spawn, command):
    import resource

    gated_study(7000)
    limit = 6_000_000
    run = spawn(
        *SWEEP, "--jobs", 1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    errors = run.communicate()[1]
    assert run.returncode == 2 and "out.h5" in errors and "--resume" in errors and "Traceback" not in errors
    assert stored() in (2000, 4000)
    assert command(*SWEEP[2:], "--resume").exit_code == 0
    assert_equals_unbroken()


@pytest.mark.parametrize("output", [("-o", "out.h5"), ("--csv", "out.csv"), ("--plot", "out.png")])
def test_full_disk_leaves_the_earlier_output(output, table, command):
    import resource

    run = ("run", table, "--model", "han", "--overwrite", *output)
    assert command(*run).exit_code == 1
    earlier, usual = Path(output[1]).read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, usual[1]))
    try:
        result = command(*run)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert result.exit_code == 2 and output[1] in result.stderr
    assert Path(output[1]).read_bytes() == earlier and sorted(os.listdir()) == [output[1], "tests.csv"]


def test_ctrl_c_does_not_wait_for_the_solver_threads(spawn, wait_for):
    """The threads here never finish, as one in the compiler or in a very fine member seems not to."""
    code = """
import pathlib, time
from cfst.batch.local import solve_locally
def task():
    pathlib.Path("begun").touch()
    time.sleep(300)
solve_locally([task] * 9, 2, print)
"""
    run = spawn("-c", code, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_for(Path("begun").exists)
    run.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in run.communicate(timeout=100)[1]


# Stores three small chunks, and kills itself just before its nth rename, link, removal or truncation.
WRITER = """
import os, signal, sys
from pathlib import Path
import filelock
import numpy as np
from cfst.store.partial import partial_file
from cfst_solvers.solution import Curves, Solution

def chunk(first):
    texts = np.array([f"case {first + i}" for i in range(5)], object)
    cases = {"id": texts, "status": texts, "solver": texts, "N_max": first + np.arange(5.0)}
    return Solution(cases, {}, {"stub": Curves(np.arange(6) * 5000, {"N": first + np.arange(25_000.0)})})

def write(path):
    provenance = dict.fromkeys(["inputs_sha256", "model", "settings", "program_version"], "same")
    with partial_file(path, 15, provenance, resume=True, overwrite=False) as file:
        for first in range(file.stored, 15, 5):
            file.append(chunk(first))

def die_at(step):
    def hook(event, _, steps=iter(range(10**6))):
        if event in ("os.rename", "os.link", "os.remove", "os.truncate", "open") and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)
    sys.addaudithook(hook)

write(Path("unbroken.h5"))
for step in range(10**6):
    path = Path(f"{step}.h5")
    if not (child := os.fork()):
        die_at(step)
        write(path)
        os._exit(0)
    status = os.waitpid(child, 0)[1]
    write(path)
    assert path.read_bytes() == Path("unbroken.h5").read_bytes(), step
    assert not Path(f"{step}.h5.partial").exists(), step
    if not os.WIFSIGNALED(status):
        assert status == 0 and step > 20, step
        break
"""


def test_kill_at_every_step_of_a_commit(spawn):
    writer = spawn("-c", WRITER)
    errors = writer.communicate()[1]
    assert writer.returncode == 0, errors
