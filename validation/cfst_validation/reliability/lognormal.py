"""A lognormal resistance fitted to tests: Kang et al. 2015, Eqs. 7–13 and 21."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import nct

from cfst_common.arrays import Array

_CONFIDENCE = 0.75
_BETA_GRID = np.linspace(-5, 15, 201)


def fractile_factor(beta: ArrayLike, n: int) -> Array:
    """kd: deviations below the mean of n tests at which the fractile Φ(−β) lies, at 75 % confidence."""
    return nct.ppf(_CONFIDENCE, n - 1, np.asarray(beta) * math.sqrt(n)) / math.sqrt(n)


class LognormalResistance:
    """`b` and `V_delta` belong to the group of tests; `delta`, `V_rt` and `V_r` have an entry for each."""

    def __init__(self, measured: Array, predicted: Array, V_rt: Array) -> None:
        ratio = measured / predicted
        self.n = int(np.isfinite(ratio).sum())
        self.b = float(np.nanmean(ratio))
        self.delta = ratio / self.b
        self.V_delta = float(np.nanstd(self.delta, ddof=1))
        self.V_rt = V_rt
        self.V_r = np.hypot(self.V_delta, V_rt)
        self._sigma = np.sqrt(np.log1p(self.V_r**2))
        self._median = self.b * predicted * np.exp(-(self._sigma**2) / 2)

    def _k(self, beta: Array, k_d: Array) -> Array:
        """Eq. 13, with a row for each test and a column for each β."""
        tested = ((self.V_delta / self.V_r) ** 2)[:, None]
        return tested * k_d + (1 - tested) * beta

    def design_values(self, beta: float) -> Array:
        """rd of Eq. 12."""
        k = self._k(np.array(beta), fractile_factor(beta, self.n))[:, 0]
        return self._median * np.exp(-k * self._sigma)

    @cached_property
    def _k_grid(self) -> Array:
        return self._k(_BETA_GRID, fractile_factor(_BETA_GRID, self.n))

    def indices(self, design: Array) -> Array:
        """The β at which each test's rd equals its factored resistance (Eq. 21)."""
        k = np.log(self._median / design) / self._sigma
        # k(β) rises almost straight, so interpolation inverts it, and the end segments carry on.
        right = np.clip((self._k_grid < k[:, None]).sum(axis=1), 1, len(_BETA_GRID) - 1)
        rows = np.arange(len(k))
        low, high = self._k_grid[rows, right - 1], self._k_grid[rows, right]
        return _BETA_GRID[right - 1] + (k - low) / (high - low) * (_BETA_GRID[1] - _BETA_GRID[0])
