"""Several predictors scored on the same tests: who scored what, grouped, counted and ranked.

None of that depends on what was measured. PeakCard and CurveCard add the figures for peaks and for curves.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError, NotCoveredError
from cfst_validation.scoring.statistics import ranking

Record = dict[str, Any]

UNSTATED = "(not stated)"


class Contest(NamedTuple):
    """Tests that are ranked together."""

    labels: Record  # what its rows of statistics start with
    tests: AnyArray
    contenders: list[str]  # the predictors that score any of the tests
    common: AnyArray  # the tests that every contender scores


class Scorecard(ABC):
    """Each method gives a table as a list of records.

    Args:
        groups: for each way to group the tests, their values. "source" is the programme.
        reasons: each predictor's status and message for every test. Those that are "ok" are scored.
        unusable: why each other test could not be put to any predictor, by its id.
    """

    contests: list[Contest]

    def __init__(
        self,
        ids: Sequence[str],
        groups: Mapping[str, AnyArray],
        reasons: Mapping[str, tuple[AnyArray, AnyArray]],
        unusable: Mapping[str, str] | None = None,
    ) -> None:
        self.ids, self._reasons, self._unusable = list(ids), reasons, unusable or {}
        self.groups = {**groups, "source": np.where(groups["source"] == "", UNSTATED, groups["source"])}
        self.scored = {name: status == "ok" for name, (status, _) in reasons.items()}

    @abstractmethod
    def _errors(self, name: str) -> Array:
        """What predictors are ranked by, in %, for each test."""

    @abstractmethod
    def _figures(self, name: str, chosen: AnyArray) -> Record:
        """A predictor's statistics on the chosen tests."""

    @abstractmethod
    def _columns(self, name: str) -> Mapping[str, AnyArray]:
        """What `rows` says of each test under a predictor."""

    @property
    def any_scored(self) -> bool:
        return any(contest.contenders for contest in self.contests)

    @property
    def complete(self) -> bool:
        """Every test could be used, and no predictor failed on one."""
        return not self._unusable and not any(self._failed(name).any() for name in self.scored)

    @property
    def coverage_differs(self) -> bool:
        return any(
            (self.scored[name] & contest.tests & ~contest.common).any()
            for contest in self.contests
            for name in contest.contenders
        )

    def statistics(self, by: str | None = None, *, common: bool = False) -> list[Record]:
        """For each contest, whole or by the values of a group. `common` keeps the tests that all score."""
        records = []
        for contest in self.contests:
            within = contest.common if common else contest.tests
            if by is not None:
                values = self.groups[by]
                parts = [({by: value}, within & (values == value)) for value in sorted(set(values[within]))]
            elif within.any() or not contest.labels:
                parts = [({}, within)]
            else:
                parts = []
            for labels, chosen in parts:
                for name in contest.contenders if common else self.scored:
                    records.append(
                        contest.labels | labels | {"predictor": name} | self._figures(name, chosen)
                    )
        return records

    def rows(self) -> list[Record]:
        return [row for name in self.scored for row in self._rows(name, np.arange(len(self.ids)))]

    def unscored(self) -> list[Record]:
        """The tests that were not scored, counted by reason."""
        unusable = [(InputError.status, why) for why in self._unusable.values()]
        records = _by_reason("every model", list(self._unusable), unusable)
        for name, (status, message) in self._reasons.items():
            left = np.flatnonzero(~self.scored[name])
            reasons = list(zip(status[left], message[left], strict=True))
            records += _by_reason(name, [self.ids[index] for index in left], reasons)
        return records

    def _contest(self, tests: AnyArray, labels: Record) -> Contest:
        # A predictor that scores nothing would leave no common tests, and so no verdict on the others.
        contenders = [name for name, scored in self.scored.items() if (scored & tests).any()]
        common = tests & bool(contenders)
        for name in contenders:
            common &= self.scored[name]
        return Contest(labels, tests, contenders, common)

    def _common_errors(self, contest: Contest) -> dict[str, Array]:
        return {name: self._errors(name)[contest.common] for name in contest.contenders}

    def _ranking(self, contest: Contest, thing: str, measure: str) -> str:
        return ranking(self._common_errors(contest), self.groups["source"][contest.common], thing, measure)

    def _failed(self, name: str) -> AnyArray:
        status, _ = self._reasons[name]
        return (status != "ok") & (status != NotCoveredError.status) & (status != "untested")

    def _unscored_counts(self, name: str, chosen: AnyArray) -> Record:
        status, _ = self._reasons[name]
        return {
            "not_covered": int(np.sum(status[chosen] == NotCoveredError.status)),
            "failed": int(np.sum(self._failed(name)[chosen])),
        }

    def _rows(self, name: str, indices: AnyArray) -> list[Record]:
        columns = {key: values[indices].tolist() for key, values in self._columns(name).items()}
        return [
            {"predictor": name, "id": self.ids[index], **dict(zip(columns, values, strict=True))}
            for index, *values in zip(indices.tolist(), *columns.values(), strict=True)
        ]


def _by_reason(predictor: str, ids: Sequence[str], reasons: Sequence[tuple[str, str]]) -> list[Record]:
    """Tests counted by their status and message, with the first id of each."""
    first: dict[tuple[str, str], str] = {}
    for name, reason in zip(ids, reasons, strict=True):
        first.setdefault(reason, name)
    return [
        {"predictor": predictor, "status": why[0], "rows": count, "first": first[why], "message": why[1]}
        for why, count in Counter(reasons).most_common()
    ]
