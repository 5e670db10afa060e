"""cfst reliability: capacity factors for a target reliability, or the reliability of given factors."""

from pathlib import Path
from typing import Any

import click

from cfst.cli.capacity import read_table
from cfst.cli.options import MODEL_PART_FLAGS, given, model_from, model_options, note_idle
from cfst.cli.table_options import table_options
from cfst.cli.unit_options import output_units, parse_pairs
from cfst.cli.workbench_options import FILE, overwrite_option
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError
from cfst_common.files import refuse_clashes

_PASSED_ON = ("method", "beta", "phi", "phi_c", "factored", "vrt", "samples", "seed")
_DEFAULT = click.core.ParameterSource.DEFAULT


def _parse_cov(pairs: tuple[str, ...]) -> dict[str, float]:
    cov = {}
    for name, value in (parse_pairs("--cov", pairs) or {}).items():
        try:
            cov[name] = float(value)
        except ValueError:
            raise InputError(f"--cov {name}={value}: the value must be a ratio, such as 0.15") from None
    return cov


@click.command(short_help="Capacity factors and reliability of a formula or model.")
@click.argument("table", required=False, type=FILE)
@click.option("--method", metavar="NAME", help="A design formula from `cfst models`, in place of a model.")
@click.option("--beta", default=3.04, show_default=True, help="Target index of the resistance (0.8 × 3.8).")
@click.option("--phi", type=float, help="Fix the factor on the steel.")
@click.option("--phi-c", type=float, help="Fix the factor on the concrete.")
@click.option("--factored", is_flag=True, help="Fix both at the method's own values.")
@click.option(
    "--cov",
    metavar="VARIABLE=RATIO",
    multiple=True,
    help="Scatter of fy, fc, D, B, t or L.  [default: fy=0.07, fc=0.1, t=0.1, others 0.01]",
)
@click.option("--vrt", default="moments", show_default=True, help="How Vrt is found: moments or monte-carlo.")
@click.option("--samples", default=200, show_default=True, help="Monte Carlo samples for each test.")
@click.option("--seed", default=0, show_default=True, help="Seed of those samples.")
@click.option("--csv", type=FILE, help="Write a row for each type of member.")
@click.option("--rows-csv", type=FILE, help="Write each test's error term, Vrt and β.")
@click.option("--plot", type=FILE, metavar="FIGURE", help="Draw the factors against the target β.")
@overwrite_option
@model_options
@table_options
@click.pass_context
def command(ctx: click.Context, table: Path | None, **options: Any) -> None:
    """Capacity factors and reliability of a formula or fibre model.

    Follows Kang, Uy, Tao & Hicks 2015, on the tests in TABLE or else the bundled ones. Factors
    that are not fixed are calibrated for --beta; with both fixed, the result is the β they give.

    \b
    Examples:
      cfst reliability tests.csv --method as5100 --plot factors.png
      cfst reliability tests.csv --method as5100 --phi 0.9
      cfst reliability tests.csv --method ec4 --factored
      cfst reliability --model zhou+han --vrt monte-carlo --seed 1
    """
    from cfst.api.capacity_factors import reliability

    if output_units(options) and not options["rows_csv"] and (options["output_units"] or table is None):
        raise InputError("only --rows-csv holds anything with units, so the units asked for would do nothing")
    drawing = [name for name in ("samples", "seed") if ctx.get_parameter_source(name) is not _DEFAULT]
    if options["vrt"] == "moments":
        note_idle(options, drawing, "only --vrt monte-carlo draws samples")
    for csv in (options["csv"], options["rows_csv"]):
        check_outputs([table], csv, options["plot"], options["overwrite"])
    model = model_from(options) if options["model"] or given(MODEL_PART_FLAGS, options) else None
    outputs = [options[name] for name in ("csv", "rows_csv", "plot")]
    refuse_clashes(model._files if model else (), outputs)
    tests = read_table(table, options)
    arguments = {name: options[name] for name in _PASSED_ON}
    result = reliability(tests, model=model, cov=_parse_cov(options["cov"]), **arguments)
    click.echo(result)
    for path, rows in ((options["csv"], False), (options["rows_csv"], True)):
        if path:
            result.to_csv(path, rows=rows, units=output_units(options), overwrite=options["overwrite"])
            click.echo(f"Wrote {path}", err=True)
    if options["plot"]:
        result.plot(path=options["plot"])
        click.echo(f"Wrote {options['plot']}", err=True)
    ctx.exit(int(any(row.status != "ok" for row in result.rows)))
