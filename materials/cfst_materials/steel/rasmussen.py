"""Two-stage Ramberg–Osgood steel of Rasmussen (2003); fy is the 0.2 % proof stress."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve, side_by_side, symmetric
from cfst_materials.part import CROSS_CHECKED, Part
from cfst_materials.tubes import Tubes

_TO_PROOF = 1 - np.linspace(1, 0, 25) ** 1.5
_TO_ULTIMATE = np.linspace(0, 1, 25)[1:] ** 1.2


def two_stage(fy: Array, fu: Array, E: Array, n: Array) -> Curve:
    """The compression branch."""
    # The second stage divides by fu − fy.
    fu = np.maximum(fu, 1.001 * fy)
    E2 = E / (1 + 0.002 * n * E / fy)
    m = 1 + 3.5 * fy / fu

    def strain(stress: Array) -> Array:
        past = np.maximum(stress - fy, 0.0)
        first = np.minimum(stress, fy)
        return first / E + 0.002 * (first / fy) ** n + past / E2 + (1 - fy / fu) * (past / (fu - fy)) ** m

    stress = side_by_side(fy * _TO_PROOF, fy + (fu - fy) * _TO_ULTIMATE)
    knots = strain(stress)
    # The law gives strain from stress, so each piece's middle comes from the parabola through a third point.
    left, rise = knots[:, :-1], np.diff(stress)
    x = (strain(stress[:, :-1] + rise / 2) - left) / np.diff(knots)
    middle = stress[:, :-1] + rise * (0.5 + (0.5 - x) / (4 * x * (1 - x)))
    return Curve(knots, stress, middle)


def rasmussen(s: Tubes, n: float) -> Curve:
    return symmetric(two_stage(s.fy, s.fu, s.Es, np.where(np.isnan(s.n_steel), n, s.n_steel)))


RASMUSSEN = Part(
    "rasmussen",
    rasmussen,
    "Rasmussen 2003",
    "stainless and cold-formed steel; n is the row's n_steel, or else 7",
    CROSS_CHECKED,
    {"n": (7.0, 3.0, 25.0)},
)
