"""Starting up: what gets imported, users' own modules, and where compiled kernels go."""

import os
import subprocess
import sys

import pytest

from cfst_fibre.jit.compatibility import understood


def python(code, cwd, **environment):
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=cwd,
        env=os.environ | {"PYTHONUTF8": "1"} | environment,
        capture_output=True,
        encoding="utf-8",
    )


EVERY_HELP = """
import sys
from cfst.cli.main import COMMANDS, cli

for words in [[], *([name] for name in COMMANDS)]:
    cli([*words, "--help"], standalone_mode=False)
print(*sys.modules)
"""


def test_help_imports_nothing_heavy(tmp_path):
    outcome = python(EVERY_HELP, tmp_path)
    assert "cfst.cli.run" in outcome.stdout.split()
    assert not {"numba", "matplotlib", "numpy", "h5py"} & set(outcome.stdout.split())


@pytest.mark.parametrize("name", ["common", "materials", "fibre", "solvers", "validation"])
def test_a_users_module_may_be_named_like_one_of_our_folders(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("steel = 355\n", encoding="utf-8")
    outcome = python(f"import cfst, {name}; cfst.capacity; print({name}.steel)", tmp_path)
    assert outcome.stdout.split() == ["355"], outcome.stderr


def test_a_users_folder_of_scripts_may_be_named_so_too(tmp_path):
    (tmp_path / "validation").mkdir()
    (tmp_path / "validation" / "mine.py").write_text("steel = 355\n", encoding="utf-8")
    outcome = python("from validation import mine; import cfst; cfst.validate; print(mine.steel)", tmp_path)
    assert outcome.stdout.split() == ["355"], outcome.stderr


KERNELS = """
from cfst_fibre.jit.decorators import inner, kernel, trailing_zeros

@inner
def tripled(x):
    return 3 * x

@kernel
def answer(bits):
    return tripled(trailing_zeros(bits))
"""
ANSWER = "from kernels import answer; print(answer(4096))"


@pytest.fixture
def compiles(tmp_path):
    """Runs a small kernel in a new process, and gives what that said on standard error."""
    (tmp_path / "kernels.py").write_text(KERNELS, encoding="utf-8")

    def run(before="", folder=tmp_path, **environment):
        outcome = python(
            f"{before}\n{ANSWER}", folder, **{"CFST_CACHE_DIR": str(tmp_path / "cache")} | environment
        )
        assert outcome.stdout.split() == ["36"], outcome.stderr
        return outcome.stderr

    return run


def test_kernels_compile_once_for_every_install_and_again_if_damaged(compiles, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "kernels.py").write_text(KERNELS, encoding="utf-8")
    assert "compiling" in compiles()
    assert compiles(folder=tmp_path / "elsewhere") == ""
    (stored,) = tmp_path.glob("cache/**/*.bin")
    whole = stored.read_bytes()
    stored.write_bytes(whole[:1024] + bytes(4096) + whole[5120:])
    assert "compiling" in compiles()
    assert stored.read_bytes()[1024:5120] != bytes(4096)


def test_a_kernel_is_keyed_on_the_files_that_it_imports_and_no_others():
    from cfst_fibre.jit.kernel_cache import sources
    from cfst_solvers.member import path as member_path
    from cfst_solvers.section import path as section_path

    assert {"cfst_fibre.jit.decorators", "cfst_fibre.kernels.mesher", member_path.__name__} <= sources(
        member_path.__name__
    ).keys()
    assert member_path.__name__ not in sources(section_path.__name__)


def test_with_nowhere_to_cache_it_still_runs_and_says_how_to_mend_that(compiles, tmp_path):
    (tmp_path / "file").touch()
    assert "set CFST_CACHE_DIR" in compiles(CFST_CACHE_DIR=str(tmp_path / "file" / "cache"))


def test_a_full_cache_disk_does_not_stop_a_run(compiles, tmp_path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert "will have to compile again" in compiles(limit, PYTHONDONTWRITEBYTECODE="1")
    assert not [*tmp_path.glob("cache/**/*.bin"), *tmp_path.glob("cache/**/*.tmp")]


def test_it_runs_without_numbas_private_interfaces(compiles):
    changed = """
import numba, numba.cpython.unsafe.numbers as unsafe
from numba.core import compiler
numba.njit(lambda: 0)()  # Numba itself imports what it needs
del unsafe.trailing_zeros, compiler.CompileResult._reduce, compiler.CompileResult._rebuild
"""
    assert "cannot store the code of Numba" in compiles(changed)
    assert understood(forceinline=True, no_such_option=True) == {"forceinline": True}


def test_the_solvers_run_as_plain_python(tmp_path):
    code = """
import cfst
tube = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40)
for loading in ({}, {"L": 3000, "e": 20}, {"L": 3000, "e": 20, "e_bottom": 0}):
    print(cfst.simulate(tube.replace(**loading), model="han", points=20, mesh=8, stations=9).N_max)
"""
    plain, compiled = python(code, tmp_path, NUMBA_DISABLE_JIT="1"), python(code, tmp_path)
    assert plain.stderr == "" and len(plain.stdout.split()) == 3
    assert list(map(float, plain.stdout.split())) == pytest.approx(
        list(map(float, compiled.stdout.split())), rel=1e-4
    )


INTERRUPTED = """
import ctypes, signal
from concurrent.futures import ThreadPoolExecutor, wait
from numba.core import event
from cfst_fibre.jit.compiling import interruptible
from kernels import answer

class CtrlC(event.Listener):
    def on_start(self, _):
        # As when LLVM calls back: Python drops whatever is raised in there.
        ctypes.CFUNCTYPE(None)(press)()
    def on_end(self, _):
        pass

def press():
    signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
event.register("numba:compile", CtrlC())
try:
    answer(4)
except KeyboardInterrupt:
    print("stopped", len(answer.signatures))
try:
    with interruptible(), ThreadPoolExecutor() as pool:
        solving = pool.submit(answer, 4)
        while not wait([solving], 0.001).done:
            pass
except KeyboardInterrupt:
    print("stopped", len(answer.signatures))
"""


def test_ctrl_c_stops_the_compiler_in_any_thread(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS, encoding="utf-8")
    outcome = python(INTERRUPTED, tmp_path, CFST_CACHE_DIR=str(tmp_path / "cache"))
    assert outcome.stdout.split() == ["stopped", "0"] * 2, outcome.stderr
