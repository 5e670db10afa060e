"""cfst fit"""

from collections.abc import Iterable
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
    specimen_from,
)
from cfst.cli.table_options import echo_notes, table_options
from cfst.cli.workbench_options import (
    FILE,
    PEAK_SETTINGS,
    SOME_FAILED,
    keep_option,
    overwrite_option,
    reading_arguments,
)
from cfst.store.targets import check_outputs
from materials.errors import InputError

CURVE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


@click.command(short_help="Fit a model's parameters to measured peaks or curves.")
@click.argument("table", required=False, type=FILE)
@click.option(
    "-p",
    "--parameter",
    "parameters",
    multiple=True,
    metavar="NAME[=LOW:HIGH]",
    help="A parameter to fit, with bounds if wanted. May be repeated; leave it out to see the model's.",
)
@click.option(
    "--curve",
    "curves",
    multiple=True,
    metavar="[ID=]FILE",
    help="A measured curve, or a folder of them, each named after its specimen. May be repeated.",
)
@click.option("--curve-sheet", metavar="NAME", help="The curves' sheet; --sheet is the table's.")
@click.option("--to", type=click.Choice(["peaks", "curves", "both"]), help="What to fit to.  [default: both]")
@click.option("--loss", help="soft_l1, huber, cauchy or linear.  [default: soft_l1]")
@click.option(
    "--loss-scale", type=float, help="The miss beyond which a test counts for less.  [default: 0.05]"
)
@click.option("--pull", type=float, help="Towards the start values; 1 weighs as one test.  [default: 0]")
@click.option("--folds", type=int, help="Folds of whole programmes; 0 for none.  [default: 5]")
@click.option("--seed", type=int, help="Deals the programmes into the folds.  [default: 0]")
@click.option("-o", "--output", type=FILE, help="Save the fitted model as NAME.toml, for --model NAME.")
@click.option("--csv", type=FILE, help="Write each peak's start, fitted and cross-validated prediction.")
@click.option("--plot", type=FILE, help="Draw the fit into a .png, .svg or .pdf file.")
@overwrite_option
@keep_option
@model_options
@table_options
@flags(SPECIMEN_FLAGS)
@flags(SETTINGS_FLAGS, "points", *PEAK_SETTINGS)
def command(
    table: Path | None, output: Path | None, csv: Path | None, plot: Path | None, **options: Any
) -> None:
    """Fit a model's parameters to the tests in TABLE, to a specimen given by flags, or to the bundled tests.

    Prints each parameter with its standard error, and the scores before, after and on programmes (the
    column `source`) that were left out of the fit.

    \b
    Examples:
      cfst fit tests.xlsx --model zhou -p k1=2:6 -p fc_factor -o mine.toml
      cfst fit tests.csv --model my_law.py -p a -p b --curve curves --plot fit.png
      cfst validate other_tests.csv --model mine --model zhou

    Exit status: 1 if a test was left out for any reason but that the model does not cover it.
    """
    from cfst.api.fitting import check_model_path, fit
    from cfst.tables.curves import read_curve

    model, files = model_from(options), _curve_files(options["curves"])
    check_outputs([table, *files.values()], csv, plot, options["overwrite"])
    if output is not None:
        output = output if output.suffix else output.with_suffix(".toml")
        check_model_path(output, overwrite=options["overwrite"])
    for_curve, for_table = reading_arguments(options)
    tests = _tests(table, list(files), for_table, options)
    curves = {
        name: read_curve(path, sheet=options["curve_sheet"], **for_curve) for name, path in files.items()
    }
    for curve in curves.values():
        echo_notes(curve)
    chosen = {name: options[name] for name in ("to", "loss", "loss_scale", "pull", "folds", "seed", "keep")}
    found = fit(
        tests,
        model=model,
        parameters=dict(map(_parameter, options["parameters"])),
        curves=curves,
        **{name: value for name, value in chosen.items() if value is not None},
        **given(SETTINGS_FLAGS, options),
    )
    click.echo(found)
    if output is not None:
        found.save(output, overwrite=options["overwrite"])
        name = output.stem if output.parent == Path() else output
        click.echo(f"Wrote {output}; use it with --model {name}", err=True)
    if csv is not None:
        found.to_csv(csv, overwrite=options["overwrite"])
        click.echo(f"Wrote {csv}", err=True)
    if plot is not None:
        found.plot(path=plot)
        click.echo(f"Wrote {plot}", err=True)
    if found._estimate.failures:
        raise SystemExit(SOME_FAILED)


def _tests(
    table: Path | None, curve_ids: list[str], arguments: dict[str, Any], options: dict[str, Any]
) -> Any:
    from cfst.tables.specimens import read_specimens

    if table is not None:
        if given(SPECIMEN_FLAGS, options):
            raise InputError("give a table or a specimen's flags, not both")
        rows = read_specimens(table, sheet=options["sheet"], **arguments)
        echo_notes(rows)
        return rows
    if options["sheet"] or any(arguments.values()):
        raise InputError("without a table there is no --sheet, and --map and --units are for the curves only")
    specimen = specimen_from(options)
    if specimen is None or not curve_ids:
        return specimen
    return [specimen.replace(id=name) for name in curve_ids]


def _parameter(text: str) -> tuple[str, tuple[float | None, float | None] | None]:
    name, equals, bounds = text.partition("=")
    if not equals:
        return name, None
    try:
        low, high = (float(bound) if bound.strip() else None for bound in bounds.split(":"))
    except ValueError:
        raise InputError(f"--parameter {text}: write the bounds as {name}=LOW:HIGH") from None
    return name, (low, high)


def _curve_files(entries: Iterable[str]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for entry in entries:
        path = Path(entry)
        if path.is_dir():
            listed = [file for file in sorted(path.iterdir()) if not file.name.startswith((".", "~$"))]
            found = [(file.stem, file) for file in listed if file.suffix.lower() in CURVE_SUFFIXES]
            if not found:
                raise InputError(f"{entry} holds no {', '.join(CURVE_SUFFIXES)} file")
        elif "=" in entry and not path.exists():
            name, _, file_name = entry.partition("=")
            found = [(name, Path(file_name))]
        else:
            found = [(path.stem, path)]
        for name, file in found:
            if files.setdefault(name, file) != file:
                raise InputError(f"{files[name]} and {file} are both curves of specimen {name!r}")
    return files
