"""Denavit & Hajjar's local buckling, wrapped round any steel law's compression side."""

import numpy as np

from cfst_materials.curve import Curve, joined, polyline, sampled
from cfst_materials.tubes import Tubes


def with_local_buckling(steel: Curve, s: Tubes) -> Curve:
    R = s.Dt * s.ey
    if s.circular:
        onset = 0.2139 * R**-1.413 * s.ey
        peak = steel.at(onset)
        slope = -s.Es / 30
        residual = np.minimum(1.0, 0.17 / R) * peak
    else:
        onset = 3.14 * (s.Dt * np.sqrt(s.ey)) ** -1.48 * s.ey
        peak = steel.at(onset)
        slope = np.minimum(-s.Es / 30, 3.22 * (0.08 - R) * s.Es)
        # A wall that buckles below its residual stress holds the stress it buckled at.
        residual = np.minimum(np.clip(1 + 7.31 * (0.08 - R), 0.0, 1.0) * s.fy, peak)
    sound = sampled(np.concatenate([np.minimum(steel.knots, onset), onset], axis=1), steel.at)
    return joined(sound, polyline((onset, peak), (onset + (residual - peak) / slope, residual)))
