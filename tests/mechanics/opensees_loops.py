"""Stresses in OpenSees's Steel02 and Concrete01 along seeded random paths of strain.

`python -m tests.mechanics.opensees_loops` writes tests/data/opensees-loops.csv.
"""

from pathlib import Path

import numpy as np

PATH = Path(__file__).parent.parent / "data" / "opensees-loops.csv"
ES, FC = 200_000.0, 40.0
# fy, then the laws' parameters.
MATERIALS = (
    (355.0, {"b": 0.01, "R0": 20.0, "cR1": 0.925, "cR2": 0.15, "residual_share": 0.2}),
    (690.0, {"b": 0.03, "R0": 12.0, "cR1": 0.8, "cR2": 0.3, "residual_share": 1.0}),
    (235.0, {"b": 0.0, "R0": 18.0, "cR1": 0.9, "cR2": 0.15, "residual_share": 0.0}),
    (460.0, {"b": 0.005, "R0": 25.0, "cR1": 0.925, "cR2": 0.15, "residual_share": 0.5}),
)


def write():
    import openseespy.opensees as ops

    rows = []
    for number, (fy, p) in enumerate(MATERIALS):
        draws = np.random.default_rng(number)
        moves = draws.normal(0.1, 1, 100) * draws.choice([2e-4, 1e-3, 4e-3], 100)
        strains = np.cumsum(moves).round(6)
        ops.wipe()
        ops.uniaxialMaterial("Steel02", 1, fy, ES, p["b"], p["R0"], p["cR1"], p["cR2"])
        ops.uniaxialMaterial("Concrete01", 2, -FC, -0.002, -FC * p["residual_share"], -0.02)
        stresses = np.empty((2, len(strains)))
        for tag, own in enumerate(stresses, 1):
            ops.testUniaxialMaterial(tag)
            for i, strain in enumerate(strains.tolist()):
                ops.setStrain(-strain)
                own[i] = 0.0 - ops.getStress()
        rows += [(number, *values) for values in zip(strains, *stresses, strict=True)]
    np.savetxt(PATH, rows, "%.9g", ",", header="material,strain,steel,concrete", comments="")


if __name__ == "__main__":
    write()
