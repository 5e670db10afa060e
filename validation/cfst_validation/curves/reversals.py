"""Where a record turns back, and which of those turns belong to the test's path.

A gauge also steps back through noise, and a jack slips or is eased off. Size alone cannot tell these from
cycles, since a test's first cycles are smaller than its late slips. The load can: a cycle reverses it.
"""

import numpy as np

from cfst_common.arrays import AnyArray, Array

# A load has changed direction if it passes this share of the peak on both sides of zero.
CLEAR_OF_ZERO = 0.05
# A step back is a slip if it is under this share of the legs beside it, in deformation and in load.
SLIP = 0.25


def turning_points(x: Array, gate: float = 0.0, load: Array | None = None) -> list[int]:
    """Indices of the start, of each point from which `x` goes back by more than `gate`, and of the end.

    With `load`, a smaller step back counts too if the load changes direction with it.
    """
    values = x.tolist()
    pushes = [0.0] * len(x) if load is None else _pushes(load).tolist()
    ends, furthest, direction = [0], 0, 0.0
    for i, value in enumerate(values):
        advance = value - values[furthest]
        # The first leg starts from the middle of its cycle, so it is half as long.
        least = gate if direction else gate / 2
        if advance * direction > 0:
            furthest = i
        elif abs(advance) > least or (advance * pushes[i] > 0 and direction in (0, pushes[furthest])):
            if direction:
                ends.append(furthest)
            furthest, direction = i, np.sign(advance)
    return [*ends, furthest]


def without_slips(x: Array, load: Array, ends: list[int]) -> tuple[list[int], AnyArray]:
    """The turning points that are not slips, and the mask of the points at which a slip is not made up."""
    ends, slipped, pushes = list(ends), np.zeros(len(x), dtype=bool), _pushes(load)

    def is_slip(leg: int) -> bool:
        before, start, end, after = ends[max(leg - 1, 0)], *ends[leg : leg + 3]
        step, onward = abs(x[end] - x[start]), abs(x[after] - x[end])
        earlier = abs(x[start] - x[before]) if leg else onward
        return bool(
            step <= min(earlier, onward)
            and step < SLIP * max(earlier, onward)
            and abs(load[end] - load[start]) < SLIP * np.ptp(load[before : after + 1])
            and pushes[start] * pushes[end] >= 0
        )

    leg = 0
    while leg < len(ends) - 2:
        if not is_slip(leg):
            leg += 1
            continue
        start, end, after = ends[leg : leg + 3]
        behind = (x[start + 1 : after] - x[start]) * (x[end] - x[start]) > 0
        slipped[start + 1 : after] |= behind
        # A false start has only its far end to lose.
        del ends[max(leg, 1) : leg + 2]
        # The legs on either side are now one, beside which an earlier step may be a slip.
        leg = max(leg - 2, 0)
    return ends, slipped


def _pushes(load: Array) -> Array:
    """The load's sign, or zero where it is too small to have one."""
    return np.sign(load) * (np.abs(load) > CLEAR_OF_ZERO * np.abs(load).max())
