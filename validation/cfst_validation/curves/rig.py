"""Take the testing machine's own flexibility out of a record made between its platens."""

from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.concrete.modulus import eurocode_modulus
from cfst_validation.properties import Properties

ON_SPECIMEN = ("mid", "gauges")
# A record of unknown origin is treated as one from the platens: if it is stiff enough, it loses only its toe.
INCLUDING_RIG = ("platens", "unknown")
GAUGES = (*INCLUDING_RIG, *ON_SPECIMEN)
# The shares of the peak load between which the rise is taken to be straight.
STRAIGHT = (0.25, 0.6)


class Corrected(NamedTuple):
    strain: Array
    N: Array
    toe: float  # the strain lost in seating
    share: float  # the rig's part of the recorded flexibility, from 0 to 1

    @property
    def note(self) -> str:
        toe = f"a seating strain of {self.toe:.2g}"
        if not self.share:
            return f"Removed {toe}. The record is as stiff as the section, so no rig flexibility was found."
        return (
            f"Removed the rig's flexibility, {100 * self.share:.0f} % of that recorded, and {toe}. The rise "
            "now has the section's elastic stiffness, so it is no test of a model's."
        )


def first_reach(x: Array, N: Array, share: float) -> float:
    """The deformation at which the load first reaches `share` of its peak."""
    rising = slice(N.argmax() + 1)
    return float(np.interp(share * N.max(), np.maximum.accumulate(N[rising]), x[rising]))


def elastic_stiffness(s: Properties) -> float:
    """Es As + Ec Ac in kN, with Eurocode 2's Ec, so that it is the same under every model."""
    Ec = eurocode_modulus(s.fc)
    return (s.Es * s.As + Ec * s.Ac) / 1000


def without_rig(strain: Array, N: Array, s: Properties) -> Corrected:
    """The record without its toe, and without a spring in series that makes it softer than the section."""
    low, high = (first_reach(strain, N, share) for share in STRAIGHT)
    flexibility = (high - low) / ((STRAIGHT[1] - STRAIGHT[0]) * N.max())
    toe = low - STRAIGHT[0] * N.max() * flexibility
    rig = max(flexibility - 1 / elastic_stiffness(s), 0.0)
    past_toe = (STRAIGHT[0] * N.max() <= N) | (np.arange(len(N)) >= N.argmax())
    own = np.r_[0.0, (strain - toe - rig * N)[past_toe]]
    share = rig / flexibility if rig > 0 else 0.0
    return Corrected(np.maximum.accumulate(own), np.r_[0.0, N[past_toe]], toe, share)
