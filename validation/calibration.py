"""Fitting the calibrated model's coefficients to a test database, and judging it by programmes left out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fibre.model import Model
from fibre.models import get_model
from fibre.specimen import Specimen
from materials.arrays import AnyArray, Array
from validation.evidence import Evidence
from validation.fitting import Estimate, FitOptions, choose_parameters, cross_validate, fit_model
from validation.predictors import measured_peaks

# Every fit starts here and is pulled back towards it. The values are published ones where there are any:
# Sakino's yield factors and size effect, Han's proportional limit, and a bow of 1/1000.
PRIORS = {
    "compression_round": 0.89,
    "compression_flat": 1.0,
    "tension_round": 1.08,
    "tension_flat": 1.08,
    "proportional_round": 0.8,
    "proportional_flat": 0.8,
    "hardening_round": 0.5,
    "hardening_flat": 0.5,
    "plate_slenderness": 2.0,
    "strength_round": 0.95,
    "strength_flat": 0.95,
    "size_exponent": 0.112,
    "brittleness": 0.05,
    "modulus_factor": 0.95,
    "confinement_round": 0.5,
    "confinement_flat": 0.2,
    "fade_length": 10.0,
    "fade_eccentricity": 0.3,
    "bow_share": 0.001,
}
# With so small a scale the loss is close to the absolute error, which the few wild tests cannot steer.
OPTIONS = FitOptions(loss="soft_l1", loss_scale=0.03, pull=1.0, tolerance=1e-4, max_steps=30)
_PERCENTILES = (5, 95)

Group = tuple[str, str]


def could_be_pinned(specimen: Specimen) -> bool:
    """False for a test that carried more than the Euler load of its uncracked section with pinned ends."""
    if specimen.L is None or specimen.N_test is None:
        return True
    s = specimen.about_buckling_axis()
    Ecm = 22_000 * ((s.strengths.cylinder + 8) / 10) ** 0.3
    return 1e3 * specimen.N_test <= math.pi**2 * (s.Es * s.Is + Ecm * s.Ic) / (s.K * specimen.L) ** 2


@dataclass(frozen=True)
class Calibration:
    """`predicted` is each test's value from a fit that never saw its programme."""

    estimate: Estimate
    tests: Sequence[Specimen]
    measured: Array
    predicted: Array
    fold: AnyArray

    def groups(self) -> dict[Group, AnyArray]:
        """The mask of each (family, member type) that occurs."""
        keys = [(test.family, test.member_type) for test in self.tests]
        order = ("stub", "column", "beam-column", "beam")
        present = sorted(set(keys), key=lambda key: (key[0], order.index(key[1])))
        return {group: np.array([key == group for key in keys]) for group in present}

    def interval(self, rows: AnyArray) -> tuple[float, float]:
        """The 5th and 95th percentiles of measured/predicted."""
        ratios = (self.measured / self.predicted)[rows & ~np.isnan(self.predicted)]
        low, high = np.percentile(ratios, _PERCENTILES) if len(ratios) else (math.nan, math.nan)
        return float(low), float(high)

    def covered(self) -> AnyArray:
        """Whether each test lies in the interval that its group's other folds give."""
        ratio, inside = self.measured / self.predicted, np.zeros(len(self.tests), dtype=bool)
        for rows in self.groups().values():
            for fold in np.unique(self.fold[rows]):
                own = rows & (self.fold == fold)
                low, high = self.interval(rows & ~own)
                inside[own] = (ratio[own] >= low) & (ratio[own] <= high)
        return inside


def starting_model() -> Model:
    return get_model("calibrated-1").replace(parameters=PRIORS)


def calibrate(
    tests: Sequence[Specimen], *, folds: int = 10, seed: int = 0, progress: Callable[[], object] | None = None
) -> Calibration:
    """Fit to all the tests, then again with each fold of programmes left out."""
    model = starting_model()
    parameters = choose_parameters(model, list(PRIORS))
    evidence = Evidence(tests, weights=[float(could_be_pinned(test)) for test in tests])
    held_out = cross_validate(model, parameters, evidence, OPTIONS, folds=folds, seed=seed, progress=progress)
    estimate = fit_model(model, parameters, evidence, OPTIONS)
    return Calibration(estimate, tests, measured_peaks(tests), held_out.predicted, held_out.fold)
