"""The codes that users filter warnings by. A released code keeps its meaning."""

from collections.abc import Iterable

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_common.errors import InputError, unknown_name

MEANINGS = {
    # The input
    "unmodelled": "The specimen has something that cfst does not model",
    "doubtful_input": "A value looks like a slip, or like another unit",
    "doubtful_member": "The input may describe another member than the one solved, so the test is not scored",
    "input_ignored": "A value that was given has no effect here",
    "input_assumed": "A value was missing or unusable, and another was taken",
    # Laws and design formulas
    "under_range": "A quantity is under the range of a law or formula",
    "over_range": "A quantity is over the range of a law or formula",
    "law_adjusted": "A law's formula stops making sense here, so one of its values is held",
    "other_shape": "The law or formula was made for another shape",
    "doubtful_law": "Your law does something that its material would not",
    "laws_read_loading": "The laws depend on the length and eccentricity",
    # What the analysis leaves out
    "buckling_left_out": "The column or its wall may buckle in a way that is not analysed",
    "large_deflection": "The deflection is too large for small-rotation theory",
    "shear_left_out": "Shear deformation matters",
    "may_fracture": "The strains are large enough to fracture the tube",
    "bow_cancels": "The sine solver lets the bow cancel the eccentricity",
    # How to read the result
    "weak_axis_governs": "The result is for buckling about the weak axis",
    "unsymmetric": "The section is not symmetric about the load",
    "hinge_at_limit": "The capacity depends on `strain_limit` and `hinge_length`",
    "loops_uncertain": "The loops depend on `stations` and `points`, or overshoot after a short reversal",
    "collapsed": "The held load has overturned the member, and the curve goes on past that",
    "ends_early": "The curve ends early",
    "left_blank": "A figure is blank, because the curve does not define it",
}


def warned(warnings: AnyArray, warning_codes: AnyArray, wanted: Iterable[str]) -> AnyArray:
    """The mask of the rows that have any of the wanted codes, or any warning at all if none is named."""
    codes = set(wanted)
    for code in codes - MEANINGS.keys():
        raise unknown_name("warning code", code, MEANINGS)
    if not codes:
        return warnings != ""
    if np.any((warnings != "") & (warning_codes == "")):
        raise InputError("these results were written before warnings had codes; run them again to filter")
    texts = warning_codes.tolist()
    matches = {text: not codes.isdisjoint(text.split()) for text in set(texts)}
    return np.fromiter(map(matches.__getitem__, texts), bool, len(texts))
