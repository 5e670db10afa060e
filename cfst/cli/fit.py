"""cfst fit"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.messages import echo_written, exit_with, note_idle, write_tables
from cfst.cli.options.curves import CurveOptions, keep_option, rig_option
from cfst.cli.options.groups import FILE, PATH, given, option, option_group, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import overwrite_table_or_model
from cfst.cli.options.settings import PEAK_SETTINGS, SettingFlags
from cfst.cli.options.specimens import SpecimenOptions
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError


@option_group
class Search:
    """Keywords for `cfst.fit`."""

    to: str | None = option(
        "--to", type=click.Choice(["peaks", "curves", "both"]), help="What to fit to.  [default: both]"
    )
    loss: str | None = option("--loss", help="soft_l1, huber, cauchy or linear.  [default: soft_l1]")
    loss_scale: float | None = option(
        "--loss-scale", type=float, help="The miss beyond which a test counts for less.  [default: 0.05]"
    )
    pull: float | None = option(
        "--pull", type=float, help="Towards the start values; 1 weighs as one test.  [default: 0]"
    )
    folds: int | None = option(
        "--folds", type=int, help="Folds of whole programmes; 0 for none.  [default: 5]"
    )
    seed: int | None = option("--seed", type=int, help="Deals the programmes into the folds.  [default: 0]")


@click.command(short_help="Fit a model's parameters to measured peaks or curves.")
@click.argument("table", required=False, type=PATH)
@click.option(
    "-p",
    "--parameter",
    "parameters",
    multiple=True,
    metavar="NAME[=LOW:HIGH]",
    help="A parameter to fit, with bounds if wanted. May be repeated; leave it out to see the model's.",
)
@with_options(CurveOptions)
@with_options(Search)
@click.option("-o", "--output", type=FILE, help="Save the fitted model as NAME.toml, for --model NAME.")
@click.option("--csv", type=FILE, help="Write each peak's predictions as .csv, .xlsx or .tex.")
@click.option("--plot", type=FILE, help="Draw the fit into a .png, .svg or .pdf file.")
@overwrite_table_or_model
@keep_option
@rig_option("as a folder's column `gauge` says")
@with_options(OneModel)
@with_options(SpecimenOptions)
@with_options(SettingFlags, "points", *PEAK_SETTINGS)
def command(
    table: Path | None,
    parameters: tuple[str, ...],
    measured: CurveOptions,
    search: Search,
    output: Path | None,
    csv: Path | None,
    plot: Path | None,
    overwrite: bool,
    keep: tuple[str, ...],
    remove_rig: bool | None,
    choice: OneModel,
    specimens: SpecimenOptions,
    settings: SettingFlags,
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

    model, files, units = choice.model(), measured.files(), specimens.units.output
    tests = _tests(table, list(files), specimens)
    library = measured.library(tests, files, specimens.reading, specimens.flags.our_units())
    if not library.tests or search.to == "peaks":
        note_idle("no curve is fitted", keep=keep, **settings.among("points"))
    _note_idle_search(search, measured)
    if not (plot or (csv and library._peak_rows() and search.to != "curves")):
        note_idle("the printed statistics have no units", output_units=specimens.units.output_units)
    if output is not None:
        output = output if output.suffix else output.with_suffix(".toml")
    inputs = [*library._files, *model._files]
    check_outputs(inputs, tables=[csv], figures=[plot], model=output, overwrite=overwrite)
    found = fit(
        library,
        model=model,
        parameters=dict(map(_parameter, parameters)),
        keep=keep,
        remove_rig=remove_rig,
        **given(search),
        **settings.given,
    )
    click.echo(found.to_text(units=units))
    if output is not None:
        found.save(output, overwrite=overwrite)
        name = output.stem if output.parent == Path() else output
        click.echo(f"Wrote {output}; use it with --model {name}", err=True)
    write_tables(found, {found.table_names[0]: csv}, units, overwrite)
    if plot is not None:
        found.plot(path=plot, units=units)
        echo_written(plot)
    exit_with(found.exit_status)


def _tests(table: Path | None, curve_ids: list[str], specimens: SpecimenOptions) -> Any:
    """The table, or the specimen that the flags describe under each curve's id, or None."""
    if table is not None:
        if specimens.flags.given:
            raise InputError("give a table or a specimen's flags, not both")
        return table
    specimen = specimens.by_flags()
    return specimen and ([specimen.replace(id=name) for name in curve_ids] or [specimen])


def _note_idle_search(search: Search, measured: CurveOptions) -> None:
    if search.to == "peaks":
        note_idle("--to is peaks", curve=measured.curve)
    if search.folds == 0:
        note_idle("there is no cross-validation", seed=search.seed)
    if search.loss == "linear":
        note_idle("the loss is linear", loss_scale=search.loss_scale)


def _parameter(text: str) -> tuple[str, tuple[float | None, float | None] | None]:
    name, equals, bounds = text.partition("=")
    if not equals:
        return name, None
    try:
        low, high = (float(bound) if bound.strip() else None for bound in bounds.split(":"))
    except ValueError:
        raise InputError(f"--parameter {text}: write the bounds as {name}=LOW:HIGH") from None
    return name, (low, high)
