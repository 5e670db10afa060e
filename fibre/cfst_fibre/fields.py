"""Every field of a specimen: its unit, default and meaning. Flags, tables and files follow this."""

import math
from typing import Any, NamedTuple

TEXT = "text"
FLAG = "flag"

FORMINGS = ("cold-formed", "hot-formed", "welded")
STEEL_TYPES = ("carbon", "stainless")
SETUPS = ("column", "beam", "cantilever")
ECCENTRICITY_FIELDS = ("e", "e_bottom", "e_lateral", "e_lateral_bottom")
END_FIELDS = ("ends", "end_top", "end_bottom")
INNER_SECTION_FIELDS = ("inner_d", "inner_bf", "inner_tw", "inner_tf")
BAR_FIELDS = ("bars", "bar_diameter", "bar_cover", "fy_bar")
TRANSVERSE_FIELDS = ("shear_span", "N_held", "axial_ratio", "H_test")
MEASURED_FIELDS = ("N_test", "M_test", "H_test", "um_test")


class Field(NamedTuple):
    """`default` is what a column holds where the field is not given. A number without one is NaN.

    A table's column of the field's name is read in `unit`. Text is free, unless `words` lists its choices.
    """

    unit: str
    meaning: str
    default: Any = math.nan
    words: tuple[str, ...] = ()


FIELD_GROUPS: dict[str, dict[str, Field]] = {
    "name": {
        "id": Field(TEXT, "name of the specimen", ""),
        "source": Field(TEXT, "test programme that it belongs to", ""),
    },
    "tube": {
        "shape": Field(TEXT, "shape of the tube", ""),
        "D": Field("mm", "diameter, or depth in the plane of bending; across flats for a polygon"),
        "B": Field("mm", "width"),
        "t": Field("mm", "wall thickness"),
        "r": Field("mm", "outer corner radius", 0.0),
        "sides": Field("1", "number of sides of a polygonal tube"),
    },
    "materials": {
        "fy": Field("MPa", "yield stress of the tube, or its 0.2 % proof stress"),
        "fu": Field("MPa", "tensile strength of the tube"),
        "Es": Field("MPa", "elastic modulus of the steel", 200_000.0),
        "forming": Field(TEXT, "how the tube was made: cold-formed, hot-formed or welded", "", FORMINGS),
        "steel_type": Field(TEXT, "carbon or stainless", "carbon", STEEL_TYPES),
        "n_steel": Field("1", "Ramberg–Osgood exponent of a stainless tube"),
        "fc": Field("MPa", "concrete strength", 0.0),
        "fc_type": Field(TEXT, "test piece of fc: cylinder, cube or prism (cube100), or fck", "cylinder"),
        "Ec": Field("MPa", "measured modulus of the concrete"),
        "filled": Field(FLAG, "whether the tube holds concrete", True),
    },
    "inner parts": {
        "Di": Field("mm", "outer diameter of an inner tube"),
        "ti": Field("mm", "wall thickness of the inner tube"),
        "fyi": Field("MPa", "yield stress of the inner tube, if not fy"),
        "fci": Field("MPa", "strength of the concrete in the inner tube, on the same test piece as fc"),
        "bars": Field("1", "number of longitudinal bars, evenly spaced"),
        "bar_diameter": Field("mm", "diameter of each bar"),
        "bar_cover": Field("mm", "clear distance from the tube's inner face to the bars"),
        "fy_bar": Field("MPa", "yield stress of the bars"),
        "inner_d": Field("mm", "depth of a central I-section, whose web is in the plane of D"),
        "inner_bf": Field("mm", "flange width of the I-section"),
        "inner_tw": Field("mm", "web thickness of the I-section"),
        "inner_tf": Field("mm", "flange thickness of the I-section"),
        "fy_inner": Field("MPa", "yield stress of the I-section, if not fy"),
    },
    "member": {
        "L": Field("mm", "length of a column, span of a beam, or height at which a cantilever is pushed"),
        "e": Field("mm", "eccentricity of the load along D", 0.0),
        "e_bottom": Field("mm", "eccentricity at the bottom, if not e; the same sign gives single curvature"),
        "e_lateral": Field("mm", "eccentricity of the load along B", 0.0),
        "e_lateral_bottom": Field("mm", "eccentricity along B at the bottom, if not e_lateral"),
        "K": Field("1", "effective length factor", 1.0),
        "ends": Field(
            TEXT, "both ends: pinned, fixed, flat (between platens), or a stiffness in kN·m/rad", ""
        ),
        "end_top": Field(TEXT, "top end, as for ends", "pinned"),
        "end_bottom": Field(TEXT, "bottom end, as for ends; for a cantilever, its base", "pinned"),
        "bow": Field("mm", "initial mid-height offset, positive on the side of the larger eccentricity"),
        "braced": Field(FLAG, "whether the member can bend in the plane of D only", False),
        "preload": Field("kN", "load on the steel before the concrete hardens", 0.0),
    },
    "transverse load": {
        "setup": Field(TEXT, "column, beam (simply supported) or cantilever", "column", SETUPS),
        "shear_span": Field("mm", "from each support of a beam to its load; L/2 if not given"),
        "N_held": Field("kN", "constant axial load on a beam or cantilever"),
        "axial_ratio": Field("1", "that load as a share of the squash load"),
        "drifts": Field(TEXT, "turning points of the path over L; 0.01x3 is three cycles of ±0.01", ""),
    },
    "test record": {
        "N_test": Field("kN", "measured peak axial load"),
        "M_test": Field("kN m", "measured bending capacity"),
        "H_test": Field("kN", "measured peak transverse load"),
        "um_test": Field("mm", "measured mid-height deflection at the peak"),
        "unmodelled": Field(TEXT, "what the specimen has that cfst does not model", ""),
    },
}
FIELDS = {name: field for group in FIELD_GROUPS.values() for name, field in group.items()}
DEFAULTS = {name: field.default for name, field in FIELDS.items()}
NUMBER_FIELDS = frozenset(name for name, field in FIELDS.items() if field.unit not in (TEXT, FLAG))


def dtype_of(unit: str) -> type:
    return object if unit == TEXT else bool if unit == FLAG else float
