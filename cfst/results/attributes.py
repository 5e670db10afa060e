"""The attributes of `Result` and `Results`, declared so that editors and type checkers can see them.

Their values are looked up when they are asked for. A test keeps these lists equal to the solvers' own.
"""

from typing import Generic, TypeVar

from cfst_common.arrays import Array

Number = TypeVar("Number")
Text = TypeVar("Text")
Flag = TypeVar("Flag")


class CaseColumns(Generic[Number, Text, Flag]):
    """The columns of the results table: one value each in a `Result`, and an array each in `Results`."""

    id: Text
    source: Text
    shape: Text
    D: Number  # mm
    B: Number  # mm
    t: Number  # mm
    r: Number  # mm
    sides: Number
    fy: Number  # MPa
    fu: Number  # MPa
    Es: Number  # MPa
    forming: Text
    steel_type: Text
    n_steel: Number
    fc: Number  # MPa
    fc_type: Text
    Ec: Number  # MPa
    filled: Flag
    Di: Number  # mm
    ti: Number  # mm
    fyi: Number  # MPa
    fci: Number  # MPa
    bars: Number
    bar_diameter: Number  # mm
    bar_cover: Number  # mm
    fy_bar: Number  # MPa
    inner_d: Number  # mm
    inner_bf: Number  # mm
    inner_tw: Number  # mm
    inner_tf: Number  # mm
    fy_inner: Number  # MPa
    L: Number  # mm
    e: Number  # mm
    e_bottom: Number  # mm
    e_lateral: Number  # mm
    e_lateral_bottom: Number  # mm
    K: Number
    ends: Text
    end_top: Text
    end_bottom: Text
    bow: Number  # mm
    braced: Flag
    preload: Number  # kN
    setup: Text
    shear_span: Number  # mm
    N_held: Number  # kN
    axial_ratio: Number
    drifts: Text
    N_test: Number  # kN
    M_test: Number  # kN·m
    H_test: Number  # kN
    um_test: Number  # mm
    unmodelled: Text
    status: Text
    N_max: Number  # kN
    N_low: Number  # kN
    N_high: Number  # kN
    M_max: Number  # kN·m
    M_low: Number  # kN·m
    M_high: Number  # kN·m
    peak_reached: Flag
    strain_peak: Number
    um_peak: Number  # mm
    M_peak: Number  # kN·m
    shortening_peak: Number  # mm
    stiffness: Number  # kN
    ductility: Number
    model: Text
    solver: Text
    stop_reason: Text
    message: Text
    fc_cylinder: Number  # MPa
    fc_cube: Number  # MPa
    fck: Number  # MPa
    fc_used: Number  # MPa
    fc_type_used: Text
    Ec_used: Number  # MPa
    fcc: Number  # MPa
    fr: Number  # MPa
    bow_used: Number  # mm
    buckling: Text
    M_lateral_peak: Number  # kN·m
    N_held_used: Number  # kN
    depth_used: Number  # mm
    H_max: Number  # kN
    displacement_peak: Number  # mm
    xi: Number
    squash_load: Number  # kN
    strength_index: Number
    relative_slenderness: Number
    D_over_t: Number
    L_over_D: Number


class CurveQuantities:
    """The quantities of a curve. A `Result` has those of its own kind of curve."""

    strain: Array
    N: Array  # kN
    N_steel: Array  # kN
    N_concrete: Array  # kN
    um: Array  # mm
    M: Array  # kN·m
    curvature: Array  # 1/mm
    strain_max: Array
    strain_min: Array
    shortening: Array  # mm
    um_lateral: Array  # mm
    M_lateral: Array  # kN·m
    curvature_lateral: Array  # 1/mm
    angle: Array  # degree
    displacement: Array  # mm
    H: Array  # kN
