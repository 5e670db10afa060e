"""The options of every command that reads a specimen table or a measured curve."""

from typing import Any

import click

from cfst.cli.options import Command, given_units
from cfst.cli.unit_options import (
    output_units_option,
    parse_pairs,
    refuse_idle_units,
    stated_units,
    units_option,
)
from cfst_common.errors import InputError


def reading_options(command: Command) -> Command:
    """Add --sheet, --map and --units; read them with `table_arguments`."""
    sheet = click.option("--sheet", metavar="NAME", help="Sheet of a workbook, or `all`.")
    columns = click.option(
        "--map",
        "columns",
        metavar="FIELD=HEADING",
        multiple=True,
        help='Which column holds a field, such as N_test="Peak load". Repeatable.',
    )
    return sheet(columns(units_option(command)))


def table_options(command: Command) -> Command:
    """The same with --output-units, for a command whose output has units; read it with `output_units`."""
    return reading_options(output_units_option(command))


def table_arguments(options: dict[str, Any]) -> dict[str, Any]:
    """The `sheet`, `columns` and `units` arguments of the readers."""
    return {
        "sheet": options.get("sheet"),
        "columns": parse_pairs("--map", options.get("columns") or ()),
        "units": stated_units(options) or None,
    }


def refuse_table_options(options: dict[str, Any]) -> None:
    """Call this when the specimen is given by flags and there is no table."""
    if options.get("sheet") is not None or options.get("columns"):
        raise InputError("--sheet and --map describe a table, and none was given")
    refuse_idle_units(given_units(options), options)


def echo_notes(table: Any) -> None:
    """Print how a table or curve was read, on standard error. Rows from no file have nothing to say."""
    for note in getattr(table, "notes", ()):
        click.echo(note, err=True)
