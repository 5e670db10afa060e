"""Clocks and the report's rows."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

REPEATS = 5


def best_time(work: Callable[[], Any], repeats: int = REPEATS) -> tuple[float, Any]:
    """The shortest of several runs in seconds, and the last result. Other load only ever adds time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def disagreement(ours: Any, theirs: Any) -> str:
    """The worst difference over the specimens that the peer solved."""
    return f"{100 * np.abs(np.asarray(ours)[: len(theirs)] / np.asarray(theirs) - 1).max():.2f} %"


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
