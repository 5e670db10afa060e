"""The options of every command that reads a specimen table or a measured curve."""

import re
from typing import Any

import click

from cfst.cli.options import Command
from materials.errors import InputError


def table_options(command: Command) -> Command:
    """Add --sheet, --map and --units; read them with `table_arguments`."""
    sheet = click.option("--sheet", metavar="NAME", help="Sheet of a workbook, or `all`.")
    columns = click.option(
        "--map",
        "columns",
        metavar="FIELD=HEADING",
        multiple=True,
        help='Which column holds a field, such as N_test="Peak load". Repeatable.',
    )
    units = click.option(
        "--units",
        metavar="FIELD=UNIT",
        multiple=True,
        help="Unit of a column, such as Es=GPa, or of a kind, such as length=in. Repeatable.",
    )
    return sheet(columns(units(command)))


def table_arguments(options: dict[str, Any]) -> dict[str, Any]:
    """The `sheet`, `columns` and `units` arguments of the readers."""
    return {
        "sheet": options.get("sheet"),
        "columns": parse_pairs("--map", options.get("columns") or ()),
        "units": parse_pairs("--units", options.get("units") or ()),
    }


def parse_pairs(flag: str, texts: tuple[str, ...]) -> dict[str, str] | None:
    """("a=b,c=d", "e=f") as a dictionary. A comma that no `name=` follows belongs to the value."""
    pairs: dict[str, str] = {}
    for text in texts:
        for pair in re.split(r",(?=\s*[\w/]+\s*=)", text):
            name, equals, value = (part.strip() for part in pair.partition("="))
            if not name or not equals:
                raise InputError(f"{flag} {pair!r} must have the form FIELD=VALUE")
            if pairs.setdefault(name, value) != value:
                raise InputError(f"{flag} gives {name} twice: {pairs[name]!r} and {value!r}")
    return pairs or None


def echo_notes(table: Any) -> None:
    """Print how a table or curve was read, on standard error. Rows from no file have nothing to say."""
    for note in getattr(table, "notes", ()):
        click.echo(note, err=True)
