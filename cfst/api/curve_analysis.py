"""What a test report gives, from a measured record or a predicted one."""

from collections.abc import Callable, Collection, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.api.findings import Findings
from cfst.api.workbench_inputs import CurveLike, kept, measured_curve
from cfst.report.tables import Block, Records, in_units, with_unit_headings
from cfst_common.arrays import Array
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.units import Units, UnitsLike, get_units
from cfst_fibre.specimens.member import check_positive
from cfst_validation.curves.cleaning import clean_curve, clean_loops, history_of, is_reversed
from cfst_validation.curves.cycles import Cycle, backbones, cycles
from cfst_validation.curves.measured import LOADS, MeasuredCurve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LENGTHS = ("mm", ("kN/mm", 1.0), ("kN m", 1e-3))
_RATIOS = ("", ("kN", 1.0), ("kJ/m", 1.0))
# For each kind: the deformation's unit; then the unit of stiffness and that of energy, each with the factor
# that takes load over deformation, or load times deformation, into it.
_UNITS = {"strain": _RATIOS, "drift": _RATIOS, "curvature": ("1/mm", ("kN·m²", 1e-3), ("kJ/m", 1e3))}
_LANDMARKS = (
    *("yield_deformation", "yield_load", "peak_deformation", "peak_load"),
    *("ultimate_deformation", "ductility"),
)


def measure_unit(measure: str, kind: str, L: float | None = None) -> tuple[str, float]:
    """The unit in which a measure is given, and its factor. With `L`, a drift counts as a displacement."""
    deformation, stiffness, energy = _UNITS.get(kind, _LENGTHS)
    if kind == "drift" and L:
        stiffness, energy = ("kN/mm", 1 / L), ("kN m", 1e-3 * L)
    words = set(measure.split("_"))
    if "deformation" in words:
        return deformation, 1.0
    if words & {"load", LOADS[kind]}:
        return "kN m" if LOADS[kind] == "M" else "kN", 1.0
    return stiffness if "stiffness" in words else energy if "energy" in words else ("", 1.0)


class CurveAnalysis(Findings):
    """What `analyse_curve` found. Its tables are "cycles" or "landmarks", whichever it has, and "backbone".

    Attributes:
        curve: the record that was analysed, as arrays named after its deformation and its load.
        backbones: for the "positive" and "negative" directions, the envelope (`x`, `load`) with its
            `yield_deformation`, `yield_load`, `peak_deformation`, `peak_load`, `ultimate_deformation` and
            `ductility`. The last two are lower bounds unless `ultimate_reached`.
        cycles: for each complete loop, its turning points, `energy`, `cumulative_energy`, equivalent
            viscous `damping` (a share of critical) and `secant_stiffness`.
        units: the unit of each of those.
        corrections: every change made to the record.
    """

    def __init__(
        self,
        kind: str,
        x: Array,
        load: Array,
        *,
        name: str = "",
        L: float | None = None,
        yield_method: str = "secant",
        corrections: Collection[str] = (),
    ) -> None:
        self._kind, self._name, self._yield_method = kind, name, yield_method
        self.curve = {kind: x, LOADS[kind]: load}
        self.corrections = list(corrections)
        self.backbones = {side.direction: side for side in backbones(x, load, yield_method)}
        self.cycles = [
            Cycle(*(value * measure_unit(key, kind, L)[1] for key, value in loop._asdict().items()))
            for loop in cycles(x, load)
        ]
        names = (*_LANDMARKS, *Cycle._fields, kind, LOADS[kind])
        self.units = {key: measure_unit("deformation" if key == kind else key, kind, L)[0] for key in names}
        self._column_units = {key: unit for key, unit in self.units.items() if unit}

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, units: UnitsLike = None
    ) -> "Figure":
        """The loops with their backbone and its landmarks; then energy, damping and stiffness by cycle.

        Args:
            path: a .png, .svg or .pdf file to save to.
            ax: takes the first panel alone.
            units: "si", "us" or "us-in".
        """
        from cfst.plots.cycles import plot_analysis

        self._check_output(path)
        sides, system = list(self.backbones.values()), get_units(units)
        return plot_analysis(self.curve, sides, self.cycles, self.units, self._name, system, path=path, ax=ax)

    def _tables(self) -> Mapping[str, Callable[[], Records]]:
        tables = {"landmarks": self._landmarks, "backbone": self._backbone, "cycles": self._cycles}
        return {"cycles": self._cycles} | tables if self.cycles else tables

    def _cycles(self) -> Records:
        return [{"cycle": number} | loop._asdict() for number, loop in enumerate(self.cycles, 1)]

    def _landmarks(self) -> Records:
        keys = ("direction", *_LANDMARKS, "ultimate_reached")
        return [{key: getattr(side, key) for key in keys} for side in self.backbones.values()]

    def _backbone(self) -> Records:
        return [
            {"direction": side.direction, self._kind: x, LOADS[self._kind]: load}
            for side in self.backbones.values()
            for x, load in zip(side.x.tolist(), side.load.tolist(), strict=True)
        ]

    def _blocks(self, units: Units) -> list[Block]:
        marks = [
            {"measure": key.replace("_", " "), "unit": self.units[key]}
            | {side.direction: getattr(side, key) for side in self.backbones.values()}
            for key in _LANDMARKS
        ]
        title = f"{self._name or 'Curve'}: {LOADS[self._kind]} against {self._kind}"
        notes = [f"The yield point is by the {self._yield_method} method."]
        if unfinished := [side.direction for side in self.backbones.values() if not side.ultimate_reached]:
            notes.append(
                f"The {' and the '.join(unfinished)} load never falls to 85 % of its peak, so the ultimate "
                "deformation and the ductility are lower bounds."
            )
        shown = ("cycle", "deformation_max", "deformation_min", "energy", "damping", "secant_stiffness")
        loops = [{key: record[key] for key in shown} for record in self._cycles()]
        loops = with_unit_headings(loops, self._column_units, units)
        return [[title, *self.corrections], in_units(marks, units), loops, notes]


