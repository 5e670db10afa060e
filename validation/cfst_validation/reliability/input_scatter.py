"""Vrt: how much a resistance scatters because its inputs do."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from cfst_common.arrays import Array
from cfst_common.errors import InputError, unknown_name
from cfst_fibre.specimens.batch import Batch
from cfst_validation.codes.method import Factors
from cfst_validation.reliability.resistance import Predictor
from cfst_validation.reliability.variables import log_deviation, scaled

WAYS = ("moments", "monte-carlo")
_SAMPLE_LIMITS = (20, 100_000)
_ROWS_AT_ONCE = 4000


@dataclass(frozen=True, kw_only=True)
class InputScatter:
    """`cov` of each variable, and the way (`vrt`) in which it is carried through to the resistance."""

    cov: Mapping[str, float]
    vrt: str = "moments"
    samples: int = 200
    seed: int = 0

    def __post_init__(self) -> None:
        if self.vrt not in WAYS:
            raise unknown_name("vrt", self.vrt, WAYS)
        fewest, most = _SAMPLE_LIMITS
        if not isinstance(self.samples, Integral) or not fewest <= self.samples <= most:
            raise InputError(f"samples = {self.samples!r} must be a whole number from {fewest} to {most:,}")
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError(f"seed = {self.seed!r} must be a whole number, 0 or more")

    def __str__(self) -> str:
        drawn = f"Monte Carlo ({self.samples:,} samples, seed {self.seed})"
        return "first-order moments" if self.vrt == "moments" else drawn

    def V_rt(self, predictor: Predictor, tests: Batch, factors: Factors) -> Array:
        """Each test's coefficient of variation; NaN if any of its variations has no answer."""
        if self.vrt == "monte-carlo":
            g = self._resistances(predictor, tests, factors, self._draws())
            return g.std(axis=1) / g.mean(axis=1)
        # Slopes over ±1 standard deviation: a tangent would be meaningless where a formula steps.
        steps = np.diag(list(self.cov.values()))
        g = self._resistances(predictor, tests, factors, 1 + np.vstack([0 * steps[:1], steps, -steps]))
        up, down = np.split(g[:, 1:], 2, axis=1)
        return np.linalg.norm((up - down) / 2, axis=1) / g[:, 0]

    def _draws(self) -> Array:
        """Independent lognormal multipliers with a mean of 1, the same for every test.

        The underlying normals are shifted and whitened to their exact mean and covariance, which
        removes most of the sampling error.
        """
        z = np.random.default_rng(self.seed).standard_normal((self.samples, len(self.cov)))
        z -= z.mean(axis=0)
        z = np.linalg.solve(np.linalg.cholesky(z.T @ z / self.samples), z.T).T
        sigma = np.array([log_deviation(cov) for cov in self.cov.values()])
        return np.exp(sigma * z - sigma**2 / 2)

    def _resistances(self, predictor: Predictor, tests: Batch, factors: Factors, multipliers: Array) -> Array:
        """A row for each test, a column for each set of multipliers."""
        step = max(_ROWS_AT_ONCE // len(multipliers), 1)
        parts = []
        for first in range(0, len(tests), step):
            some = np.arange(first, min(first + step, len(tests)))
            scales = dict(zip(self.cov, np.tile(multipliers.T, len(some)), strict=True))
            varied = scaled(tests[some.repeat(len(multipliers))], **scales)
            parts.append(predictor.resistance(varied)(factors))
        return np.concatenate(parts).reshape(len(tests), -1)
