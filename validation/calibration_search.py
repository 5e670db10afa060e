"""Minimising a robust loss whose residuals are dear: linearise them, solve that fully, and repeat."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from materials.arrays import AnyArray, Array

_DIFFERENCE = 0.03  # in spreads; well clear of the solvers' noise
_SETTLED = 2e-4  # a share of the loss
_MOST_STEPS = 12
_MOST_RETREATS = 4
_REWEIGHTINGS = 8
_NEAR = 0.05  # residuals within this of zero count by their size towards a median, and others by their sign


class _Stakes(NamedTuple):
    weights: Array  # of each miss
    members: Array  # a row for each group: 1/√(its size) at its residuals


@dataclass(frozen=True)
class Search:
    """The unknowns are each coefficient's distance from its prior value, in spreads.

    A miss is a block of residuals, such as one peak or the points of one curve. Its cost is its weight
    times √(scale² + its mean square), which is close to its absolute size, so a few wild tests cannot steer.

    residuals: of the unknowns. `block` has the miss that each belongs to.
    together: sets of unknowns that move no residual in common, each with the mask of those it moves.
    pull: an unknown x costs pull · x²/2.
    groups: masks of residuals. A group whose smoothed median is m costs centring · m²/2 for each of them.
    """

    residuals: Callable[[Array], Array]
    block: AnyArray
    scale: float
    low: Array
    high: Array
    together: Sequence[dict[int, AnyArray]]
    pull: float
    groups: AnyArray
    centring: float

    def minimise(self, weights: Array, kept: AnyArray) -> Array:
        """Always from the priors, so that the misses that are not `kept` leave no trace in the answer."""
        members = self.groups & kept[self.block]
        stakes = _Stakes(weights * kept, members / np.sqrt(np.maximum(members.sum(axis=1, keepdims=True), 1)))
        x, (r, slopes), damping = np.zeros(len(self.low)), self._at_priors, 0.0
        loss = self._loss(x, r, stakes)
        for step in range(_MOST_STEPS):
            slopes = self._slopes(x, r) if step else slopes
            for _ in range(_MOST_RETREATS):
                moved = self._linear_answer(x, r, slopes, stakes, damping)
                r_moved = self.residuals(moved)
                gain = loss - self._loss(moved, r_moved, stakes)
                if gain > 0:
                    x, r, loss = moved, r_moved, loss - gain
                    break
                damping = 4 * damping + self.pull
            if gain < _SETTLED * loss:
                break
        return x

    @cached_property
    def _at_priors(self) -> tuple[Array, Array]:
        x = np.zeros(len(self.low))
        r = self.residuals(x)
        return r, self._slopes(x, r)

    def _sizes(self, r: Array) -> Array:
        return np.sqrt(self.scale**2 + np.bincount(self.block, r * r) / np.bincount(self.block))

    def _loss(self, x: Array, r: Array, stakes: _Stakes) -> float:
        centres = stakes.members @ (_NEAR * np.tanh(r / _NEAR))
        misses = stakes.weights @ (self._sizes(r) - self.scale)
        return float(misses + (self.pull * x @ x + self.centring * centres @ centres) / 2)

    def _slopes(self, x: Array, r: Array) -> Array:
        slopes = np.zeros((len(x), len(r)))
        steps = np.where(x + _DIFFERENCE <= self.high, _DIFFERENCE, -_DIFFERENCE)
        for unknowns in self.together:
            change = self.residuals(x + steps * np.isin(np.arange(len(x)), list(unknowns))) - r
            for i, moved in unknowns.items():
                slopes[i, moved] = change[moved] / steps[i]
        return slopes

    def _linear_answer(self, x: Array, r: Array, slopes: Array, stakes: _Stakes, damping: float) -> Array:
        """Reweighted least squares within the bounds."""
        move, per_residual = np.zeros(len(x)), stakes.weights / np.bincount(self.block)
        for _ in range(_REWEIGHTINGS):
            moved = r + move @ slopes
            weighted = slopes * (per_residual / self._sizes(moved))[self.block]
            sides = np.tanh(moved / _NEAR)
            centre_slopes = slopes @ (stakes.members * (1 - sides**2)).T
            centres = stakes.members @ (_NEAR * sides) - move @ centre_slopes
            curvature = weighted @ slopes.T + self.centring * centre_slopes @ centre_slopes.T
            gradient = weighted @ r + self.centring * centre_slopes @ centres + self.pull * x
            root = np.linalg.cholesky(curvature + (self.pull + damping) * np.eye(len(x)))
            target = -np.linalg.solve(root, gradient)
            move = lsq_linear(root.T, target, (self.low - x, self.high - x), method="bvls").x
        return x + move
