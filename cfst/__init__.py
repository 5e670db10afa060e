"""Fibre-element analysis of concrete-filled steel tube columns.

Units are mm, MPa, kN and kN·m; strain is a plain ratio; compression is positive.
Only the names listed here are public. They load on first use, which keeps start-up short.
"""

from importlib import import_module as _import_module
from typing import Any

from cfst.shadowing import refuse_shadowed_packages as _refuse_shadowed_packages
from cfst.version import __version__ as __version__

_refuse_shadowed_packages()

_HOMES = {
    "CfstError": "materials.errors",
    "Specimen": "fibre.specimen",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cfst' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
