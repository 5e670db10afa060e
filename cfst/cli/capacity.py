"""cfst capacity: design formulas for a table or one specimen, and figures beside the fibre models."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.messages import exit_with, note_idle
from cfst.cli.options.groups import FILE, given, option, option_group, with_options
from cfst.cli.options.outputs import overwrite_table_or_model
from cfst.cli.options.specimens import SpecimenOptions
from cfst.output.exit_status import status_of_rows
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError, NotCoveredError
from cfst_common.files import refuse_clashes
from cfst_common.text import printable

if TYPE_CHECKING:
    from cfst.results.capacities import Capacities, Capacity
    from cfst_fibre.specimens.specimen import Specimen

_ROWS_SHOWN = 200
_FAILURES_SHOWN = 10


@option_group
class Factors:
    """Keywords for `cfst.capacity`."""

    factored: bool = option(
        "--factored", is_flag=True, help="Add N_design, with the method's own capacity factors."
    )
    phi: float | None = option("--phi", type=float, help="Capacity factor on the steel, for N_design.")
    phi_c: float | None = option("--phi-c", type=float, help="Capacity factor on the concrete, for N_design.")


@option_group
class Figures:
    column_curves: Path | None = option(
        "--column-curves", type=FILE, metavar="FIGURE", help="Draw capacity against slenderness."
    )
    interaction_diagram: Path | None = option(
        "--interaction-diagram", type=FILE, metavar="FIGURE", help="Draw load against moment."
    )
    models: tuple[str, ...] = option(
        "--model", metavar="NAME", multiple=True, help="A fibre model to draw too. May be repeated."
    )
    max_slenderness: float | None = option(
        "--max-slenderness", type=float, help="Greatest L/D of the column curves.  [default: 50]"
    )
    points: int | None = option("--points", type=int, help="Points on each curve of a figure.")


def _tabulate(results: "Capacities", csv: Path | None, overwrite: bool, units: str | None) -> None:
    if csv:
        results.to_table(csv, units=units, overwrite=overwrite)
        (failed,) = (results.status != "ok").nonzero()
        for entry in (results[row] for row in failed[:_FAILURES_SHOWN]):
            click.echo(printable(f"{entry.id}: {entry.status}: {entry.message}"), err=True)
        if len(failed) > _FAILURES_SHOWN:
            click.echo(f"… and {len(failed) - _FAILURES_SHOWN:,} more", err=True)
        click.echo(f"{results.to_text(max_rows=0)}\nWrote {csv}")
    else:
        click.echo(results.to_text(units=units, max_rows=_ROWS_SHOWN))
    exit_with(results.exit_status)


def _show_working(entries: "list[Capacity]", units: str | None) -> None:
    solved = sum(entry.status == "ok" for entry in entries)
    if not solved:
        raise NotCoveredError("; ".join(entry.message for entry in entries))
    click.echo("\n\n".join(entry.to_text(units=units) for entry in entries))
    exit_with(status_of_rows(solved, len(entries)))


def _draw(
    specimen: "Specimen",
    table: Path | None,
    methods: tuple[str, ...],
    figures: Figures,
    specimens: SpecimenOptions,
    csv: Path | None,
    overwrite: bool,
) -> None:
    from cfst.api.design_curves import column_curves, interaction_diagram
    from cfst_fibre.models.lookup import get_model

    if csv and figures.column_curves and figures.interaction_diagram:
        raise InputError("--csv holds the points of one figure: ask for one at a time")
    if not figures.column_curves:
        note_idle("it is for --column-curves", max_slenderness=figures.max_slenderness)
    units, models = specimens.units.output, [get_model(name) for name in figures.models]
    outputs = [csv, figures.column_curves, figures.interaction_diagram]
    refuse_clashes([file for model in models for file in model._files], outputs)
    tests = specimens.reading.stream(table, specimens.flags.our_units())
    shared: dict[str, Any] = {"method": methods, "model": models, "tests": tests}
    if figures.points is not None:
        shared["points"] = figures.points
    longest: dict[str, Any] = {}
    if figures.max_slenderness is not None:
        longest["max_slenderness"] = figures.max_slenderness
    for path, trace in (
        (figures.column_curves, lambda: column_curves(specimen, **shared, **longest)),
        (figures.interaction_diagram, lambda: interaction_diagram(specimen, **shared)),
    ):
        if path:
            diagram = trace()
            diagram.plot(path=path, units=units)
            click.echo(f"{diagram.to_text(units=units)}\nWrote {path}")
            if csv:
                diagram.to_table(csv, units=units, overwrite=overwrite)
                click.echo(f"Wrote {csv}")


@click.command()
@click.argument("table", required=False, type=FILE)
@click.option(
    "--method",
    metavar="NAME",
    multiple=True,
    help="A formula from `cfst models`. Repeat it for one specimen or a figure.",
)
@click.option(
    "--csv", type=FILE, help="Write a row for each input row, or a figure's points: .csv, .xlsx or .tex."
)
@with_options(Factors)
@with_options(Figures)
@overwrite_table_or_model
@with_options(SpecimenOptions)
def command(
    table: Path | None,
    method: tuple[str, ...],
    csv: Path | None,
    factors: Factors,
    figures: Figures,
    overwrite: bool,
    specimens: SpecimenOptions,
) -> None:
    """Capacities by design code or published formula.

    Give a TABLE, or one specimen by flags to see its working. N_max is nominal. A limit that is
    broken is a warning; a case with no rule has the status not_covered. A figure is drawn for the
    specimen given by flags, and a TABLE adds its like tests.

    \b
    Examples:
      cfst capacity tests.csv --method ec4 --csv ec4.csv
      cfst capacity --shape circular --D 200 --t 5 --fy 355 --fc 40 --L 3000 --method as5100 --factored
      cfst capacity tests.csv --shape square --D 120 --t 4 --fy 355 --fc 30 \\
          --method ec4 --method sans --model han --column-curves curves.png
    """
    specimen = specimens.by_flags()
    drawn = [figures.column_curves, figures.interaction_diagram]
    check_outputs([table], tables=[csv], figures=drawn, overwrite=overwrite)
    if figures.column_curves or figures.interaction_diagram:
        if specimen is None:
            raise InputError("a figure needs a specimen: give --shape, --D, --t, --fy and --fc")
        if factors.factored or factors.phi or factors.phi_c:
            raise InputError("the figures show nominal capacities: leave out --factored, --phi and --phi-c")
        return _draw(specimen, table, method, figures, specimens, csv, overwrite)
    if figures.models or figures.points is not None or figures.max_slenderness is not None:
        raise InputError(
            "--model, --points and --max-slenderness are for the figures; name a formula with --method, "
            "or solve a fibre model with `cfst run`"
        )
    if (table is None) == (specimen is None):
        raise InputError("give either a TABLE, or one specimen by flags (--shape, --D, --t, --fy, --fc)")
    if not method:
        from cfst_validation.codes import METHODS

        raise InputError(f"give --method, one of: {', '.join(METHODS)}")
    from cfst.api.design import capacity

    rows = specimens.reading.stream(table, specimens.flags.our_units())
    if specimen is not None and not csv:
        entries = [capacity([specimen], method=name, **given(factors))[0] for name in method]
        return _show_working(entries, specimens.units.output)
    if len(method) > 1:
        raise InputError("a table or CSV takes one --method; `cfst validate` sets several side by side")
    results = capacity([specimen] if rows is None else rows, method=method[0], **given(factors))
    _tabulate(results, csv, overwrite, specimens.units.output)
