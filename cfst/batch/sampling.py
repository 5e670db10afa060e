"""Points in the unit cube, drawn a block at a time. Point i never depends on how the blocks are cut."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np

from cfst_common.arrays import AnyArray, Array

_FEISTEL_ROUNDS = 8
_EDGE = 2.0**-53


def unit_points(
    sampling: str, seed: int, count: int, dimensions: int, size: int, start: int
) -> Iterator[Array]:
    """Points `start` to `count`, as blocks of `size` rows, strictly inside the cube."""
    draw = SAMPLERS[sampling](seed, count, dimensions, start)
    for first in range(start, count, size):
        yield np.clip(draw(first, min(first + size, count)), _EDGE, 1 - _EDGE)


# Each sampler gives a function that draws consecutive ranges of points, the first beginning at `start`.
Draw = Callable[[int, int], Array]


def _monte_carlo(seed: int, count: int, dimensions: int, start: int) -> Draw:
    # Raw PCG64 output is the one stream that NumPy promises never to change.
    bits = np.random.PCG64(seed)
    bits.advance(start * dimensions)
    return lambda first, stop: (bits.random_raw((stop - first, dimensions)) >> np.uint64(11)) * _EDGE


def _latin_hypercube(seed: int, count: int, dimensions: int, start: int) -> Draw:
    """One point in each of `count` equal strata of every dimension (McKay et al. 1979)."""
    within_stratum = _monte_carlo(seed, count, dimensions, start)
    keys = np.random.PCG64(seed).jumped().random_raw((dimensions, _FEISTEL_ROUNDS))

    def draw(first: int, stop: int) -> Array:
        positions = np.arange(first, stop, dtype=np.uint64)
        strata = np.column_stack([_shuffled(positions, count, row) for row in keys])
        return (strata + within_stratum(first, stop)) / count

    return draw


def _sobol(seed: int, count: int, dimensions: int, start: int) -> Draw:
    from scipy.stats import qmc

    engine = qmc.Sobol(dimensions, rng=seed)
    if start:
        engine.fast_forward(start)

    def draw(first: int, stop: int) -> Array:
        with warnings.catch_warnings():
            # SciPy warns of each block that is not a power of two; only the whole sample's size matters.
            warnings.simplefilter("ignore", UserWarning)
            return engine.random(stop - first) + 2.0 ** -(engine.bits + 1)

    return draw


def _shuffled(positions: AnyArray, count: int, keys: AnyArray) -> AnyArray:
    """Where a random permutation of range(count) sends these positions, without holding the permutation.

    A Feistel network permutes a power-of-four range; applying it again to whatever falls outside
    range(count) restricts it to that (cycle walking).
    """
    half = np.uint64(max((int(count - 1).bit_length() + 1) // 2, 3))
    mask = (np.uint64(1) << half) - np.uint64(1)
    result = positions.copy()
    outside = np.arange(len(result))
    while len(outside):
        left, right = result[outside] >> half, result[outside] & mask
        for key in keys:
            left, right = right, left ^ (_mixed(right + key) & mask)
        result[outside] = (left << half) | right
        outside = outside[result[outside] >= count]
    return result


def _mixed(x: AnyArray) -> AnyArray:
    """SplitMix64's finaliser: every bit of the output depends on every bit of the input."""
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


SAMPLERS = {"latin-hypercube": _latin_hypercube, "sobol": _sobol, "monte-carlo": _monte_carlo}
