"""cfst fit"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.options import (
    SETTINGS_FLAGS,
    SPECIMEN_FLAGS,
    flags,
    given,
    model_from,
    model_options,
    note_idle,
    specimen_from,
)
from cfst.cli.table_options import table_options
from cfst.cli.unit_options import output_units
from cfst.cli.workbench_options import (
    FILE,
    PEAK_SETTINGS,
    SOME_FAILED,
    curve_option,
    curve_sheet_option,
    keep_option,
    library_from,
    library_option,
    overwrite_option,
    rig_option,
)
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError
from cfst_common.files import refuse_clashes


@click.command(short_help="Fit a model's parameters to measured peaks or curves.")
@click.argument("table", required=False, type=click.Path(path_type=Path))
@click.option(
    "-p",
    "--parameter",
    "parameters",
    multiple=True,
    metavar="NAME[=LOW:HIGH]",
    help="A parameter to fit, with bounds if wanted. May be repeated; leave it out to see the model's.",
)
@library_option
@curve_option
@curve_sheet_option
@click.option("--to", type=click.Choice(["peaks", "curves", "both"]), help="What to fit to.  [default: both]")
@click.option("--loss", help="soft_l1, huber, cauchy or linear.  [default: soft_l1]")
@click.option(
    "--loss-scale", type=float, help="The miss beyond which a test counts for less.  [default: 0.05]"
)
@click.option("--pull", type=float, help="Towards the start values; 1 weighs as one test.  [default: 0]")
@click.option("--folds", type=int, help="Folds of whole programmes; 0 for none.  [default: 5]")
@click.option("--seed", type=int, help="Deals the programmes into the folds.  [default: 0]")
@click.option("-o", "--output", type=FILE, help="Save the fitted model as NAME.toml, for --model NAME.")
@click.option("--csv", type=FILE, help="Write each peak's predictions as .csv, .xlsx or .tex.")
@click.option("--plot", type=FILE, help="Draw the fit into a .png, .svg or .pdf file.")
@overwrite_option
@keep_option
@rig_option("as a folder's column `gauge` says")
@model_options
@table_options
@flags(SPECIMEN_FLAGS)
@flags(SETTINGS_FLAGS, "points", *PEAK_SETTINGS)
def command(
    table: Path | None, output: Path | None, csv: Path | None, plot: Path | None, **options: Any
) -> None:
    """Fit a model's parameters to the tests in TABLE, to a specimen given by flags, or to the bundled tests.

    TABLE may be a folder with curves, as for `cfst validate`. Prints each parameter with its standard
    error, and the scores before, after and on programmes (the column `source`) left out of the fit.

    \b
    Examples:
      cfst fit tests.xlsx --model zhou -p k1=2:6 -p fc_factor -o mine.toml
      cfst fit tests.csv --model my_law.py -p a -p b --curve curves --plot fit.png
      cfst fit --library --model my_law.py -p a -p b
      cfst validate other_tests.csv --model mine --model zhou

    Exit status: 1 if a test was left out for any reason but that the model does not cover it.
    """
    from cfst.api.fitting import fit
    from cfst.api.library import curve_files
    from cfst.results.fit import check_model_path

    model, files, units = model_from(options), curve_files(options["curves"]), output_units(options)
    library = library_from(_tests(table, list(files), options), files, options)
    _note_idle_options(options, any_curve=bool(library.tests) and options["to"] != "peaks")
    if not (plot or (csv and library._peak_rows() and options["to"] != "curves")):
        note_idle(options, ["output_units"], "the printed statistics have no units")
    if output is not None:
        output = output if output.suffix else output.with_suffix(".toml")
    refuse_clashes([*library._inputs(), *model._files], [output, csv, plot])
    check_outputs([], csv, plot, options["overwrite"])
    if output is not None:
        check_model_path(output, overwrite=options["overwrite"])
    chosen = ("to", "loss", "loss_scale", "pull", "folds", "seed", "keep", "remove_rig")
    found = fit(
        library,
        model=model,
        parameters=dict(map(_parameter, options["parameters"])),
        **{name: options[name] for name in chosen if options[name] is not None},
        **given(SETTINGS_FLAGS, options),
    )
    click.echo(found.to_text(units=units))
    if output is not None:
        found.save(output, overwrite=options["overwrite"])
        name = output.stem if output.parent == Path() else output
        click.echo(f"Wrote {output}; use it with --model {name}", err=True)
    if csv is not None:
        found.to_table(csv, units=units, overwrite=options["overwrite"])
        click.echo(f"Wrote {csv}", err=True)
    if plot is not None:
        found.plot(path=plot, units=units)
        click.echo(f"Wrote {plot}", err=True)
    if not found._complete:
        raise SystemExit(SOME_FAILED)


def _tests(table: Path | None, curve_ids: list[str], options: dict[str, Any]) -> Any:
    """The table, or the specimen that the flags describe under each curve's id, or None."""
    if table is not None:
        if given(SPECIMEN_FLAGS, options):
            raise InputError("give a table or a specimen's flags, not both")
        return table
    specimen = specimen_from(options)
    return specimen and ([specimen.replace(id=name) for name in curve_ids] or [specimen])


def _note_idle_options(options: dict[str, Any], *, any_curve: bool) -> None:
    if not any_curve:
        note_idle(options, ["keep", "points"], "no curve is fitted")
    if options["to"] == "peaks":
        note_idle(options | {"curve": options["curves"]}, ["curve"], "--to is peaks")
    if options["folds"] == 0:
        note_idle(options, ["seed"], "there is no cross-validation")
    if options["loss"] == "linear":
        note_idle(options, ["loss_scale"], "the loss is linear")


def _parameter(text: str) -> tuple[str, tuple[float | None, float | None] | None]:
    name, equals, bounds = text.partition("=")
    if not equals:
        return name, None
    try:
        low, high = (float(bound) if bound.strip() else None for bound in bounds.split(":"))
    except ValueError:
        raise InputError(f"--parameter {text}: write the bounds as {name}=LOW:HIGH") from None
    return name, (low, high)
