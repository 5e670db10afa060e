"""The capacity factors that a set of tests supports."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import numpy as np

from cfst.output.exit_status import status_of_rows
from cfst.output.plots.labels import proper_name
from cfst.results.tabular import Tables, Tabular
from cfst_common.arrays import Array
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet
from cfst_common.units import Units, UnitsLike
from cfst_fibre.specimens.member import check_number
from cfst_validation.codes import own_factors
from cfst_validation.reliability.analysis import Analysis, GroupReliability, RowReliability, Target
from cfst_validation.reliability.group import FACTOR_RANGE
from cfst_validation.reliability.input_scatter import InputScatter

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame


_BETA_RANGE = (0.5, 6.0)
_PLOTTED_BETAS = (2.5, 4.2, 6)
_NOTABLE_MISS = 0.1
REASONS_SHOWN = 5
_HEADINGS = {
    "group": "members",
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
_FORMATS = dict.fromkeys(("b", *_HEADINGS), ".3f") | {"beta": ".2f", "beta_factored": ".2f"}


class Reliability(Tabular):
    """The result of `cfst.reliability`. Its tables are "groups" and "rows".

    Attributes:
        groups: By type of member ("circular stubs"), each with n, flagged, b, V_delta, V_rt, V_r, phi,
            phi_c, beta, and the re-analysis in b_factored, V_r_factored and beta_factored.
        rows: One for each row of the table, with id, group, status, measured, predicted, delta, V_rt,
            beta, message, warnings and warning_codes.

    Examples:
        >>> cfst.reliability(cfst.paper_tests(), method="ec4").to_table("factors.csv")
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
        self._caution, self._files = caution, [table]
        self.groups: dict[str, GroupReliability] = analysis.results
        self._columns, self._moments = analysis.rows, analysis.moments
        self._rows: list[RowReliability] = []
        self._solvers, self._name, self._scatter, self._target = analysis.groups, name, scatter, target
        one_fixed = {} if target.given else {"phi": target.phi, "phi_c": target.phi_c}
        self._fixed = {name: value for name, value in one_fixed.items() if value is not None}

    @property
    def rows(self) -> list[RowReliability]:
        """One for each row of the table, made when they are first asked for."""
        if not self._rows:
            cells = zip(*(column.tolist() for column in self._columns.values()), strict=True)
            self._rows = [RowReliability(**dict(zip(self._columns, row, strict=True))) for row in cells]
        return self._rows

    @property
    def exit_status(self) -> int:
        status = self._columns["status"]
        return status_of_rows((status == "ok").sum(), len(status))

    def _tables(self) -> Tables:
        return {"groups": self._group_sheet, "rows": self._row_sheet}

    def _group_sheet(self) -> Sheet:
        return Sheet.of_records([{"group": name, **asdict(group)} for name, group in self.groups.items()])

    def _row_sheet(self) -> Sheet:
        """A beam's values are moments and a column's are loads, so each row states its own unit."""
        units = np.where(self._moments, "kN·m", "kN")
        return Sheet(self._columns | {"unit": units}, in_row_unit=("measured", "predicted"))

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        given, beta = self._target.given, self._target.beta
        held = "".join(f", with {_HEADINGS[name]} fixed" for name in self._fixed)
        task = f"reliability of {given}" if given else f"factors for β = {beta:g}{held}"
        title = f"{self._name}: {task}. Vrt by {self._scatter}."
        notes = ["* refitted with the factors applied.", *self._remarks()]
        return [replace(self._group_sheet(), headings=_HEADINGS, formats=_FORMATS, title=title, notes=notes)]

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
        status, messages = self._columns["status"], self._columns["message"]
        said = messages != ""
        reasons = Counter(zip((status[said] != "ok").tolist(), messages[said].tolist(), strict=True))
        for (left_out, message), count in reasons.most_common(REASONS_SHOWN):
            remarks.append(
                f"{'Left out' if left_out else 'Note'}, {count:,} of {len(status):,} rows: {message}"
            )
        if others := sum(count for _, count in reasons.most_common()[REASONS_SHOWN:]):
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
        from cfst.output.plots.reliability import plot_factors

        title = label or proper_name(self._name)
        return plot_factors(self.curves(), self._fixed, self._target.beta, title, path, ax)

    def to_pandas(
        self,
        table: str | None = None,
        *,
        rows: bool = False,
        columns: Sequence[str] | None = None,
        units: UnitsLike = None,
    ) -> "DataFrame":
        """A table as a DataFrame. `rows=True` is another way to choose the table "rows"."""
        return super().to_pandas(self._table_name(table, rows=rows), columns=columns, units=units)

    def to_table(
        self,
        path: FilePath,
        table: str | None = None,
        *,
        rows: bool = False,
        columns: Sequence[str] | None = None,
        units: UnitsLike = None,
        overwrite: bool = False,
    ) -> None:
        """Write the table of `to_pandas` as .csv, .tsv, .xlsx or .tex."""
        table = self._table_name(table, rows=rows)
        super().to_table(path, table, columns=columns, units=units, overwrite=overwrite)

    to_csv = to_table


def _check_range(name: str, value: float, low: float, high: float) -> None:
    check_number(name, value)
    if not low <= value <= high:
        raise InputError(f"{name} = {value:g} must lie between {low:g} and {high:g}")


def checked_target(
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