def analyse_curve(
    curve: CurveLike,
    *,
    L: float | None = None,
    yield_method: str = "secant",
    keep: str | Collection[str] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> CurveAnalysis:
    """Backbone, yield point and ductility of a curve, and the energy, damping and stiffness of its loops.

    Args:
        curve: a measured record as `compare` takes it, or a Result.
        L: the height or span in mm, which turns the energy of a record of drift into kN·m.
        yield_method: "secant" extends the secant through 75 % of the peak up to the peak load. "energy"
            takes the corner of the elastic–plastic line that has the same area as far as the peak.
        keep: what not to correct: "spikes", "noise" or "slack".
        sheet, columns, units: as for `read_curve`.

    Returns:
        A CurveAnalysis, in mm, kN and kN·m.

    Examples:
        >>> import cfst
        >>> loop = {"displacement": [0, 10, 30, 10, -30, -10, 0], "H": [0, 50, 50, -50, -50, 50, 50]}
        >>> found = cfst.analyse_curve(loop)
        >>> round(found.backbones["positive"].ductility, 2), round(found.cycles[0].energy, 2)
        (3.0, 3.75)
    """
    if analyse := getattr(curve, "analyse", None):
        return analyse(yield_method=yield_method)
    if L is not None:
        check_positive("L", L)
    raw = measured_curve(curve, sheet=sheet, columns=columns, units=units)
    try:
        x, load, notes = clean_loops(raw.x, raw.N, keep=kept(keep), unit=raw._unit)
        if not is_reversed(load) and len(cycles(x, load)) < 2:
            x, load, notes = clean_curve(raw.x, raw.N, keep=kept(keep), unit=raw._unit)
    except InputError as error:
        raise InputError(f"{raw.name or 'the curve'}: {error}") from None
    found = CurveAnalysis(raw.kind, x, load, name=raw.name, L=L, yield_method=yield_method, corrections=notes)
    found._files = [curve]
    return found


def drifts_of(history: Any, L: float | None = None, **reading: Any) -> tuple[float, ...]:
    """The turning points of a measured history, to give as a specimen's `drifts`. Noise is not a turn.

    Args:
        history: a list of displacements in mm, or a record as `compare` takes it.
        L: the height or span in mm. A record of drift needs none.
        reading: `sheet`, `columns` and `units`, as for `read_curve`.

    Examples:
        >>> import cfst
        >>> cfst.drifts_of([0, 5, 10, 0, -10, -5, 0], L=1000)
        (0.01, -0.01, 0.0)
    """
    if isinstance(history, str | PathLike | Mapping | MeasuredCurve) or np.ndim(history) == 2:
        record = measured_curve(history, lateral=True, **reading)
        if record.load != "H":
            raise InputError(f"{record.name or 'the record'} has {record.kind}, not displacement or drift")
        x, L = record.x, 1.0 if record.kind == "drift" else L
    else:
        try:
            x = np.asarray(history, dtype=float).ravel()
        except (TypeError, ValueError):
            raise InputError("a history must be a list of numbers, or a record of a test") from None
    check_positive("L", L)
    return tuple((history_of(x) / (L or 1.0)).tolist())
