"""One solved case: its numbers, its curve, and what can be drawn from them."""

import json
import math
from collections.abc import Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import numpy as np

from cfst.store.provenance import provenance_of
from materials.arrays import Array
from materials.errors import InputError
from solvers.settings import Settings
from solvers.solution import (
    CASE_COLUMNS,
    CURVE_KINDS,
    INPUT_COLUMNS,
    WARNING_SEPARATOR,
    Curves,
    Solution,
    dtype_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from cfst.api.fibres import Fibres
    from cfst.plots.canvas import FilePath
    from fibre.model import Model
    from fibre.section import Column
    from fibre.specimen import Specimen


class Result:
    """What a solver returns for one specimen.

    Every column of the results table is an attribute: `N_max`, `um_peak`, `status`, `D`, `fy` ….
    So is each quantity of the curve, as an array: `N`, `strain`, `um`, `M`, `curvature` ….
    A number that does not apply is NaN.
    """

    def __init__(
        self,
        values: Mapping[str, Any],
        curves: Mapping[str, Mapping[str, Array]],
        provenance: Mapping[str, str],
        extra: Mapping[str, str] | None = None,
    ) -> None:
        self._values = {
            name: value.item() if isinstance(value, np.generic) else value for name, value in values.items()
        }
        self._curves = curves
        self._provenance = provenance
        self.extra = dict(extra or {})
        # Known only in the process that solved it; a loaded result rebuilds them from its columns.
        self._row: Specimen | Column | None = None
        self._model: Model | None = None

    @classmethod
    def _of(
        cls, solution: Solution, row: "Specimen | Column", model: "Model", settings: Settings
    ) -> "Result":
        result = cls(
            {name: column[0] for name, column in solution.cases.items()},
            {kind: curves.columns for kind, curves in solution.curves.items()},
            provenance_of(model, settings),
            row.extra,
        )
        result._row, result._model = row, model
        return result

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            for source in (self._values, self.curve):
                if name in source:
                    return source[name]
            close = "".join(
                f"; did you mean {match!r}?" for match in get_close_matches(name, dir(self), 1, 0.8)
            )
            raise AttributeError(
                f"this result has no {name!r} (its curve has {', '.join(self.curve) or 'no points'}){close}"
            )
        raise AttributeError(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values, *self.curve]

    def __getstate__(self) -> dict[str, Any]:
        # A model may hold functions that plain pickle cannot take.
        return self.__dict__ | {"_model": None}

    @property
    def curve(self) -> dict[str, Array]:
        """The curve's quantities by name; empty if no point was solved or curves were not kept."""
        return dict(self._curves.get(self._values["solver"], {}))

    @property
    def deflected_shape(self) -> dict[str, Array]:
        """A member at its peak: z, u, u_lateral, M, M_lateral and curvature at each station."""
        return dict(self._curves.get("shape", {}))

    @property
    def warnings(self) -> list[str]:
        """Each limit that the specimen is outside, and each caution about the result."""
        return [text for text in self._values["warnings"].split(WARNING_SEPARATOR) if text]

    @property
    def specimen(self) -> "Specimen | Column":
        """What was solved."""
        if self._row is None:
            self._row = self._rebuilt_specimen()
        return self._row

    def fibres(self, point: int | None = None) -> "Fibres":
        """Strain and stress in every fibre at one point of the curve; by default, at the peak."""
        from cfst.api.fibres import fibres_at
        from fibre.model_files import from_description

        if "strain" not in self.curve:
            raise InputError("this result has no curve of strains to take fibres from")
        count = len(self.curve["strain"])
        if point is not None and not -count <= point < count:
            raise InputError(f"point = {point} is off the curve, which has {count} points")
        model = self._model or from_description(self._provenance["model"])
        settings = Settings(**json.loads(self._provenance["settings"]))
        return fibres_at(self, self._peak_point() if point is None else point % count, model, settings)

    def plot(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        path: "FilePath | None" = None,
        ax: "Axes | None" = None,
    ) -> "Figure":
        """Draw the curve, or any two of its quantities; x="u" draws a member's deflected shape."""
        from cfst.plots.curves import plot_result

        return plot_result(self, x, y, path, ax)

    def save(self, path: "FilePath", *, overwrite: bool = False) -> None:
        """Write an HDF5 file; `cfst.load(path)[0]` gives the result back."""
        from cfst.store.writing import save_solution

        solution = Solution(
            {
                name: np.array([self._values[name]], dtype=dtype_of(unit))
                for name, unit in CASE_COLUMNS.items()
            },
            {name: np.array([text], dtype=object) for name, text in self.extra.items()},
            {
                kind: Curves(np.array([0, len(columns[CURVE_KINDS[kind][0]])]), dict(columns))
                for kind, columns in self._curves.items()
            },
        )
        save_solution(path, solution, self._provenance, overwrite=overwrite)

    def __repr__(self) -> str:
        from cfst.api.describing import describe

        return describe(self)

    def _peak_point(self) -> int:
        if self.solver == "stub":
            # Its curve may go on rising past the strain limit.
            return int(np.argmin(np.abs(self.strain - self.strain_peak)))
        return int(np.argmax(self.M if self.solver == "moment_curvature" else self.N))

    def _rebuilt_specimen(self) -> "Specimen":
        from fibre.specimen import Specimen

        if self._values["shape"] in ("", "polygons"):
            raise InputError("the file holds this case's results, but no section that could be rebuilt")
        fields = {name: self._values[name] for name in INPUT_COLUMNS}
        for end in ("end_top", "end_bottom"):
            if fields[end] not in ("pinned", "fixed"):
                fields[end] = float(fields[end])
        given = {
            name: value
            for name, value in fields.items()
            if not (isinstance(value, float) and math.isnan(value))
        }
        return Specimen(**given, extra=self.extra)
