"""Solved cases as tables: a row for each case, or a row for each point of each curve."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cfst.output.exit_status import status_of_rows
from cfst.output.table_files import is_latex
from cfst.results.tabular import Tabular, column_names
from cfst.store.derived import RATIOS, as_numbers, quantity, recorded, unit_of
from cfst.store.selection import Selection
from cfst_common.arrays import AnyArray
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_common.sheet import Sheet
from cfst_common.units import SI, Units, UnitsLike
from cfst_solvers.solution import CURVE_UNITS, Solution

if TYPE_CHECKING:
    from pandas import DataFrame

_ANSWERS = ("N_max", "N_test", "H_max", "H_test", "M_max", "M_test")
_SPECIMEN = ("shape", "D", "B", "t", "L", "e", "fy", "fc")
_INDICES = ("D/t", "L/D", "xi", "squash_load", "strength_index", "relative_slenderness")
_PEAK = ("strain_peak", "um_peak", "displacement_peak", "warnings", "message")
_SPRINGS = ("end_top", "end_bottom")


class SolvedCases(Tabular):
    """The tables that a `Result` and `Results` share."""

    _selection: Selection

    @property
    def table_names(self) -> list[str]:
        """The tables that `to_pandas` and `to_table` can give: "cases", the default, and "curves"."""
        return ["cases", "curves"]

    @property
    def exit_status(self) -> int:
        return status_of_rows(self._selection.statuses["ok"], len(self._selection))

    def to_pandas(
        self,
        table: str | None = None,
        *,
        curves: bool = False,
        columns: Sequence[str] | None = None,
        units: UnitsLike = None,
    ) -> "DataFrame":
        """A DataFrame with a row for each case, and the most useful columns first.

        Args:
            table: "curves" gives a row for each point of each curve instead. `case` then counts the cases
                from 0, and `curve` is the kind of curve: a member's deflected shape is the kind "shape".
            curves: another way to choose that table.
            columns: the columns to give, in order. A ratio such as "N_test/N_max" is a column too.
                For curves, these may be quantities of the curves and columns of the cases.
            units: "si" (mm, MPa, kN, kN·m), "us" (in, ksi, kip, kip·ft) or "us-in" (with kip·in).
                If it is given, each heading carries its unit, as in "N_max (kip)".

        Examples:
            >>> results = cfst.run(cfst.paper_tests()[:3], model="han")
            >>> list(results.to_pandas(columns=["id", "L/D", "N_max"], units="us"))
            ['id', 'L/D', 'N_max (kip)']
        """
        table, selection = self._table_name(table, curves=curves), self._selection
        curves, names = table == "curves", column_names(columns)
        if not names:
            names = (
                ["id", "case", "curve", "point", *_quantities(selection)]
                if curves
                else useful_first(selection)
            )
        frame = super().to_pandas(table, columns=names, units=units)
        for heading, (_, carried) in selection.headings.items():
            if carried and heading in frame and not (curves and heading in CURVE_UNITS):
                frame[heading] = as_numbers(frame[heading].to_numpy(dtype=object))
        return frame

    def to_table(
        self,
        path: FilePath,
        table: str | None = None,
        *,
        curves: bool = False,
        columns: Sequence[str] | None = None,
        units: UnitsLike = None,
        overwrite: bool = False,
    ) -> None:
        """Write a row for each case, or for each point of each curve. `to_csv` is another name for this.

        Args:
            path: ends in .csv, .tsv, .xlsx or .tex. By default a LaTeX table has only the few columns
                that fit a page, and the others have every column.
            table, curves, columns: as for `to_pandas`.
            units: as for `to_pandas`. The headings of a LaTeX table always carry their units.
            overwrite: whether to replace an existing file.
        """
        table = self._table_name(table, curves=curves)
        names = column_names(columns) or _usual_columns(self._selection, path, table == "curves")
        super().to_table(path, table, columns=names, units=units, overwrite=overwrite)

    to_csv = to_table

    def _sheets(self, table: str, columns: list[str], units: Units) -> Iterator[Sheet]:
        """Only the columns asked for are worked out, a block of cases at a time."""
        selection, curves, first = self._selection, table == "curves", 0
        for solution in (
            selection.solutions(curves=curves) if len(selection) else [selection.store.read(0, 0)]
        ):
            if curves:
                yield _curve_sheet(selection, solution, first, columns, units)
            else:
                yield case_sheet(selection, solution, columns, units)
            first += len(solution)

    @property
    def _files(self) -> Iterable[object]:  # type: ignore[override]
        return [self._selection.store.path, *self._selection.store.inputs]


def all_columns(selection: Selection) -> list[str]:
    """Inputs and results, then the usual ratios, then the columns carried through from the table."""
    own = [heading for heading, (_, carried) in selection.headings.items() if not carried]
    ratios = [name for name in RATIOS.values() if name not in selection.headings]
    return list(dict.fromkeys([*own, *ratios, *selection.headings]))


def useful_first(selection: Selection) -> list[str]:
    """Every column, with those first that people look at, unless they are empty."""
    swept = recorded(selection, "study").get("vary", ())
    first = filled(selection, [*_ANSWERS, *swept, *_SPECIMEN, *_INDICES, *_PEAK])
    return list(dict.fromkeys(["id", "status", *first, *all_columns(selection)]))


def filled(selection: Selection, names: Iterable[str]) -> list[str]:
    """Those of the names that are columns with a value in some row."""
    known = all_columns(selection)
    columns = (
        (name, quantity(name, selection.headings, selection.column))
        for name in dict.fromkeys(names)
        if name in known
    )
    return [name for name, values in columns if ((values == values) & (values != "")).any()]


def case_sheet(selection: Selection, solution: Solution, names: Sequence[str], units: Units = SI) -> Sheet:
    """A block of the selection's cases."""
    column = partial(_stored, selection, solution)
    columns = {
        name: column(name) if name in selection.headings else quantity(name, selection.headings, column)
        for name in names
    }
    for name in _SPRINGS:
        if name in columns and units is not SI:
            columns[name] = np.array([_end(text, units) for text in columns[name]], dtype=object)
    return Sheet(columns, {name: unit_of(name, selection.headings) for name in names})


