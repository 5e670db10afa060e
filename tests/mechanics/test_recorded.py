"""Capacities and curves stay as release 1.0.0 gave them, for 3,000 seeded specimens."""

from pathlib import Path

import numpy as np
import pytest

from .recorded import COUNTS, solved

RECORD = np.load(Path(__file__).parent.parent / "data" / "release-1.0.0-curves.npz")
# In 1.0.0 this column's hinge healed, and its curve went on from there. See `test_a_hinge_does_not_heal`.
CORRECTED_ENDS = {"restrained": [3]}


@pytest.mark.parametrize("kind", COUNTS)
def test_capacities_and_curves_are_unmoved(kind):
    now, then = solved(kind), RECORD[kind]
    known = ~np.isnan(then[:, 0])
    assert known.mean() > 0.98
    gap = np.abs(now[known] / then[known] - 1)
    assert gap[:, 0].max() < 1e-3
    assert gap[:, 1:-1].max() < 5e-3
    # Where a falling branch ends, and whether it snaps, depends on the steps taken.
    assert np.quantile(np.delete(gap[:, -1], CORRECTED_ENDS.get(kind, [])), 0.95) < 0.01
