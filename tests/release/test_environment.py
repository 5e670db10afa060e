"""Starting up: what gets imported, shadowed packages, and where compiled kernels go."""

import os
import subprocess
import sys

import pytest

MESH = """
import numpy as np
from fibre.tube_mesh import strips
print(strips(np.array([[[5.0, 5, 0, 0], [4, 4, 0, 0], [0, 0, 0, 0]]]), [0], 4).cells[..., 2].sum())
"""


def python(code, cwd, **environment):
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=cwd,
        env=os.environ | {"PYTHONUTF8": "1"} | environment,
        capture_output=True,
        encoding="utf-8",
    )


def test_help_imports_nothing_heavy(tmp_path):
    code = "import sys, cfst.cli.main as m; m.cli(['--help'], standalone_mode=False); print(*sys.modules)"
    outcome = python(code, tmp_path)
    assert "cfst.cli.run" in outcome.stdout.split()
    assert not {"numba", "matplotlib", "numpy", "h5py"} & set(outcome.stdout.split())


@pytest.mark.parametrize("name", ["materials", "fibre", "solvers", "validation"])
def test_a_users_module_of_the_same_name_is_named(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("steel = 355\n", encoding="utf-8")
    outcome = python("import cfst", tmp_path)
    assert outcome.returncode == 1
    assert f"{name}.py shadows cfst's own package" in outcome.stderr


def test_a_data_folder_of_the_same_name_does_no_harm(tmp_path):
    (tmp_path / "validation").mkdir()
    assert python("import cfst; cfst.capacity", tmp_path).returncode == 0


def test_kernels_compile_once_and_again_if_their_cache_is_damaged(tmp_path):
    def compiles():
        outcome = python(MESH, tmp_path, CFST_CACHE_DIR=str(tmp_path / "cache"))
        assert float(outcome.stdout) == 100 - 64
        return "compiling" in outcome.stderr

    assert [compiles(), compiles()] == [True, False]
    for stored in tmp_path.glob("cache/**/*.bin"):
        stored.write_bytes(stored.read_bytes()[:100])
    assert [compiles(), compiles()] == [True, False]


def test_with_nowhere_to_cache_it_still_runs_and_says_how_to_mend_that(tmp_path):
    (tmp_path / "file").touch()
    outcome = python(MESH, tmp_path, CFST_CACHE_DIR=str(tmp_path / "file" / "cache"))
    assert float(outcome.stdout) == 100 - 64
    assert "set CFST_CACHE_DIR" in outcome.stderr
