"""`cfst calibrate`"""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cfst.cli.messages import exit_with
from cfst.cli.options.groups import FILE, PATH
from cfst.cli.options.outputs import overwrite_table_or_model
from cfst.output.exit_status import SOME_FAILED
from cfst.output.targets import check_outputs
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst_validation.fitting.calibration import Calibration


@click.command(short_help="Refit the calibrated model to a copy of the public database.")
@click.argument("database", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--output", type=FILE, required=True, help="Save the model as NAME.toml, for --model NAME."
)
@click.option("--all-programmes", is_flag=True, help="Use every programme, not only the listed ones.")
@click.option("--folds", type=int, default=10, show_default=True, help="Folds of whole programmes.")
@click.option("--seed", type=int, default=0, show_default=True, help="Deals the programmes into the folds.")
@click.option(
    "--curves",
    "curve_folder",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of measured curves, in place of the bundled ones.",
)
@click.option(
    "--base",
    type=click.Choice(["calibrated-2", "calibrated-1"]),
    default="calibrated-2",
    show_default=True,
    help="The model to refit. calibrated-1 is fitted to peak loads only.",
)
@overwrite_table_or_model
def command(
    database: tuple[Path, ...],
    output: Path,
    all_programmes: bool,
    folds: int,
    seed: int,
    curve_folder: Path | None,
    base: str,
    overwrite: bool,
) -> None:
    """Refit the calibrated model's coefficients, and cross-validate the fit by programme.

    DATABASE is a copy of the Composite Column Database (github.com/denavit/Composite-Column-Database),
    or any test tables with a column `source`. Their peak loads are fitted together with the measured
    curves that come with cfst. It takes about a minute.

    \b
    Examples:
      cfst calibrate Composite-Column-Database -o refit.toml
      cfst calibrate Composite-Column-Database our_tests.xlsx --all-programmes -o ours.toml
    """
    from tqdm import tqdm

    from cfst.api.library import measured_tests
    from cfst.reading.database import calibration_programmes, read_database
    from cfst_fibre.specimens.specimen import Specimen
    from cfst_validation.fitting.calibration import deal
    from cfst_validation.fitting.calibration_1 import calibrate_1
    from cfst_validation.fitting.calibration_2 import calibrate_2
    from cfst_validation.scoring.curve_scores import CurveSet

    check_outputs(database, model=output, overwrite=overwrite)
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
    curves = CurveSet(measured_tests(curve_folder).tests)
    fold, curve_fold = deal(tests, curves, folds, seed)
    with tqdm(total=folds, unit="fold", disable=None, leave=False) as bar:
        if base == "calibrated-1":
            calibration = calibrate_1(tests, fold, bar.update)
        else:
            calibration = calibrate_2(tests, curves, fold, curve_fold, bar.update)
    calibration.model.save(output, overwrite=overwrite)
    figures = calibration.curve_scores(curves, curve_fold).figures()
    gaps = "stubs {stub:.1f} %, their shape {shape:.1f} %, members {member:.1f} %".format(**figures)
    click.echo(f"{_coefficients(calibration)}\n{_peaks(calibration)}")
    click.echo(f"Gap on {len(curves)} whole curves: {gaps}\nSaved {output}")
    if len(tests) < len(chosen) or any(map(math.isnan, calibration.predicted)):
        exit_with(SOME_FAILED)


def _coefficients(calibration: "Calibration") -> str:
    from cfst_common.sheet import Sheet

    values, bounds = calibration.model.parameters, calibration.model.bounds
    records = []
    for name, error in calibration.standard_errors().items():
        at_bound = any(math.isclose(values[name], bound, rel_tol=1e-3) for bound in bounds[name])
        flag = "at its bound" if at_bound else ""
        records.append({"coefficient": name, "value": values[name], "error": f"± {error:.2g}", "flag": flag})
    title = "Coefficients, with jackknife errors that the pull towards the priors makes small:"
    return Sheet.of_records(records, title=title).without_blank_columns().text()


def _peaks(calibration: "Calibration") -> str:
    import numpy as np

    from cfst_common.sheet import Sheet
    from cfst_validation.scoring.statistics import summarise

    columns = np.array([test.member_type != "beam" for test in calibration.tests])
    intervals, records = calibration.intervals(), []
    for group, rows in {("all but", "beams"): columns, **calibration.groups}.items():
        s = summarise(calibration.measured[rows], calibration.predicted[rows])
        low, high = intervals.get(group, (math.nan, math.nan))
        counts = {"members": " ".join(group), "tests": s.n, "failed": s.failed}
        records.append(counts | {"error %": s.mape, "median": s.median, "5 %": low, "95 %": high})
    formats = {"error %": ".1f", "median": ".3f", "5 %": ".3f", "95 %": ".3f"}
    title = "On programmes left out of the fit (ratios are measured/predicted):"
    return Sheet.of_records(records, formats=formats, title=title).text()
