"""cfst plot"""

from pathlib import Path

import click

from cfst.cli.batch_options import FILE
from cfst.cli.case_options import case_options, chosen_cases


@click.command(short_help="Draw a results file's curves, or one column against another.")
@case_options
@click.option(
    "-o",
    "--output",
    "--plot",
    "output",
    type=FILE,
    metavar="FIGURE",
    help="A .png, .svg or .pdf.  [default: FILE.png]",
)
@click.option("--x", metavar="NAME", help='A column, a ratio such as "L/D", or a curve quantity.')
@click.option("--y", metavar="NAME", help="The same, for the upright axis.  [default: N_max]")
@click.option("--by", metavar="NAME", help="The column or ratio that colours the points.")
def command(
    file: Path,
    ids: tuple[str, ...],
    positions: tuple[int, ...],
    output: Path | None,
    x: str | None,
    y: str | None,
    by: str | None,
) -> None:
    """Draw a results file's curves, or capacity against a parameter.

    Without --x, a table's results are drawn as curves, and a sweep's against the first quantity it varies.

    \b
    Examples:
      cfst plot results.h5 --id C140-1 --id C140-2 -o curves.png
      cfst plot study.h5 --x L/D --by fc -o capacity.pdf
    """
    from cfst.store.targets import check_target, refuse_clashes
    from materials.errors import InputError

    results = chosen_cases(file, ids, positions)
    figure = output or Path(f"{file.stem}.png")
    if output is None and figure.exists():
        raise InputError(f"{figure} already exists; name the figure with -o")
    refuse_clashes([file], [figure])
    check_target(figure, overwrite=True)
    results.plot(x, y, by=by, path=figure)
    click.echo(f"Wrote {figure}")
