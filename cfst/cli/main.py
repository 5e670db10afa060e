"""The command group. Each subcommand lives in its own module and loads only when asked for."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from cfst.cli.subcommand import Subcommand
from cfst.output.exit_status import INTERRUPTED, NOTHING_RUN
from cfst.version import __version__
from cfst_common.errors import CfstError, unknown_name
from cfst_common.text import SPELL_OUT
from cfst_fibre.fields import FIELDS

# Each module under cfst.cli defines `command`, and imports nothing heavy until it runs.
COMMANDS = (
    "demo",
    "run",
    "moment-curvature",
    "interaction",
    "capacity",
    "validate",
    "compare",
    "fit",
    "anchor",
    "calibrate",
    "reliability",
    "sweep",
    "show",
    "plot",
    "export",
    "laws",
    "opensees",
    "models",
)
_SPELLINGS = {name.lower(): name for name in FIELDS}


def _canonical(flag: str) -> str:
    """The spelling of a flag typed in another case, or with underscores: --d is --D."""
    return _SPELLINGS.get(flag.lower().replace("-", "_"), flag).replace("_", "-")


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise click.UsageError(str(unknown_name("command", cmd_name, COMMANDS)), ctx)
        return Subcommand.like(cmd_name, import_module(f"cfst.cli.{cmd_name.replace('-', '_')}").command)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (CfstError, OSError) as error:
            named = isinstance(error, OSError) and error.filename
            cause = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and named else error
            click.echo(f"Error: {cause}", err=True)
            ctx.exit(NOTHING_RUN)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(
    cls=Commands,
    context_settings={
        "help_option_names": ["-h", "--help"],
        "max_content_width": 100,
        "token_normalize_func": _canonical,
    },
)
@click.version_option(__version__, prog_name="cfst")
def cli() -> None:
    """Fibre-element analysis of concrete-filled steel tube columns.

    Units are mm, MPa, kN and kN·m, or with --units us inches, ksi, kips and kip·ft. Strain is a plain ratio,
    and compression is positive.

    \b
    Examples:
      cfst demo
      cfst run --shape circular --D 140 --t 4 --fy 355 --fc 40 --L 2000 --e 20
      cfst run tests.xlsx -o results.h5 --csv results.csv

    Exit status: 0 if every row was solved, 1 if some failed, 2 if nothing could be run.
    """


def main() -> None:
    # A Windows console or pipe may not have ξ or µ; they are then spelt out.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELL_OUT)
    # Importing Numba makes many lasting objects, and searching them for garbage, then and at exit, is slow.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        cli(prog_name="cfst")
    except SystemExit as end:
        if end.code != INTERRUPTED:
            raise
        # A solver's thread may still be inside the compiler or a kernel, and Python would wait for it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(INTERRUPTED)
