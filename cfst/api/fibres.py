"""The state of a section's fibres at one point of a curve."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cfst.store.case import Case
from fibre.member import Member
from fibre.model import Model
from materials.arrays import AnyArray, Array
from materials.display import for_console
from materials.files import FilePath
from solvers.fibre_state import FibreState, fibre_state
from solvers.settings import Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Fibres:
    """One entry per fibre: centroid (mm, y in the direction of bending), area (mm²), strain, stress (MPa)."""

    x: Array
    y: Array
    area: Array
    strain: Array
    stress: Array
    is_concrete: AnyArray
    _state: FibreState = field(compare=False)
    _name: str
    _forces: dict[str, float]

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, units: str | None = None
    ) -> "Figure":
        """Draw the mesh coloured by stress, and save the figure if `path` is given."""
        from cfst.plots.mesh import plot_fibres

        return plot_fibres(self._state, self._name, self._forces, path, ax, units)

    def __repr__(self) -> str:
        strains = f"strain {self.strain.min():.4g} to {self.strain.max():.4g}"
        return for_console(f"<{len(self.x)} fibres of {self._name}; {strains}>")


def fibres_at(case: Case, row: Member, point: int, model: Model, settings: Settings) -> Fibres:
    curve = case.curve
    state = fibre_state(row, case, curve, point, model, settings)
    forces = {name: float(curve[name][point]) for name in ("N", "H", "M") if name in curve}
    return Fibres(*state[:6], state, case["id"] or "specimen", forces)
