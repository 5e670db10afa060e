"""Gathering the inputs, notes and traces of many groups of rows into one Solution."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from fibre.member import Rejected
from fibre.specimen import Specimen
from materials.arrays import AnyArray, Array
from materials.errors import CfstError, ConvergenceError, InputError, NotCoveredError
from materials.tubes import Notes
from solvers.kernels import stepping
from solvers.solution import (
    CURVE_KINDS,
    FLAG,
    INPUT_COLUMNS,
    RESULT_COLUMNS,
    TEXT,
    WARNING_SEPARATOR,
    Curves,
    Solution,
    dtype_of,
)
from solvers.traces import Traces

if TYPE_CHECKING:
    from fibre.section import Column

    Row = Specimen | Column | Rejected

_STOP_REASONS = np.array(
    ["strain limit", "tensile strain limit", "fell past the peak", "equilibrium lost", "bifurcation", "", ""],
    dtype=object,
)
_BLANK: dict[str, Any] = {TEXT: "", FLAG: False}
# The case column that takes each value at the peak.
_AT_PEAK = {
    "N": "N_max",
    "strain": "strain_peak",
    "um": "um_peak",
    "M": "M_peak",
    "shortening": "shortening_peak",
    "stiffness": "stiffness",
    "ductility": "ductility",
    "bow": "bow_used",
}
_READ_INPUTS = attrgetter(*INPUT_COLUMNS)


def _inputs(row: "Row") -> tuple[Any, ...]:
    if isinstance(row, Specimen):
        return _READ_INPUTS(row)
    known = {} if isinstance(row, Rejected) else {"shape": "polygons"}
    return tuple(
        getattr(row, name, known.get(name, _BLANK.get(unit))) for name, unit in INPUT_COLUMNS.items()
    )


def _column(unit: str, values: Sequence[Any]) -> AnyArray:
    if unit == TEXT:
        return np.array([*map(str, values)], dtype=object)
    # Most optional columns are empty, and NumPy is slow to turn None into NaN.
    if values and values[0] is None and values.count(None) == len(values):
        return np.full(len(values), np.nan)
    return np.array(values, dtype=dtype_of(unit))


class Collector:
    """Starts with every row's inputs; `rows` arguments are arrays of row numbers."""

    def __init__(self, rows: Sequence["Row"], model_name: str) -> None:
        inputs = list(zip(*map(_inputs, rows), strict=True)) or [()] * len(INPUT_COLUMNS)
        self.cases = {
            name: _column(unit, values)
            for (name, unit), values in zip(INPUT_COLUMNS.items(), inputs, strict=True)
        }
        for name, unit in RESULT_COLUMNS.items():
            self.cases[name] = np.full(len(rows), _BLANK.get(unit, np.nan), dtype=dtype_of(unit))
        self.cases["status"][:], self.cases["model"][:] = "ok", model_name
        names = dict.fromkeys(name for row in rows for name in row.extra)
        self._extra = {name: _column(TEXT, [row.extra.get(name, "") for row in rows]) for name in names}
        self._pieces: dict[str, list[tuple[AnyArray, AnyArray, Mapping[str, Array]]]] = {}
        for i, row in enumerate(rows):
            if isinstance(row, Rejected):
                self.fail(i, InputError(row.message))

    def fail(self, rows: Any, error: CfstError) -> None:
        self.cases["status"][rows], self.cases["message"][rows] = error.status, str(error)

    def warn(self, rows: Any, text: str) -> None:
        warnings = self.cases["warnings"]
        for row in np.ravel(rows).tolist():
            warnings[row] = f"{warnings[row]}{WARNING_SEPARATOR}{text}" if warnings[row] else text

    def add_notes(self, rows: AnyArray, notes: Notes) -> AnyArray:
        """Gives the mask of the rows whose laws are sound."""
        for name, values in notes.used.items():
            self.cases[name][rows] = values if isinstance(values, str) else values.ravel()
        for mask, text in notes.warnings:
            self.warn(rows[mask], text)
        sound = np.ones(len(rows), dtype=bool)
        for row, error in notes.failures.items():
            self.fail(rows[row], error)
            sound[row] = False
        return sound

    def add_traces(self, rows: AnyArray, kind: str, traces: Traces, sound: AnyArray) -> None:
        """A row that failed before its peak keeps its points, but has no capacity."""
        preload_fails = sound & (traces.stop == stepping.PRELOAD_FAILS)
        lost = sound & (traces.stop == stepping.NO_EQUILIBRIUM)
        started = sound & ~np.isnan(traces.peak["N"])
        unfinished = lost & (traces.still_rising | ~started)
        solved = started & ~unfinished
        self.cases["solver"][rows] = kind
        self.cases["stop_reason"][rows[started]] = _STOP_REASONS[traces.stop[started]]
        self.cases["peak_reached"][rows[solved]] = ~traces.still_rising[solved]
        bending = kind == "moment_curvature"
        for name, column in ({"M": "M_max", "strain": "strain_peak"} if bending else _AT_PEAK).items():
            if name in traces.peak:
                self.cases[column][rows[solved]] = traces.peak[name][solved]
        if preload_fails.any():
            self.fail(rows[preload_fails], NotCoveredError("the bare steel cannot carry the preload"))
        if lost.any():
            self.fail(rows[unfinished], ConvergenceError("equilibrium was lost before the peak"))
            if bending:
                self.fail(
                    rows[lost & ~started],
                    NotCoveredError("the section cannot carry this axial load; is it in kN?"),
                )
            else:
                self.warn(rows[lost & solved], "equilibrium was lost after the peak, so the curve ends early")
        self.add_curves(rows, kind, traces.counts * started, traces.curve)
        if traces.shape:
            self.add_curves(rows, "shape", traces.shape["z"].shape[1] * solved, traces.shape)

    def add_curves(self, rows: AnyArray, kind: str, counts: AnyArray, columns: Mapping[str, Array]) -> None:
        """Row i's curve is the first counts[i] of its row in each (rows, points) column."""
        if counts.any():
            self._pieces.setdefault(kind, []).append((rows, counts, columns))

    def solution(self) -> Solution:
        return Solution(self.cases, self._extra, {kind: self._joined(kind) for kind in self._pieces})

    def _joined(self, kind: str) -> Curves:
        pieces, names = self._pieces[kind], CURVE_KINDS[kind]
        offsets = np.zeros(len(self.cases["id"]) + 1, dtype=np.int64)
        for rows, counts, _ in pieces:
            offsets[rows + 1] = counts
        np.cumsum(offsets, out=offsets)
        width = pieces[0][2][names[0]].shape[1]
        all_full = all(
            (counts == width).all() and columns[names[0]].shape[1] == width for _, counts, columns in pieces
        )
        if all_full and len(pieces) == 1:
            return Curves(offsets, {name: pieces[0][2][name].reshape(-1) for name in names})
        joined = dict(zip(names, np.empty((len(names), offsets[-1])), strict=True))
        for rows, counts, columns in pieces:
            if all_full:
                for name in names:
                    joined[name].reshape(-1, width)[offsets[rows] // width] = columns[name]
                continue
            along = np.arange(columns[names[0]].shape[1])
            kept = along < counts[:, None]
            places = (offsets[rows, None] + along)[kept]
            for name in names:
                joined[name][places] = columns[name][kept]
        return Curves(offsets, joined)
