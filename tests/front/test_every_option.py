"""No command may accept an option and ignore it.

Each option of each command is added to each of the command's USES. It must change what the solver is asked,
or what is printed or written; or be refused; or draw a note that it has no effect. In one use at least it
must really work. A new command or option fails here until it has a use or a sample.
"""

import ast
import inspect
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import click
import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import cfst
from cfst.api import laws as law
from cfst.cli.main import COMMANDS, cli
from cfst_fibre.fields import FIELDS
from cfst_fibre.models.model import OPTIONS
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.setups import bending, dispatch

TUBE = "--shape circular --D 140 --t 4 --fy 355 --fc 40"
BOX = "--shape rectangular --D 200 --B 100 --t 4 --fy 355 --fc 40"
COLUMN = f"{TUBE} --L 1500 --e 30"
FAST = "--model zhou --mesh 8"
USES = {
    "run": [f"{COLUMN} {FAST} -o out.h5", f"tests.csv {FAST} --jobs 1 -o out.h5"],
    "moment-curvature": [f"{TUBE} --N 700 {FAST} -o out.h5", f"tests.csv {FAST} -o out.h5"],
    "interaction": [
        f"{TUBE} {FAST} --points 4 -o out.h5",
        f"tests.csv {FAST} --points 3 --biaxial --N 500 -o out.h5",
        f"{COLUMN} {FAST} --points 3 --member -o out.h5",
    ],
    "capacity": [
        f"{BOX} --L 3000 --method ec4",
        "tests.csv --method ec4",
        f"{BOX} --method ec4 --points 5 --column-curves out.png",
    ],
    "validate": [f"tests.csv --curve A.csv {FAST} --csv out.csv"],
    "compare": [f"A.csv {TUBE} {FAST} --csv out.csv", f"A.csv --table tests.csv {FAST} --csv out.csv"],
    "fit": [
        f"tests.csv {FAST} -p fc_factor --folds 2 --csv out.csv",
        f"{TUBE} --N-test 1500 --curve A.csv {FAST} -p fc_factor --folds 0 --points 20 --csv out.csv",
    ],
    "anchor": ["tests.csv --model zhou -o out.toml"],
    "reliability": [
        "tests.csv --method ec4 --vrt monte-carlo --samples 20 --rows-csv out.csv",
        "tests.csv --model zhou --vrt moments --csv out.csv",
    ],
    "sweep": [f"study.toml {FAST} --jobs 1 -o out.h5"],
    "show": ["results.h5", "results.h5 --id A --id F"],
    "plot": [
        "results.h5 -o out.png",
        "results.h5 --x D -o out.png",
        "results.h5 --column-curve --by D -o out.png",
    ],
    "export": ["results.h5 -o out.csv", "results.h5 --curves -o out.csv"],
    "laws": [f"{TUBE} --model zhou -o out.csv", "tests.csv --id A --model zhou -o out.csv"],
    "opensees": [f"{COLUMN} {FAST} -o out.py", f"tests.csv --id A {FAST} -o out.py"],
    "models": [""],
}
# These take seconds or minutes to run, so their source is read instead.
SLOW = ("demo", "calibrate")

# What to put after each flag. A key may name a command too. Each entry of a tuple is tried.
SAMPLES = {
    "--model": "sakino",
    "--steel": "han",
    "--concrete": "han",
    "--pressure": "none",
    "--beta-c": "none",
    "--size-factor": "none",
    "--residual-stress": "0.5",
    "--solver": "member",
    "--points": "7",
    "--mesh": "5",
    "--stations": "5",
    "--strain-limit": "0.002",
    "--max-strain": "0.05",
    "--stop-fraction": "0.99",
    "--hinge-length": "4",
    "--sheet": "Tests",
    "--map": "fc=other",
    "--units": ("us", "fc=kgf/mm2"),
    "--output-units": "us",
    "--output": "other.h5",
    "--csv": "other.csv",
    "--plot": "other.png",
    "--jobs": "0",
    "--scheduler": "nowhere",
    "--N": "300",
    "--angle": "30",
    "--direction": "30",
    "--curvatures": "2e-5x1",
    "--strains": "0.002x1",
    "--method": "aisc-360-16",
    "--phi": "0.7",
    "--phi-c": "0.5",
    "--column-curves": "other.png",
    "--interaction-diagram": "other.png",
    "--max-slenderness": "20",
    "--by": "source",
    "--table": "others.csv",
    "--table-sheet": "Tests",
    "--curve": "B=A.csv",
    "--curve-sheet": "Tests",
    "--keep": "spikes",
    "--reversal": "0.02",
    "--parameter": "fy_factor",
    "--to": "curves",
    "--loss": "linear",
    "--loss-scale": "0.01",
    "--pull": "5",
    "--folds": "0",
    "--seed": "3",
    "--samples": "32",
    "--beta": "2",
    "--cov": "fc=0.2",
    "--vrt": ("moments", "monte-carlo"),
    "--summary": "other.csv",
    "--curve-summary": "other.csv",
    "--cycles-csv": "other.csv",
    "--rows-csv": "rows.csv",
    "--position": "1",
    "--warned": "doubtful_input",
    "--not-warned": "doubtful_input",
    "--rows": "1",
    "--x": "fc",
    "--y": "xi",
    "--label": "mine",
    "--tolerance": "0.02",
    "--compression": "negative",
    "laws --output": "other.csv",
    "laws --max-strain": "0.01",
    "opensees --output": "other.py",
    "--columns": "id,D",
    "--id": "B",
    "validate --output": "other.html",
    "compare --output": "other.png",
    "anchor --output": "other.toml",
    "fit --output": "other.toml",
    "plot --output": "other.png",
    "export --output": "other.csv",
    "show --output-units": "us",
}
# Options that the uses above refuse, which shows that they reach their checks. Other tests see them work.
REFUSED = (
    *("--jobs", "--scheduler", "--sheet", "--table-sheet", "--curve-sheet", "--label", "--filled"),
    *("--library", "--no-curves", "--cycles-csv", "--reversal"),
)
# A specimen's flags go into `Specimen`, whose fields no flag can skip. Free text cannot be wrong.
WRONG = {"text": "nonsense", "integer": "-1", "float": "inf"}
FREE_TEXT = {"id", "source", "unmodelled"}
# These permit something, so they are tried where the command would otherwise refuse.
PERMITS = ("--overwrite", "--resume")