def _usual_columns(selection: Selection, path: FilePath, curves: bool) -> list[str]:
    if curves:
        return ["id", "curve", "point", *_quantities(selection)]
    if is_latex(path):
        swept = recorded(selection, "study").get("vary", ())
        failed = ["status"] if selection.statuses["ok"] < len(selection) else []
        return filled(selection, ["id", *_SPECIMEN, *swept, *_ANSWERS, *failed]) or ["id"]
    return useful_first(selection) if Path(path).suffix.lower() == ".xlsx" else all_columns(selection)


def _quantities(selection: Selection) -> list[str]:
    groups = selection.store.read(0, 0).curves.values()
    if not groups:
        raise InputError(f"{selection.store.path or 'these results'}: there are no curves, only summaries")
    return list(dict.fromkeys(name for group in groups for name in group.columns))


def _curve_sheet(
    selection: Selection, solution: Solution, first: int, names: list[str], units: Units
) -> Sheet:
    """Quantities that a kind of curve does not have are blank. `first` is the position of the first case."""
    quantities = [name for name in _quantities(selection) if name in names]
    parts = []
    for kind, group in solution.curves.items():
        lengths = np.diff(group.offsets)
        case = np.repeat(np.arange(len(lengths)), lengths)
        blank = np.full(len(case), np.nan)
        parts.append(
            {
                "case": case + first,
                "curve": np.full(len(case), kind, dtype=object),
                "point": np.arange(len(case)) - group.offsets[case] + 1,
            }
            | {name: group.columns.get(name, blank) for name in quantities}
        )
    order = np.argsort(np.concatenate([part["case"] for part in parts]), kind="stable")
    points = {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}
    cases = case_sheet(selection, solution, [name for name in names if name not in points], units)
    repeated = {name: values[points["case"] - first] for name, values in cases.columns.items()}
    return Sheet({name: (points | repeated)[name] for name in names}, {**CURVE_UNITS, **cases.units})


def _stored(selection: Selection, solution: Solution, heading: str) -> AnyArray:
    name, carried = selection.headings[heading]
    return (solution.extra if carried else solution.cases)[name]


def _end(text: str, units: Units) -> str:
    """An end is a word or a spring's stiffness, so its unit goes in the cell and not in the heading."""
    try:
        return f"{units.outward(float(text), 'kN m/rad'):.12g} {units.name('kN m/rad')}"
    except ValueError:
        return text
