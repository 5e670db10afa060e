"""Paths of turning points, from numbers or from text such as "0.01 -0.01 0" or "0.005x2 0.01x3"."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

from cfst_common.errors import InputError

MOST_POINTS = 100_000
_TOKEN = re.compile(r"(±?)([-+]?[\d.]+(?:e[-+]?\d+)?)(%?)(?:x(\d+))?")


def cycles(amplitudes: float | Iterable[float], repeats: int | Sequence[int] = 1) -> tuple[float, ...]:
    """The turning points of a cyclic protocol, which ends at zero.

    Args:
        amplitudes: each cycle goes to plus, then minus, its amplitude. They are drifts for a beam or
            cantilever, curvatures in 1/mm for `moment_curvature`, and strains for a stub.
        repeats: the number of cycles at each amplitude: one number, or one for each.

    Examples:
        >>> cfst.cycles([0.01, 0.02], repeats=[2, 1])
        (0.01, -0.01, 0.01, -0.01, 0.02, -0.02, 0.0)
    """
    sizes = turning_points("amplitudes", amplitudes)
    repeats = _plain(repeats)
    counts = list(repeats) if isinstance(repeats, Iterable) else [repeats] * len(sizes)
    if len(counts) != len(sizes) or not all(isinstance(n, Integral) and int(n) > 0 for n in counts):
        raise InputError(f"repeats = {repeats!r} must be a whole number from 1, or one for each amplitude")
    _check_count("the protocol", 2 * sum(counts))
    return (*(point for size, n in zip(sizes, counts, strict=True) for point in (size, -size) * n), 0.0)


def turning_points(name: str, given: Any) -> tuple[float, ...]:
    """`given` is a number, numbers, or text; `name` is what an error calls it."""
    given = _plain(given)
    if isinstance(given, str):
        points = _parsed(name, given)
    else:
        values = []
        for value in given if isinstance(given, Iterable) else [given]:
            if isinstance(value, bool) or not isinstance(value, Real):
                raise InputError(f"{name} has {value!r}, which is not a number")
            try:
                values.append(float(value))
            except OverflowError:  # a whole number with hundreds of digits
                values.append(math.inf)
            _check_count(name, len(values))
        points = tuple(values)
    if not all(map(math.isfinite, points)):
        raise InputError(f"{name} has a value that is not a finite number")
    if points and not any(points):
        raise InputError(f"{name} never leaves zero")
    return points


def _plain(given: Any) -> Any:
    """An array of no dimensions is one number, and bytes are text. Neither is a list of numbers."""
    if isinstance(given, bytes):
        return given.decode("utf-8", "replace")
    return given.item() if getattr(given, "ndim", None) == 0 else given


def as_text(points: Sequence[float]) -> str:
    return " ".join(map(repr, points))


@lru_cache(maxsize=64)
def _parsed(name: str, text: str) -> tuple[float, ...]:
    # A number that has its point already is followed by a separator, as in 0.01,0.
    if re.search(r"(?<![\d.])\d+,\d+(?![\d.])", text):
        raise InputError(f"{name} = {text[:40]!r} seems to have decimal commas; write 0.01, not 0,01")
    tidy = re.sub(r"\s*[x×*]\s*", "x", re.sub(r"\s+%", "%", text.lower().replace("−", "-")))
    points: list[float] = []
    cyclic = False
    for token in re.findall(r"[^\s,;()\[\]]+", tidy):
        match = _TOKEN.fullmatch(token)
        try:
            both_ways, number, percent, repeats = match.groups() if match else ()
            value = float(number) / (100 if percent else 1)
        except ValueError:
            raise InputError(
                f"{name} has {token[:40]!r}; give turning points, as in 0.01 -0.01 0, or amplitudes "
                "and repeats, as in 0.01x3 0.02x3"
            ) from None
        cyclic = bool(both_ways or repeats)
        count = float(repeats or 1)  # which, unlike int, takes any number of digits
        _check_count(name, len(points) + (2 * count if cyclic else 1))
        points += (value, -value) * int(count) if cyclic else (value,)
    return (*points, 0.0) if cyclic else tuple(points)


def _check_count(name: str, count: float) -> None:
    if count > MOST_POINTS:
        raise InputError(f"{name} has over {MOST_POINTS:,} turning points; shorten it")
