"""Length, ends and loading: what a built-in specimen and a column of any section share."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from materials.errors import InputError
from materials.tubes import STUB_SLENDERNESS

ECCENTRICITY_FIELDS = ("e", "e_bottom", "e_lateral", "e_lateral_bottom")
# The fields that put a member's load back on its axis.
CENTRED: Mapping[str, Any] = {"e": 0.0, "e_bottom": None, "e_lateral": 0.0, "e_lateral_bottom": None}


def larger_end(eccentricities: Sequence[float]) -> tuple[float, float]:
    """(e, e_lateral) at the end with the larger resultant, from the four that `Member` lists."""
    top, bottom, lateral_top, lateral_bottom = eccentricities
    top_governs = math.hypot(top, lateral_top) >= math.hypot(bottom, lateral_bottom)
    return (top, lateral_top) if top_governs else (bottom, lateral_bottom)


def check_number(name: str, value: Any) -> None:
    """Raise InputError unless `value` is a finite number."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{name} is missing" if value is None else f"{name} = {value!r} is not a number")
    if not math.isfinite(value):
        raise InputError(f"{name} = {value} is not a finite number")


def check_positive(name: str, value: Any) -> None:
    """Raise InputError unless `value` is a finite number above zero."""
    if type(value) is float and 0 < value < math.inf:
        return
    check_number(name, value)
    if value <= 0:
        raise InputError(f"{name} = {value:g} must be positive")


@dataclass(frozen=True, kw_only=True)
class Member:
    """Lengths in mm, loads in kN. See `Specimen` for the meaning of each field."""

    id: str = ""
    L: float | None = None
    e: float = 0.0
    e_bottom: float | None = None
    e_lateral: float = 0.0
    e_lateral_bottom: float | None = None
    K: float = 1.0
    end_top: str | float = "pinned"
    end_bottom: str | float = "pinned"
    bow: float | None = None
    braced: bool = False
    preload: float = 0.0
    source: str = ""
    N_test: float | None = None
    M_test: float | None = None
    um_test: float | None = None
    extra: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)

    @property
    def eccentricities(self) -> tuple[float, float, float, float]:
        """(e, e_bottom, e_lateral, e_lateral_bottom), with each bottom defaulting to its top."""
        return (
            self.e,
            self.e if self.e_bottom is None else self.e_bottom,
            self.e_lateral,
            self.e_lateral if self.e_lateral_bottom is None else self.e_lateral_bottom,
        )

    @property
    def _acting_eccentricities(self) -> tuple[float, float, float, float]:
        """Those that bend the member: a fixed end takes its own eccentricity's moment."""
        top, bottom, lateral_top, lateral_bottom = self.eccentricities
        if self.end_top == "fixed":
            top = lateral_top = 0.0
        if self.end_bottom == "fixed":
            bottom = lateral_bottom = 0.0
        return top, bottom, lateral_top, lateral_bottom

    @property
    def e_max(self) -> float:
        """The larger of the two ends' resultant eccentricities."""
        top, bottom, lateral_top, lateral_bottom = self.eccentricities
        return max(math.hypot(top, lateral_top), math.hypot(bottom, lateral_bottom))

    @property
    def concentric(self) -> bool:
        return not (self.e or self.e_bottom or self.e_lateral or self.e_lateral_bottom)

    @property
    def biaxial(self) -> bool:
        return bool(self.e_lateral or self.e_lateral_bottom)

    @property
    def pinned(self) -> bool:
        return self.end_top == "pinned" and self.end_bottom == "pinned"

    def _is_stub(self, depth: float) -> bool:
        # The allowance keeps a length converted from inches, or given as 4 D, on the stub side.
        limit = STUB_SLENDERNESS * depth * (1 + 1e-5)
        return self.concentric and (self.L is None or self.L * max(self.K, 1.0) <= limit)

    def _check_member(self, depth: float) -> None:
        if self.L is not None:
            check_positive("L", self.L)
            if min(25.0, 0.2 * depth) > self.L:
                raise InputError(f"L = {self.L:g} mm is far shorter than the section is deep; is it in m?")
            if 1000 * depth < self.L:
                raise InputError(f"L = {self.L:g} mm is over 1,000 times the depth; check its unit")
        for name in (*ECCENTRICITY_FIELDS, "bow"):
            offset = getattr(self, name)
            if offset == 0 or (offset is None and name not in ("e", "e_lateral")):
                continue
            check_number(name, offset)
            if abs(offset) > 1000 * depth:
                raise InputError(f"{name} = {offset:g} mm is over 1,000 times the depth; check its unit")
        if self.bow and self.L is not None and abs(self.bow) > self.L / 10:
            raise InputError(f"bow = {self.bow:g} is over L/10; give the mid-height offset in mm, not L/bow")
        check_positive("K", self.K)
        if not 0.1 <= self.K <= 10:
            raise InputError(f"K = {self.K:g} is not an effective length factor (0.1–10)")
        if not self.pinned:
            self._check_ends()
        if self.preload != 0:
            check_positive("preload", self.preload)
        if self.braced not in (True, False):
            raise InputError(f"braced = {self.braced!r} must be true or false")
        if self.N_test is not None:
            check_positive("N_test", self.N_test)
        if self.M_test is not None:
            check_positive("M_test", self.M_test)
        if self.um_test is not None:
            check_number("um_test", self.um_test)

    def _check_ends(self) -> None:
        for name, end in (("end_top", self.end_top), ("end_bottom", self.end_bottom)):
            if not isinstance(end, str):
                check_number(name, end)
            if end not in ("pinned", "fixed") and (isinstance(end, str) or end < 0):
                raise InputError(f"{name} = {end!r} must be pinned, fixed or a stiffness ≥ 0 in kN·m/rad")
        if self.K != 1:
            raise InputError("give either K or restrained ends (end_top, end_bottom), not both")


@dataclass(frozen=True)
class Rejected:
    """A table row that is not a valid specimen. It keeps its place, and its reason, in the results."""

    id: str
    message: str
    source: str = ""
    extra: Mapping[str, str] = field(default_factory=dict)
