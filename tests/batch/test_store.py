import os
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest

import cfst
from cfst.results.results import Results
from cfst.store.memory import MemoryStore
from cfst.store.selection import Selection
from cfst.store.slicing import concatenate
from cfst.store.writing import publish, save_solution, save_solutions
from cfst_solvers.solution import CASE_COLUMNS, CURVE_KINDS, FLAG, TEXT, Curves, Solution

AWKWARD = ["a/b", ".", "", "钢管 ξ", "nul\0inside", "lone \udc80", "line\nbreak", "x" * 100_000]


def synthetic(rng, count, kinds=("stub",), extra=(), longest=30):
    """Random numbers in the shape of a solution."""
    cases = {}
    for name, unit in CASE_COLUMNS.items():
        if unit == TEXT:
            cases[name] = np.array([f"{name} {number}" for number in rng.integers(2**40, size=count)], object)
        else:
            cases[name] = rng.random(count) < 0.5 if unit == FLAG else rng.random(count)
    curves = {}
    for kind in kinds:
        offsets = np.cumsum([0, *rng.integers(0, longest, count)])
        curves[kind] = Curves(offsets, {name: rng.random(offsets[-1]) for name in CURVE_KINDS[kind]})
    return Solution(cases, {name: cases["id"].copy() for name in extra}, curves)


@pytest.fixture
def saved():
    save_solution("saved.h5", synthetic(np.random.default_rng(0), 50), {"model": "{}"})
    return Path("saved.h5")


@pytest.mark.parametrize("seed", range(4))
def test_any_chunks_come_back_in_any_selection(seed, assert_same):
    rng = np.random.default_rng(seed)
    parts = [
        synthetic(
            rng,
            int(rng.integers(1, 1500)),
            kinds=rng.permutation(list(CURVE_KINDS))[: rng.integers(3)].tolist(),
            extra=rng.permutation(["a", "b", "c"])[: rng.integers(3)].tolist(),
        )
        for _ in range(5)
    ]
    whole = concatenate(parts)
    save_solutions("parts.h5", parts, len(whole), {})
    on_disk, in_memory = cfst.load("parts.h5"), Results(Selection(MemoryStore(whole, {})))
    assert_same(on_disk, in_memory)

    positions = rng.integers(len(whole), size=40)
    on_disk[::-1][len(whole) - 1 - positions].save("some.h5")
    some = cfst.load("some.h5")
    np.testing.assert_array_equal(some.id, whole.cases["id"][positions])
    (solution,) = some._selection.solutions()
    for kind, group in whole.curves.items():
        name = CURVE_KINDS[kind][0]
        expected = [group.columns[name][group.offsets[i] : group.offsets[i + 1]] for i in positions]
        np.testing.assert_array_equal(solution.curves[kind].columns[name], np.concatenate(expected))
        assert np.diff(solution.curves[kind].offsets).tolist() == list(map(len, expected))


def test_awkward_text_and_headings_survive():
    solution = synthetic(np.random.default_rng(0), len(AWKWARD))
    solution.cases["id"][:] = AWKWARD
    solution.extra = {name: np.array(AWKWARD, object) for name in [*AWKWARD, "status", "status_input"]}
    save_solution("text.h5", solution, {"table": "".join(AWKWARD)})
    results = cfst.load("text.h5")
    assert results.id.tolist() == AWKWARD and results.provenance["table"] == "".join(AWKWARD)
    assert results.columns[-len(AWKWARD) - 2 :] == [*AWKWARD, "status_input_input", "status_input"]
    assert all(results.column(name).tolist() == AWKWARD for name in AWKWARD)
    assert "\0" not in repr(results) and len(repr(results)) < 3000


def test_one_case_is_read_without_the_rest():
    part = synthetic(np.random.default_rng(0), 1000, longest=400)
    save_solutions("large.h5", [part] * 8, 8000, {})
    cfst.load("large.h5")[0]
    tracemalloc.start()
    result = cfst.load("large.h5")[7500]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.id == part.cases["id"][500]
    assert peak < os.path.getsize("large.h5") / 100


