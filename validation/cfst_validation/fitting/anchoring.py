"""Updating a model from a few tests of one programme.

Programmes differ from one another more than the tests within one do. That difference is taken as three
unknown factors, on fy, fc and the bow. Their logarithms have a normal prior, and each test's error about
the programme's own model follows Student's t, unless it is a blunder. So a wild test is discounted.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.scoring.predictors import measured_peaks, predict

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
_SETTLED = 0.005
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
    for _ in range(200):
        unknown = np.einsum("ij,jk,ik->i", slopes, covariance, slopes)
        misfit = ((errors - slopes @ mean) ** 2 + unknown) / scales**2
        spread = np.sqrt(unknown + (noise * scales) ** 2)
        density = _student((errors - slopes @ mean) / spread, prior.tails) / spread
        sound = density / (density + prior.blunders)
        weights = sound * (prior.tails + 1) / (prior.tails + misfit / noise**2)
        precision = weights / (noise * scales) ** 2
        covariance = np.linalg.inv(identity + slopes.T * precision @ slopes)
        last, mean = (*mean, noise), covariance @ (slopes.T * precision @ errors)
        noise = float(np.sqrt((prior.weight + weights @ misfit) / (prior.weight + sound.sum())))
        if np.allclose(last, (*mean, noise), rtol=0, atol=1e-6):
            break
    return Posterior(mean, covariance, np.minimum(weights, 1.0), noise)


def anchor_on(tests: Sequence[Specimen], model: Model, prior: Prior = PRIOR) -> Anchoring:
    """Each test must have a measured peak, and one that the model can predict."""
    start = np.array([model.parameters[name] for name in FACTORS])
    lowest, highest = np.array([model.bounds[name] for name in FACTORS]).T

    def moved(shifts: Array) -> Model:
        values = np.clip(start * np.exp(shifts * prior.between), lowest, highest)
        return model.replace(
            name=f"{model.name}-anchored", parameters=dict(zip(FACTORS, values, strict=True))
        )

    def log_peaks(shifts: Array) -> Array:
        return np.log(predict(tests, model=moved(shifts)).predicted)

    measured, shifts = measured_peaks(tests), np.zeros(len(FACTORS))
    scales = np.array(
        [prior.within_stubs if t.member_type == "stub" else prior.within_members for t in tests]
    )
    before = now = log_peaks(shifts)
    # Gauss–Newton: the solver is replaced by its slopes, until the estimate stops moving.
    for count in range(_MOST_STEPS):
        stepped = np.transpose([log_peaks(shifts + step) for step in _SLOPE_STEP * np.eye(len(FACTORS))])
        # A test that has no answer here has no slope, and so no say in this step.
        slopes = np.nan_to_num((stepped - now[:, None]) / _SLOPE_STEP)
        errors = np.log(measured) - np.where(np.isnan(now), before, now) + slopes @ shifts
        posterior = update(slopes, errors, scales, prior)
        change = (posterior.mean - shifts) / (1 if count < 4 else 2)
        shifts = shifts + change
        now = log_peaks(shifts)
        if np.abs(slopes @ change).max() < _SETTLED:
            break
    unknown = np.einsum("ij,jk,ik->i", slopes, posterior.covariance, slopes)
    half_widths = prior.reach * np.sqrt(unknown + (posterior.noise * scales) ** 2)
    anchored = _with_intervals(moved(shifts), model, tests, half_widths)
    return Anchoring(anchored, measured, np.exp(before), np.exp(now), posterior.weights)


def _with_intervals(anchored: Model, base: Model, tests: Sequence[Specimen], half_widths: Array) -> Model:
    """Only a kind of member that was tested gets a new interval, and only if the base model had one."""
    if base._scatter is None:
        return anchored
    ratios = dict(base._scatter.ratios)
    groups = [(test.family, test.member_type) if test.shape in _PLAIN_SHAPES else None for test in tests]
    for group in ratios.keys() & set(filter(None, groups)):
        half_width = np.mean(half_widths[[each == group for each in groups]])
        ratios[group] = (round(float(np.exp(-half_width)), 4), round(float(np.exp(half_width)), 4))
    return replace(anchored, _scatter=base._scatter._replace(ratios=ratios), _anchored=True)
