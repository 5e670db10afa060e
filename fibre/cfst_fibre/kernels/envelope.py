"""A law on first loading, as parabolic pieces. It is all there is to a memoryless law.

Each fibre keeps the piece that it was last on, so only the few that have left theirs are looked up.
"""

import math
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_common.lanes import Lanes, bits, mask_of, pick, read, where, write
from cfst_fibre.jit.decorators import inlined, inner, trailing_zeros
from cfst_fibre.kernels.layout import Sections
from cfst_materials.curve import LEAST_WIDTH

_FAR = 1e3  # a strain that no fibre reaches


@inner
def _set(piece: Any, start: float, end: float, stress: float, slope: float, bend: float) -> None:
    piece.start, piece.width, piece.stress, piece.slope, piece.bend = start, end - start, stress, slope, bend


@inner
def load(sections: Sections, case: int, number: int, part: Any, pieces: Any, free: int) -> int:
    """Write part `number`'s pieces from pieces[free] on; gives the next free piece."""
    knots, stress, middle = sections.knots[case], sections.stress[case], sections.middle[case]
    first, last = sections.starts[number], sections.starts[number + 1] - 1
    _set(pieces[free], -math.inf, -_FAR, stress[first], 0.0, 0.0)
    _set(pieces[free + 1], -_FAR, knots[first], stress[first], 0.0, 0.0)
    free += 2
    part.piece_at_zero = free
    for k in range(first, last):
        width = knots[k + 1] - knots[k]
        if width < LEAST_WIDTH:
            continue
        bend = 2 * (stress[k] + stress[k + 1] - 2 * middle[k]) / (width * width)
        slope = (stress[k + 1] - stress[k]) / width - bend * width
        if knots[k] <= 0 < knots[k + 1]:
            part.piece_at_zero = free
        _set(pieces[free], knots[k], knots[k + 1], stress[k], slope, bend)
        free += 1
    _set(pieces[free], knots[last], math.inf, stress[last], 0.0, 0.0)
    # No strain is at or past NaN, so every search ends here.
    _set(pieces[free + 1], math.nan, math.nan, 0.0, 0.0, 0.0)
    return free + 2


@inlined
def _find(pieces: Any, piece: int, strain: float) -> int:
    while strain < pieces[np.uint64(piece)].start:
        piece -= 1
    while strain >= pieces[np.uint64(piece + 1)].start:
        piece += 1
    return piece


@inner
def reset(part: Any, pieces: Any, place: Any, area: Array) -> None:
    """Put a group on the piece at zero strain. Lanes that hold no fibre get one that they never leave."""
    piece, used = pieces[part.piece_at_zero], abs(read(area)) > 0
    write(place.piece, part.piece_at_zero)
    write(place.start, where(used, piece.start, -_FAR))
    write(place.width, where(used, piece.width, math.inf))
    write(place.stress, piece.stress)
    write(place.slope, where(used, piece.slope, 0.0))
    write(place.bend, where(used, piece.bend, 0.0))


@inlined
def respond(pieces: Any, place: Any, strain: Lanes) -> tuple[Lanes, Lanes]:
    """Stress and its slope."""
    start, width = read(place.start), read(place.width)
    stress, slope, bend = read(place.stress), read(place.slope), read(place.bend)
    strays = bits((strain - start < 0) | (strain - start > width))
    if strays:
        numbers = read(place.piece)
        while strays:
            lane = trailing_zeros(strays)
            # Starting from the neighbouring piece spares the search a branch that cannot be foreseen.
            guess = pick(numbers + where(strain < start, -1.0, 1.0), lane)
            number = _find(pieces, int(guess), pick(strain, lane))
            piece = pieces[np.uint64(number)]
            # Neighbours that have moved to the same piece go with it.
            past = strain - piece.start
            moved = mask_of(strays & bits((past >= 0) & (past < piece.width)) | 1 << lane)
            strays &= ~bits(moved)
            numbers, start = where(moved, number, numbers), where(moved, piece.start, start)
            width, stress = where(moved, piece.width, width), where(moved, piece.stress, stress)
            slope, bend = where(moved, piece.slope, slope), where(moved, piece.bend, bend)
        write(place.piece, numbers)
        write(place.start, start)
        write(place.width, width)
        write(place.stress, stress)
        write(place.slope, slope)
        write(place.bend, bend)
    along = strain - start
    secant = slope + along * bend
    return stress + along * secant, secant + along * bend
