"""Whole commands: start-up, use of cores, and growth with the size of a batch."""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

from benchmarks.timing import best_time, duration, header, row
from benchmarks.workload import MODEL, write_table

_CFST = (sys.executable, "-m", "cfst")
_SPECIMEN = (
    "run",
    "--shape",
    "circular",
    "--D",
    "140",
    "--t",
    "4",
    "--fy",
    "355",
    "--fc",
    "40",
    "--L",
    "2000",
    "--e",
    "20",
)
_SPIN = (
    sys.executable,
    "-c",
    "import numpy as n\nx = n.ones(2000)\nfor _ in range(1500000): n.sqrt(x, out=x)",
)


def _run(*command: str, **environment: str) -> str:
    return subprocess.run(
        command, env=os.environ | environment, check=True, capture_output=True, text=True
    ).stderr


def start_up(folder: Path) -> None:
    header("Start-up", "Time", "Beside")
    cache = str(folder / "kernels")
    for name, flags in (("First run", ()), ("First run of `member`, after that", ("--solver", "member"))):
        seconds, said = best_time(
            lambda flags=flags: _run(*_CFST, *_SPECIMEN, *flags, CFST_CACHE_DIR=cache), 1
        )  # type: ignore[misc]
        row(name, duration(seconds), "says that it is compiling" if "compiling" in said else "SAYS NOTHING")
    floor, _ = best_time(lambda: _run(sys.executable, "-c", "import numba, h5py"), 9)
    output = ("-o", str(folder / "one.h5"), "--overwrite")
    for name, flags in (("Warm run of one specimen", ()), ("The same, written to HDF5", output)):
        seconds, said = best_time(
            lambda flags=flags: _run(*_CFST, *_SPECIMEN, *flags, CFST_CACHE_DIR=cache), 9
        )  # type: ignore[misc]
        compiles = "COMPILES AGAIN" if "compiling" in said else "compiles nothing"
        row(
            name,
            duration(seconds),
            f"{seconds / floor:.2f}× `import numba, h5py` ({duration(floor)}); {compiles}",
        )
    imports = _run(sys.executable, "-X", "importtime", "-m", "cfst", "--help")
    heavy = [name for name in ("numba", "matplotlib") if f" {name}\n" in imports]
    row(
        "`cfst --help`",
        duration(best_time(lambda: _run(*_CFST, "--help"))[0]),
        f"imports {', '.join(heavy) or 'neither Numba nor Matplotlib'}",
    )


def _batch(table: Path, jobs: int) -> tuple[float, float]:
    """Seconds, and the peak resident memory of the command and its workers together, in MB."""
    output = table.with_suffix(".h5")
    start, peak = time.perf_counter(), 0
    command = (*_CFST, "run", str(table), "-o", str(output), "--model", MODEL, "--jobs", str(jobs))
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            peak = max(
                peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
            )
        with contextlib.suppress(psutil.TimeoutExpired):
            process.wait(0.25)
    seconds = time.perf_counter() - start
    if not output.exists():
        raise RuntimeError(f"the run failed: {' '.join(command)}")
    output.unlink()
    return seconds, peak / 1e6


def _spin(copies: int) -> None:
    for process in [subprocess.Popen(_SPIN) for _ in range(copies)]:
        process.wait()


def scaling(folder: Path, sizes: tuple[int, ...]) -> None:
    header("Table to HDF5, full curves", "One worker", "Two workers", "Speed-up", "Peak memory")
    for solver, count in (*(("sine", count) for count in sizes), ("member", 15_000)):
        table = write_table(folder / "batch.csv", count, solver)
        (one, memory_one), (two, memory_two) = (_batch(table, jobs) for jobs in (1, 2))
        each = (f"{duration(seconds / count)} each" for seconds in (one, two))
        row(f"{count:,} `{solver}`", *each, f"{one / two:.2f}×", f"{memory_one:.0f} and {memory_two:.0f} MB")
    alone, paired = (best_time(lambda copies=copies: _spin(copies), 3)[0] for copies in (1, 2))  # type: ignore[misc]
    row("A pure compute loop", duration(alone), duration(paired / 2), f"{2 * alone / paired:.2f}×", "")
