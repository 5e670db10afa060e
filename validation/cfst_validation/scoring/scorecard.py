"""Several predictors scored on one table. Each method gives a table as a list of records."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import NotCoveredError
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.scoring.predictors import (
    PEAKS,
    UNTESTED,
    Predictions,
    Row,
    measured_peaks,
    peak_kind,
    peak_kinds,
)
from cfst_validation.scoring.statistics import percentage_errors, ranking, scored, summarise

Record = dict[str, Any]

UNSTATED = "(not stated)"
UNREAD = "(invalid row)"
PROPERTIES: dict[str, Callable[[Specimen], float]] = {
    "D/t": lambda s: max(s.D, s.B) / s.t,
    "fy": lambda s: s.fy,
    "fc": lambda s: s.strengths.cylinder if s.filled else math.nan,
    "L/D": lambda s: s.L / s.buckling_depth if s.L and peak_kind(s) == "N" else math.nan,
    "e/D": lambda s: s.e_max / s.D if peak_kind(s) == "N" else math.nan,
}
PROPERTY_UNITS = {"fy": "MPa", "fc": "MPa"}


class Scorecard:
    """Every row is, for each predictor, exactly one of: scored (n), failed, not covered, or untested."""

    def __init__(self, rows: Sequence[Row], predictions: Mapping[str, Predictions]) -> None:
        self.predictions = dict(predictions)
        self.ids = [row.id for row in rows]
        self.measured, self.kinds = measured_peaks(rows), peak_kinds(rows)
        self.groups = {
            "shape": _texts([row.shape if isinstance(row, Specimen) else UNREAD for row in rows]),
            "member_type": _texts([row.member_type if isinstance(row, Specimen) else UNREAD for row in rows]),
            "source": _texts([row.source or UNSTATED for row in rows]),
        }
        self.properties = {
            name: np.array([value(row) if isinstance(row, Specimen) else math.nan for row in rows], float)
            for name, value in PROPERTIES.items()
        }
        self.ratios = {name: self.measured / p.predicted for name, p in predictions.items()}
        self.scored = {name: scored(self.measured, p.predicted) for name, p in predictions.items()}
        # A predictor that scores nothing would leave no common rows, and so no verdict on the others.
        self.contenders = [name for name, used in self.scored.items() if used.any()]
        self.common = np.full(len(rows), bool(self.contenders))
        for name in self.contenders:
            self.common &= self.scored[name]

    @property
    def coverage_differs(self) -> bool:
        return any((self.scored[name] != self.common).any() for name in self.contenders)

    @property
    def complete(self) -> bool:
        """Nothing failed, and every row was scored by some predictor."""
        failed = any(self._failed(name).any() for name in self.predictions)
        return not failed and bool(np.any(list(self.scored.values()), axis=0).all())

    def statistics(self, by: str | None = None, *, common: bool = False) -> list[Record]:
        """Overall or for each value of a group, on all rows or on those that every predictor scores."""
        within = self.common if common else np.ones(len(self.ids), dtype=bool)
        names = self.contenders if common else list(self.predictions)
        if by is None:
            return [self._record(name, within) for name in names]
        return [
            {by: value, **self._record(name, within & (self.groups[by] == value))}
            for value in sorted(set(self.groups[by][within]))
            for name in names
        ]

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
            records += [self._row(name, index) for index in used[order[:count]]]
        return records

    def rows(self) -> list[Record]:
        return [self._row(name, index) for name in self.predictions for index in range(len(self.ids))]

    def unscored(self) -> list[Record]:
        """The rows that were not scored, counted by reason."""
        records = []
        for name, found in self.predictions.items():
            left = np.flatnonzero(~self.scored[name])
            reasons = [
                ("untested", UNTESTED)
                if found.status[index] == "ok"
                else (found.status[index], found.message[index])
                for index in left
            ]
            records += by_reason(name, [self.ids[index] for index in left], reasons)
        return records

    def verdict(self) -> str:
        """Which predictor errs least on the common rows, and whether its lead is beyond chance."""
        used = self.common
        if not used.any():
            return "No test is scored by every predictor, so they cannot be ranked; try one shape at a time."
        errors = {
            name: np.abs(percentage_errors(self.measured[used], self.predictions[name].predicted[used]))
            for name in self.contenders
        }
        return ranking(errors, self.groups["source"][used], "test", "mean absolute error")

    def _failed(self, name: str) -> AnyArray:
        status = self.predictions[name].status
        return (status != "ok") & (status != NotCoveredError.status)

    def _record(self, name: str, chosen: AnyArray) -> Record:
        found = self.predictions[name]
        summary = asdict(summarise(self.measured[chosen], found.predicted[chosen]))
        del summary["failed"]
        counts = {
            "out_of_range": self.scored[name] & (found.warnings != ""),
            "not_covered": found.status == NotCoveredError.status,
            "failed": self._failed(name),
            "untested": (found.status == "ok") & ~self.scored[name],
        }
        return {
            "predictor": name,
            **summary,
            **{key: int(rows[chosen].sum()) for key, rows in counts.items()},
        }

    def _row(self, name: str, index: int) -> Record:
        found = self.predictions[name]
        return {
            "predictor": name,
            "id": self.ids[index],
            **{group: values[index] for group, values in self.groups.items()},
            **{key: float(values[index]) for key, values in self.properties.items()},
            "measured": float(self.measured[index]),
            "predicted": float(found.predicted[index]),
            "unit": PEAKS[self.kinds[index]][0],
            "ratio": float(self.ratios[name][index]),
            "status": found.status[index],
            "message": found.message[index],
            "warnings": found.warnings[index],
        }


def by_reason(predictor: str, ids: Sequence[str], reasons: Sequence[tuple[str, str]]) -> list[Record]:
    """Rows counted by their status and message, with the first id of each."""
    first = dict(zip(reversed(reasons), reversed(ids), strict=True))
    return [
        {"predictor": predictor, "status": why[0], "rows": count, "first": first[why], "message": why[1]}
        for why, count in Counter(reasons).most_common()
    ]


def _texts(values: list[str]) -> AnyArray:
    return np.array(values, dtype=object)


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
