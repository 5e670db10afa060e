"""cfst validate"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.options import SETTINGS_FLAGS, flags, given
from cfst.cli.table_options import echo_notes, table_arguments, table_options
from cfst.cli.workbench_options import (
    FILE,
    PEAK_SETTINGS,
    SOME_FAILED,
    models_from,
    models_options,
    overwrite_option,
)
from cfst.store.targets import check_outputs


@click.command(short_help="Score models and design formulas against tests.")
@click.argument("table", required=False, type=FILE)
@click.option("--method", "methods", multiple=True, metavar="NAME", help="A design formula. May be repeated.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="Write the report: one .html file, or a folder that also gets CSV tables and figures.",
)
@click.option("--csv", type=FILE, help="Write every row's prediction by every predictor.")
@click.option(
    "--by",
    multiple=True,
    type=click.Choice(["shape", "member_type", "source"]),
    help="Also print the statistics of each group. May be repeated.",
)
@overwrite_option
@models_options
@table_options
@flags(SETTINGS_FLAGS, *PEAK_SETTINGS)
def command(
    table: Path | None,
    methods: tuple[str, ...],
    output: Path | None,
    csv: Path | None,
    by: tuple[str, ...],
    **options: Any,
) -> None:
    """Score models and design formulas side by side on TABLE, or on the 115 bundled tests.

    Columns are scored on N_test and beams on M_test. With no --model or --method, the default model is set
    beside the published ones.

    \b
    Examples:
      cfst validate
      cfst validate tests.xlsx --model my_law.py --model zhou --method ec4 -o report
      cfst validate tests.csv --model han --by source --csv predictions.csv

    Exit status: 1 if a row failed or no predictor scored it, 2 if no row could be scored.
    """
    from cfst.api.validating import validate
    from cfst.tables.specimens import read_specimens

    check_outputs([table], csv, None, options["overwrite"])
    models, tests = models_from(options), None
    if table is not None:
        tests = read_specimens(table, **table_arguments(options))
        echo_notes(tests)
    elif any(table_arguments(options).values()):
        raise click.UsageError("--sheet, --map and --units need a TABLE")
    found = validate(tests, model=models, method=methods, **given(SETTINGS_FLAGS, options))
    click.echo(found._text(by))
    if csv is not None:
        found.to_csv(csv, overwrite=options["overwrite"])
        click.echo(f"Wrote {csv}", err=True)
    if output is not None:
        click.echo(f"Wrote {found.report(output)}", err=True)
    if not found._card.complete:
        raise SystemExit(SOME_FAILED)
