"""Gathering the inputs, notes and traces of many groups of rows into one Solution."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Notes
from cfst_common.errors import CfstError, ConvergenceError, InputError, NotCoveredError
from cfst_fibre.sections.cross_sections import PartLaws
from cfst_fibre.specimens.batch import Batch
from cfst_solvers import cautions
from cfst_solvers.solution import CURVE_KINDS, Curves, Solution, blank_cases
from cfst_solvers.stepping import stops
from cfst_solvers.traces import Traces

_STOP_REASONS = {
    stops.AT_STRAIN_LIMIT: "strain limit",
    stops.AT_TENSILE_LIMIT: "tensile strain limit",
    stops.LOAD_FELL: "fell past the peak",
    stops.NO_EQUILIBRIUM: "equilibrium lost",
    stops.BIFURCATION: "bifurcation",
    stops.PATH_FINISHED: "path finished",
    stops.HELD_LOAD_LOST: "held load lost",
}
_STOP_WORDS = np.array([_STOP_REASONS.get(code, "") for code in range(16)], dtype=object)
_IS_LOST = np.isin(np.arange(16), (stops.NO_EQUILIBRIUM, stops.HELD_LOAD_LOST))
# The case column that takes each value at the peak. The first is what the peak is of.
_UNDER_AXIAL_LOAD = {
    "N": "N_max",
    "strain": "strain_peak",
    "um": "um_peak",
    "M": "M_peak",
    "shortening": "shortening_peak",
    "stiffness": "stiffness",
    "ductility": "ductility",
    "bow": "bow_used",
}
_AT_PEAK = {
    **dict.fromkeys(("stub", "sine", "member"), _UNDER_AXIAL_LOAD),
    "moment_curvature": {"M": "M_max", "strain": "strain_peak", "M_lateral": "M_lateral_peak"},
    "lateral": {
        "H": "H_max",
        "displacement": "displacement_peak",
        "M": "M_peak",
        "strain": "strain_peak",
        "shortening": "shortening_peak",
        "M_max": "M_max",
    },
}


class Collector:
    """Starts with every row's inputs. `rows` arguments are arrays of row numbers, distinct and in order."""

    def __init__(self, batch: Batch, model_name: str) -> None:
        self.batch = batch
        self.cases = blank_cases(len(batch)) | batch.given
        self.cases["model"].fill(model_name)
        self.notes = Notes(failures={row: InputError(message) for row, message in batch.refused.items()})
        self.plans: list[Any] = []  # how each group of columns was solved, under its worst imperfection
        self._pieces: dict[str, list[tuple[AnyArray, AnyArray, Mapping[str, Array]]]] = {}

    def put(self, rows: AnyArray, values: Mapping[str, Any]) -> None:
        where = slice(None) if len(rows) == len(self.batch) else rows
        for name, column in values.items():
            self.cases[name][where] = column.ravel() if isinstance(column, np.ndarray) else column

    def add_notes(self, rows: AnyArray, notes: Notes) -> None:
        self.put(rows, notes.used)
        self.notes.include(rows, notes)

    def fail(self, rows: AnyArray, error: CfstError) -> None:
        self.notes.failures |= dict.fromkeys(rows.tolist(), error)

    def add_traces(self, rows: AnyArray, kind: str, traces: Traces, laws: PartLaws) -> None:
        """A row that failed before its peak keeps its points, but has no capacity."""
        names, notes = _AT_PEAK[kind], laws.notes
        started = notes.sound(len(rows)) & ~np.isnan(traces.peak[next(iter(names))])
        solved, lost = started, _IS_LOST[traces.stop]
        if np.count_nonzero(started > lost) < len(rows):
            _explain(kind, traces, started, notes)
            solved = notes.sound(len(rows))
        self.add_notes(rows, notes)
        self.put(rows, {"solver": kind, "model": laws.model_name, "stop_reason": _STOP_WORDS[traces.stop]})
        peaks = {column: traces.peak[name] for name, column in names.items() if name in traces.peak}
        peaks["peak_reached"] = ~traces.still_rising
        if np.count_nonzero(solved) == len(rows):
            self.put(rows, peaks)
        else:
            self.put(rows[solved], {name: values[solved] for name, values in peaks.items()})
            self.put(rows[~started], {"stop_reason": ""})
        self.add_curves(rows, kind, traces.counts * started, traces.curve)
        if traces.shape:
            self.add_curves(rows, "shape", traces.shape["z"].shape[1] * solved, traces.shape)

    def add_curves(self, rows: AnyArray, kind: str, counts: AnyArray, columns: Mapping[str, Array]) -> None:
        """Row i's curve is the first counts[i] of its row in each column. A quantity left out is zero."""
        if np.count_nonzero(counts):
            shape = next(iter(columns.values())).shape
            whole = {
                name: columns[name] if name in columns else np.zeros(shape) for name in CURVE_KINDS[kind]
            }
            self._pieces.setdefault(kind, []).append((rows, counts, whole))

    def solution(self) -> Solution:
        self.notes.write_to(self.cases)
        return Solution(
            self.cases, dict(self.batch.extra), {kind: self._joined(kind) for kind in self._pieces}
        )

    def _joined(self, kind: str) -> Curves:
        pieces, names = self._pieces[kind], CURVE_KINDS[kind]
        offsets = np.zeros(len(self.batch) + 1, dtype=np.int64)
        for rows, counts, _ in pieces:
            offsets[1:][rows] = counts
        np.add.accumulate(offsets, out=offsets)
        widths = {columns[names[0]].shape[1] for _, _, columns in pieces}
        width = max(widths)
        all_full = offsets[-1] == width * sum(len(rows) for rows, _, _ in pieces)
        if all_full and len(pieces) == 1:
            return Curves(offsets, {name: values.reshape(-1) for name, values in pieces[0][2].items()})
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


def _explain(kind: str, traces: Traces, started: AnyArray, notes: Notes) -> None:
    """Refuse the rows that have no peak, each for its reason, and caution those whose curves end early."""
    lost = _IS_LOST[traces.stop]
    notes.refuse(traces.stop == stops.PRELOAD_FAILS, PreloadError("the bare steel cannot carry the preload"))
    if kind == "moment_curvature":
        notes.refuse(~started, NotCoveredError("the section cannot carry this axial load; is it in kN?"))
    too_heavy = NotCoveredError(
        "the member cannot carry the held load, even before it is pushed; is N_held in kN?"
    )
    notes.refuse(traces.stop == stops.HELD_LOAD_FAILS, too_heavy)
    unfinished = ~started | (traces.stop == stops.NO_EQUILIBRIUM) & traces.still_rising
    notes.refuse(unfinished, ConvergenceError("equilibrium was lost before the peak"))
    lost &= notes.sound(len(lost))
    notes.warn(lost & (traces.stop == stops.HELD_LOAD_LOST), cautions.HELD_LOAD_LOST)
    if kind != "moment_curvature":
        notes.warn(lost & (traces.stop == stops.NO_EQUILIBRIUM), cautions.LOST_AFTER_PEAK)


class PreloadError(NotCoveredError):
    """The bare steel cannot carry the preload."""
