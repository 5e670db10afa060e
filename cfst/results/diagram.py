"""Capacity curves of one specimen, by formulas and fibre models, beside like tests."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.reading.specimens import as_batch, as_rows
from cfst.results.tabular import Tables, Tabular
from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import NotCoveredError, unknown_name
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet, stacked
from cfst_common.units import Units, UnitsLike, get_units
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes import diagrams, get_method
from cfst_validation.codes.evaluation import evaluate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_SLENDERNESS = 50.0
LENGTHS = 99
_UNITS = {"L": "mm", "N": "kN", "M": "kN·m", "greatest N": "kN", "greatest M": "kN·m"}


class Diagram(Tabular):
    """Capacity curves of one specimen. As a table, it has a row for each point of each curve.

    Attributes:
        curves: For each method and model, the arrays `N` (kN) and either `L` (mm) or `M` (kN·m), with NaN
            where it has no answer. A fibre model's name ends in " (fibre)".
        notes: What was left out, and which limits were broken.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> cfst.column_curves(tube, method="ec4").to_table("curve.csv")
    """

    def __init__(self, specimen: Specimen, along: str) -> None:
        self.curves: dict[str, dict[str, Array]] = {}
        self.notes: list[str] = []
        self._specimen, self._along = specimen, along
        self._flagged: dict[str, AnyArray] = {}
        self._fibre: set[str] = set()  # the curves of fibre models
        self._tests: Array | None = None  # a dimensionless point for each

    def _name_model(self, label: str) -> str:
        """The name of a fibre model's curve."""
        name = f"{label} (fibre)"
        self._fibre.add(name)
        return name

    def _add(self, name: str, x: Array, N: Array, flagged: AnyArray) -> None:
        self.curves[name] = {self._along: x, "N": N}
        self._flagged[name] = flagged

    def _add_points(self, name: str, x: Array, N: Array, reasons: AnyArray, warnings: AnyArray) -> None:
        """`reasons` says why a point has no load."""
        failed, flagged = np.isnan(N), warnings != ""
        for points, texts, what in ((failed, reasons, "no value"), (flagged, warnings, "warnings")):
            if points.any():
                first = texts[points][0]
                self.notes.append(f"{name}: {what} at {points.sum()} of {len(x)} points; first: {first}")
        if not failed.all():
            self._add(name, x, N, flagged)

    def _finish(self, tests: Any) -> "Diagram":
        if not self.curves:
            raise NotCoveredError(f"there is no curve to draw. {' '.join(self.notes)}")
        if tests is not None:
            rows, self._files = as_batch(as_rows(tests)), [getattr(tests, "path", tests)]
            self._tests = diagrams.like_tests(self._specimen, self._along, rows)
            likeness = f"{self._specimen.family}, with {diagrams.LIKENESS[self._along]}"
            self.notes.append(f"{len(self._tests):,} of {len(rows):,} tests are drawn: {likeness}")
        return self

    def _tables(self) -> Tables:
        return {"curves": self._sheet}

    def _sheet(self) -> Sheet:
        curves = {name: c | {"flagged": self._flagged[name].astype(int)} for name, c in self.curves.items()}
        return Sheet(stacked("curve", curves), _UNITS)

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        records = [
            {"curve": name, "points": int(np.isfinite(curve["N"]).sum())}
            | {f"greatest {key}": float(np.nanmax(curve[key])) for key in ("N", "M") if key in curve}
            for name, curve in self.curves.items()
        ]
        return [Sheet.of_records(records, units=_UNITS, notes=self.notes)]

    def plot(
        self,
        *,
        path: FilePath | None = None,
        ax: "Axes | None" = None,
        units: UnitsLike = None,
        labels: Mapping[str, str] | None = None,
    ) -> "Figure":
        """Draw the curves, dashed where a limit is broken. With tests, the axes are dimensionless.

        Args:
            path: A file to save the figure in.
            ax: Matplotlib axes to draw on.
            units: "si", "us" or "us-in".
            labels: Your own legend entry for any of the names in `curves`.
        """
        from cfst.output.plots.design import plot_diagram

        for name in (labels or {}).keys() - self.curves.keys():
            raise unknown_name("curve", name, self.curves)
        s, along, u = self._specimen, self._along, get_units(units)

        def scaled(x: Array, N: Array) -> tuple[Array, Array]:
            if self._tests is not None:
                return diagrams.dimensionless(s, along, x, N)
            return x / s.buckling_depth if along == "L" else u.outward(x, "kN·m"), u.outward(N, "kN")

        lines = {name: (*scaled(c[along], c["N"]), self._flagged[name]) for name, c in self.curves.items()}
        points = None if self._tests is None else [(x, N) for x, N in self._tests.tolist()]
        return plot_diagram(lines, self._fibre, along, points, _title(s, along, u), u, labels or {}, path, ax)


def column_diagram(
    specimen: Specimen,
    methods: Sequence[str],
    models: Mapping[str, Model],
    max_slenderness: float,
    points: int,
) -> Diagram:
    lengths, batch = diagrams.at_lengths(specimen, max_slenderness, points)
    diagram = Diagram(specimen, "L")
    for name in methods:
        found = evaluate(get_method(name), batch)
        diagram._add_points(name, lengths, found.N_max, found.reason, found.warnings)
    for label, one in models.items():
        # Imported late, so that design formulas alone need no Numba.
        from cfst_validation.scoring.predictors import predict

        peaks = predict(batch, model=one)
        name = diagram._name_model(label)
        diagram._add_points(name, lengths, peaks.predicted, peaks.message, peaks.warnings)
    return diagram


def _title(s: Specimen, along: str, u: Units) -> str:
    sides = (s.D, s.t) if s.shape == "circular" else (s.D, s.B, s.t)
    size = " × ".join(f"{u.outward(side, 'mm'):.5g}" for side in sides)
    parts = [f"{s.shape.capitalize()} {size} {u.name('mm')}", f"$f_y$ {u.text(s.fy, 'MPa')}"]
    if s.filled:
        parts.append(f"$f_c$ {u.text(s.fc, 'MPa')}")
    if along == "M" and s.L:
        parts.append(f"$L$ {u.text(s.L, 'mm')}")
    if along == "L" and not s.concentric:
        parts.append(f"$e$ {u.text(s.e_max, 'mm')}")
    return ", ".join(parts)
