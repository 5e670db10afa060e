"""Ratios in a study, such as "D/t". Of a ratio's two fields, it sets the one that is later in FIELDS."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from cfst_fibre.fields import FIELDS

# For each ratio of two lengths or two stresses: the field that it sets, and the field that it needs.
RATIOS = {
    ratio: (later, earlier)
    for earlier, later in combinations(FIELDS, 2)
    if FIELDS[earlier].unit == FIELDS[later].unit in ("mm", "MPa")
    for ratio in (f"{earlier}/{later}", f"{later}/{earlier}")
}
USUAL_RATIOS = ("B/D", "D/t", "L/D", "e/D", "e_bottom/e", "bow/L", "fu/fy", "shear_span/L")


def target(name: str) -> str:
    """The field that a field or ratio sets."""
    return RATIOS[name][0] if name in RATIOS else name


def worked_out(given: Mapping[str, Any]) -> dict[str, Any]:
    """The same numbers or columns, with each ratio replaced by the field that it sets."""
    fields = {name: values for name, values in given.items() if name not in RATIOS}
    for name in sorted(given.keys() - fields.keys(), key=lambda name: list(FIELDS).index(target(name))):
        sets, needs = RATIOS[name]
        # A ratio of zero gives an infinite size, which the checks then refuse by name.
        with np.errstate(all="ignore"):
            combine = np.multiply if name.startswith(f"{sets}/") else np.divide
            fields[sets] = combine(fields.get(needs, np.nan), given[name])
    return fields
