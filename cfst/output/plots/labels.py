"""What axes and legends say: quantities with their units, and models by their proper names."""

import re

from cfst_common.units import SI, Units
from cfst_solvers.solution import CASE_COLUMNS, CURVE_UNITS

# name: (words, unit in mm, MPa and kN). A quantity that is not here is labelled by its name.
AXES = {
    "N": ("Axial load $N$", "kN"),
    "N_steel": ("Load on the steel", "kN"),
    "N_concrete": ("Load on the concrete", "kN"),
    "H": ("Transverse load $H$", "kN"),
    "M": ("Moment $M$", "kN m"),
    "M_lateral": ("Lateral moment", "kN m"),
    "um": ("Mid-height deflection $u_m$", "mm"),
    "um_lateral": ("Lateral mid-height deflection", "mm"),
    "displacement": ("Displacement Δ", "mm"),
    "drift": ("Drift Δ/$L$", "1"),
    "shortening": ("Axial shortening", "mm"),
    "curvature": ("Curvature", "1/mm"),
    "curvature_lateral": ("Lateral curvature", "1/mm"),
    "strain": ("Axial strain ε", "1"),
    "strain_max": ("Extreme compressive strain", "1"),
    "strain_min": ("Least strain", "1"),
    "stress": ("Stress σ", "MPa"),
    "z": ("Position along the member $z$", "mm"),
    "u": ("Deflection $u$", "mm"),
    "u_lateral": ("Lateral deflection", "mm"),
    "angle": ("Direction of bending", "degrees"),
    "N_max": (r"Capacity $N_\mathrm{max}$", "kN"),
    "M_max": (r"Capacity $M_\mathrm{max}$", "kN m"),
    "H_max": (r"Peak transverse load $H_\mathrm{max}$", "kN"),
    "N_test": (r"Measured load $N_\mathrm{test}$", "kN"),
    "fy": ("Yield stress $f_y$", "MPa"),
    "fc": ("Concrete strength $f_c$", "MPa"),
    "axial_ratio": ("Axial load ratio $N/N_0$", "1"),
    "xi": ("Confinement factor ξ", "1"),
    "squash_load": ("Squash load $N_0$", "kN"),
    "strength_index": (r"Strength index $N_\mathrm{max}/N_0$", "1"),
    "relative_slenderness": (r"Relative slenderness $\bar\lambda$", "1"),
}
_PROPER_NAMES = {
    "han": "Han",
    "han-2005": "Han 2005",
    "zhou": "Zhou",
    "liang": "Liang",
    "sakino": "Sakino",
    "aslani": "Aslani",
    "dundu": "Dundu",
    "zhou+han": "Zhou + Han",
    "ec4": "EN 1994-1-1",
    "aci": "ACI 318",
    "aij": "AIJ",
    "as5100": "AS 5100.6",
    "sans": "SANS 10162-1",
    "cecs28": "CECS 28",
    "dbj13-51": "DBJ 13-51",
    "gjb4142": "GJB 4142",
    "gb50936": "GB 50936 ch. 5",
    "gb50936-ch6": "GB 50936 ch. 6",
}


def unit_of(name: str) -> str:
    """The unit of a quantity or a case column, in mm, MPa and kN; "1" if it has none."""
    return AXES[name][1] if name in AXES else CURVE_UNITS.get(name) or CASE_COLUMNS.get(name, "1")


def axis_label(name: str, units: Units = SI) -> str:
    """The label for one of our own quantities or columns, such as "Axial load N (kip)"."""
    return units.label(AXES[name][0] if name in AXES else name, unit_of(name))


def proper_name(name: str) -> str:
    """A built-in model or formula as a paper names it. Users' own names pass unchanged.

    A remark in brackets is kept, so "han (fibre)" becomes "Han (fibre)".
    """
    key, bracket, remark = name.partition(" (")
    if re.fullmatch(r"aisc-360-\d\d", key):
        key = key.replace("aisc-", "AISC ")
    elif re.fullmatch(r"calibrated(-\d+)?", key):
        key = key.capitalize()
    return _PROPER_NAMES.get(key, key) + bracket + remark
