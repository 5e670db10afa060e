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
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError, NotCoveredError, unknown_name
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.member import check_number, check_positive
from cfst_validation.fitting.evidence import Evidence, Misses
from cfst_validation.fitting.losses import LOSSES
from cfst_validation.fitting.optimiser import Optimiser, Parameter
from cfst_validation.fitting.uncertainty import Uncertainty, uncertainty

Bounds = tuple[float | None, float | None]

# Difference steps, as shares of a parameter's scale. They stand well clear of the solvers' 1e-6 noise.
SEARCH_STEP = 1e-3
ERROR_STEP = 1e-2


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
    misses: those of the fitted model. `start_residuals` are the first model's.
    unused: why each test that the first model could not predict took no part, by index.
    failures: how many of those the model does cover, or should.
    """

    model: Model
    values: dict[str, float]
    errors: dict[str, float]
    flags: dict[str, str]
    correlation: Array
    misses: Misses
    start_residuals: Array
    unused: dict[int, str]
    failures: int
    converged: bool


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
    if not isinstance(chosen, Mapping):
        chosen = dict.fromkeys(chosen)
    for name, bounds in chosen.items():
        if name not in model.parameters:
            raise unknown_name(f"parameter of {model.name}", name, model.parameters)
        own_low, own_high = model.bounds.get(name, (-math.inf, math.inf))
        try:
            low, high = (None, None) if bounds is None else bounds
            low = own_low if low is None else float(low)
            high = own_high if high is None else float(high)
        except (TypeError, ValueError):
            raise InputError(f"{name}: bounds must be a pair (low, high), not {bounds!r}") from None
        if not low < high:
            raise InputError(f"{name}: the lower bound {low:g} must be under the upper bound {high:g}")
        if low < own_low or high > own_high:
            raise InputError(f"{name}: bounds must lie within the model's own, {own_low:g} to {own_high:g}")
        start = min(max(model.parameters[name], low), high)
        parameters.append(Parameter(name, start, _scale(start, low, high), low, high))
    if not parameters:
        raise InputError(
            f"name at least one parameter to fit; {model.name} has {', '.join(model.parameters)}"
        )
    return parameters


def fit_model(
    model: Model, parameters: Sequence[Parameter], evidence: Evidence, options: FitOptions | None = None
) -> Estimate:
    """Minimise the weighted loss within the bounds, and say how well each parameter is determined."""
    found = _Search(model, parameters, evidence, options or FitOptions())
    spread = found.uncertainty()
    return Estimate(
        model=found.model,
        values=found.values,
        errors={p.name: float(error * p.scale) for p, error in zip(parameters, spread.errors, strict=True)},
        flags={p.name: _flag(i, parameters, found.values[p.name], spread) for i, p in enumerate(parameters)},
        correlation=spread.correlation,
        misses=evidence.misses(found.model),
        start_residuals=found.start.residuals,
        unused=found.unused,
        failures=sum(status not in ("ok", NotCoveredError.status) for status in found.start.status),
        converged=found.converged,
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
        found = _Search(model, parameters, evidence.subset(~left_out), options or FitOptions())
        residuals[left_out[evidence.test_of_residual]] = (
            evidence.subset(left_out).misses(found.model).residuals
        )
        values.append(found.values)
        converged &= found.converged
        if progress is not None:
            progress()
    return CrossValidation(fold, evidence.peaks(residuals), residuals, values, converged)


class _Search:
    """The best parameters for the tests that the starting model can predict."""

    def __init__(
        self, model: Model, parameters: Sequence[Parameter], evidence: Evidence, options: FitOptions
    ) -> None:
        self._evidence, self._options = evidence, options
        pull = _pulls(options.pull, [p.name for p in parameters])
        self.start = evidence.misses(model.replace(parameters={p.name: p.start for p in parameters}))
        solved = np.isfinite(self.start.residuals)
        unsolved = np.setdiff1d(np.arange(len(evidence)), evidence.test_of_residual[solved])
        self.unused = {test: self.start.message[test] for test in unsolved.tolist()}
        self._used = solved & (evidence.residual_weights > 0)
        if not self._used.any():
            reasons = Counter(self.unused.values()).most_common(1)
            raise InputError("there is no test to fit to" + (f": {reasons[0][0]}" if reasons else ""))

        def residuals(values: dict[str, float]) -> Array:
            return evidence.misses(model.replace(parameters=values), hold_ends=True).residuals[self._used]

        self._weights = evidence.residual_weights[self._used]
        self._optimiser = Optimiser(
            parameters,
            residuals,
            np.arange(len(self._weights)),
            loss=LOSSES[options.loss],
            loss_scale=options.loss_scale,
            pull=pull,
            difference=SEARCH_STEP,
            jobs=options.jobs,
        )
        self._x, self.converged = self._optimiser.trust_region(
            self._weights, tolerance=options.tolerance, max_steps=options.max_steps
        )
        self.values = self._optimiser.values(self._x)
        self.model = model.replace(parameters=self.values)

    def uncertainty(self) -> Uncertainty:
        """In shares of each parameter's scale."""
        optimiser, x, tests = self._optimiser, self._x, self._evidence.test_of_residual[self._used]
        return uncertainty(
            (optimiser.slopes(x, ERROR_STEP) + optimiser.slopes(x, -ERROR_STEP)) / 2,
            optimiser.residuals(x),
            weights=self._weights,
            tests=tests,
            programmes=self._evidence.groups[tests],
            loss=LOSSES[self._options.loss],
            loss_scale=self._options.loss_scale,
        )


def _pulls(pull: float | Mapping[str, float], names: list[str]) -> Array:
    if not isinstance(pull, Mapping):
        return np.full(len(names), pull)
    for name in pull:
        if name not in names:
            raise unknown_name("parameter to pull", name, names)
    return np.array([pull.get(name, 0.0) for name in names])


def _scale(start: float, low: float, high: float) -> float:
    """The size of a large change: the start value, or a tenth of the range if it starts near zero."""
    width = high - low
    if math.isinf(width):
        return abs(start) or 1.0
    return min(max(abs(start), min(width / 10, 1.0)), width)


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
