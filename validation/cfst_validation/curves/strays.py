"""Telling the points of a record that are no readings: stray rows at its ends, and spikes."""

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_validation.curves.noise import FEWEST_TO_FILTER, noise_in

# A stray point is this many times further from its neighbour than the steps nearby are long,
# and at least this share of the record's extent.
STRAY_STEPS = 5
STRAY_SHARE = 0.05


def starts_astray(x: Array, N: Array) -> bool:
    """A test moves away from zero, so a first step that leaps towards it is no part of the test."""
    for values in (x, N):
        sudden = x[1] == N[1] == 0 or (len(x) >= FEWEST_TO_FILTER and _leaps(values))
        inwards = abs(values[0]) > abs(values[1])
        if sudden and inwards and abs(values[0] - values[1]) > STRAY_SHARE * _extent(values[1:]):
            return True
    return False


def ends_astray(x: Array, N: Array) -> bool:
    """A specimen may leap as it fails, but not to the very origin, nor by more than the whole record."""
    for values in (x[::-1], N[::-1]):
        if _leaps(values) and (x[-1] == N[-1] == 0 or abs(values[0]) > 2 * np.abs(values[1:]).max()):
            return True
    return False


def spikes_in(x: Array, N: Array) -> AnyArray:
    """The mask of the points that stand alone, far from both neighbours."""
    spikes = np.zeros(len(x), dtype=bool)
    for values in (x, N):
        steps = np.pad(np.diff(values), 1)
        before, rise, fall, after = (steps[i : len(steps) - 3 + i] for i in range(4))
        height = np.minimum(np.abs(rise), np.abs(fall))
        usual = np.maximum(np.maximum(np.abs(before), np.abs(after)), 2 * noise_in(values))
        far = height > np.maximum(STRAY_STEPS * usual, STRAY_SHARE * _extent(values))
        spikes[1:-1] |= (rise * fall < 0) & far
    return spikes


def _leaps(values: Array) -> bool:
    """Whether the first step is far longer than the next few."""
    first, *others = np.abs(np.diff(values[:5]))
    return bool(first > STRAY_STEPS * max(others) and first > STRAY_STEPS * 2 * noise_in(values))


def _extent(values: Array) -> float:
    """The range, but for a few wild values at one end of it."""
    low = np.subtract(*np.quantile(values, [0.95, 0.0], method="lower"))
    return float(min(low, np.subtract(*np.quantile(values, [1.0, 0.05], method="higher"))))
