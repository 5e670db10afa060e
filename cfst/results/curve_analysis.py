"""The backbone, ductility and energy of a curve."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from cfst.output.workbench import workbench_sheet
from cfst.results.tabular import Tables, Tabular
from cfst_common.arrays import Array
from cfst_common.files import FilePath
from cfst_common.sheet import Records, Sheet, stacked
from cfst_common.units import Units, UnitsLike, get_units
from cfst_validation.curves.cycles import Cycle, backbones, cycles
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
_DEFORMATIONS = (
    *("yield_deformation", "peak_deformation", "ultimate_deformation"),
    *("deformation_peak", "deformation_max", "deformation_min"),
)
_LOADS = ("yield_load", "peak_load", "load_at_max", "load_at_min")


def measure_unit(measure: str, kind: str, L: float | None = None) -> tuple[str, float]:
    """The unit in which a measure is given, and its factor. With `L`, a drift counts as a displacement."""
    deformation, stiffness, energy = _UNITS.get(kind, _LENGTHS)
    if kind == "drift" and L:
        stiffness, energy = ("kN/mm", 1 / L), ("kN m", 1e-3 * L)
    load = LOADS[kind]
    units = {
        **dict.fromkeys((kind, *_DEFORMATIONS), (deformation, 1.0)),
        **dict.fromkeys((load, f"{load}_max", *_LOADS), ("kN m" if load == "M" else "kN", 1.0)),
        **dict.fromkeys(("stiffness", "secant_stiffness"), stiffness),
        **dict.fromkeys(("energy", "cumulative_energy"), energy),
    }
    return units.get(measure, ("", 1.0))


class CurveAnalysis(Tabular):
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
        file: object = None,
    ) -> None:
        self._kind, self._name, self._yield_method, self._files = kind, name, yield_method, [file]
        self.curve = {kind: x, LOADS[kind]: load}
        self.corrections = list(corrections)
        self.backbones = {side.direction: side for side in backbones(x, load, yield_method)}
        self.cycles = [
            Cycle(*(value * measure_unit(key, kind, L)[1] for key, value in loop._asdict().items()))
            for loop in cycles(x, load)
        ]
        names = (*_LANDMARKS, *Cycle._fields, kind, LOADS[kind])
        self.units = {key: measure_unit(key, kind, L)[0] for key in names}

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

    def _tables(self) -> Tables:
        cycles = {"cycles": lambda: workbench_sheet(self._cycles(), self.units)}
        others = {"landmarks": self._landmarks, "backbone": self._backbone}
        return {**cycles, **others} if self.cycles else {**others, **cycles}

    def _cycles(self) -> Records:
        return [{"cycle": number} | loop._asdict() for number, loop in enumerate(self.cycles, 1)]

    def _landmarks(self) -> Sheet:
        keys = ("direction", *_LANDMARKS, "ultimate_reached")
        records = [{key: getattr(side, key) for key in keys} for side in self.backbones.values()]
        return workbench_sheet(records, self.units)

    def _backbone(self) -> Sheet:
        sides = {name: {self._kind: s.x, LOADS[self._kind]: s.load} for name, s in self.backbones.items()}
        return workbench_sheet(stacked("direction", sides), self.units)

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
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
        loops = workbench_sheet(self._cycles(), self.units)
        return [
            Sheet.of_prose(title, *self.corrections),
            workbench_sheet(marks),
            loops.without("load_at_max", "load_at_min", "cumulative_energy"),
            Sheet.of_prose(*notes),
        ]
