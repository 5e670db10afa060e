"""Round-ended, polygonal and double tubes, bars and inner sections: by hand, and against polygons."""

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import box

import cfst
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.specimens.batch import Batch

from .common import CIRCLE, DEEP, PLASTIC, SQUARE, capacities

BARS = {"bars": 8, "bar_diameter": 16, "bar_cover": 12, "fy_bar": 500}
I_SECTION = {"inner_d": 100, "inner_bf": 60, "inner_tw": 6, "inner_tf": 8, "fy_inner": 275}
BAR = np.pi * 64
I_AREA, I_MOMENT, I_PLASTIC = 960 + 504, (60 * 100**3 - 54 * 84**3) / 12, 480 * 92 + 6 * 84**2 / 4


def disc(diameter):
    return shapely.Point(0, 0).buffer(diameter / 2, quad_segs=64)


def polygon(across, sides):
    angles = np.pi * (2 * np.arange(sides) + 1) / sides
    return shapely.Polygon(across / 2 / np.cos(np.pi / sides) * np.c_[np.sin(angles), np.cos(angles)])


def stadium(length, diameter):
    return shapely.LineString([(-length / 2, 0), (length / 2, 0)]).buffer(diameter / 2, quad_segs=64)


def square(side):
    return box(-side / 2, -side / 2, side / 2, side / 2)


I_SHAPE = box(-30, -50, 30, 50) - box(3, -42, 31, 42) - box(-31, -42, -3, 42)
RING = 75 * np.c_[np.sin(np.pi / 4 * np.arange(8)), np.cos(np.pi / 4 * np.arange(8))]
# Each specimen, with its faces from the outside in, its I-section and its bars' centres.
SECTIONS = {
    "round-ended": (
        CIRCLE.replace(shape="round-ended", B=360),
        [stadium(160, 200), stadium(160, 190)],
        None,
        [],
    ),
    "hexagon": (CIRCLE.replace(shape="hexagonal"), [polygon(200, 6), polygon(190, 6)], None, []),
    "pentagon": (CIRCLE.replace(shape="polygonal", sides=5), [polygon(200, 5), polygon(190, 5)], None, []),
    "double tube": (
        CIRCLE.replace(shape="double-tube", Di=90, ti=4, fyi=460, fci=90),
        [disc(200), disc(190), disc(90), disc(82)],
        None,
        [],
    ),
    "square round a void": (
        SQUARE.replace(Di=80, ti=3),
        [square(150), square(140), disc(80), disc(74)],
        None,
        [],
    ),
    "square round a fill": (
        SQUARE.replace(Di=80, ti=3, fci=70),
        [square(150), square(140), disc(80), disc(74)],
        None,
        [],
    ),
    "bars in a circle": (CIRCLE.replace(**BARS), [disc(200), disc(190)], None, RING),
    "bars in a square": (
        SQUARE.replace(**BARS),
        [square(150), square(140)],
        None,
        [(x, y) for x in (-50, 0, 50) for y in (-50, 0, 50) if x or y],
    ),
    "I-section and bars": (CIRCLE.replace(**BARS, **I_SECTION), [disc(200), disc(190)], I_SHAPE, RING),
}


def drawn(name, model):
    s, (outer, core, *inner), middle, centres = SECTIONS[name]
    laws = cfst.laws(s, model=model)
    regions = [
        (outer - core, laws.steel),
        (core - (inner[0] if inner else middle or shapely.Polygon()), laws.concrete),
    ]
    if inner:
        regions += [(inner[0] - inner[1], laws.inner_steel), (inner[1], laws.inner_concrete)]
    regions.append((middle, laws.inner_section))
    bars = [cfst.Bar(x, y, 16, laws.bars) for x, y in centres]
    return cfst.Section([cfst.Region(figure, law) for figure, law in regions if law], bars)


