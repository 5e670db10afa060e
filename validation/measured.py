"""A load–deformation curve as a laboratory recorded it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from materials.errors import InputError, unknown_name

CURVE_KINDS = ("strain", "shortening", "um")


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredCurve:
    """Load `N` (kN) against `x`, in recorded order, not cleaned and with signs untouched.

    `kind` says what `x` is: axial "strain" (a ratio), axial "shortening" (mm) or mid-height
    deflection "um" (mm). `notes` says how the file was read.
    """

    kind: str
    x: NDArray[np.float64]
    N: NDArray[np.float64]
    notes: list[str] = field(default_factory=list)
    name: str = ""

    def __post_init__(self) -> None:
        if self.kind not in CURVE_KINDS:
            raise unknown_name("kind of curve", self.kind, CURVE_KINDS)
        x, N = np.asarray(self.x, dtype=float), np.asarray(self.N, dtype=float)
        if x.ndim != 1 or x.shape != N.shape:
            raise InputError(f"a curve needs one load for each {self.kind}, not shapes {N.shape}, {x.shape}")
        object.__setattr__(self, "x", x)
        object.__setattr__(self, "N", N)

    def __repr__(self) -> str:
        return f"MeasuredCurve({self.name!r}: N against {self.kind}, {len(self.N):,} points)"
