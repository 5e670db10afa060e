"""cfst sweep"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.batch_options import batch_options, plan_from, settings_from, solve_and_report
from cfst.cli.options import FILE, SETTINGS_FLAGS, flags, model_from, model_options
from cfst.cli.unit_options import output_units_option


@click.command("sweep")
@click.argument("study", type=FILE)
@batch_options
@click.option("--samples", type=int, metavar="N", help="Cases to draw, in place of the study's number.")
@click.option("--seed", type=int, help="Seed, in place of the study's.")
@output_units_option
@model_options
@flags(SETTINGS_FLAGS)
def command(study: Path, **options: Any) -> None:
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

    source, model, settings = open_study(
        study, options["model"] or None, samples=options["samples"], seed=options["seed"]
    )
    if options["output"] is None and options["csv"] is None:
        options["output"] = Path(f"{study.stem}.h5")
    plan = plan_from(options, study)
    job = make_job(model_from({**options, "model": model}), settings | settings_from(options))
    solve_and_report(source, job, plan, options)
