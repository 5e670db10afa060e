"""A single stress–strain law, bound to one material."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import unknown_name
from cfst_common.text import for_console
from cfst_materials.curve import Curve
from cfst_materials.memories.memory import DeclaredMemory
from cfst_materials.memories.usual import USUAL_LOOPS

MATERIALS = ("steel", "concrete")


class StressStrain:
    """`tabulate(reach)` gives the law's Curve, sound up to that compressive strain."""

    def __init__(
        self,
        tabulate: Callable[[float], Curve],
        material: str,
        name: str,
        memory: DeclaredMemory | None = None,
    ) -> None:
        if material not in MATERIALS:
            raise unknown_name("material", material, MATERIALS)
        self._tabulate = tabulate
        self._memory = memory or USUAL_LOOPS[material]
        self.material = material
        self.name = name

    def __call__(self, strain: Any) -> Array:
        """Stress in MPa, as the solvers see it."""
        strains = np.asarray(strain, dtype=float)
        curve = self._tabulate(max(float(strains.max(initial=0.0)), 0.02))
        return curve.at(strains.reshape(1, -1)).reshape(strains.shape)[()]

    def __repr__(self) -> str:
        return for_console(f"<Law {self.name!r} for {self.material}>")
