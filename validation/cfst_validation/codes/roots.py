"""Root finding for every row at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cfst_common.arrays import Array
from cfst_fibre.columns import either, greater, lesser
from cfst_validation.codes.members import anywhere

TOLERANCE = 1e-14  # of the bracket's first width
_MOST_STEPS = 200  # halving alone needs 47


def root_between(f: Callable[[Any], Any], low: Any, high: Any) -> Array:
    """Where each row's `f` changes sign between `low` and `high`; NaN if it has one sign at both.

    This is Chandrupatla's method (1997): inverse quadratic interpolation where the last three points
    allow it, and halving elsewhere. A row's root does not depend on the other rows. SciPy's version
    takes milliseconds to start, and wants every quantity of `f` passed as an argument.
    """
    # The root lies between a, the newest point, and b. The point last dropped is c.
    a, b, fa, fb = low, high, f(low), f(high)
    tolerance = TOLERANCE * abs(high - low)
    searching = (fa <= 0) & (fb > 0) | (fa > 0) & (fb <= 0)
    root, step = np.nan * fa, 0.5
    for _ in range(_MOST_STEPS):
        if not anywhere(searching):
            break
        x = a + step * (b - a)
        fx = f(x)
        same_side = (fx > 0) == (fa > 0)
        c, fc = either(same_side, a, b), either(same_side, fa, fb)
        b, fb = either(same_side, b, a), either(same_side, fb, fa)
        a, fa = x, fx

        least_step = tolerance / abs(b - a)
        found = searching & ((least_step >= 0.5) | (fa == 0))
        root = either(found, either(abs(fa) < abs(fb), a, b), root)
        searching = searching ^ found

        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        smooth = (phi * phi < xi) & ((1 - phi) * (1 - phi) < 1 - xi)
        quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        step = lesser(greater(either(smooth, quadratic, 0.5), least_step), 1 - least_step)
    return root
