"""What a release made public stays public: names, arguments and their defaults, commands and flags."""

import dataclasses
import inspect
import json
from pathlib import Path
from typing import get_args

import click
import pytest

import cfst
from cfst.cli.main import COMMANDS, cli
from cfst_fibre.geometry.shapes import SHAPES
from cfst_fibre.models.lookup import MODELS
from cfst_materials.registry import PARTS
from cfst_validation.codes import METHODS

PINNED = Path(__file__).with_name("public-interface.json")
MADE_BY_USERS = ("Specimen", "Section", "Region", "Bar", "Column")
SPECIMEN_MEMBERS = ("replace", "As", "Ac", "Is", "Ic", "strengths", "member_type")


def arguments(function):
    """Each with its position, unless it is keyword-only, and its default."""
    return [
        f"{'*' if p.kind is p.KEYWORD_ONLY else '**' if p.kind is p.VAR_KEYWORD else f'{i}:'}{p.name}"
        + ("" if p.default is p.empty else f"={p.default!r}")
        for i, p in enumerate(inspect.signature(function).parameters.values())
    ]


def members(name, instance, only=None):
    fields = (
        [field.name for field in dataclasses.fields(instance)] if dataclasses.is_dataclass(instance) else []
    )
    public = only or sorted({member for member in [*dir(instance), *fields] if not member.startswith("_")})
    methods = {member: getattr(type(instance), member, None) for member in public}
    own = {member: method for member, method in methods.items() if inspect.isroutine(method)}
    return {f"{name} has": list(public)} | {
        f"{name}.{member}": arguments(method) for member, method in own.items()
    }


def interface():
    stub = cfst.Specimen(shape="circular", D=165, t=3, fy=350, fc=45, N_test=1700)
    tests, curve = cfst.paper_tests(), cfst.simulate(stub)
    found = {"cfst": cfst.__all__, "models": list(MODELS), "methods": list(METHODS), "shapes": list(SHAPES)}
    found |= {f"{slot} parts": list(parts) for slot, parts in PARTS.items()}
    found |= {
        f"parameters of {name}": list(model.parameters)
        for name, model in MODELS.items()
        if name != "calibrated"
    }
    for name in cfst.__all__:
        if inspect.isfunction(getattr(cfst, name)) or name in MADE_BY_USERS:
            found[name] = arguments(getattr(cfst, name))
    found |= members("Specimen", stub, SPECIMEN_MEMBERS)
    for name, instance in {
        "Result": curve,
        "Results": cfst.run([stub]),
        "Model": cfst.get_model(),
        "Law": cfst.laws(stub).steel,
        "Laws": cfst.laws(stub),
        "fibres()": curve.fibres(),
        "validate()": cfst.validate([stub], model="han"),
        "compare()": cfst.compare({"strain": curve.strain, "N": curve.N}, stub),
        "fit()": cfst.fit(tests[:5], parameters="fc_factor", model="han", folds=0),
        "capacity()": cfst.capacity(stub, method="ec4"),
        "capacity() of a table": cfst.capacity([stub], method="ec4"),
        "column_curves()": cfst.column_curves(stub, method="ec4", points=5),
        "measured_tests()": cfst.measured_tests(),
        "analyse_curve()": cfst.analyse_curve(cfst.simulate(stub.replace(setup="cantilever", L=1000))),
        "reliability()": cfst.reliability(tests[:20], method="ec4"),
    }.items():
        found |= members(name, instance)
    for name in COMMANDS:
        parameters = cli.get_command(click.Context(cli), name).params
        found[f"cfst {name}"] = [flag for p in parameters for flag in (*p.opts, *p.secondary_opts)]
    return found


def test_the_interface_is_the_pinned_one():
    pinned, found = json.loads(PINNED.read_text(encoding="utf-8")), interface()

    def missing(these, those):
        return [
            f"{key}: {item}"
            for key, items in these.items()
            for item in items
            if item not in those.get(key, ())
        ]

    assert missing(pinned, found) == [], "released, so it must stay"
    assert missing(found, pinned) == [], f"new, so add it to {PINNED.name}"


def our_classes_in(annotation):
    if inspect.isclass(annotation) and annotation.__module__.startswith("cfst"):
        yield annotation
    for argument in get_args(annotation):
        yield from our_classes_in(argument)


def returned_by(public):
    """Our classes that a function returns, or that a class's public methods do."""
    functions = [public]
    if inspect.isclass(public):
        methods = inspect.getmembers(public, inspect.isfunction)
        functions = [method for name, method in methods if name == "__getitem__" or name[0] != "_"]
    for function in functions:
        annotation = function.__annotations__.get("return")
        if isinstance(annotation, str):
            annotation = function.__globals__.get(annotation)
        yield from our_classes_in(annotation)


def test_every_class_that_users_are_given_is_public():
    public = [getattr(cfst, name) for name in cfst.__all__]
    returned = {kind for each in public for kind in returned_by(each)}
    assert cfst.Fibres in returned
    assert returned - set(public) == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_with_an_example(name, command):
    text = command(name, "--help").output
    assert "Examples:" in text
    assert f"  cfst {name}" in text


@pytest.mark.parametrize(
    ("arguments", "suggestion"),
    [
        ("valdate", "'validate'"),
        ("run examples/columns.csv --model zhuo", "'zhou'"),
        ("run examples/columns.csv --steel rasmusen", "'rasmussen'"),
        ("run examples/columns.csv --solver membr", "'member'"),
        ("run examples/columns.csv --poinst 3", "--points"),
        ("run --shape circlar --D 140 --t 4 --fy 355 --fc 40", "'circular'"),
        ("capacity examples/columns.csv --method ec-4", "'ec4'"),
    ],
)
def test_a_misspelt_name_gets_a_suggestion(arguments, suggestion, command):
    outcome = command(*arguments.split())
    assert outcome.exit_code == 2
    assert suggestion in outcome.output.split("Did you mean")[1].split("Choose from")[0]


def test_the_frozen_model_gives_what_it_was_released_with():
    """A regression pin, not a check of the physics: `calibrated-1` must never move."""
    tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
    box = cfst.Specimen(shape="rectangular", D=150, B=250, t=3, fy=460, fu=540, fc=80)
    cases = [each.replace(L=L, e=e) for each in (tube, box) for L, e in ((420, 0), (3000, 0), (2000, 20))]
    assert cfst.run(cases, model="calibrated-1").N_max == pytest.approx(
        [1513.4, 859.3, 673.2, 3759.4, 2857.7, 2210.9], rel=1e-3
    )
