"""What `moment-curvature` and `interaction` share: reading their specimens, and writing their results."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.batch_options import check_batch_outputs, output_options, report, source_from
from cfst.cli.options import SETTINGS_FLAGS, SPECIMEN_FLAGS, Command, flags, given, model_from, model_options
from cfst.cli.table_options import table_options
from materials.errors import InputError

if TYPE_CHECKING:
    from fibre.model import Model
    from solvers.settings import Settings
    from solvers.solution import Solution

MOST_ROWS = 20_000
Analysis = Callable[[list[Any], "Model", "Settings"], "Solution"]


def section_options(*settings: str) -> Callable[[Command], Command]:
    """Add TABLE, the outputs, the model, the named settings, and the specimen's flags."""

    def decorate(command: Command) -> Command:
        command = flags(SETTINGS_FLAGS, *settings)(table_options(flags(SPECIMEN_FLAGS)(command)))
        command = output_options(model_options(command))
        return click.argument("table", type=click.Path(path_type=Path), required=False)(command)

    return decorate


def analyse_and_report(analysis: Analysis, options: dict[str, Any], **defaults: Any) -> None:
    from cfst.api.results import Results
    from cfst.store.memory import MemoryStore
    from cfst.store.provenance import provenance_of
    from cfst.store.selection import Selection
    from cfst.store.targets import check_target
    from solvers.settings import Settings

    check_batch_outputs(options, options["table"])
    if options["output"] is not None:
        check_target(options["output"], overwrite=options["overwrite"])
    model, settings = model_from(options), Settings(**defaults | given(SETTINGS_FLAGS, options))
    source = source_from(options["table"], options)
    if not 1 <= len(source) <= MOST_ROWS:
        raise InputError(
            f"{options['table']}: this command takes 1 to {MOST_ROWS:,} rows, not {len(source):,}"
        )
    solution = analysis(list(next(source.chunks(len(source), 0)).rows()), model, settings)
    results = Results(Selection(MemoryStore(solution, provenance_of(model, settings) | source.provenance)))
    if options["output"] is not None:
        results.save(options["output"], overwrite=options["overwrite"])
    report(results, options)
