"""How a command that takes one specimen finds it: from flags, or from a row of a table."""

from typing import TYPE_CHECKING, Any

import click

from cfst.cli.batch_options import source_from
from cfst.cli.options import FILE, SPECIMEN_FLAGS, Command, flags, model_options
from cfst.cli.table_options import table_options
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst_fibre.specimens.specimen import Specimen


def one_specimen_options(command: Command) -> Command:
    """Add TABLE, --overwrite, the model and the specimen's flags; read them with `one_specimen`."""
    command = model_options(table_options(flags(SPECIMEN_FLAGS)(command)))
    command = click.option("--overwrite", is_flag=True, help="Replace an existing file.")(command)
    return click.argument("table", type=FILE, required=False)(command)


def one_specimen(options: dict[str, Any]) -> "Specimen":
    """With a table, --id chooses the row."""
    from cfst_fibre.specimens.specimen import Specimen

    table = options["table"]
    wanted = options["id"] if table else None
    source = source_from(table, options | {"id": None} if table else options)
    found: list[Any] = []
    for batch in source.batches(2_000, 0):
        found += (batch if wanted is None else batch[(batch.id == wanted).nonzero()[0]]).rows()
        if len(found) > 1:
            raise InputError(
                f"{table} has several rows; choose one with --id"
                if wanted is None
                else f"{table} has several rows with the id {wanted!r}; give each its own"
            )
    if not found:
        raise InputError(f"{table} has no row" + ("s" if wanted is None else f" with the id {wanted!r}"))
    if not isinstance(found[0], Specimen):
        raise InputError(found[0].message)
    return found[0]
