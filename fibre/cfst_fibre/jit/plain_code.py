"""Compiling plain functions, such as a memory's rules, into the kernels that call them."""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.extending import register_jitable

from cfst_common import lanes
from cfst_fibre.jit.options import inlining_options

# Kernels know these modules' functions already.
_KNOWN = (lanes.__name__, "numpy", "math")


def allow_in_kernels(*functions: Callable[..., Any]) -> str:
    """Let kernels call these functions, and those that they call. Gives a digest of all that they do.

    The digest is of their code and constants as they stand, since they may come from no file.
    """
    described: dict[FunctionType, str] = {}
    waiting: list[Any] = list(functions)
    while waiting:
        function = waiting.pop()
        if function in described:
            continue
        _register(function)
        described[function] = _text_of(function.__code__) + repr(function.__defaults__)
        for value in _values_used(function):
            if isinstance(value, FunctionType):
                described[function] += value.__qualname__
                if not value.__module__.startswith(_KNOWN):
                    waiting.append(value)
            elif isinstance(value, np.ndarray):
                described[function] += repr(value.tolist())
            elif isinstance(value, int | float | tuple | np.generic):
                described[function] += repr(value)
    return hashlib.sha256(repr(list(described.values())).encode()).hexdigest()[:16]


@cache
def _register(function: FunctionType) -> None:
    register_jitable(**inlining_options())(function)


def _text_of(code: CodeType) -> str:
    constants = [_text_of(each) if isinstance(each, CodeType) else each for each in code.co_consts]
    return repr((code.co_code, code.co_names, constants))


def _values_used(function: FunctionType) -> Iterator[Any]:
    """What it reads from its module, from the modules that it names there, and from its closure."""
    names = function.__code__.co_names
    own = [function.__globals__[name] for name in names if name in function.__globals__]
    for value in [*own, *(cell.cell_contents for cell in function.__closure__ or ())]:
        if isinstance(value, ModuleType) and not value.__name__.startswith(_KNOWN):
            yield from (vars(value)[name] for name in names if name in vars(value))
        else:
            yield value
