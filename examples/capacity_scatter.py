"""Monte Carlo around one column: how far scatter in its strengths, wall and bow carries into its capacity.

The distributions are illustrative, not measured.
"""

import numpy as np

import cfst

column = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40, L=3000, e=20)
results = cfst.sweep(
    column,
    vary={
        "fy": {"distribution": "lognormal", "cov": 0.07},
        "fc": {"distribution": "lognormal", "cov": 0.15},
        "t": {"distribution": "normal", "cov": 0.03},
        "bow/L": {"from": 0, "to": 0.002},
    },
    sampling="monte-carlo",
    samples=2000,
    seed=1,
    model="zhou",
    curves=False,
)
N = results.N_max
print(f"nominal {cfst.simulate(column, model='zhou').N_max:.0f} kN")
print(
    f"mean {N.mean():.0f} kN, COV {N.std(ddof=1) / N.mean():.3f}, 5 % fractile {np.quantile(N, 0.05):.0f} kN"
)
results.plot("fc", by="fy", path="capacity_scatter.png")
