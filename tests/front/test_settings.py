"""A setting is stated once, in `Settings`. These fail if a function, a flag or the manual falls behind it."""

import inspect
import json
import re
from dataclasses import fields
from pathlib import Path

import click
import pytest

import cfst
from cfst.cli.main import cli
from cfst_solvers.settings import DEFAULTS, SETTINGS, Settings
from cfst_solvers.setups import interaction as diagrams
from docs.generate.fields import settings_table

TUBE = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
FUNCTIONS = (
    *("simulate", "to_opensees"),
    *("moment_curvature", "bending_capacity", "interaction", "biaxial_interaction"),
)
# What each function has no use for. A new setting goes into its signature, or here.
LEFT_OUT = {
    "simulate": "curvatures curves",
    "to_opensees": "points stations hinge_length curvatures curves",
    "moment_curvature": "solver stations max_strain hinge_length strains curves",
    "bending_capacity": (
        "solver points stations max_strain stop_fraction hinge_length strains curvatures curves"
    ),
    "interaction": "max_strain stop_fraction hinge_length strains curvatures curves",
    "biaxial_interaction": "solver stations max_strain stop_fraction hinge_length strains curvatures curves",
}
# The same for the commands that have no function's keywords to follow.
NO_FLAG = {
    "run": "curvatures",
    "sweep": "curvatures",
    "validate": "points max_strain stop_fraction strains curvatures curves",
    "compare": "max_strain stop_fraction strains curvatures curves",
    "fit": "max_strain stop_fraction strains curvatures curves",
}
OWN_DEFAULTS = {
    ("to_opensees", "mesh"): None,
    ("interaction", "points"): 41,
    ("biaxial_interaction", "points"): 49,
}
UNUSUAL = {
    "solver": "stub",
    "points": 7,
    "mesh": 9,
    "stations": 11,
    "strain_limit": 0.01,
    "max_strain": 0.03,
    "stop_fraction": 0.7,
    "hinge_length": 2.0,
    "strains": (0.001,),
    "curvatures": (1e-5,),
    "curves": False,
}


def keywords(function):
    parameters = inspect.signature(getattr(cfst, function)).parameters
    return {name: parameter.default for name, parameter in parameters.items() if name in SETTINGS}


def flags(command):
    return {each.name: each for each in cli.get_command(click.Context(cli), command).params}


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_function_names_each_setting_with_its_default(function):
    wanted = {name: DEFAULTS[name] for name in SETTINGS if name not in LEFT_OUT[function].split()}
    wanted |= {name: default for (owner, name), default in OWN_DEFAULTS.items() if owner == function}
    assert keywords(function) == wanted


class Made(BaseException):
    """Stops a function once it has made its settings."""


@pytest.mark.parametrize("function", FUNCTIONS)
def test_each_keyword_reaches_the_settings(function, monkeypatch, tmp_path):
    def stop(settings):
        raise Made(settings)

    monkeypatch.setattr(Settings, "__post_init__", stop)
    given = {name: UNUSUAL[name] for name in keywords(function)}
    path = [tmp_path / "stub.py"] if function == "to_opensees" else []
    with pytest.raises(Made) as made:
        getattr(cfst, function)(TUBE, *path, model="han", **given)
    assert {name: getattr(made.value.args[0], name) for name in given} == given


@pytest.mark.parametrize("function", [name for name in FUNCTIONS if name != "bending_capacity"])
def test_a_docstring_describes_each_setting_once(function):
    arguments = inspect.getdoc(getattr(cfst, function)).split("Args:")[1].split("\n\n")[0]
    described = re.findall(r"^    (\w+):", arguments, re.MULTILINE)
    assert sorted(name for name in described if name in SETTINGS) == sorted(keywords(function))


@pytest.mark.parametrize(
    ("command", "function"),
    [("opensees", "to_opensees"), ("moment-curvature", "moment_curvature"), ("interaction", "interaction")],
)
def test_a_command_has_a_flag_for_each_setting_of_its_function(command, function):
    assert flags(command).keys() & SETTINGS.keys() == keywords(function).keys()


@pytest.mark.parametrize("command", NO_FLAG)
def test_the_other_commands_have_a_flag_for_each_setting(command):
    assert SETTINGS.keys() - flags(command).keys() == set(NO_FLAG[command].split())


def test_the_help_of_a_flag_shows_its_default():
    assert flags("run")["hinge_length"].help.endswith("in section depths.  [default: 1]")
    assert flags("run")["max_strain"].help == "Carry a stub's curve on to this strain."
    points = f"[default: {diagrams.DIAGRAM_POINTS}, or {diagrams.CONTOUR_POINTS} if biaxial]"
    assert flags("interaction")["points"].help.endswith(points)


def test_a_study_file_takes_every_setting_and_flags_override_it(command, tmp_path):
    assert UNUSUAL.keys() == {each.name for each in fields(Settings)}, "add a value for the new setting"
    settings = UNUSUAL | {"curvatures": ()}  # only a section follows curvatures
    entries = "".join(f"{name} = {json.dumps(value)}\n" for name, value in settings.items())
    (tmp_path / "study.toml").write_text(
        f'model = "han"\n[settings]\n{entries}[specimen]\nshape = "circular"\nD = 140\nt = 4\nfy = 355\n'
        "[vary]\nfc = [30, 40]\n"
    )
    assert command("sweep study.toml --mesh 12 --jobs 1").exit_code == 0
    recorded = json.loads(cfst.load(tmp_path / "study.h5").provenance["settings"])
    assert recorded == json.loads(json.dumps(settings | {"mesh": 12}))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"solver": "membr"}, "unknown solver 'membr'. Did you mean 'member'"),
        ({"points": 2}, "points = 2 must be a whole number from 3 to 100,000"),
        ({"mesh": 40.0}, "mesh = 40.0 must be a whole number from 4 to 400"),
        ({"strain_limit": None}, "strain_limit is missing"),
        ({"strain_limit": 0.05, "max_strain": 0.04}, "max_strain = 0.04 must lie between 0.05 and 0.5"),
        ({"stop_fraction": 1}, "stop_fraction = 1 must lie between 0 and 0.99 (a share of the peak)"),
        ({"curvatures": "0.02x2"}, "curvatures reaches 0.02, which is over 0.005 (in 1/mm, not 1/m)"),
        ({"curves": "no"}, "curves = 'no' must be true or false"),
    ],
)
def test_a_value_outside_its_limits_is_refused(given, message):
    with pytest.raises(cfst.InputError, match=re.escape(message)):
        Settings(**given)


def test_the_manual_has_the_present_table():
    page = Path(__file__).parents[2] / "docs" / "how-to" / "columns.md"
    assert settings_table() in page.read_text(encoding="utf-8"), "run `python -m docs.generate fields`"
