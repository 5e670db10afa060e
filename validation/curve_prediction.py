"""The predicted curve that corresponds to a measured one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import Array
from materials.errors import InputError, NotCoveredError
from solvers.dispatch import solve
from solvers.settings import Settings
from solvers.solution import Solution

STUB_STRAIN = 0.5
MEMBER_STRAIN = 0.16


@dataclass(frozen=True)
class CurveTest:
    """A specimen and its cleaned curve: `x` rises strictly from zero, and is the quantity `kind` names."""

    specimen: Specimen
    kind: str
    x: Array
    N: Array
    notes: tuple[str, ...] = ()
    x_factor: float = 1.0  # from the record's unit to ours, where that had to be inferred


@dataclass(frozen=True)
class PredictedCurve:
    """`x` rises strictly. The arrays are empty unless `status` is "ok"."""

    status: str
    message: str
    warnings: str
    x: Array = field(default_factory=lambda: np.empty(0))
    N: Array = field(default_factory=lambda: np.empty(0))


def predict_curves(tests: Sequence[CurveTest], model: Model, settings: Settings) -> list[PredictedCurve]:
    """A curve for each test, carried as far as the measured one where the solver can."""
    waiting = {index: _settings_for(test, settings) for index, test in enumerate(tests)}
    curves: dict[int, PredictedCurve] = {}
    while waiting:
        batch_settings = next(iter(waiting.values()))
        indices = [index for index, wanted in waiting.items() if wanted == batch_settings]
        solution = solve([tests[index].specimen for index in indices], model, batch_settings)
        for case, index in enumerate(indices):
            del waiting[index]
            curve = _extract(solution, case, tests[index])
            if curve.status != "ok":
                curves.setdefault(index, curve)
                continue
            curves[index] = curve
            # A member's curve ends at the strain limit, and how much strain the record needs is not known.
            short = batch_settings.solver != "stub" and curve.x[-1] < 0.999 * tests[index].x[-1]
            if short and batch_settings.strain_limit < MEMBER_STRAIN:
                limit = min(2 * batch_settings.strain_limit, MEMBER_STRAIN)
                waiting[index] = replace(batch_settings, strain_limit=limit, max_strain=None)
    return [curves[index] for index in range(len(tests))]


def _settings_for(test: CurveTest, settings: Settings) -> Settings:
    solver = _solver_for(test, settings.solver)
    max_strain = settings.max_strain
    if solver == "stub":
        reach = test.x[-1] / (test.specimen.L or 1.0) if test.kind == "shortening" else test.x[-1]
        if reach > (max_strain or settings.strain_limit):
            max_strain = min(float(reach), STUB_STRAIN)
    return replace(settings, solver=solver, max_strain=max_strain, stop_fraction=0.0, curves=True)


def _solver_for(test: CurveTest, asked: str) -> str:
    specimen = test.specimen
    if (asked, test.kind) in (("stub", "um"), ("sine", "shortening")):
        raise InputError(f"the {asked} solver gives no {test.kind}; use auto or member")
    if asked != "auto":
        return asked
    if specimen.is_stub:
        return "member" if test.kind == "um" else "stub"
    return "member" if test.kind == "shortening" else "auto"


def _extract(solution: Solution, case: int, test: CurveTest) -> PredictedCurve:
    status, message, warnings, solver = (
        solution.cases[name][case] for name in ("status", "message", "warnings", "solver")
    )
    if status != "ok":
        return PredictedCurve(status, message, warnings)
    curves = solution.curves[solver]
    span = slice(curves.offsets[case], curves.offsets[case + 1])
    N = curves.columns["N"][span]
    if solver == "stub" and test.kind == "shortening":
        x = curves.columns["strain"][span] * (test.specimen.L or 0.0)
    else:
        x = curves.columns[test.kind][span]
    if test.kind == "um":
        x = np.abs(x)
    if not x.max() > 0:
        why = f"predicts no compressive {test.kind} on the member's axis; compare um instead"
        return PredictedCurve(NotCoveredError.status, why, warnings)
    # A test under displacement control jumps across a snap-back, so only new deformation counts.
    advancing = np.r_[True, x[1:] > np.maximum.accumulate(x)[:-1]]
    return PredictedCurve(status, message, warnings, x[advancing], N[advancing])
