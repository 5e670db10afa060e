"""Minimising a robust loss whose residuals are dear: linearise them, solve that fully, and repeat."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import lsq_linear

from cfst_common.arrays import AnyArray, Array

_DIFFERENCE = 0.03  # in spreads; well clear of the solvers' noise
_SETTLED = 2e-4  # a share of the loss
_MOST_STEPS = 12
_MOST_RETREATS = 4
_REWEIGHTINGS = 8


@dataclass(frozen=True)
class Search:
    """The unknowns are each coefficient's distance from its prior value, in spreads.

    A miss is a block of residuals, such as one peak or the points of one curve. Its cost is its weight
    times √(scale² + its mean square), which is close to its absolute size, so a few wild tests cannot steer.

    residuals: of the unknowns. `block` has the miss that each belongs to.
    together: sets of unknowns that move no residual in common, each with the mask of those it moves.
    pull: an unknown x costs pull · x²/2.
    """

    residuals: Callable[[Array], Array]
    block: AnyArray
    scale: float
    low: Array
    high: Array
    together: Sequence[dict[int, AnyArray]]
    pull: float

    def minimise(self, weights: Array) -> Array:
        """Always from the priors, so that a miss with no weight leaves no trace in the answer."""
        x, (r, slopes), damping = np.zeros(len(self.low)), self._at_priors, 0.0
        loss = self._loss(x, r, weights)
        for step in range(_MOST_STEPS):
            slopes = self._slopes(x, r) if step else slopes
            for _ in range(_MOST_RETREATS):
                moved = self._linear_answer(x, r, slopes, weights, damping)
                r_moved = self.residuals(moved)
                gain = loss - self._loss(moved, r_moved, weights)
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

    def _loss(self, x: Array, r: Array, weights: Array) -> float:
        return float(weights @ (self._sizes(r) - self.scale) + self.pull * x @ x / 2)

    def _slopes(self, x: Array, r: Array) -> Array:
        slopes = np.zeros((len(x), len(r)))
        steps = np.where(x + _DIFFERENCE <= self.high, _DIFFERENCE, -_DIFFERENCE)
        for unknowns in self.together:
            change = self.residuals(x + steps * np.isin(np.arange(len(x)), list(unknowns))) - r
            for i, moved in unknowns.items():
                slopes[i, moved] = change[moved] / steps[i]
        return slopes

    def _linear_answer(self, x: Array, r: Array, slopes: Array, weights: Array, damping: float) -> Array:
        """Reweighted least squares within the bounds."""
        move, per_residual = np.zeros(len(x)), weights / np.bincount(self.block)
        for _ in range(_REWEIGHTINGS):
            weighted = slopes * (per_residual / self._sizes(r + move @ slopes))[self.block]
            root = np.linalg.cholesky(weighted @ slopes.T + (self.pull + damping) * np.eye(len(x)))
            target = -np.linalg.solve(root, weighted @ r + self.pull * x)
            move = lsq_linear(root.T, target, (self.low - x, self.high - x), method="bvls").x
        return x + move
