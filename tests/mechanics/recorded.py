"""Seeded synthetic specimens of every kind, and what release 1.0.0 gave for them.

`python tests/mechanics/recorded.py FILE.npz` writes the record with whichever cfst is installed.
"""

import sys

import numpy as np
import shapely

import cfst

MODELS = ("calibrated-1", "han", "liang", "sakino", "zhou+han")
SHAPES = ("circular", "square", "rectangular", "circular", "square", "elliptical", "double-skin")
COUNTS = {
    "stub": 700,
    "sine": 1000,
    "equal ends": 200,
    "unequal ends": 300,
    "restrained": 150,
    "biaxial": 40,
    "preloaded": 150,
    "unloading": 100,
    "polygons": 30,
    "moment-curvature": 330,
}
PLACES = np.array([0.1, 0.3, 0.5, 0.7, 0.85, 0.95])  # along each curve, as shares of the peak on the rise


def _tube(draws, i):
    shape = SHAPES[i % len(SHAPES)]
    D, Dt, fy, fc, BD = draws.uniform((100, 20, 250, 25, 0.6), (500, 90, 600, 100, 1.6)).tolist()
    fields = {"shape": shape, "D": D, "t": D / Dt, "fy": fy, "fc": fc}
    if shape in ("rectangular", "elliptical"):
        fields["B"] = BD * D
    if shape in ("square", "rectangular") and i % 2:
        fields["r"] = 2 * fields["t"]
    if shape == "double-skin":
        fields |= {"Di": 0.35 * BD * D, "ti": 0.6 * fields["t"]}
    return cfst.Specimen(**fields)


def _case(kind, draws, i):
    s = _tube(draws, i)
    LD, eD, ratio, share = draws.uniform((5, 0.02, -0.9, 0.05), (35, 0.8, 0.9, 0.5)).tolist()
    L, e = LD * s.D, eD * s.D * bool(i % 3)
    if kind in ("stub", "moment-curvature"):
        return s.replace(L=3 * min(s.D, s.B))
    if kind == "biaxial":
        return s.replace(B=s.D, L=L, e=eD * s.D, e_lateral=share * s.D, e_bottom=ratio * eD * s.D)
    if kind == "polygons":
        outer = shapely.box(0, 0, s.B, s.D)
        core = outer.buffer(-s.t, join_style="mitre")
        steel, concrete = cfst.Law.elastic_plastic(fy=s.fy), cfst.Law.unconfined(fc=s.fc)
        section = cfst.Section([cfst.Region(outer - core, steel), cfst.Region(core, concrete)])
        return cfst.Column(section=section, L=L, e=e, braced=bool(e))
    # Bracing leaves out buckling sideways, which 1.0.0 did not check.
    s = s.replace(L=L, e=e, braced=bool(e))
    if kind == "unequal ends" or (kind in ("preloaded", "unloading") and i % 4 == 1):
        s = s.replace(e_bottom=ratio * e)
    if kind == "restrained":
        spring = 20 * share * s.Es * s.Is / L / 1e6
        s = s.replace(
            e=0.3 * e, end_top=spring if i % 2 else "pinned", end_bottom=spring if i % 4 else "fixed"
        )
    if kind == "preloaded":
        s = s.replace(preload=0.2e-3 * share * s.As * s.fy)
    return s


def _summary(result, along, value):
    """The peak, the place of each share of it on the rise, and the mean value along the whole curve."""
    if result.status != "ok":
        return np.full(len(PLACES) + 2, np.nan)
    x, y = np.abs(result.curve[along]), result.curve[value]
    rise = slice(0, y.argmax() + 1)
    places = np.interp(PLACES * y.max(), np.maximum.accumulate(y[rise]), x[rise])
    return np.array([y.max(), *places, np.average(y[1:] + y[:-1], weights=np.abs(np.diff(x))) / 2])


def solved(kind):
    draws = np.random.default_rng(list(COUNTS).index(kind))
    cases = [_case(kind, draws, i) for i in range(COUNTS[kind])]
    rows = []
    for first, name in enumerate(MODELS):
        own, model = cases[first :: len(MODELS)], cfst.get_model(name).replace(unloading=kind == "unloading")
        if kind == "moment-curvature":
            for i, s in enumerate(own):
                N = 0.1e-3 * (i % 6) * (s.As * s.fy + s.Ac * s.fc)
                rows.append(_summary(cfst.moment_curvature(s, N=N, model=model), "curvature", "M"))
        else:
            results = cfst.run(own, model=model, jobs=1, solver="member" if kind == "equal ends" else "auto")
            rows += [_summary(r, "strain" if kind == "stub" else "strain_max", "N") for r in results]
    return np.array(rows)


if __name__ == "__main__":
    np.savez_compressed(sys.argv[1], **{kind: solved(kind).astype(np.float32) for kind in COUNTS})
