"""cfst run"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.batch_options import (
    batch_options,
    plan_from,
    settings_from,
    solve_and_report,
    source_from,
)
from cfst.cli.options import (
    FILE,
    SETTINGS_FLAGS,
    SPECIMEN_FLAGS,
    flags,
    model_from,
    model_options,
)
from cfst.cli.table_options import table_options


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
      cfst run --shape square --D 8 --t 0.25 --fy 50 --fc 6 --L 120 --units us
      cfst run --shape circular --D 219 --t 5 --fy 355 --fc 40 --L 1350 --setup cantilever \\
          --axial-ratio 0.2 --drifts "0.01x2 0.02x2 0.04x2" --plot loops.png
      cfst run tests.xlsx -o results.h5 --csv results.csv --model han
      cfst run million.csv -o results.h5 --no-curves --resume
    """
    from cfst.api.batches import make_job

    plan = plan_from(options, table)
    job = make_job(model_from(options), settings_from(options))
    solve_and_report(source_from(table, options), job, plan, options)
