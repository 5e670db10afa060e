"""What a built-in law is told about a batch of tubes, and what it reports back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.cautions import OVER_RANGE, UNDER_RANGE, Notes

# A concentric member up to this many depths long is a stub.
STUB_SLENDERNESS = 4.0
_USUAL_STUB = 3.0


@dataclass
class Tubes:
    """Tubes of one family. Each number is an (n, 1) column, so formulas read as in the papers."""

    family: str
    D: Array
    B: Array
    t: Array
    As: Array  # of the outer tube
    Ac: Array  # all that it encloses
    fy: Array
    fu: Array  # estimated where not measured
    Es: Array
    fc: Array  # standard cylinder
    fck: Array
    Ec: Array  # NaN where not measured
    L: Array  # zero where not stated
    e: Array  # the larger end eccentricity
    depth: Array  # across which the column bends
    reach: float  # the greatest compressive strain that the solver will need
    notes: Notes
    specimen: Callable[[int], Any]  # one row, as users' functions are given it
    parts: Mapping[str, Callable[..., Any]]  # the model's, by slot
    values: Mapping[str, float]  # its parameters
    # For laws that cover any shape: 1 for a circle and 0 for a square; and the share of the tube's
    # confinement that is left where the core is hollow.
    roundness: Array | float
    confined: Array | float = 1.0
    n_steel: Array | float = np.nan  # where the specimen gives it

    def __len__(self) -> int:
        return len(self.D)

    def rule(self, slot: str) -> Any:
        """What the model's part in that slot gives these tubes."""
        return self.parts[slot](self, self.values)

    @property
    def circular(self) -> bool:
        return self.family == "circular"

    @property
    def ey(self) -> Array:
        return self.fy / self.Es

    @property
    def Dt(self) -> Array:
        """D/t, or the longer side over t."""
        return np.maximum(self.D, self.B) / self.t

    @property
    def Dc(self) -> Array:
        """The core's diameter, or its longer side."""
        return np.maximum(self.D, self.B) - 2 * self.t

    @property
    def least_side(self) -> Array:
        return np.minimum(self.D, self.B)

    @property
    def slenderness(self) -> Array:
        """L over the least side; that of a usual stub where no length is stated."""
        return np.where(self.L > 0, self.L / self.least_side, _USUAL_STUB)

    def warn_outside(self, owner: str, limits: Sequence[tuple[str, Array, float, float]]) -> None:
        """Warn of each (quantity, values, low, high) that leaves the owner's range."""
        for name, values, low, high in limits:
            self.notes.warn(values < low, UNDER_RANGE, quantity=name, limit=low, owner=owner)
            self.notes.warn(values > high, OVER_RANGE, quantity=name, limit=high, owner=owner)


def estimated_fu(fy: Array) -> Array:
    """Denavit & Hajjar's tensile strength for a steel where it was not measured."""
    return fy * (1 + 4190 * fy**-1.61)
