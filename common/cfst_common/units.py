"""The systems of units that users may give and receive.

Everything inside cfst, and every stored file, is in mm, MPa, kN and kN·m. Those are called "ours" below.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

from cfst_common.errors import unknown_name
from cfst_common.text import number

# The exact definitions, in our units.
INCH = 25.4
KIP = 4.4482216152605
KSI = 1000 * KIP / INCH**2

# What the column tables list as the unit of something that has none.
_NO_UNIT = ("", "1", "text", "flag")


@dataclass(frozen=True, eq=False)
class Units:
    """One system. Each method takes the quantity's unit in our system, such as "kN m" or "kN·m".

    `theirs` maps each of our units to this system's name for it, and that unit's size in ours.
    A ratio of two, such as "kN/mm", follows from them. Any other unit, such as "degree", is left as it is.
    """

    system: str
    theirs: Mapping[str, tuple[str, float]]

    def name(self, unit: str) -> str:
        """This system's unit as it is printed, or "" if the quantity has none."""
        return "" if unit in _NO_UNIT else self._entry(unit)[0]

    def outward(self, value: Any, unit: str) -> Any:
        """A number or array in our units, expressed in this system's."""
        size = self._entry(unit)[1]
        return value if size == 1 else value / size

    def inward(self, value: Any, unit: str) -> Any:
        """A number or array in this system's units, expressed in ours."""
        size = self._entry(unit)[1]
        return value if size == 1 else value * size

    def inward_all(self, values: Mapping[str, Any], units: Mapping[str, str]) -> dict[str, Any]:
        """`inward` for each value that is a number and is named in `units`. The others pass unchanged."""
        converted = dict(values)
        for name, value in values.items():
            unit = units.get(name, "")
            if isinstance(value, Real) and not isinstance(value, bool):
                converted[name] = self.inward(value, unit)
            elif isinstance(value, str) and self.inward(1.0, unit) != 1:
                with suppress(ValueError):  # an end may be a word, or a stiffness as text
                    converted[name] = repr(self.inward(float(value), unit))
        return converted

    def text(self, value: float, unit: str) -> str:
        """A number in our units as this system prints it: "209.1 kip"."""
        return f"{number(self.outward(value, unit))} {self.name(unit)}".rstrip()

    def label(self, words: str, unit: str) -> str:
        """A heading or an axis label: "Axial load (kip)"."""
        return f"{words} ({name})" if (name := self.name(unit)) else words

    def _entry(self, unit: str) -> tuple[str, float]:
        spelling = unit.replace("kN m", "kN·m").replace("m2", "m²").replace("m3", "m³").replace("m4", "m⁴")
        if spelling in self.theirs or "/" not in spelling:
            return self.theirs.get(spelling, (spelling, 1.0))
        (top, above), (bottom, below) = map(self._entry, spelling.split("/", 1))
        return f"{top}/{bottom}", above / below


def _customary(system: str, moment: str, lever: float) -> Units:
    return Units(
        system,
        {
            "mm": ("in", INCH),
            "mm²": ("in²", INCH**2),
            "mm³": ("in³", INCH**3),
            "mm⁴": ("in⁴", INCH**4),
            "MPa": ("ksi", KSI),
            "J": ("kip·in", KIP * INCH),
            "kJ/m": ("kip·in/in", KIP),
            "kN": ("kip", KIP),
            "kN·m": (moment, KIP * lever / 1000),
            "kN·m²": ("kip·in²", KIP * (INCH / 1000) ** 2),
        },
    )


SI = Units("si", {})
SYSTEMS = {
    "si": SI,
    "us": _customary("us", "kip·ft", 12 * INCH),
    "us-in": _customary("us-in", "kip·in", INCH),
}
UnitsLike = str | Units | None


def get_units(units: UnitsLike) -> Units:
    """The system named: "si" (or None), "us" with moments in kip·ft, or "us-in" with them in kip·in."""
    if units is None or isinstance(units, Units):
        return units or SI
    if not isinstance(units, str) or units.lower() not in SYSTEMS:
        raise unknown_name("system of units", units, SYSTEMS)
    return SYSTEMS[units.lower()]
