"""Loss functions ρ(z) of z = (residual/scale)², as in SciPy's `least_squares`."""

from collections.abc import Callable

import numpy as np

from cfst_common.arrays import Array

# Each returns ρ, dρ/dz and d²ρ/dz².
Loss = Callable[[Array], tuple[Array, Array, Array]]


def _linear(z: Array) -> tuple[Array, Array, Array]:
    return z, np.ones_like(z), np.zeros_like(z)


def _soft_l1(z: Array) -> tuple[Array, Array, Array]:
    root = np.sqrt(1 + z)
    return 2 * z / (root + 1), 1 / root, -0.5 / root**3


def _huber(z: Array) -> tuple[Array, Array, Array]:
    root = np.sqrt(np.maximum(z, 1))
    return np.where(z > 1, 2 * root - 1, z), 1 / root, np.where(z > 1, -0.5 / root**3, 0.0)


def _cauchy(z: Array) -> tuple[Array, Array, Array]:
    return np.log1p(z), 1 / (1 + z), -1 / (1 + z) ** 2


LOSSES: dict[str, Loss] = {"soft_l1": _soft_l1, "huber": _huber, "cauchy": _cauchy, "linear": _linear}
