"""The fit that gave `calibrated-2`: peak loads and whole curves together."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_fibre.models.lookup import get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.settings import Settings
from cfst_validation.fitting.calibration import Calibration, could_be_pinned, programmes
from cfst_validation.fitting.losses import LOSSES
from cfst_validation.fitting.optimiser import Independent, Optimiser, Parameter
from cfst_validation.scoring.curve_scores import SAMPLES, CurveSet
from cfst_validation.scoring.predictors import PeakPredictor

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
# With so small a scale the loss is close to the absolute error, which the few wild tests cannot steer.
_LOSS_SCALE = 0.03
_DIFFERENCE = 0.03  # in spreads; well clear of the solvers' noise
_TOLERANCE = 2e-4
_MOST_STEPS = 12
_FITTED_SAMPLES = np.arange(2, SAMPLES, 5)
_PEAKS = Settings(curves=False, mesh=20, stop_fraction=0.9)
_ENDINGS = {"circular": "_round", "rectangular": "_flat"}


class _Misses:
    """Every peak's, then every curve's, then every stub curve's shape. `owner` counts tests, then curves."""

    def __init__(self, tests: Sequence[Specimen], curves: CurveSet) -> None:
        self._predict_peaks = PeakPredictor(tests, _PEAKS)
        self._curves, self._stubs = CurveSet(curves.tests, points=80), curves.groups == "stub"
        specimens = [*tests, *(test.specimen for test in curves.tests)]
        self.owner = np.r_[np.arange(len(specimens)), len(tests) + np.flatnonzero(self._stubs)]
        self.families = np.array([s.family for s in specimens])[self.owner]
        sizes = np.where(self.owner < len(tests), 1, len(_FITTED_SAMPLES))
        self.miss_of_residual = np.repeat(np.arange(len(self.owner)), sizes)

        kinds = ["peak"] * len(tests) + list(curves.groups) + ["shape"] * self._stubs.sum()
        crowds = list(zip(programmes([s.source for s in specimens])[self.owner], kinds, strict=True))
        counts = Counter(crowds)
        weights = [WEIGHTS[kind] / (1 + counts[programme, kind] / CROWD[kind]) for programme, kind in crowds]
        believed = np.array([could_be_pinned(test) for test in tests] + [True] * len(curves))
        self.weights = np.where(believed[self.owner], weights, 0.0)

    def residuals(self, model: Model) -> Array:
        """ln(predicted/measured) for a peak, and gaps over the measured peak for a curve; NaN if it fails."""
        peaks, loads, samples = self._predict_peaks(model), self._curves.predict(model), self._curves.samples
        gaps = np.vstack([samples.gaps(loads), samples.shape_gaps(loads)[self._stubs]])
        return np.r_[np.log(peaks.predicted / peaks.measured), gaps[:, _FITTED_SAMPLES].ravel()]


def _independent(families: AnyArray) -> list[Independent]:
    """A circle's coefficient and a square's move different tests, so one solve gives both slopes."""
    sets: dict[str, Independent] = {}
    for i, name in enumerate(PRIORS):
        stem, moved = name, np.ones(len(families), dtype=bool)
        for family, ending in _ENDINGS.items():
            if name.endswith(ending):
                stem, moved = name.removesuffix(ending), families == family
        sets.setdefault(stem, {})[i] = moved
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
    model, misses = get_model("calibrated-2"), _Misses(tests, curves)
    parameters = [
        Parameter(name, value, spread, *model.bounds[name]) for name, (value, spread) in PRIORS.items()
    ]
    optimiser = Optimiser(
        parameters,
        lambda values: misses.residuals(model.replace(parameters=values)),
        misses.miss_of_residual,
        loss=LOSSES["soft_l1"],
        loss_scale=_LOSS_SCALE,
        pull=pull * _LOSS_SCALE,  # PULL is set against the absolute errors, and the optimiser's cost is not
        difference=_DIFFERENCE,
        independent=_independent(misses.families[misses.miss_of_residual]),
    )
    at_priors = misses.residuals(model.replace(parameters={p.name: p.start for p in parameters}))
    solved = ~np.isnan(np.bincount(misses.miss_of_residual, at_priors))

    def fitted(kept: AnyArray) -> Model:
        # Always from the priors, so that a miss with no weight leaves no trace in the answer.
        weights = np.where(kept, misses.weights, 0.0)
        x = optimiser.reweighting(weights, tolerance=_TOLERANCE, max_steps=_MOST_STEPS)
        return model.replace(parameters=optimiser.values(x))

    every_fold, without = np.r_[fold, curve_fold], {}
    for number in np.unique(every_fold).tolist():
        without[number] = fitted(solved & (every_fold[misses.owner] != number))
        if progress is not None:
            progress()
    return Calibration(fitted(solved), without, tests, fold)
