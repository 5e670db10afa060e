"""What a design formula must tell the rest of the program."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cfst_common.arrays import Array
from cfst_common.errors import InputError
from cfst_fibre.specimens.member import check_number
from cfst_validation.codes.members import Members
from cfst_validation.codes.working import Working


@dataclass(frozen=True)
class Factors:
    """Capacity factors on the steel and the concrete. `phi_b`, if given, replaces both in bending.

    `characteristic` says that fc is a specified lower fractile, as in design, and not a measured mean.
    `phi` and `phi_c` are numbers, or in a calibration, columns with a factor for each row.
    """

    phi: Any = 1.0
    phi_c: Any = 1.0
    phi_b: float | None = None
    characteristic: bool = False

    def __str__(self) -> str:
        bending = "" if self.phi_b is None else f", {self.phi_b:.3g} in bending"
        strength = ", fc characteristic" if self.characteristic else ""
        return f"φ = {self.phi:.3g}, φc = {self.phi_c:.3g}{bending}{strength}"


NOMINAL = Factors()


def check_factor(name: str, value: float | None) -> None:
    """Raise InputError unless a user's factor is absent or can be a capacity factor."""
    if value is None:
        return
    check_number(name, value)
    if not 0.1 <= value <= 1:
        raise InputError(f"{name} = {value:g} must lie between 0.1 and 1; for a partial factor γ give 1/γ")


Rule = Callable[[Members, Factors, Working], Array]


@dataclass(frozen=True, kw_only=True)
class Method:
    """A design formula. Its rules take many rows at once, and return N or N·mm for each.

    axial: capacity under concentric load. It gets each tube with D as its buckling depth.
    eccentric, bending: capacity under eccentric load, and in pure bending, where there is a rule.
    families: the tubes it covers: circular, rectangular or octagonal.
    buckling: False for a section capacity, which is flagged on anything longer than a stub.
    factors: its own capacity factors, where they are known.
    left_out: why it has no rule for bending or eccentric load, if the source has one.
    source, range, checked: where it comes from, its limits, and what it was checked against.
    """

    name: str
    source: str
    range: str
    checked: str
    axial: Rule
    eccentric: Rule | None = None
    bending: Rule | None = None
    families: tuple[str, ...] = ("circular", "rectangular")
    buckling: bool = True
    factors: Factors | None = None
    left_out: str = ""

    @property
    def covers(self) -> str:
        members = {
            "stubs": True,
            "columns": self.buckling,
            "beam-columns": self.eccentric,
            "beams": self.bending,
        }
        return f"{' and '.join(self.families)} {', '.join(kind for kind, rule in members.items() if rule)}"
