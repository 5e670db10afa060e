"""cfst compare"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.messages import echo_notes, echo_written, exit_with, note_idle, write_tables
from cfst.cli.options.curves import keep_option, rig_option
from cfst.cli.options.groups import FILE, with_options
from cfst.cli.options.models import SeveralModels
from cfst.cli.options.outputs import overwrite_table_or_model
from cfst.cli.options.settings import PEAK_SETTINGS, SettingFlags
from cfst.cli.options.specimens import SpecimenOptions
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst_fibre.specimens.specimen import Specimen


@click.command(short_help="Compare a measured curve with predicted ones.")
@click.argument("curve", type=FILE)
@click.option("--table", type=FILE, help="Take the specimen from this table: the row that --id names.")
@click.option("--table-sheet", metavar="NAME", help="The table's sheet; --sheet is the curve's.")
@click.option(
    "-o", "--output", "--plot", "output", type=FILE, help="Draw the curves into a .png, .svg or .pdf file."
)
@click.option("--csv", type=FILE, help="Write the errors as .csv, .xlsx or .tex.")
@click.option("--cycles-csv", type=FILE, help="Write each cycle's energy, damping and stiffness likewise.")
@overwrite_table_or_model
@keep_option
@rig_option("no")
@with_options(SeveralModels)
@with_options(SpecimenOptions)
@with_options(SettingFlags, "points", *PEAK_SETTINGS)
def command(
    curve: Path,
    table: Path | None,
    table_sheet: str | None,
    output: Path | None,
    csv: Path | None,
    cycles_csv: Path | None,
    overwrite: bool,
    keep: tuple[str, ...],
    remove_rig: bool | None,
    choice: SeveralModels,
    specimens: SpecimenOptions,
    settings: SettingFlags,
) -> None:
    """Compare a measured CURVE with the curves that models predict.

    CURVE is axial load against strain, shortening or mid-height deflection; transverse load against
    displacement or drift; or moment against curvature. A cyclic record keeps its loops.

    Give the specimen by flags, or as a row of --table, which flags then amend. Without --id the row is the
    one named like the curve's file. Every correction made to the curve is printed.

    \b
    Examples:
      cfst compare C1.csv --shape circular --D 140 --t 4 --fy 355 --fc 40 -o C1.png
      cfst compare C1.xlsx --table tests.xlsx --model zhou --model my_law.py
      cfst compare loops.csv --table tests.csv --id K1 --cycles-csv cycles.xlsx
      cfst compare log.csv --table tests.csv --id C1 --map N=Force --units strain=%
    """
    from cfst.api.comparing import compare
    from cfst.reading.curves import read_curve
    from cfst_fibre.models.labels import model_files

    models, units = choice.models(), specimens.units.output
    reading, flags = specimens.reading, specimens.flags
    inputs = [curve, table, *model_files(models.values())]
    check_outputs(inputs, tables=[csv, cycles_csv], figures=[output], overwrite=overwrite)
    if table is not None:
        specimen, for_curve = _from_table(table, table_sheet, curve.stem, specimens)
    elif (by_flags := specimens.by_flags()) is not None:
        note_idle("there is no --table", table_sheet=table_sheet)
        for_curve = replace(reading, sheet=None).curve_arguments(flags.our_units())
        specimen = by_flags.replace(id=flags.id or curve.stem)
    else:
        raise InputError("give the specimen, with --shape, --D, --t, --fy and --fc, or with --table")
    note_idle(
        "the curve is what is compared", **flags.among("N_test", "M_test", "H_test", "um_test", "source")
    )
    measured = read_curve(curve, sheet=reading.sheet, lateral=specimen.setup != "column", **for_curve)
    echo_notes(measured)
    found = compare(
        measured, specimen, model=models, keep=keep, remove_rig=bool(remove_rig), **settings.given
    )
    click.echo(found.to_text(units=units))
    if output is not None:
        found.plot(path=output, units=units)
        echo_written(output)
    write_tables(found, {"measures": csv, "cycles": cycles_csv}, units, overwrite)
    exit_with(found.exit_status)


def _from_table(
    table: Path, sheet: str | None, stem: str, specimens: SpecimenOptions
) -> "tuple[Specimen, dict[str, Any]]":
    """The table's row, amended by any flags; and the `columns` and `units` that are left for the curve."""
    from cfst.reading.arguments import specimen_named, split_reading
    from cfst.reading.specimens import read_specimens

    arguments = specimens.reading.arguments()
    for_curve, for_table = split_reading(arguments["columns"], arguments["units"])
    rows = read_specimens(table, sheet=sheet, **for_table)
    echo_notes(rows)
    try:
        specimen = specimen_named(rows, specimens.flags.id or (rows[0].id if len(rows) == 1 else stem))
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    return specimen.replace(**specimens.fields()), for_curve
