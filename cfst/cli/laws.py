"""`cfst laws`"""

from pathlib import Path

import click

from cfst.cli.messages import note_idle
from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import overwrite_file
from cfst.cli.options.specimens import SpecimenOptions
from cfst.output.targets import check_outputs
from cfst_common.text import printable


@click.command(short_help="Write a specimen's stress–strain laws as a table of points.")
@click.option("-o", "--output", "--csv", type=PATH, metavar="TABLE", help="A .csv, .tsv, .xlsx or .tex.")
@click.option("--plot", type=PATH, metavar="FIGURE", help="Draw the laws, with compression positive.")
@click.option("--max-strain", default=0.05, show_default=True, help="Last strain, on each side of zero.")
@click.option("--tolerance", default=0.001, show_default=True, help="Greatest miss, as a share of stress.")
@click.option(
    "--compression",
    type=click.Choice(["positive", "negative"]),
    default="positive",
    show_default=True,
    help="The sign of compressive strain and stress.",
)
@click.argument("table", type=PATH, required=False)
@overwrite_file
@with_options(OneModel)
@with_options(SpecimenOptions)
def command(
    output: Path | None,
    plot: Path | None,
    max_strain: float,
    tolerance: float,
    compression: str,
    table: Path | None,
    overwrite: bool,
    choice: OneModel,
    specimens: SpecimenOptions,
) -> None:
    """Give the law of each part of a specimen as points to join with straight lines.

    Give the specimen by flags, or as the row of TABLE that --id names. Without -o, the points are printed.

    \b
    Examples:
      cfst laws --shape circular --D 140 --t 4 --fy 355 --fc 40 -o laws.csv --plot laws.png
      cfst laws tests.xlsx --id C140-1 --model han --compression negative -o laws.xlsx
    """
    from cfst.api.laws import laws

    note_idle("the points are those of first loading", unloading=choice.parts.unloading)
    model, units = choice.model(), specimens.units.output
    check_outputs([table, *model._files], tables=[output], figures=[plot], overwrite=overwrite)
    found = laws(specimens.one(table), model=model)
    points = found.points(max_strain=max_strain, tolerance=tolerance, compression=compression, units=units)
    for warning in found.warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)
    if output is None:
        click.echo(points.to_text(max_rows=len(points.strain)))
    else:
        points.to_table(output, overwrite=overwrite)
        click.echo(f"Wrote {output}")
    if plot is not None:
        found.plot(max_strain=max_strain, path=plot, units=units)
        click.echo(f"Wrote {plot}")
