"""Apply a formula to a row, refusing or flagging whatever the formula has no rule for."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from cfst_common.errors import InputError, NotCoveredError
from cfst_fibre.specimens.member import Rejected
from cfst_fibre.specimens.specimen import Specimen
from cfst_solvers.cautions import UNMODELLED
from cfst_validation.codes.column import flag_length, section_kind
from cfst_validation.codes.method import KILO, MEGA, NOMINAL, Factors, Method, Working

# Elastic buckling lengths; 0.6992 is π over the first root of tan x = x.
_IDEAL_K = {frozenset({"fixed"}): 0.5, frozenset({"fixed", "pinned"}): 0.6992}


@dataclass(frozen=True)
class Evaluation:
    """One row by one formula, in kN and kN·m, with NaN where there is no value.

    `N_max` and `M_max` (pure bending) are nominal; `N_design` and `M_design` have the capacity
    factors, if any were asked for. `values` holds the intermediate values of the nominal case.
    """

    id: str
    status: str = "ok"
    message: str = ""
    N_max: float = math.nan
    M_max: float = math.nan
    N_design: float = math.nan
    M_design: float = math.nan
    warnings: list[str] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)


class _Tube(Specimen):
    """A specimen that works out its section only once: formulas ask for these again and again."""

    As, Ac, Is, Ic, outlines, strengths, is_stub = (
        cached_property(getattr(Specimen, name).fget)
        for name in ("As", "Ac", "Is", "Ic", "outlines", "strengths", "is_stub")
    )


def _remembering(s: Specimen) -> Specimen:
    if isinstance(s, _Tube):
        return s
    tube = object.__new__(_Tube)
    vars(tube).update(vars(s))
    return tube


def check_covered(method: Method, s: Specimen) -> None:
    # A beam's measured moment, with no axial load, is a test of the section's M_max.
    pure_bending = s.setup == "beam" and s.M_test is not None and not (s.N_held or s.axial_ratio)
    for uncovered, what in (
        (section_kind(s) not in method.families, f"{section_kind(s) if s.sides else s.shape} tubes"),
        (not s.filled, "an empty tube"),
        (s.steel_type != "carbon", f"{s.steel_type} steel"),
        (s.Di, "an inner tube"),
        (s.bars, "bars"),
        (s.inner_d, "an inner section"),
        (
            s.setup != "column" and not pure_bending,
            f"a {s.setup} under transverse load: leave out setup to get the section's M_max",
        ),
        (s.preload, "preload on the steel"),
        (s.biaxial, "e_lateral: bending must be in the plane of D"),
    ):
        if uncovered:
            raise NotCoveredError(f"there is no rule for {what}")


def _pin_ended(s: Specimen, work: Working) -> Specimen:
    if s.pinned or not s.L or (s.ends == "flat" and s.is_stub):
        return s
    stated = (s.end_top, s.end_bottom)
    K = _IDEAL_K.get(frozenset("fixed" if end == "flat" else str(end) for end in stated))
    if K is None or not s.concentric:
        raise NotCoveredError("there is no rule for these restrained ends: give an effective length factor K")
    work.warn(f"the {'flat' if 'flat' in stated else 'fixed'} ends are taken as ideal, with K = {K:.2g}")
    return s.replace(K=K, end_top="pinned", end_bottom="pinned")


def load_capacity(method: Method, s: Specimen, factors: Factors, work: Working) -> float:
    """The greatest axial load at the specimen's eccentricity, in kN."""
    check_covered(method, s)
    s = _pin_ended(_remembering(s), work)
    if s.bow is not None:
        work.warn("bow is not used: a formula has its own imperfection")
    if not s.concentric:
        if method.eccentric is None:
            raise NotCoveredError(method.left_out or "there is no rule for eccentric load")
        return method.eccentric(s, factors, work) / KILO
    s = s.about_buckling_axis()
    if not method.buckling:
        flag_length(s, work)
    return method.axial(s, factors, work) / KILO


def moment_capacity(method: Method, s: Specimen, factors: Factors, work: Working) -> float:
    """The greatest moment with no axial load, in kN·m."""
    check_covered(method, s)
    if method.bending is None:
        raise NotCoveredError(method.left_out or "there is no rule for bending")
    return method.bending(_remembering(s), factors, work) / MEGA


def _load_and_moment(method: Method, s: Specimen, factors: Factors, work: Working) -> tuple[float, float]:
    N = load_capacity(method, s, factors, work)
    try:
        return N, moment_capacity(method, s, factors, work)
    except NotCoveredError:
        if s.member_type == "beam":
            raise
        return N, math.nan


def evaluate(method: Method, row: object, factors: Factors | None = None) -> Evaluation:
    """The row's capacity, or its reason for having none. It never raises for a bad row."""
    name = getattr(row, "id", "")
    if isinstance(row, Rejected):
        return Evaluation(name, InputError.status, row.message)
    work = Working()
    try:
        if not isinstance(row, Specimen):
            raise NotCoveredError("there is no rule for a section that is not a built-in shape")
        if row.unmodelled:
            work.warn(UNMODELLED.text(what=row.unmodelled))
        row = _remembering(row)
        N_max, M_max = _load_and_moment(method, row, NOMINAL, work)
        N_design = M_design = math.nan
        if factors is not None:
            N_design, M_design = _load_and_moment(method, row, factors, Working(warnings=work.warnings))
    except NotCoveredError as error:
        return Evaluation(name, error.status, f"{method.name}: {error}")
    # A critical load is infinite for a section with no length, and is then left out.
    values = {key: value for key, value in work.values.items() if math.isfinite(value)}
    return Evaluation(name, "ok", "", N_max, M_max, N_design, M_design, work.warnings, values)
