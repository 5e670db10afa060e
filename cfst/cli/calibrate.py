"""`cfst calibrate`"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cfst.cli.workbench_options import FILE, SOME_FAILED, overwrite_option
from materials.errors import InputError

if TYPE_CHECKING:
    from validation.calibration import Calibration


@click.command(short_help="Refit the calibrated model to a copy of the public database.")
@click.argument("database", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", type=FILE, required=True, help="Save the model as NAME.toml, for --model NAME."
)
@click.option("--all-programmes", is_flag=True, help="Use every programme, not only those of calibrated-1.")
@click.option("--folds", type=int, default=10, show_default=True, help="Folds of whole programmes.")
@click.option("--seed", type=int, default=0, show_default=True, help="Deals the programmes into the folds.")
@overwrite_option
def command(
    database: tuple[Path, ...], output: Path, all_programmes: bool, folds: int, seed: int, overwrite: bool
) -> None:
    """Refit the calibrated model's coefficients, and cross-validate the fit by programme.

    DATABASE is a copy of the Composite Column Database (github.com/denavit/Composite-Column-Database),
    or any test tables with a column `source`. It takes a few minutes.

    \b
    Examples:
      cfst calibrate Composite-Column-Database -o refit.toml
      cfst calibrate Composite-Column-Database our_tests.xlsx --all-programmes -o ours.toml
    """
    from tqdm import tqdm

    from cfst.api.fitting import check_model_path
    from cfst.tables.database import calibration_programmes, read_database
    from fibre.specimen import Specimen
    from validation.calibration import calibrate

    check_model_path(output, overwrite=overwrite)
    rows, known = read_database(database), set(calibration_programmes())
    chosen = [row for row in rows if all_programmes or row.source in known]
    tests = [row for row in chosen if isinstance(row, Specimen) and (row.N_test or row.M_test)]
    for row in chosen:
        if not isinstance(row, Specimen):
            click.echo(row.message, err=True)
    click.echo(
        f"{len(tests):,} tests from {len({test.source for test in tests})} programmes; left out: "
        f"{len(rows) - len(chosen):,} of other programmes, {len(chosen) - len(tests):,} not usable"
    )
    if not tests:
        raise InputError("there is no test to fit to; for programmes of your own, add --all-programmes")
    with tqdm(total=folds, unit="fold", disable=None, leave=False) as bar:
        calibration = calibrate(tests, folds=folds, seed=seed, progress=bar.update)
    calibration.estimate.model.save(output, overwrite=overwrite)
    click.echo("\n".join([*_lines(calibration), f"Saved {output}"]))
    if len(tests) < len(chosen) or calibration.estimate.failures:
        click.get_current_context().exit(SOME_FAILED)


def _lines(calibration: "Calibration") -> Iterator[str]:
    import numpy as np

    from validation.statistics import summarise

    estimate = calibration.estimate
    for name, value in estimate.values.items():
        yield f"  {name:<22}{value:<10.4g}± {estimate.errors[name]:<10.2g}{estimate.flags[name]}".rstrip()
    yield "On programmes left out of the fit (ratios are measured/predicted):"
    yield f"  {'':<26}{'tests':>6}{'failed':>8}{'error':>9}{'median':>8}{'5 %':>7}{'95 %':>7}"
    groups = {" ".join(group): rows for group, rows in calibration.groups().items()}
    columns = np.array([test.member_type != "beam" for test in calibration.tests])
    for name, rows in {"all but beams": columns, **groups}.items():
        s, (low, high) = (
            summarise(calibration.measured[rows], calibration.predicted[rows]),
            calibration.interval(rows),
        )
        yield f"  {name:<26}{s.n:>6}{s.failed:>8}{s.mape:>7.1f} %{s.median:>8.3f}{low:>7.3f}{high:>7.3f}"
