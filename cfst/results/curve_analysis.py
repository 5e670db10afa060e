"""The backbone, ductility and energy of a curve."""

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np

from cfst.output.report.tables import Block, Records, in_units, with_unit_headings
from cfst.results.findings import Findings
from cfst_common.arrays import Array
from cfst_common.cautions import Notes
from cfst_common.files import FilePath
from cfst_common.units import Units, UnitsLike, get_units
from cfst_validation.curves.backbone import backbones
from cfst_validation.curves.cycles import Cycle, cycles
from cfst_validation.curves.measured import LOADS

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
        cautions: why any figure is blank (NaN). Its table's row has the same in `warnings`.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> pushed = cfst.simulate(tube.replace(setup="cantilever", L=1000))
        >>> figure = pushed.analyse().plot()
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
        (sides, side_notes), (loops, loop_notes) = backbones(x, load, yield_method), cycles(x, load)
        self.backbones = {side.direction: side for side in sides}
        self._side_warnings = _warnings(side_notes, len(sides))
        self._loop_warnings = _warnings(loop_notes, len(loops))
        self.cautions = [
            *_cautions(side_notes, "Direction", list(self.backbones)),
            *_cautions(loop_notes, "Cycle", [str(number + 1) for number in range(len(loops))]),
        ]
        self.cycles = [
            Cycle(*(value * measure_unit(key, kind, L)[1] for key, value in loop._asdict().items()))
            for loop in loops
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
        from cfst.output.plots.cycles import plot_analysis

        self._check_output(path)
        sides, system = list(self.backbones.values()), get_units(units)
        return plot_analysis(self.curve, sides, self.cycles, self.units, self._name, system, path=path, ax=ax)

    def _tables(self) -> Mapping[str, Callable[[], Records]]:
        tables = {"landmarks": self._landmarks, "backbone": self._backbone, "cycles": self._cycles}
        return {"cycles": self._cycles} | tables if self.cycles else tables

    def _cycles(self) -> Records:
        return [
            {"cycle": i + 1} | loop._asdict() | self._loop_warnings[i] for i, loop in enumerate(self.cycles)
        ]

    def _landmarks(self) -> Records:
        keys = ("direction", *_LANDMARKS, "ultimate_reached")
        return [
            {key: getattr(side, key) for key in keys} | self._side_warnings[i]
            for i, side in enumerate(self.backbones.values())
        ]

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
        notes = [f"The yield point is by the {self._yield_method} method.", *self.cautions]
        if unfinished := [side.direction for side in self.backbones.values() if not side.ultimate_reached]:
            notes.append(
                f"The {' and the '.join(unfinished)} load never falls to 85 % of its peak, so the ultimate "
                "deformation and the ductility are lower bounds."
            )
        shown = ("cycle", "deformation_max", "deformation_min", "energy", "damping", "secant_stiffness")
        loops = [{key: record[key] for key in shown} for record in self._cycles()]
        loops = with_unit_headings(loops, self._column_units, units)
        return [[title, *self.corrections], in_units(marks, units), loops, notes]


def _warnings(notes: Notes, count: int) -> list[dict[str, str]]:
    """Each row's `warnings` and `warning_codes`."""
    columns = {name: np.full(count, "", dtype=object) for name in ("warnings", "warning_codes")}
    notes.write_to(columns)
    return [{name: column[row] for name, column in columns.items()} for row in range(count)]


def _cautions(notes: Notes, noun: str, names: list[str]) -> list[str]:
    """Each reason once, after the rows that it is for."""
    lines = []
    for remark in notes.remarks:
        plural = "s" if len(remark.rows) > 1 else ""
        lines.append(
            f"{noun}{plural} {', '.join(names[row] for row in remark.rows)}. {remark.caution.text()}"
        )
    return lines
