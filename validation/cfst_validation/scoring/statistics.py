"""How well predictions match tests."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

from cfst_common.arrays import AnyArray, Array

RESAMPLES = 2000
FEWEST_PROGRAMMES = 5


@dataclass(frozen=True)
class Summary:
    """Statistics of one set of predictions; NaN where there are too few rows.

    n, failed: rows that were scored, and rows that lack a measurement or a prediction.
    mean, median, cov: of measured/predicted; cov is the sample standard deviation over the mean.
    mape: mean of |predicted − measured|/measured, in %.
    within_10: share of the scored rows on which that error is at most 10 %, in %.
    """

    n: int
    failed: int
    mean: float
    median: float
    cov: float
    mape: float
    within_10: float


def scored(measured: Array, predicted: Array) -> AnyArray:
    """Which rows have both a measurement and a prediction."""
    return np.isfinite(measured) & np.isfinite(predicted) & (measured > 0) & (predicted > 0)


def percentage_errors(measured: Array, predicted: Array) -> Array:
    """100 (predicted − measured)/measured: positive where the prediction is unsafe."""
    return 100 * (predicted - measured) / measured


def summarise(measured: ArrayLike, predicted: ArrayLike) -> Summary:
    tests, predictions = np.asarray(measured, dtype=float), np.asarray(predicted, dtype=float)
    used = scored(tests, predictions)
    n = int(used.sum())
    if n == 0:
        return Summary(0, len(used), *[math.nan] * 5)
    ratio = tests[used] / predictions[used]
    error = np.abs(percentage_errors(tests[used], predictions[used]))
    return Summary(
        n=n,
        failed=len(used) - n,
        mean=float(ratio.mean()),
        median=float(np.median(ratio)),
        cov=float(ratio.std(ddof=1) / ratio.mean()) if n > 1 else math.nan,
        mape=float(error.mean()),
        within_10=float(100 * np.mean(error <= 10 + 1e-9)),
    )


def mean_interval(values: Array, programmes: AnyArray) -> tuple[float, float] | None:
    """A 95 % interval of the mean, or None if there are too few programmes to give one.

    Tests from one laboratory share their errors, so the bootstrap draws whole programmes.
    """
    names, index = np.unique(programmes, return_inverse=True)
    if len(names) < FEWEST_PROGRAMMES:
        return None
    totals, counts = np.bincount(index, values), np.bincount(index)
    draws = np.random.default_rng(0).integers(len(names), size=(RESAMPLES, len(names)))
    # Plain percentiles are too narrow for a few programmes, so they are widened to match Student's t.
    tail = ndtr(math.sqrt(len(names) / (len(names) - 1)) * stdtrit(len(names) - 1, 0.025))
    low, high = np.quantile(totals[draws].sum(axis=1) / counts[draws].sum(axis=1), [tail, 1 - tail])
    return float(low), float(high)


def ranking(errors: Mapping[str, Array], programmes: AnyArray, thing: str, measure: str) -> str:
    """Which predictor has the least mean error on the same things, and whether its lead is beyond chance."""
    best, *others = sorted(errors, key=lambda name: errors[name].mean())
    things = f"{len(programmes):,} {thing}{'s' if len(programmes) > 1 else ''}"
    if not others:
        return f"On {things}, {best} has a {measure} of {errors[best].mean():.1f} %."
    second = others[0]
    order = (
        f"On the {things} that all score, {best} has the least {measure}, "
        f"{errors[best].mean():.1f} %; next is {second}, {errors[second].mean():.1f} %."
    )
    if np.allclose(errors[best], errors[second], rtol=0, atol=1e-3):
        return f"{order} Their predictions are the same."
    interval = mean_interval(errors[second] - errors[best], programmes)
    if interval is None:
        return f"{order} There are too few programmes to say if the lead would hold elsewhere."
    holds = "holds across programmes" if interval[0] > 0 else "could be chance"
    return f"{order} The lead {holds} (95 % interval {interval[0]:.1f} to {interval[1]:.1f} points)."
