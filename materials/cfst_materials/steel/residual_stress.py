"""Residual stress, wrapped round any steel law."""

import numpy as np

from cfst_common.errors import NotCoveredError
from cfst_materials.curve import Curve, sampled
from cfst_materials.tubes import Tubes


def with_residual_stress(steel: Curve, s: Tubes, share_of_fy: float) -> Curve:
    """Half of every fibre starts at +share·fy and half at −share·fy, as cold bending leaves a wall."""
    offset = share_of_fy * s.ey
    locked_in = (steel.at(offset) + steel.at(-offset)) / 2
    s.notes.refuse(
        np.abs(locked_in) > 1e-6 * s.fy,
        NotCoveredError(
            "the wall would buckle or yield under the residual stress alone; lower residual_stress"
        ),
    )
    knots = np.sort(np.concatenate([steel.knots - offset, steel.knots + offset, 0 * offset], axis=1), axis=1)
    return sampled(knots, lambda strain: (steel.at(strain + offset) + steel.at(strain - offset)) / 2)
