"""cfst compare"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import SETTINGS_FLAGS, SPECIMEN_FLAGS, flags, given, specimen_from
from cfst.cli.table_options import echo_notes, table_options
from cfst.cli.workbench_options import (
    FILE,
    PEAK_SETTINGS,
    SOME_FAILED,
    keep_option,
    models_from,
    models_options,
    overwrite_option,
    reading_arguments,
)
from cfst.store.targets import check_outputs
from materials.errors import InputError

if TYPE_CHECKING:
    from fibre.specimen import Specimen


@click.command(short_help="Compare a measured curve with predicted ones.")
@click.argument("curve", type=FILE)
@click.option("--table", type=FILE, help="Take the specimen from this table: the row that --id names.")
@click.option("--table-sheet", metavar="NAME", help="The table's sheet; --sheet is the curve's.")
@click.option(
    "-o", "--output", "--plot", "output", type=FILE, help="Draw the curves into a .png, .svg or .pdf file."
)
@click.option("--csv", type=FILE, help="Write the errors.")
@overwrite_option
@keep_option
@models_options
@table_options
@flags(SPECIMEN_FLAGS)
@flags(SETTINGS_FLAGS, "points", *PEAK_SETTINGS)
def command(
    curve: Path,
    table: Path | None,
    output: Path | None,
    csv: Path | None,
    keep: tuple[str, ...],
    **options: Any,
) -> None:
    """Compare the measured CURVE of load against strain, shortening or mid-height deflection with models.

    Give the specimen by flags, or as a row of --table, which flags then amend. Without --id the row is the
    one named like the curve's file. Every correction made to the curve is printed.

    \b
    Examples:
      cfst compare C1.csv --shape circular --D 140 --t 4 --fy 355 --fc 40 -o C1.png
      cfst compare C1.xlsx --table tests.xlsx --model zhou --model my_law.py
      cfst compare log.csv --table tests.csv --id C1 --map N=Force --units strain=%
    """
    from cfst.api.comparing import compare
    from cfst.tables.curves import read_curve

    check_outputs([curve, table], csv, output, options["overwrite"])
    for_curve, for_table = reading_arguments(options)
    if table is not None:
        specimen = _from_table(table, curve.stem, for_table, options)
    elif any(for_table.values()):
        raise InputError("without --table, --map and --units take only N, strain, shortening and um")
    elif (by_flags := specimen_from(options)) is not None:
        specimen = by_flags.replace(id=options["id"] or curve.stem)
    else:
        raise InputError("give the specimen, with --shape, --D, --t, --fy and --fc, or with --table")
    measured = read_curve(curve, sheet=options["sheet"], **for_curve)
    echo_notes(measured)
    found = compare(
        measured, specimen, model=models_from(options), keep=keep, **given(SETTINGS_FLAGS, options)
    )
    click.echo(found)
    if csv is not None:
        found.to_csv(csv, overwrite=options["overwrite"])
        click.echo(f"Wrote {csv}", err=True)
    if output is not None:
        found.plot(path=output)
        click.echo(f"Wrote {output}", err=True)
    if found.failures:
        raise SystemExit(SOME_FAILED)


def _from_table(table: Path, stem: str, arguments: dict[str, Any], options: dict[str, Any]) -> "Specimen":
    from cfst.api.workbench_inputs import specimen_named
    from cfst.tables.specimens import read_specimens

    rows = read_specimens(table, sheet=options["table_sheet"], **arguments)
    echo_notes(rows)
    try:
        specimen = specimen_named(rows, options["id"] or (rows[0].id if len(rows) == 1 else stem))
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    return specimen.replace(**given(SPECIMEN_FLAGS, options))
