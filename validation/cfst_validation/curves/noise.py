"""Measuring the noise in a record, and smoothing it without blunting its kinks."""

from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import savgol_filter

from cfst_common.arrays import Array

# Shorter records are taken to be digitised or already reduced: a kink there cannot be told from noise.
FEWEST_TO_FILTER = 40
NOISE_FLOOR = 0.002  # of the peak load
# Of white noise with a standard deviation of one: its median size, and 1² + 3² + 3² + 1².
_MEDIAN_DEVIATION = 0.6745
_THIRD_DIFFERENCE_VARIANCE = 20


def noise_in(values: Array) -> float:
    """Standard deviation of white noise, from third differences, which a smooth trend hardly reaches."""
    if len(values) < FEWEST_TO_FILTER:
        return 0.0
    return float(
        np.median(np.abs(np.diff(values, 3))) / _MEDIAN_DEVIATION / np.sqrt(_THIRD_DIFFERENCE_VARIANCE)
    )


def jitters(values: Array) -> bool:
    """Whether the curvature changes sign at most points, as under noise and not in a coarse, exact record."""
    bends = np.diff(values, 2)
    return len(values) >= FEWEST_TO_FILTER and bool(np.mean(bends[1:] * bends[:-1] < 0) > 0.5)


def is_noisy(x: Array, N: Array) -> bool:
    # Unevenly spaced points jump in load without being noisy, which shows as a small scatter about chords.
    share = np.divide(x[1:-1] - x[:-2], x[2:] - x[:-2], out=np.full(len(x) - 2, 0.5), where=x[2:] != x[:-2])
    scatter = np.median(np.abs(N[1:-1] - N[:-2] - np.clip(share, 0, 1) * (N[2:] - N[:-2])))
    return bool(min(noise_in(N), 2 * scatter) >= NOISE_FLOOR * np.abs(N).max())


def filtered_by_leg(values: Array, ends: list[int]) -> Array:
    """Smoothing across a turning point would blunt it, so the legs on either side are smoothed apart."""
    total, count, noise = np.zeros(len(values)), np.zeros(len(values)), noise_in(values)
    for start, end in pairwise(ends):
        total[start : end + 1] += filtered(values[start : end + 1], noise)
        count[start : end + 1] += 1
    return total / count


def filtered(values: Array, noise: float | None = None) -> Array:
    """Savitzky–Golay, each point with the widest window whose fit there is still within the noise.

    The window so narrows at a kink or a sharp peak, and these keep their shape.
    """
    noise = noise_in(values) if noise is None else noise
    result, widening = values.copy(), np.ones(len(values), dtype=bool)
    low, high = values - 4 * noise, values + 4 * noise
    window = 5
    while window <= len(values) // 5:
        fitted = savgol_filter(values, window, 2)
        # Intersection of confidence intervals (Goldenshluger & Nemirovski 1997).
        margin = 2.5 * noise * 1.5 / np.sqrt(window)
        low, high = np.maximum(low, fitted - margin), np.minimum(high, fitted + margin)
        widening &= (low <= high) & (uniform_filter1d((values - fitted) ** 2, window) <= (2 * noise) ** 2)
        result[widening] = fitted[widening]
        window = 2 * window - 1
    return result
