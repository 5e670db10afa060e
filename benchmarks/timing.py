"""Clocks and the report's rows."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

# Does some work, and gives the seconds that it took for each case.
Timer = Callable[[], float]


def timer(work: Callable[[], Any], cases: int = 1) -> Timer:
    def timed() -> float:
        start = time.perf_counter()
        work()
        return (time.perf_counter() - start) / cases

    return timed


def in_turn(*timers: Timer, rounds: int = 9) -> list[float]:
    """Each timer's median. They take turns, so that a machine whose speed drifts treats them alike."""
    return np.median([[each() for each in timers] for _ in range(rounds)], axis=0).tolist()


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
