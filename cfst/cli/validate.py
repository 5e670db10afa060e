"""cfst validate"""

from pathlib import Path

import click

from cfst.cli.messages import echo_written, exit_with, note_idle, write_tables
from cfst.cli.options.curves import CurveOptions, rig_option
from cfst.cli.options.groups import FILE, PATH, with_options
from cfst.cli.options.models import SeveralModels
from cfst.cli.options.outputs import overwrite_table_or_model
from cfst.cli.options.settings import PEAK_SETTINGS, SettingFlags
from cfst.cli.options.tables import TableOptions
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError


@click.command(short_help="Score models and design formulas on measured peaks and curves.")
@click.argument("table", required=False, type=PATH)
@click.option("--method", "methods", multiple=True, metavar="NAME", help="A design formula. May be repeated.")
@click.option(
    "-o",
    "--output",
    type=PATH,
    help="Write the report: one .html file, or a folder that also gets CSV tables and figures.",
)
@click.option("--csv", type=FILE, help="Write every peak's predictions as .csv, .xlsx or .tex.")
@click.option("--summary", type=FILE, help="Write the peaks' statistics likewise.")
@click.option("--curve-summary", type=FILE, help="Write the curves' statistics likewise.")
@click.option(
    "--by",
    multiple=True,
    type=click.Choice(["shape", "member_type", "source"]),
    help="Also print the statistics of each group. May be repeated.",
)
@with_options(CurveOptions)
@click.option("--no-curves", is_flag=True, help="Score the peaks alone.")
@rig_option("as the table's column `gauge` says")
@overwrite_table_or_model
@with_options(SeveralModels)
@with_options(TableOptions)
@with_options(SettingFlags, *PEAK_SETTINGS)
def command(
    table: Path | None,
    methods: tuple[str, ...],
    output: Path | None,
    csv: Path | None,
    summary: Path | None,
    curve_summary: Path | None,
    by: tuple[str, ...],
    measured: CurveOptions,
    no_curves: bool,
    remove_rig: bool | None,
    overwrite: bool,
    choice: SeveralModels,
    reading: TableOptions,
    settings: SettingFlags,
) -> None:
    """Score models and design formulas side by side on TABLE, or on the bundled tests and curves.

    TABLE may be a folder that holds specimens.csv and curves/ID.csv; whole curves are then scored too.
    Columns are scored on N_test, and beams and cantilevers on H_test or M_test. With no --model or
    --method, the default model is set beside the published ones.

    \b
    Examples:
      cfst validate --model my_law.py -o report.html
      cfst validate tests.xlsx --model "This study=my_law.py" --method ec4 --summary scores.tex
      cfst validate my_tests --model han --by source --csv predictions.csv

    Exit status: 1 if a row failed or no predictor scored it, or if one of your curves could not be read or
    solved; 2 if nothing could be scored.
    """
    from cfst.api.validating import validate
    from cfst_fibre.models.labels import model_files

    models, files, units = choice.models(), measured.files(), reading.units.output
    if not (output or csv):
        note_idle("the printed statistics have no units", output_units=reading.units.output_units)
    if methods and not models:
        note_idle("only design formulas are scored", **settings.given)
    if files and no_curves:
        raise InputError("give --curve or --no-curves, not both")
    library = measured.library(table, files, reading, flag_units={})
    tables = {"predictions": csv, "statistics": summary, "curve_statistics": curve_summary}
    inputs = [*library._files, *model_files(models.values())]
    check_outputs(inputs, tables=list(tables.values()), overwrite=overwrite)
    if output is not None:
        from cfst.output.report.page import check_report

        check_report(output, [*inputs, *tables.values()])

    own = table is not None or measured.bundled or bool(files)
    if files and methods and not models:
        raise InputError("a design formula gives no curve; name a --model to score the curves with")
    found = validate(
        library if own else None,
        model=models,
        method=methods,
        curves=not no_curves,
        remove_rig=remove_rig,
        **settings.given,
    )
    click.echo(found.grouped(*by).to_text(units=units))
    write_tables(found, tables, units, overwrite)
    if output is not None:
        echo_written(found.report(output, units=units))
    exit_with(found.exit_status)
