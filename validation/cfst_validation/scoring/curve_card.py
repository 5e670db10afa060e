"""Several models scored on one set of measured curves. Each method gives a table as a list of records."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import WARNING_SEPARATOR
from cfst_common.errors import InputError, NotCoveredError, unknown_name
from cfst_fibre.models.model import Model
from cfst_validation.curves.measures import NEARLY_ALL, travel
from cfst_validation.scoring.curve_scores import GROUPS, CurveSet
from cfst_validation.scoring.scorecard import UNSTATED, Record, by_reason
from cfst_validation.scoring.statistics import ranking

SAMPLE = 12


class CurveCard:
    """Every curve is, for each model, exactly one of: scored (n), not covered, or failed."""

    def __init__(self, curves: CurveSet, models: Mapping[str, Model], unread: Mapping[str, str]) -> None:
        self.curves, self._unusable = curves, {**unread, **curves.refused}
        self.ids = [test.specimen.id for test in curves.tests]
        self.groups = {
            "shape": np.array([test.specimen.shape for test in curves.tests], dtype=object),
            "source": np.array([source or UNSTATED for source in curves.sources], dtype=object),
        }
        self.predicted = {name: curves.curves(model) for name, model in models.items()}
        self.scores = {
            name: curves.score_loads(curves.loads(found)) for name, found in self.predicted.items()
        }
        self.status = {
            name: np.array([c.status for c in found], dtype=object) for name, found in self.predicted.items()
        }

    @property
    def complete(self) -> bool:
        """Every curve could be used, and no model failed on one."""
        return not self._unusable and not any(record["failed"] for record in self.statistics())

    @property
    def any_scored(self) -> bool:
        return any(record["n"] for record in self.statistics())

    @property
    def coverage_differs(self) -> bool:
        own, common = self.statistics(), self.statistics(common=True)
        return sum(record["n"] for record in own) != sum(record["n"] for record in common)

    def statistics(self, by: str | None = None, *, common: bool = False) -> list[Record]:
        """For each kind of test, and within it by "shape" or "source". `common` keeps what all score."""
        records = []
        for group in GROUPS:
            names, shared = self._contest(group)
            within = shared if common else self.curves.groups == group
            values = self.groups[by] if by else np.full(len(within), "")
            for value in sorted(set(values[within])):
                labels = {"tests": group} | ({by: value} if by else {})
                chosen = within & (values == value)
                records += [
                    labels | self._record(name, chosen) for name in (names if common else self.scores)
                ]
        return records

    def rows(self) -> list[Record]:
        return [self._row(name, index) for name in self.scores for index in range(len(self.ids))]

    def unscored(self) -> list[Record]:
        """The curves that were not scored, counted by reason."""
        unusable = [(InputError.status, why) for why in self._unusable.values()]
        records = by_reason("every model", list(self._unusable), unusable)
        for name, found in self.predicted.items():
            left = [index for index, curve in enumerate(found) if curve.status != "ok"]
            reasons = [(found[index].status, found[index].message) for index in left]
            records += by_reason(name, [self.ids[index] for index in left], reasons)
        return records

    def choose(self, ids: Iterable[str] | None) -> list[int]:
        """The places of the curves named, or of a fair sample: evenly spaced from best to worst."""
        if ids is None:
            order = np.argsort(next(iter(self.scores.values())).gap)
            return order[np.linspace(0, len(order) - 1, min(len(order), SAMPLE)).round().astype(int)].tolist()
        names = list(ids)
        if not names:
            raise InputError("`ids` names no curve")
        for name in set(names) - set(self.ids):
            raise unknown_name("curve", name, self.ids)
        return [self.ids.index(name) for name in names]

    def verdicts(self) -> list[str]:
        """A ranking for each kind of test but the miscellaneous ones, unless there are only those.

        The first model is the one being asked about, so its place is always given.
        """
        sentences: list[str] = []
        for group in GROUPS:
            names, shared = self._contest(group)
            if shared.any() and not (group == "other" and sentences):
                gaps = {name: self.scores[name].gap[shared] for name in names}
                thing = "curve" if group == "other" else f"{group} curve"
                sentences.append(ranking(gaps, self.groups["source"][shared], thing, "mean gap"))
                order, first = sorted(gaps, key=lambda name: gaps[name].mean()), next(iter(self.scores))
                if first in order[2:]:
                    place = f"{order.index(first) + 1} of {len(order)}"
                    sentences[-1] += f" {first} is number {place}, with {gaps[first].mean():.1f} %."
        return sentences or ["No curve is scored by every model, so they cannot be ranked."]

    def _contest(self, group: str) -> tuple[list[str], AnyArray]:
        """The models that score any curve of the group, and the curves that all of those score."""
        scored = {
            name: (self.curves.groups == group) & (found == "ok") for name, found in self.status.items()
        }
        names = [name for name, used in scored.items() if used.any()]
        return names, np.all([scored[name] for name in names or scored], axis=0)

    def _record(self, name: str, chosen: AnyArray) -> Record:
        scores, status = self.scores[name], self.status[name][chosen]
        not_covered = int(np.sum(status == NotCoveredError.status))
        return {
            "predictor": name,
            "n": int(np.sum(status == "ok")),
            "gap": _average(scores.gap[chosen]),
            "shape_gap": _average(scores.shape[chosen]),
            "peak_error": _average(np.abs(scores.peak[chosen])),
            "strain_error": _average(np.abs(scores.strain[chosen]), median=True),
            "not_covered": not_covered,
            "failed": int(np.sum(status != "ok")) - not_covered,
        }

    def _row(self, name: str, index: int) -> Record:
        scores, curve, test = self.scores[name], self.predicted[name][index], self.curves.prepared[index]
        warnings = [curve.warnings]
        if curve.status == "ok" and (share := travel(curve.x)[-1] / travel(test.x)[-1]) < NEARLY_ALL:
            warnings.append(
                f"the prediction ends {100 * share:.0f} % of the way along, and keeps its last load"
            )
        return {
            "predictor": name,
            "id": self.ids[index],
            "tests": self.curves.groups[index],
            **{group: values[index] for group, values in self.groups.items()},
            "gap": float(scores.gap[index]),
            "shape_gap": float(scores.shape[index]),
            "peak_error": float(scores.peak[index]),
            "strain_error": float(scores.strain[index]),
            "corrections": " ".join(test.notes),
            "status": curve.status,
            "message": curve.message,
            "warnings": WARNING_SEPARATOR.join(filter(None, warnings)),
        }


def _average(values: Array, *, median: bool = False) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known) if median else known.mean()) if len(known) else math.nan
