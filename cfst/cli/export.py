"""cfst export"""

from pathlib import Path

import click

from cfst.cli.batch_options import FILE
from cfst.cli.case_options import case_options, chosen_cases


@click.command("export")
@case_options
@click.option("-o", "--output", "--csv", type=FILE, metavar="FILE.csv", help="The CSV.  [default: FILE.csv]")
@click.option("--curves", is_flag=True, help="A row for each point of each curve, not for each case.")
@click.option("--overwrite", is_flag=True, help="Replace an existing file.")
def command(
    file: Path,
    ids: tuple[str, ...],
    positions: tuple[int, ...],
    output: Path | None,
    curves: bool,
    overwrite: bool,
) -> None:
    """Write a results file's cases, or its curves, as CSV.

    \b
    Examples:
      cfst export results.h5 -o results.csv
      cfst export results.h5 --curves --id C140-1 -o curve.csv
    """
    from materials.errors import InputError

    table = output or Path(f"{file.stem}{'-curves' if curves else ''}.csv")
    if table.suffix.lower() in (".h5", ".hdf5", ".mat", ".xls", ".xlsx"):
        raise InputError(f"{table}: export writes CSV, so name the file .csv")
    chosen_cases(file, ids, positions).to_csv(table, curves=curves, overwrite=overwrite)
    click.echo(f"Wrote {table}")
