"""The solvers' cautions, and those that can be read off the finished case table."""

from collections.abc import Mapping

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_common.cautions import Caution, Notes
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import Batch

FAR_FROM_TEST = 4  # times; no real test is this far out
# M/N over the depth. A concentric column's own deflection can give this much moment at its peak.
SLIGHT_ARM = 0.05

UNMODELLED = Caution(
    "unmodelled", "the specimen has what cfst does not model, and is solved without it: {what}"
)
MOMENT_BESIDE_LOAD = Caution(
    "doubtful_member",
    "M_test is given beside N_test, but the column is solved as concentric; give e, or leave M_test out",
)
TEST_FAR_OUT = Caution("doubtful_input", "{test} is far from the capacity; is it in {unit}?")
E_IN_METRES = Caution("doubtful_input", "e is under 0.5 mm; is it in m?")
LARGE_DEFLECTION = Caution(
    "large_deflection", "the deflection at the peak is over L/20, where small-rotation theory starts to err"
)
LOST_AFTER_PEAK = Caution("ends_early", "equilibrium was lost after the peak, so the curve ends early")
MOMENT_ONLY = Caution(
    "doubtful_input",
    "this test gives a moment and no load: M_max is its section's, but N_max and the curve are a column's; "
    "give setup = beam for the beam's own curve",
)

DEPENDS_ON_WORDING = Caution(
    "laws_read_loading",
    "the laws of calibrated-1 read the length and eccentricity, so with K or restrained ends its answer "
    "depends on how the problem is stated; the default model's does not",
)
LAWS_READ_LOADING = Caution(
    "laws_read_loading", "the laws of calibrated-1 hold for this length and eccentricity only"
)
ENDS_TAKE_MOMENT = Caution(
    "input_ignored",
    "both ends are fixed or flat: they take the eccentricity's moment, and it does not bend the column",
)
HINGE_AT_LIMIT = Caution(
    "hinge_at_limit",
    "the load was still rising when a plastic hinge reached strain_limit, so this capacity moves with "
    "strain_limit and hinge_length",
)
BOW_CANCELS = Caution(
    "bow_cancels",
    "the sine solver lets this bow cancel the eccentricity, and can be far out; use the member solver",
)
STUB_IGNORES_BOW = Caution("input_ignored", "the stub solver ignores the bow")
STUB_IGNORES_LENGTH = Caution(
    "input_ignored", "the stub solver ignores this specimen's length and eccentricity"
)
BENDS_ON_AXIS = Caution(
    "unsymmetric",
    "the section is not symmetric, so even a load on its centroid bends it; it is solved as a short member",
)
HELD_UNIFORM = Caution(
    "unsymmetric",
    "the section is not symmetric: under this uniform strain the load acts off its centroid, and on the "
    "centroid it carries less",
)

WEAK_AXIS_GOVERNS = Caution(
    "weak_axis_governs", "weak-axis buckling governs and is the curve given; {otherwise}, {load:.4g} kN"
)
SIDEWAYS_GOVERNS = Caution(
    "weak_axis_governs",
    "the column buckles sideways, about its weak axis, and that is the curve given; "
    "{otherwise}, {load:.4g} kN",
)
SIDEWAYS_UNSEEN = Caution(
    "buckling_left_out",
    "unless braced, the column buckles sideways, about its weak axis, at {load:.4g} kN, which the sine "
    "solver cannot show",
)
SIDEWAYS_UNSEEN_IN_PART = Caution(
    "buckling_left_out",
    "unless braced, the column buckles sideways at the higher loads, which the sine solver cannot show",
)
SIDEWAYS_UNSOLVED = Caution(
    "buckling_left_out", "unless braced, the column may buckle first: its weak axis could not be solved"
)
BUCKLES_SIDEWAYS_IN_PART = Caution(
    "weak_axis_governs",
    "unless braced, the column buckles about its weak axis at the higher loads; the diagram shows that",
)

SIDEWAYS_MOMENT = Caution(
    "unsymmetric",
    "bent at this angle, the section also needs a sideways moment of {share:.0%} of M; for a moment that "
    "acts in one direction alone, give `direction` in place of `angle`",
)
NO_MOMENT_CAPACITY = Caution(
    "unsymmetric", "the section is not symmetric: the diagram ends at the load that it carries with no moment"
)
PRELOAD_CUT = Caution(
    "input_assumed",
    "at the largest eccentricities the bare steel could not carry the preload, "
    "so a smaller one is used there",
)

