"""The predicted curve that corresponds to a measured one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.columns import rows_by_key
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member
from cfst_solvers.settings import Settings
from cfst_solvers.setups.bending import moment_curvatures
from cfst_solvers.setups.dispatch import solve
from cfst_solvers.setups.lateral import held_loads
from cfst_solvers.solution import Solution
from cfst_validation.curves.measured import LOADS
from cfst_validation.curves.measures import travel
from cfst_validation.curves.reversals import turning_points
from cfst_validation.properties import properties_of

STUB_STRAIN = 0.5
MEMBER_STRAIN = 0.16
# What a predictor says of each test beside its numbers, as in a table of results.
OUTCOME_COLUMNS = ("status", "message", "warnings", "warning_codes")


@dataclass(frozen=True)
class CurveTest:
    """A specimen and its cleaned curve. `x` is the quantity that `kind` names, and `N` its load.

    `x` starts at zero. It rises, or in a cyclic test runs one way between its turning points. In a push
    whose negative direction matters, it falls, and so does `N`.
    """

    specimen: Member
    kind: str
    x: Array
    N: Array
    notes: tuple[str, ...] = ()
    x_factor: float = 1.0  # from the record's unit to ours, where that had to be inferred
    rig_removed: bool = False

    @property
    def load(self) -> str:
        return LOADS[self.kind]

    @property
    def cyclic(self) -> bool:
        steps = np.diff(self.x)
        return bool(steps.min() < 0 < steps.max())

    @property
    def direction(self) -> int:
        """−1 for a single push the negative way, and otherwise 1."""
        return -1 if self.x[-1] < 0 and not self.cyclic else 1

    @property
    def path(self) -> Array:
        """The turning points of `x`, with its end."""
        return self.x[turning_points(self.x)[1:]]


@dataclass(frozen=True)
class PredictedCurve:
    """`x` follows the test's path. The arrays are empty unless `status` is "ok"."""

    status: str
    message: str
    warnings: str
    warning_codes: str
    x: Array = field(default_factory=lambda: np.empty(0))
    N: Array = field(default_factory=lambda: np.empty(0))


def outcome_columns(curves: Sequence[PredictedCurve]) -> dict[str, AnyArray]:
    return {
        name: np.array([getattr(curve, name) for curve in curves], dtype=object) for name in OUTCOME_COLUMNS
    }


def shares_reached(curves: Sequence[PredictedCurve], tests: Sequence[CurveTest]) -> Array:
    """The share of its test's path that each prediction covers; NaN for one that failed."""
    shares = np.full(len(curves), np.nan)
    for i, (curve, test) in enumerate(zip(curves, tests, strict=True)):
        if curve.status == "ok":
            shares[i] = travel(curve.x)[-1] / travel(test.x)[-1]
    return shares


class CurvePredictor:
    """Predicts the curves of some tests under any model, in a few batches that are made once.

    With `follow`, each curve is carried as far as the measured one where the solver can. Without it, a
    member's curve ends where `settings` say.
    """

    def __init__(self, tests: Sequence[CurveTest], settings: Settings, *, follow: bool = True) -> None:
        if tests and (settings.strains or settings.curvatures):
            raise InputError("a prediction follows its measured curve, so it takes no strains or curvatures")
        self._tests, self._follow = list(tests), follow
        settings = replace(settings, curves=True, stop_fraction=0.0 if follow else settings.stop_fraction)
        keys, stubs = [], properties_of(Batch.of([test.specimen for test in tests])).is_stub
        for test, is_stub in zip(tests, stubs, strict=True):
            solver = _solver_for(test, is_stub, settings.solver)
            # Stubs share a batch if their records end within a factor of two, so that none is too coarse.
            octave = math.frexp(_reach(test, settings))[1] if solver == "stub" else 0
            curvatures = tuple(test.path.tolist()) if test.load == "M" and test.cyclic else ()
            keys.append((solver, curvatures, test.load, octave, test.direction))
        self._batches = []
        for (solver, curvatures, *_), rows in rows_by_key(keys).items():
            indices = rows.tolist()
            chosen = replace(settings, solver=solver, curvatures=curvatures)
            if solver == "stub":
                chosen = replace(chosen, max_strain=max(_reach(tests[i], settings) for i in indices))
            self._batches.append((indices, self._rows(indices), chosen))

    def __call__(self, model: Model) -> list[PredictedCurve]:
        curves: dict[int, PredictedCurve] = {}
        waiting = list(self._batches)
        while waiting:
            indices, rows, settings = waiting.pop()
            if (first := self._tests[indices[0]]).load == "M":
                angle = 0.0 if first.direction > 0 else 180.0
                solution = moment_curvatures(rows, _held_loads(rows), angle, model, settings)
            else:
                solution = solve(rows, model, settings)
            short = []
            for case, index in enumerate(indices):
                test = self._tests[index]
                curve = _extract(solution, case, test)
                if curve.status == "ok" or index not in curves:
                    curves[index] = curve
                steady = test.load != "H" and not test.cyclic  # A path ignores the strain limit.
                if self._follow and steady and curve.status == "ok" and curve.x[-1] / test.x[-1] < 0.999:
                    short.append(index)
            # A member's curve ends at the strain limit, and how much strain the record needs is not known.
            if short and settings.solver != "stub" and settings.strain_limit < MEMBER_STRAIN:
                limit = min(2 * settings.strain_limit, MEMBER_STRAIN)
                waiting.append(
                    (short, self._rows(short), replace(settings, strain_limit=limit, max_strain=None))
                )
        return [curves[index] for index in range(len(self._tests))]

    def _rows(self, indices: Sequence[int]) -> Batch:
        return Batch.of([_on_its_path(self._tests[index]) for index in indices])


