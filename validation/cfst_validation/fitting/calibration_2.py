"""The fit that gave `calibrated-2`: peak loads and whole curves together."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.models.lookup import get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve
from cfst_validation.fitting.calibration import Calibration, could_be_pinned, programmes
from cfst_validation.fitting.calibration_search import Search
from cfst_validation.scoring.curve_scores import CurveSet
from cfst_validation.scoring.predictors import is_beam, measured_peaks

# (value, spread) of each fitted coefficient. Every fit starts at the values and is pulled back towards them.
PRIORS = {
    "compression_round": (0.89, 0.05),
    "compression_flat": (1.0, 0.05),
    "proportional_round": (0.65, 0.1),
    "proportional_flat": (0.85, 0.1),
    "hardening_round": (0.9, 0.3),
    "hardening_flat": (0.7, 0.3),
    "early_tension_round": (0.1, 0.15),
    "early_tension_flat": (0.45, 0.15),
    "tension_strain_round": (0.03, 0.015),
    "tension_strain_flat": (0.013, 0.005),
    "buckling_flat": (0.45, 0.15),
    "buckling_loss_flat": (0.3, 0.2),
    "strength_round": (1.0, 0.08),
    "strength_flat": (1.05, 0.08),
    "size_exponent": (0.112, 0.05),
    "brittleness": (0.03, 0.05),
    "restraint": (0.8, 0.2),
    "confinement_round": (0.45, 0.2),
    "late_confinement_round": (1.3, 0.6),
    "late_confinement_flat": (0.3, 0.6),
    "residual_round": (0.8, 0.5),
    "residual_flat": (0.8, 0.5),
    "residual_xi_round": (0.15, 0.3),
    "residual_xi_flat": (0.3, 0.3),
    "residual_fc": (0.3, 0.3),
    "softening_round": (0.01, 0.005),
    "softening_flat": (0.006, 0.003),
    "softening_xi": (0.4, 0.3),
}
PULL = 1.5
# What one miss of each kind weighs. "shape" is a stub's gap once it is scaled to the measured peak.
WEIGHTS = {"peak": 1.0, "stub": 3.0, "shape": 3.0, "member": 4.0}
# Tests of one programme err together, so this many of one kind weigh half as much each.
CROWD = {"peak": 15, "stub": 7.5, "shape": 7.5, "member": 7.5}
_SCALE = 0.03
_FAILED = 2.0  # what a test costs when it fails, so that the fit cannot gain by losing it
_SAMPLES = slice(2, None, 5)
_PEAKS = Settings(curves=False, mesh=20, stop_fraction=0.9)
_ENDINGS = {"circular": "_round", "rectangular": "_flat"}


def model_with(values: Array) -> Model:
    """`calibrated-2` with these values, in the order of PRIORS."""
    model = get_model("calibrated-2")
    within = np.clip(values, *np.array([model.bounds[name] for name in PRIORS]).T)
    return model.replace(parameters=dict(zip(PRIORS, within.tolist(), strict=True)))


class _Misses:
    """Every peak's, then every curve's, then every stub curve's shape. `owner` counts tests, then curves."""

    def __init__(self, tests: Sequence[Specimen], curves: CurveSet) -> None:
        self.batch, self.peaks = Batch.of(tests), measured_peaks(tests)
        self.beams = np.array([is_beam(test) for test in tests], dtype=bool)
        self.curves, self.stubs = CurveSet(curves.tests, points=80), curves.groups == "stub"
        self.curve_peaks = curves.measured.max(axis=1, keepdims=True)
        specimens = [*tests, *(test.specimen for test in curves.tests)]
        self.owner = np.r_[np.arange(len(specimens)), len(tests) + np.flatnonzero(self.stubs)]
        self.kinds = [*["peak"] * len(tests), *curves.groups, *["shape"] * self.stubs.sum()]
        self.families = np.array([s.family for s in specimens])[self.owner]
        self.programmes = programmes([s.source for s in specimens])[self.owner]
        self.believed = np.r_[[could_be_pinned(test) for test in tests], [True] * len(curves)][self.owner]
        sizes = np.where(self.owner < len(tests), 1, curves.x[:, _SAMPLES].shape[1])
        self.block = np.repeat(np.arange(len(self.owner)), sizes)

    def weights(self) -> Array:
        keys = list(zip(self.programmes, self.kinds, strict=True))
        counts = Counter(keys)
        return self.believed * np.array([WEIGHTS[key[1]] / (1 + counts[key] / CROWD[key[1]]) for key in keys])

    def of(self, model: Model) -> Array:
        """ln(predicted/measured) for a peak, and gaps over the measured peak for a curve; NaN if it fails."""
        cases = solve(self.batch, model, _PEAKS).cases
        loads, measured = self.curves.predict(model), self.curves.measured / self.curve_peaks
        gaps = loads / self.curve_peaks - measured
        shapes = (loads / loads.max(axis=1, keepdims=True) - measured)[self.stubs]
        peaks = np.log(np.where(self.beams, cases["M_max"], cases["N_max"]) / self.peaks)
        return np.r_[peaks, gaps[:, _SAMPLES].ravel(), shapes[:, _SAMPLES].ravel()]


def _together(families: AnyArray) -> list[dict[int, AnyArray]]:
    """A circle's coefficient and a square's move different tests, so one solve gives both slopes."""
    sets: dict[str, dict[int, AnyArray]] = {}
    for i, name in enumerate(PRIORS):
        family = next((family for family, ending in _ENDINGS.items() if name.endswith(ending)), None)
        moved = families == family if family else np.ones(len(families), dtype=bool)
        sets.setdefault(name.removesuffix(_ENDINGS[family]) if family else name, {})[i] = moved
    return list(sets.values())


def calibrate_2(
    tests: Sequence[Specimen],
    curves: CurveSet,
    fold: AnyArray,
    curve_fold: AnyArray,
    progress: Callable[[], object] | None = None,
    pull: float = PULL,
) -> Calibration:
    """Fit to all the tests and curves, then again without each fold. `deal` gives the folds."""
    misses, (values, spreads) = _Misses(tests, curves), np.array(list(PRIORS.values())).T
    start = model_with(values)
    low, high = (np.array([start.bounds[name] for name in PRIORS]).T - values) / spreads
    search = Search(
        lambda x: np.nan_to_num(misses.of(model_with(values + spreads * x)), nan=_FAILED),
        misses.block,
        _SCALE,
        low,
        high,
        _together(misses.families[misses.block]),
        pull,
    )
    weights, solved = misses.weights(), ~np.isnan(np.bincount(misses.block, misses.of(start)))

    def fitted(kept: AnyArray) -> Model:
        return model_with(values + spreads * search.minimise(weights * kept))

    every_fold, without = np.r_[fold, curve_fold], {}
    for number in np.unique(every_fold).tolist():
        without[number] = fitted(solved & (every_fold[misses.owner] != number))
        if progress is not None:
            progress()
    return Calibration(fitted(solved), without, tests, fold)
