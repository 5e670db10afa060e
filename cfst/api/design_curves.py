"""Column curves and interaction diagrams: formulas, fibre models and like tests together."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from cfst.api.workbench_inputs import labelled_models
from cfst.report.tables import as_text, save_records
from cfst.store.targets import FilePath, check_target
from cfst.tables.specimens import as_rows
from fibre.member import Rejected
from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import AnyArray, Array
from materials.errors import CfstError, NotCoveredError
from validation.codes import get_method
from validation.codes.column import end_ratio, squash_load
from validation.codes.ec4 import relative_slenderness
from validation.codes.method import KILO, MEGA
from validation.codes.plastic import PlasticSection
from validation.predictors import Predictions, predict

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

DEFAULT_METHODS = ("ec4", "aisc-360-22")
# How far a test may differ from the specimen and still be drawn with it.
_LIKE_ECCENTRICITY = 0.03
_LIKE_SLENDERNESS = 0.15
_LIKE_END_RATIO = 0.25
_PLAIN_SHAPES = ("circular", "square", "rectangular")


class Diagram:
    """Capacity curves of one specimen.

    curves: for each method and model, arrays `N` (kN) and either `L` (mm) or `M` (kN·m), with NaN
        where it has no answer. A fibre model's name ends in " (fibre)".
    notes: what was left out, and which limits were broken.
    """

    def __init__(self, specimen: Specimen, along: str) -> None:
        self.curves: dict[str, dict[str, Array]] = {}
        self.notes: list[str] = []
        self._specimen, self._along = specimen, along
        self._flagged: dict[str, AnyArray] = {}
        self._tests: list[Specimen] | None = None

    def _add(self, name: str, x: Array, N: Array, flagged: AnyArray) -> None:
        self.curves[name] = {self._along: x, "N": N}
        self._flagged[name] = flagged

    def _add_predictions(self, name: str, x: Array, found: Predictions) -> None:
        failed, flagged = found.status != "ok", found.warnings != ""
        for points, texts, what in (
            (failed, found.message, "no value"),
            (flagged, found.warnings, "warnings"),
        ):
            if points.any():
                first = texts[points][0].removeprefix(f"{name}: ")
                self.notes.append(f"{name}: {what} at {points.sum()} of {len(x)} points; first: {first}")
        if not failed.all():
            self._add(name, x, found.predicted, flagged)

    def _finish(self, tests: Any, alike: Callable[[Specimen], bool], likeness: str) -> "Diagram":
        if not self.curves:
            raise NotCoveredError(f"there is no curve to draw. {' '.join(self.notes)}")
        if tests is None:
            return self
        if not _is_plain(self._specimen):
            raise NotCoveredError("tests are drawn only with a filled circular or rectangular tube")
        rows = as_rows(tests, sheet=None, columns=None, units=None)
        family = self._specimen.family
        self._tests = [s for s in rows if _is_plain(s) and s.family == family and s.N_test and alike(s)]
        self.notes.append(f"{len(self._tests):,} of {len(rows):,} tests are drawn: {family}, with {likeness}")
        return self

    def __repr__(self) -> str:
        records = [
            {"curve": name, "points": int(np.isfinite(curve["N"]).sum())}
            | {"greatest N (kN)": float(np.nanmax(curve["N"]))}
            | ({"greatest M (kN·m)": float(np.nanmax(curve["M"]))} if self._along == "M" else {})
            for name, curve in self.curves.items()
        ]
        return "\n".join([as_text(records), *self.notes])

    def to_csv(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Write every point of every curve, with whether it carries a warning."""
        check_target(Path(path), overwrite=overwrite)
        records = [
            {"curve": name, self._along: x, "N": N, "flagged": int(flagged)}
            for name, curve in self.curves.items()
            for x, N, flagged in zip(
                *(c.tolist() for c in (*curve.values(), self._flagged[name])), strict=True
            )
        ]
        save_records(path, records)

    def plot(self, *, path: FilePath | None = None, ax: "Axes | None" = None) -> "Figure":
        """Dashed where a limit is broken. With tests, the axes are made dimensionless."""
        from cfst.plots.design import plot_diagram

        s, tests = self._specimen, self._tests
        scale = _dimensional if tests is None else _dimensionless
        lines = {
            name: (*scale(s, self._along, curve[self._along], curve["N"]), self._flagged[name])
            for name, curve in self.curves.items()
        }
        points = [_dimensionless(t, self._along, *self._test_point(t)) for t in tests or ()]
        return plot_diagram(
            lines, self._along, None if tests is None else points, _title(s, self._along), path, ax
        )

    def _test_point(self, test: Specimen) -> tuple[float, float]:
        N = test.N_test or math.nan
        return (test.L or 0.0) if self._along == "L" else N * test.e_max / KILO, N


