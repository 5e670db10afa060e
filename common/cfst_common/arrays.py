"""Array types shared by every layer, and what a missing value is."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
AnyArray = NDArray[Any]


def is_missing(value: Any) -> bool:
    """None, or pandas's NA or NaT, which cannot be compared. pandas is never imported."""
    return value is None or type(value).__name__ in ("NAType", "NaTType")
