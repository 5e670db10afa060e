"""How `validate`, `compare` and `fit` are given measured curves, and told how to clean them."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.messages import note_idle
from cfst.cli.options.groups import Decorator, option, option_group
from cfst.cli.options.tables import TableOptions
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst.results.library import Library
    from cfst_fibre.specimens.specimen import Specimen

keep_option = click.option(
    "--keep",
    multiple=True,
    type=click.Choice(["order", "spikes", "signs", "unloading", "noise", "slips", "slack", "units", "all"]),
    help="Leave this in a measured curve as it was read. May be repeated.",
)
reversal_option = click.option(
    "--reversal",
    type=float,
    metavar="SHARE",
    help="The least step back that is a turning point, as a share of the deformation's range, such as 0.02.",
)


def rig_option(default: str) -> Decorator:
    text = f"Take the machine's flexibility out of a record made between its platens.  [default: {default}]"
    return click.option("--remove-rig/--no-remove-rig", default=None, help=text)


@option_group
class CurveOptions:
    bundled: bool = option(
        "--library",
        is_flag=True,
        help="In place of TABLE, take the bundled specimens that have measured curves.",
    )
    curve: tuple[str, ...] = option(
        "--curve",
        multiple=True,
        metavar="[ID=]FILE",
        help="A measured curve, or a folder of them, each named after its specimen. May be repeated.",
    )
    curve_sheet: str | None = option(
        "--curve-sheet", metavar="NAME", help="The curves' sheet; --sheet is the table's."
    )

    def files(self) -> dict[str, Path]:
        """Each curve's file, by its specimen's id."""
        from cfst.api.library import curve_files

        return curve_files(self.curve)

    def library(
        self,
        tests: "Path | list[Specimen] | None",
        files: dict[str, Path],
        reading: TableOptions,
        flag_units: Mapping[str, str],
    ) -> "Library":
        """The tests of a table, a folder, --library or flags, with their curves. Says how they were read."""
        from cfst.api.library import as_library
        from cfst.results.library import BUNDLED

        if self.bundled and (tests is not None or files):
            raise InputError(
                "--library takes the place of a table, a specimen and curves; give one or the other"
            )
        arguments: Mapping[str, Any]
        if isinstance(tests, Path):
            arguments = reading.arguments()
        else:
            arguments = reading.curve_arguments(flag_units, any_curve=bool(files))
        library = as_library(
            BUNDLED if self.bundled else tests, files, curve_sheet=self.curve_sheet, **arguments
        )
        if not files and not (isinstance(tests, Path) and tests.is_dir()):
            note_idle("no curve is given", curve_sheet=self.curve_sheet)
        for note in library._notes() if tests else ():
            click.echo(note, err=True)
        return library
