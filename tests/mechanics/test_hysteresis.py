"""Loops of the materials and of a section."""

import numpy as np
import pytest

import cfst
from cfst_solvers.stepping.turning_points import routes_of

from . import opensees_loops
from .common import CIRCLE, ELASTIC, MODELS, SQUARE

STUB = SQUARE.replace(L=450)
ENVELOPES = {
    **{name: cfst.get_model(name) for name in (*MODELS, "han-2005")},
    "buckling": cfst.get_model("han").replace(local_buckling=True),
    "residual": cfst.get_model("han").replace(residual_stress=0.3),
    "own": cfst.get_model("han").replace(
        steel=lambda strain, s: s.fy * np.tanh(strain * s.Es / s.fy),
        concrete=([-0.001, -1e-4, 0, 0.001, 0.003, 0.01], [0, -3, 0, 30, 45, 20]),
    ),
}


def stresses(s, model, strains, **settings):
    c = cfst.simulate(s, model=model, strains=strains, **settings).curve
    return c["strain"], 1e3 * c["N_steel"] / s.As, 1e3 * c["N_concrete"] / s.Ac


def at_turns(along, turns):
    places = [0]
    for turn in turns:
        places.append(places[-1] + np.flatnonzero(np.isclose(along[places[-1] :], turn, 1e-12, 0))[0])
    return places[1:]


@pytest.mark.parametrize("number", range(len(opensees_loops.MATERIALS)))
def test_laws_match_opensees_on_random_paths(number):
    fy, parameters = opensees_loops.MATERIALS[number]
    table = np.loadtxt(opensees_loops.PATH, delimiter=",", skiprows=1)
    _, strains, steel, concrete = table[table[:, 0] == number].T
    model = cfst.get_model("han").replace(
        steel="menegotto-pinto", concrete="kent-park", parameters=parameters
    )
    s = STUB.replace(fy=fy, fc=opensees_loops.FC, Es=opensees_loops.ES)
    along, own_steel, own_concrete = stresses(s, model, strains)
    turns = at_turns(along, strains)
    assert own_steel[turns] == pytest.approx(steel, abs=1e-4 * fy)
    assert own_concrete[turns] == pytest.approx(concrete, abs=1e-6)


@pytest.mark.parametrize("name", ENVELOPES)
@pytest.mark.parametrize("side", [1, -1])
def test_first_loading_follows_any_envelope(name, side):
    s, path = CIRCLE.replace(L=600), [side * 0.0005, side * 0.002, side * 0.015]
    one_way, looped = (stresses(s, ENVELOPES[name], strains) for strains in (path, [*path, 0]))
    for plain, hysteretic in zip(one_way[1:], looped[1:], strict=True):
        assert hysteretic[at_turns(looped[0], path)] == pytest.approx(
            plain[at_turns(one_way[0], path)], abs=1e-9
        )


@pytest.mark.parametrize("name", ENVELOPES)
def test_no_material_gives_back_more_work_than_it_took(name):
    draws = np.random.default_rng(3)
    for s in (CIRCLE.replace(L=600, t=2), STUB):
        if name == "zhou" and s is STUB:
            continue
        for size in (0.001, 0.004, 0.03):
            path = [*draws.uniform(-size, size, 12), *3 * [size, -size], size]
            strain, *materials = stresses(s, ENVELOPES[name], path, points=600)
            turns = at_turns(strain, path)
            for stress, strength in zip(materials, (s.fy, s.fc), strict=True):
                work = np.append(0, np.cumsum((stress[1:] + stress[:-1]) / 2 * np.diff(strain)))
                rounding = 1e-4 * strength * size
                assert work.min() > -rounding
                assert (np.diff(work[turns[-7::2]]) > -rounding).all()
                assert np.abs(stress).max() < 2.5 * strength


def test_elastic_laws_make_no_loop():
    strain, steel, concrete = stresses(STUB, ELASTIC, [0.003, -0.002, 0.004, 0])
    assert steel == pytest.approx(200_000 * strain, abs=1e-6)
    assert concrete == pytest.approx(30_000 * strain, abs=1e-6)


def test_cracks_close_at_karsan_and_jirsas_strain():
    model = cfst.get_model("han").replace(concrete=([0.001, 0.002, 0.01], [30, 40, 20]))
    strain, _, concrete = stresses(STUB, model, [0.003, -0.002, 0.003])
    after = slice(strain.argmax(), None)
    closing = 0.002 * (0.145 * 1.5**2 + 0.13 * 1.5)
    assert concrete[after] == pytest.approx(
        37.5 * ((strain[after] - closing) / (0.003 - closing)).clip(0), abs=1e-9
    )


@pytest.mark.parametrize("preload", [0, 200])
def test_a_path_one_way_is_the_plain_moment_curvature(preload):
    s = SQUARE.replace(preload=preload)
    plain = cfst.moment_curvature(s, N=600, model="han")
    path = cfst.moment_curvature(s, N=600, model="han", curvatures=[plain.curvature[-1]])
    assert path.M_max == pytest.approx(plain.M_max, rel=1e-5)
    assert np.interp(path.curvature, plain.curvature, plain.M) == pytest.approx(
        path.M, abs=2e-3 * plain.M_max
    )


def test_cyclic_moment_curvature_holds_its_load_and_mirrors():
    path = np.array([1, -1, 3, -3, 0]) * 5e-5
    one, other = (cfst.moment_curvature(SQUARE, N=500, model="han", curvatures=k) for k in (path, -path))
    assert len(at_turns(one.curvature, path)) == len(path)
    assert np.allclose(one.N, 500, rtol=1e-5)
    assert np.allclose(one.M, -other.M, atol=1e-4 * one.M_max)
    assert np.trapezoid(one.M, one.curvature) > 0


def test_a_routes_points_are_its_own_and_never_repeat():
    draws = np.random.default_rng(0)
    paths = [draws.integers(-5, 6, draws.integers(2, 9)) * 0.7 for _ in range(200)]
    paths = [path for path in paths if path.any()]
    together, _ = routes_of(paths, 50)
    for i, path in enumerate(paths):
        own = slice(*together.bounds[i : i + 2])
        targets = together.targets[own]
        assert np.array_equal(targets, routes_of([path], 50)[0].targets)
        assert np.abs(np.diff(targets, prepend=0)).min() > 1e-6
        assert np.array_equal(targets[together.is_given[own]], path[np.diff(path, prepend=0) != 0])
