"""How far tests fall from a model's predictions, as an interval round each."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_fibre.fields import ECCENTRICITY_FIELDS


class Intervals(NamedTuple):
    """The 5th and 95th percentiles of measured/predicted, by (family, member type)."""

    ratios: Mapping[tuple[str, str], tuple[float, float]]

    def add_intervals(self, cases: dict[str, AnyArray], beams: AnyArray) -> None:
        """Fill the low and high columns of filled circles and rectangles; no others were tested."""
        shape = cases["shape"]
        families = {
            "circular": shape == "circular",
            "rectangular": (shape == "square") | (shape == "rectangular"),
        }
        offsets = [np.nan_to_num(cases[name]) for name in ECCENTRICITY_FIELDS]
        stub, eccentric = cases["solver"] == "stub", np.any(offsets, axis=0)
        types = {"stub": stub, "column": ~stub & ~eccentric, "beam-column": ~stub & eccentric, "beam": beams}
        for (family, member_type), (low, high) in self.ratios.items():
            rows = families[family] & types[member_type] & cases["filled"]
            name = "M" if member_type == "beam" else "N"
            cases[f"{name}_low"][rows] = low * cases[f"{name}_max"][rows]
            cases[f"{name}_high"][rows] = high * cases[f"{name}_max"][rows]


# From the 10-fold cross-validation that `cfst calibrate` prints.
CALIBRATED_1 = Intervals(
    {
        ("circular", "stub"): (0.848, 1.320),
        ("circular", "column"): (0.853, 1.440),
        ("circular", "beam-column"): (0.786, 1.206),
        ("circular", "beam"): (0.821, 1.136),
        ("rectangular", "stub"): (0.808, 1.234),
        ("rectangular", "column"): (0.797, 1.259),
        ("rectangular", "beam-column"): (0.824, 1.260),
        ("rectangular", "beam"): (0.776, 1.289),
    }
)
CALIBRATED_2 = Intervals(
    {
        ("circular", "stub"): (0.857, 1.354),
        ("circular", "column"): (0.841, 1.436),
        ("circular", "beam-column"): (0.762, 1.236),
        ("circular", "beam"): (0.858, 1.204),
        ("rectangular", "stub"): (0.845, 1.242),
        ("rectangular", "column"): (0.793, 1.274),
        ("rectangular", "beam-column"): (0.816, 1.232),
        ("rectangular", "beam"): (0.754, 1.291),
    }
)
