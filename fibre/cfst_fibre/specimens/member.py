"""Length, ends and loading: what a built-in specimen and a column of any section share."""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, InitVar, dataclass, field, fields, replace
from functools import cache
from numbers import Real
from typing import Any, ClassVar, Self, cast

from cfst_common.arrays import is_missing
from cfst_common.cautions import Caution
from cfst_common.errors import InputError
from cfst_common.text import for_console
from cfst_common.units import get_units
from cfst_fibre.columns import Columns
from cfst_fibre.fields import DEFAULTS, END_FIELDS, FIELDS, FLAG, NUMBER_FIELDS
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.checks import Rule
from cfst_fibre.specimens.paths import as_text, turning_points

_UNITS = {name: own.unit for name, own in FIELDS.items()} | dict.fromkeys(END_FIELDS, "kN m/rad")


class _Unstated(str):
    """An end that reads as pinned because nothing was said of it."""


UNSTATED = _Unstated("pinned")


def check_number(name: str, value: Any) -> None:
    """Raise InputError unless `value` is a finite number."""
    if type(value) not in (float, int) and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{name} is missing" if value is None else f"{name} = {value!r} is not a number")
    if not abs(value) <= sys.float_info.max:
        raise InputError(f"{name} = {str(value)[:20]} is not a finite number")


def check_positive(name: str, value: Any) -> None:
    """Raise InputError unless `value` is a finite number above zero."""
    check_number(name, value)
    if value <= 0:
        raise InputError(f"{name} = {value:g} must be positive")


@cache
def defaults_of(kind: Any) -> dict[str, Any]:
    """The default of each field of a kind of Member; None for one that must be given."""
    return {f.name: None if f.default is MISSING else f.default for f in fields(kind) if f.name in FIELDS}


@dataclass(frozen=True, kw_only=True, repr=False)
class Member:
    """Lengths in mm, loads in kN. See `Specimen` for the meaning of each field."""

    id: str = ""
    L: float | None = None
    e: float = 0.0
    e_bottom: float | None = None
    e_lateral: float = 0.0
    e_lateral_bottom: float | None = None
    K: float = 1.0
    ends: str | float = field(default="", compare=False)
    end_top: str | float = UNSTATED
    end_bottom: str | float = UNSTATED
    bow: float | None = None
    braced: bool = False
    preload: float = 0.0
    setup: str = "column"
    shear_span: float | None = None
    N_held: float | None = None
    axial_ratio: float | None = None
    drifts: Sequence[float] | float | str = ()
    source: str = ""
    N_test: float | None = None
    M_test: float | None = None
    H_test: float | None = None
    um_test: float | None = None
    unmodelled: str = ""
    extra: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    units: InitVar[str | None] = None
    # What the reader of its table had to say. It is no field: only a row of a Batch has its own.
    _cautions: ClassVar[tuple[Caution, ...]] = ()

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, and checked again. `units` says what the changes are in."""
        changes = _in_our_units(changes, changes.pop("units", None))
        if "ends" in changes:
            changes = {"end_top": UNSTATED, "end_bottom": UNSTATED} | changes
        changed = replace(self, **changes)
        if self._cautions:
            vars(changed)["_cautions"] = self._cautions
        return changed

    def __repr__(self) -> str:
        """Only the fields that are not at their defaults, the section's first."""
        defaults, own = defaults_of(cast(Any, type(self))), vars(self)
        shown = [f"{name}={own[name]!r}" for name in FIELDS if name in own and own[name] != defaults[name]]
        section = [f"section={own['section']!r}"] if "section" in own else []
        return for_console(f"{type(self).__name__}({', '.join(section + shown)})")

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

    @property
    def ends_stated(self) -> bool:
        """False if the ends are pinned only because nothing was said of them."""
        return bool(self.ends) or not self.pinned

    def _columns(self) -> Columns:
        """The fields as a batch would hold them."""
        defaults = defaults_of(cast(Any, type(self)))
        given = {
            name: value
            for name, value in vars(self).items()
            if value is not (default := defaults.get(name, value)) and value != default
        }
        for name, value in given.items():
            if name in NUMBER_FIELDS:
                if type(value) is not float or not math.isfinite(value):
                    check_number(name, value)
                    given[name] = float(value)
            elif FIELDS[name].unit != FLAG:
                given[name] = as_text(value) if name == "drifts" else str(value)
            elif value in (True, False):
                given[name] = bool(value)
            else:
                raise InputError(f"{name} = {value!r} must be true or false")
        return Columns(given)

    def _settle(self, units: str | None) -> None:
        """Put the fields that can be given in several ways into one form."""
        own, defaults = vars(self), defaults_of(cast(Any, type(self)))
        if units is not None:
            own.update(_in_our_units({k: own[k] for k in defaults if own[k] is not defaults[k]}, units))
        for name, default in defaults.items():
            if own[name] is default or type(own[name]) is float:
                continue
            if is_missing(own[name]) or (default and own[name] == ""):
                own[name] = default
        if self.drifts.__class__ is not tuple or self.drifts:
            own["drifts"] = turning_points("drifts", self.drifts)
        stated = ["" if isinstance(own[name], _Unstated) else own[name] for name in END_FIELDS]
        if stated != ["", "", ""]:
            for name, end in zip(END_FIELDS, stated, strict=True):
                if not isinstance(end, str):
                    check_number(name, end)
            own.update(zip(END_FIELDS, ends.settled_ends(*stated), strict=True))


def _in_our_units(values: dict[str, Any], units: str | None) -> dict[str, Any]:
    return values if units is None else get_units(units).inward_all(values, _UNITS)


def enforce(rules: Iterable[Rule], row: Columns) -> None:
    """Raise InputError for the first rule that one specimen breaks."""
    for holds, message in rules:
        if not holds:
            raise InputError(message(row))


def unchecked(kind: type, given: Mapping[str, Any], **others: Any) -> Any:
    """A Member from one row of a batch, whose values need no second check."""
    member: Any = object.__new__(kind)
    own, defaults = vars(member), defaults_of(kind)
    own.update(defaults, **others)
    own.update({k: v for k, v in given.items() if k in defaults and v == v and v != DEFAULTS[k]})
    if member.drifts:
        own["drifts"] = turning_points("drifts", member.drifts)
    if member.ends_stated:
        for name in END_FIELDS[1:]:
            own[name] = own[name][:] if own[name].isalpha() else float(own[name])
    return member


@dataclass(frozen=True)
class Rejected:
    """A table row that is not a valid specimen. It keeps its place, and its reason, in the results."""

    id: str
    message: str
    source: str = ""
    extra: Mapping[str, str] = field(default_factory=dict)
    # The fields that it did give, which its row of the results keeps.
    _given: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
