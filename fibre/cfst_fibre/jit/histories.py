"""Calling the rules of whichever memory a part has, from kernels that name none.

A kernel is given a tuple of histories, one for each memory in use, and `part.history` is a place in it.
The type of a history says which memory it belongs to. So each kernel is compiled with just the rules that
it needs, and with none at all if the tuple is empty. Each function here is written in plain Python, above
its form for kernels, which deals with the tuple's last history and then calls itself on the rest.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from cfst_common.lanes import WIDTH, Lanes
from cfst_fibre.jit.options import inlining_options
from cfst_fibre.jit.plain_code import allow_in_kernels
from cfst_materials.memories.memory import Memory

NO_HISTORY = -1
At = tuple[Any, Any]  # a state, and a group of fibres

_MEMORY_BY_TAG: dict[str, Memory] = {}
_compiled_as = inlining_options()


class History(NamedTuple):
    constants: Any  # (sections × parts,)
    states: Any  # (states, groups)


@cache
def tag_of(memory: Memory) -> str:
    """A name that changes with the memory's code, so that no kernel on disk outlives an edit to that."""
    tag = f"memory_{allow_in_kernels(memory.start, memory.strain_on_envelope, memory.respond)}"
    _MEMORY_BY_TAG[tag] = memory
    return tag


@cache
def record_types(memory: Memory, constants: tuple[str, ...]) -> tuple[np.dtype[Any], np.dtype[Any]]:
    """For the two arrays of a History. The tag is a field that holds nothing."""
    return (
        np.dtype([(name, "f8") for name in (*constants, tag_of(memory))]),
        np.dtype([(name, "f8", WIDTH) for name in memory.state]),
    )


def _memory_of(constants: Any) -> Memory:
    """`constants` is the array, or Numba's type for it."""
    return next(_MEMORY_BY_TAG[name] for name in constants.dtype.fields if name in _MEMORY_BY_TAG)


def start(histories: Any, part: Any, at: At) -> None:
    """Make a group of fibres unstrained."""
    if part.history != NO_HISTORY:
        constants, states = histories[part.history]
        states[at] = 0
        _memory_of(constants).start(constants[part.row], states[at])


@overload(start, jit_options=_compiled_as, strict=False)
def _start(histories: Any, part: Any, at: Any) -> Any:
    if not len(histories):
        return lambda histories, part, at: None
    last, rule = len(histories) - 1, _memory_of(histories[-1][0]).start
    blank = np.zeros(1, histories[-1][1].dtype.dtype)

    def compiled(histories: Any, part: Any, at: Any) -> None:
        if part.history == last:
            constants, states = histories[last]
            states[at] = blank[0]
            rule(constants[part.row], states[at])
        start(histories[:-1], part, at)

    return compiled


def strain_on_envelope(histories: Any, part: Any, at: At, strain: Lanes) -> Lanes:
    if part.history == NO_HISTORY:
        return strain
    constants, states = histories[part.history]
    return _memory_of(constants).strain_on_envelope(constants[part.row], states[at], strain)


@overload(strain_on_envelope, jit_options=_compiled_as, strict=False)
def _strain_on_envelope(histories: Any, part: Any, at: Any, strain: Any) -> Any:
    if not len(histories):
        return lambda histories, part, at, strain: strain
    last, rule = len(histories) - 1, _memory_of(histories[-1][0]).strain_on_envelope

    def compiled(histories: Any, part: Any, at: Any, strain: Any) -> Any:
        if part.history == last:
            constants, states = histories[last]
            return rule(constants[part.row], states[at], strain)
        return strain_on_envelope(histories[:-1], part, at, strain)

    return compiled


def respond(
    histories: Any, part: Any, at: At, strain: Lanes, stress: Lanes, slope: Lanes, keep: Any
) -> tuple[Lanes, Lanes]:
    """The stress and its slope, given the envelope's."""
    if part.history == NO_HISTORY:
        return stress, slope
    constants, states = histories[part.history]
    return _memory_of(constants).respond(constants[part.row], states[at], strain, stress, slope, keep)


@overload(respond, jit_options=_compiled_as, strict=False)
def _respond(histories: Any, part: Any, at: Any, strain: Any, stress: Any, slope: Any, keep: Any) -> Any:
    if not len(histories):
        return lambda histories, part, at, strain, stress, slope, keep: (stress, slope)
    last, rule = len(histories) - 1, _memory_of(histories[-1][0]).respond

    def compiled(histories: Any, part: Any, at: Any, strain: Any, stress: Any, slope: Any, keep: Any) -> Any:
        if part.history == last:
            constants, states = histories[last]
            return rule(constants[part.row], states[at], strain, stress, slope, keep)
        return respond(histories[:-1], part, at, strain, stress, slope, keep)

    return compiled


def copy(histories: Any, part: Any, source: int, target: int) -> None:
    """Copy a part's fibres from one state to another."""
    if part.history != NO_HISTORY:
        states = histories[part.history].states
        states[target, part.first : part.last] = states[source, part.first : part.last]


@overload(copy, jit_options=_compiled_as, strict=False)
def _copy(histories: Any, part: Any, source: Any, target: Any) -> Any:
    if not len(histories):
        return lambda histories, part, source, target: None
    last = len(histories) - 1

    def compiled(histories: Any, part: Any, source: Any, target: Any) -> None:
        if part.history == last:
            states = histories[last].states
            for group in range(part.first, part.last):
                states[target, group] = states[source, group]
        copy(histories[:-1], part, source, target)

    return compiled