TOP_HELD = Caution(
    "input_assumed",
    "both ends are restrained, so the member is pushed in double curvature; for a free top, give end_bottom "
    "alone",
)
SHEAR_MATTERS = Caution(
    "shear_left_out",
    "the shear span is only {ratio:.2g} depths: shear, which cfst leaves out, would add to the displacement",
)
MAY_FRACTURE = Caution(
    "may_fracture", "a fibre's strain reaches {strain:.2g}; the tube may fracture, which cfst leaves out"
)
LOOPS_UNCERTAIN = Caution(
    "loops_uncertain",
    "the length that softens is uncertain here, and so are the later loops: vary stations and "
    "points to see by how much",
)
SHORT_REVERSAL = Caution(
    "loops_uncertain",
    "the path has a short reversal inside a loop; the steel starts a new branch there, and overshoots",
)
LOOPS_KEEP_STRENGTH = Caution(
    "buckling_left_out",
    "cycles to a strain of {strain:.2g} buckle a real wall further each time; these loops lose too little",
)
OVERTURNED = Caution(
    "collapsed",
    "the held load overturns the member at a drift of {drift:.2g}: it has collapsed, and H holds it back",
)
HELD_LOAD_GOVERNS = Caution(
    "input_ignored", "N_held is used, and is {ratio:.2f} of the squash load, not the axial_ratio given"
)
HELD_IN_PLANE = Caution(
    "unsymmetric", "the section is not symmetric about the plane of bending, but is taken to stay in it"
)
HELD_NEAR_SIDEWAYS = Caution(
    "buckling_left_out",
    "the held load is {share:.0%} of the weak axis's capacity: unless braced, the member may buckle sideways",
)
HELD_LOAD_LOST = Caution(
    "ends_early", "the damaged section could no longer carry the held load, so the curve ends early"
)


def _input_cautions(batch: Batch) -> list[tuple[Caution, AnyArray]]:
    """With the rows of each, in an order that does not depend on which other rows the batch has."""
    found = sorted(batch.cautions.items(), key=lambda pair: pair[0].sentence)
    if batch.has("M_test") and batch.has("N_test"):
        with np.errstate(all="ignore"):
            bent = 1000 * batch.M_test / batch.N_test > SLIGHT_ARM * np.nan_to_num(batch.D)
        found.append((MOMENT_BESIDE_LOAD, bent & ends.concentric(batch) & (batch.setup == "column")))
    return found


def warn_of_input(batch: Batch, notes: Notes) -> None:
    """What any analysis or formula must say of the specimens as they were given."""
    if batch.has("unmodelled"):
        notes.warn(batch.unmodelled != "", UNMODELLED, what=batch.unmodelled)
    for caution, rows in _input_cautions(batch):
        notes.warn(rows, caution)


def doubtful_members(batch: Batch) -> dict[int, str]:
    """The rows that may not be the member that was tested, each with its first reason."""
    reasons: dict[int, str] = {}
    for caution, rows in reversed(_input_cautions(batch)):
        if caution.code == "doubtful_member":
            reasons |= dict.fromkeys(np.flatnonzero(rows).tolist(), caution.text())
    return reasons


def add_cautions(batch: Batch, cases: Mapping[str, AnyArray], notes: Notes) -> None:
    """Likely slips in what the user gave."""
    warn_of_input(batch, notes)
    for test, found, unit in (("N_test", "N_max", "kN"), ("H_test", "H_max", "kN")):
        if batch.has(test):
            ratio = cases[test] / cases[found]
            notes.warn(
                (ratio > FAR_FROM_TEST) | (ratio < 1 / FAR_FROM_TEST), TEST_FAR_OUT, test=test, unit=unit
            )
    if batch.typed and batch.has("e"):
        arm = np.abs(batch.e)
        notes.warn((arm >= 0.002) & (arm < 0.5), E_IN_METRES)
    if batch.has("M_test"):
        bent = ~np.isnan(batch.M_test + batch.L) & np.isnan(batch.N_test)
        notes.warn(bent & (batch.setup == "column"), MOMENT_ONLY)
