"""Whole commands: start-up, use of cores, and growth with the size of a batch."""

import contextlib
import os
import shutil
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil

from benchmarks.timing import Timer, duration, header, in_turn, row, timer
from benchmarks.workload import MODEL, write_table

_CFST = (sys.executable, "-m", "cfst")
_SPECIMEN = ("run", "--shape=circular", "--D=140", "--t=4", "--fy=355", "--fc=40", "--L=2000", "--e=20")
_SPIN = (
    sys.executable,
    "-c",
    "import numpy as n\nx = n.ones(2000)\nfor _ in range(700000): n.sqrt(x, out=x)",
)
_TABLES = {"sine": 200_000, "member": 10_000}
_MILLION = 1_000_000
_MILLION_BYTES = 13e9
# The range of the synthetic tables.
_STUDY = f"""\
sampling = "latin-hypercube"
samples = {_MILLION}
[vary]
shape = ["circular", "square"]
D = {{ from = 100, to = 400 }}
"D/t" = {{ from = 20, to = 60 }}
fy = {{ from = 275, to = 460 }}
fc = {{ from = 25, to = 60 }}
"L/D" = {{ from = 12, to = 30 }}
"e/D" = {{ from = 0.05, to = 0.5 }}
"""


def _run(*command: str, **environment: str) -> str:
    # An installed package has its bytecode, so a checkout may keep its own too.
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return subprocess.run(command, env=usual | environment, check=True, capture_output=True, text=True).stderr


def _command(*command: str, **environment: str) -> tuple[Timer, list[str]]:
    """A timer for the command, and a list that gathers what it says on each run."""
    said: list[str] = []
    return timer(lambda: said.append(_run(*command, **environment))), said


def start_up(folder: Path) -> None:
    header("Start-up", "Time", "Beside")
    cache = str(folder / "kernels")
    flags: tuple[str, ...]
    for name, flags in (("First run", ()), ("First run of `member`, after that", ("--solver", "member"))):
        run, said = _command(*_CFST, *_SPECIMEN, *flags, CFST_CACHE_DIR=cache)
        row(name, duration(run()), "says that it is compiling" if "compiling" in said[0] else "SAYS NOTHING")
    output = ("-o", str(folder / "one.h5"), "--overwrite")
    for name, flags in (("Warm run of one specimen", ()), ("The same, written to HDF5", output)):
        run, said = _command(*_CFST, *_SPECIMEN, *flags, CFST_CACHE_DIR=cache)
        seconds, floor = in_turn(run, _command(sys.executable, "-c", "import numba, h5py")[0], rounds=5)
        compiles = "COMPILES AGAIN" if "compiling" in "".join(said) else "compiles nothing"
        row(
            name,
            duration(seconds),
            f"{seconds / floor:.2f}× `import numba, h5py` ({duration(floor)}); {compiles}",
        )
    imports = _run(sys.executable, "-X", "importtime", "-m", "cfst", "--help")
    heavy = [name for name in ("numba", "matplotlib") if f" {name}\n" in imports]
    row(
        "`cfst --help`",
        duration(*in_turn(_command(*_CFST, "--help")[0])),
        f"imports {', '.join(heavy) or 'neither Numba nor Matplotlib'}",
    )


def _batch(source: Path, jobs: int) -> tuple[float, float]:
    """The seconds that a table or study takes to reach its results file, and the peak memory in MB."""
    output, verb = source.with_suffix(".h5"), "sweep" if source.suffix == ".toml" else "run"
    start, peak = time.perf_counter(), 0
    command = (*_CFST, verb, str(source), "-o", str(output), "--model", MODEL, "--jobs", str(jobs))
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
            peak = max(peak, process.memory_info().rss)
            process.wait(0.1)
    seconds = time.perf_counter() - start
    if process.returncode:
        raise RuntimeError(f"the run failed: {' '.join(command)}")
    output.unlink()
    return seconds, peak / 1e6


def _spin(copies: int) -> None:
    for process in [subprocess.Popen(_SPIN) for _ in range(copies)]:
        process.wait()


def scaling(folder: Path, quick: bool) -> None:
    header("Table to HDF5, full curves", "One worker", "Two workers", "Speed-up", "Peak memory")
    batches = list(_TABLES.items())
    tables = [write_table(folder / f"{solver}-{count}.csv", count, solver) for solver, count in batches]
    for solver in _TABLES:
        _batch(write_table(folder / "compiling.csv", 2, solver), 1)
    peaks: dict[tuple[Path, int], float] = {}

    def run(table: Path, jobs: int) -> float:
        seconds, memory = _batch(table, jobs)
        peaks[table, jobs] = max(peaks.get((table, jobs), 0.0), memory)
        return seconds

    *times, alone, paired = in_turn(
        *(partial(run, table, jobs) for table in tables for jobs in (1, 2)),
        timer(lambda: _spin(1)),
        timer(lambda: _spin(2), 2),
        rounds=3,
    )
    for (solver, count), table, one, two in zip(batches, tables, times[::2], times[1::2], strict=True):
        each = (f"{duration(seconds / count)} each" for seconds in (one, two))
        memory = f"{peaks[table, 1]:.0f} and {peaks[table, 2]:.0f} MB"
        row(f"{count:,} `{solver}`", *each, f"{one / two:.2f}×", memory)
    row("A pure compute loop", duration(alone), duration(paired), f"{alone / paired:.2f}×", "")
    if not quick:
        million(folder)


def million(folder: Path) -> None:
    header("Sweep to HDF5, full curves", "Two workers", "Each", "Peak memory")
    name = f"{_MILLION:,} `sine`"
    if shutil.disk_usage(folder).free < _MILLION_BYTES:
        row(name, f"not run: it needs {_MILLION_BYTES / 1e9:.0f} GB of disk", "", "")
        return
    (study := folder / "million.toml").write_text(_STUDY, encoding="utf-8")
    seconds, memory = _batch(study, 2)
    row(name, duration(seconds), duration(seconds / _MILLION), f"{memory:.0f} MB")
