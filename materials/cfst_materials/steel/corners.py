"""The yield stress of a cold-formed corner (Karren 1967)."""

import numpy as np

from cfst_common.arrays import Array

# Karren's tests end at this inner radius, in wall thicknesses.
WIDEST = 7.0
# The formula grows without limit as the radius shrinks, so tighter corners are taken as this.
_TIGHTEST = 0.5
# Its first factor falls again past this fu/fy.
_GREATEST_RATIO = 3.69 / (2 * 0.819)


def corner_yield_stress(fy: Array, fu: Array, inner_radius_over_t: Array) -> Array:
    """It is never less than the flat wall's fy."""
    k = np.minimum(fu / fy, _GREATEST_RATIO)
    gain = (3.69 * k - 0.819 * k**2 - 1.79) / np.maximum(inner_radius_over_t, _TIGHTEST) ** (
        0.192 * k - 0.068
    )
    return fy * np.maximum(gain, 1.0)
