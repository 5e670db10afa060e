"""cfst run"""

from pathlib import Path

import click

from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import BatchOptions
from cfst.cli.options.settings import SettingFlags
from cfst.cli.options.specimens import SpecimenOptions
from cfst.cli.solving import solve_and_report


@click.command("run")
@click.argument("table", type=PATH, required=False)
@with_options(BatchOptions)
@with_options(OneModel)
@with_options(SettingFlags)
@with_options(SpecimenOptions)
def command(
    table: Path | None,
    batch: BatchOptions,
    choice: OneModel,
    settings: SettingFlags,
    specimens: SpecimenOptions,
) -> None:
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

    plan, settings = batch.plan(table, choice.name), settings.replace(curves=batch.curves)
    job = make_job(choice.model(), settings.given)
    solve_and_report(specimens.source(table), job, plan, batch, settings, specimens.units.output)
