"""Sort tests into types of member, and report the reliability of each type."""

import math
from dataclasses import dataclass, field

import numpy as np

from cfst_common.arrays import AnyArray
from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.columns import constant, rows_by_key
from cfst_fibre.specimens.batch import Batch
from cfst_validation.codes.method import Factors
from cfst_validation.properties import has_own_laws, is_valid, properties_of
from cfst_validation.reliability.group import Group, finite_mean
from cfst_validation.reliability.input_scatter import InputScatter
from cfst_validation.reliability.resistance import Predictor
from cfst_validation.scoring.predictors import peak_kinds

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
    warning_codes: str = ""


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
    """`rows` has a column for each field of `RowReliability`. `moments` marks the rows judged in kN·m."""

    rows: dict[str, AnyArray]
    moments: AnyArray
    groups: dict[str, Group] = field(default_factory=dict)
    results: dict[str, GroupReliability] = field(default_factory=dict)


def _types_of_member(batch: Batch) -> dict[tuple[str, str], AnyArray]:
    """The rows of each (section, type of member), by section and then from stubs to cantilevers."""
    tubes = np.flatnonzero(is_valid(batch) & ~has_own_laws(batch))
    s = batch[tubes]
    shapes = np.where(s.shape == "square", "rectangular", s.shape)
    sections = np.where(s.filled, shapes, "empty " + shapes)
    types = rows_by_key(zip(sections.tolist(), properties_of(s).member_type.tolist(), strict=True))
    in_order = sorted(types, key=lambda key: (key[0], _MEMBER_TYPES.index(key[1])))
    return {key: tubes[types[key]] for key in in_order}


def _first_pass(batch: Batch, predictor: Predictor) -> dict[str, AnyArray]:
    found = predictor.predict(batch)
    untested = (found.status == "ok") & np.isnan(found.measured)
    found.status[untested], found.message[untested] = InputError.status, "there is no N_test or M_test"
    return {
        "id": batch.id,
        "group": constant("", len(batch)),
        "status": found.status,
        "measured": found.measured,
        "predicted": found.predicted,
        **{name: np.full(len(batch), math.nan) for name in ("delta", "V_rt", "beta")},
        "message": found.message,
        "warnings": found.warnings,
        "warning_codes": found.warning_codes,
    }


def _report(group: Group, table: dict[str, AnyArray], rows: AnyArray, target: Target) -> GroupReliability:
    """Also fills in the group's `rows` of the table."""
    factors = target.given or group.calibrate(target.beta, target.phi, target.phi_c)
    before = group.unfactored
    indices = np.full(len(rows), math.nan)
    refitted = (math.nan,) * 3
    if math.isfinite(factors.phi + factors.phi_c):
        indices = group.indices(factors)
        if np.isfinite(indices).sum() > 1:
            after = group.fitted(factors)
            refitted = (after.b, finite_mean(after.V_r), finite_mean(group.indices(factors, after)))
    table["delta"][rows], table["V_rt"][rows], table["beta"][rows] = before.delta, before.V_rt, indices
    unvaried = np.isnan(before.V_rt) | (np.isnan(indices) & np.isfinite(indices).any())
    table["message"][rows[unvaried]] = (
        "counts in b and V_delta only: it has no capacity once its inputs are varied"
    )
    return GroupReliability(
        before.n,
        int(np.count_nonzero(table["warnings"][rows] != "")),
        before.b,
        before.V_delta,
        finite_mean(before.V_rt),
        finite_mean(before.V_r),
        factors.phi,
        factors.phi_c,
        finite_mean(indices),
        *refitted,
    )


def analyse(batch: Batch, predictor: Predictor, scatter: InputScatter, target: Target) -> Analysis:
    """Every row keeps its place in `rows`; groups come by shape, then from stubs to beams."""
    table = _first_pass(batch, predictor)
    analysis = Analysis(table, peak_kinds(batch) == "M")
    for (section, member), rows in _types_of_member(batch).items():
        table["group"][rows] = name = f"{section} {member}s"
        tests = rows[table["status"][rows] == "ok"]
        if len(tests) < FEWEST_TESTS:
            table["status"][tests] = NotCoveredError.status
            table["message"][tests] = f"there are fewer than {FEWEST_TESTS} {name}"
            continue
        analysis.groups[name] = Group(batch[tests], predictor, scatter)
        analysis.results[name] = _report(analysis.groups[name], table, tests, target)
    return analysis
