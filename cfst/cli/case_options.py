"""How `show`, `plot` and `export` name a results file and choose cases from it."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cfst.cli.options import FILE, Command
from cfst.cli.unit_options import stored_units_option
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst.results.results import Results


def case_options(command: Command) -> Command:
    """Add `output_units`, and `file`, `ids` and `positions`, which are read with `chosen_cases`."""
    command = stored_units_option(command)
    by_position = "Only the case at this position, counting from 0. May be repeated."
    command = click.option("--position", "positions", type=int, multiple=True, metavar="N", help=by_position)(
        command
    )
    command = click.option(
        "--id", "ids", multiple=True, metavar="ID", help="Only this case. May be repeated."
    )(command)
    return click.argument("file", type=FILE)(command)


def chosen_cases(file: Path, ids: tuple[str, ...], positions: tuple[int, ...]) -> "Results":
    from cfst.api.batches import load

    if ids and positions:
        raise InputError("choose cases either by --id or by --position")
    results = load(file)
    try:
        return results[ids or positions] if ids or positions else results
    except (KeyError, IndexError) as error:
        raise InputError(f"{file}: {error}") from error
