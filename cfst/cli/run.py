"""cfst run"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.batch_options import FILE, batch_options, plan_from, settings_from, solve_and_report
from cfst.cli.options import (
    SETTINGS_FLAGS,
    SPECIMEN_FLAGS,
    flags,
    given,
    model_from,
    model_options,
    specimen_from,
)
from cfst.cli.table_options import echo_notes, table_arguments, table_options
from materials.errors import InputError

if TYPE_CHECKING:
    from cfst.batch.work import Source


@click.command("run")
@click.argument("table", type=FILE, required=False)
@batch_options
@model_options
@flags(SETTINGS_FLAGS)
@table_options
@flags(SPECIMEN_FLAGS)
def command(table: Path | None, **options: Any) -> None:
    """Solve a table of specimens, or one given by flags.

    TABLE is a CSV, TSV or xlsx file with a row for each specimen. A row that cannot be solved keeps its
    place in the outputs, with its status and the reason.

    \b
    Examples:
      cfst run --shape circular --D 140 --t 4 --fy 355 --fc 40 --L 2000 --e 20 --plot curve.png
      cfst run tests.xlsx -o results.h5 --csv results.csv --model han
      cfst run million.csv -o results.h5 --no-curves --resume
    """
    from cfst.api.batches import make_job

    plan = plan_from(options, table)
    job = make_job(model_from(options), settings_from(options))
    solve_and_report(_source(table, options), job, plan, options)


def _source(table: Path | None, options: dict[str, Any]) -> "Source":
    from cfst.batch.tables import Rows, TableFile

    if table is None:
        specimen = specimen_from(options)
        if specimen is None:
            raise InputError(
                "give a table, or a specimen by flags: --shape circular --D 140 --t 4 --fy 355 --fc 40"
            )
        if any(table_arguments(options).values()):
            raise InputError("--sheet, --map and --units describe a table; flags are in mm, MPa and kN")
        return Rows([specimen])
    if names := given(SPECIMEN_FLAGS, options):
        listed = ", ".join(f"--{name.replace('_', '-')}" for name in names)
        raise InputError(f"{listed} cannot be combined with a table; give the table a column instead")
    source = TableFile(table, **table_arguments(options))
    echo_notes(source.table)
    return source
