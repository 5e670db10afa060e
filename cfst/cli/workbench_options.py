"""Options that validate, compare and fit share."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import MODEL_PART_FLAGS, Command, flags, given
from cfst.cli.table_options import table_arguments

if TYPE_CHECKING:
    from fibre.model import Model

SOME_FAILED = 1
CURVE_KEYS = ("N", "strain", "shortening", "um")
PEAK_SETTINGS = ("solver", "mesh", "stations", "strain_limit", "hinge_length")
FILE = click.Path(dir_okay=False, path_type=Path)

overwrite_option = click.option("--overwrite", is_flag=True, help="Replace an existing CSV or model file.")
keep_option = click.option(
    "--keep",
    multiple=True,
    type=click.Choice(["spikes", "noise", "slack", "units"]),
    help="Leave this in a measured curve as it was read. May be repeated.",
)


def models_options(command: Command) -> Command:
    """Add a --model that may be repeated, and the flags that replace parts; read them with `models_from`."""
    text = "A name from `cfst models`, or a .py or .toml model file. May be repeated."
    option = click.option("--model", "models", multiple=True, metavar="NAME", help=text)
    return option(flags(MODEL_PART_FLAGS)(command))


def models_from(options: dict[str, Any]) -> "list[Model]":
    """The models named, each with the parts replaced; empty if no option speaks of a model."""
    from fibre.models import get_model

    parts = given(MODEL_PART_FLAGS, options)
    names = options["models"] or ([None] if parts else [])
    return [get_model(name).replace(**parts) for name in names]


def reading_arguments(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """--map and --units, split by the fields they name into those for a curve and those for a table."""
    arguments = table_arguments(options)
    curve, table = {}, {}
    for name in ("columns", "units"):
        pairs = (arguments.get(name) or {}).items()
        curve[name] = {key: value for key, value in pairs if key in CURVE_KEYS} or None
        table[name] = {key: value for key, value in pairs if key not in CURVE_KEYS} or None
    return curve, table
