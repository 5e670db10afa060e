"""How a solving command goes once its options are read: it solves, writes, reports and exits."""

import os
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import click

from cfst.cli.messages import MOST_REMARKS, WARNINGS_IF_SAVED, exit_with, note_idle
from cfst.cli.options.outputs import BatchOptions, Outputs
from cfst.cli.options.settings import SettingFlags
from cfst.store.targets import partial_folder, resume_advice
from cfst_common.errors import CfstError
from cfst_common.files import already_exists
from cfst_common.units import get_units

if TYPE_CHECKING:
    from cfst.batch.running import RunOptions
    from cfst.batch.work import Job, Source
    from cfst.results.results import Results

_MOST_IN_MEMORY = 20_000
_ROWS_SHOWN = 10
_ROWS_SHOWN_IF_UNSAVED = 200
# The settings that only some solvers read.
_READ_BY = {
    "stations": ("member", "member_interaction", "lateral"),
    "hinge_length": ("member", "lateral"),
    "max_strain": ("stub",),
    "strains": ("stub",),
}


def solve_and_report(
    source: "Source",
    job: "Job",
    plan: "RunOptions",
    batch: BatchOptions,
    settings: SettingFlags,
    units: str | None,
) -> None:
    from cfst.api.batches import solve_source
    from cfst.batch.running import files_read

    batch.check(*files_read(source, job))
    large, unsaved = len(source) > _MOST_IN_MEMORY, plan.path is None
    with ExitStack() as stack:
        if unsaved and len(source) > 1:
            job = replace(job, keep_curves=batch.plot is not None and not large)
        if unsaved and large:
            # Through a temporary results file, so that memory stays flat.
            folder = stack.enter_context(TemporaryDirectory(prefix="cfst-"))
            plan = replace(plan, path=Path(folder, "results.h5"))
        try:
            results = solve_source(source, job, plan)
        except KeyboardInterrupt:
            if batch.output is not None and partial_folder(batch.output).exists():
                click.echo(
                    "\nThe chunks already stored are safe: repeat the command with --resume.", err=True
                )
            raise
        except CfstError as error:
            if error.result is None:
                raise
            raise type(error)(f"{error.__cause__}. {_rescued(error.result, batch, units)}") from error
        if batch.csv is not None and batch.csv.exists() and not batch.overwrite:
            _check_own_table(results, batch.csv, units)
        report(results, batch, settings, units)


def report(results: "Results", outputs: Outputs, settings: SettingFlags, units: str | None) -> None:
    """Write the table and figure, print a summary, and exit with the status that the rows call for."""
    from cfst.results.summary import overview, remarks, warning_code_counts

    selection, stored = results._selection, outputs.output is not None
    if outputs.csv is not None:
        results.to_table(outputs.csv, units=units, overwrite=outputs.may_replace_table())
    saved = stored or outputs.csv is not None
    solved = selection.statuses["ok"]
    if len(results) == solved == 1:
        click.echo(results[0].to_text(units=units))
    elif len(results) > 1:
        system, rows = get_units(units), _ROWS_SHOWN if saved else _ROWS_SHOWN_IF_UNSAVED
        click.echo(overview(selection, rows, system, stored=stored).text(system))
        for line in remarks(selection, "warnings", WARNINGS_IF_SAVED if saved else MOST_REMARKS):
            click.echo(line, err=True)
    if (solved or len(results) > 1) and (codes := warning_code_counts(selection)):
        click.echo(codes, err=True)
    for line in remarks(selection, "message", MOST_REMARKS):
        click.echo(line, err=True)
    if solved:
        _note_idle_settings(results, outputs, settings)
    if outputs.plot is not None and solved:
        results.plot(path=outputs.plot, units=units)
    exit_with(results.exit_status)


def _note_idle_settings(results: "Results", outputs: Outputs, settings: SettingFlags) -> None:
    used = {solver for block in results._selection.column_blocks("solver") for solver in set(block)} - {""}
    for name, solvers in _READ_BY.items():
        if used.isdisjoint(solvers):
            note_idle(f"no case used the {solvers[0]} solver", **settings.among(name))
    if used == {"lateral"} or settings.strains:
        ends = ["strain_limit", "stop_fraction", *(["max_strain"] if "stub" in used else [])]
        note_idle("a path is followed to its end", **settings.among(*ends))
    if settings.curves and outputs.output is None and outputs.plot is None:
        note_idle("no curve is saved or drawn; add -o or --plot", curves=settings.curves)


def _rescued(results: "Results", outputs: Outputs, units: str | None) -> str:
    """Keep the cases of a run that had to stop, and say where they are."""
    if outputs.output is not None:
        return resume_advice(len(results), outputs.output)
    csv = outputs.csv
    if csv is None:
        click.echo(results.to_text(units=units))
        return f"The first {len(results):,} cases were solved before that"
    names = (csv.with_stem(f"{csv.stem}-partial-{number}") for number in count(1))
    path = next(name for name in names if not os.path.lexists(name))
    results.to_table(path, units=units)
    return f"The first {len(results):,} cases were solved before that, and are in {path}"


def _check_own_table(results: "Results", csv: Path, units: str | None) -> None:
    """Resuming a finished run may replace a table only with the very same table."""
    with TemporaryDirectory(prefix="cfst-") as folder:
        results.to_table(again := Path(folder, csv.name), units=units)
        if _content(again) != _content(csv):
            raise already_exists(csv)


def _content(table: Path) -> object:
    """A digest of a table's file that leaves out when a workbook was made."""
    import hashlib
    import zipfile

    if zipfile.is_zipfile(table):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(table) as book:
            return {part.filename: part.CRC for part in book.infolist() if "docProps" not in part.filename}
    with table.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()