def _is_plain(s: Specimen | Rejected) -> TypeGuard[Specimen]:
    """Whether the squash load and relative slenderness say enough about it to compare it with another."""
    return isinstance(s, Specimen) and s.shape in _PLAIN_SHAPES and s.filled and s.pinned and not s.biaxial


def _slenderness(s: Specimen) -> float:
    return relative_slenderness(s.about_buckling_axis())


def _dimensional(s: Specimen, along: str, x: Any, N: Any) -> tuple[Any, Any]:
    return (x / s.buckling_depth if along == "L" else x), N


def _dimensionless(s: Specimen, along: str, x: Any, N: Any) -> tuple[Any, Any]:
    if along == "L":
        per_unit = _slenderness(s.replace(L=10 * s.D, bow=None)) / (10 * s.D)
    else:
        per_unit = MEGA / PlasticSection(s, s.fy, s.strengths.cylinder).pure_moment()
    return x * per_unit, N * KILO / squash_load(s)


def _title(s: Specimen, along: str) -> str:
    sides = (s.D, s.t) if s.shape == "circular" else (s.D, s.B, s.t)
    parts = [f"{s.shape} {' × '.join(f'{side:g}' for side in sides)} mm", f"fy {s.fy:g} MPa"]
    if s.filled:
        parts.append(f"fc {s.fc:g} MPa")
    if along == "M" and s.L:
        parts.append(f"L {s.L:g} mm")
    if along == "L" and not s.concentric:
        parts.append(f"e {s.e_max:g} mm")
    return ", ".join(parts)


def _chosen(method: Any, model: Any) -> tuple[Sequence[str], Mapping[str, Model]]:
    methods = [method] if isinstance(method, str) else list(method or ())
    models = labelled_models(model, default=() if methods else (None,))
    if not methods and not model:
        methods = list(DEFAULT_METHODS)
    names = [get_method(name).name for name in dict.fromkeys(methods)]
    return names, {f"{name} (fibre)": one for name, one in models.items()}


def trace_column_curves(
    s: Specimen, method: Any, model: Any, tests: Any, max_slenderness: float, points: int
) -> Diagram:
    methods, models = _chosen(method, model)
    lengths = np.linspace(1, max_slenderness, points) * s.buckling_depth
    # A stated bow stays the same share of the length.
    bow_per_length = None if s.bow is None or not s.L else s.bow / s.L
    rows = [s.replace(L=L, bow=bow_per_length and bow_per_length * L, M_test=None) for L in lengths.tolist()]
    diagram = Diagram(s, "L")
    for name in methods:
        diagram._add_predictions(name, lengths, predict(rows, method=name))
    for name, one in models.items():
        diagram._add_predictions(name, lengths, predict(rows, model=one))

    def alike(test: Specimen) -> bool:
        close = abs(test.e_max / test.D - s.e_max / s.D) <= _LIKE_ECCENTRICITY
        return close and abs(end_ratio(test) - end_ratio(s)) <= _LIKE_END_RATIO

    return diagram._finish(tests, alike, f"e/D within {_LIKE_ECCENTRICITY} and like end ratio")


def trace_interaction(s: Specimen, method: Any, model: Any, tests: Any, points: int) -> Diagram:
    from cfst.api.section_analysis import interaction

    if s.biaxial:
        raise NotCoveredError("an interaction diagram is for bending in the plane of D: leave out e_lateral")
    methods, models = _chosen(method, model)
    # Rays from the origin, evenly spread; the last lies all but on the moment axis.
    rays = np.minimum(0.3 * s.D * np.tan(np.linspace(0, math.pi / 2, points)), 1000 * min(s.D, s.B))
    rows = [s.replace(e=e, e_bottom=e * end_ratio(s), M_test=None) for e in rays.tolist()]
    diagram = Diagram(s, "M")
    for name in methods:
        found = predict(rows, method=name)
        diagram._add_predictions(name, found.predicted * rays / KILO, found)
    for name, one in models.items():
        try:
            result = interaction(s, model=one, member=s.L is not None, points=points)
        except CfstError as error:
            diagram.notes.append(f"{name}: no curve: {error}")
            continue
        diagram._add(name, result.M, result.N, np.full(len(result.N), bool(result.warnings)))
        if result.warnings:
            diagram.notes.append(f"{name}: warnings: {'; '.join(result.warnings)}")

    def alike(test: Specimen) -> bool:
        close = abs(_slenderness(test) - relative_slenderness(s)) <= _LIKE_SLENDERNESS
        return close and (test.concentric or abs(end_ratio(test) - end_ratio(s)) <= _LIKE_END_RATIO)

    return diagram._finish(
        tests, alike, f"relative slenderness within {_LIKE_SLENDERNESS} and like end ratio"
    )
