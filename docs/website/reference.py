"""The reference pages that are made from the code: the commands' help and the public docstrings."""

import inspect
from collections.abc import Iterable, Iterator
from typing import Any, get_args

import click

import cfst
from cfst.cli.main import cli

_PACKAGES = ("cfst", "cfst_common", "cfst_materials", "cfst_fibre", "cfst_solvers", "cfst_validation")
_BUILT_BY_USERS = ("Bar", "Column", "Region", "Section", "Specimen")


def _ours(annotation: Any) -> Iterator[type]:
    if inspect.isclass(annotation) and annotation.__module__.split(".")[0] in _PACKAGES:
        yield annotation
    for argument in get_args(annotation):
        yield from _ours(argument)


def _returned_by(public: Any) -> Iterator[type]:
    """Our classes that a function returns, or that a class's public methods do."""
    functions = [public]
    if inspect.isclass(public):
        members = inspect.getmembers(public, inspect.isfunction)
        functions = [member for name, member in members if name == "__getitem__" or name[0] != "_"]
    for function in functions:
        annotation = function.__annotations__.get("return")
        if isinstance(annotation, str):
            annotation = function.__globals__.get(annotation)
        yield from _ours(annotation)


def result_classes() -> list[type]:
    """The classes that users get from the public names, but that `cfst` does not export."""
    found = [getattr(cfst, name) for name in cfst.__all__]
    for public in found:
        found += [kind for kind in dict.fromkeys(_returned_by(public)) if kind not in found]
    return sorted(found[len(cfst.__all__) :], key=lambda kind: kind.__name__)


def _docstrings(title: str, introduction: str, paths: Iterable[str]) -> str:
    blocks = [f"# {title}", introduction]
    for path in paths:
        home, name = path.rsplit(".", 1)
        options = {"show_root_full_path": home == "cfst", "merge_init_into_class": name in _BUILT_BY_USERS}
        blocks.append(f"::: {path}\n    options: {options}")
    return "\n\n".join(blocks)


def _commands() -> str:
    top = click.Context(cli, info_name="cfst", terminal_width=96, **cli.context_settings)
    blocks = ["# Commands", f"```text\n{cli.get_help(top)}\n```"]
    for name in cli.list_commands(top):
        command = cli.get_command(top, name)
        text = command.get_help(click.Context(command, top, info_name=name))
        blocks += [f"## cfst {name}", f"```text\n{text}\n```"]
    return "\n\n".join(blocks)


def pages() -> dict[str, str]:
    classes = [f"cfst.{name}" for name in cfst.__all__ if inspect.isclass(getattr(cfst, name))]
    functions = [f"cfst.{name}" for name in cfst.__all__ if f"cfst.{name}" not in classes]
    results = [f"{kind.__module__}.{kind.__name__}" for kind in result_classes()]
    units = "Units are mm, MPa, kN and kN·m unless stated. The examples follow `import cfst`."
    return {
        "commands": _commands(),
        "functions": _docstrings("Python functions", units, functions),
        "classes": _docstrings("Python classes", units, classes),
        "results": _docstrings(
            "Other results", "Functions return these classes; you never build one.", results
        ),
    }
