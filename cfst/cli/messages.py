"""What every command says beside its results: notes, and its exit status."""

from typing import NoReturn

import click

SOME_FAILED = 1
NOTHING_RUN = 2
INTERRUPTED = 130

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


def exit_with(status: int) -> NoReturn:
    click.get_current_context().exit(status)


def exit_for_rows(solved: int, count: int) -> NoReturn:
    if not solved:
        exit_with(NOTHING_RUN)
    exit_with(SOME_FAILED if solved < count else 0)
