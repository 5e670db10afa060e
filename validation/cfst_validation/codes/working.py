"""Where a formula leaves its intermediate values, the limits that rows break, and the rows it refuses."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_common.cautions import Caution, Notes
from cfst_common.errors import NotCoveredError
from cfst_fibre.columns import either
from cfst_validation.codes.members import anywhere

KILO = 1e3
MEGA = 1e6

BELOW_LIMIT = Caution("under_range", "{quantity} = {value:.4g} is below the limit of {limit:.4g}")
ABOVE_LIMIT = Caution("over_range", "{quantity} = {value:.4g} is above the limit of {limit:.4g}")


@dataclass
class Working:
    """The working of `count` rows. A value is NaN in a row for which it was never noted.

    A formula works out both sides of a branch for every row, and chooses with np.where. Each side
    reports to `only(its rows)`, so that a row shows nothing of the side that it did not take.
    """

    count: int
    notes: Notes = field(default_factory=Notes)
    values: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    rows: Any = np.True_

    def only(self, mask: Any) -> "Working":
        """The same working, deaf to the rows where `mask` is false."""
        return Working(self.count, self.notes, self.values, self.units, self.rows & mask)

    def without_values(self) -> "Working":
        """For a side calculation, whose warnings and refusals count but whose values are not shown."""
        return Working(self.count, self.notes, rows=self.rows)

    def note(self, **ratios: Any) -> None:
        """Record values that have no unit."""
        for name, value in ratios.items():
            if self.rows is not np.True_:
                value = either(self.rows, value, self.values.get(name, np.nan))
            self.values[name] = value

    def note_stress(self, **stresses: Any) -> None:
        """Record stresses and moduli, in MPa."""
        self._note_in("MPa", 1.0, stresses)

    def note_force(self, **forces: Any) -> None:
        """Record forces that are given in N."""
        self._note_in("kN", KILO, forces)

    def note_moment(self, **moments: Any) -> None:
        """Record moments that are given in N·mm."""
        self._note_in("kN·m", MEGA, moments)

    def _note_in(self, unit: str, size: float, values: dict[str, Any]) -> None:
        for name in values:
            self.units[name] = unit
            values[name] = values[name] / size
        self.note(**values)

    def warn(self, mask: Any, caution: Caution, **values: Any) -> None:
        if anywhere(mask := self.rows & mask):
            columns = {name: self.column(v) if isinstance(v, np.ndarray) else v for name, v in values.items()}
            self.notes.warn(self.column(mask), caution, **columns)

    def limit(self, quantity: str, value: Any, low: Any = None, high: Any = None) -> None:
        """Warn of the rows whose `value` lies outside the method's range."""
        if low is not None:
            self.warn(value < low, BELOW_LIMIT, quantity=quantity, value=value, limit=low)
        if high is not None:
            self.warn(value > high, ABOVE_LIMIT, quantity=quantity, value=value, limit=high)

    def refuse(self, mask: Any, reason: str, **values: Any) -> None:
        """Give no answer for these rows. `reason` has a {field} for each value; a row keeps its first."""
        if not anywhere(mask := self.rows & mask):
            return
        if not values:
            self.notes.refuse(self.column(mask), NotCoveredError(reason))
            return
        columns = {name: self.column(value) for name, value in values.items()}
        for row in np.flatnonzero(self.column(mask)).tolist():
            own = {name: column[row] for name, column in columns.items()}
            self.notes.failures.setdefault(row, NotCoveredError(reason.format(**own)))

    @property
    def all_refused(self) -> bool:
        return len(self.notes.failures) == self.count

    def column(self, value: Any) -> AnyArray:
        """A copy with an entry for each row, even if one number served them all."""
        column = np.array(value)
        return column if column.ndim else column.repeat(self.count)
