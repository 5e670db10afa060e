"""The decorators for compiled kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from cfst_fibre.jit import compiling
from cfst_fibre.jit.compatibility import cannot_compile
from cfst_fibre.jit.options import inlining_options, options

if not numba.config.DISABLE_JIT:
    try:
        import cfst_fibre.jit.vectors  # noqa: F401
    except (ImportError, AttributeError, TypeError) as error:
        raise cannot_compile(error) from error

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a function afresh for each literal that it is passed; this makes one an ordinary number.
number = cast(Callable[[int], int], np.int64)


def _compiled(function: Function, given: dict[str, Any]) -> Function:
    return cast(Function, numba.njit(**given)(function))


def inner(function: Function) -> Function:
    """A function that only other kernels call; it is cached as part of them."""
    return _compiled(function, options(no_cpython_wrapper=True))


def inlined(function: Function) -> Function:
    """The same for the hot path, where passing arrays would cost as much as the work. It slows compiling."""
    return _compiled(function, inlining_options())


def pasted(function: Function) -> Function:
    """A link in a long chain of calls, which is compiled only as part of its one caller.

    Otherwise each link would have all the code below it optimised again, which doubles a first run's wait.
    """
    return _compiled(function, options(no_cpython_wrapper=True) | {"inline": "always"})


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. Its machine code is kept on disk."""
    compiled = _compiled(function, options())
    if compiled is function:
        # NUMBA_DISABLE_JIT is set. Compiled code overflows and divides by zero in silence, so this must too.
        return cast(Function, np.errstate(all="ignore")(function))
    compiling.manage(compiled)
    return compiled


def _count_trailing_zeros(bits: int) -> int:
    """The position of the lowest set bit. There must be one."""
    position = 0
    while not (bits >> position) & 1:
        position += 1
    return position


def _fastest_trailing_zeros() -> Callable[[int], int]:
    """The processor's own instruction where Numba offers it, which it does not promise to."""
    counted = inlined(_count_trailing_zeros)
    if counted is _count_trailing_zeros:
        return counted
    try:
        from numba.cpython.unsafe.numbers import trailing_zeros
    except ImportError:
        return counted
    return cast(Callable[[int], int], trailing_zeros)


trailing_zeros = _fastest_trailing_zeros()
