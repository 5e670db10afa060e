"""No run is lost to a disk without locks, or to a file that another program has open."""

import errno
import os
from pathlib import Path

import pandas as pd
import pytest

import cfst
from cfst.store.partial import partial_file

TUBE = {"shape": "circular", "D": 200, "t": 5, "fy": 355}
FLAGS = ("--shape", "circular", "--D", 200, "--t", 5, "--fy", 355, "--fc", 40, "--model", "han")


def failing(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.filterwarnings("ignore:flock not supported")
@pytest.mark.parametrize("cause", ["ENOSYS", "ENOLCK", "EOPNOTSUPP", "EINVAL"])
def test_a_disk_without_flock_runs_a_batch_and_keeps_a_rival_out(cause, monkeypatch):
    fcntl = pytest.importorskip("fcntl")
    study = {"vary": {"fc": range(20, 30)}, "model": "han", "points": 100_000}  # in three chunks
    cfst.sweep(TUBE, path="usual.h5", **study)
    for module, name in ((fcntl, "flock"), (fcntl, "lockf"), (os, "link")):
        monkeypatch.setattr(module, name, failing(getattr(errno, cause)))
    assert len(cfst.sweep(TUBE, path="out.h5", **study)) == 10
    assert Path("out.h5").read_bytes() == Path("usual.h5").read_bytes()
    assert sorted(os.listdir()) == ["out.h5", "usual.h5"]
    with partial_file(Path("held.h5"), 1, {}, resume=False, overwrite=True):
        with pytest.raises(cfst.CfstError, match="another run") as refusal:
            cfst.sweep(TUBE, path="held.h5", **study)
        assert Path(str(refusal.value).split("delete ")[1].split(" and try")[0]).exists()


def test_hdf5_takes_no_lock_of_its_own(table):
    fcntl = pytest.importorskip("fcntl")
    cfst.run(table, model="han", path="out.h5")
    with open("out.h5", "rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)  # HDF5's own lock would now fail
        assert len(cfst.load("out.h5").N_max) == 3


@pytest.fixture
def open_in_excel(monkeypatch):
    """As on Windows, the file cannot be replaced. If `already`, it cannot be opened for writing either."""

    def hold(name, already=False):
        Path(name).write_text("earlier")
        replace, opened = os.replace, Path.open

        def guarded_replace(source, target):
            return (failing(errno.EACCES) if Path(target).name == name else replace)(source, target)

        def guarded_open(path, mode="r", *rest, **options):
            is_held = already and path.name == name and mode not in ("r", "rb")
            return (failing(errno.EACCES) if is_held else opened)(path, mode, *rest, **options)

        monkeypatch.setattr(os, "replace", guarded_replace)
        monkeypatch.setattr(Path, "open", guarded_open)

    return hold


@pytest.mark.parametrize(("flag", "name"), [("--csv", "out.xlsx"), ("--plot", "out.pdf"), ("-o", "out.h5")])
def test_a_file_that_is_open_is_refused_before_the_run(flag, name, open_in_excel, command, monkeypatch):
    open_in_excel(name, already=True)
    monkeypatch.setattr("cfst.batch.work.Job.solve", lambda *_: pytest.fail("the run began"))
    done = command("run", *FLAGS, flag, name, "--overwrite")
    assert done.exit_code == 2 and f"{name} is open in another program" in done.stderr
    assert os.listdir() == [name]


def test_a_table_opened_during_the_run_is_kept_beside_it(open_in_excel, command):
    open_in_excel("out.csv")
    Path("out-new-1.csv").write_text("another")
    done = command("run", *FLAGS, "--csv", "out.csv", "--plot", "out.png", "--overwrite")
    assert done.exit_code == 1 and "kept as out-new-2.csv" in done.stderr and "N_max" in done.stdout
    assert sorted(os.listdir()) == ["out-new-1.csv", "out-new-2.csv", "out.csv", "out.png"]
    assert [Path(name).read_text() for name in ("out.csv", "out-new-1.csv")] == ["earlier", "another"]
    assert pd.read_csv("out-new-2.csv")["status"].tolist() == ["ok"]


def test_a_command_names_the_file_that_it_really_wrote(open_in_excel, command):
    open_in_excel("laws.png")
    done = command("laws", *FLAGS, "-o", "laws.csv", "--plot", "laws.png")
    assert done.exit_code == 1 and done.stdout.splitlines() == ["Wrote laws.csv", "Wrote laws-new-1.png"]


@pytest.mark.parametrize("cases", [1, 10], ids=["one chunk", "several"])
def test_python_raises_and_says_where_the_results_are(cases, open_in_excel):
    open_in_excel("out.h5")
    with pytest.raises(PermissionError, match=r"kept as out-new-1\.h5"):
        cfst.sweep(TUBE, vary={"fc": range(20, 20 + cases)}, points=100_000, path="out.h5", overwrite=True)
    assert sorted(os.listdir()) == ["out-new-1.h5", "out.h5"]
    results = cfst.load("out-new-1.h5")
    open_in_excel("out.xlsx", already=True)
    with pytest.raises(PermissionError, match=r"kept as out-new-1\.xlsx"):
        results.to_table("out.xlsx", overwrite=True)
    assert len(pd.read_excel("out-new-1.xlsx")) == cases


def test_a_file_that_can_take_no_name_stays_under_its_temporary_one(open_in_excel, command, monkeypatch):
    open_in_excel("out.csv")
    monkeypatch.setattr(os, "rename", failing(errno.EACCES))
    done = command("run", *FLAGS, "--csv", "out.csv", "--overwrite")
    assert len(pd.read_csv(done.stderr.split("kept as ")[1].strip())) == 1


@pytest.mark.parametrize("suffix", [".inp", ".tcl", ".json", ".mat", ".py", ".md", ".npz", ".csv.gz"])
def test_no_format_is_written_under_anothers_suffix(suffix, command):
    name = f"out{suffix}"
    for arguments in (
        ("laws", "-o"),
        ("run", "-o"),
        ("run", "--csv"),
        ("capacity", "--csv"),
        ("validate", "-o"),
    ):
        done = command(*arguments, name, *(() if "validate" in arguments else FLAGS[:-2]))
        assert done.exit_code == 2 and f"Error: {name}" in done.stderr
    results = cfst.run([cfst.Specimen(**TUBE, fc=40)])
    for write in (results.save, results.to_table, lambda path: cfst.run(TUBE | {"fc": [40]}, path=path)):
        with pytest.raises(cfst.InputError, match=name):
            write(name)
    assert not os.listdir()


@pytest.mark.parametrize("name", ["out", "ratio-0.5", "out.dat"])
def test_a_name_that_promises_no_format_is_taken(name, command):
    assert command("run", *FLAGS, "-o", name, "--csv", f"table-{name}").exit_code == 0
    assert len(cfst.load(name)) == len(pd.read_csv(f"table-{name}")) == 1
