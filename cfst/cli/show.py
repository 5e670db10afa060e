"""cfst show"""

from pathlib import Path

import click

from cfst.cli.messages import MOST_REMARKS, WARNINGS_IF_SAVED
from cfst.cli.options.cases import CaseChoice
from cfst.cli.options.groups import PATH, with_options
from cfst.cli.options.units import stored_units_option
from cfst_common.text import printable

_ROWS = 20


@click.command("show")
@click.argument("file", type=PATH)
@with_options(CaseChoice)
@stored_units_option
@click.option("--rows", type=click.IntRange(min=0), help=f"Cases to list.  [default: {_ROWS}]")
@click.option("--analyse", is_flag=True, help="Print each curve's yield point, ductility and cycles instead.")
@click.option("--provenance", is_flag=True, help="Also print the model, settings and study in full.")
def command(
    file: Path,
    cases: CaseChoice,
    output_units: str | None,
    rows: int | None,
    analyse: bool,
    provenance: bool,
) -> None:
    """Summarise a results file, or print cases from it.

    \b
    Examples:
      cfst show results.h5
      cfst show results.h5 --id C140-1 --units us
      cfst show results.h5 --warned over_range
      cfst show loops.h5 --id C1 --analyse
      cfst show results.h5 --rows 0 --provenance
    """
    from cfst.results.summary import remarks, warning_code_counts

    results, units = cases.load(file), output_units
    selection = results._selection
    if analyse:
        for result in results[:rows]:
            shown = result.analyse() if result.status == "ok" else result
            click.echo(shown.to_text(units=units) + "\n")
    elif rows is None and (cases.named or len(results) == 1):
        click.echo("\n\n".join(result.to_text(units=units) for result in results))
    else:
        click.echo(results.to_text(units=units, max_rows=_ROWS if rows is None else rows))
        for column, most in (("message", MOST_REMARKS), ("warnings", WARNINGS_IF_SAVED)):
            for line in remarks(selection, column, most):
                click.echo(line)
    if not analyse and (codes := warning_code_counts(selection)):
        click.echo(codes)
    for name, text in results.provenance.items() if provenance else ():
        click.echo(f"{name}: " + "\n  ".join(map(printable, text.splitlines())))
