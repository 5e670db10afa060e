"""What every command says beside its results: notes, the files written, and its exit status."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import click

if TYPE_CHECKING:
    from cfst.results.tabular import Tabular

MOST_REMARKS = 20
WARNINGS_IF_SAVED = 5


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def note(text: str) -> None:
    click.echo(f"Note: {text}.", err=True)


def note_idle(reason: str, /, **flags: object) -> None:
    """Say so if any of these flags was given, since it can have no effect."""
    if idle := [flag_for(name) for name, value in flags.items() if value not in (None, ())]:
        note(f"{', '.join(idle)} {'has' if len(idle) == 1 else 'have'} no effect, because {reason}")


def echo_notes(table: object) -> None:
    """Print how a table or curve was read, on standard error. Rows from no file have nothing to say."""
    for line in getattr(table, "notes", ()):
        click.echo(line, err=True)


def echo_written(path: Path) -> None:
    click.echo(f"Wrote {path}", err=True)


def write_tables(
    result: "Tabular", paths: Mapping[str, Path | None], units: str | None, overwrite: bool
) -> None:
    """Write each of the result's tables that has a path."""
    for table, path in paths.items():
        if path is not None:
            result.to_table(path, table, units=units, overwrite=overwrite)
            echo_written(path)


def exit_with(status: int) -> NoReturn:
    click.get_current_context().exit(status)
