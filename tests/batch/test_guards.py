"""A run never replaces what it should not, and never mixes two tables or two laws."""

import errno
import os
import sqlite3
import types
from functools import partial
from pathlib import Path

import filelock
import numpy as np
import pytest

import cfst
from cfst_common.files import replacing, write_whole

BASE = {"shape": "circular", "D": 200, "t": 5, "fy": 355, "fc": 40}
QUICK = {"points": 5, "mesh": 4}
STUDY = 'model = "{}"\n[specimen]\nshape = "square"\nD = 99\nt = 4\nfy = 355\n[vary]\nfc = [30, 40]\n'


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


@pytest.fixture
def study():
    """A study whose model is a TOML file, whose base is a Python file."""
    write("law.py", 'base = "liang"\ndef pressure(specimen):\n    return 2.0\n')
    write("mine.toml", 'base = "law.py"\n')
    write("study.toml", STUDY.format("mine"))


@pytest.mark.parametrize("flag", ["-o", "--csv"])
@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("source", ["study.toml", "mine.toml", "law.py"])
def test_no_output_replaces_any_file_that_the_run_reads(source, link, flag, study, command):
    before = Path(source).read_bytes()
    link(source, "output")
    result = command("sweep", "study.toml", flag, "output", "--overwrite")
    assert result.exit_code == 2 and "is the input" in result.stderr
    with pytest.raises(cfst.CfstError, match="is the input"):
        cfst.sweep("study.toml", path="output", overwrite=True)
    assert Path(source).read_bytes() == Path("output").read_bytes() == before


def test_study_says_that_it_runs_python(study, command):
    assert "study.toml runs the Python file" in command("sweep", "study.toml").stderr
    assert "Python" not in command("sweep", "study.toml", "--model", "han", "--overwrite").stderr


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "[vary]\n" + "L." * 3000 + "L = 1"])
def test_deeply_nested_study(text, command):
    write("study.toml", text)
    result = command("sweep", "study.toml")
    assert result.exit_code == 2 and "study.toml" in result.stderr and "nested" in result.stderr


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.tex"])
def test_resuming_replaces_only_its_own_table(name, table, command):
    assert command("run", table, "--model", "zhou", "--csv", name).exit_code == 1
    others = Path(name).read_bytes()
    run = ("run", table, "--model", "han", "-o", "out.h5", "--resume")
    assert "already exists" in command(*run, "--csv", name).stderr and not Path("out.h5").exists()
    assert command(*run).exit_code == 1
    assert "already exists" in command(*run, "--csv", name).stderr
    assert Path(name).read_bytes() == others
    assert [command(*run, "--csv", f"own-{name}").exit_code for _ in range(2)] == [1, 1]


def test_law_tied_to_its_thread_works_with_several_jobs():
    """SQLite refuses any thread but the one that connected."""
    database = sqlite3.connect(":memory:")

    def pressure(specimen):
        return database.execute("select ? / 100", (specimen.fy,)).fetchone()[0]

    model = cfst.get_model("liang").replace(pressure=pressure)
    fy = np.linspace(250, 450, 4100)
    results = cfst.sweep(BASE, vary={"fy": fy}, model=model, jobs=3, **QUICK)
    database.close()
    np.testing.assert_allclose(results.fr, fy / 100)


@pytest.mark.parametrize("reads", ["D", "a column of the table"])
def test_resuming_sees_an_edit_that_only_the_runs_own_specimens_show(reads):
    gain = types.SimpleNamespace(value=1.0)

    def concrete(strain, specimen):
        chosen = specimen.D == 203 if reads == "D" else specimen.extra["mix"] == "B"
        # Past the peak alone, so that the capacity does not show it.
        softening = 1 - 5 * (gain.value if chosen else 1) * np.clip(strain - 0.005, 0, 0.05)
        return np.clip(20_000 * strain, 0, specimen.fc) * softening

    model = cfst.get_model("han").replace(concrete=concrete, steel="elastic-plastic")
    run = partial(cfst.run, BASE | {"D": [200, 203], "mix": ["A", "B"]}, model=model, path="out.h5")
    run()
    run(resume=True)
    gain.value = 2.0
    with pytest.raises(cfst.CfstError, match="another model"):
        run(resume=True)


