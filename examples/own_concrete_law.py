"""A model file that replaces one law. The formula is illustrative, and was not fitted to anything.

cfst validate --model examples/own_concrete_law.py --model zhou+han
cfst fit --model examples/own_concrete_law.py -p gain=0:1
"""

import numpy as np

base = "liang"


def concrete(strain, specimen, gain=0.3, shape_factor=2.0):
    """Popovics's curve, with a peak that grows with the tube's share of the load."""
    xi = specimen.As * specimen.fy / (specimen.Ac * specimen.fc)
    fcc = specimen.fc * (1 + gain * xi * (specimen.shape == "circular"))
    x = np.maximum(strain, 0) / (0.0025 * (1 + 5 * (fcc / specimen.fc - 1)))
    return fcc * shape_factor * x / (shape_factor - 1 + x**shape_factor)
