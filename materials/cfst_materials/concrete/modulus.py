"""The modulus and the tension branch that several concrete laws share."""

import numpy as np

from cfst_common.arrays import Array
from cfst_materials.curve import Curve, polyline


def modulus(f: Array, measured: Array) -> Array:
    """Ec as measured, or else 3320 √f + 6900."""
    return np.where(np.isnan(measured), 3320 * np.sqrt(f) + 6900, measured)


def eurocode_modulus(fcm: Array) -> Array:
    """Ecm of EN 1992-1-1, Table 3.1, from the mean cylinder strength."""
    return 22_000 * (fcm / 10) ** 0.3


def tension(f: Array, Ec: Array) -> Curve:
    """Elastic to 0.6 √f, then straight to zero at ten times the cracking strain."""
    ft = 0.6 * np.sqrt(f)
    return polyline((-10 * ft / Ec, 0.0), (-ft / Ec, -ft), (0.0, 0.0))
