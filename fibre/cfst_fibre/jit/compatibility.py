"""What to tell the user if Numba's insides have changed. Only this folder leans on them.

The solvers cannot run without their vector instructions, so losing those is an error. Losing the cache or a
compiler hint costs only time, and gets a notice.
"""

import re
import sys
from functools import cache

import numba

from cfst_common.errors import CfstError

KNOWN_GOOD = "0.68"
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


def cannot_compile(cause: Exception) -> CfstError:
    lines = [line.strip() for line in _COLOUR_CODE.sub("", str(cause)).splitlines()]
    reasons = [line for line in lines if line and not line.startswith("Failed in ")]
    return CfstError(
        f"cfst cannot compile its solvers ({type(cause).__name__}: {' '.join(reasons[:1])}). If you have "
        "edited a solver or a memory, run it with NUMBA_DISABLE_JIT=1 to find the line. If not, Numba "
        f"{numba.__version__} has changed: upgrade cfst, or install numba=={KNOWN_GOOD}.*"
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