@pytest.mark.parametrize("name", SECTIONS)
@pytest.mark.parametrize("model", ["calibrated", "han"])
def test_a_row_is_the_same_section_built_from_polygons(name, model):
    s, section = SECTIONS[name][0], drawn(name, model)
    loadings = [{}, {"L": 3000, "bow": 3}, {"L": 3000, "e": -40, "e_bottom": 10, "bow": 3, "braced": True}]
    own = capacities([s.replace(**given) for given in loadings], model)
    assert own == approx(capacities([cfst.Column(section=section, **given) for given in loadings]), rel=0.002)
    for angle in (0, 50):
        bent = cfst.moment_curvature(s, N=400, angle=angle, model=model, points=3).M_max
        assert bent == approx(cfst.moment_curvature(section, N=400, angle=angle, points=3).M_max, rel=0.002)
    push = {"setup": "cantilever", "L": 1200, "N_held": 300, "drifts": "0.02x1", "bow": 0, "braced": True}
    pushed = cfst.simulate(s.replace(**push), model=model, points=40)
    assert pushed.H_max == approx(
        cfst.simulate(cfst.Column(section=section, **push), points=40).H_max, rel=0.002
    )


@pytest.mark.parametrize(
    ("name", "As", "Ac", "Is", "steel_load"),
    [
        (
            "round-ended",
            np.pi * 975 + 1600,
            np.pi * 95**2 + 160 * 190,
            np.pi * (100**4 - 95**4) / 4 + 160 * (200**3 - 190**3) / 12,
            None,
        ),
        ("hexagon", 3**0.5 / 2 * 3900, 3**0.5 / 2 * 190**2, 5 * 3**0.5 / 144 * (200**4 - 190**4), None),
        (
            "double tube",
            np.pi * (975 + 344),
            np.pi * (95**2 - 344),
            np.pi * (100**4 - 95**4 + 45**4 - 41**4) / 4,
            np.pi * (975 * 355 + 344 * 460),
        ),
        (
            "bars in a square",
            2900 + 8 * BAR,
            19_600 - 8 * BAR,
            (150**4 - 140**4) / 12 + 6 * BAR * 2500 + 8 * BAR * 16,
            2900 * 355 + 8 * BAR * 500,
        ),
        (
            "I-section and bars",
            np.pi * 975 + 8 * BAR + I_AREA,
            np.pi * 95**2 - 8 * BAR - I_AREA,
            np.pi * (100**4 - 95**4) / 4 + 8 * BAR * (75**2 / 2 + 16) + I_MOMENT,
            np.pi * 975 * 355 + 8 * BAR * 500 + I_AREA * 275,
        ),
    ],
)
def test_areas_second_moments_and_squash_loads_by_hand(name, As, Ac, Is, steel_load):
    s = SECTIONS[name][0]
    assert (s.As, s.Ac, s.Is) == approx((As, Ac, Is))
    stronger_fill = (s.fci - 40) * np.pi * (s.Di / 2 - s.ti) ** 2 if s.fci else 0
    assert capacities([s], PLASTIC)[0] == approx(((steel_load or 355 * As) + 40 * Ac + stronger_fill) / 1e3)


@pytest.mark.parametrize(
    ("name", "moment"),
    [
        ("round-ended", 355 * ((200**3 - 190**3) / 6 + 160 * (200**2 - 190**2) / 4)),
        ("hexagon", 355 * (200**3 - 190**3) / 3**1.5),
        ("square round a void", 355 * ((150**3 - 140**3) / 4 + (80**3 - 74**3) / 6)),
        ("I-section and bars", 355 * (200**3 - 190**3) / 6 + 275 * I_PLASTIC + 500 * BAR * 75 * (2 + 8**0.5)),
    ],
)
def test_the_steels_plastic_moment_by_hand(name, moment):
    """With concrete of next to no strength. Two of the eight bars lie on the axis, and add 0.4 %."""
    steel_alone = PLASTIC.replace(concrete=([1e-5, 2e-5], [0.02, 0.02]))
    found = cfst.bending_capacity(SECTIONS[name][0], model=steel_alone, strain_limit=0.15, mesh=100)
    on_axis = 500 * 2 * 16**3 / 6 if "bars" in name else 0
    assert found == approx((moment + on_axis) / 1e6, rel=0.003)


def centres(s):
    return sections_of(Batch.of([s])).parts[-1].figure.centres[0]


