"""cfst validate"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.options import SETTINGS_FLAGS, flags, given, note_idle
from cfst.cli.table_options import table_options
from cfst.cli.unit_options import output_units
from cfst.cli.workbench_options import (
    FILE,
    PEAK_SETTINGS,
    SOME_FAILED,
    curve_option,
    curve_sheet_option,
    library_from,
    library_option,
    models_from,
    models_options,
    overwrite_option,
    rig_option,
)
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError
from cfst_common.files import refuse_clashes
from cfst_common.text import for_console
from cfst_common.units import get_units


@click.command(short_help="Score models and design formulas on measured peaks and curves.")
@click.argument("table", required=False, type=click.Path(path_type=Path))
@click.option("--method", "methods", multiple=True, metavar="NAME", help="A design formula. May be repeated.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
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
@library_option
@curve_option
@curve_sheet_option
@click.option("--no-curves", is_flag=True, help="Score the peaks alone.")
@rig_option("as the table's column `gauge` says")
@overwrite_option
@models_options
@table_options
@flags(SETTINGS_FLAGS, *PEAK_SETTINGS)
def command(table: Path | None, methods: tuple[str, ...], output: Path | None, **options: Any) -> None:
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
    from cfst.api.library import curve_files
    from cfst.api.validating import validate
    from cfst_fibre.models.labels import model_files

    models, files, units = models_from(options), curve_files(options["curves"]), output_units(options)
    if not (output or options["csv"]):
        note_idle(options, ["output_units"], "the printed statistics have no units")
    if methods and not models:
        note_idle(options, PEAK_SETTINGS, "only design formulas are scored")
    if files and options["no_curves"]:
        raise InputError("give --curve or --no-curves, not both")
    library = library_from(table, files, options)
    tables = {"predictions": options["csv"], "statistics": options["summary"]}
    tables = {
        name: path for name, path in (tables | {"curve_statistics": options["curve_summary"]}).items() if path
    }
    inputs = [*library._inputs(), *model_files(models.values())]
    refuse_clashes(inputs, tables.values())
    for path in tables.values():
        check_outputs([], path, None, options["overwrite"])
    if output is not None:
        from cfst.output.report.page import check_report

        check_report(output, [*inputs, *tables.values()])

    own = table is not None or options["library"] or bool(files)
    if files and methods and not models:
        raise InputError("a design formula gives no curve; name a --model to score the curves with")
    found = validate(
        library if own else None,
        model=models,
        method=methods,
        curves=not options["no_curves"],
        remove_rig=options["remove_rig"],
        **given(SETTINGS_FLAGS, options),
    )
    click.echo(for_console(found._text(get_units(units), options["by"])))
    for name, path in tables.items():
        found.to_table(path, name, units=units, overwrite=options["overwrite"])
        click.echo(f"Wrote {path}", err=True)
    if output is not None:
        click.echo(f"Wrote {found.report(output, units=units)}", err=True)
    curves = found._contents.curves
    if not found._card.complete or (own and curves and not curves.complete):
        raise SystemExit(SOME_FAILED)