SAVING_LAW = """\
from pathlib import Path
base = "liang"
def pressure(specimen):
    if specimen.id == "c1" and Path("edited.csv").exists():
        Path("many.csv").write_bytes(Path("edited.csv").read_bytes())
        Path("edited.csv").unlink()
    return 1.0
"""


@pytest.fixture
def saved_during_the_run():
    """many.csv, which is saved with stronger steel as its first row is solved. Gives its first text."""

    def prepare(count):
        text = "id,shape,D,t,fy,fc\n" + "".join(f"c{i},circular,200,5,355,40\n" for i in range(1, count + 1))
        write("many.csv", text)
        write("edited.csv", text.replace(",355,", ",460.5,"))
        write("saving.py", SAVING_LAW)
        return text

    return prepare


RUN = ("run", "many.csv", "--model", "saving.py", "--points", 5, "--mesh", 4, "--jobs", 1)


def test_table_saved_during_a_run_stops_it_and_keeps_its_cases(saved_during_the_run, command):
    original = saved_during_the_run(4100)
    stopped = command(*RUN, "-o", "out.h5")
    assert stopped.exit_code == 2 and "many.csv was changed" in stopped.stderr
    assert "2,000 cases" in stopped.stderr and "out.h5.partial" in stopped.stderr
    assert cfst.load("out.h5.partial").fy.tolist() == [355] * 2000
    assert command("export", "out.h5.partial", "-o", "so-far.csv").exit_code == 0
    assert "other specimens" in command(*RUN, "-o", "out.h5", "--resume").stderr
    write("many.csv", original)
    assert (
        command(*RUN, "-o", "out.h5", "--resume").exit_code == command(*RUN, "-o", "whole.h5").exit_code == 0
    )
    assert Path("out.h5").read_bytes() == Path("whole.h5").read_bytes()


def test_cases_are_kept_with_no_results_file(saved_during_the_run, command):
    saved_during_the_run(4100)
    assert "out-partial-1.csv" in command(*RUN, "--csv", "out.csv").stderr and not Path("out.csv").exists()
    assert len(Path("out-partial-1.csv").read_bytes().splitlines()) == 2001
    saved_during_the_run(10_000)
    with pytest.raises(cfst.CfstError, match="was changed") as stopped:
        cfst.run("many.csv", model="saving.py", jobs=2, **QUICK)
    assert len(stopped.value.result) >= 2000 and set(stopped.value.result.fy) == {355}


def test_table_saved_after_its_last_row_was_read(saved_during_the_run, command):
    saved_during_the_run(3)
    result = command(*RUN, "-o", "out.h5")
    assert result.exit_code == 0 and "the earlier table" in result.stderr
    assert cfst.load("out.h5").fy.tolist() == [355] * 3


def test_failed_write_leaves_the_earlier_file_and_nothing_else():
    write("table.csv", "earlier")
    os.symlink("table.csv", "link.csv")
    with pytest.raises(OSError) as failure, replacing("link.csv") as aside:
        aside.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert failure.value.filename == "link.csv" and Path("table.csv").read_bytes() == b"earlier"
    write_whole("link.csv", "later")
    assert Path("link.csv").is_symlink() and Path("table.csv").read_bytes() == b"later"
    assert sorted(os.listdir()) == ["link.csv", "table.csv"]


def test_stale_lock_on_a_disk_without_locks_is_named(table, command, monkeypatch):
    monkeypatch.setattr(filelock, "FileLock", filelock.SoftFileLock)
    lock = Path("out.h5.partial/lock")
    lock.parent.mkdir()
    write(lock, "12345\nanother-machine\n")
    run = ("run", table, "--model", "han", "-o", "out.h5", "--resume")
    assert f"delete {lock.absolute()}" in command(*run).stderr
    lock.unlink()
    assert command(*run).exit_code == 1 and len(cfst.load("out.h5")) == 3
