"""The scorecard's figures for measured peaks."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.columns import per_value
from cfst_fibre.specimens.batch import Batch
from cfst_validation.properties import properties_of
from cfst_validation.scoring.predictors import PEAKS, Predictions, measured_peaks, peak_kinds
from cfst_validation.scoring.scorecard import Record, Scorecard
from cfst_validation.scoring.statistics import percentage_errors, summarise

PROPERTY_UNITS = {"fy": "MPa", "fc": "MPa"}


class PeakCard(Scorecard):
    """Every row is, for each predictor, exactly one of: scored (n), failed, not covered, or untested."""

    def __init__(self, tests: Batch, predictions: Mapping[str, Predictions]) -> None:
        s = properties_of(tests)
        groups = {"shape": s.shape, "member_type": s.member_type, "source": tests.source}
        super().__init__(tests.id.tolist(), groups, {name: p.reasons() for name, p in predictions.items()})
        self.contests = [self._contest(np.ones(len(tests), dtype=bool), {})]
        self.contenders, self.common = self.contests[0].contenders, self.contests[0].common
        self.predictions = dict(predictions)
        self.measured, self.kinds = measured_peaks(tests), peak_kinds(tests)
        self.ratios = {name: self.measured / p.predicted for name, p in predictions.items()}
        self.properties = {
            "D/t": np.maximum(s.D, s.B) / tests.t,
            "fy": s.fy,
            "fc": np.where(s.Ac > 0, s.fc, np.nan),
            "L/D": np.where(self.kinds == "N", tests.L / s.buckling_depth, np.nan),
            "e/D": np.where(self.kinds == "N", s.e_max / s.D, np.nan),
        }

    @property
    def complete(self) -> bool:
        """Nothing failed, and every row was scored by some predictor."""
        return super().complete and bool(np.any(list(self.scored.values()), axis=0).all())

    def bias(self) -> list[Record]:
        """Median measured/predicted in the lowest and the highest third of each property."""
        records = []
        for property_name, values in self.properties.items():
            unit = PROPERTY_UNITS.get(property_name, "")
            for name in self.contenders:
                used = self.scored[name] & np.isfinite(values)
                if len(set(values[used])) > 1:
                    trend = _trend(values[used], self.ratios[name][used])
                    records.append({"property": property_name, "predictor": name, **trend, "unit": unit})
        return records

    def worst(self, count: int) -> list[Record]:
        """Each predictor's furthest misses, by the ratio, so that a half is as bad as a double."""
        records = []
        for name in self.contenders:
            used = np.flatnonzero(self.scored[name])
            order = np.argsort(-np.abs(np.log(self.ratios[name][used])), kind="stable")
            records += self._rows(name, used[order[:count]])
        return records

    def verdict(self) -> str:
        """Which predictor errs least on the common rows, and whether its lead is beyond chance."""
        if not self.common.any():
            return "No test is scored by every predictor, so they cannot be ranked; try one shape at a time."
        return self._ranking(self.contests[0], "test", "mean absolute error")

    def _errors(self, name: str) -> Array:
        return np.abs(percentage_errors(self.measured, self.predictions[name].predicted))

    def _figures(self, name: str, chosen: AnyArray) -> Record:
        found = self.predictions[name]
        summary = asdict(summarise(self.measured[chosen], found.predicted[chosen]))
        del summary["failed"]
        scored = self.scored[name][chosen]
        return {
            **summary,
            "out_of_range": int(np.sum(scored & (found.warnings[chosen] != ""))),
            **self._unscored_counts(name, chosen),
            "untested": int(np.sum(~scored & (found.status[chosen] == "ok"))),
        }

    def _columns(self, name: str) -> Mapping[str, AnyArray]:
        found = self.predictions[name]
        return {
            **self.groups,
            **self.properties,
            "measured": self.measured,
            "predicted": found.predicted,
            "unit": per_value(lambda kind: PEAKS[kind][0], self.kinds),
            "ratio": self.ratios[name],
            **found.outcomes(),
        }


def _trend(x: Array, ratio: Array) -> Record:
    low, high = np.quantile(x, [1 / 3, 2 / 3], method="lower")
    # Where many values are equal, such as e/D = 0, the two ends must still share none.
    low = min(low, x[x < x.max()].max())
    high = x[x > high].min() if high < x.max() else high
    return {
        "n": len(x),
        "low_to": float(low),
        "median_low": float(np.median(ratio[x <= low])),
        "high_from": float(high),
        "median_high": float(np.median(ratio[x >= high])),
    }
