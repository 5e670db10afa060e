"""Capacities and curves stay as release 1.0.0 gave them, for 3,000 seeded specimens."""

from pathlib import Path

import numpy as np
import pytest

from .recorded import COUNTS, solved

RECORD = np.load(Path(__file__).parent.parent / "data" / "release-1.0.0-curves.npz")
# In 1.0.0 this column's hinge healed, from a strain of 0.011 to 0.003, and its curve went on from there.
# It now ends, with a warning, where that began. The load is read off the curve that 1.1.0 gives.
CORRECTED_ENDS = {"restrained": {3: 16_871}}


@pytest.mark.parametrize("kind", COUNTS)
def test_capacities_and_curves_are_unmoved(kind):
    now, then = solved(kind), RECORD[kind].copy()
    for row, load in CORRECTED_ENDS.get(kind, {}).items():
        then[row, -1] = load
    known = ~np.isnan(then[:, 0])
    assert known.mean() > 0.98
    gap = np.abs(now[known] / then[known] - 1)
    assert gap[:, 0].max() < 1e-3
    assert gap[:, 1:-1].max() < 5e-3
    # Where a falling branch ends, and whether it snaps, depends on the steps taken.
    assert np.quantile(gap[:, -1], 0.95) < 0.01
