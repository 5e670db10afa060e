"""What to tell the user if Numba's insides have changed. Only this folder leans on them.

The solvers cannot run without their vector instructions, so losing those is an error. Losing the cache or a
compiler hint costs only time, and gets a notice.
"""

import sys
from functools import cache

import numba

from cfst_common.errors import CfstError

KNOWN_GOOD = "0.68"


def cannot_compile(cause: Exception) -> CfstError:
    first_lines = " ".join(line.strip() for line in str(cause).strip().splitlines()[:2])
    return CfstError(
        f"cfst cannot compile its solvers with Numba {numba.__version__} ({first_lines}). Unless you have "
        f"edited a solver or a memory, Numba has changed: upgrade cfst, or install numba=={KNOWN_GOOD}.*"
    )


@cache
def say_slower(lost: str) -> None:
    print(
        f"cfst: results are not affected, but with Numba {numba.__version__} this release {lost}; "
        f"upgrade cfst, or install numba=={KNOWN_GOOD}.*",
        file=sys.stderr,
    )


def understood(**hints: bool) -> dict[str, bool]:
    """Those of Numba's undocumented options that this version of it has. They only add speed."""
    try:
        from numba.core.cpu import CPUTargetOptions

        known = {name: value for name, value in hints.items() if hasattr(CPUTargetOptions, name)}
    except ImportError:
        known = {}
    if known != hints:
        say_slower("runs more slowly")
    return known