def _held_loads(rows: Batch) -> Array:
    loads = np.zeros(len(rows))
    for places, alike in rows.alike():
        loads[places] = held_loads(sections_of(alike))
    return loads


def _on_its_path(test: CurveTest) -> Member:
    if test.load != "H":
        return test.specimen
    length = 1.0 if test.kind == "drift" else test.specimen.L or math.nan
    return test.specimen.replace(drifts=tuple((test.path / length).tolist()))


def _reach(test: CurveTest, settings: Settings) -> float:
    """The strain to which a stub is solved."""
    strain = test.x[-1] / (test.specimen.L or 1.0) if test.kind == "shortening" else test.x[-1]
    return max(min(float(strain), STUB_STRAIN), settings.max_strain or settings.strain_limit)


def _solver_for(test: CurveTest, is_stub: bool, asked: str) -> str:
    if test.load != "N" and asked != "auto":
        raise InputError(f"the {asked} solver is for axial load, and gives no {test.load}–{test.kind} curve")
    if test.load != "N":
        return asked
    if (asked, test.kind) in (("stub", "um"), ("sine", "shortening")):
        raise InputError(f"the {asked} solver gives no {test.kind}; use auto or member")
    if asked != "auto":
        return asked
    if is_stub:
        return "member" if test.kind == "um" else "stub"
    return "member" if test.kind == "shortening" else "auto"


def _extract(solution: Solution, case: int, test: CurveTest) -> PredictedCurve:
    outcome = PredictedCurve(*(solution.cases[name][case] for name in OUTCOME_COLUMNS))
    if outcome.status != "ok":
        return outcome
    solver = solution.cases["solver"][case]
    curves = solution.curves[solver]
    span = slice(curves.offsets[case], curves.offsets[case + 1])
    load, length = curves.columns[test.load][span], test.specimen.L or math.nan
    if solver == "stub" and test.kind == "shortening":
        x = curves.columns["strain"][span] * length
    elif test.kind == "drift":
        x = curves.columns["displacement"][span] / length
    else:
        x = curves.columns[test.kind][span]
    if test.load == "M":  # A section that is bent the negative way was turned round to be solved.
        return replace(outcome, x=test.direction * (x - x[0]), N=test.direction * load)
    if test.load == "H":
        return replace(outcome, x=x - x[0], N=load)
    if test.kind == "um":
        x = np.abs(x)
    if not x.max() > 0:
        why = f"predicts no compressive {test.kind} on the member's axis; compare um instead"
        return replace(outcome, status=NotCoveredError.status, message=why)
    if x[0] > 0:  # A preloaded tube's curve starts where its steel alone has been loaded.
        x, load = np.r_[0.0, x], np.r_[0.0, load]
    # A test under displacement control jumps across a snap-back, so only new deformation counts.
    advancing = np.r_[True, x[1:] > np.maximum.accumulate(x)[:-1]]
    return replace(outcome, x=x[advancing], N=load[advancing])
