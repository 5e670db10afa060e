"""The tables of fields, settings, units and curves, from the lists that the program itself uses."""

import math
from pathlib import Path

from cfst.reading.units import _UNITS, OUR_UNITS
from cfst_common.warning_codes import MEANINGS
from cfst_fibre.fields import FIELD_GROUPS, FLAG, TEXT, Field
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import DEFAULTS, SETTINGS
from cfst_solvers.solution import CURVE_KINDS, INPUT_COLUMNS
from docs.generate.markdown import markdown_table

_UNIT_NAMES = {TEXT: "", FLAG: "true or false", "1": "", "kN m": "kN·m"}


def _default(name: str, field: Field) -> str:
    value = field.default
    if name == "fc" or value == "" or (isinstance(value, float) and math.isnan(value)):
        return ""
    return f"{value:,g}" if isinstance(value, float) else str(value).lower()


def _fields(*groups: str) -> str:
    rows = [
        (
            f"`{name}`",
            f.meaning[0].upper() + f.meaning[1:],
            _UNIT_NAMES.get(f.unit, f.unit),
            _default(name, f),
        )
        for group in groups
        for name, f in FIELD_GROUPS[group].items()
    ]
    return markdown_table(("Field", "Meaning", "Unit", "Default"), rows)


def settings_table() -> str:
    rows = []
    for name, about in SETTINGS.items():
        limits = ""
        if about.kind is tuple:
            limits = f"±{about.most:g}"
        elif about.kind in (int, float):
            least = f"`{about.least_from}`" if about.least_from else f"{about.least:g}"
            limits = f"{least} to {about.most:,g}"
        default = "" if DEFAULTS[name] in (None, ()) else f"`{DEFAULTS[name]}`"
        rows.append((f"`{name}`", default, limits, f"{about.meaning} {about.detail}".strip()))
    return markdown_table(("Setting", "Default", "Limits", "Meaning"), rows)


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    blocks = {f"fields-{group.replace(' ', '-')}": _fields(group) for group in FIELD_GROUPS}
    blocks["fields-test-record"] = _fields("name", "test record")
    del blocks["fields-name"]
    units = [
        (kind, ours, ", ".join(unit.name for _, unit in _UNITS if unit.dimension == kind))
        for kind, ours in OUR_UNITS.items()
    ]
    curves = [(f"`{kind}`", ", ".join(f"`{name}`" for name in names)) for kind, names in CURVE_KINDS.items()]
    inputs = [
        (", ".join(f"`{name}`" for name in INPUT_COLUMNS if INPUT_COLUMNS[name] == unit), unit)
        for unit in dict.fromkeys(INPUT_COLUMNS.values())
    ]
    return blocks | {
        "input-columns": markdown_table(("Inputs", "Unit"), inputs),
        "settings": settings_table(),
        "units": markdown_table(("Quantity", "Assumed", "Understood"), units),
        "warning-codes": markdown_table(("Code", "Meaning"), [(f"`{c}`", m) for c, m in MEANINGS.items()]),
        "curve-kinds": markdown_table(("Kind", "Quantities"), curves),
    }
