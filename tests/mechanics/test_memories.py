"""A memory from outside the solvers: the fracturing steel of the contributing page."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import cfst
from cfst_fibre.jit.histories import tag_of
from cfst_materials.registry import PARTS

from .common import PLASTIC, as_polygons

ROOT = Path(__file__).parents[2]
BOX = cfst.Specimen(shape="square", D=200, t=5, fy=400, fc=40)
COARSE = {"points": 30, "mesh": 8}


def example(old="", new=""):
    page = (ROOT / "docs" / "how-to" / "contributing.md").read_text(encoding="utf-8")
    code = re.search(r"## Add a memory.*?```python\n(.*?)```", page, re.DOTALL)[1]
    names = {"__name__": "fracturing"}
    exec(code.replace(old, new), names)
    return names


EXAMPLE = example()


@pytest.fixture
def fracturing(monkeypatch):
    monkeypatch.setitem(PARTS["steel"], "fracturing", EXAMPLE["FRACTURING"])
    return PLASTIC.replace(steel="fracturing")


def at_turns(result, path):
    places = [0]
    for turn in path:
        places.append(places[-1] + np.flatnonzero(result.strain[places[-1] :] == turn)[0])
    return places[1:]


def test_torn_steel_bears_only_compression(fracturing):
    path = [-0.02, -0.025, 0.02, -0.01, -0.03, 0.02, -0.01]
    torn, whole = (cfst.simulate(BOX, model=model, strains=path) for model in (fracturing, PLASTIC))
    left = torn.N_steel[at_turns(torn, path)] / whole.N_steel[at_turns(whole, path)]
    assert left == approx([1, 0.5, 1, 0.5, 0, 1, 0], abs=1e-9)


def test_each_row_has_its_own_constants(fracturing):
    strengths = np.array([300, 400, 460, 600])
    results = cfst.run([BOX.replace(fy=fy) for fy in strengths], model=fracturing, strains=[-0.024])
    torn = np.clip((0.024 - 10 * strengths / BOX.Es) / 0.01, 0, 1)
    assert [1e3 * r.N_steel[-1] / BOX.As for r in results] == approx(-(1 - torn) * strengths)


def in_every_solver(model):
    """The greatest moment in pure bending, or nearly so, by each solver; then a stub's load."""
    column = BOX.replace(L=1000, e=1e5)
    bent = [
        cfst.moment_curvature(BOX, model=model, **COARSE),
        cfst.moment_curvature(BOX, model=model, curvatures=[1e-4, 0], **COARSE),
        cfst.simulate(column, model=model, solver="sine", **COARSE),
        cfst.simulate(column, model=model, solver="member", stations=5, **COARSE),
        cfst.simulate(BOX.replace(L=1000, setup="cantilever"), model=model, stations=7, **COARSE),
    ]
    return [*(r.M.max() for r in bent), cfst.simulate(BOX, model=model, **COARSE).N_max]


def moment_at_tearing(tearing_strain):
    """By thin strips, with the middle of the bottom wall at that strain; in kN·m."""
    y = np.arange(-99.95, 100, 0.1)
    core = np.where(np.abs(y) < 95, 190, 0)

    def forces(axis):
        strain = tearing_strain * (y - axis) / (axis + 97.5)
        return 0.1 * ((200 - core) * np.clip(2e5 * strain, -400, 400) + core * np.clip(4e4 * strain, 0, 40))

    return forces(brentq(lambda axis: forces(axis).sum(), -90, 90)) @ y / 1e6


def test_it_tears_in_every_solver(fracturing):
    *moments, squash = in_every_solver(fracturing.replace(parameters={"ductility": 2}))
    assert moments == approx([moment_at_tearing(0.004)] * 5, rel=0.01)
    assert moment_at_tearing(0.004) < 0.96 * moment_at_tearing(0.02)
    assert squash == approx((400 * BOX.As + 40 * BOX.Ac) / 1e3)


def test_it_gives_the_same_as_plain_python(fracturing):
    code = """
import json
from tests.mechanics.test_memories import EXAMPLE, PARTS, PLASTIC, in_every_solver
PARTS["steel"]["fracturing"] = EXAMPLE["FRACTURING"]
print(json.dumps(in_every_solver(PLASTIC.replace(steel="fracturing"))))
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    plain = subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True)
    assert plain.stderr == b""
    assert json.loads(plain.stdout) == approx(in_every_solver(fracturing), rel=1e-4)


def test_the_fibres_show_what_tore(fracturing):
    bent = cfst.moment_curvature(BOX, model=fracturing, curvatures=[3e-4])
    fibres = bent.fibres(-1)
    torn = ~fibres.is_concrete & (fibres.strain < -0.03)
    assert torn.any() and (fibres.stress[torn] == 0).all()


def test_a_law_takes_its_memory_to_a_polygon(fracturing):
    sections = [as_polygons(BOX.replace(fy=fy), fracturing) for fy in (400, 460)]
    results = cfst.run([cfst.Column(section=section) for section in sections], strains=[-0.024])
    assert [1e3 * r.N_steel[-1] / BOX.As for r in results] == approx([-0.6 * 400, -0.9 * 460])


def test_a_laws_name_does_not_choose_its_memory():
    def loops(name):
        steel = cfst.Law.from_points([0.002, 0.2], [400, 800], material="steel", name=name)
        section = cfst.Section([cfst.Region(as_polygons(BOX).regions[0].polygon, steel)])
        return cfst.simulate(cfst.Column(section=section), strains=[0.01, 0.0099, 0.012]).N

    assert np.array_equal(loops("menegotto-pinto"), loops("mine"))


def test_opensees_is_not_given_a_law_without_its_memory(fracturing, tmp_path):
    with pytest.raises(cfst.NotCoveredError, match="'fracturing' cannot be exported"):
        cfst.to_opensees(BOX, tmp_path / "box.py", model=fracturing)


@pytest.mark.parametrize("edit", [("TEARING = 0.01", "TEARING = 0.02"), ("stretched < 1", "stretched < 2")])
def test_an_edited_memory_does_not_get_the_old_ones_kernel(edit):
    assert tag_of(example()["FRACTURE"]) == tag_of(EXAMPLE["FRACTURE"]) != tag_of(example(*edit)["FRACTURE"])
