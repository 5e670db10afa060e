"""Eight fibres worked on at once, so that a rule reads as a formula and still runs as vector code.

`Lanes` has +, −, *, /, `abs` and inequalities, and a `Mask` has & and |. In plain Python they are arrays.
In a kernel, `cfst_fibre.jit.vectors` puts the processor's instructions in place of these functions.
"""

import numpy as np

from cfst_common.arrays import AnyArray, Array

WIDTH = 8
Lanes = Array
Mask = AnyArray

# A power is kept within 2 to the plus or minus this, so that it can be added to and divided by.
WIDEST_EXPONENT = 1000.0


def read(row: Array) -> Lanes:
    """`row` is a field of WIDTH numbers in a record."""
    return row.copy()


def write(row: Array, values: Lanes | float) -> None:
    row[:] = values


def spread(value: float) -> Lanes:
    return np.full(WIDTH, value)


def where(mask: Mask, chosen: Lanes | float, otherwise: Lanes | float) -> Lanes:
    return np.where(mask, chosen, otherwise)


def larger(a: Lanes, b: Lanes | float) -> Lanes:
    return np.fmax(a, b)


def smaller(a: Lanes, b: Lanes | float) -> Lanes:
    return np.fmin(a, b)


def power(base: Lanes, exponent: Lanes) -> Lanes:
    """For a positive base."""
    return np.exp2(np.clip(exponent * np.log2(base), -WIDEST_EXPONENT, WIDEST_EXPONENT))


def bits(mask: Mask) -> int:
    """Bit i is set where lane i is true."""
    return int(np.packbits(mask, bitorder="little")[0])


def mask_of(flags: int) -> Mask:
    return (flags >> np.arange(WIDTH)) & 1 > 0


def pick(values: Lanes, lane: int) -> float:
    return values[lane]


def total(values: Lanes) -> float:
    return values.sum()