def test_a_rectangles_bars_take_its_corners_and_then_its_longer_sides():
    found = {(round(x), round(y)) for x, y in centres(DEEP.replace(**BARS | {"bars": 6}))}
    assert found == {(x, y) for x in (-25, 25) for y in (-75, 0, 75)}


@pytest.mark.parametrize("shape", ["elliptical", "round-ended"])
def test_bars_are_evenly_spaced_round_an_oval(shape):
    points = centres(CIRCLE.replace(shape=shape, B=360, **BARS | {"bars": 24}))
    gaps = np.hypot(*(points - np.roll(points, 1, axis=0)).T)
    assert np.ptp(gaps) < 0.1 * gaps.mean()


@pytest.mark.parametrize(
    ("s", "changes", "message"),
    [
        (CIRCLE, BARS | {"bars": 30}, "bars do not fit.*overlap each other"),
        (CIRCLE, BARS | {"bar_cover": 90}, "bars do not fit.*pass the centre"),
        (CIRCLE, BARS | {"shape": "double-skin", "Di": 140, "ti": 3}, "bars do not fit.*inner tube"),
        (SQUARE, BARS | I_SECTION, "bars do not fit.*I-section"),
        (CIRCLE, BARS | {"bars": 2.5}, "bars = 2.5 must be a whole number"),
        (CIRCLE, {"bars": 4}, "bar_diameter is missing"),
        (CIRCLE, {"bar_diameter": 12}, "bars is missing"),
        (CIRCLE, BARS | {"filled": False, "fc": 0}, "not filled"),
        (CIRCLE, I_SECTION | {"inner_d": 185}, "I-section.*does not fit"),
        (CIRCLE, I_SECTION | {"shape": "hexagonal", "inner_d": 180, "inner_bf": 120}, "does not fit"),
        (CIRCLE, I_SECTION | {"shape": "double-skin", "Di": 140, "ti": 3}, "centre is hollow"),
        (CIRCLE, {"inner_d": 100}, "inner_bf is missing"),
        (CIRCLE, {"shape": "polygonal"}, "sides is missing"),
        (CIRCLE, {"shape": "octagonal", "sides": 6}, "sides = 6 does not suit"),
        (CIRCLE, {"shape": "double-skin", "Di": 90, "ti": 3, "fci": 40}, "double-tube, not double-skin"),
        (CIRCLE, {"n_steel": 5}, "stainless"),
        (CIRCLE, {"setup": "beam", "L": 2000, "shear_span": 1200}, "over L/2"),
        (CIRCLE, {"L": 2000, "N_held": 300}, "give setup"),
        (CIRCLE, {"setup": "cantilever"}, "L is missing"),
        (CIRCLE, {"setup": "cantilever", "L": 900, "end_bottom": "pinned"}, "base"),
        (CIRCLE, {"setup": "cantilever", "L": 900, "e": 5}, "takes no e"),
        (CIRCLE, {"setup": "beam", "L": 900, "drifts": "1 2"}, "not % or mm"),
        (CIRCLE, {"setup": "beam", "L": 900, "drifts": "0,01 0,02"}, "decimal commas"),
        (CIRCLE, {"setup": "beam", "L": 900, "drifts": "0.01x99999999999999"}, "shorten it"),
        (CIRCLE, {"setup": "beam", "L": 900, "drifts": iter(lambda: 0.01, None)}, "shorten it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_is_refused_by_name(s, changes, message):
    with pytest.raises(cfst.CfstError, match=message):
        s.replace(**changes)


@pytest.mark.parametrize("name", SECTIONS)
def test_a_saved_result_gives_back_its_specimen_and_fibres(name, tmp_path):
    s = SECTIONS[name][0].replace(L=2500, e=30, preload=100)
    cfst.simulate(s, points=20).save(tmp_path / "one.h5")
    result = cfst.load(tmp_path / "one.h5")[0]
    fibres = result.fibres()
    assert result.specimen == s
    assert (fibres.area[fibres.is_concrete].sum(), fibres.area.sum()) == approx((s.Ac, s.As + s.Ac))
    assert fibres.stress @ fibres.area / 1e3 == approx(result.N_max, rel=0.003)
