"""Every built-in law, rule and conversion against its formula."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

import cfst

from . import formulas as f
from .common import CIRCLE, SQUARE, capacities, solved

_HALF = np.geomspace(2e-5, 0.15, 150)
STRAINS = np.concatenate([-_HALF, _HALF])
STEELS = {
    "elastic-plastic": f.plastic_steel,
    "han": f.han_steel,
    "liang": f.liang_steel,
    "sakino": f.sakino_steel,
    "yun-gardner": f.yun_gardner_steel,
    "rasmussen": f.rasmussen_steel,
}
PUBLISHED = {
    "han": (f.han_steel, f.han_concrete),
    "han-2005": (f.han_steel, f.han_2005_concrete),
    "zhou": (f.plastic_steel, f.zhou_concrete),
    "liang": (f.liang_steel, f.mander_concrete),
    "sakino": (f.sakino_steel, f.sakino_concrete),
}


def tubes(model="liang"):
    """They reach both sides of every switch in D/t, ξ, w, K and fc/fy."""
    shapes = [("circular", 1)] + [("square", 1), ("rectangular", 1.5)] * (model != "zhou")
    materials = [(120, 275, None, 70), (200, 355, 510, 40), (500, 420, 470, 25), (300, 690, 770, 85)]
    kind = "fck" if model == "han" else "cylinder"
    return [
        cfst.Specimen(
            shape=shape, D=D, B=wide * D, t=wide * D / Dt, fy=fy, fu=fu, Es=205e3, fc=fc, fc_type=kind
        )
        for (shape, wide), (D, fy, fu, fc), Dt in product(
            shapes, materials, (22, 28, 38, 46.9, 47.1, 65, 120)
        )
    ]


def assert_same_law(law, formula, tolerance, s):
    expected = np.array([formula(strain) for strain in STRAINS])
    scale = np.abs(expected).max()
    assert np.abs(law(STRAINS) - expected).max() <= tolerance * scale, s


@pytest.mark.parametrize("name", STEELS)
def test_steel(name):
    model = cfst.get_model("liang").replace(steel=name)
    for s in tubes()[:: 3 if name == "rasmussen" else 1]:
        tolerance = 5e-4 if name == "rasmussen" else 1e-12
        assert_same_law(cfst.laws(s, model=model).steel, STEELS[name](s), tolerance, s)


@pytest.mark.parametrize("name", PUBLISHED)
def test_concrete(name):
    for s in tubes(name):
        assert_same_law(cfst.laws(s, model=name).concrete, PUBLISHED[name][1](s), 1e-3, s)


def test_denavit_hajjar_concrete():
    model = cfst.get_model("liang").replace(concrete="denavit-hajjar")
    for s in tubes():
        assert_same_law(cfst.laws(s, model=model).concrete, f.denavit_hajjar_concrete(s), 1e-3, s)


def test_denavit_hajjar_concrete_gives_the_values_of_its_authors_program():
    model = cfst.get_model("liang").replace(concrete="denavit-hajjar")
    circle, square = (cfst.laws(s.replace(D=200, B=200, t=4), model=model).concrete for s in (CIRCLE, SQUARE))
    assert circle([0.002, 0.0035553, 0.01]) == approx([36.11, 45.006, 42.17], abs=0.01)
    assert square([0.002, 0.01]) == approx([39.50, 35.30], abs=0.01)


@pytest.mark.parametrize(("b", "R0"), [(0.01, 20), (0, 50), (0.2, 3)])
def test_menegotto_pinto_steel(b, R0):
    def stress(strain):
        x = strain * 200e3 / 355
        return 355 * (b * x + (1 - b) * x / (1 + abs(x) ** R0) ** (1 / R0))

    model = cfst.get_model("han").replace(steel="menegotto-pinto", parameters={"b": b, "R0": R0})
    assert cfst.laws(CIRCLE, model=model).steel(STRAINS) == approx(stress(STRAINS), abs=0.1)


def test_kent_park_concrete():
    model = cfst.get_model("han").replace(concrete="kent-park", parameters={"residual_share": 0.5})
    law = cfst.laws(CIRCLE, model=model).concrete
    assert law([-0.001, 0.0005, 0.002, 0.011, 0.02, 0.1]) == approx([0, 17.5, 40, 30, 20, 20])


@pytest.mark.parametrize("name", ["zhou", "liang", "sakino"])
def test_a_measured_modulus_replaces_the_formula(name):
    s = CIRCLE.replace(Ec=36_000)
    law = cfst.laws(s, model=name).concrete
    assert law(1e-7) / 1e-7 == approx(36_000, rel=0.01)
    assert_same_law(law, PUBLISHED[name][1](s), 1e-3, s)


@pytest.mark.parametrize(
    "rules",
    [("hu", "hu", "none"), ("none", "liang", "zhou"), ("liang", "none", "liang"), ("zhou", "liang", "liang")],
)
def test_rules_mix(rules):
    model = cfst.get_model("liang").replace(
        **dict(zip(("pressure", "beta_c", "size_factor"), rules, strict=True))
    )
    rows = tubes(rules[0])
    assert solved(rows, model)["fr"] == approx([f.pressure(rules[0], s) for s in rows], rel=1e-12)
    for s in rows:
        assert_same_law(cfst.laws(s, model=model).concrete, f.mander_concrete(s, *rules), 1e-3, s)


def test_tangs_pressure_at_a_worked_point():
    s = CIRCLE.replace(D=300, t=10, fy=400, fc=40)
    assert cfst.simulate(s, model="zhou").fr / 400 == approx(0.01401, abs=5e-6)


def test_zhou_plus_han_takes_each_for_its_shape():
    rows = [CIRCLE.replace(L=3000, e=20), SQUARE.replace(L=3000, e=20)]
    assert capacities(rows, "zhou+han") == approx(
        [*capacities(rows[:1], "zhou"), *capacities(rows[1:], "han")]
    )


@pytest.mark.parametrize("name", ["elastic-plastic", "han", "yun-gardner"])
def test_local_buckling(name):
    model = cfst.get_model("liang").replace(steel=name, local_buckling=True)
    for s in tubes():
        assert_same_law(cfst.laws(s, model=model).steel, f.locally_buckled(STEELS[name](s), s), 1e-9, s)


def test_residual_stress_yields_half_the_wall_early_and_half_late():
    model = cfst.get_model("zhou").replace(residual_stress=0.3)
    ey = 355 / 200e3
    expected = f.odd(f.through((0, 0), (0.7 * ey, 0.7 * 355), (1.3 * ey, 355)))
    assert_same_law(cfst.laws(CIRCLE, model=model).steel, expected, 1e-12, CIRCLE)


def greatest(function, grid):
    values = [function(x) for x in grid]
    top = int(np.argmax(values))
    bounds = grid[max(top - 1, 0)], grid[min(top + 1, len(grid) - 1)]
    best = minimize_scalar(lambda x: -function(x), bounds=bounds, options={"xatol": 1e-9})
    return max(-best.fun, values[top])


@pytest.mark.parametrize("name", PUBLISHED)
def test_tables_keep_the_stub_capacity_of_the_formulas(name):
    def capacity(s):
        (As, Ac), (steel, concrete) = f.areas(s), (law(s) for law in PUBLISHED[name])
        return greatest(lambda e: As * steel(e) + Ac * concrete(e), np.linspace(0, 0.02, 801)) / 1e3

    rows = tubes(name)
    assert capacities(rows, name) == approx([capacity(s) for s in rows], rel=5e-4)


@pytest.mark.parametrize(
    ("name", "L", "e", "t"),
    [
        *product(PUBLISHED, [4000], [0], [5]),
        *product(PUBLISHED, [2000], [60], [5]),
        ("sakino", 11_000, 0, 34),
    ],
)
def test_tables_keep_the_column_capacity_of_the_formulas(name, L, e, t):
    s = CIRCLE.replace(L=L, e=e, t=t, fc=40 if t == 5 else 15, fc_type="fck" if name == "han" else "cylinder")
    heights = (np.arange(20_000).reshape(100, -1) + 0.5) / 100 - 100
    outer, core = (np.sqrt(np.clip(r**2 - heights**2, 0, None)).sum(axis=1) / 50 for r in (100, 100 - t))
    strips = list(zip(heights.mean(axis=1).tolist(), (outer - core).tolist(), core.tolist(), strict=True))
    steel, concrete = (law(s) for law in PUBLISHED[name])

    def forces(top, curvature):
        strains = [(y, top - curvature * (100 - y), As, Ac) for y, As, Ac in strips]
        parts = [(As * steel(strain) + Ac * concrete(strain), y) for y, strain, As, Ac in strains]
        return sum(N for N, _ in parts), sum(N * y for N, y in parts)

    def load(top):
        def unbalanced(curvature):
            N, M = forces(top, curvature)
            return M - N * (e + L / 1000 + curvature * L**2 / np.pi**2)

        return forces(top, brentq(unbalanced, 0, top / 20, xtol=1e-13))[0] / 1e3

    assert capacities([s], name, mesh=100)[0] == approx(
        greatest(load, np.geomspace(1e-3, 0.02, 20)), rel=5e-4
    )


@pytest.mark.parametrize(
    ("fc", "fc_type", "cylinder", "cube"),
    [
        *[
            (12, "cylinder", 12, 15),
            (30, "cylinder", 30, 37),
            (55, "cylinder150", 55, 67),
            (90, "cylinder", 90, 105),
        ],
        *[(20, "cube", 16, 20), (25, "cube", 20, 25), (30, "cube150", 25, 30), (41, "cube", 32.5, 41)],
        *[(52.5, "cube", 42.5, 52.5), (60, "cube", 50, 60), (80, "cube", 65, 80), (95, "cube", 80, 95)],
        (33.5, "fck", 40, 50),
        (8, "cylinder", 8, 10),
        (150, "cylinder", 150, 165),
        # Aslani et al. 2015, Table 1
        (50 * 0.88 / 0.82, "cube100", 40, 50),
        (41.2, "cylinder100", 40, 50),
        (40 / 1.05, "prism", 40, 50),
    ],
)
def test_strength_conversion_and_its_record(fc, fc_type, cylinder, cube):
    s = CIRCLE.replace(fc=fc, fc_type=fc_type)
    han, zhou = (cfst.simulate(s, model=name) for name in ("han", "zhou"))
    assert (han.fc_cylinder, han.fc_cube, han.fck) == approx((cylinder, cube, 0.67 * cube))
    assert (han.fc_used, han.fc_type_used) == (approx(0.67 * cube), "fck")
    assert (zhou.fc_used, zhou.fc_type_used) == (approx(1.67 * 190**-0.112 * cylinder), "cylinder")


@pytest.mark.parametrize(
    ("model", "changes", "warning"),
    [
        ("han", {"t": 25, "fc": 15}, "ξ is held at 7.38"),
        ("zhou", {"t": 1.5}, "D/t is over 125"),
        ("liang", {"t": 1}, "D/t is held at 150"),
        ("liang", {"fc": 190, "t": 2}, "Ec is too low"),
        ("zhou", {"t": 10, "fy": 1200, "fc": 15}, "past ecu"),
        ("sakino", {"fc": 190, "t": 1.5}, "W is held"),
        ("calibrated", {"D": 1500, "t": 30}, "D is over"),
    ],
)
def test_outside_its_range_a_law_warns_and_stays_sound(model, changes, warning):
    s = CIRCLE.replace(**changes)
    assert any(warning in text for text in cfst.simulate(s, model=model).warnings)
    stress = cfst.laws(s, model=model).concrete(_HALF)
    assert stress.min() >= 0 and 0.7 * s.fc < stress.max() < s.fc + s.fy
    assert not cfst.simulate(CIRCLE, model=model).warnings


def test_unconfined_concrete_peaks_at_fc_and_spalls():
    assert cfst.Law.unconfined(fc=28)([0.002, 0.006, -0.01]) == approx([28, 0, 0])
