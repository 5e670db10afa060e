"""Johnson and Huang's calibration and its inverse, for one type of member (Kang et al. 2015, §4–6)."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.specimens.batch import Batch
from cfst_validation.codes.method import NOMINAL, Factors
from cfst_validation.reliability.input_scatter import InputScatter
from cfst_validation.reliability.lognormal import LognormalResistance
from cfst_validation.reliability.resistance import Predictor
from cfst_validation.reliability.variables import CHARACTERISTIC_FRACTILE, characteristic, log_deviation
from cfst_validation.scoring.predictors import measured_peaks

FACTOR_RANGE = (0.02, 3.0)
_FIRST_GUESS = 0.8
_BRACKET_STEP = 1.4


def finite_mean(values: Array) -> float:
    """The mean over the tests that have a value, or NaN if none has."""
    found = values[np.isfinite(values)]
    return float(found.mean()) if len(found) else math.nan


class Group:
    """Tests that share one bias and one error term."""

    def __init__(self, tests: Batch, predictor: Predictor, scatter: InputScatter) -> None:
        self._tests, self._predictor, self._scatter = tests, predictor, scatter
        self._at_means = predictor.resistance(tests)
        self._at_characteristic = predictor.resistance(characteristic(tests, scatter.cov))
        self.unfactored = self.fitted(NOMINAL)

    def fitted(self, factors: Factors) -> LognormalResistance:
        """Bias and scatter of g(x, Θ). With factors other than 1 this is the re-analysis of §6.3."""
        V_rt = self._scatter.V_rt(self._predictor, self._tests, factors)
        return LognormalResistance(measured_peaks(self._tests), self._at_means(factors), V_rt)

    def indices(self, factors: Factors, fitted: LognormalResistance | None = None) -> Array:
        """Each test's β under the given factors; their mean is Eq. 22."""
        return (fitted or self.unfactored).indices(self._at_characteristic(factors))

    def calibrate(self, beta: float, phi: float | None = None, phi_c: float | None = None) -> Factors:
        """The factors for a target β, keeping one that is given. NaN where none can reach it."""
        if phi is None and phi_c is None:
            return self._calibrate_both(beta)

        def with_free(value: float) -> Factors:
            return Factors(value if phi is None else phi, value if phi_c is None else phi_c)

        # The paper averages a factor solved test by test. That misses the target, because a test
        # in which the free material carries little asks for a huge or a negative one.
        def surplus(value: float) -> float:
            return finite_mean(self.indices(with_free(value))) - beta

        near, sign = _FIRST_GUESS, np.sign(surplus(_FIRST_GUESS))
        while near not in FACTOR_RANGE and np.isfinite(sign):
            far = float(np.clip(near * _BRACKET_STEP**sign, *FACTOR_RANGE))
            if surplus(far) * sign <= 0:
                return with_free(brentq(surplus, near, far, xtol=1e-6) if sign else near)
            near = far
        return with_free(math.nan)

    def _calibrate_both(self, beta: float) -> Factors:
        """Eqs. 17–20: a factor for each material, times a model factor averaged over the tests."""
        phi_ms, phi_mc = (
            math.exp((CHARACTERISTIC_FRACTILE - beta) * log_deviation(self._scatter.cov[name]))
            for name in ("fy", "fc")
        )
        r_d = self.unfactored.design_values(beta)

        def excess(phi_m: Array, index: AnyArray) -> Array:
            # The search asks only about the tests that have not yet converged.
            tests, each = index.astype(int), np.ones(len(r_d))
            each[tests] = phi_m
            return (self._at_characteristic(Factors(each * phi_ms, each * phi_mc)) / r_d - 1)[tests]

        found = find_root(excess, FACTOR_RANGE, args=(np.arange(len(r_d)),), tolerances={"fatol": 1e-8})
        phi_m = finite_mean(np.where(found.success, found.x, np.nan))
        return Factors(phi_m * phi_ms, phi_m * phi_mc)
