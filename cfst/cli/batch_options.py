"""What the solving commands share: their output options, and how they read, solve, write and report."""

import os
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import FILE, SETTINGS_FLAGS, SPECIMEN_FLAGS, Command, given, specimen_from
from cfst.cli.reporting import report
from cfst.cli.table_options import echo_notes, refuse_table_options, table_arguments
from cfst.cli.unit_options import output_units
from cfst.output.targets import FIGURE_SUFFIXES, check_outputs
from cfst.store.targets import partial_folder, resume_advice
from cfst_common.errors import CfstError, InputError
from cfst_common.files import already_exists, refuse_clashes

if TYPE_CHECKING:
    from cfst.batch.running import RunOptions
    from cfst.batch.work import Job, Source
    from cfst.results.results import Results

_MOST_IN_MEMORY = 20_000
_NOT_HDF5 = (".csv", ".tsv", ".xlsx", ".tex", ".py", ".toml", *FIGURE_SUFFIXES)

_OUTPUT_OPTIONS = (
    click.option("-o", "--output", type=FILE, metavar="FILE.h5", help="Results file, with the curves."),
    click.option("--csv", type=FILE, metavar="TABLE", help="A row for each case: .csv, .xlsx or .tex."),
    click.option("--plot", type=FILE, metavar="FIGURE", help="Draw the results: a .png, .svg or .pdf file."),
    click.option("--overwrite", is_flag=True, help="Replace an existing results file or table."),
)
_BATCH_OPTIONS = (
    click.option(
        "--curves/--no-curves", default=None, help="Keep curves, or summaries only.  [default: curves]"
    ),
    click.option("--jobs", type=int, metavar="N", help="Cores to use, at most.  [default: all]"),
    click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster, as in tcp://head:8786."),
    click.option("--resume", is_flag=True, help="Continue an interrupted run into the results file."),
)


def output_options(command: Command) -> Command:
    for option in reversed(_OUTPUT_OPTIONS):
        command = option(command)
    return command


def batch_options(command: Command) -> Command:
    for option in reversed(_BATCH_OPTIONS):
        command = option(command)
    return output_options(command)


def settings_from(options: dict[str, Any]) -> dict[str, Any]:
    return given(SETTINGS_FLAGS, options) | (
        {} if options["curves"] is None else {"curves": options["curves"]}
    )


def source_from(table: Path | None, options: dict[str, Any]) -> "Source":
    """The table's rows, or the one specimen that the flags describe."""
    from cfst.batch.tables import Rows, TableRows

    if table is None:
        specimen = specimen_from(options)
        if specimen is None:
            raise InputError(
                "give a table, or a specimen by flags: --shape circular --D 140 --t 4 --fy 355 --fc 40"
            )
        refuse_table_options(options)
        return Rows([specimen])
    if names := given(SPECIMEN_FLAGS, options):
        listed = ", ".join(f"--{name.replace('_', '-')}" for name in names)
        raise InputError(
            f"{listed} cannot be combined with a table; give the table a column instead, or one word "
            "for every row as in --map shape=circular"
        )
    source = TableRows(table, **table_arguments(options))
    echo_notes(source.table)
    return source


def check_batch_outputs(options: dict[str, Any], *inputs: object) -> None:
    """Every output is checked now, and not after hours of work."""
    output, csv, figure = options["output"], options["csv"], options["plot"]
    refuse_clashes([*inputs, options["model"]], [output, csv, figure])
    if output is not None and output.suffix.lower() in _NOT_HDF5:
        raise InputError(
            f"{output}: -o writes HDF5, so name it .h5; --csv writes a table, and --plot a figure"
        )
    # The table is written last, so only a finished run can have left one. It is compared when that is known.
    finished = options.get("resume", False) and output is not None and output.exists()
    check_outputs([], csv, figure, options["overwrite"] or finished)


def plan_from(options: dict[str, Any], input_file: Path | None) -> "RunOptions":
    """Where to solve and store."""
    from cfst.batch.running import RunOptions

    check_batch_outputs(options, input_file)
    return RunOptions(
        path=options["output"],
        **{name: options[name] for name in ("jobs", "scheduler", "resume", "overwrite")},
    )


def solve_and_report(source: "Source", job: "Job", plan: "RunOptions", options: dict[str, Any]) -> None:
    from cfst.api.batches import solve_source
    from cfst.batch.running import files_read

    check_batch_outputs(options, *files_read(source, job))
    large, unsaved = len(source) > _MOST_IN_MEMORY, plan.path is None
    with ExitStack() as stack:
        if unsaved and len(source) > 1:
            job = replace(job, keep_curves=options["plot"] is not None and not large)
        if unsaved and large:
            # Through a temporary results file, so that memory stays flat.
            folder = stack.enter_context(TemporaryDirectory(prefix="cfst-"))
            plan = replace(plan, path=Path(folder, "results.h5"))
        try:
            results = solve_source(source, job, plan)
        except KeyboardInterrupt:
            if not unsaved and partial_folder(options["output"]).exists():
                click.echo(
                    "\nThe chunks already stored are safe: repeat the command with --resume.", err=True
                )
            raise
        except CfstError as error:
            if error.result is None:
                raise
            raise type(error)(f"{error.__cause__}. {_rescued(error.result, options)}") from error
        if options["csv"] is not None and options["csv"].exists() and not options["overwrite"]:
            _check_own_table(results, options)
        report(results, options)


def _rescued(results: "Results", options: dict[str, Any]) -> str:
    """Keep the cases of a run that had to stop, and say where they are."""
    if options["output"] is not None:
        return resume_advice(len(results), options["output"])
    if options["csv"] is None:
        click.echo(results.to_text(units=output_units(options)))
        return f"The first {len(results):,} cases were solved before that"
    csv = options["csv"]
    names = (csv.with_stem(f"{csv.stem}-partial-{number}") for number in count(1))
    path = next(name for name in names if not os.path.lexists(name))
    results.to_table(path, units=output_units(options))
    return f"The first {len(results):,} cases were solved before that, and are in {path}"


def _check_own_table(results: "Results", options: dict[str, Any]) -> None:
    """Resuming a finished run may replace a table only with the very same table."""
    csv = options["csv"]
    with TemporaryDirectory(prefix="cfst-") as folder:
        results.to_table(again := Path(folder, csv.name), units=output_units(options))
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
