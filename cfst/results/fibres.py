"""The state of a section's fibres at one point of a curve."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cfst.results.tabular import Tables, Tabular
from cfst.store.case import Case
from cfst_common.arrays import AnyArray, Array
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet
from cfst_common.units import Units
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import Member
from cfst_solvers.settings import Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from cfst_solvers.setups.fibre_state import FibreState


@dataclass(frozen=True, repr=False)
class Fibres(Tabular):
    """One entry per fibre: centroid (mm, y in the direction of bending), area (mm²), strain, stress (MPa).

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> cfst.simulate(tube).fibres().to_table("fibres.csv")
    """

    x: Array
    y: Array
    area: Array
    strain: Array
    stress: Array
    is_concrete: AnyArray
    _state: "FibreState" = field(compare=False)
    _name: str
    _forces: dict[str, float]
    _max_rows = 10

    def plot(
        self, *, path: FilePath | None = None, ax: "Axes | None" = None, units: str | None = None
    ) -> "Figure":
        """Draw the mesh coloured by stress, and save the figure if `path` is given."""
        from cfst.output.plots.mesh import plot_fibres

        return plot_fibres(self._state, self._name, self._forces, path, ax, units)

    def _sheet(self) -> Sheet:
        columns = {name: values for name, values in vars(self).items() if not name.startswith("_")}
        strains = f"strain {self.strain.min():.4g} to {self.strain.max():.4g}"
        title = f"{len(self.x)} fibres of {self._name}; {strains}"
        return Sheet(columns, {"x": "mm", "y": "mm", "area": "mm2", "stress": "MPa"}, title=title)

    def _tables(self) -> Tables:
        return {"fibres": self._sheet}

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        return [Sheet(title=f"<{self._sheet().title}>")]

    def _display(self, units: Units) -> list[Sheet]:
        return [self._sheet().head(self._max_rows)]


def fibres_at(case: Case, row: Member, point: int, model: Model, settings: Settings) -> Fibres:
    # It loads Numba, which reading a results file does not need.
    from cfst_solvers.setups.fibre_state import fibre_state

    curve = case.curve
    state = fibre_state(row, case, curve, point, model, settings)
    forces: dict[str, float] = {name: float(curve[name][point]) for name in ("N", "H", "M") if name in curve}
    return Fibres(*state[:6], state, case["id"] or "specimen", forces)