def options_of(name):
    command = cli.get_command(click.Context(cli), name)
    return [option for option in command.params if isinstance(option, click.Option)]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    rows = ["id,source,shape,D,t,fy,fc,other,L,N_test"]
    for i, load in enumerate([900, 1000, 1150, 1000, 1100, 900]):
        rows.append(f"{'ABCDEF'[i]},{'pqr'[i // 2]},circular,{140 + i},4,255,{20 + i},30,420,{load}")
    (folder / "tests.csv").write_text("\n".join(rows))
    (folder / "others.csv").write_text("\n".join(rows).replace(",255,", ",300,"))
    strain = np.linspace(0, 0.02, 80)
    load = 1400 * np.tanh(strain / 0.002) * np.where(np.arange(80) == 50, 0.3, 1)
    np.savetxt(folder / "A.csv", np.c_[strain, load], delimiter=",", header="strain,N (kN)", comments="")
    (folder / "study.toml").write_text(
        'sampling = "monte-carlo"\nsamples = 2\n[specimen]\nshape = "circular"\nD = 140\nt = 4\nfy = 355\n'
        "L = 1500\ne = 30\n[vary]\nfc = {from = 30, to = 50}\n"
    )
    *sound, last = cfst.read_specimens(folder / "tests.csv")
    warned = last.replace(e=0.02)
    cfst.run([*sound, warned], model="zhou", points=10, jobs=1, path=folder / "results.h5")
    return folder


@pytest.fixture
def outcome(command, inputs, tmp_path, monkeypatch):
    """A command line's exit status, its printout, and what each file that it wrote holds."""

    def describe(figure, path, **_):
        points = [line.get_xydata().tolist() for ax in figure.axes for line in ax.lines]
        points += [dots.get_offsets().tolist() for ax in figure.axes for dots in ax.collections]
        text = repr([points, [text.get_text() for text in figure.findobj(Text)]]).encode()
        path.write(text) if hasattr(path, "write") else Path(path).write_bytes(text)

    def content(path):
        if path.suffix != ".h5":
            return path.read_text(encoding="utf-8")
        with h5py.File(path) as file:
            file.visit((names := []).append)
            return [file[n][()].tobytes() for n in names if getattr(file[n], "dtype", None) == "f8"]

    def run(line, *, keep=False):
        done = command(line)
        written = {path: content(path) for path in tmp_path.iterdir() if not (inputs / path.name).exists()}
        for path in () if keep else written:
            path.unlink()
        return done.exit_code, done.output, written

    shutil.copytree(inputs, tmp_path, dirs_exist_ok=True)
    monkeypatch.setattr(Figure, "savefig", describe)
    monkeypatch.setitem(sys.modules, "distributed", None)  # so that --scheduler connects to nothing
    return run


class Asked(BaseException):
    """Stops a command at its first call to a solver, and carries what was asked."""


@pytest.fixture
def question(outcome):
    """What a command line first asks a solver; or its outcome, if it never does. This saves solving."""

    def shown(value):
        if isinstance(value, Batch):
            return value.rows()
        return replace(value, name="").describe() if isinstance(value, cfst.Model) else repr(value)

    def stop(*arguments, **named):
        raise Asked([shown(argument) for argument in (*arguments, *named.values())])

    def ask(line):
        with pytest.MonkeyPatch.context() as patch:
            for module, name in [(law, "laws")] if line.startswith("laws") else holders:
                patch.setattr(module, name, stop)
            try:
                return outcome(line)
            except Asked as asked:
                return None, "", asked.args

    entries = {"collect": dispatch.collect, "bend": bending.bend}
    modules = [
        module
        for name, module in sys.modules.items()
        if name.startswith(("cfst.api.export", "cfst_solvers", "cfst_validation"))
    ]
    holders = [(m, name) for m in modules for name, entry in entries.items() if vars(m).get(name) is entry]
    return ask


