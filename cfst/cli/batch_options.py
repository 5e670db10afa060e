"""What the solving commands share: their output options, and how they read, solve, write and report."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import SETTINGS_FLAGS, SPECIMEN_FLAGS, Command, given, specimen_from
from cfst.cli.table_options import echo_notes, table_arguments
from cfst.store.targets import FIGURE_SUFFIXES, check_outputs, refuse_clashes
from materials.errors import InputError

if TYPE_CHECKING:
    from cfst.api.results import Results
    from cfst.batch.running import RunOptions
    from cfst.batch.work import Job, Source

FILE = click.Path(path_type=Path)
MOST_REMARKS = 20
_MOST_IN_MEMORY = 20_000
_ROWS_SHOWN = 10
_ROWS_SHOWN_IF_UNSAVED = 200
_CSV_START = b"id,status,N_max,"

_OUTPUT_OPTIONS = (
    click.option("-o", "--output", type=FILE, metavar="FILE.h5", help="Results file, with the curves."),
    click.option("--csv", type=FILE, metavar="FILE.csv", help="A row of inputs and results for each case."),
    click.option("--plot", type=FILE, metavar="FIGURE", help="Draw the results: a .png, .svg or .pdf file."),
    click.option("--overwrite", is_flag=True, help="Replace an existing results file or CSV."),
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
    from cfst.batch.tables import Rows, TableFile

    if table is None:
        specimen = specimen_from(options)
        if specimen is None:
            raise InputError(
                "give a table, or a specimen by flags: --shape circular --D 140 --t 4 --fy 355 --fc 40"
            )
        if any(table_arguments(options).values()):
            raise InputError("--sheet, --map and --units describe a table; flags are in mm, MPa and kN")
        return Rows([specimen])
    if names := given(SPECIMEN_FLAGS, options):
        listed = ", ".join(f"--{name.replace('_', '-')}" for name in names)
        raise InputError(
            f"{listed} cannot be combined with a table; give the table a column instead, or one word "
            "for every row as in --map shape=circular"
        )
    source = TableFile(table, **table_arguments(options))
    echo_notes(source.table)
    return source


def check_batch_outputs(options: dict[str, Any], input_file: Path | None) -> None:
    """Every output is checked now, and not after hours of work."""
    output, csv, figure = options["output"], options["csv"], options["plot"]
    model_file = Path(options["model"]) if options["model"] else None
    refuse_clashes([input_file, model_file], [output, csv, figure])
    if output is not None and output.suffix.lower() in (".csv", ".xlsx", *FIGURE_SUFFIXES):
        raise InputError(
            f"{output}: -o writes HDF5, so name it .h5; --csv writes a table, and --plot a figure"
        )
    resumed = csv is not None and options.get("resume", False) and _is_results_csv(csv)
    check_outputs([], csv, figure, options["overwrite"] or resumed)


def plan_from(options: dict[str, Any], input_file: Path | None) -> "RunOptions":
    """Where to solve and store."""
    from cfst.batch.running import RunOptions

    check_batch_outputs(options, input_file)
    return RunOptions(
        path=options["output"],
        **{name: options[name] for name in ("jobs", "scheduler", "resume", "overwrite")},
    )


def solve_and_report(source: "Source", job: "Job", plan: "RunOptions", options: dict[str, Any]) -> None:
    with _solved(source, job, plan, curves_wanted=options["plot"] is not None) as results:
        report(results, options)


def report(results: "Results", options: dict[str, Any]) -> None:
    """Write the CSV and figure, print a summary, and exit with the status that the rows call for."""
    from cfst.batch.summary import describe, remarks

    selection, stored = results._selection, options["output"] is not None
    if options["csv"] is not None:
        results.to_csv(options["csv"], overwrite=options["overwrite"] or options.get("resume", False))
    saved = stored or options["csv"] is not None
    solved = selection.statuses["ok"]
    if len(results) == solved == 1:
        click.echo(str(results[0]))
    elif len(results) > 1:
        click.echo(describe(selection, _ROWS_SHOWN if saved else _ROWS_SHOWN_IF_UNSAVED, stored=stored))
        for line in [] if saved else remarks(selection, "warnings", MOST_REMARKS):
            click.echo(line, err=True)
    for line in remarks(selection, "message", MOST_REMARKS):
        click.echo(line, err=True)
    if options["plot"] is not None and solved:
        results.plot(path=options["plot"])
    click.get_current_context().exit(0 if solved == len(results) else 1 if solved else 2)


@contextmanager
def _solved(source: "Source", job: "Job", plan: "RunOptions", *, curves_wanted: bool) -> Iterator["Results"]:
    """A large run with no results file goes through a temporary one, so that memory stays flat."""
    from dataclasses import replace

    from cfst.api.results import Results
    from cfst.batch.running import execute
    from cfst.store.layout import partial_folder
    from cfst.store.selection import Selection

    if plan.path is None and len(source) > 1:
        job = replace(job, keep_curves=curves_wanted and len(source) <= _MOST_IN_MEMORY)
    if plan.path is None and len(source) > _MOST_IN_MEMORY:
        from tempfile import TemporaryDirectory

        with TemporaryDirectory(prefix="cfst-") as folder:
            yield Results(Selection(execute(source, job, replace(plan, path=Path(folder, "results.h5")))))
        return
    try:
        store = execute(source, job, plan)
    except KeyboardInterrupt:
        if plan.path is not None and partial_folder(plan.path).exists():
            click.echo("\nThe chunks already stored are safe: repeat the command with --resume.", err=True)
        raise
    yield Results(Selection(store))


def _is_results_csv(path: Path) -> bool:
    """A resumed run may have written its CSV before it stopped."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return _CSV_START in stream.read(len(_CSV_START) + 3)
