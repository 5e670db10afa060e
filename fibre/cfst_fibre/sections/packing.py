"""Laying meshed parts and their laws out as the kernels read them."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.kernels.layout import LOOP, MEMORYLESS, UNLOADING, Sections, records
from cfst_materials.curve import Curve
from cfst_materials.steel.menegotto_pinto import MENEGOTTO_PINTO

_ROUNDING = {name: MENEGOTTO_PINTO.parameters[name][0] for name in ("R0", "cR1", "cR2")}
_LEAST_YIELD = 0.1  # MPa
# A turn starts a stiff new branch however slight it is, which overshoots the old one. So slight turns are
# forgotten; under the law that must match OpenSees, only those as slight as a solver's noise.
_LEAST_REVERSAL, _NOISE = 2e-4, 3e-7


class PartLaw(NamedTuple):
    """The law of one part of n sections."""

    curve: Curve
    is_concrete: bool
    name: str  # of the law, as a model lists it
    parameters: Mapping[str, float]  # the model's


def packed(cells: Array, edge: Array, laws: Sequence[PartLaw], unloading: bool) -> Sections:
    """`cells` is (n, parts, cells, 3) of x, y and area, and `edge` is (n, points, 2) on the convex hull."""
    curves = [law.curve for law in laws]
    spare = np.zeros((len(cells), 1))
    loops = records(len(laws), LOOP)
    for part, law in enumerate(laws):
        loops[part] = _loop(law)
    return Sections(
        cells,
        edge,
        np.array([law.is_concrete for law in laws], dtype=float),
        np.array([0, *accumulate(curve.knots.shape[1] for curve in curves)], dtype=np.int64),
        _rows_side_by_side([curve.knots for curve in curves]),
        _rows_side_by_side([curve.stress for curve in curves]),
        _rows_side_by_side([block for curve in curves for block in (curve.middle, spare)]),
        np.array([UNLOADING if unloading else MEMORYLESS] * len(laws), dtype=np.int64),
        loops,
        bool(unloading),
    )


def _loop(law: PartLaw) -> tuple[float, ...]:
    """Menegotto and Pinto's own law starts a loop at any turn. Other steels take its default rounding."""
    if law.name == MENEGOTTO_PINTO.name:
        return (*(law.parameters.get(name, usual) for name, usual in _ROUNDING.items()), 0.0, _NOISE)
    return (*_ROUNDING.values(), _LEAST_YIELD, _LEAST_REVERSAL)


def _rows_side_by_side(blocks: list[Array]) -> Array:
    # Any other memory order would be a new type to Numba, and compile again.
    return np.ascontiguousarray(np.concatenate(blocks, axis=1))
