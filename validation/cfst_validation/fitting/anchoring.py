"""Updating a model from a few tests of one programme.

Programmes differ from one another more than the tests within one do. That difference is taken as three
unknown factors, on fy, fc and the bow. Their logarithms have a normal prior, and each test's error about
the programme's own model follows Student's t, unless it is a blunder. So a wild test is discounted.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.setups.dispatch import Rows
from cfst_validation.properties import Properties, families, has_own_laws, properties_of
from cfst_validation.scoring.predictors import PeakPredictor

FACTORS = ("fy_factor", "fc_factor", "bow_factor")


class Prior(NamedTuple):
    """The scatter between and within programmes, on a logarithmic scale."""

    between: tuple[float, float, float] = (0.11, 0.16, 1.5)  # the standard deviation of each factor
    within_stubs: float = 0.05  # the scale of Student's t
    within_members: float = 0.07
    tails: float = 4.0  # its degrees of freedom
    weight: float = 8.0  # how many tests these two scales are worth, against the programme's own scatter
    blunders: float = 0.02  # their density for each unit of logarithmic error, over that of sound tests
    reach: float = 2.35  # half the width of a 90 % interval, in units of the predicted scale


# Chosen by trials on the programmes of the Composite Column Database; see docs/theory/fitting.md.
PRIOR = Prior()

_SLOPE_STEP = 0.3  # in standard deviations of the prior
_MOST_STEPS = 12
_WHOLE_STEPS = 4  # later ones are halved, in case the estimate swings to and fro
_SETTLED = 0.005
_MOST_UPDATES = 200
_PLAIN_SHAPES = ("circular", "square", "rectangular")


class Posterior(NamedTuple):
    """The factors are in standard deviations of the prior."""

    mean: Array
    covariance: Array
    weights: Array  # of each test: about 1, or near 0 for a wild one
    noise: float  # the programme's own scatter, over the usual


@dataclass(frozen=True)
class Anchoring:
    """The anchored model, with each test's peak as measured and as predicted before and after."""

    model: Model
    measured: Array
    before: Array
    after: Array
    weights: Array


def _student(x: Array, tails: float) -> Array:
    peak = math.gamma((tails + 1) / 2) / math.gamma(tails / 2) / math.sqrt(math.pi * tails)
    return peak * (1 + x**2 / tails) ** (-(tails + 1) / 2)


def update(slopes: Array, errors: Array, scales: Array, prior: Prior) -> Posterior:
    """The variational posterior of errors = slopes @ factors + scales × noise × Student's t."""
    identity = np.eye(slopes.shape[1])
    mean, covariance, noise = np.zeros(len(identity)), identity, 1.0
    for _ in range(_MOST_UPDATES):
        unknown = np.einsum("ij,jk,ik->i", slopes, covariance, slopes)
        misfit = ((errors - slopes @ mean) ** 2 + unknown) / scales**2
        spread = np.sqrt(unknown + (noise * scales) ** 2)
        density = _student((errors - slopes @ mean) / spread, prior.tails) / spread
        sound = density / (density + prior.blunders)
        weights = sound * (prior.tails + 1) / (prior.tails + misfit / noise**2)
        precision = weights / (noise * scales) ** 2
        covariance = np.linalg.inv(identity + slopes.T * precision @ slopes)
        last = (*mean, noise)
        mean = covariance @ (slopes.T * precision @ errors)
        noise = float(np.sqrt((prior.weight + weights @ misfit) / (prior.weight + sound.sum())))
        if np.allclose(last, (*mean, noise), rtol=0, atol=1e-6):
            break
    return Posterior(mean, covariance, np.minimum(weights, 1.0), noise)


def anchor_on(rows: Rows, model: Model, prior: Prior = PRIOR) -> Anchoring:
    """Each test must have a measured peak, and one that the model can predict.

    A section with its own laws is predicted too, but says nothing about the model, and so has no weight.
    """
    tests = Batch.of(rows)
    predict, properties, weighed = PeakPredictor(tests), properties_of(tests), ~has_own_laws(tests)
    start = np.array([model.parameters[name] for name in FACTORS])
    lowest, highest = np.array([model.bounds[name] for name in FACTORS]).T

    def moved(shifts: Array) -> Model:
        values = np.clip(start * np.exp(shifts * prior.between), lowest, highest)
        return model.replace(
            name=f"{model.name}-anchored", parameters=dict(zip(FACTORS, values, strict=True))
        )

    def log_peaks(shifts: Array) -> Array:
        return np.log(predict(moved(shifts)).predicted)

    measured, shifts = predict.measured, np.zeros(len(FACTORS))
    scales = np.where(properties.member_type == "stub", prior.within_stubs, prior.within_members)
    before = now = log_peaks(shifts)
    # Gauss–Newton: the solver is replaced by its slopes, until the estimate stops moving.
    for count in range(_MOST_STEPS):
        stepped = np.transpose([log_peaks(shifts + step) for step in _SLOPE_STEP * np.eye(len(FACTORS))])
        # A test that has no answer here has no slope, and so no say in this step.
        slopes = np.nan_to_num((stepped - now[:, None]) / _SLOPE_STEP)
        errors = np.log(measured) - np.where(np.isnan(now), before, now) + slopes @ shifts
        posterior = update(slopes[weighed], errors[weighed], scales[weighed], prior)
        change = posterior.mean - shifts
        if count >= _WHOLE_STEPS:
            change /= 2
        shifts = shifts + change
        now = log_peaks(shifts)
        if np.abs(slopes @ change).max() < _SETTLED:
            break
    unknown = np.einsum("ij,jk,ik->i", slopes, posterior.covariance, slopes)
    half_widths = prior.reach * np.sqrt(unknown + (posterior.noise * scales) ** 2)
    anchored = _with_intervals(moved(shifts), model, properties, half_widths)
    weights = np.zeros(len(tests))
    weights[weighed] = posterior.weights
    return Anchoring(anchored, measured, np.exp(before), np.exp(now), weights)


def _with_intervals(anchored: Model, base: Model, tests: Properties, half_widths: Array) -> Model:
    """Only a kind of member that was tested gets a new interval, and only if the base model had one."""
    if base._scatter is None:
        return anchored
    ratios = dict(base._scatter.ratios)
    tested_families = np.where(np.isin(tests.shape, _PLAIN_SHAPES), families(tests.shape), "")
    for family, member_type in ratios:
        own = (tested_families == family) & (tests.member_type == member_type)
        if own.any():
            low, high = np.exp(np.array([-1, 1]) * half_widths[own].mean()).tolist()
            ratios[family, member_type] = (round(low, 4), round(high, 4))
    return replace(anchored, _scatter=base._scatter._replace(ratios=ratios), _anchored=True)
