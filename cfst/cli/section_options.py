"""What `moment-curvature` and `interaction` share: reading their specimens, and writing their results."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.batch_options import check_batch_outputs, output_options, source_from
from cfst.cli.options import (
    FILE,
    SETTINGS_FLAGS,
    SPECIMEN_FLAGS,
    Command,
    flags,
    given,
    model_from,
    model_options,
    note_idle,
)
from cfst.cli.reporting import report
from cfst.cli.table_options import table_options
from cfst_common.errors import InputError
from cfst_common.files import check_target
from cfst_fibre.fields import FIELD_GROUPS

if TYPE_CHECKING:
    from cfst_fibre.models.model import Model
    from cfst_fibre.specimens.batch import Batch
    from cfst_solvers.settings import Settings
    from cfst_solvers.solution import Solution

MOST_ROWS = 20_000
# The load on a section is --N, so a flag for a held load would only mislead.
_FIELDS = [name for name in SPECIMEN_FLAGS if name not in (*FIELD_GROUPS["transverse load"], "H_test")]
Analysis = Callable[["Batch", "Model", "Settings"], "Solution"]


def bending_options(command: Command) -> Command:
    """Add --angle and --direction."""
    angle = "Direction of the strain gradient, in degrees from D towards B."
    direction = "Direction of the moment, in place of --angle. The section may then bend sideways."
    command = click.option("--direction", type=float, help=direction)(command)
    return click.option("--angle", type=float, default=0.0, help=angle)(command)


def section_options(*settings: str) -> Callable[[Command], Command]:
    """Add TABLE, the outputs, the model, the named settings, and the specimen's flags."""

    def decorate(command: Command) -> Command:
        command = flags(SETTINGS_FLAGS, *settings)(table_options(flags(SPECIMEN_FLAGS, *_FIELDS)(command)))
        command = output_options(model_options(command))
        return click.argument("table", type=FILE, required=False)(command)

    return decorate


def note_member_flags(options: dict[str, Any], advice: str = "") -> None:
    """A section has no length, ends or eccentricity, and its analysis has no solver to choose."""
    names = [name for name in FIELD_GROUPS["member"] if name != "preload"]
    note_idle(options, [*names, "solver"], f"this analysis is of the section alone{advice}")


def analyse_and_report(analysis: Analysis, options: dict[str, Any], **defaults: Any) -> None:
    from cfst.results.results import Results
    from cfst.store.memory import MemoryStore
    from cfst.store.provenance import provenance_of
    from cfst.store.selection import Selection
    from cfst_solvers.settings import Settings

    model, settings = model_from(options), Settings(**defaults | given(SETTINGS_FLAGS, options))
    check_batch_outputs(options, options["table"], *model._files)
    if options["output"] is not None:
        check_target(options["output"], overwrite=options["overwrite"])
    source = source_from(options["table"], options)
    if not 1 <= len(source) <= MOST_ROWS:
        raise InputError(
            f"{options['table']}: this command takes 1 to {MOST_ROWS:,} rows, not {len(source):,}"
        )
    solution = analysis(next(source.batches(len(source), 0)), model, settings)
    results = Results(Selection(MemoryStore(solution, provenance_of(model, settings) | source.provenance)))
    if options["output"] is not None:
        results.save(options["output"], overwrite=options["overwrite"])
    report(results, options)
