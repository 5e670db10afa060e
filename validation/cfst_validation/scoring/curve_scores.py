"""Score a model on many measured curves at once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.errors import InputError
from cfst_fibre.columns import Columns
from cfst_fibre.models.model import Model
from cfst_fibre.specimens import ends
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member
from cfst_solvers.cautions import doubtful_members
from cfst_solvers.settings import Settings
from cfst_validation.curves.cleaning import FEWEST_TO_FILTER, REVERSAL
from cfst_validation.curves.gap import SampledCurves, rms_percent
from cfst_validation.curves.measured import MeasuredCurve, MeasuredTest
from cfst_validation.curves.measures import up_to
from cfst_validation.curves.prediction import CurvePredictor, CurveTest, PredictedCurve
from cfst_validation.curves.preparation import holds_rig, prepare_curve, rig_removed, unit_note
from cfst_validation.curves.rig import INCLUDING_RIG, ON_SPECIMEN, first_reach
from cfst_validation.properties import Properties, properties_of_each

PLAIN_GROUPS = ("stub", "member")
GROUPS = (*PLAIN_GROUPS, "beam", "cantilever", "other")
SAMPLES = 201
STUB_REACH = 0.03
NEAR_PEAK = 0.95


@dataclass(frozen=True)
class CurveScores:
    """One entry for each curve of a CurveSet, NaN where the model gave no curve.

    predicted: the loads at the set's samples.
    gap: root-mean-square gap in load, in % of the measured peak.
    shape: the same, once the prediction is scaled to the measured peak.
    strain: ln(predicted/measured) of the deformation at which each first reaches 95 % of its peak.
    peak: the error in the greatest load, in %.
    """

    groups: AnyArray
    predicted: Array
    gap: Array
    shape: Array
    strain: Array
    peak: Array

    def figures(self) -> dict[str, float]:
        """The mean gap of stubs and of members, and the stubs' mean shape gap and median |strain| error."""
        stubs, members = self.groups == "stub", self.groups == "member"
        return {
            "stub": float(np.mean(self.gap[stubs])) if stubs.any() else np.nan,
            "shape": float(np.mean(self.shape[stubs])) if stubs.any() else np.nan,
            "strain": float(np.median(np.abs(self.strain[stubs]))) if stubs.any() else np.nan,
            "member": float(np.mean(self.gap[members])) if members.any() else np.nan,
        }


class CurveSet:
    """Measured curves, made ready once so that many models can be scored on them.

    Args:
        every: True takes all GROUPS, and False the plain stubs and members alone.
        remove_rig: as for `wants_rig_removed`.
        settings: the mesh, the stations, the hinge length and the members' solver are taken from these.

    Attributes:
        tests, prepared: each curve as read and as scored.
        groups, shapes, sources: each one's group, shape and programme.
        samples: the curves at SAMPLES even steps along their paths.
        refused: why each other curve could not be used, by its specimen's id.
    """

    def __init__(
        self,
        tests: Sequence[MeasuredTest],
        *,
        points: int = 400,
        every: bool = False,
        remove_rig: bool | None = None,
        settings: Settings | None = None,
    ) -> None:
        self._options = points, every, remove_rig, settings
        self.tests: list[MeasuredTest] = []
        self.prepared: list[CurveTest] = []
        self.refused: dict[str, str] = {}
        groups, shapes = [], []
        specimens = [test.specimen for test in tests]
        doubtful = doubtful_members(Batch.of(specimens))
        for row, (test, s) in enumerate(zip(tests, properties_of_each(specimens), strict=True)):
            group = group_of(test, s)
            if not every and group not in PLAIN_GROUPS:
                continue
            if row in doubtful:
                self.refused[test.specimen.id] = doubtful[row]
                continue
            try:
                self.prepared.append(as_scored(test, s, remove_rig=remove_rig))
            except InputError as error:
                self.refused[test.specimen.id] = str(error)
                continue
            self.tests.append(test)
            groups.append(group)
            shapes.append(s.shape)
        self.groups, self.shapes = np.array(groups, dtype=object), np.array(shapes, dtype=object)
        self.sources = np.array([test.specimen.source for test in self.tests], dtype=object)
        self.samples = SampledCurves(self.prepared, np.linspace(0, 1, SAMPLES))

        given = settings or Settings()
        shared = Settings(
            points=points, mesh=given.mesh, stations=given.stations, hinge_length=given.hinge_length
        )
        solver = "auto" if given.solver == "stub" else given.solver
        fixed = {
            "stub": replace(shared, max_strain=STUB_REACH),
            "member": replace(shared, solver=solver, stop_fraction=0.2, strain_limit=0.05),
        }
        self._predictors = []
        for group in GROUPS:
            indices = np.flatnonzero(self.groups == group).tolist()
            chosen = [self.prepared[i] for i in indices]
            predictor = CurvePredictor(chosen, fixed.get(group, shared), follow=group not in fixed)
            self._predictors.append((indices, predictor))

    def __len__(self) -> int:
        return len(self.tests)

    def subset(self, chosen: AnyArray) -> "CurveSet":
        """The curves for which `chosen` is true."""
        points, every, remove_rig, settings = self._options
        tests = [self.tests[i] for i in np.flatnonzero(chosen)]
        return CurveSet(tests, points=points, every=every, remove_rig=remove_rig, settings=settings)

    def curves(self, model: Model) -> list[PredictedCurve]:
        found: dict[int, PredictedCurve] = {}
        for indices, predictor in self._predictors:
            found.update(zip(indices, predictor(model), strict=True))
        return [found[i] for i in range(len(self))]

    def predict(self, model: Model) -> Array:
        """The loads at the samples. A curve that ends early keeps its last load."""
        return self.samples.loads(self.curves(model))

    def score(self, model: Model) -> CurveScores:
        return self.score_loads(self.predict(model))

    def score_loads(self, predicted: Array) -> CurveScores:
        """Score loads from `predict`. Their rows may come from several models, as in cross-validation."""
        samples, near_peak = self.samples, np.full(len(self), np.nan)
        for i, test in enumerate(self.prepared):
            x, ours, theirs = (
                samples.x[i],
                test.direction * predicted[i],
                test.direction * samples.measured[i],
            )
            if ours.max() > ours[0] and not test.cyclic:
                near_peak[i] = first_reach(x, ours, NEAR_PEAK) / first_reach(x, theirs, NEAR_PEAK)
        return CurveScores(
            groups=self.groups,
            predicted=predicted,
            gap=rms_percent(samples.gaps(predicted)),
            shape=rms_percent(samples.shape_gaps(predicted)),
            strain=np.log(near_peak),
            peak=100 * (samples.peak_ratios(predicted)[:, 0] - 1),
        )


