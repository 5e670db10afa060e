"""How kernels are compiled. Editing this file compiles every kernel afresh."""

from typing import Any

from cfst_fibre.jit.compatibility import understood

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_DOCUMENTED: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
}


def options(**hints: bool) -> dict[str, Any]:
    # Kernels allocate nothing, so they can do without reference counts (_nrt), which cost more than a fibre.
    return _DOCUMENTED | understood(no_cfunc_wrapper=True, _nrt=False, **hints)


def inlining_options() -> dict[str, Any]:
    return options(no_cpython_wrapper=True, forceinline=True)
