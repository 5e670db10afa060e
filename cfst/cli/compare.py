"""cfst compare"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import (
    SETTINGS_FLAGS,
    SPECIMEN_FLAGS,
    flags,
    given,
    note_idle,
    specimen_fields,
    specimen_from,
)
from cfst.cli.table_options import echo_notes, table_arguments, table_options
from cfst.cli.unit_options import output_units
from cfst.cli.workbench_options import (
    FILE,
    PEAK_SETTINGS,
    SOME_FAILED,
    curve_arguments,
    keep_option,
    models_from,
    models_options,
    overwrite_option,
    rig_option,
)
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
@overwrite_option
@keep_option
@rig_option("no")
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
    from cfst.reading.arguments import split_reading
    from cfst.reading.curves import read_curve
    from cfst_fibre.models.labels import model_files

    models, units, cycles = models_from(options), output_units(options), options["cycles_csv"]
    check_outputs([curve, table, *model_files(models.values())], csv, output, options["overwrite"])
    check_outputs([curve, table, csv, output], cycles, None, options["overwrite"])
    if table is not None:
        arguments = table_arguments(options)
        for_curve, for_table = split_reading(arguments["columns"], arguments["units"])
        specimen = _from_table(table, curve.stem, for_table, options)
    elif (by_flags := specimen_from(options)) is not None:
        note_idle(options, ["table_sheet"], "there is no --table")
        for_curve = curve_arguments(options | {"sheet": None})
        specimen = by_flags.replace(id=options["id"] or curve.stem)
    else:
        raise InputError("give the specimen, with --shape, --D, --t, --fy and --fc, or with --table")
    note_idle(options, ["N_test", "M_test", "H_test", "um_test", "source"], "the curve is what is compared")
    measured = read_curve(curve, sheet=options["sheet"], lateral=specimen.setup != "column", **for_curve)
    echo_notes(measured)
    settings, remove_rig = given(SETTINGS_FLAGS, options), bool(options["remove_rig"])
    found = compare(measured, specimen, model=models, keep=keep, remove_rig=remove_rig, **settings)
    click.echo(found.to_text(units=units))
    if output is not None:
        found.plot(path=output, units=units)
        click.echo(f"Wrote {output}", err=True)
    for name, path in (("measures", csv), ("cycles", cycles)):
        if path is not None:
            found.to_table(path, name, units=units, overwrite=options["overwrite"])
            click.echo(f"Wrote {path}", err=True)
    if found.failures:
        raise SystemExit(SOME_FAILED)


def _from_table(table: Path, stem: str, arguments: dict[str, Any], options: dict[str, Any]) -> "Specimen":
    from cfst.reading.arguments import specimen_named
    from cfst.reading.specimens import read_specimens

    rows = read_specimens(table, sheet=options["table_sheet"], **arguments)
    echo_notes(rows)
    try:
        specimen = specimen_named(rows, options["id"] or (rows[0].id if len(rows) == 1 else stem))
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    return specimen.replace(**specimen_fields(options))
