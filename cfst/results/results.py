"""Many results, in memory or in a file, read only as far as they are asked for."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from cfst.results.attributes import CaseColumns
from cfst.results.result import Result
from cfst.results.result_tables import SolvedCases, all_columns
from cfst.results.summary import overview
from cfst.store.case import Case
from cfst.store.derived import RATIOS, quantity
from cfst.store.selection import Selection
from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import UnknownIdError
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet
from cfst_common.units import Units, UnitsLike, get_units
from cfst_common.warning_codes import warned
from cfst_solvers.solution import CASE_COLUMNS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The provenance that is as true of one case as of its batch.
_OWN = ("model", "settings", "program_version")


class Results(CaseColumns[Array, AnyArray, AnyArray], SolvedCases, Sequence[Result]):
    """A Result for each case, in input order. Get one from `run`, `sweep` or `load`.

    results[3], results["C140-1"]    one Result, by position or by id
    results[:10], results[mask]      fewer Results, by slice, boolean mask, or list of positions or ids
    results.N_max                    a column as an array; `column` also takes the table's own headings
    results.to_pandas()              a DataFrame; `to_table` writes CSV, xlsx or LaTeX
    """

    warnings: AnyArray
    """Each case's warnings as one text."""
    warning_codes: AnyArray
    """The code of each of those warnings, with spaces between."""
    _max_rows = 10

    def __init__(self, selection: Selection) -> None:
        self._selection = selection

    def __len__(self) -> int:
        return len(self._selection)

    def __iter__(self) -> Iterator[Result]:
        own = {key: text for key, text in self.provenance.items() if key in _OWN}
        for solution in self._selection.solutions():
            yield from (Result(case, own.copy) for case in Case.each_of(solution))

    @overload
    def __getitem__(self, key: int | np.integer | str) -> Result: ...  # type: ignore[overload-overlap]

    @overload
    def __getitem__(self, key: slice | Iterable[Any]) -> "Results": ...

    def __getitem__(self, key: Any) -> "Result | Results":
        if isinstance(key, slice):
            return Results(self._selection.narrowed(key))
        if isinstance(key, str) or not isinstance(key, Iterable):
            position = key if isinstance(key, str) else operator.index(key)
            return next(iter(self[[position]]))
        return Results(self._selection.narrowed(self._positions(key)))

    def __contains__(self, item: object) -> bool:
        if isinstance(item, str):
            return any(item in block.tolist() for block in self._selection.column_blocks("id"))
        return super().__contains__(item)

    # Type checkers do not see this, so they report a misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> AnyArray:
            if name.startswith("_") or (name not in RATIOS and name not in self._selection.headings):
                raise AttributeError(
                    f"Results has no attribute or column {name!r}; `columns` lists the columns"
                )
            return self.column(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *CASE_COLUMNS, *RATIOS]

    @property
    def path(self) -> Path | None:
        """The file that holds the results, or None if they are in memory."""
        return self._selection.store.path

    @property
    def provenance(self) -> dict[str, str]:
        """How they were made: program_version, and model, settings and any study as JSON."""
        return dict(self._selection.store.provenance)

    @property
    def columns(self) -> list[str]:
        """Every column's name: inputs, results, D/t and L/D, then those carried through from the table."""
        return all_columns(self._selection)

    def column(self, name: str) -> AnyArray:
        """A value for each case, from a column or a ratio of two, such as "N_test/N_max".

        Numbers that were not given or not found are NaN. A column carried through from the table is text.
        """
        if name in self._selection.headings:
            return self._selection.column(name)
        return quantity(name, self._selection.headings, self._selection.column)

    def warned(self, *codes: str) -> AnyArray:
        """The mask of the cases that have a warning with any of these codes, or with none named, any warning.

        Examples:
            >>> thick = cfst.Specimen(id="thick", shape="circular", D=140, t=6, fy=355, fc=40)
            >>> results = cfst.run([thick, thick.replace(id="thin", t=0.5)], model="liang")
            >>> results[~results.warned("under_range", "over_range")].id.tolist()
            ['thick']
        """
        return warned(self.column("warnings"), self.column("warning_codes"), codes)

    def plot(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        by: str | None = None,
        path: FilePath | None = None,
        ax: "Axes | None" = None,
        units: UnitsLike = None,
        labels: Sequence[str] | None = None,
    ) -> "Figure":
        """Draw the curves, or one column against another.

        With no `x`, a sweep is drawn against the first quantity that it varies. Take one case or
        a few, as in `results[:5].plot()`, for its curves.

        Args:
            x: a column, a ratio of two such as "L/D", or a quantity of the curves such as "curvature".
            y: the same, for the upright axis. Against a column, the default is the capacity.
            by: the column or ratio that colours the points.
            path: a .png, .svg, .pdf, .eps, .jpg or .tif file to save.
            ax: Matplotlib axes to draw on, in place of a new figure.
            units: "si", "us" or "us-in".
            labels: your own name for each case's curve, in place of its id.
        """
        from cfst.output.plots.batch import plot_cases

        self._check_output(path)
        return plot_cases(self._selection, x, y, by, labels, path=path, ax=ax, units=get_units(units))

    def plot_column_curve(
        self,
        *,
        by: str | None = None,
        path: FilePath | None = None,
        ax: "Axes | None" = None,
        units: UnitsLike = None,
    ) -> "Figure":
        """Draw the strength index against the relative slenderness, with the squash and Euler loads.

        The arguments are as for `plot`. The cases of a grid that differ only in length are joined.
        """
        from cfst.output.plots.parameters import plot_column_curve

        self._check_output(path)
        return plot_column_curve(self._selection, by, path=path, ax=ax, units=get_units(units))

    def save(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Write these cases, with their curves, as a results file."""
        from cfst.store.writing import save_solutions

        self._check_output(path)
        provenance = self.provenance
        if not isinstance(self._selection.positions, range) or self._selection.positions != range(
            self._selection.store.count
        ):
            # A part of a run must not pass for the whole, and so be taken as finished on resuming.
            provenance.pop("inputs_sha256", None)
        save_solutions(path, self._selection.solutions(), len(self), provenance, overwrite=overwrite)

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        return [overview(self._selection, max_rows, units)]

    def _positions(self, key: Iterable[Any]) -> AnyArray:
        wanted = key if isinstance(key, np.ndarray) else list(key)
        if len(wanted) and all(isinstance(item, str) for item in wanted):
            return self._positions_of_ids(list(wanted))
        index = np.asarray(wanted)
        if index.dtype == bool:
            if index.shape != (len(self),):
                raise IndexError(f"the mask has {index.size:,} values for {len(self):,} cases")
            return np.flatnonzero(index)
        if index.ndim != 1 or (index.size and index.dtype.kind not in "iu"):
            raise TypeError(
                "select results by a position, an id, a slice, a mask, or a list of positions or ids"
            )
        index = index.astype(np.int64)
        outside = index[(index < -len(self)) | (index >= len(self))]
        if outside.size:
            raise IndexError(f"there is no position {outside[0]} among {len(self):,} cases")
        return np.where(index < 0, index + len(self), index)

    def _positions_of_ids(self, ids: list[str]) -> AnyArray:
        found: dict[str, list[int]] = {name: [] for name in ids}
        start = 0
        for block in self._selection.column_blocks("id"):
            names = block.tolist()
            if not found.keys().isdisjoint(names):
                for position, name in enumerate(names, start):
                    if name in found:
                        found[name].append(position)
            start += len(names)
        for name, positions in found.items():
            if not positions:
                hint = f"; for the column, use .column({name!r})" if name in self._selection.headings else ""
                raise UnknownIdError(f"no case has the id {name!r}{hint}")
            if len(positions) > 1:
                listed = ", ".join(map(str, positions[:5]))
                raise UnknownIdError(
                    f"{len(positions):,} cases have the id {name!r}; choose by position ({listed}; from 0)"
                )
        return np.array([found[name][0] for name in ids])
