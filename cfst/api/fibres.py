"""The state of a section's fibres at one point of a curve."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fibre.model import Model
from materials.arrays import AnyArray, Array
from solvers.dispatch import WEAK_AXIS_GOVERNS
from solvers.fibre_state import fibre_state
from solvers.planning import weak_axis_twin
from solvers.settings import Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from cfst.api.result import Result
    from cfst.plots.canvas import FilePath


@dataclass(frozen=True, repr=False)
class Fibres:
    """One entry per fibre: centroid (mm, y in the direction of bending), area (mm²), strain, stress (MPa)."""

    x: Array
    y: Array
    area: Array
    strain: Array
    stress: Array
    is_concrete: AnyArray
    _row: Any = field(compare=False)
    _degrees: float
    _mesh: int
    _title: str

    def plot(self, *, path: "FilePath | None" = None, ax: "Axes | None" = None) -> "Figure":
        """Draw the mesh coloured by stress, and save the figure if `path` is given."""
        from cfst.plots.mesh import plot_fibres

        return plot_fibres(self, path, ax)

    def __repr__(self) -> str:
        strains = f"strain {self.strain.min():.4g} to {self.strain.max():.4g}"
        return f"<{len(self.x)} fibres of {self._title}; {strains}>"


def fibres_at(result: "Result", point: int, model: Model, settings: Settings) -> Fibres:
    curve, row = result.curve, result.specimen
    if any(warning.startswith(WEAK_AXIS_GOVERNS) for warning in result.warnings):
        row = weak_axis_twin(row)
    state = fibre_state(row, result.solver, curve, point, model, settings)
    moment = f", M = {curve['M'][point]:.4g} kN·m" if "M" in curve else ""
    title = f"{result.id or 'specimen'} at N = {round(curve['N'][point], 2) + 0.0:.5g} kN{moment}"
    return Fibres(*state, settings.mesh, title)
