"""A load–deformation curve as a laboratory recorded it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cfst_common.errors import InputError, unknown_name
from cfst_common.text import for_console
from cfst_fibre.specimens.specimen import Specimen

# Each kind of deformation, and the load that goes with it.
LOADS = {"strain": "N", "shortening": "N", "um": "N", "displacement": "H", "drift": "H", "curvature": "M"}
CURVE_KINDS = tuple(LOADS)


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredCurve:
    """A load against a deformation, in recorded order, not cleaned and with signs untouched.

    Attributes:
        kind: what `x` is. Under axial load: "strain" (a ratio), "shortening" (mm) or the mid-height
            deflection "um" (mm). Under transverse load: "displacement" (mm), "drift" (displacement
            over L) or "curvature" (1/mm).
        x: the deformation.
        N: the load that `load` names: axial N or transverse H in kN, or the moment M in kN·m.
        notes: how the file was read.

    Examples:
        >>> test = cfst.measured_tests()["han-2005_CA5-1"]
        >>> len(test.curve.x) == len(test.curve.N)
        True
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

    @property
    def load(self) -> str:
        """Which load was measured: "N", "H" or "M"."""
        return LOADS[self.kind]

    @property
    def _unit(self) -> str:
        """That of the deformation; strain and drift have none."""
        return {"strain": "", "drift": "", "curvature": "per mm"}.get(self.kind, "mm")

    def __repr__(self) -> str:
        points = f"{len(self.N):,} points"
        return for_console(f"MeasuredCurve({self.name!r}: {self.load} against {self.kind}, {points})")


@dataclass(frozen=True)
class MeasuredTest:
    """A specimen with its measured curve.

    Attributes:
        gauge: where the deformation was measured: between the "platens", on the specimen ("mid" or
            "gauges"), "unknown", or "" if the table does not say.

    Examples:
        >>> test = cfst.measured_tests()["han-2005_CA5-1"]
        >>> isinstance(test.specimen, cfst.Specimen)
        True
    """

    specimen: Specimen
    curve: MeasuredCurve
    gauge: str = ""
