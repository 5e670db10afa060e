"""Units as tables spell them, and their size in ours: mm, MPa, kN, kN·m and a plain ratio."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from cfst_common.errors import InputError
from cfst_common.units import INCH, KIP, KSI

OUR_UNITS = {
    "length": "mm",
    "stress": "MPa",
    "force": "kN",
    "moment": "kN·m",
    "strain": "ratio",
    "curvature": "1/mm",
    "stiffness": "kN·m/rad",
}

_POUND = KIP / 1000
_KILOGRAM = 9.80665e-3
_PSI = KSI / 1000


class Unit(NamedTuple):
    """`side` is set for a length given as a multiple of D or B."""

    name: str
    dimension: str
    factor: float
    imperial: bool = False
    side: str = ""


# Each pattern matches the spelling in lower case, without spaces, dots, dashes or powers' carets.
_UNITS = (
    (r"mm|millimet(er|re)s?|毫米|мм", Unit("mm", "length", 1.0)),
    (r"cm|centimet(er|re)s?|厘米|см", Unit("cm", "length", 10.0)),
    (r"m|met(er|re)s?|米|м", Unit("m", "length", 1000.0)),
    (r"[μu]m|microns?", Unit("µm", "length", 0.001)),
    (r'in|inch(es)?|"|′′', Unit("in", "length", INCH, imperial=True)),
    (r"ft|feet|foot", Unit("ft", "length", 12 * INCH, imperial=True)),
    (r"(ratio|[x×])[dh]", Unit("×D", "length", 1.0, side="D")),
    (r"(ratio|[x×])b", Unit("×B", "length", 1.0, side="B")),
    (r"mpa|兆帕|мпа|n/mm2|nmm2|mn/m2|n/sqmm", Unit("MPa", "stress", 1.0)),
    (r"gpa|kn/mm2|knmm2", Unit("GPa", "stress", 1000.0)),
    (r"kpa|kn/m2", Unit("kPa", "stress", 1e-3)),
    (r"pa|n/m2", Unit("Pa", "stress", 1e-6)),
    (r"kn/cm2", Unit("kN/cm²", "stress", 10.0)),
    (r"psi|lbf?/in2", Unit("psi", "stress", _PSI, imperial=True)),
    (r"ksi|kips?/in2", Unit("ksi", "stress", 1000 * _PSI, imperial=True)),
    (r"longtons?/in2", Unit("longton/in²", "stress", 2240 * _PSI, imperial=True)),
    (r"(kgf?|kp)/cm2|kgscm|ksc", Unit("kgf/cm²", "stress", 10 * _KILOGRAM)),
    (r"(kgf?|kp)/mm2", Unit("kgf/mm²", "stress", 1000 * _KILOGRAM)),
    (r"(tf?|tonnes?)/cm2|tscm|tsc", Unit("tf/cm²", "stress", 10_000 * _KILOGRAM)),
    (r"kn|kilonewtons?|千牛|кн", Unit("kN", "force", 1.0)),
    (r"n|newtons?|牛顿?|н", Unit("N", "force", 1e-3)),
    (r"dan", Unit("daN", "force", 1e-2)),
    (r"mn", Unit("MN", "force", 1000.0)),
    (r"kips?", Unit("kip", "force", 1000 * _POUND, imperial=True)),
    (r"lbf?|lbs", Unit("lbf", "force", _POUND, imperial=True)),
    (r"kgf?", Unit("kgf", "force", _KILOGRAM)),
    (r"tf?|tonnes?|metrictons?", Unit("tonne", "force", 1000 * _KILOGRAM)),
    (r"longtons?", Unit("longton", "force", 2240 * _POUND, imperial=True)),
    (r"shorttons?", Unit("shortton", "force", 2000 * _POUND, imperial=True)),
    (r"knm|кнм", Unit("kN·m", "moment", 1.0)),
    (r"knmm|nm", Unit("N·m", "moment", 1e-3)),
    (r"kncm", Unit("kN·cm", "moment", 1e-2)),
    (r"nmm", Unit("N·mm", "moment", 1e-6)),
    (r"mnm", Unit("MN·m", "moment", 1000.0)),
    (r"(tf?|tonne)m", Unit("tf·m", "moment", 1000 * _KILOGRAM)),
    (r"k(ips?)?in|inkips?", Unit("kip·in", "moment", _POUND * INCH, imperial=True)),
    (r"k(ips?)?ft|ftkips?", Unit("kip·ft", "moment", 12 * _POUND * INCH, imperial=True)),
    (r"lbf?in|inlbf?", Unit("lbf·in", "moment", _POUND * INCH / 1000, imperial=True)),
    (r"knm/rad", Unit("kN·m/rad", "stiffness", 1.0)),
    (r"mnm/rad|knm/mrad", Unit("MN·m/rad", "stiffness", 1000.0)),
    (r"knmm/rad|nm/rad", Unit("N·m/rad", "stiffness", 1e-3)),
    (r"nmm/rad", Unit("N·mm/rad", "stiffness", 1e-6)),
    (r"knm/(deg(ree)?|°)", Unit("kN·m/deg", "stiffness", 180 / math.pi)),
    (r"k(ips?)?ft/rad", Unit("kip·ft/rad", "stiffness", 12 * _POUND * INCH, imperial=True)),
    (r"k(ips?)?in/rad", Unit("kip·in/rad", "stiffness", _POUND * INCH, imperial=True)),
    (r"(1|rad)?/mm|mm1", Unit("1/mm", "curvature", 1.0)),
    (r"(1|rad)?/cm|cm1", Unit("1/cm", "curvature", 0.1)),
    (r"(1|rad)?/m|m1|[x×]?(10|1?e)3(1|rad)?/mm", Unit("1/m", "curvature", 1e-3)),
    (r"(1|rad)?/km|mrad/m|[x×]?(10|1?e)(6(1|rad)?/mm|3(1|rad)?/m)|[μu]ε/mm", Unit("1/km", "curvature", 1e-6)),
    (r"(1|rad)?/in|in1", Unit("1/in", "curvature", 1 / INCH, imperial=True)),
    (r"rad|ratio|strain|mm/mm|m/m|in/in|ε", Unit("ratio", "strain", 1.0)),
    (r"%(rad)?|percent|pct", Unit("%", "strain", 1e-2)),
    (r"‰|permille?|mm/m|mε|millistrain|[x×]?(10|1?e)3", Unit("‰", "strain", 1e-3)),
    (r"[μu](ε|e|s|strain|m/m|in/in)|μ|micro(strains?|ε)?|[x×]?(10|1?e)6", Unit("µε", "strain", 1e-6)),
)
_PATTERNS = tuple((re.compile(pattern), unit) for pattern, unit in _UNITS)


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, if any."""
    spelling = unicodedata.normalize("NFKC", text).casefold().replace("ϵ", "ε").replace("ɛ", "ε")
    spelling = re.sub(r"[\s.·⋅∙•*_^\-−–()\[\]{}$]", "", spelling)
    if spelling.isdigit() and text.strip().isdigit():
        return None
    if re.fullmatch(r"(mm|cm|m|in)1", spelling) and not re.search("[-−–⁻]", text):  # m⁻¹, but not M1
        return None
    scaled = re.fullmatch(r"[x×]?10([2-6])(mpa|n/mm2|psi|ksi|kn)", spelling)
    if scaled and (unit := find_unit(scaled[2])) and not re.search("[-−–⁻]", text):
        return unit._replace(name=f"10^{scaled[1]} {unit.name}", factor=10 ** int(scaled[1]) * unit.factor)
    return next((unit for pattern, unit in _PATTERNS if pattern.fullmatch(spelling)), None)


def unit_of(text: str, dimension: str) -> Unit:
    """The unit that `text` spells, which must measure `dimension`."""
    unit = find_unit(text)
    if unit is None or unit.dimension != dimension:
        known = ", ".join(unit.name for _, unit in _UNITS if unit.dimension == dimension)
        choices = f" ({known})" if known else ""
        raise InputError(f"{text.strip()!r} is not a known unit of {dimension}{choices}")
    return unit
