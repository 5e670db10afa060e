"""Options that validate, compare and fit share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import MODEL_PART_FLAGS, Command, Listed, flags, given, note_idle
from cfst.cli.table_options import refuse_table_options, table_arguments
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst.results.library import Library
    from cfst_fibre.models.model import Model
    from cfst_fibre.specimens.specimen import Specimen

SOME_FAILED = 1
PEAK_SETTINGS = ("solver", "mesh", "stations", "strain_limit", "hinge_length")
FILE = click.Path(dir_okay=False, path_type=Path)

overwrite_option = click.option("--overwrite", is_flag=True, help="Replace an existing table or model file.")
keep_option = click.option(
    "--keep",
    multiple=True,
    type=click.Choice(["spikes", "noise", "slack", "units"]),
    help="Leave this in a measured curve as it was read. May be repeated.",
)
curve_option = click.option(
    "--curve",
    "curves",
    multiple=True,
    metavar="[ID=]FILE",
    help="A measured curve, or a folder of them, each named after its specimen. May be repeated.",
)
curve_sheet_option = click.option(
    "--curve-sheet", metavar="NAME", help="The curves' sheet; --sheet is the table's."
)
library_option = click.option(
    "--library", is_flag=True, help="In place of TABLE, take the bundled specimens that have measured curves."
)


def rig_option(default: str) -> Callable[[Command], Command]:
    text = f"Take the machine's flexibility out of a record made between its platens.  [default: {default}]"
    return click.option("--remove-rig/--no-remove-rig", default=None, help=text)


def models_options(command: Command) -> Command:
    """Add a --model that may be repeated, and the flags that replace parts; read them with `models_from`."""
    text = "A name from `cfst models`, or a .py or .toml model file; LABEL is your own. May be repeated."
    option = click.option(
        "--model", "models", multiple=True, metavar="[LABEL=]NAME", help=text, cls=Listed, heading="Model"
    )
    return option(flags(MODEL_PART_FLAGS)(command))


def models_from(options: dict[str, Any]) -> "dict[str, Model]":
    """The models named, by label, each with the parts replaced; empty if no option speaks of a model."""
    from cfst_fibre.models.labels import labelled_models
    from cfst_fibre.models.lookup import get_model

    parts, models = given(MODEL_PART_FLAGS, options), []
    for entry in options["models"] or ([""] if parts else []):
        label, _, name = ("", "", entry) if Path(entry).is_file() else entry.rpartition("=")
        models.append(get_model(name if entry else None).replace(name=label.strip() or None, **parts))
    return labelled_models(models, default=())


def library_from(
    tests: "Path | list[Specimen] | None", curves: dict[str, Path], options: dict[str, Any]
) -> "Library":
    """The tests of a table, a folder, --library or flags, with their curves. Says how they were read."""
    from cfst.api.library import as_library
    from cfst.results.library import BUNDLED

    if options["library"] and (tests is not None or curves):
        raise InputError("--library takes the place of a table, a specimen and curves; give one or the other")
    if isinstance(tests, Path):
        reading = table_arguments(options)
    else:
        reading = curve_arguments(options, any_curve=bool(curves))
    library = as_library(
        BUNDLED if options["library"] else tests, curves, curve_sheet=options["curve_sheet"], **reading
    )
    if not curves and not (isinstance(tests, Path) and tests.is_dir()):
        note_idle(options, ["curve_sheet"], "no curve is given")
    for note in library._notes() if tests else ():
        click.echo(note, err=True)
    return library


def curve_arguments(options: dict[str, Any], *, any_curve: bool = True) -> dict[str, Any]:
    """`columns` and `units` where there is no table. What is not for a curve must describe a flag."""
    from cfst.reading.arguments import split_reading

    arguments = table_arguments(options)
    for_curve, rest = (
        split_reading(arguments["columns"], arguments["units"]) if any_curve else ({}, arguments)
    )
    units = tuple(f"{name}={unit}" for name, unit in (rest["units"] or {}).items())
    refuse_table_options(options | {"columns": rest["columns"], "units": units})
    return for_curve
