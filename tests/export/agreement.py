"""Prints how far exported scripts differ from cfst: `python -m tests.export.agreement`.

The specimens are synthetic. It needs OpenSeesPy, and takes a few minutes.
"""

import contextlib
import io
import runpy
from pathlib import Path
from tempfile import TemporaryDirectory

import cfst

C = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
S = cfst.Specimen(shape="square", D=200, t=4, fy=355, fc=60)
R = cfst.Specimen(shape="rectangular", D=300, B=150, t=8, fy=355, fc=40)
BARS = {"bars": 8, "bar_diameter": 16, "bar_cover": 20, "fy_bar": 500}
STAINLESS = C.replace(steel_type="stainless", fu=650)
STUBS = [C, S, C.replace(**BARS), C.replace(shape="double-skin", Di=80, ti=3), STAINLESS]
COLUMNS = [
    *(C.replace(L=L, e=e) for L, e in ((3000, 20), (5000, 0), (1000, 0), (800, 200), (2000, 1000))),
    C.replace(L=4000, K=0.7, e=10),
    C.replace(L=4000, e=50, e_bottom=0),
    C.replace(L=7000, ends="fixed"),
    C.replace(L=5000, e=40, ends=2000),
    C.replace(L=4000, e=20, e_bottom=10, bow=-8),
    C.replace(shape="polygonal", sides=5, L=3000, e=-30, braced=True),
    C.replace(shape="octagonal", L=3000, e=20),
    C.replace(shape="double-tube", Di=80, ti=3, fci=80, L=3000, e=20),
    C.replace(inner_d=100, inner_bf=80, inner_tw=5, inner_tf=8, L=3000, e=20, braced=True),
    STAINLESS.replace(L=3000, e=10),
    S.replace(L=2000, e=60),
    S.replace(L=4000, e=30, **BARS),
    S.replace(L=3000, e=50, e_bottom=-50),
    S.replace(L=5000, e=40, end_bottom="fixed"),
    S.replace(r=12, forming="cold-formed", L=3000, e=20),
    S.replace(L=1600, ends="flat"),
    S.replace(L=3000, e=40, e_lateral=25),
    cfst.Specimen(shape="square", D=150, t=6, fy=355, filled=False, L=4000, e=10),
    R.replace(L=4000),
    R.replace(L=6000, e=90),
    R.replace(L=4000, e=40, e_lateral=25, e_bottom=-10, end_top=1500),
]
PUSHES = [
    *(C.replace(setup="cantilever", L=1500, axial_ratio=ratio) for ratio in (0, 0.2, 0.5)),
    *(S.replace(setup="cantilever", L=L, axial_ratio=n) for L, n in ((1200, 0.3), (1200, 0.6), (1600, 0.1))),
    C.replace(setup="cantilever", L=1500, axial_ratio=0.2, end_bottom=8000, drifts=-0.04, **BARS),
    C.replace(setup="cantilever", L=1000, axial_ratio=0.4, t=2.5, fc=80),
    R.replace(setup="cantilever", L=2400, axial_ratio=0.4, braced=True),
    C.replace(setup="beam", L=2400, drifts=0.02),
    S.replace(setup="beam", L=2400),
    *(S.replace(setup="beam", L=2400, shear_span=800, axial_ratio=ratio, drifts=0.02) for ratio in (0, 0.3)),
]
CYCLES = [
    C.replace(setup="cantilever", L=1500, axial_ratio=0.2, drifts="0.01x1 0.02x1 0.04x1"),
    S.replace(setup="cantilever", L=1500, axial_ratio=0.3, drifts="0.01x1 0.03x1", **BARS),
    C.replace(setup="beam", L=2400, shear_span=900, drifts="0.01x1 0.02x1"),
]
LOOPED = cfst.get_model("han").replace(steel="menegotto-pinto", concrete="kent-park")


def difference(specimen, model):
    """Of the peak load, in %."""
    with TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        script = cfst.to_opensees(specimen, Path(folder, "test.py"), model=model)
        return 100 * (runpy.run_path(str(script.path), run_name="__main__")["peak"] / script.peak - 1)


if __name__ == "__main__":
    usual, looped = ("calibrated", "han"), (LOOPED, LOOPED.replace(parameters={"residual_share": 1.0}))
    for name, specimens in {"stubs": STUBS, "columns": COLUMNS, "pushes": PUSHES, "cycles": CYCLES}.items():
        models = looped if specimens is CYCLES else usual
        found = sorted((difference(s, model) for s in specimens for model in models), key=abs, reverse=True)
        print(f"{name}: {len(found)} runs; the largest differences are {found[0]:+.2f} and {found[1]:+.2f} %")
