"""cfst show"""

from pathlib import Path

import click

from cfst.cli.batch_options import MOST_REMARKS
from cfst.cli.case_options import case_options, chosen_cases


@click.command("show")
@case_options
@click.option("--rows", type=click.IntRange(min=0), default=20, show_default=True, help="Cases to list.")
@click.option("--provenance", is_flag=True, help="Also print the model, settings and study in full.")
def command(
    file: Path, ids: tuple[str, ...], positions: tuple[int, ...], rows: int, provenance: bool
) -> None:
    """Summarise a results file, or print cases from it.

    \b
    Examples:
      cfst show results.h5
      cfst show results.h5 --id C140-1
      cfst show results.h5 --rows 0 --provenance
    """
    from cfst.batch.summary import describe, printable, remarks

    results = chosen_cases(file, ids, positions)
    if ids or positions or len(results) == 1:
        click.echo("\n\n".join(map(str, results)))
    else:
        selection = results._selection
        failures = remarks(selection, "message", MOST_REMARKS)
        click.echo("\n".join([describe(selection, rows), *failures, *remarks(selection, "warnings", 5)]))
    for name, text in results.provenance.items() if provenance else ():
        click.echo(f"{name}: " + "\n  ".join(map(printable, text.splitlines())))
