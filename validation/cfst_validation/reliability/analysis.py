"""Sort tests into types of member, and report the reliability of each type."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.codes.method import Factors
from cfst_validation.reliability.group import Group, finite_mean
from cfst_validation.reliability.input_scatter import InputScatter
from cfst_validation.reliability.resistance import Predictor
from cfst_validation.scoring.predictors import Row

FEWEST_TESTS = 3
_MEMBER_TYPES = ("stub", "column", "beam-column", "beam", "cantilever")


@dataclass(frozen=True)
class GroupReliability:
    """One type of member. Equation numbers are those of Kang et al. 2015.

    n, flagged: tests used, and how many of them carry a warning.
    b, V_delta: mean of measured/predicted, and the coefficient of variation of the error (Eqs. 7, 9).
    V_rt, V_r: scatter due to the inputs, and in all (Eq. 10), as means over the tests.
    phi, phi_c: the factors, given or calibrated; NaN if no value reaches the target.
    beta: the index that these factors give (Eq. 22).
    b_factored, V_r_factored, beta_factored: the same, refitted with the factors applied (§6.3).
    """

    n: int
    flagged: int
    b: float
    V_delta: float
    V_rt: float
    V_r: float
    phi: float
    phi_c: float
    beta: float
    b_factored: float
    V_r_factored: float
    beta_factored: float


@dataclass
class RowReliability:
    """One row of the table: its error term and its own β, or why it has none."""

    id: str
    group: str
    status: str
    measured: float
    predicted: float
    delta: float = math.nan
    V_rt: float = math.nan
    beta: float = math.nan
    message: str = ""
    warnings: str = ""


@dataclass(frozen=True)
class Target:
    """What is asked: both factors for `beta`, one with the other fixed, or the β of both."""

    beta: float
    phi: float | None = None
    phi_c: float | None = None
    phi_b: float | None = None

    @property
    def given(self) -> Factors | None:
        both = self.phi is not None and self.phi_c is not None
        return Factors(self.phi, self.phi_c, self.phi_b) if both else None  # type: ignore[arg-type]


@dataclass
class Analysis:
    rows: list[RowReliability]
    groups: dict[str, Group] = field(default_factory=dict)
    results: dict[str, GroupReliability] = field(default_factory=dict)


def group_name(s: Specimen) -> str:
    shape = "rectangular" if s.shape == "square" else s.shape
    return f"{'' if s.filled else 'empty '}{shape} {s.member_type}s"


def _first_pass(rows: Sequence[Row], predictor: Predictor) -> list[RowReliability]:
    found = predictor.predict(rows)
    entries = []
    for i, row in enumerate(rows):
        name = group_name(row) if isinstance(row, Specimen) else ""
        entry = RowReliability(
            row.id, name, found.status[i], float(found.measured[i]), float(found.predicted[i])
        )
        entry.message, entry.warnings = found.message[i], found.warnings[i]
        if entry.status == "ok" and math.isnan(entry.measured):
            entry.status, entry.message = InputError.status, "there is no N_test or M_test"
        entries.append(entry)
    return entries


def _report(group: Group, entries: list[RowReliability], target: Target) -> GroupReliability:
    factors = target.given or group.calibrate(target.beta, target.phi, target.phi_c)
    before = group.unfactored
    indices = np.full(len(entries), math.nan)
    refitted = (math.nan,) * 3
    if math.isfinite(factors.phi + factors.phi_c):
        indices = group.indices(factors)
        if np.isfinite(indices).sum() > 1:
            after = group.fitted(factors)
            refitted = (after.b, finite_mean(after.V_r), finite_mean(group.indices(factors, after)))
    for entry, *values in zip(
        entries, before.delta.tolist(), before.V_rt.tolist(), indices.tolist(), strict=True
    ):
        entry.delta, entry.V_rt, entry.beta = values
        if math.isnan(entry.V_rt) or (math.isnan(entry.beta) and np.isfinite(indices).any()):
            entry.message = "counts in b and V_delta only: it has no capacity once its inputs are varied"
    return GroupReliability(
        before.n,
        sum(bool(entry.warnings) for entry in entries),
        before.b,
        before.V_delta,
        finite_mean(before.V_rt),
        finite_mean(before.V_r),
        factors.phi,
        factors.phi_c,
        finite_mean(indices),
        *refitted,
    )


def analyse(rows: Sequence[Row], predictor: Predictor, scatter: InputScatter, target: Target) -> Analysis:
    """Every row keeps its place in `rows`; groups come by shape, then from stubs to beams."""
    analysis = Analysis(_first_pass(rows, predictor))
    members: dict[str, list[tuple[Specimen, RowReliability]]] = defaultdict(list)
    for row, entry in zip(rows, analysis.rows, strict=True):
        if isinstance(row, Specimen) and entry.status == "ok":
            members[entry.group].append((row, entry))

    def order(name: str) -> tuple[str, int]:
        shape, kind = name.rsplit(" ", 1)
        return shape, _MEMBER_TYPES.index(kind.removesuffix("s"))

    for name in sorted(members, key=order):
        tests, entries = (list(column) for column in zip(*members[name], strict=True))
        if len(tests) < FEWEST_TESTS:
            for entry in entries:
                entry.status = NotCoveredError.status
                entry.message = f"there are fewer than {FEWEST_TESTS} {name}"
            continue
        analysis.groups[name] = Group(tests, predictor, scatter)
        analysis.results[name] = _report(analysis.groups[name], entries, target)
    return analysis
