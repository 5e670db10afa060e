"""One solved case: its numbers, its curve, and what can be drawn from them."""

import json
import math
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import partial
from typing import TYPE_CHECKING, Any

from cfst.results.attributes import CaseColumns, CurveQuantities
from cfst.results.describing import description
from cfst.results.fibres import Fibres, fibres_at
from cfst.results.result_tables import SolvedCases
from cfst.store.case import Case
from cfst.store.derived import RATIOS
from cfst.store.memory import MemoryStore
from cfst.store.provenance import provenance_of
from cfst.store.selection import Selection
from cfst_common.arrays import Array
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet
from cfst_common.units import Units, UnitsLike, get_units
from cfst_fibre.models.model import Model
from cfst_fibre.models.model_files import from_description
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import Settings
from cfst_solvers.solution import CURVE_KINDS, INPUT_COLUMNS, Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from cfst.results.curve_analysis import CurveAnalysis
    from cfst_fibre.sections.section import Column

# The deformation and the load of each kind of curve that a test could record.
_RECORDED = {
    "stub": ("strain", "N"),
    "sine": ("um", "N"),
    "member": ("um", "N"),
    "lateral": ("displacement", "H"),
    "moment_curvature": ("curvature", "M"),
}


class Result(CaseColumns[float, str, bool], CurveQuantities, SolvedCases):
    """What a solver returns for one specimen, in mm, MPa, kN and kN·m.

    Every column of the results table is an attribute: `N_max`, `um_peak`, `status`, `D`, `fy` ….
    So is each quantity of the curve, as an array: `N`, `strain`, `um`, `M`, `curvature` ….
    A number that does not apply is NaN.

    Examples:
        >>> result = cfst.simulate(cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40))
        >>> result.status, result.solver, result.D_over_t
        ('ok', 'stub', 35.0)
    """

    # Known only in the process that solved the case. A loaded result rebuilds them from its columns.
    _row: "Specimen | Column | None" = None
    _model: Model | None = None

    def __init__(self, case: Case, provenance: Callable[[], Mapping[str, str]]) -> None:
        self._case, self._provenance = case, provenance

    @classmethod
    def _of(cls, solution: Solution, row: "Specimen | Column", model: Model, settings: Settings) -> "Result":
        """The one case of `solution`. Describing the model is slow, so that waits until it is needed."""
        curves = {kind: group.columns for kind, group in solution.curves.items()}
        result = cls(Case(solution.cases, 0, curves, row.extra), partial(provenance_of, model, settings))
        result._row, result._model = row, model
        return result

    # Type checkers do not see this, so they report a misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            if name in self._case.columns:
                return self._case[name]
            if name in RATIOS:
                top, bottom = (self._case[part] for part in RATIOS[name].split("/"))
                return top / bottom if bottom else math.nan
            curve = self.curve
            if name in curve:
                return curve[name]
            close = get_close_matches(name, dir(self), 1, 0.8)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            if kinds := [kind for kind, quantities in CURVE_KINDS.items() if name in quantities]:
                hint = f"; that is on the curves of: {', '.join(kinds)}"
            raise AttributeError(
                f"this result has no {name!r} (its curve has {', '.join(curve) or 'no points'}){hint}"
            )

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._case.columns, *RATIOS, *self.curve]

    def __getstate__(self) -> dict[str, Any]:
        # A model may hold functions that plain pickle cannot take.
        return self.__dict__ | {"_model": None, "_provenance": dict(self._provenance()).copy}

    @property
    def extra(self) -> dict[str, str]:
        """The table's other columns, carried through as text."""
        return vars(self).setdefault("_extra", dict(self._case.extra))

    @extra.setter
    def extra(self, columns: dict[str, str]) -> None:
        self._extra = columns

    @property
    def curve(self) -> dict[str, Array]:
        """The curve's quantities by name; empty if no point was solved or curves were not kept."""
        return self._case.curve

    @property
    def deflected_shape(self) -> dict[str, Array]:
        """A member at its peak: z, u, u_lateral, M, M_lateral and curvature at each station."""
        return self._case.deflected_shape

    @property
    def warnings(self) -> list[str]:
        """Each limit that the specimen is outside, and each caution about the result."""
        return self._case.warnings

    @property
    def warning_codes(self) -> list[str]:
        """The code of each warning, in the same order. Results files from before 1.2 have none."""
        return self._case["warning_codes"].split()

    @property
    def specimen(self) -> "Specimen | Column":
        """What was solved."""
        if self._row is None:
            self._row = self._rebuilt_specimen()
        return self._row

    def fibres(self, point: int | None = None, *, trust: bool = False) -> Fibres:
        """Strain and stress in every fibre at one point of the curve.

        Args:
            point: a position on the curve, from 0; by default, the peak.
            trust: a loaded result may name a Python file of laws, which must be run to find the stresses.
                It is run only if you have run that very file before, or if `trust` is True.
        """
        if "strain" not in self.curve:
            raise InputError("this result has no curve of strains to take fibres from")
        count = len(self.curve["strain"])
        if point is not None and not -count <= point < count:
            raise InputError(f"point = {point} is off the curve, which has {count} points")
        provenance = self._provenance()
        model = self._model or from_description(provenance["model"], trust=trust)
        settings = Settings(**json.loads(provenance["settings"]))
        return fibres_at(
            self._case,
            self.specimen,
            self._case.peak_point if point is None else point % count,
            model,
            settings,
        )

    def analyse(self, *, yield_method: str = "secant") -> "CurveAnalysis":
        """The curve's backbone, yield point and ductility, and each cycle's energy, damping and stiffness.

        Args:
            yield_method: "secant" or "energy", as for `cfst.analyse_curve`, which takes measured curves.
        """
        from cfst.results.curve_analysis import CurveAnalysis

        curve = self.curve
        if not curve or self.solver not in _RECORDED:
            raise InputError(f"{self.id or 'the result'} has no curve of load against deformation to analyse")
        x, load = _RECORDED[self.solver]
        return CurveAnalysis(x, curve[x], curve[load], name=self.id, yield_method=yield_method)

    def plot(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        path: FilePath | None = None,
        ax: "Axes | None" = None,
        units: UnitsLike = None,
        label: str | None = None,
    ) -> "Figure":
        """Draw the curve, or any two of its quantities.

        Args:
            x: a quantity of the curve. "u" or "z" draws a member's deflected shape. A beam or a cantilever
                also has "drift", and "curvature" draws its moment–curvature curve.
            y: the same, for the upright axis.
            path: a .png, .svg, .pdf, .eps, .jpg or .tif file to save.
            ax: Matplotlib axes to draw on, in place of a new figure.
            units: "si", "us" or "us-in".
            label: your own words for the title, or for the legend if `ax` is given.
        """
        from cfst.output.plots.curves import plot_case

        return plot_case(self._case, x, y, path=path, ax=ax, units=get_units(units), label=label)

    def save(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Write an HDF5 file; `cfst.load(path)[0]` gives the result back."""
        from cfst.store.writing import save_solution

        save_solution(path, self._solution(), self._provenance(), overwrite=overwrite)

    @property
    def _selection(self) -> Selection:  # type: ignore[override]
        return Selection(MemoryStore(self._solution(), {}))

    def _solution(self) -> Solution:
        self._case.extra = self.extra
        return self._case.solution()

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        return [description(self._case, units)]

    def _rebuilt_specimen(self) -> Specimen:
        if self.shape in ("", "polygons") or self.status == InputError.status:
            cause = self.message if self.status == InputError.status else "its polygons are not stored"
            raise InputError(f"this case's specimen cannot be rebuilt: {cause}")
        fields = {name: self._case[name] for name in INPUT_COLUMNS}
        return Batch.from_cases(fields, 1).row(0).replace(extra=self.extra)
