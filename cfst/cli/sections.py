"""What `moment-curvature` and `interaction` share: reading their specimens, and writing their results."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from cfst.cli.messages import note_idle
from cfst.cli.options.groups import option, option_group
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import Outputs
from cfst.cli.options.settings import SettingFlags
from cfst.cli.options.specimens import SpecimenOptions
from cfst.cli.solving import report
from cfst_common.errors import InputError
from cfst_common.files import check_target, check_writable
from cfst_fibre.fields import FIELD_GROUPS, FIELDS
from cfst_solvers.settings import Settings

if TYPE_CHECKING:
    from cfst_fibre.models.model import Model
    from cfst_fibre.specimens.batch import Batch
    from cfst_solvers.solution import Solution

MOST_ROWS = 20_000
# The load on a section is --N, so a flag for a held load would only mislead.
SECTION_FIELDS = [name for name in FIELDS if name not in (*FIELD_GROUPS["transverse load"], "H_test")]
Analysis = Callable[["Batch", "Model", Settings], "Solution"]


@option_group
class Bending:
    angle: float = option(
        "--angle",
        type=float,
        default=0.0,
        help="Direction of the strain gradient, in degrees from D towards B.",
    )
    direction: float | None = option(
        "--direction",
        type=float,
        help="Direction of the moment, in place of --angle. The section may then bend sideways.",
    )


def note_member_flags(specimens: SpecimenOptions, settings: SettingFlags, advice: str = "") -> None:
    """A section has no length, ends or eccentricity, and its analysis has no solver to choose."""
    member = specimens.flags.among(*(name for name in FIELD_GROUPS["member"] if name != "preload"))
    note_idle(f"this analysis is of the section alone{advice}", **member, **settings.among("solver"))


def analyse_and_report(
    analysis: Analysis,
    table: Path | None,
    specimens: SpecimenOptions,
    choice: OneModel,
    flags: SettingFlags,
    outputs: Outputs,
    *,
    with_load: bool,
) -> None:
    from cfst.results.results import Results
    from cfst.store.memory import MemoryStore
    from cfst.store.provenance import provenance_of
    from cfst.store.selection import Selection

    model, settings = choice.model(), Settings(**flags.given)
    outputs.check(table, *model._files, choice.name)
    if outputs.output is not None:
        check_target(outputs.output, overwrite=outputs.overwrite)
        check_writable(outputs.output)
    source = specimens.source(table, with_load=with_load)
    if not 1 <= len(source) <= MOST_ROWS:
        raise InputError(f"{table}: this command takes 1 to {MOST_ROWS:,} rows, not {len(source):,}")
    solution = analysis(next(source.batches(len(source), 0)), model, settings)
    results = Results(Selection(MemoryStore(solution, provenance_of(model, settings) | source.provenance)))
    if outputs.output is not None:
        results.save(outputs.output, overwrite=outputs.overwrite)
    report(results, outputs, flags, specimens.units.output)
