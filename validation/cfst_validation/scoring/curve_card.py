"""The scorecard's figures for measured curves."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Caution, Notes
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.models.model import Model
from cfst_validation.curves.measures import NEARLY_ALL
from cfst_validation.curves.prediction import outcome_columns, shares_reached
from cfst_validation.scoring.curve_scores import GROUPS, CurveSet
from cfst_validation.scoring.scorecard import Record, Scorecard

SAMPLE = 12
KEEPS_LAST_LOAD = Caution(
    "ends_early", "the prediction ends {percent:.0f} % of the way along, and keeps its last load"
)


class CurveCard(Scorecard):
    """Every curve is, for each model, exactly one of: scored (n), not covered, or failed.

    Each kind of test is a contest of its own.
    """

    def __init__(self, curves: CurveSet, models: Mapping[str, Model], unread: Mapping[str, str]) -> None:
        self.curves = curves
        self.predicted = {name: curves.curves(model) for name, model in models.items()}
        self.scores = {
            name: curves.score_loads(curves.samples.loads(found)) for name, found in self.predicted.items()
        }
        outcomes = {name: outcome_columns(found) for name, found in self.predicted.items()}
        super().__init__(
            [test.specimen.id for test in curves.tests],
            {"shape": curves.shapes, "source": curves.sources},
            {name: (columns["status"], columns["message"]) for name, columns in outcomes.items()},
            {**unread, **curves.refused},
        )
        self.contests = [self._contest(curves.groups == group, {"tests": group}) for group in GROUPS]

    def choose(self, ids: Iterable[str] | None) -> list[int]:
        """The places of the curves named, or of a fair sample: evenly spaced from best to worst."""
        if ids is None:
            order = np.argsort(next(iter(self.scores.values())).gap)
            return order[np.linspace(0, len(order) - 1, min(len(order), SAMPLE)).round().astype(int)].tolist()
        names = list(ids)
        if not names:
            raise InputError("`ids` names no curve")
        for name in names:
            if name not in self.ids:
                raise unknown_name("curve", name, self.ids)
        return [self.ids.index(name) for name in names]

    def verdicts(self) -> list[str]:
        """A ranking for each kind of test but the miscellaneous ones, unless there are only those.

        The first model is the one being asked about, so its place is always given.
        """
        sentences: list[str] = []
        first = next(iter(self.scores))
        for group, contest in zip(GROUPS, self.contests, strict=True):
            if not contest.common.any() or (group == "other" and sentences):
                continue
            sentence = self._ranking(contest, "curve" if group == "other" else f"{group} curve", "mean gap")
            means = {name: gaps.mean() for name, gaps in self._common_errors(contest).items()}
            order = sorted(means, key=means.__getitem__)
            if first in order[2:]:
                place = f"{order.index(first) + 1} of {len(order)}"
                sentence += f" {first} is number {place}, with {means[first]:.1f} %."
            sentences.append(sentence)
        return sentences or ["No curve is scored by every model, so they cannot be ranked."]

    def _errors(self, name: str) -> Array:
        return self.scores[name].gap

    def _figures(self, name: str, chosen: AnyArray) -> Record:
        scores = self.scores[name]
        return {
            "n": int(np.sum(self.scored[name][chosen])),
            "gap": _average(scores.gap[chosen]),
            "shape_gap": _average(scores.shape[chosen]),
            "peak_error": _average(np.abs(scores.peak[chosen])),
            "strain_error": _average(np.abs(scores.strain[chosen]), median=True),
            **self._unscored_counts(name, chosen),
        }

    def _columns(self, name: str) -> Mapping[str, AnyArray]:
        scores, outcomes, notes = self.scores[name], outcome_columns(self.predicted[name]), Notes()
        shares = shares_reached(self.predicted[name], self.curves.prepared)
        notes.warn(shares < NEARLY_ALL, KEEPS_LAST_LOAD, percent=100 * shares)
        notes.write_to(outcomes)
        return {
            "tests": self.curves.groups,
            **self.groups,
            "gap": scores.gap,
            "shape_gap": scores.shape,
            "peak_error": scores.peak,
            "strain_error": scores.strain,
            "corrections": np.array([" ".join(test.notes) for test in self.curves.prepared], dtype=object),
            **outcomes,
        }


def _average(values: Array, *, median: bool = False) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known) if median else known.mean()) if len(known) else math.nan