def samples(name, option):
    """The ways to give an option, and whether they are meant to be refused."""
    flag = next(flag for flag in option.opts if flag.startswith("--"))
    if option.is_flag:
        on_by_default = option.secondary_opts and flag in ("--filled", "--curves")
        return [option.secondary_opts[0] if on_by_default else flag], flag in REFUSED
    if option.name in FIELDS:
        return [f"{flag} {WRONG[option.type.name]}"], True
    sample = SAMPLES.get(f"{name} {flag}") or SAMPLES.get(flag)
    assert sample, f"{flag} is new: add a sample for it"
    return [f"{flag} {value}" for value in ([sample] if isinstance(sample, str) else sample)], flag in REFUSED


def with_option(use, option, words):
    """The use, with `words` in place of any value that it gave the option."""
    for flag in () if option.is_flag else option.opts:
        use = re.sub(rf"(?<!\S){flag} \S+", "", use)
    return f"{use} {words}"


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in SLOW])
def test_every_option_has_an_effect_or_says_why_not(name, outcome, request):
    assert name in USES, f"{name} is new: add a use of it"
    options = [option for option in options_of(name) if option.opts[0] not in PERMITS]
    usual = {use: outcome(f"{name} {use}") for use in USES[name]}
    question = request.getfixturevalue("question")  # only now is every module that holds a solver imported
    ignored, working = [], set()
    for use, (status, printed, _) in usual.items():
        assert status == 0, printed
        asked = question(f"{name} {use}")
        assert question(f"{name} {use}") == asked, "it varies by itself, so this test could not fail"
        assert outcome(f"{name} {use}") == usual[use], "it varies by itself, so this test could not fail"
        for option in options:
            if option.name in FREE_TEXT or (option.is_flag and option.opts[0] in use.split()):
                working.add(option.name)
                continue
            if option.name in FIELDS and option.name != "Es" and use != USES["run"][0]:
                working.add(option.name)
                continue  # the specimen's flags all go one way, so beyond `run` one stands for them
            ways, refused = samples(name, option)
            for words in (way for way in ways if way not in use):
                line = f"{name} {with_option(use, option, words)}"
                before, after = asked, question(line)
                if after == asked and asked[0] is None:
                    before, after = usual[use], outcome(line)
                if after == before:
                    ignored.append(line)
                elif refused or (after[0] != 2 and (after[2] != before[2] or "Note:" not in after[1])):
                    working.add(option.name)
    assert not ignored, "\n".join(ignored)
    assert [option.name for option in options if option.name not in working] == [], "never did anything"


@pytest.mark.parametrize(
    ("name", "flag"), [(name, o.opts[0]) for name in USES for o in options_of(name) if o.opts[0] in PERMITS]
)
def test_a_permission_lets_a_command_run_again(name, flag, outcome):
    line = f"{name} {USES[name][0]}" + ("" if "out." in USES[name][0] else " --csv out.csv")
    assert outcome(line, keep=True)[0] == 0
    assert outcome(line, keep=True)[0] == 2
    assert outcome(f"{line} {flag}")[0] == 0


@pytest.mark.parametrize("name", SLOW)
def test_a_slow_command_reads_every_option(name):
    tree = ast.parse(inspect.getsource(inspect.getmodule(cli.get_command(click.Context(cli), name).callback)))
    function = next(node for node in tree.body if getattr(node, "name", "") == "command")
    nodes = [node for statement in function.body for node in ast.walk(statement)]
    read = {node.id for node in nodes if isinstance(node, ast.Name)}
    read |= {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert [option.name for option in options_of(name) if option.name not in read] == []


def test_a_flag_given_twice_is_pointed_out(command):
    assert "--fc is given 2 times" in command(f"run {TUBE} --fc 50 --model han").stderr


@pytest.mark.parametrize(
    ("line", "idle"),
    [
        (f"run {COLUMN} --stations 9", "--stations"),
        (f"run {COLUMN} --max-strain 0.05", "--max-strain"),
        (f"run {TUBE} --hinge-length 2", "--hinge-length"),
        (f"run {TUBE} --L 1000 --setup cantilever --strain-limit 0.01", "--strain-limit"),
        (f"laws {TUBE} --unloading", "--unloading"),
        (f"moment-curvature {COLUMN}", "--L, --e"),
        (f"interaction {TUBE} --L 3000 --points 3", "--L"),
    ],
)
def test_an_option_that_the_solver_has_no_use_for_is_pointed_out(line, idle, command):
    done = command(f"{line} --model han")
    assert done.exit_code == 0
    assert re.search(f"Note: {idle} ha(s|ve) no effect", done.stderr)


def test_every_option_of_a_model_has_a_flag():
    assert set(OPTIONS) <= {option.name for option in options_of("run")}
