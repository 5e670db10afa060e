"""cfst capacity: design formulas for a table or one specimen, and figures beside the fibre models."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfst.cli.options import SPECIMEN_FLAGS, flags, note_idle, specimen_from
from cfst.cli.table_options import echo_notes, refuse_table_options, table_arguments, table_options
from cfst.cli.unit_options import output_units
from cfst.cli.workbench_options import FILE, overwrite_option
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError, NotCoveredError
from cfst_common.files import refuse_clashes
from cfst_common.text import printable
from cfst_common.units import get_units

if TYPE_CHECKING:
    from cfst.reading.specimens import TableStream
    from cfst.results.capacities import Capacities
    from cfst_fibre.specimens.specimen import Specimen

_ROWS_SHOWN = 200
_FAILURES_SHOWN = 10


def read_table(path: Path | None, options: dict[str, Any]) -> "TableStream | None":
    """Open a table, if one is named, and say how it is read."""
    from cfst.reading.specimens import stream_specimens

    if path is None:
        refuse_table_options(options)
        return None
    table = stream_specimens(path, **table_arguments(options))
    echo_notes(table)
    return table


def _factor_arguments(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("factored", "phi", "phi_c")}


def _exit_status(results: "Capacities") -> int:
    failed = int((results.status != "ok").sum())
    return 2 if failed == len(results) else int(failed > 0)


def _tabulate(rows: Any, method: str, options: dict[str, Any]) -> int:
    from cfst.api.design import capacity

    results = capacity(rows, method=method, **_factor_arguments(options))
    if not options["csv"]:
        system = get_units(output_units(options))
        click.echo(results._shown(system, _ROWS_SHOWN).text(system))
        return _exit_status(results)
    results.to_csv(options["csv"], units=output_units(options), overwrite=options["overwrite"])
    (failed,) = (results.status != "ok").nonzero()
    for entry in (results[row] for row in failed[:_FAILURES_SHOWN]):
        click.echo(printable(f"{entry.id}: {entry.status}: {entry.message}"), err=True)
    if len(failed) > _FAILURES_SHOWN:
        click.echo(f"… and {len(failed) - _FAILURES_SHOWN:,} more", err=True)
    click.echo(f"{results._summary()}\nWrote {options['csv']}")
    return _exit_status(results)


def _show_working(specimen: "Specimen", methods: tuple[str, ...], options: dict[str, Any]) -> int:
    from cfst.api.design import capacity

    entries = [capacity([specimen], method=name, **_factor_arguments(options))[0] for name in methods]
    if all(entry.status != "ok" for entry in entries):
        raise NotCoveredError("; ".join(entry.message for entry in entries))
    click.echo("\n\n".join(entry.to_text(units=output_units(options)) for entry in entries))
    return int(any(entry.status != "ok" for entry in entries))


def _draw(
    specimen: "Specimen", table: Path | None, methods: tuple[str, ...], options: dict[str, Any]
) -> None:
    from cfst.api.design_curves import column_curves, interaction_diagram
    from cfst_fibre.models.lookup import get_model

    if any(_factor_arguments(options).values()):
        raise InputError("the figures show nominal capacities: leave out --factored, --phi and --phi-c")
    if options["column_curves"] == options["interaction_diagram"]:
        raise InputError("give each figure its own file")
    if options["csv"] and options["column_curves"] and options["interaction_diagram"]:
        raise InputError("--csv holds the points of one figure: ask for one at a time")
    if not options["column_curves"]:
        note_idle(options, ["max_slenderness"], "it is for --column-curves")
    units, models = output_units(options), [get_model(name) for name in options["model"]]
    outputs = [options[name] for name in ("csv", "column_curves", "interaction_diagram")]
    refuse_clashes([file for model in models for file in model._files], outputs)
    shared: dict[str, Any] = {"method": methods, "model": models, "tests": read_table(table, options)}
    if options["points"] is not None:
        shared["points"] = options["points"]
    longest = {} if options["max_slenderness"] is None else {"max_slenderness": options["max_slenderness"]}
    for path, trace in (
        (options["column_curves"], lambda: column_curves(specimen, **shared, **longest)),
        (options["interaction_diagram"], lambda: interaction_diagram(specimen, **shared)),
    ):
        if path:
            diagram = trace()
            diagram.plot(path=path, units=units)
            click.echo(f"{diagram.to_text(units=units)}\nWrote {path}")
            if options["csv"]:
                diagram.to_csv(options["csv"], units=units, overwrite=options["overwrite"])
                click.echo(f"Wrote {options['csv']}")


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
@click.option("--factored", is_flag=True, help="Add N_design, with the method's own capacity factors.")
@click.option("--phi", type=float, help="Capacity factor on the steel, for N_design.")
@click.option("--phi-c", type=float, help="Capacity factor on the concrete, for N_design.")
@click.option("--column-curves", type=FILE, metavar="FIGURE", help="Draw capacity against slenderness.")
@click.option("--interaction-diagram", type=FILE, metavar="FIGURE", help="Draw load against moment.")
@click.option("--model", metavar="NAME", multiple=True, help="A fibre model to draw too. May be repeated.")
@click.option("--max-slenderness", type=float, help="Greatest L/D of the column curves.  [default: 50]")
@click.option("--points", type=int, help="Points on each curve of a figure.")
@overwrite_option
@table_options
@flags(SPECIMEN_FLAGS)
@click.pass_context
def command(ctx: click.Context, table: Path | None, method: tuple[str, ...], **options: Any) -> None:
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
    specimen = specimen_from(options)
    for figure in ("column_curves", "interaction_diagram"):
        check_outputs([table], options["csv"], options[figure], options["overwrite"])
    if options["column_curves"] or options["interaction_diagram"]:
        if specimen is None:
            raise InputError("a figure needs a specimen: give --shape, --D, --t, --fy and --fc")
        return _draw(specimen, table, method, options)
    if options["model"] or options["points"] is not None or options["max_slenderness"] is not None:
        raise InputError(
            "--model, --points and --max-slenderness are for the figures; name a formula with --method, "
            "or solve a fibre model with `cfst run`"
        )
    if (table is None) == (specimen is None):
        raise InputError("give either a TABLE, or one specimen by flags (--shape, --D, --t, --fy, --fc)")
    if not method:
        from cfst_validation.codes import METHODS

        raise InputError(f"give --method, one of: {', '.join(METHODS)}")
    rows = read_table(table, options)
    if specimen is not None and not options["csv"]:
        ctx.exit(_show_working(specimen, method, options))
    if len(method) > 1:
        raise InputError("a table or CSV takes one --method; `cfst validate` sets several side by side")
    ctx.exit(_tabulate([specimen] if rows is None else rows, method[0], options))
