"""A law is an envelope, which is its stress on first loading, and a memory, which says what follows.

A memory's rules are plain functions, written with `cfst_common.lanes` for eight fibres at a time. The
solvers compile them, and any plain functions that they call, into their kernels. Each rule is given

    own    the memory's constants for this part of this section, such as `own.modulus`
    past   the state of the eight fibres, such as `read(past.highest)`

A solver tries many strains for each one that it keeps, so `respond` writes to `past` only if `keep` is true.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from cfst_common.arrays import Array
from cfst_common.lanes import Lanes, Mask, read, where, write

# Each is one number, or an (n, 1) column with one for each section.
Values = Mapping[str, Array | float]


def leave_at_zero(own: Any, past: Any) -> None:
    """Every number of the state starts at zero, unless a memory's `start` changes it."""


def same_strain(own: Any, past: Any, strain: Lanes) -> Lanes:
    return strain


@dataclass(frozen=True, kw_only=True)
class Memory:
    """What a fibre remembers, and how that changes its stress.

    state: the names of the numbers that each fibre keeps.
    constants: (envelope, **values) gives what `own` holds, from the Curve and the values that a law gave.
    start: (own, past) sets up an unstrained fibre.
    strain_on_envelope: (own, past, strain) gives the strain at which to read the envelope.
    respond: (own, past, strain, envelope_stress, envelope_slope, keep) gives the stress and its slope.
    always: whether it acts under every loading. If not, it must follow the envelope until a strain
        reverses, and is used only for cycles, beams and cantilevers.
    """

    state: tuple[str, ...]
    constants: Callable[..., Values]
    start: Callable[[Any, Any], None] = leave_at_zero
    strain_on_envelope: Callable[[Any, Any, Lanes], Lanes] = same_strain
    respond: Callable[..., tuple[Lanes, Lanes]]
    always: bool = False

    def given(self, **values: Array | float) -> "DeclaredMemory":
        return DeclaredMemory(self, values)


class DeclaredMemory(NamedTuple):
    """A memory, with the values that one law gives it."""

    memory: Memory
    values: Values


def update(row: Array, chosen: Mask, values: Lanes) -> None:
    """Write the chosen lanes of a field of the state."""
    write(row, where(chosen, values, read(row)))
