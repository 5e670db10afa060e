"""Refusing curves that would not fit in memory. Linux would grant it, and then kill the program."""

import math
import os
import sys

from cfst_common.errors import InputError

_COPIES = 2  # the pieces, and the whole that they are joined into


def memory_size() -> float:
    """In bytes. Windows is given no limit, since it refuses memory that it lacks."""
    if sys.platform == "win32":
        return math.inf
    import resource

    fitted = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    allowed, _ = resource.getrlimit(resource.RLIMIT_AS)
    return fitted if allowed == resource.RLIM_INFINITY else min(fitted, allowed)


def check_memory(curve_bytes: float, advice: str) -> None:
    if _COPIES * curve_bytes > (size := memory_size()):
        raise InputError(
            f"the curves would need about {_COPIES * curve_bytes / 1e9:,.1f} GB of memory, and there is "
            f"{size / 1e9:,.1f} GB; lower points, keep no curves (--no-curves, curves=False), or {advice}"
        )
