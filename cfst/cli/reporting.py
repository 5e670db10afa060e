"""How a solving command ends: its table, its printout, its figure and its exit status."""

from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import note_idle
from cfst.cli.unit_options import output_units
from cfst_common.units import get_units

if TYPE_CHECKING:
    from cfst.results.results import Results

MOST_REMARKS = 20
WARNINGS_IF_SAVED = 5
_ROWS_SHOWN = 10
_ROWS_SHOWN_IF_UNSAVED = 200
# The settings that only some solvers read.
_READ_BY = {
    "stations": ("member", "member_interaction", "lateral"),
    "hinge_length": ("member", "lateral"),
    "max_strain": ("stub",),
    "strains": ("stub",),
}


def report(results: "Results", options: dict[str, Any]) -> None:
    """Write the table and figure, print a summary, and exit with the status that the rows call for."""
    from cfst.results.summary import overview, remarks

    selection, stored, units = results._selection, options["output"] is not None, output_units(options)
    if options["csv"] is not None:
        overwrite = options["overwrite"] or options.get("resume", False)
        results.to_table(options["csv"], units=units, overwrite=overwrite)
    saved = stored or options["csv"] is not None
    solved = selection.statuses["ok"]
    if len(results) == solved == 1:
        click.echo(results[0].to_text(units=units))
    elif len(results) > 1:
        system, rows = get_units(units), _ROWS_SHOWN if saved else _ROWS_SHOWN_IF_UNSAVED
        click.echo(overview(selection, rows, system, stored=stored).text(system))
        for line in remarks(selection, "warnings", WARNINGS_IF_SAVED if saved else MOST_REMARKS):
            click.echo(line, err=True)
    for line in remarks(selection, "message", MOST_REMARKS):
        click.echo(line, err=True)
    if solved:
        _note_idle_settings(results, options)
    if options["plot"] is not None and solved:
        results.plot(path=options["plot"], units=units)
    click.get_current_context().exit(0 if solved == len(results) else 1 if solved else 2)


def _note_idle_settings(results: "Results", options: dict[str, Any]) -> None:
    used = {solver for block in results._selection.column_blocks("solver") for solver in set(block)} - {""}
    for name, solvers in _READ_BY.items():
        if used.isdisjoint(solvers):
            note_idle(options, [name], f"no case used the {solvers[0]} solver")
    if used == {"lateral"} or options.get("strains"):
        ends = ["strain_limit", "stop_fraction", *(["max_strain"] if "stub" in used else [])]
        note_idle(options, ends, "a path is followed to its end")
    if options.get("curves") and options["output"] is None and options["plot"] is None:
        note_idle(options, ["curves"], "no curve is saved or drawn; add -o or --plot")
