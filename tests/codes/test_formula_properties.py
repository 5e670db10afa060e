"""What must hold for every formula: continuity, order, and saying what it does not cover."""

import math

import numpy as np
import pytest
import shapely

import cfst
from cfst_validation.codes import METHODS
from cfst_validation.codes.plastic import part_above

SQUARE = cfst.Specimen(shape="square", D=200, t=6, fy=345, fc=40, forming="cold-formed")
CIRCLE = SQUARE.replace(shape="circular")
BOX = SQUARE.replace(shape="rectangular", B=120)
ECCENTRIC = [name for name, method in METHODS.items() if method.eccentric]
PAIRS = [(name, s) for name, m in METHODS.items() for s in (SQUARE, CIRCLE) if s.family in m.families]
PAIR_IDS = [f"{name} {s.shape}" for name, s in PAIRS]


def loads(method, specimen, **varied):
    ((name, values),) = varied.items()
    return cfst.capacity([specimen.replace(**{name: float(v)}) for v in values], method=method).N_max


def steps(values):
    """Jumps in a finely sampled curve: relative changes beyond what their neighbours account for."""
    assert np.isfinite(values).all()
    change = np.diff(np.log(values))
    excess = change[1:-1] - np.median([change[:-2], change[1:-1], change[2:]], axis=0)
    # Branches printed to three figures meet only to about 0.3 %.
    return excess[np.abs(excess) > 0.004]


@pytest.mark.parametrize(("method", "specimen"), PAIRS, ids=PAIR_IDS)
def test_continuous_in_length_unless_published_with_a_step(method, specimen):
    published = {
        ("dundu", "square"): [math.log((1 + 0.4**2.56) ** (-1 / 1.28))],
        ("aslani", "circular"): [
            math.log(loads("aslani", CIRCLE, L=[900])[0] / loads("aslani", CIRCLE, L=[700])[0])
        ],
    }
    if method == "cecs28":  # continuous, but with an infinite slope just past L/D = 4
        before, after = loads(method, specimen, L=[799.999, 800.001])
        assert after == pytest.approx(before, rel=1e-3)
        return
    found = steps(loads(method, specimen, L=np.geomspace(100, 14_000, 600)))
    assert found == pytest.approx(published.get((method, specimen.shape), []), abs=0.003)


@pytest.mark.parametrize(("method", "specimen"), PAIRS, ids=PAIR_IDS)
def test_continuous_in_wall_thickness(method, specimen):
    found = steps(loads(method, specimen, t=np.geomspace(1, 12, 400)))
    assert len(found) == (method == "liang")  # its confining pressure jumps at D/t = 47


@pytest.mark.parametrize(("method", "specimen"), [p for p in PAIRS if p[0] in ECCENTRIC])
@pytest.mark.parametrize("L", [None, 600, 4000])
def test_load_falls_smoothly_with_eccentricity(method, specimen, L):
    furthest = 1.5 * 94 if method == "gb50936-ch6" else 2000
    N = loads(method, specimen.replace(L=L), e=np.geomspace(0.01, furthest, 300))
    assert len(steps(N)) == 0
    assert (np.diff(N) <= 1e-6).all()
    assert N[0] <= cfst.capacity(specimen.replace(L=L), method=method).N_max * (1 + 1e-9)


@pytest.mark.parametrize(("method", "share"), [("ec4", 0.9), ("aisc-360-16", 1.0), ("han", 1.0)])
def test_far_eccentricity_tends_to_pure_bending(method, share):
    found = cfst.capacity(SQUARE.replace(e=2e5), method=method)
    assert found.N_max * 200 == pytest.approx(share * found.M_max, rel=1e-3)


def test_aisc_bending_is_continuous_from_compact_to_non_compact():
    for specimen, thinnest in ((CIRCLE, 1.0), (SQUARE, 2.8)):
        rows = [specimen.replace(t=t) for t in np.geomspace(thinnest, 8, 200).tolist()]
        assert len(steps(cfst.capacity(rows, method="aisc-360-16").M_max)) == 0


def test_plastic_geometry_agrees_with_clipped_polygons():
    rounded = shapely.box(-35, -75, 35, 75).buffer(25, quad_segs=400)
    circle = shapely.Point(0, 0).buffer(100, quad_segs=400)
    for specimen, polygon in ((BOX.replace(r=25), rounded), (CIRCLE, circle)):
        for y in (-99, -80, -20, 0, 40, 90):
            above = polygon.intersection(shapely.box(-200, y, 200, 200))
            expected = above.area, above.area * above.centroid.y
            assert part_above(specimen.outlines[0], y) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_any_specimen_gets_a_positive_number_or_a_reason(method):
    rng = np.random.default_rng(5)
    rows = []
    for _ in range(300):
        D, ratio, fy, fc, length = np.exp(
            rng.uniform(*np.log([[25, 5, 175, 8, 1], [2000, 240, 1200, 200, 80]]))
        )
        shape = str(rng.choice(["circular", "square", "rectangular"]))
        B = D * rng.uniform(0.5, 2) if shape == "rectangular" else 0.0
        e = D * rng.choice([0, rng.uniform(0, 0.1), rng.uniform(-5, 5)])
        ends = {"e": e, "e_bottom": e * rng.choice([1, rng.uniform(-1, 1)])}
        rows.append(cfst.Specimen(shape=shape, D=D, B=B, t=D / ratio, fy=fy, fc=fc, L=D * length, **ends))
    results = cfst.capacity(rows, method=method, phi=0.8, phi_c=0.8)
    solved = results.status == "ok"
    assert solved.sum() > 20
    assert (results.N_design[solved] > 0).all()
    assert (results.N_design[solved] < results.N_max[solved]).all()
    assert all(r.status == "not_covered" and r.message for r in results if r.status != "ok")


