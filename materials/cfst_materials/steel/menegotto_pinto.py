"""Menegotto–Pinto steel on first loading, as OpenSees's Steel02 without isotropic hardening."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve, joined, polyline, sampled, side_by_side, symmetric
from cfst_materials.memories.memory import DeclaredMemory
from cfst_materials.memories.steel_loops import STEEL_LOOPS, USUAL_CR1, USUAL_CR2, USUAL_R0
from cfst_materials.part import Part
from cfst_materials.tubes import Tubes

# ln (ε/ey)^R0 at the knots: on this scale the knee has one width, however sharp it is.
_KNEE = 2.5 * np.sinh(np.linspace(-2.6, 2.6, 29))[None]
_LAST_STRAIN = 1.0
_SOLVER_NOISE = 3e-7  # a strain


def menegotto_pinto(s: Tubes, b: float, R0: float, cR1: float, cR2: float) -> Curve:
    """cR1 and cR2 round the knee after a reversal, so they leave this curve as it is."""

    def stress(strain: Array) -> Array:
        x = strain / s.ey
        return s.fy * (b * x + (1 - b) * x / (1 + x**R0) ** (1 / R0))

    x = np.exp(_KNEE / R0)
    knee = sampled(s.ey * side_by_side(0.0, x, max(3.0, 1.5 * x.max())), stress)
    strain, reached = knee.knots[:, -1:], knee.stress[:, -1:]
    hardening = polyline((strain, reached), (strain + _LAST_STRAIN, reached + b * s.Es * _LAST_STRAIN))
    return symmetric(joined(knee, hardening))


def memory(s: Tubes, b: float, R0: float, cR1: float, cR2: float) -> DeclaredMemory:
    """As in OpenSees, any turn starts a loop, yielded or not."""
    return STEEL_LOOPS.given(R0=R0, cR1=cR1, cR2=cR2, least_yield=0.0, least_reversal=_SOLVER_NOISE)


MENEGOTTO_PINTO = Part(
    "menegotto-pinto",
    menegotto_pinto,
    "Menegotto & Pinto 1973, as OpenSees's Steel02",
    checked="agrees with OpenSees's Steel02; original not seen",
    parameters={
        "b": (0.01, 0.0, 0.2),
        "R0": (USUAL_R0, 3.0, 50.0),
        "cR1": (USUAL_CR1, 0.0, 0.99),
        "cR2": (USUAL_CR2, 0.01, 2.0),
    },
    memory=memory,
)