def group_of(test: MeasuredTest, s: Properties) -> str:
    """One of GROUPS. "other" has double tubes, preloaded ones, and the axial records of longer columns."""
    specimen = test.specimen
    if test.curve.load != "N":
        return "cantilever" if specimen.setup == "cantilever" else "beam"
    if specimen._columns().has("Di", "preload"):
        return "other"
    if test.curve.kind == "um":
        return "member"
    return "stub" if _is_short(test.specimen, s) else "other"


def wants_rig_removed(test: MeasuredTest, remove_rig: bool | None) -> bool:
    """None goes by the test's `gauge`. True also takes a record whose gauge is not stated."""
    if remove_rig is None:
        wanted = test.gauge in INCLUDING_RIG
    else:
        wanted = remove_rig and test.gauge not in ON_SPECIMEN
    return wanted and holds_rig(test.curve, test.specimen)


def as_scored(
    test: MeasuredTest, s: Properties, *, remove_rig: bool | None = None, keep: Collection[str] = ()
) -> CurveTest:
    """The curve to set a model against. A short column's becomes that of a stub, up to STUB_REACH."""
    specimen, curve = test.specimen, test.curve
    has_rig = wants_rig_removed(test, remove_rig)
    ready = prepare_curve(curve, specimen, s, keep={*keep, "slack"} if has_rig else keep)
    reduced = _is_reduced(curve)
    if reduced:
        ready = _as_read(curve, ready)
    if has_rig:
        ready = rig_removed(ready, s)
    if reduced:
        # Points read off a figure can slip back a little. The rig's stiffness is found before that is mended.
        ready = replace(ready, x=np.maximum.accumulate(ready.x))
    if curve.kind not in ("strain", "shortening") or not _is_short(specimen, s):
        return ready
    length = specimen.L if curve.kind == "shortening" and specimen.L else 1.0
    x, N = up_to(ready.x / length, ready.N, STUB_REACH)
    return replace(ready, specimen=specimen.replace(L=None), kind="strain", x=x, N=N)


def _as_read(curve: MeasuredCurve, cleaned: CurveTest) -> CurveTest:
    """The record's own points, with no correction but that of its unit."""
    notes = (unit_note(cleaned.x_factor),) if cleaned.x_factor != 1 else ()
    return CurveTest(cleaned.specimen, curve.kind, curve.x * cleaned.x_factor, curve.N, notes)


def _is_short(specimen: Member, s: Properties) -> bool:
    """A short tube with an axial record stood between platens, unless its ends are said to be otherwise."""
    if specimen.ends_stated or specimen.K != 1:
        return s.is_stub
    flat_ended = Columns(specimen._columns().given | {"ends": "flat"})
    return bool(ends.is_stub(flat_ended, s.buckling_depth, max(s.D, s.B)))


def _is_reduced(curve: MeasuredCurve) -> bool:
    """A few points in order, as read off a figure: cleaning has nothing to find in them."""
    x, N = curve.x, curve.N
    in_order = np.all(np.maximum.accumulate(x) - x <= REVERSAL[1] * x[-1]) and x[-1] > 0
    return bool(len(x) < FEWEST_TO_FILTER and in_order and N.min() >= 0)
