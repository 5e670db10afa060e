"""Specimens, models and shorthands that several topics use."""

import numpy as np
import shapely

import cfst
from cfst_common.cautions import Notes
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.sections.meshing import Fineness, mesh_of
from cfst_fibre.specimens.batch import Batch
from cfst_solvers.settings import Settings
from cfst_solvers.setups.dispatch import solve
from cfst_solvers.setups.planning import plan_columns

CIRCLE = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
SQUARE = cfst.Specimen(shape="square", D=150, t=5, fy=355, fc=40)
DEEP = cfst.Specimen(shape="rectangular", D=200, B=100, t=5, fy=355, fc=40)
EMPTY = CIRCLE.replace(filled=False, fc=0)

MODELS = ("calibrated", "han", "zhou", "liang", "sakino")
EC = 30_000
ELASTIC = cfst.get_model("han").replace(
    steel=([1], [200_000]), concrete=([-1, 0, 1], [-EC, 0, EC]), name="elastic"
)
# Concrete is plastic from a strain of 0.001, and has no tension.
PLASTIC = cfst.get_model("han").replace(steel="elastic-plastic", concrete=([0.001], [40]), name="plastic")


def solved(rows, model="han", **settings):
    """The case table of a batch that must solve in full."""
    cases = solve(rows, cfst.get_model(model), Settings(**{"curves": False, **settings})).cases
    assert set(cases["status"]) == {"ok"}, set(cases["message"])
    return cases


def capacities(rows, model="han", **settings):
    return solved(rows, model, **settings)["N_max"]


def strips_and_laws(s, model):
    """Each part's strips, as rows of x, y and area, with its Curve."""
    sections = sections_of(Batch.of([s]))
    laws = sections.laws(model, 0.025, plan_columns(sections, "auto", Notes()).loading(sections))
    strips = mesh_of(sections, Fineness.STRIPS, 40, np.zeros(1)).cells[0]
    return [(cells, law.curve) for cells, law in zip(strips, laws.parts, strict=True)]


def as_polygons(s, model="han"):
    if s.shape == "circular":
        outline, core = (shapely.Point(0, 0).buffer(r, quad_segs=64) for r in (s.D / 2, s.D / 2 - s.t))
    else:
        outline, core = shapely.box(0, 0, s.B, s.D), shapely.box(s.t, s.t, s.B - s.t, s.D - s.t)
    laws = cfst.laws(s, model=model)
    return cfst.Section([cfst.Region(outline - core, laws.steel), cfst.Region(core, laws.concrete)])


def euler_load(s):
    """Of a pinned column under the ELASTIC model, in kN."""
    return np.pi**2 * (s.Es * s.Is + EC * s.Ic) / s.L**2 / 1e3


def random_tubes(seed, count, model="han", **ranges):
    """Log-uniform draws, circular and square by turns; a third of those with a length are concentric."""
    ranges = {
        "D": (100, 400),
        "Dt": (20, 60),
        "fy": (275, 460),
        "fc": (25, 60),
        "LD": (5, 30),
        "eD": (0.02, 1),
    } | ranges
    draws = np.exp(
        np.random.default_rng(seed).uniform(*np.log(list(ranges.values())).T, (count, len(ranges)))
    )
    return [
        cfst.Specimen(
            shape="circular" if i % 2 or model == "zhou" else "square",
            **{"D": D, "t": D / Dt, "fy": fy, "fc": fc, "L": LD * D, "e": eD * D if i % 3 else 0.0},
        )
        for i, (D, Dt, fy, fc, LD, eD) in enumerate(draws.tolist())
    ]
