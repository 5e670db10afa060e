"""A solved batch as plain columns: the form that travels between processes and into files."""

from dataclasses import dataclass, field

from materials.arrays import AnyArray, Array

TEXT = "text"
FLAG = "flag"

# Each column's unit. Numbers are float64 with NaN for "not given"; TEXT is an object array of str,
# and FLAG is bool.
INPUT_COLUMNS = {
    "id": TEXT,
    "source": TEXT,
    "shape": TEXT,
    "D": "mm",
    "B": "mm",
    "t": "mm",
    "r": "mm",
    "fy": "MPa",
    "fu": "MPa",
    "Es": "MPa",
    "forming": TEXT,
    "fc": "MPa",
    "fc_type": TEXT,
    "Ec": "MPa",
    "filled": FLAG,
    "Di": "mm",
    "ti": "mm",
    "fyi": "MPa",
    "L": "mm",
    "e": "mm",
    "e_bottom": "mm",
    "e_lateral": "mm",
    "e_lateral_bottom": "mm",
    "K": "1",
    "end_top": TEXT,
    "end_bottom": TEXT,
    "bow": "mm",
    "braced": FLAG,
    "preload": "kN",
    "N_test": "kN",
    "M_test": "kN m",
    "um_test": "mm",
}
RESULT_COLUMNS = {
    "status": TEXT,
    "N_max": "kN",
    "N_low": "kN",
    "N_high": "kN",
    "M_max": "kN m",
    "M_low": "kN m",
    "M_high": "kN m",
    "peak_reached": FLAG,
    "strain_peak": "1",
    "um_peak": "mm",
    "M_peak": "kN m",
    "shortening_peak": "mm",
    "stiffness": "kN",
    "ductility": "1",
    "model": TEXT,
    "solver": TEXT,
    "stop_reason": TEXT,
    "message": TEXT,
    "warnings": TEXT,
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
}
CASE_COLUMNS = INPUT_COLUMNS | RESULT_COLUMNS
WARNING_SEPARATOR = " | "

CURVE_UNITS = {
    "N": "kN",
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
# a member also has its deflected `shape` at the peak.
CURVE_KINDS = {
    "stub": ("strain", "N", "N_steel", "N_concrete"),
    "sine": ("um", "N", "M", "curvature", "strain", "strain_max", "strain_min"),
    "member": (
        *("um", "N", "M", "curvature", "strain", "strain_max", "strain_min"),
        *("shortening", "um_lateral", "M_lateral", "curvature_lateral"),
    ),
    "shape": ("z", "u", "u_lateral", "M", "M_lateral", "curvature"),
    "moment_curvature": ("curvature", "M", "M_lateral", "N", "strain", "strain_max", "strain_min", "angle"),
    "interaction": ("M", "N"),
    "member_interaction": ("M", "N"),
    "biaxial_interaction": ("M", "M_lateral", "N", "angle"),
}


def dtype_of(unit: str) -> type:
    return {TEXT: object, FLAG: bool}.get(unit, float)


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
