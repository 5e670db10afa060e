"""The capacity factors that a formula or a fibre model deserves, and the reliability of given ones."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.api.tabular import Sheet, Tabular, frame_of, write_sheets
from cfst.api.workbench_inputs import fitted_caution
from cfst.plots.labels import proper_name
from cfst.tables.specimens import TableLike, as_rows
from cfst_common.arrays import Array
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.units import Units, UnitsLike, get_units
from cfst_fibre.models.lookup import get_model
from cfst_fibre.specimens.member import check_number
from cfst_validation.codes import get_method, own_factors
from cfst_validation.reliability.analysis import Analysis, GroupReliability, RowReliability, Target, analyse
from cfst_validation.reliability.group import FACTOR_RANGE
from cfst_validation.reliability.input_scatter import InputScatter
from cfst_validation.reliability.resistance import Predictor
from cfst_validation.reliability.variables import checked_cov

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

_BETA_RANGE = (0.5, 6.0)
_PLOTTED_BETAS = (2.5, 4.2, 6)
_NOTABLE_MISS = 0.1
_REASONS_SHOWN = 5
_HEADINGS = {
    "b": "b",
    "V_delta": "Vδ",
    "V_rt": "Vrt",
    "V_r": "Vr",
    "phi": "φ",
    "phi_c": "φc",
    "beta": "β",
    "b_factored": "b*",
    "V_r_factored": "Vr*",
    "beta_factored": "β*",
}


class Reliability(Tabular):
    """The result of `cfst.reliability`.

    Attributes:
        groups: By type of member ("circular stubs"), each with n, flagged, b, V_delta, V_rt, V_r, phi,
            phi_c, beta, and the re-analysis in b_factored, V_r_factored and beta_factored.
        rows: One for each row of the table, with id, group, status, measured, predicted, delta, V_rt,
            beta, message and warnings.
    """

    def __init__(
        self,
        analysis: Analysis,
        name: str,
        scatter: InputScatter,
        target: Target,
        caution: str,
        table: object,
    ) -> None:
        self._caution, self._table = caution, table
        self.groups: dict[str, GroupReliability] = analysis.results
        self.rows: list[RowReliability] = analysis.rows
        self._solvers, self._name, self._scatter, self._target = analysis.groups, name, scatter, target
        one_fixed = {} if target.given else {"phi": target.phi, "phi_c": target.phi_c}
        self._fixed = {name: value for name, value in one_fixed.items() if value is not None}

    def _inputs(self) -> list[object]:
        return [self._table]

    def _sheet(self) -> Sheet:
        return Sheet.of_records([{"group": name, **asdict(group)} for name, group in self.groups.items()])

    def _row_sheet(self, units: UnitsLike) -> Sheet:
        """A beam's values are moments and a column's are loads, so each row states its own unit."""
        system, records = get_units(units), []
        for row in self.rows:
            unit = "kN·m" if row.group.endswith(" beams") else "kN"
            values = {name: system.outward(getattr(row, name), unit) for name in ("measured", "predicted")}
            records.append(asdict(row) | values | {"unit": system.name(unit)})
        return Sheet.of_records(records)

    def _shown(self, units: Units) -> Sheet:
        given, beta = self._target.given, self._target.beta
        held = "".join(f", with {_HEADINGS[name]} fixed" for name in self._fixed)
        task = f"reliability of {given}" if given else f"factors for β = {beta:g}{held}"
        records = [
            {"members": name, "n": group.n, "flagged": group.flagged}
            | {heading: float(getattr(group, key)) for key, heading in _HEADINGS.items()}
            for name, group in self.groups.items()
        ]
        return Sheet.of_records(
            records,
            title=f"{self._name}: {task}. Vrt by {self._scatter}.",
            notes=["* refitted with the factors applied.", *self._remarks()],
            formats={heading: ".2f" if "beta" in key else ".3f" for key, heading in _HEADINGS.items()},
        )

    def _remarks(self) -> list[str]:
        low, high = FACTOR_RANGE
        remarks = [
            f"{name}: no factor from {low:g} to {high:g} reaches the target."
            for name, group in self.groups.items()
            if np.isnan(group.phi + group.phi_c)
        ]
        for name, group in self.groups.items():
            if not self._target.given and abs(miss := group.beta - self._target.beta) > _NOTABLE_MISS:
                remarks.append(f"{name}: the mean of Eq. 19 misses the target by {miss:+.2f}.")
        reasons = Counter((row.status != "ok", row.message) for row in self.rows if row.message)
        for (left_out, message), count in reasons.most_common(_REASONS_SHOWN):
            remarks.append(
                f"{'Left out' if left_out else 'Note'}, {count:,} of {len(self.rows):,} rows: {message}"
            )
        if others := sum(count for _, count in reasons.most_common()[_REASONS_SHOWN:]):
            remarks.append(f"{others:,} more rows have other reasons.")
        return [*remarks, self._caution] if self._caution else remarks

    def curves(self, beta: Sequence[float] | None = None) -> dict[str, dict[str, Array]]:
        """For each type of member, arrays `beta`, `phi` and `phi_c`. A factor that was fixed stays so."""
        if beta is None:
            beta = np.union1d(np.linspace(*_PLOTTED_BETAS), self._target.beta).tolist()
        for target in beta:
            _check_range("beta", target, *_BETA_RANGE)
        curves = {}
        for name, group in self._solvers.items():
            factors = [group.calibrate(target, **self._fixed) for target in beta]
            curves[name] = {
                "beta": np.array(beta, dtype=float),
                "phi": np.array([one.phi for one in factors]),
                "phi_c": np.array([one.phi_c for one in factors]),
            }
        return curves

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, label: str | None = None
    ) -> "Figure":
        """Draw the calibrated factors against the target β. `label` replaces the name in the title."""
        from cfst.plots.reliability import plot_factors

        title = label or proper_name(self._name)
        return plot_factors(self.curves(), self._fixed, self._target.beta, title, path, ax)

    def to_pandas(self, *, rows: bool = False, units: UnitsLike = None) -> "DataFrame":
        """`groups` as a DataFrame; or with `rows=True` the rows, with their loads in `units`."""
        return frame_of([self._row_sheet(units) if rows else self._sheet()], None)

    def to_table(
        self, path: FilePath, *, rows: bool = False, units: UnitsLike = None, overwrite: bool = False
    ) -> None:
        """Write the table of `to_pandas` as .csv, .tsv, .xlsx or .tex."""
        sheet = self._row_sheet(units) if rows else self._sheet()
        write_sheets(path, [sheet], None, overwrite=overwrite, inputs=self._inputs())

    to_csv = to_table


def _check_range(name: str, value: float, low: float, high: float) -> None:
    check_number(name, value)
    if not low <= value <= high:
        raise InputError(f"{name} = {value:g} must lie between {low:g} and {high:g}")


def _target(
    method: str | None, beta: float, factored: bool, phi: float | None, phi_c: float | None
) -> Target:
    _check_range("beta", beta, *_BETA_RANGE)
    for name, value in (("phi", phi), ("phi_c", phi_c)):
        if value is not None:
            _check_range(name, value, *FACTOR_RANGE)
    if not factored:
        return Target(beta, phi, phi_c)
    if method is None:
        raise InputError("a fibre model has no capacity factors of its own: give phi and phi_c")
    if phi is not None or phi_c is not None:
        raise InputError("factored takes the method's own factors: leave it out to give phi or phi_c")
    own = own_factors(method)
    return Target(beta, own.phi, own.phi_c, own.phi_b)


def reliability(
    tests: TableLike | None = None,
    *,
    method: str | None = None,
    model: Any = None,
    beta: float = 3.04,
    phi: float | None = None,
    phi_c: float | None = None,
    factored: bool = False,
    cov: Mapping[str, float] | None = None,
    vrt: str = "moments",
    samples: int = 200,
    seed: int = 0,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Reliability:
    """Calibrate a design `method` or a fibre `model` on tests, after Kang, Uy, Tao & Hicks 2015.

    Args:
        tests: A table's path, a DataFrame or a list of specimens; by default the bundled tests.
        method: A design formula's name.
        model: A fibre model, in place of a method; by default the default model.
        beta: The target reliability index of the resistance alone; 3.04 is 0.8 × 3.8.
        phi: The factor on the steel. If it is left out, it is calibrated.
        phi_c: The same for the concrete. With both given, the result is the β that they reach.
        factored: Whether to fix both at the method's own values.
        cov: Changes to the coefficients of variation of fy, fc, D, B, t and L.
        vrt: How the inputs' scatter is carried to the resistance: "moments" or "monte-carlo".
        samples: Monte Carlo samples for each test, drawn from `seed`.
        sheet: As in `read_specimens`, and so are `columns` and `units`.

    Returns:
        The factors and β for each type of member, and each test's own error and β.

    Examples:
        >>> round(cfst.reliability(method="as5100").groups["circular stubs"].phi, 2)
        0.86
    """
    if method is not None and model is not None:
        raise InputError("give a model or a method, not both")
    if method is None:
        model = get_model(model)
    name = f"{model.name} (fibre)" if method is None else get_method(method).name
    target = _target(method, beta, factored, phi, phi_c)
    scatter = InputScatter(cov=checked_cov(cov), vrt=vrt, samples=samples, seed=seed)
    rows = as_rows(tests, sheet=sheet, columns=columns, units=units)
    analysis = analyse(rows, Predictor(method=method, model=model), scatter, target)
    if not analysis.results:
        reasons = Counter(row.message for row in analysis.rows).most_common(_REASONS_SHOWN)
        causes = "; ".join(f"{message} ({count:,} of {len(rows):,} rows)" for message, count in reasons)
        raise InputError(f"no type of member has enough tests: {causes or 'there are no rows'}")
    caution = "" if method else fitted_caution(model.name, model)
    return Reliability(analysis, name, scatter, target, caution, getattr(tests, "path", tests))
