"""The search behind every fit: least robust loss, within bounds, with a pull towards the start.

The unknowns are x = 1 + (value − start)/scale, and the cost is

    loss_scale²/2 · Σ weight · ρ(mean square of a miss / loss_scale²)  +  Σ pull · (x − 1)²/2

A miss is one residual, or a block of them such as the points of one curve.

There are two rules for the next step. They approach the same minimum but stop a little short of it, each
in its own place, and a numbered model's constants are that place to four digits. So `calibrated-1` keeps
`trust_region`, as does `fit`, and `calibrated-2` keeps `reweighting`.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from cfst_common.arrays import AnyArray, Array
from cfst_validation.fitting.losses import Loss

# The residual of a test that trial values make fail, so that the fit cannot gain by losing it.
FAILURE_RESIDUAL = 2.0
_MOST_RETREATS = 4
_REWEIGHTINGS = 8

# Parameters that move no residual in common, by index, each with the residuals that it moves.
Independent = dict[int, AnyArray | slice]


@dataclass(frozen=True)
class Parameter:
    """`scale` is the size of a large change in it."""

    name: str
    start: float
    scale: float
    low: float = -math.inf
    high: float = math.inf


class Optimiser:
    """Each miss's weight is given to the search, so that one optimiser serves every fold of a calibration.

    Args:
        residuals: of the parameters' values by name; NaN where a test fails.
        miss_of_residual: the number of the miss that each belongs to.
        pull: for all parameters, or for each.
        difference: the step in x over which slopes are taken.
        independent: one solve gives the slopes of each of these sets. By default a parameter is alone.
        jobs: threads that share those solves.
    """

    def __init__(
        self,
        parameters: Sequence[Parameter],
        residuals: Callable[[dict[str, float]], Array],
        miss_of_residual: AnyArray,
        *,
        loss: Loss,
        loss_scale: float,
        pull: Array | float,
        difference: float,
        independent: Sequence[Independent] = (),
        jobs: int = 1,
    ) -> None:
        self._names = [p.name for p in parameters]
        self._starts, self._scales, self._lows, self._highs = np.array(
            [(p.start, p.scale, p.low, p.high) for p in parameters], dtype=float
        ).T
        self._start = np.ones(len(parameters))
        self._lower = 1 + (self._lows - self._starts) / self._scales
        self._upper = 1 + (self._highs - self._starts) / self._scales
        self._residuals_of, self._miss = residuals, miss_of_residual
        self._miss_sizes = np.bincount(miss_of_residual)
        self._loss, self._loss_scale, self._pull = loss, loss_scale, pull * self._start
        self._difference, self._jobs = difference, jobs
        self._independent = independent or [{i: slice(None)} for i in range(len(parameters))]
        self._latest = (np.empty(0), np.empty(0))

    def values(self, x: Array) -> dict[str, float]:
        values = np.clip(self._starts + (x - 1) * self._scales, self._lows, self._highs)
        return dict(zip(self._names, values.tolist(), strict=True))

    def residuals(self, x: Array) -> Array:
        return np.nan_to_num(self._solved(x), nan=FAILURE_RESIDUAL)

    def slopes(self, x: Array, difference: float) -> Array:
        """A column for each parameter. A test that fails at either end of the difference has no slope."""
        here = self._solved(x)
        within = (self._lower <= x + difference) & (x + difference <= self._upper)
        stepped = x + np.where(within, difference, -difference)

        def change(chosen: Independent) -> Array:
            trial = x.copy()
            trial[list(chosen)] = stepped[list(chosen)]
            return np.nan_to_num(self._residuals_of(self.values(trial)) - here)

        if self._jobs == 1:
            changes = [change(chosen) for chosen in self._independent]
        else:
            with ThreadPoolExecutor(self._jobs) as pool:
                changes = list(pool.map(change, self._independent))
        slopes = np.zeros((len(here), len(x)))
        for chosen, changed in zip(self._independent, changes, strict=True):
            for i, moved in chosen.items():
                slopes[moved, i] = changed[moved] / (stepped[i] - x[i])
        return slopes

    def trust_region(self, weights: Array, *, tolerance: float, max_steps: int) -> tuple[Array, bool]:
        """The best x by SciPy's steps, and whether one of them gained under `tolerance` of the cost."""
        spring, count = np.sqrt(self._pull), len(self._miss)

        def loss(z: Array) -> Array:
            # With no curvature, each step is one of reweighted least squares, which outliers cannot upset.
            rho = np.array([z, np.ones_like(z), np.zeros_like(z)])
            rho[:2, :count] = self._weighted_loss(z[:count], weights)
            return rho

        found = least_squares(
            lambda x: np.r_[self.residuals(x), spring * (x - 1)],
            self._start,
            jac=lambda x: np.vstack([self.slopes(x, self._difference), np.diag(spring)]),
            bounds=(self._lower, self._upper),
            loss=loss,
            f_scale=self._loss_scale,
            ftol=tolerance,
            xtol=1e-5,
            gtol=1e-12,
            max_nfev=max_steps,
        )
        return found.x, found.status > 0

    def reweighting(self, weights: Array, *, tolerance: float, max_steps: int) -> Array:
        """The best x, by solving each linearisation in full. That takes fewer slopes, but needs a pull."""
        x, damping = self._start, np.zeros(len(self._start))
        residuals, slopes = self._at_start
        cost = self._cost(x, residuals, weights)
        for step in range(max_steps):
            if step > 0:
                slopes = self.slopes(x, self._difference)
            for _ in range(_MOST_RETREATS):
                trial = self._linear_answer(x, residuals, slopes, weights, damping)
                gain = cost - self._cost(trial, self.residuals(trial), weights)
                if gain > 0:
                    x, residuals, cost = trial, self.residuals(trial), cost - gain
                    break
                damping = 4 * damping + self._pull
            if gain < tolerance * cost:
                break
        return x

    @cached_property
    def _at_start(self) -> tuple[Array, Array]:
        return self.residuals(self._start), self.slopes(self._start, self._difference)

    def _solved(self, x: Array) -> Array:
        """The residuals, with NaN for failures. The last are kept, since their slopes are asked for next."""
        if not np.array_equal(x, self._latest[0]):
            self._latest = (x.copy(), self._residuals_of(self.values(x)))
        return self._latest[1]

    def _weighted_loss(self, z: Array, weights: Array) -> tuple[Array, Array]:
        """Each residual's share of weight · ρ and of weight · dρ/dz, where z = (residual/loss_scale)²."""
        value, slope, _ = self._loss(np.bincount(self._miss, z) / self._miss_sizes)
        shares = weights / self._miss_sizes
        return (shares * value)[self._miss], (shares * slope)[self._miss]

    def _cost(self, x: Array, residuals: Array, weights: Array) -> float:
        losses, _ = self._weighted_loss((residuals / self._loss_scale) ** 2, weights)
        return float(self._loss_scale**2 * losses.sum() + self._pull @ (x - 1) ** 2) / 2

    def _linear_answer(
        self, x: Array, residuals: Array, slopes: Array, weights: Array, damping: Array
    ) -> Array:
        """Reweighted least squares within the bounds, with the residuals taken as linear in x."""
        move = np.zeros(len(x))
        for _ in range(_REWEIGHTINGS):
            _, reweighted = self._weighted_loss(
                ((residuals + slopes @ move) / self._loss_scale) ** 2, weights
            )
            weighted = slopes.T * reweighted
            root = np.linalg.cholesky(weighted @ slopes + np.diag(self._pull + damping))
            target = -np.linalg.solve(root, weighted @ residuals + self._pull * (x - 1))
            move = lsq_linear(root.T, target, (self._lower - x, self._upper - x), method="bvls").x
        return x + move
