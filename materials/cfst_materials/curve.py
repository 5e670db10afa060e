"""The one form in which every law reaches the solvers: parabolic pieces between knots.

A law puts a knot on each kink and peak, so those are exact, as are its straight and parabolic
branches. The kernels then never call `pow`, and never need compiling for a new law.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import AnyArray, Array

# Pieces that are narrower than this strain are padding, or a jump in stress.
LEAST_WIDTH = 1e-14
_LEAST_STRAIN_FOR_SECANT = 1e-7
_FEW_STRAINS = 8  # for so few, counting the knots below each is quicker than a search in every row


class Curve(NamedTuple):
    """A law for n tubes at once. Stress stays constant beyond the first and last knots."""

    knots: Array  # (n, k) strains, never falling
    stress: Array  # (n, k) at the knots
    middle: Array  # (n, k − 1) halfway between them

    def at(self, strain: Array) -> Array:
        """Stress at (n, m) strains."""
        knots, rows = self.knots, np.arange(len(self.knots))[:, None]
        strain = np.minimum(np.maximum(strain, knots[:, :1]), knots[:, -1:])
        if strain.shape[1] <= _FEW_STRAINS:
            piece = (knots[:, None, 1:-1] < strain[:, :, None]).sum(axis=2)
        else:
            piece = np.array([np.searchsorted(k[1:-1], e) for k, e in zip(knots, strain, strict=True)])
        left, right, middle = knots[rows, piece], knots[rows, piece + 1], self.middle[rows, piece]
        start, end = self.stress[rows, piece], self.stress[rows, piece + 1]
        x = (strain - left) / np.maximum(right - left, 1e-300)
        return start + x * (end - start + (1 - x) * (4 * middle - 2 * start - 2 * end))

    def starts_piece(self) -> AnyArray:
        """Which knots start a piece of some width. The last starts the level one that has no end."""
        starts = np.ones(self.knots.shape, dtype=bool)
        starts[:, :-1] = self.knots[:, 1:] - self.knots[:, :-1] >= LEAST_WIDTH
        return starts

    def slopes(self) -> Array:
        """The slope just past each knot that starts a piece."""
        width = np.maximum(self.knots[:, 1:] - self.knots[:, :-1], LEAST_WIDTH)
        slopes = np.zeros(self.knots.shape)
        slopes[:, :-1] = (4 * self.middle - 3 * self.stress[:, :-1] - self.stress[:, 1:]) / width
        return slopes

    def modulus(self) -> Array:
        """The (n, 1) initial modulus in compression, or the steepest secant if that is more."""
        left, right = self.knots[:, :-1], self.knots[:, 1:]
        wide = right - left >= LEAST_WIDTH
        initial = np.where(wide & (left <= 0) & (right > 0), self.slopes()[:, :-1], 0.0)
        usable = wide & (np.abs(right) > _LEAST_STRAIN_FOR_SECANT)
        secants = np.divide(self.stress[:, 1:], right, out=np.zeros(right.shape), where=usable)
        return np.maximum(initial, secants).max(axis=1, keepdims=True)


def side_by_side(*columns: Array | float) -> Array:
    """(n, 1) columns, (n, k) blocks and plain numbers as one (n, ·) array."""
    widths = [column.shape[-1] if isinstance(column, np.ndarray) else 1 for column in columns]
    rows = max(len(column) for column in columns if isinstance(column, np.ndarray))
    joined = np.empty((rows, sum(widths)))
    start = 0
    for column, width in zip(columns, widths, strict=True):
        joined[:, start : start + width] = column
        start += width
    return joined


def polyline(*points: tuple[Array | float, Array | float]) -> Curve:
    """Straight lines through (strain, stress) points."""
    values = [value for point in points for value in point]
    both = np.empty((len(values), max([len(value) for value in values if isinstance(value, np.ndarray)]), 1))
    for row, value in enumerate(values):
        both[row] = value
    return straight(both[::2, :, 0].T, both[1::2, :, 0].T)


def straight(knots: Array, stress: Array) -> Curve:
    return Curve(knots, stress, (stress[:, 1:] + stress[:, :-1]) / 2)


def sampled(knots: Array, stress: Callable[[Array], Array]) -> Curve:
    """The pieces that match `stress` at the knots and halfway between them."""
    count = knots.shape[1]
    values = stress(np.concatenate([knots, (knots[:, 1:] + knots[:, :-1]) / 2], axis=1))
    return Curve(knots, values[:, :count], values[:, count:])


def joined(first: Curve, *others: Curve) -> Curve:
    """Curves end to end; each starts on the point where the one before it ends."""
    return Curve(
        np.concatenate([first.knots, *(curve.knots[:, 1:] for curve in others)], axis=1),
        np.concatenate([first.stress, *(curve.stress[:, 1:] for curve in others)], axis=1),
        np.concatenate([first.middle, *(curve.middle for curve in others)], axis=1),
    )


def mirrored(compression: Curve) -> Curve:
    """The tension branch that mirrors a compression branch."""
    return Curve(*(-values[:, ::-1] for values in compression))


def symmetric(compression: Curve) -> Curve:
    knots, stress, middle = compression
    return Curve(
        np.concatenate([-knots[:, :0:-1], knots], axis=1),
        np.concatenate([-stress[:, :0:-1], stress], axis=1),
        np.concatenate([-middle[:, ::-1], middle], axis=1),
    )


def stacked(rows: Sequence[Curve]) -> Curve:
    """Single-tube curves of any lengths as one batch, padded with pieces of no width."""
    count = max(row.knots.shape[1] for row in rows)
    batch = Curve(
        np.empty((len(rows), count)), np.empty((len(rows), count)), np.empty((len(rows), count - 1))
    )
    for i, row in enumerate(rows):
        for padded, values, last in zip(batch, row, (row.knots, row.stress, row.stress), strict=True):
            padded[i] = last[0, -1]
            padded[i, : values.shape[1]] = values[0]
    return batch
