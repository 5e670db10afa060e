"""cfst reliability: capacity factors for a target reliability, or the reliability of given factors."""

from pathlib import Path

import click

from cfst.cli.messages import echo_written, exit_with, note_idle, write_tables
from cfst.cli.options.groups import FILE, with_options
from cfst.cli.options.models import OneModel
from cfst.cli.options.outputs import overwrite_table_or_model
from cfst.cli.options.tables import TableOptions
from cfst.cli.options.units import parse_pairs
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError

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
@overwrite_table_or_model
@with_options(OneModel)
@with_options(TableOptions)
def command(
    table: Path | None,
    method: str | None,
    beta: float,
    phi: float | None,
    phi_c: float | None,
    factored: bool,
    cov: tuple[str, ...],
    vrt: str,
    samples: int,
    seed: int,
    csv: Path | None,
    rows_csv: Path | None,
    plot: Path | None,
    overwrite: bool,
    choice: OneModel,
    reading: TableOptions,
) -> None:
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

    units = reading.units.output
    if units and not rows_csv and (reading.units.output_units or table is None):
        raise InputError("only --rows-csv holds anything with units, so the units asked for would do nothing")
    if vrt == "moments":
        source_of = click.get_current_context().get_parameter_source
        typed = {name: True for name in ("samples", "seed") if source_of(name) is not _DEFAULT}
        note_idle("only --vrt monte-carlo draws samples", **typed)
    model = choice.model() if choice.is_given else None
    inputs = [table, *(model._files if model else ())]
    check_outputs(inputs, tables=[csv, rows_csv], figures=[plot], overwrite=overwrite)
    result = reliability(
        reading.stream(table, flag_units={}),
        method=method,
        model=model,
        beta=beta,
        phi=phi,
        phi_c=phi_c,
        factored=factored,
        cov=_parse_cov(cov),
        vrt=vrt,
        samples=samples,
        seed=seed,
    )
    click.echo(result)
    write_tables(result, {"groups": csv, "rows": rows_csv}, units, overwrite)
    if plot:
        result.plot(path=plot)
        echo_written(plot)
    exit_with(result.exit_status)
