"""Cautions as codes with values, and the notes that laws and solvers take on a batch."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_common.errors import CfstError
from cfst_common.warning_codes import MEANINGS

WARNING_SEPARATOR = " | "


@dataclass(frozen=True)
class Caution:
    """A kind of warning. Users filter by `code`; `sentence` has a {field} for each of its values."""

    code: str
    sentence: str

    def __post_init__(self) -> None:
        if self.code not in MEANINGS:
            raise KeyError(f"the warning code {self.code!r} is not listed in warning_codes.py")

    def text(self, **values: Any) -> str:
        # A bar in a user's own words would be taken for the end of the warning.
        safe = {name: v.replace("|", "/") if isinstance(v, str) else v for name, v in values.items()}
        return self.sentence.format(**safe)

    def about(self, **values: Any) -> "Caution":
        """The same caution with its values filled in, for one that is kept until its rows are solved."""
        return Caution(self.code, self.text(**values).replace("{", "{{").replace("}", "}}"))


UNDER_RANGE = Caution("under_range", "{quantity} is under {limit:g}, the limit of {owner}")
OVER_RANGE = Caution("over_range", "{quantity} is over {limit:g}, the limit of {owner}")


class Remark(NamedTuple):
    """A caution on some rows. Each value is one for them all, or an array with one for each."""

    rows: AnyArray
    caution: Caution
    values: Mapping[str, Any]

    def sentences(self) -> list[str]:
        varying = {name: v.tolist() for name, v in self.values.items() if isinstance(v, np.ndarray)}
        if not varying:
            return [self.caution.text(**self.values)] * len(self.rows)
        each = (dict(zip(varying, row, strict=True)) for row in zip(*varying.values(), strict=True))
        return [self.caution.text(**{**self.values, **own}) for own in each]


@dataclass
class Notes:
    """What was noticed about a batch, by row. `used` holds result columns, such as `fc_used`."""

    remarks: list[Remark] = field(default_factory=list)
    failures: dict[int, CfstError] = field(default_factory=dict)
    used: dict[str, Any] = field(default_factory=dict)

    def warn(self, mask: AnyArray, caution: Caution, **values: Any) -> None:
        """Caution the rows where `mask` is true."""
        if np.count_nonzero(mask):
            rows = np.flatnonzero(mask)
            own = {name: v.ravel()[rows] if isinstance(v, np.ndarray) else v for name, v in values.items()}
            self.remarks.append(Remark(rows, caution, own))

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

    def write_to(self, columns: Mapping[str, AnyArray], *, once: bool = False) -> None:
        """Fill in the `status`, `message`, `warnings` and `warning_codes` of a table of sound rows.

        With `once`, a sentence that a row has already is not repeated.
        """
        for row, error in self.failures.items():
            columns["status"][row], columns["message"][row] = error.status, str(error)
        warnings, codes = columns["warnings"], columns["warning_codes"]
        for remark in self.remarks:
            code = remark.caution.code
            for row, text in zip(remark.rows.tolist(), remark.sentences(), strict=True):
                if not (earlier := warnings[row]):
                    warnings[row], codes[row] = text, code
                elif not (once and text in earlier.split(WARNING_SEPARATOR)):
                    warnings[row] += WARNING_SEPARATOR + text
                    codes[row] += " " + code

    def sound(self, count: int) -> AnyArray:
        """The mask of the rows that have not failed."""
        mask = np.ones(count, dtype=bool)
        if self.failures:
            mask[list(self.failures)] = False
        return mask
