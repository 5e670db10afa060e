"""Cautions as codes with values, and the notes that laws and solvers take on a batch."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_common.errors import CfstError


@dataclass(frozen=True)
class Caution:
    """A kind of warning. `sentence` has a {field} for each value that goes with it."""

    sentence: str


UNDER_RANGE = Caution("{quantity} is under {limit:g}, the limit of {owner}")
OVER_RANGE = Caution("{quantity} is over {limit:g}, the limit of {owner}")


class Remark(NamedTuple):
    """A caution on some rows. Each value is one for them all, or an array with one for each."""

    rows: AnyArray
    caution: Caution
    values: Mapping[str, Any]

    def sentences(self) -> list[str]:
        sentence = self.caution.sentence
        varying = {name: v.tolist() for name, v in self.values.items() if isinstance(v, np.ndarray)}
        if not varying:
            return [sentence.format(**self.values) if self.values else sentence] * len(self.rows)
        each = (dict(zip(varying, row, strict=True)) for row in zip(*varying.values(), strict=True))
        return [sentence.format(**{**self.values, **own}) for own in each]


@dataclass
class Notes:
    """What was noticed about a batch, by row. `used` holds result columns, such as `fc_used`."""

    remarks: list[Remark] = field(default_factory=list)
    failures: dict[int, CfstError] = field(default_factory=dict)
    used: dict[str, Any] = field(default_factory=dict)

    def warn(self, mask: AnyArray, caution: Caution | str, **values: Any) -> None:
        """Caution the rows where `mask` is true. A plain sentence is a caution with no values."""
        if np.count_nonzero(mask):
            rows = np.flatnonzero(mask)
            own = {name: v.ravel()[rows] if isinstance(v, np.ndarray) else v for name, v in values.items()}
            self.remarks.append(Remark(rows, Caution(caution) if isinstance(caution, str) else caution, own))

    def refuse(self, mask: AnyArray, error: CfstError) -> None:
        """Fail the rows where `mask` is true, unless they have failed already."""
        if np.count_nonzero(mask):
            for row in np.flatnonzero(mask).tolist():
                self.failures.setdefault(row, error)

    def include(self, rows: AnyArray, other: "Notes") -> None:
        """Take over the remarks and failures of a batch that is these rows of ours."""
        self.remarks += [remark._replace(rows=rows[remark.rows]) for remark in other.remarks]
        for row, error in other.failures.items():
            self.failures.setdefault(int(rows[row]), error)

    def sound(self, count: int) -> AnyArray:
        """The mask of the rows that have not failed."""
        mask = np.ones(count, dtype=bool)
        if self.failures:
            mask[list(self.failures)] = False
        return mask
