"""Standard errors of a robust fit, and which parameters the tests cannot tell apart."""

from dataclasses import dataclass

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_validation.fitting.losses import Loss

# A parameter has no effect if a change of its own size moves no residual by this much.
NO_EFFECT = 1e-3
# It cannot be told from the others if they can mimic all but this share of its effect.
LEAST_OWN_EFFECT = 0.02


@dataclass(frozen=True)
class Uncertainty:
    """Per parameter, in the Jacobian's units. `errors` is infinite where `inert` or `confounded`."""

    errors: Array
    correlation: Array
    inert: AnyArray
    confounded: AnyArray


def uncertainty(
    jacobian: Array,
    residuals: Array,
    *,
    weights: Array,
    tests: AnyArray,
    programmes: AnyArray,
    loss: Loss,
    loss_scale: float,
) -> Uncertainty:
    """Sandwich estimate for an M-estimator (Huber 1967), from the tests alone.

    `tests` and `programmes` say where each residual comes from. Each error is the larger of two: with the
    tests independent, and with the errors of a programme shared (Liang & Zeger 1986).
    """
    count = jacobian.shape[1]
    inert = np.abs(jacobian).max(axis=0) < NO_EFFECT
    errors, correlation = np.full(count, np.inf), np.full((count, count), np.nan)
    confounded = np.zeros(count, dtype=bool)
    if inert.all():
        return Uncertainty(errors, correlation, inert, confounded)

    norms = np.sqrt(weights @ jacobian[:, ~inert] ** 2)
    J = jacobian[:, ~inert] / norms
    inverse = np.linalg.inv(J.T @ (weights[:, None] * J) + 1e-10 * np.eye(len(norms)))
    confounded[~inert] = np.diag(inverse) > LEAST_OWN_EFFECT**-2
    spread = np.sqrt(np.diag(inverse))
    correlation[np.ix_(~inert, ~inert)] = inverse / np.outer(spread, spread)

    spare = len(residuals) - len(norms)
    if spare < 1:
        return Uncertainty(np.where(inert | confounded, np.inf, np.nan), correlation, inert, confounded)
    z = (residuals / loss_scale) ** 2
    _, slope, bend = loss(z)
    influence = slope * residuals
    # The floor keeps a redescending loss from dividing by nothing when most tests are far off.
    stiffness = max(
        np.average(slope + 2 * z * bend, weights=weights), 0.1 * np.average(slope, weights=weights)
    )
    leverage = (weights[:, None] * J) @ inverse / stiffness
    variance = _variances(influence, tests) @ leverage**2 * len(residuals) / spare
    names, index = np.unique(programmes, return_inverse=True)
    if len(names) > 1:
        shifts = np.zeros((len(names), len(norms)))
        np.add.at(shifts, index, influence[:, None] * leverage)
        variance = np.maximum(variance, (shifts**2).sum(axis=0) * len(names) / (len(names) - 1))
    errors[~inert] = np.sqrt(variance) / norms
    errors[confounded] = np.inf
    return Uncertainty(errors, correlation, inert, confounded)


def _variances(influence: Array, tests: AnyArray) -> Array:
    """Each residual's variance: pooled over the peaks, and along a curve raised for serial correlation."""
    sizes = np.bincount(tests)
    variances = np.zeros_like(influence)
    single = sizes[tests] == 1
    if single.any():
        variances[single] = np.mean(influence[single] ** 2)
    for test in np.flatnonzero(sizes > 1):
        along = influence[tests == test]
        if along.any():
            lag_1 = max(along[1:] @ along[:-1] / (along @ along), 0.0)
            variances[tests == test] = np.mean(along**2) * min((1 + lag_1) / (1 - lag_1), len(along))
    return variances
