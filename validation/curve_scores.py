"""Score a model on many measured curves at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import AnyArray, Array
from solvers.dispatch import solve
from solvers.settings import Settings
from validation.measured import MeasuredTest
from validation.rig import INCLUDING_RIG, first_reach, without_rig

SAMPLES = 201
STUB_REACH = 0.03
LONGEST_STUB = 5  # times the larger side
NEAR_PEAK = 0.95
_SETTINGS = {
    "stub": Settings(points=400, max_strain=STUB_REACH),
    "member": Settings(points=400, stop_fraction=0.2, strain_limit=0.05),
}


@dataclass(frozen=True)
class CurveScores:
    """One entry for each curve of a CurveSet, NaN where the model gave no curve.

    predicted: the loads at the set's `x`.
    gap: root-mean-square gap in load, in % of the measured peak.
    shape: the same, once the prediction is scaled to the measured peak.
    strain: ln(predicted/measured) of the deformation at which each first reaches 95 % of its peak.
    """

    groups: AnyArray
    predicted: Array
    gap: Array
    shape: Array
    strain: Array

    def figures(self) -> dict[str, float]:
        """The mean gap of stubs and of members, and the stubs' mean shape gap and median |strain| error."""
        stubs, members = self.groups == "stub", self.groups == "member"
        chosen = {
            "stub": (np.mean, self.gap[stubs]),
            "shape": (np.mean, self.shape[stubs]),
            "strain": (np.median, np.abs(self.strain[stubs])),
            "member": (np.mean, self.gap[members]),
        }
        return {name: float(mean(each)) if len(each) else np.nan for name, (mean, each) in chosen.items()}


class CurveSet:
    """Measured curves, made ready once so that many models can be scored on them.

    tests, groups, sources: for each curve, its test, "stub" or "member", and its programme.
    x, measured: each curve at SAMPLES even steps of deformation, one row for each.
    """

    def __init__(self, tests: Sequence[MeasuredTest], *, points: int = 400) -> None:
        self.tests = [test for test in tests if _group(test)]
        self.points = points
        self.groups = np.array([_group(test) for test in self.tests], dtype=object)
        self.sources = np.array([test.specimen.source for test in self.tests], dtype=object)
        self.x, self.measured = np.empty((2, len(self.tests), SAMPLES))
        self._rows: dict[str, list[Specimen]] = {}
        for i, (test, group) in enumerate(zip(self.tests, self.groups, strict=True)):
            specimen, x, N = test.specimen, test.curve.x, test.curve.N
            if group == "stub":
                x = x / (specimen.L or np.nan) if test.curve.kind == "shortening" else x
                if test.gauge in INCLUDING_RIG:
                    x, N, *_ = without_rig(x, N, specimen)
                specimen, end = specimen.replace(L=None), min(x[-1], STUB_REACH)
            else:
                x = np.maximum.accumulate(x)
                end = x[-1]
            self.x[i] = np.linspace(0, end, SAMPLES)
            self.measured[i] = np.interp(self.x[i], x, N)
            self._rows.setdefault(group, []).append(specimen)

    def __len__(self) -> int:
        return len(self.tests)

    def subset(self, chosen: AnyArray) -> "CurveSet":
        """The curves for which `chosen` is true."""
        return CurveSet([self.tests[i] for i in np.flatnonzero(chosen)], points=self.points)

    def predict(self, model: Model) -> Array:
        """The predicted loads at `x`. A curve that ends early keeps its last load."""
        predicted = np.full_like(self.x, np.nan)
        for group, rows in self._rows.items():
            solution = solve(rows, model, replace(_SETTINGS[group], points=self.points))
            for case, i in enumerate(np.flatnonzero(self.groups == group)):
                if solution.cases["status"][case] == "ok":
                    curves = solution.curves[solution.cases["solver"][case]]
                    span = slice(curves.offsets[case], curves.offsets[case + 1])
                    x = curves.columns["strain" if group == "stub" else "um"][span]
                    predicted[i] = np.interp(self.x[i], np.maximum.accumulate(x), curves.columns["N"][span])
        return predicted

    def residuals(self, model: Model) -> Array:
        """Predicted less measured load at `x`, over the measured peak."""
        return (self.predict(model) - self.measured) / self.measured.max(axis=1, keepdims=True)

    def score(self, model: Model) -> CurveScores:
        return self.score_loads(self.predict(model))

    def score_loads(self, predicted: Array) -> CurveScores:
        """Score loads from `predict`. Their rows may come from several models, as in cross-validation."""
        peaks = self.measured.max(axis=1, keepdims=True)
        scaled = predicted / predicted.max(axis=1, keepdims=True) * peaks
        gap, shape = (
            100 * np.sqrt(np.mean(((loads - self.measured) / peaks) ** 2, axis=1))
            for loads in (predicted, scaled)
        )
        near_peak = [
            first_reach(x, ours, NEAR_PEAK) / first_reach(x, theirs, NEAR_PEAK)
            for x, ours, theirs in zip(self.x, predicted, self.measured, strict=True)
        ]
        return CurveScores(self.groups, predicted, gap, shape, np.log(near_peak))


def _group(test: MeasuredTest) -> str:
    specimen, kind = test.specimen, test.curve.kind
    if specimen.shape.startswith("double") or specimen.preload or test.curve.load != "N":
        return ""
    if kind == "um":
        return "member"
    short = (specimen.L or 0) <= LONGEST_STUB * max(specimen.D, specimen.B)
    return "stub" if specimen.concentric and short else ""
