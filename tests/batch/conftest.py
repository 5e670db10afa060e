import os
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import pytest
from click.testing import CliRunner

import cfst
from cfst.cli.main import cli

TABLE = """\
id,shape,D,t,fy,fc,L,e,N_test,lab note
stub,circular,140,4,355,40,400,0,1400,first
thick,circular,140,80,355,40,400,0,,=1+1
slender,square,150,5,355,40,3000,20,900,
"""

# A user's model that can be made to hang at one case, and that leaves a mark for each process it runs in.
GATED_MODEL = """\
import os
import time
from pathlib import Path

base = "liang"


def pressure(specimen):
    if specimen.id.endswith("001"):
        here = Path(os.environ["GATE"])
        print("a law that prints")
        (here / f"pid-{os.getpid()}").touch()
        if (here / f"hang-at-{specimen.id}").exists():
            (here / f"hanging-{os.getpid()}").touch()
            time.sleep(300)
    return 0.01 * specimen.fy
"""
STUDY = """\
sampling = "latin-hypercube"
samples = {samples}
seed = 3
model = "gated.py"
[settings]
points = 8
mesh = 8
[specimen]
shape = "circular"
D = 200
fy = 355
fc = 40
[vary]
"D/t" = {{ from = 20, to = 40 }}
"L/D" = {{ from = 2, to = 20 }}
"""


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GATE", str(tmp_path))


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "tests.csv"
    path.write_text(TABLE, encoding="utf-8")
    return path


@pytest.fixture
def command():
    """Run the command line in this process."""
    return lambda *arguments: CliRunner().invoke(cli, [str(a) for a in arguments], catch_exceptions=False)


@pytest.fixture
def gated_study(tmp_path):
    """Write study.toml. Its chunks hold 2,000 cases, so cases 2001, 4001 and so on each begin one."""

    def write(samples):
        (tmp_path / "gated.py").write_text(GATED_MODEL, encoding="utf-8")
        (tmp_path / "study.toml").write_text(STUDY.format(samples=samples), encoding="utf-8")
        # Compile here, if need be, and not in several processes at once.
        cfst.sweep("study.toml", samples=20)
        for mark in tmp_path.glob("pid-*"):
            mark.unlink()

    return write


@pytest.fixture
def spawn():
    """Start Python in a process of its own, which does not outlive the test."""
    started = []

    def start(*arguments, env=None, **options):
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            stdout=subprocess.DEVNULL,
            stderr=options.pop("stderr", subprocess.PIPE),
            encoding="utf-8",
            env={**os.environ, "PYTHONUTF8": "1", **(env or {})},
            **options,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.wait()
        if process.stderr:
            with suppress(OSError):
                process.stderr.close()


@pytest.fixture
def wait_for():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not (value := condition()):
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.02)
        return value

    return wait


@pytest.fixture
def assert_same():
    """Two Results agree in every column and every curve, to the last bit."""

    def check(first, second):
        assert first.columns == second.columns
        for name in first.columns:
            np.testing.assert_array_equal(first.column(name), second.column(name), err_msg=name)
        assert curves_of(first) == curves_of(second)

    def curves_of(results):
        found = {}
        for solution in results._selection.solutions():
            for kind, group in solution.curves.items():
                lengths = np.diff(group.offsets)
                for name, values in {"lengths": lengths[lengths > 0], **group.columns}.items():
                    if len(values):
                        found[kind, name] = found.get((kind, name), b"") + values.tobytes()
        return found

    return check
