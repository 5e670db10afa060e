"""Fit a model's parameters to tests, and cross-validate the fit by whole programmes.

parameters = choose_parameters(model, {"k1": (2, 6), "fc_factor": None})
evidence = Evidence(rows, weights=weights)
options = FitOptions(loss="soft_l1", loss_scale=0.05, pull=0.1)
estimate = fit_model(model, parameters, evidence, options)
held_out = cross_validate(model, parameters, evidence, options, folds=5, seed=0)
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from scipy.optimize import least_squares

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError, NotCoveredError, unknown_name
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import check_number, check_positive
from cfst_validation.fitting.evidence import Evidence
from cfst_validation.fitting.losses import LOSSES
from cfst_validation.fitting.uncertainty import Uncertainty, uncertainty
from cfst_validation.scoring.predictors import measured_peaks

Bounds = tuple[float | None, float | None]

# Difference steps, as shares of a parameter's scale. They stand well clear of the solvers' 1e-6 noise.
SEARCH_STEP = 1e-3
ERROR_STEP = 1e-2
# What a test costs once trial values make it fail, so that the fit cannot gain by losing it.
FAILURE_RESIDUAL = 2.0


@dataclass(frozen=True)
class Parameter:
    name: str
    start: float
    low: float = -math.inf
    high: float = math.inf

    @property
    def scale(self) -> float:
        """The size of a large change: the start value, or a tenth of the range if it starts near zero."""
        width = self.high - self.low
        if math.isinf(width):
            return abs(self.start) or 1.0
        return min(max(abs(self.start), min(width / 10, 1.0)), width)


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """How to fit.

    loss, loss_scale: one of LOSSES, and the relative miss beyond which a test starts to count for less.
    pull: towards the start values, for all parameters or by name. At 1, moving a parameter by a share of
        its scale costs as much as missing one test by that share under the linear loss.
    tolerance: the search ends when a step lowers the loss by less than this share, or after `max_steps`.
    jobs: threads that share the derivatives.
    """

    loss: str = "soft_l1"
    loss_scale: float = 0.05
    pull: float | Mapping[str, float] = 0.0
    tolerance: float = 1e-5
    max_steps: int = 60
    jobs: int = 1

    def __post_init__(self) -> None:
        if self.loss not in LOSSES:
            raise unknown_name("loss", self.loss, LOSSES)
        check_number("loss_scale", self.loss_scale)
        if not 1e-4 <= self.loss_scale <= 1:
            raise InputError(f"loss_scale = {self.loss_scale:g} must lie between 0.0001 and 1 (0.05 is 5 %)")
        for pull in self.pull.values() if isinstance(self.pull, Mapping) else [self.pull]:
            if pull != 0:
                check_positive("pull", pull)
        check_positive("jobs", self.jobs)


@dataclass(frozen=True)
class Estimate:
    """A fitted model.

    errors: standard errors; infinite for a parameter that the tests do not determine.
    flags: what to know about each parameter, or "".
    residuals, start_residuals: of the fitted and the first model, laid out as `Evidence.misses` does.
    unused: why each test that the first model could not predict took no part, by index.
    failures: how many of those the model does cover, or should.
    warnings: each test's, under the fitted model.
    """

    model: Model
    values: dict[str, float]
    errors: dict[str, float]
    flags: dict[str, str]
    correlation: Array
    residuals: Array
    start_residuals: Array
    unused: dict[int, str]
    failures: int
    converged: bool
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class CrossValidation:
    """Every test as predicted by a fit that never saw its programme.

    fold: the fold in which each test was left out.
    predicted: each row's peak, NaN where it failed. `residuals` has the curves' too.
    values: the parameters fitted in each fold.
    """

    fold: AnyArray
    predicted: Array
    residuals: Array
    values: list[dict[str, float]]
    converged: bool


def choose_parameters(model: Model, chosen: Iterable[str] | Mapping[str, Bounds | None]) -> list[Parameter]:
    """The named parameters, from the model's values. A bound that is not given is the model's own."""
    parameters = []
    for name, bounds in (chosen if isinstance(chosen, Mapping) else dict.fromkeys(chosen)).items():
        if name not in model.parameters:
            raise unknown_name(f"parameter of {model.name}", name, model.parameters)
        own_low, own_high = model.bounds.get(name, (-math.inf, math.inf))
        try:
            low, high = (None, None) if bounds is None else bounds
            low, high = own_low if low is None else float(low), own_high if high is None else float(high)
        except (TypeError, ValueError):
            raise InputError(f"{name}: bounds must be a pair (low, high), not {bounds!r}") from None
        if not low < high:
            raise InputError(f"{name}: the lower bound {low:g} must be under the upper bound {high:g}")
        if low < own_low or high > own_high:
            raise InputError(f"{name}: bounds must lie within the model's own, {own_low:g} to {own_high:g}")
        parameters.append(Parameter(name, min(max(model.parameters[name], low), high), low, high))
    if not parameters:
        raise InputError(
            f"name at least one parameter to fit; {model.name} has {', '.join(model.parameters)}"
        )
    return parameters


def fit_model(
    model: Model, parameters: Sequence[Parameter], evidence: Evidence, options: FitOptions | None = None
) -> Estimate:
    """Minimise the weighted loss within the bounds, and say how well each parameter is determined."""
    problem = _Problem(model, parameters, evidence, options or FitOptions())
    x, converged = problem.minimise()
    spread = problem.uncertainty(x)
    values = problem.values(x)
    fitted = problem.model_at(x)
    misses = evidence.misses(fitted)
    return Estimate(
        model=fitted,
        values=values,
        errors=dict(zip(values, (spread.errors * problem.scales).tolist(), strict=True)),
        flags={p.name: _flag(i, parameters, values[p.name], spread) for i, p in enumerate(parameters)},
        correlation=spread.correlation,
        residuals=misses.residuals,
        start_residuals=problem.start.residuals,
        unused=problem.unused(),
        failures=sum(status not in ("ok", NotCoveredError.status) for status in problem.start.status),
        converged=converged,
        warnings=misses.warnings,
    )


def check_folds(folds: int, seed: int) -> None:
    if not isinstance(folds, Integral) or folds < 2:
        raise InputError(f"folds = {folds!r} must be a whole number, 2 or more")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed = {seed!r} must be a whole number, 0 or more")


def assign_folds(groups: AnyArray, folds: int, seed: int) -> AnyArray:
    """A fold for each test, with every group in one fold. Groups, shuffled, join the smallest fold so far."""
    check_folds(folds, seed)
    names, index, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    if len(names) < 2:
        raise InputError("cross-validation needs at least two programmes, named in the column `source`")
    totals = np.zeros(min(folds, len(names)), dtype=int)
    fold_of_group = np.empty(len(names), dtype=int)
    for group in np.random.default_rng(seed).permutation(len(names)):
        fold_of_group[group] = totals.argmin()
        totals[fold_of_group[group]] += sizes[group]
    return fold_of_group[index]


def cross_validate(
    model: Model,
    parameters: Sequence[Parameter],
    evidence: Evidence,
    options: FitOptions | None = None,
    *,
    folds: int = 5,
    seed: int = 0,
    progress: Callable[[], object] | None = None,
) -> CrossValidation:
    """Refit from the start values with each fold left out, and predict that fold, zero weights included."""
    fold = assign_folds(evidence.groups, folds, seed)
    residuals = np.full(len(evidence.test_of_residual), np.nan)
    values, converged = [], True
    for left_out in (fold == number for number in range(fold.max() + 1)):
        problem = _Problem(model, parameters, evidence.subset(~left_out), options or FitOptions())
        x, settled = problem.minimise()
        misses = evidence.subset(left_out).misses(problem.model_at(x))
        residuals[left_out[evidence.test_of_residual]] = misses.residuals
        values.append(problem.values(x))
        converged &= settled
        if progress is not None:
            progress()
    predicted = measured_peaks(evidence.rows) * np.exp(residuals[: len(evidence.rows)])
    return CrossValidation(fold, predicted, residuals, values, converged)


class _Problem:
    """The fit in scaled variables, x = 1 + (value − start)/scale."""

    def __init__(
        self, model: Model, parameters: Sequence[Parameter], evidence: Evidence, options: FitOptions
    ) -> None:
        self.model, self.evidence, self.options = model, evidence, options
        self.names = [p.name for p in parameters]
        self.starts, self.scales, self.lows, self.highs = np.array(
            [(p.start, p.scale, p.low, p.high) for p in parameters], dtype=float
        ).T
        self.bounds = tuple(1 + (limit - self.starts) / self.scales for limit in (self.lows, self.highs))
        pull = options.pull if isinstance(options.pull, Mapping) else dict.fromkeys(self.names, options.pull)
        for name in set(pull) - set(self.names):
            raise unknown_name("parameter to pull", name, self.names)
        self.pull = np.sqrt([pull.get(name, 0.0) for name in self.names])
        self.start = evidence.misses(self.model_at(np.ones(len(parameters))))
        self.used = np.isfinite(self.start.residuals) & (evidence.residual_weights > 0)
        if not self.used.any():
            reasons = Counter(self.unused().values()).most_common(1)
            raise InputError("there is no test to fit to" + (f": {reasons[0][0]}" if reasons else ""))
        self.weights = evidence.residual_weights[self.used]
        self._latest = (np.empty(0), np.empty(0))

    def unused(self) -> dict[int, str]:
        solved = set(self.evidence.test_of_residual[np.isfinite(self.start.residuals)].tolist())
        return {test: why for test, why in enumerate(self.start.messages) if test not in solved}

    def values(self, x: Array) -> dict[str, float]:
        values = np.clip(self.starts + (x - 1) * self.scales, self.lows, self.highs)
        return dict(zip(self.names, values.tolist(), strict=True))

    def model_at(self, x: Array) -> Model:
        return self.model.replace(parameters=self.values(x))

    def minimise(self) -> tuple[Array, bool]:
        found = least_squares(
            lambda x: np.r_[np.nan_to_num(self._recall(x), nan=FAILURE_RESIDUAL), self.pull * (x - 1)],
            np.ones(len(self.names)),
            jac=lambda x: np.vstack([self._jacobian(x, SEARCH_STEP), np.diag(self.pull)]),
            bounds=self.bounds,
            loss=self._loss,
            f_scale=self.options.loss_scale,
            ftol=self.options.tolerance,
            xtol=1e-5,
            gtol=1e-12,
            max_nfev=self.options.max_steps,
        )
        return found.x, found.status > 0

    def uncertainty(self, x: Array) -> Uncertainty:
        tests = self.evidence.test_of_residual[self.used]
        return uncertainty(
            (self._jacobian(x, ERROR_STEP) + self._jacobian(x, -ERROR_STEP)) / 2,
            np.nan_to_num(self._recall(x), nan=FAILURE_RESIDUAL),
            weights=self.weights,
            tests=tests,
            programmes=self.evidence.groups[tests],
            loss=LOSSES[self.options.loss],
            loss_scale=self.options.loss_scale,
        )

    def _loss(self, z: Array) -> Array:
        count = len(self.weights)
        value, slope, _ = LOSSES[self.options.loss](z[:count])
        # Giving no curvature makes each step one of reweighted least squares, which outliers cannot upset.
        rho = np.array([z, np.ones_like(z), np.zeros_like(z)])
        rho[:2, :count] = self.weights * value, self.weights * slope
        return rho

    def _residuals(self, x: Array) -> Array:
        return self.evidence.misses(self.model_at(x), hold_ends=True).residuals[self.used]

    def _recall(self, x: Array) -> Array:
        if not np.array_equal(x, self._latest[0]):
            self._latest = (x.copy(), self._residuals(x))
        return self._latest[1]

    def _jacobian(self, x: Array, step: float) -> Array:
        here = self._recall(x)

        def derivative(i: int) -> Array:
            moved = x.copy()
            moved[i] += step if self.bounds[0][i] <= x[i] + step <= self.bounds[1][i] else -step
            return np.nan_to_num((self._residuals(moved) - here) / (moved[i] - x[i]))

        if self.options.jobs == 1:
            return np.column_stack([derivative(i) for i in range(len(x))])
        with ThreadPoolExecutor(self.options.jobs) as pool:
            return np.column_stack(list(pool.map(derivative, range(len(x)))))


def _flag(i: int, parameters: Sequence[Parameter], value: float, spread: Uncertainty) -> str:
    parameter = parameters[i]
    if spread.inert[i]:
        return "not identifiable: it has no effect on these tests"
    flags = [
        f"at its {side} bound"
        for side, bound in (("lower", parameter.low), ("upper", parameter.high))
        if abs(value - bound) < 2 * SEARCH_STEP * parameter.scale
    ]
    if spread.confounded[i]:
        others = np.nan_to_num(np.abs(spread.correlation[i]))
        others[i] = -1
        flags.append(f"not identifiable: it trades off against {parameters[others.argmax()].name}")
    elif not flags and spread.errors[i] > max(0.5, 0.5 * abs(value) / parameter.scale):
        flags.append("poorly determined")
    return "; ".join(flags)
