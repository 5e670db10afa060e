"""The reference pages that are made from the code: the commands' help and the public docstrings."""

import inspect
from collections.abc import Iterable

import click

import cfst
from cfst.cli.main import cli

_BUILT_BY_USERS = ("Bar", "Column", "Region", "Section", "Specimen")


def _docstrings(title: str, introduction: str, paths: Iterable[str]) -> str:
    blocks = [f"# {title}", introduction]
    for path in paths:
        name = path.removeprefix("cfst.")
        options = {"show_root_full_path": True, "merge_init_into_class": name in _BUILT_BY_USERS}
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
    units = "Units are mm, MPa, kN and kN·m unless stated. The examples follow `import cfst`."
    return {
        "commands": _commands(),
        "functions": _docstrings("Python functions", units, functions),
        "classes": _docstrings("Python classes", units, classes),
    }
