"""A plain message when a user's module hides one of our four commonly named packages."""

import os
from importlib.util import find_spec

INNER_PACKAGES = ("materials", "fibre", "solvers", "validation")


def refuse_shadowed_packages() -> None:
    """Raise ImportError if an inner package would not be the one installed beside `cfst`."""
    root = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
    for name in INNER_PACKAGES:
        spec = find_spec(name)
        if spec is None:
            raise ImportError(f"cfst's package {name!r} is missing; install cfst again")
        if spec.origin is None or os.path.realpath(spec.origin) != os.path.join(root, name, "__init__.py"):
            found = spec.origin or next(iter(spec.submodule_search_locations or ()), name)
            raise ImportError(
                f"{found} shadows cfst's own package {name!r}. Rename it, or run from another folder. "
                f"cfst uses the names {', '.join(INNER_PACKAGES)}."
            )
