"""cfst plot"""

from pathlib import Path

import click

from cfst.cli.options.cases import CaseChoice
from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.units import stored_units_option
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError


@click.command(short_help="Draw a results file's curves, or one column against another.")
@click.argument("file", type=PATH)
@with_options(CaseChoice)
@stored_units_option
@click.option(
    "-o",
    "--output",
    "--plot",
    "output",
    type=PATH,
    metavar="FIGURE",
    help="A .png, .svg or .pdf.  [default: FILE.png]",
)
@click.option("--x", metavar="NAME", help='A column, a ratio such as "L/D", or a curve quantity.')
@click.option("--y", metavar="NAME", help="The same, for the upright axis.  [default: the capacity]")
@click.option("--by", metavar="NAME", help="The column or ratio that colours the points.")
@click.option("--label", "labels", metavar="TEXT", multiple=True, help="Your name for each curve, in order.")
@click.option(
    "--column-curve", is_flag=True, help="Draw the strength index against the relative slenderness."
)
def command(
    file: Path,
    cases: CaseChoice,
    output_units: str | None,
    output: Path | None,
    x: str | None,
    y: str | None,
    by: str | None,
    labels: tuple[str, ...],
    column_curve: bool,
) -> None:
    """Draw a results file's curves, or capacity against a parameter.

    Without --x, a table's results are drawn as curves, and a sweep's against the first quantity it varies.

    \b
    Examples:
      cfst plot results.h5 --id C140-1 --id C140-2 -o curves.png
      cfst plot study.h5 --x L/D --by fc -o capacity.pdf
      cfst plot study.h5 --column-curve -o column-curve.pdf
    """
    if column_curve and (x or y or labels):
        raise InputError("--column-curve has its own axes, so it takes no --x, --y or --label")
    results = cases.load(file)
    figure = output or Path(f"{file.stem}.png")
    if output is None and figure.exists():
        raise InputError(f"{figure} already exists; name the figure with -o")
    check_outputs([file], figures=[figure])
    if column_curve:
        results.plot_column_curve(by=by, path=figure, units=output_units)
    else:
        results.plot(x, y, by=by, path=figure, units=output_units, labels=labels or None)
    click.echo(f"Wrote {figure}")
