"""cfst sweep"""

from dataclasses import replace
from pathlib import Path

import click

from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import BatchOptions
from cfst.cli.options.settings import SettingFlags
from cfst.cli.options.units import output_units_option
from cfst.cli.solving import solve_and_report


@click.command("sweep")
@click.argument("study", type=PATH)
@with_options(BatchOptions)
@click.option("--samples", type=int, metavar="N", help="Cases to draw, in place of the study's number.")
@click.option("--seed", type=int, help="Seed, in place of the study's.")
@output_units_option
@with_options(OneModel)
@with_options(SettingFlags)
def command(
    study: Path,
    batch: BatchOptions,
    samples: int | None,
    seed: int | None,
    output_units: str | None,
    choice: OneModel,
    settings: SettingFlags,
) -> None:
    """Solve a grid or a random sample of specimens.

    Flags override the study file. With neither -o nor --csv, the results go to the study's name with .h5,
    in the working folder.

    \b
    A study is a TOML file:
      sampling = "sobol"     # or grid, latin-hypercube, monte-carlo
      samples = 1024         # not for a grid
      seed = 1
      model = "zhou"
      [settings]
      points = 100
      [specimen]
      shape = "circular"
      D = 200
      fy = 355
      [vary]
      "L/D" = { from = 5, to = 40 }     # a grid also needs steps = 8
      "D/t" = [20, 40, 60]
      fc = { distribution = "lognormal", mean = 40, cov = 0.15 }

    \b
    Examples:
      cfst sweep study.toml -o study.h5 --plot capacity.png
      cfst sweep study.toml -o study.h5 --samples 1000000 --no-curves --resume
      cfst sweep study.toml -o study.h5 --scheduler tcp://head:8786
    """
    from cfst.api.batches import make_job, open_study

    source, model, study_settings = open_study(study, choice.name or None, samples=samples, seed=seed)
    if batch.output is None and batch.csv is None:
        batch = replace(batch, output=Path(f"{study.stem}.h5"))
    plan, settings = batch.plan(study, choice.name), settings.replace(curves=batch.curves)
    job = make_job(choice.parts.put_in(model), {**study_settings, **settings.given})
    solve_and_report(source, job, plan, batch, settings, output_units)
