"""Telling the points of a record that are no readings: stray rows at its ends, and spikes."""

from collections.abc import Callable

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_validation.curves.noise import FEWEST_TO_FILTER, noise_in

# A stray point is this many times further from its neighbour than the steps nearby are long,
# and at least this share of the record's extent.
STRAY_STEPS = 5
STRAY_SHARE = 0.05
MOST_STRAY_ROWS = 10
MOST_IN_SHORT_RECORD = 3
# Several strays in a row must also leap far beyond this quantile of all the steps, or they could be a
# coarse record's cycle between two holds.
LONG_STEP = 0.9
# A reading within this share of the record's extent is as good as zero.
AT_ZERO = 0.005


def strays_at_start(x: Array, N: Array, fewest_left: int) -> int:
    """How many of the first rows are no part of the test."""
    return _stray_rows(x, N, fewest_left, _starts_astray)


def strays_at_end(x: Array, N: Array, fewest_left: int) -> int:
    return _stray_rows(x[::-1], N[::-1], fewest_left, _ends_astray)


def _stray_rows(x: Array, N: Array, fewest_left: int, astray: Callable[[Array, Array], bool]) -> int:
    """Stray rows hide each other, so each is judged as if it alone stood before the rest of the record."""
    # A short record has too few steps to tell a longer run from its own first points.
    most = MOST_STRAY_ROWS if len(x) >= FEWEST_TO_FILTER else MOST_IN_SHORT_RECORD
    for count in range(min(most, len(x) - fewest_left), 0, -1):
        if all(astray(np.r_[x[row], x[count:]], np.r_[N[row], N[count:]]) for row in range(count)):
            return count
    return 0


def _starts_astray(x: Array, N: Array) -> bool:
    """A test moves away from zero, so a first step that leaps towards it is no part of the test."""
    # With no load to move the specimen, even a short step back to the origin is no reading.
    if N[0] == 0 and abs(x[1]) < abs(x[0]):
        at_zero = AT_ZERO * _extent(x[1:])
        if abs(x[1]) < at_zero < abs(x[0] - x[1]) and abs(N[1]) < AT_ZERO * _extent(N[1:]):
            return True
    for values in (x, N):
        sudden = x[1] == N[1] == 0 or (len(x) >= FEWEST_TO_FILTER and _leaps(values))
        inwards = abs(values[0]) > abs(values[1])
        if sudden and inwards and abs(values[0] - values[1]) > STRAY_SHARE * _extent(values[1:]):
            return True
    return False


def _ends_astray(x: Array, N: Array) -> bool:
    """A specimen may leap as it fails, but not to the very origin, nor by more than the whole record.

    The rows are given from last to first.
    """
    for values in (x, N):
        if (x[0] == N[0] == 0 or abs(values[0]) > 2 * np.abs(values[1:]).max()) and _leaps(values):
            return True
    return False


def spikes_in(x: Array, N: Array) -> AnyArray:
    """The mask of the points that stand far from the readings on both sides, alone or in a short run."""
    spikes = np.zeros(len(x), dtype=bool)
    for values in (x, N):
        # The step into each point, with none into the first or out of the last.
        steps = np.pad(np.abs(np.diff(values)), 1)
        least_alone = max(STRAY_STEPS * 2 * noise_in(values), STRAY_SHARE * _extent(values))
        least_in_run = max(least_alone, STRAY_STEPS * float(np.quantile(steps, LONG_STEP)))
        for count in range(1, MOST_STRAY_ROWS + 1):
            least = least_alone if count == 1 else least_in_run
            firsts = 1 + np.flatnonzero(steps[1 : len(values) - count] > least)
            rows = firsts[:, None] + np.arange(count)
            sides = np.stack([values[firsts - 1], values[firsts + count]])[:, :, None]
            height = np.maximum(values[rows] - sides.max(axis=0), sides.min(axis=0) - values[rows])
            # As many steps on each side as the run has rows, since a test loaded in stages holds at each.
            nearby = steps.take(np.hstack([rows - count, rows + count + 1]), mode="clip").max(axis=1)
            spikes[rows[height.min(axis=1) > np.maximum(STRAY_STEPS * nearby, least)]] = True
    return spikes


def _leaps(values: Array) -> bool:
    """Whether the first step is far longer than the next few."""
    first, *others = np.abs(np.diff(values[:5]))
    return bool(first > STRAY_STEPS * max(others) and first > STRAY_STEPS * 2 * noise_in(values))


def _extent(values: Array) -> float:
    """The range, but for a few wild values at one end of it."""
    low = np.subtract(*np.quantile(values, [0.95, 0.0], method="lower"))
    return float(min(low, np.subtract(*np.quantile(values, [1.0, 0.05], method="higher"))))
