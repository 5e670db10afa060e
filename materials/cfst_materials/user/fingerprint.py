"""Knowing a user's law or rule by the values that it gives, however it is written."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.part import Part
from cfst_materials.registry import LAW_SLOTS
from cfst_materials.user.parts import with_parameters
from cfst_materials.user.tabulate import TENSILE_REACH, called

LENGTH = 24  # Release 1.0.0 hashed bytecode, to 16 digits.
_DECIMALS = 6  # of a MPa: far finer than any edit, and far coarser than two machines' rounding

# (first strain, last strain, count). Each band is asked for apart, as a law may refuse the later ones.
_BANDS = ((-1e-5, -TENSILE_REACH, 12), (1e-5, 0.004, 20), (0.004, 0.02, 12), (0.02, 0.3, 8))
_GOLDEN = (5**0.5 - 1) / 2


def fingerprint(slot: str, part: Part, parameters: Mapping[str, float], specimens: Sequence[Any]) -> str:
    """A hash of what the user's part gives for these specimens, as it is now."""
    digest = hashlib.sha256()
    for values in _values(slot, part, parameters, specimens):
        digest.update(values.astype("<f8").tobytes())
    return digest.hexdigest()[:LENGTH]


def _values(
    slot: str, part: Part, parameters: Mapping[str, float], specimens: Sequence[Any]
) -> Iterator[Array]:
    if not callable(part.given):
        yield np.array(part.given)
        return
    function = with_parameters(part.given, part.parameters, parameters)
    for number, specimen in enumerate(specimens, 1):
        if slot not in LAW_SLOTS:
            yield _answer(function, specimen)
            continue
        # Each specimen is asked at other strains, so that together they leave no gaps.
        offset = number * _GOLDEN % 1
        for first, last, count in _BANDS:
            strains = first * (last / first) ** ((np.arange(count) + offset) / count)
            yield _answer(called, lambda strain, s=specimen: function(strain, s), strains)


def _answer(function: Callable[..., Any], *arguments: Any) -> Array:
    """Refusing a specimen is an answer too: no law has to cover them all."""
    try:
        with np.errstate(all="ignore"):
            values = np.array(function(*arguments), dtype=float, ndmin=1).round(_DECIMALS) + 0.0
    except Exception:
        return np.array([np.inf])
    return np.where(np.isfinite(values), values, np.inf)
