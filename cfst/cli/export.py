"""cfst export"""

from pathlib import Path

import click

from cfst.cli.options.cases import CaseChoice
from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.outputs import overwrite_file
from cfst.cli.options.units import stored_units_option
from cfst_common.files import name_taken


@click.command("export")
@click.argument("file", type=PATH)
@with_options(CaseChoice)
@stored_units_option
@click.option(
    "-o", "--output", "--csv", type=PATH, metavar="TABLE", help="A .csv, .xlsx or .tex.  [default: FILE.csv]"
)
@click.option("--curves", is_flag=True, help="A row for each point of each curve, not for each case.")
@click.option("--columns", metavar="A,B,...", help='The columns to write, such as "id,L/D,N_max".')
@overwrite_file
def command(
    file: Path,
    cases: CaseChoice,
    output_units: str | None,
    output: Path | None,
    curves: bool,
    columns: str | None,
    overwrite: bool,
) -> None:
    """Write a results file's cases, or its curves, as a table.

    \b
    Examples:
      cfst export results.h5 -o results.xlsx
      cfst export results.h5 -o table.tex --columns id,D/t,N_test,N_max,N_test/N_max --units us
      cfst export results.h5 --curves --id C140-1 -o curve.csv
    """
    table = output or Path(f"{file.stem}{'-curves' if curves else ''}.csv")
    names = None if columns is None else [name.strip() for name in columns.split(",")]
    results = cases.load(file)
    results.to_table(table, curves=curves, columns=names, units=output_units, overwrite=overwrite)
    click.echo(f"Wrote {name_taken(table)}")