def test_existing_file_is_kept(saved):
    before = saved.read_bytes()
    other = synthetic(np.random.default_rng(1), 3)
    with pytest.raises(cfst.CfstError, match="already exists"):
        save_solution(saved, other, {})
    Path("late.h5").touch()
    with pytest.raises(cfst.CfstError, match="already exists"):
        publish(Path("late.h5"), saved, overwrite=False)
    assert saved.read_bytes() == before
    stale = cfst.load(saved)
    save_solution(saved, other, {}, overwrite=True)
    assert len(cfst.load(saved)) == 3 and sorted(os.listdir()) == ["late.h5", "saved.h5"]
    with pytest.raises(cfst.CfstError, match="changed since"):
        stale.column("N_max")


def test_columns_may_be_added_or_absent(saved):
    with h5py.File(saved, "r+") as file:
        file["cases/added"] = np.arange(50.0)
        file["cases/matrix"] = np.zeros((50, 2))
        file["curves/stub/added"] = np.ones(len(file["curves/stub/N"]))
        file.create_group("later")
        del file["cases/ductility"]
    results = cfst.load(saved)
    assert results.column("added")[7] == 7 and "matrix" not in results.columns
    assert np.isnan(results.ductility).all()
    results.save("again.h5")
    results.to_csv("curves.csv", curves=True)
    assert cfst.load("again.h5").added[7] == 7
    assert Path("curves.csv").read_text(encoding="utf-8-sig").splitlines()[0].endswith(",added")


def test_columns_and_quantities_that_begin_late_or_never(assert_same):
    rng = np.random.default_rng(0)
    parts = [synthetic(rng, 3000) for _ in range(3)]
    for name, blank in {"Di": np.nan, "message": "", "braced": False}.items():
        parts[0].cases[name][:] = parts[2].cases[name][:] = blank
    for part in parts:
        part.cases["ti"][:], part.cases["warnings"][:], part.cases["filled"][:] = np.nan, "", False
    del parts[0].curves["stub"].columns["N_steel"], parts[2].curves["stub"].columns["N_concrete"]
    save_solutions("late.h5", parts, 9000, {})
    assert_same(cfst.load("late.h5"), Results(Selection(MemoryStore(concatenate(parts), {}))))
    with h5py.File("late.h5") as file:
        for name, blank in {"ti": np.nan, "warnings": b"", "filled": 0}.items():
            assert file["cases"][name].id.get_storage_size() == 0
            np.testing.assert_array_equal(file["cases"][name][:], [blank] * 9000)


def spoil(path, how):
    data = path.read_bytes()
    if how == "flipped":
        with h5py.File(path) as file:
            at = file["cases/N_max"].id.get_chunk_info(0).byte_offset + 9
        path.write_bytes(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
    elif how in ("misindexed", "zeroed index"):
        with h5py.File(path) as file:
            address = file["cases/N_max"].id.get_chunk_info(0).byte_offset
        node = data.rindex(b"TREE", 0, data.index(address.to_bytes(8, "little")))
        # Where the node's one chunk begins in the column, or else its size.
        at, wrong = (node + 32, (50).to_bytes(4, "little")) if how == "misindexed" else (node + 24, bytes(4))
        path.write_bytes(data[:at] + wrong + data[at + 4 :])
    elif how == "zeroed text":
        at = data.index(b"status ") - 16
        path.write_bytes(data[:at] + bytes(64) + data[at + 64 :])
    elif how in ("cut", "empty", "text"):
        path.write_bytes({"cut": data[: len(data) // 2], "empty": b"", "text": b"id,D\n1,2\n"}[how])
    elif how == "missing":
        path.unlink()
    else:
        with h5py.File(path, "w" if how == "foreign" else "r+") as file:
            if how == "newer":
                file.attrs["format_version"] = 2
            elif how == "gutted":
                del file["cases/status"]
            elif how == "short":
                file["cases/N_max"].resize((10,))


@pytest.mark.parametrize("name", ["show", "export", "plot"])
@pytest.mark.parametrize(
    ("how", "message"),
    [
        *(
            (how, "damaged")
            for how in ("flipped", "misindexed", "zeroed index", "zeroed text", "cut", "gutted", "short")
        ),
        *((how, "not a cfst results file") for how in ("empty", "text", "foreign")),
        ("newer", "newer format 2"),
        ("missing", "no such file"),
    ],
)
def test_unreadable_file_gets_a_clear_message(name, how, message, saved, command):
    spoil(saved, how)
    result = command(name, saved)
    assert result.exit_code == 2 and "saved.h5" in result.stderr and message in result.stderr
    assert set(os.listdir()) <= {"saved.h5"}
