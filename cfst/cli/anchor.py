"""`cfst anchor`"""

from pathlib import Path

import click

from cfst.cli.messages import echo_notes, exit_with
from cfst.cli.options.groups import FILE, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import overwrite_table_or_model
from cfst.cli.options.tables import TableOptions
from cfst.output.targets import check_outputs
from cfst_common.text import printable


@click.command(short_help="Update a model from a few tests of your own.")
@click.argument("table", type=FILE)
@click.option("-o", "--output", type=FILE, help="Save the model as NAME.toml, for --model NAME.")
@overwrite_table_or_model
@with_options(OneModel)
@with_options(TableOptions)
def command(
    table: Path, output: Path | None, overwrite: bool, choice: OneModel, reading: TableOptions
) -> None:
    """Update a model from the tests in TABLE, to predict other specimens of the same programme.

    One test is enough, and a wild one is discounted. Whole curves follow the measured peaks, and the
    intervals of the kinds of member that were tested are updated.

    \b
    Examples:
      cfst anchor our_tests.csv -o ours.toml
      cfst run planned.csv --model ours
    """
    from cfst.reading.specimens import read_specimens
    from cfst.results.anchored import Anchored

    model = choice.model()
    check_outputs([table, *model._files], model=output, overwrite=overwrite)
    tests = read_specimens(table, **reading.arguments())
    echo_notes(tests)
    anchored = Anchored(tests, model)
    click.echo(anchored.to_text(units=reading.units.output))
    for caution in anchored.cautions():
        click.echo(printable(f"warning: {caution}"), err=True)
    if output:
        anchored.found.model.save(output, overwrite=overwrite)
    click.echo(f"Saved {output}" if output else "Nothing was saved: add -o NAME.toml to use this model.")
    exit_with(anchored.exit_status)
