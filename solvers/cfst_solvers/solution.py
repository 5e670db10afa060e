"""A solved batch as plain columns: the form that travels between processes and into files."""

from dataclasses import dataclass, field

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.fields import DEFAULTS, FIELDS
from cfst_fibre.fields import FLAG as FLAG
from cfst_fibre.fields import TEXT as TEXT
from cfst_fibre.fields import dtype_of as dtype_of

# Each column's unit. Numbers are float64 with NaN for "not given"; TEXT is an object array of str,
# and FLAG is bool.
INPUT_COLUMNS = {name: own.unit for name, own in FIELDS.items()}
RESULT_COLUMNS = {
    "status": TEXT,
    "N_max": "kN",
    "N_low": "kN",
    "N_high": "kN",
    "M_max": "kN m",
    "M_low": "kN m",
    "M_high": "kN m",
    "H_max": "kN",
    "peak_reached": FLAG,
    "strain_peak": "1",
    "um_peak": "mm",
    "M_peak": "kN m",
    "M_lateral_peak": "kN m",
    "displacement_peak": "mm",
    "shortening_peak": "mm",
    "stiffness": "kN",
    "ductility": "1",
    "xi": "1",
    "squash_load": "kN",
    "strength_index": "1",
    "relative_slenderness": "1",
    "model": TEXT,
    "solver": TEXT,
    "buckling": TEXT,
    "stop_reason": TEXT,
    "message": TEXT,
    "warnings": TEXT,
    "warning_codes": TEXT,
    "fc_cylinder": "MPa",
    "fc_cube": "MPa",
    "fck": "MPa",
    "fc_used": "MPa",
    "fc_type_used": TEXT,
    "Ec_used": "MPa",
    "fcc": "MPa",
    "fr": "MPa",
    "bow_used": "mm",
    "depth_used": "mm",
    "N_held_used": "kN",
}
CASE_COLUMNS = INPUT_COLUMNS | RESULT_COLUMNS

CURVE_UNITS = {
    "N": "kN",
    "H": "kN",
    "displacement": "mm",
    "N_steel": "kN",
    "N_concrete": "kN",
    "M": "kN m",
    "M_lateral": "kN m",
    "um": "mm",
    "um_lateral": "mm",
    "shortening": "mm",
    "curvature": "1/mm",
    "curvature_lateral": "1/mm",
    "strain": "1",
    "strain_max": "1",
    "strain_min": "1",
    "angle": "degree",
    "z": "mm",
    "u": "mm",
    "u_lateral": "mm",
}
# The quantities of each kind of curve. A case's main curve is the kind its `solver` column names;
# a member, beam or cantilever also has its deflected `shape` at the peak.
CURVE_KINDS = {
    "stub": ("strain", "N", "N_steel", "N_concrete"),
    "sine": ("um", "N", "M", "curvature", "strain", "strain_max", "strain_min"),
    "member": (
        *("um", "N", "M", "curvature", "strain", "strain_max", "strain_min"),
        *("shortening", "um_lateral", "M_lateral", "curvature_lateral"),
    ),
    "shape": ("z", "u", "u_lateral", "M", "M_lateral", "curvature"),
    "lateral": ("displacement", "H", "M", "curvature", "shortening", "strain", "strain_max", "strain_min"),
    "moment_curvature": (
        *("curvature", "M", "M_lateral", "N", "strain", "strain_max", "strain_min", "angle"),
        "curvature_lateral",
    ),
    "interaction": ("M", "N", "M_lateral"),
    "member_interaction": ("M", "N"),
    "biaxial_interaction": ("M", "M_lateral", "N", "angle"),
}


_BLANKS = {name: {TEXT: "", FLAG: False}.get(unit, np.nan) for name, unit in CASE_COLUMNS.items()}
_BLANKS |= DEFAULTS | {"status": "ok"}
_NAMES_BY_TYPE = {
    t: [n for n, unit in CASE_COLUMNS.items() if dtype_of(unit) is t] for t in (float, object, bool)
}
_BLOCKS = [
    (names, np.array([_BLANKS[name] for name in names], t)[:, None]) for t, names in _NAMES_BY_TYPE.items()
]


def blank_cases(count: int) -> dict[str, AnyArray]:
    """A case table of defaults, with nothing solved."""
    cases = dict.fromkeys(CASE_COLUMNS, _BLOCKS[0][1])
    for names, blanks in _BLOCKS:
        cases.update(zip(names, blanks.repeat(count, axis=1), strict=True))
    return cases


@dataclass
class Curves:
    """Curves of one kind, end to end. Case i owns `offsets[i]:offsets[i + 1]`, which may be empty."""

    offsets: AnyArray
    columns: dict[str, Array]


@dataclass
class Solution:
    """One entry per input row, in order.

    `cases` has exactly CASE_COLUMNS; `extra` has the table's other columns as text; `curves` has
    only the kinds that occur.
    """

    cases: dict[str, AnyArray]
    extra: dict[str, AnyArray] = field(default_factory=dict)
    curves: dict[str, Curves] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.cases["id"])
