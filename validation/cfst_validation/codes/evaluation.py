"""Apply a formula to a batch, refusing or flagging whatever the formula has no rule for."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from math import isfinite

import numpy as np

from cfst_common.arrays import AnyArray, Array
from cfst_common.cautions import Caution, Notes
from cfst_common.errors import InputError
from cfst_fibre.columns import absent, constant, known
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.cautions import warn_of_input
from cfst_validation.codes.column import flag_length
from cfst_validation.codes.coverage import pin_ended, refuse_uncovered
from cfst_validation.codes.members import Members, alike_members
from cfst_validation.codes.method import NOMINAL, Factors, Method, Rule
from cfst_validation.codes.working import KILO, MEGA, Working

_BOW_IGNORED = Caution("input_ignored", "bow is not used: a formula has its own imperfection")


@dataclass
class Evaluations:
    """A batch by one formula: a column each, in kN and kN·m, with NaN where there is no value.

    `N_max` and `M_max` (pure bending) are nominal; `N_design` and `M_design` have the capacity
    factors, if any were asked for. `reason` is `message` without the method's name.
    `workings` has the rows and the nominal working of each group that was evaluated together.
    """

    status: AnyArray
    message: AnyArray
    reason: AnyArray
    warnings: AnyArray
    warning_codes: AnyArray
    N_max: Array
    M_max: Array
    N_design: Array
    M_design: Array
    workings: list[tuple[AnyArray, Working]] = field(default_factory=list)

    @cached_property
    def units(self) -> dict[str, str]:
        """Of each intermediate value that has one."""
        return {name: unit for _, work in self.workings for name, unit in work.units.items()}

    @cached_property
    def values(self) -> dict[str, Array]:
        """A column for each intermediate value, in the order in which the rows bring them up."""
        columns: dict[str, Array] = defaultdict(lambda: np.full(len(self.status), np.nan))
        for rows, work in self.workings:
            for name, value in work.values.items():
                columns[name][rows] = value
        failed = self.status != "ok"
        for column in columns.values():
            column[np.isinf(column) | failed] = np.nan
        first_rows = {int(np.argmax(known(column))) for column in columns.values()}
        return {name: columns[name] for row in sorted(first_rows) for name in self.values_of(row)}

    def values_of(self, row: int) -> dict[str, float]:
        """One row's intermediate values, in the order in which they were worked out.

        A critical load is infinite for a section with no length, and is then left out.
        """
        if self.status[row] != "ok":
            return {}
        for rows, work in self.workings:
            place = rows.searchsorted(row)
            if place < len(rows) and rows[place] == row:
                own = {
                    name: float(v[place] if isinstance(v, np.ndarray) and v.ndim else v)
                    for name, v in work.values.items()
                }
                return {name: value for name, value in own.items() if isfinite(value)}
        raise AssertionError("a row that is ok was evaluated")


def evaluate(method: Method, batch: Batch, factors: Factors | None = None) -> Evaluations:
    """Each row's capacity, or its reason for having none. It never raises for a bad row."""
    count = len(batch)
    texts = constant("", 5 * count).reshape(5, count)
    capacities = np.full((4, count), np.nan)
    found = Evaluations(*texts, *capacities)  # type: ignore[call-arg]
    found.status.fill("ok")
    notes = Notes()
    warn_of_input(batch, notes)
    for rows, s in alike_members(batch):
        work = Working(len(rows))
        found.N_max[rows], found.M_max[rows] = _load_and_moment(method, s, NOMINAL, work)
        if factors is not None:
            design = _load_and_moment(method, s, factors, work.without_values())
            found.N_design[rows], found.M_design[rows] = design
        notes.include(rows, work.notes)
        found.workings.append((rows, Working(work.count, values=work.values, units=work.units)))

    for row, message in batch.refused.items():
        notes.failures[row] = InputError(message)
    notes.write_to(vars(found), once=True)
    if notes.failures:
        failed = ~notes.sound(count)
        capacities[:, failed] = np.nan
        found.warnings[failed] = found.warning_codes[failed] = ""
        found.reason[:] = found.message
        failed[list(batch.refused)] = False
        found.message[failed] = f"{method.name}: " + found.reason[failed]
    return found


def _load_and_moment(method: Method, s: Members, factors: Factors, work: Working) -> tuple[Array, Array]:
    """A row that has a load but no moment is refused only if it is a beam."""
    N = load_capacity(method, s, factors, work)
    if work.all_refused or (method.bending is None and not s.has("M_test")):
        return N, work.column(np.nan)
    bending = Working(work.count, Notes(work.notes.remarks), work.values, work.units)
    M = moment_capacity(method, s, factors, bending)
    if bending.notes.failures:
        is_beam = work.column(known(s.M_test) & (absent(s.N_test) | (s.setup == "beam")))
        for row, error in bending.notes.failures.items():
            if is_beam[row]:
                work.notes.failures.setdefault(row, error)
    return N, M


def load_capacity(method: Method, s: Members, factors: Factors, work: Working) -> Array:
    """The greatest axial load at each row's eccentricity, in kN; NaN where it is refused."""
    refuse_uncovered(method, s, work)
    s = pin_ended(s, work).about_buckling_axis()
    work.warn(known(s.bow), _BOW_IGNORED)
    if s.concentric and not method.buckling:
        flag_length(s, work)
    if not s.concentric and method.eccentric is None:
        work.refuse(True, method.left_out or "there is no rule for eccentric load")
    return _apply(method.axial if s.concentric else method.eccentric, s, factors, work) / KILO


def moment_capacity(method: Method, s: Members, factors: Factors, work: Working) -> Array:
    """The greatest moment with no axial load, in kN·m; NaN where it is refused."""
    refuse_uncovered(method, s, work)
    if method.bending is None:
        work.refuse(True, method.left_out or "there is no rule for bending")
    return _apply(method.bending, s, factors, work) / MEGA


def _apply(rule: Rule | None, s: Members, factors: Factors, work: Working) -> Array:
    if rule is None or work.all_refused:
        return work.column(np.nan)
    # Refused rows, and the side of a branch that a row does not take, may divide by zero.
    with np.errstate(all="ignore"):
        capacity = rule(s, factors, work)
    work.refuse(absent(capacity), "the formula has no answer")
    column = work.column(capacity)
    if work.notes.failures:
        column[list(work.notes.failures)] = np.nan
    return column