@pytest.mark.parametrize(("method", "specimen"), PAIRS, ids=PAIR_IDS)
def test_nothing_is_ignored_in_silence(method, specimen):
    column = specimen.replace(L=4000)
    refused = [
        column.replace(filled=False, fc=0.0),
        column.replace(shape="elliptical", B=120),
        column.replace(shape="double-skin", Di=80, ti=3),
        column.replace(shape="double-tube", Di=80, ti=3, fci=40),
        column.replace(shape="square", Di=80, ti=3),
        column.replace(shape="round-ended", B=120),
        column.replace(shape="hexagonal"),
        column.replace(shape="polygonal", sides=12),
        column.replace(steel_type="stainless"),
        column.replace(bars=4, bar_diameter=12, bar_cover=20, fy_bar=500),
        column.replace(inner_d=80, inner_bf=60, inner_tw=5, inner_tf=6),
        column.replace(setup="beam"),
        column.replace(setup="cantilever"),
        column.replace(ends="flat", e=20),
        column.replace(e_lateral=10),
        column.replace(preload=100),
        column.replace(end_top=500.0),
        column.replace(end_bottom="fixed", e=20),
    ]
    assert set(cfst.capacity(refused, method=method).status) == {"not_covered"}
    for before, after in (
        (specimen.replace(L=600), column),
        (column, column.replace(e=20)),
        (column.replace(e=20), column.replace(e=20, e_bottom=0)),
        (column, column.replace(bow=10)),
        (column, column.replace(end_top="fixed")),
        (column, column.replace(ends="flat")),
        (column, column.replace(unmodelled="heat")),
    ):
        old, new = cfst.capacity([before, after], method=method)
        assert new.status == "not_covered" or new.N_max != old.N_max or new.warnings != old.warnings


@pytest.mark.parametrize("method", ["ec4", "aisc-360-22", "aij", "as5100", "sans", "aslani", "dundu", "han"])
def test_a_column_buckles_about_its_weak_axis_unless_braced(method):
    column = BOX.replace(L=4000)
    free, turned, braced = cfst.capacity(
        [column, column.replace(D=120, B=200), column.replace(braced=True)], method=method
    ).N_max
    assert free == turned < 0.9 * braced
    if method in ECCENTRIC:
        assert cfst.capacity(column.replace(e=0.01), method=method).N_max == pytest.approx(free, rel=1e-3)


def test_fixed_ends_and_K_shorten_the_buckling_length():
    column = SQUARE.replace(L=8000)
    rows = [
        SQUARE.replace(L=4000),
        column.replace(K=0.5),
        column.replace(end_top="fixed", end_bottom="fixed"),
        column.replace(ends="flat"),
    ]
    assert len(set(cfst.capacity(rows, method="ec4").N_max)) == 1


def test_a_short_tube_is_the_same_stub_whether_its_ends_are_flat_pinned_or_unstated():
    rows = [CIRCLE.replace(L=600, ends=ends) for ends in ("", "pinned", "flat")]
    assert len({(found.N_max, *found.warnings) for found in cfst.capacity(rows, method="ec4")}) == 1


def test_only_gb50936_covers_an_octagon_however_it_is_named():
    rows = [SQUARE.replace(shape="octagonal"), SQUARE.replace(shape="polygonal", sides=8)]
    # The areas are 0.828427 D² and 0.828427 (D − 2t)², so ξ is 1.35666; B 1.00476, C −0.13685.
    expected = (1.212 + 1.00476 * 1.35666 - 0.13685 * 1.35666**2) * 33.5 * 33.1371
    assert cfst.capacity(rows, method="gb50936").N_max == pytest.approx([expected] * 2, rel=1e-4)
    assert [name for name in METHODS if "ok" in cfst.capacity(rows, method=name).status] == ["gb50936"]


def test_broken_limits_are_named_and_the_capacity_is_still_given():
    assert cfst.capacity(CIRCLE.replace(L=600), method="ec4").warnings == []
    assert "L is not given" in cfst.capacity(CIRCLE, method="ec4").warnings[0]
    found = cfst.capacity(CIRCLE.replace(L=600, fy=690, fc=80), method="ec4")
    assert found.N_max > 0
    assert found.warnings == [
        "fy = 690 is above the limit of 460",
        "fc = 80 is above the limit of 50",
        "D/t = 33.33 is above the limit of 30.65",
    ]


def test_a_strength_parabola_is_flagged_past_its_peak_and_refused_below_zero():
    flagged, refused = cfst.capacity(
        [SQUARE.replace(t=t, fy=800, fc=100) for t in (14, 30)], method="gjb4142"
    )
    assert "past the formula's peak" in flagged.warnings[0]
    assert refused.status == "not_covered"


def test_a_beam_needs_a_bending_rule():
    beam = SQUARE.replace(M_test=150)
    assert cfst.capacity(beam, method="ec4").M_max > 0
    with pytest.raises(cfst.CfstError, match="aij: there is no rule for bending"):
        cfst.capacity(beam, method="aij")
