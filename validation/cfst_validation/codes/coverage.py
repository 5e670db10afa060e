"""What no formula has a rule for, and how restrained ends are turned into an effective length."""

from typing import Any

import numpy as np

from cfst_common.cautions import Caution
from cfst_fibre.columns import known
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import POLYGONS
from cfst_validation.codes.members import Members
from cfst_validation.codes.method import Method
from cfst_validation.codes.working import Working

# Elastic buckling lengths; 0.6992 is π over the first root of tan x = x.
_K_BOTH_FIXED = 0.5
_K_ONE_FIXED = 0.6992
_IDEAL_ENDS = Caution("input_assumed", "the {ends} ends are taken as ideal, with K = {K:.2g}")


def refuse_uncovered(method: Method, s: Members, work: Working) -> None:
    def refuse(mask: Any, what: str) -> None:
        work.refuse(mask, f"there is no rule for {what}")

    if s.shape == POLYGONS:
        refuse(True, "a section that is not a built-in shape")
    elif s.kind not in method.families:
        refuse(True, f"{s.kind} tubes" if s.sides > 0 else f"{s.shape} tubes")
    if s.has("filled", "steel_type", "Di", "bars", "inner_d"):
        refuse(~s.filled, "an empty tube")
        refuse(s.steel_type != "carbon", f"{s.steel_type} steel")
        refuse(known(s.Di), "an inner tube")
        refuse(s.bars > 0, "bars")
        refuse(known(s.inner_d), "an inner section")
    if s.setup != "column":
        # A beam's measured moment, with no axial load, is a test of the section's M_max.
        loaded = (abs(s.N_held) > 0) | (abs(s.axial_ratio) > 0)
        pure_bending = known(s.M_test) & ~loaded & (s.setup == "beam")
        refuse(
            ~pure_bending, f"a {s.setup} under transverse load: leave out setup to get the section's M_max"
        )
    if s.has("preload", "e_lateral", "e_lateral_bottom"):
        _, _, lateral_top, lateral_bottom = ends.eccentricities(s)
        refuse(s.preload != 0, "preload on the steel")
        refuse((lateral_top != 0) | (lateral_bottom != 0), "e_lateral: bending must be in the plane of D")


def pin_ended(s: Members, work: Working) -> Members:
    """With K in place of any fixed or flat ends."""
    if not s.has("end_top", "end_bottom"):
        return s
    restrained = ~s.pinned & s.has_length & ~(s.is_stub & (s.ends == "flat"))
    top, bottom = (np.isinf(spring) for spring in ends.springs(s))
    one_fixed = top & (s.end_bottom == "pinned") | bottom & (s.end_top == "pinned")
    ideal = (top & bottom | one_fixed) & s.concentric
    work.refuse(
        restrained & ~ideal, "there is no rule for these restrained ends: give an effective length factor K"
    )
    K = np.where(one_fixed, _K_ONE_FIXED, _K_BOTH_FIXED)
    flat = (s.end_top == "flat") | (s.end_bottom == "flat")
    work.warn(restrained, _IDEAL_ENDS, ends=np.where(flat, "flat", "fixed"), K=K)
    return s.changed(K=np.where(restrained, K, s.K))
