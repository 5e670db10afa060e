"""The fit that gave `calibrated-1`, which knows peak loads only."""

from collections.abc import Callable, Sequence

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_fibre.models.lookup import get_model
from cfst_fibre.models.model import Model
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.fitting.calibration import Calibration, could_be_pinned
from cfst_validation.fitting.evidence import Evidence
from cfst_validation.fitting.search import FitOptions, choose_parameters, cross_validate, fit_model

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


def calibrate_1(
    tests: Sequence[Specimen], fold: AnyArray, progress: Callable[[], object] | None = None
) -> Calibration:
    """Fit to all the tests, then again without each fold. `fold` has each test's number."""
    start = get_model("calibrated-1").replace(parameters=PRIORS)
    parameters = choose_parameters(start, list(PRIORS))
    weights, numbers = [float(could_be_pinned(test)) for test in tests], np.unique(fold)
    evidence = Evidence(tests, weights=weights, groups=fold)
    found = cross_validate(start, parameters, evidence, OPTIONS, folds=len(numbers), progress=progress)
    models: dict[int, Model] = {
        int(number): start.replace(parameters=found.values[found.fold[fold == number][0]])
        for number in numbers
    }
    return Calibration(fit_model(start, parameters, evidence, OPTIONS).model, models, tests, fold)
