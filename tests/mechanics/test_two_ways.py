"""One problem, stated two ways, has one answer."""

import numpy as np
import pytest
import shapely
from pytest import approx

import cfst
from cfst_fibre.fields import DEFAULTS, FIELDS
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Rejected, defaults_of

from .common import CIRCLE, DEEP, as_polygons, capacities, random_tubes, solved

MODELS = ("calibrated", "han", "sakino")
# What the sine assumption may cost, where one statement takes `sine` and the other `member`.
ACROSS_SOLVERS = 0.03


def rectangles(seed, count, **ranges):
    widths = np.random.default_rng(seed).uniform(0.45, 0.9, count).tolist()
    tubes = random_tubes(seed, count, **ranges)
    return [s.replace(shape="rectangular", B=share * s.D) for s, share in zip(tubes, widths, strict=True)]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("K", "ends"), [(0.5, {"ends": "fixed"}), (0.699, {"end_bottom": "fixed"})])
def test_an_effective_length_is_the_ends_that_it_stands_for(model, K, ends):
    # With no bow, since a bow's shape and size belong to the real length.
    rows = [s.replace(e=0.0, bow=s.L / 1e5) for s in random_tubes(1, 20, LD=(30, 60))]
    by_ends = capacities([s.replace(**ends) for s in rows], model)
    assert capacities([s.replace(K=K) for s in rows], model) == approx(by_ends, rel=ACROSS_SOLVERS)


@pytest.mark.parametrize("model", MODELS)
def test_half_the_length_is_near_fixed_ends_with_the_usual_bow(model):
    """A half-sine bow of L/1000 bends a fixed column a sixth less than L/2000 does a pinned one."""
    rows = [s.replace(e=0.0) for s in random_tubes(2, 20, LD=(8, 50))]
    by_ends = capacities([s.replace(ends="fixed") for s in rows], model)
    halved = [s.replace(L=s.L / 2) for s in rows]
    assert capacities(halved, model, solver="member") == approx(by_ends, rel=0.02)
    assert capacities([s.replace(K=0.5) for s in rows], model) == approx(capacities(halved, model))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("bottom", [0, -0.3, 0.5])
def test_a_fixed_end_is_a_stiff_spring(model, bottom):
    rows = [s.replace(e_bottom=bottom * s.e) for s in random_tubes(3, 8) + rectangles(3, 4)]
    fixed, sprung = (capacities([s.replace(end_top=end) for s in rows], model) for end in ("fixed", 1e11))
    assert sprung == approx(fixed, rel=0.005)


def test_a_spring_of_no_stiffness_is_a_pin():
    rows = random_tubes(4, 6)
    assert capacities([s.replace(ends=0.0) for s in rows]) == approx(capacities(rows), rel=1e-12)


@pytest.mark.parametrize("model", MODELS)
def test_a_long_flat_ended_tube_has_fixed_ends_and_a_short_one_is_a_stub(model):
    rows = [s.replace(e=0.0) for s in random_tubes(5, 10)]
    flat = {LD: solved([s.replace(L=LD * s.D, ends="flat") for s in rows], model) for LD in (5, 5.01, 15)}
    assert set(flat[5]["solver"]) == {"stub"} and set(flat[5.01]["solver"]) == {"member"}
    assert flat[5]["N_max"] == approx(capacities([s.replace(L=None) for s in rows], model))
    assert flat[15]["N_max"] == approx(capacities([s.replace(L=15 * s.D, ends="fixed") for s in rows], model))
    step = flat[5.01]["N_max"] / flat[5]["N_max"]
    assert step.min() > 0.93 and step.max() < 1.001


@pytest.mark.parametrize("model", MODELS)
def test_turning_a_rectangle_is_swapping_its_sides(model):
    for s in rectangles(6, 4):
        swapped, N = s.replace(D=s.B, B=s.D), 0.3e-3 * s.As * s.fy
        expected = cfst.moment_curvature(swapped, N=N, model=model).M_max
        assert cfst.moment_curvature(s, N=N, angle=90, model=model).M_max == approx(expected, rel=1e-6)
        assert cfst.moment_curvature(s, N=N, direction=-90, model=model).M_max == approx(expected, rel=1e-4)
    rows = rectangles(6, 8)
    turned = [s.replace(D=s.B, B=s.D, e=0.0, e_lateral=s.e) for s in rows]
    assert capacities(turned, model, solver="member") == approx(
        capacities(rows, model, solver="member"), rel=0.005
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "trace", [{"e": 0.001}, {"e": -0.001}, {"e_lateral": 0.001}, {"e": 0.001, "e_bottom": 0}]
)
def test_a_trace_of_eccentricity_is_none(model, trace):
    rows = [s.replace(e=0.0) for s in random_tubes(7, 8) + rectangles(7, 8)]
    tolerance = ACROSS_SOLVERS if "e_lateral" in trace or "e_bottom" in trace else 0.01
    assert capacities([s.replace(**trace) for s in rows], model) == approx(
        capacities(rows, model), rel=tolerance
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("nudge", [{"e_bottom": 0.9999}, {"e_lateral": 1e-4}, {"end_top": 1e-4}])
def test_either_side_of_the_switch_from_sine_to_member(model, nudge):
    rows = [s for s in random_tubes(8, 12) + rectangles(8, 9) if s.e]
    nudged = [s.replace(**{name: share * s.e for name, share in nudge.items()}) for s in rows]
    assert capacities(nudged, model) == approx(capacities(rows, model), rel=ACROSS_SOLVERS)


@pytest.mark.parametrize("model", ["calibrated", "han"])
def test_polygons_are_the_built_in_shape(model):
    rows = random_tubes(9, 4) + rectangles(9, 4) + [DEEP.replace(L=3000, e=30, e_lateral=-20), CIRCLE]
    drawn = [
        cfst.Column(section=as_polygons(s, model), L=s.L, e=s.e, e_lateral=s.e_lateral, bow=bow)
        for s, bow in zip(rows, [None if model == "han" else s.L and s.L / 800 for s in rows], strict=True)
    ]
    built_in = [s.replace(bow=column.bow) for s, column in zip(rows, drawn, strict=True)]
    in_plane = [i for i, s in enumerate(rows) if model == "han" or s.D == s.B or not s.e]
    assert capacities(drawn)[in_plane] == approx(capacities(built_in, model)[in_plane], rel=0.002)


@pytest.mark.parametrize(
    "changes", [{"L": 1600, "K": 0.5}, {"L": 1200, "e": 100, "e_bottom": 0, "end_top": 1e9}], ids=str
)
def test_the_frozen_model_warns_where_its_answer_depends_on_the_wording(changes):
    assert "how the problem is stated" in solved([CIRCLE.replace(**changes)], "calibrated-1")["warnings"][0]
    assert solved([CIRCLE.replace(**changes)], "calibrated")["warnings"][0] == ""


def test_a_row_has_one_answer_in_any_batch():
    rows = random_tubes(10, 5) + rectangles(10, 5) + [CIRCLE, DEEP.replace(r=12, L=2000, e=40, e_bottom=0)]
    rows += [cfst.Column(section=as_polygons(s, "han"), L=3000, e=20) for s in (CIRCLE, DEEP)]
    rows += [CIRCLE.replace(shape="polygonal", sides=n, L=3000, e=9) for n in (5, 12)]
    assert capacities(rows) == approx([capacities([s])[0] for s in rows], rel=1e-9)


def test_columns_are_checked_as_specimens_are():
    """Random fields, most of them wrong, get the same verdict either way."""
    choices = {
        "shape": ["circular", "square", "rectangular", "double-tube", "octagonal", "polygonal", "oval"],
        "D": [200.0, 200.0, 200.0, 0.2],
        "t": [5.0, 5.0, 5.0, 120.0],
        "fy": [355.0],
        "fc": [40.0, 40.0, 40.0, None],
    }
    rare = {
        **{"B": 150.0, "r": 12.0, "sides": 7.0, "Di": 80.0, "ti": 3.0, "fci": 90.0, "L": 2000.0, "e": 10.0},
        **{
            "K": 0.7,
            "ends": "flat",
            "end_top": 500.0,
            "end_bottom": "free",
            "setup": "beam",
            "filled": False,
        },
        **{"shear_span": 1500.0, "drifts": "0.01x2", "bars": 40.0, "bar_diameter": 20.0, "n_steel": 7.0},
        **{"inner_d": 100.0, "fc_type": "cube100", "fu": -1.0, "axial_ratio": 0.3, "bar_cover": 10.0},
    }
    draws = np.random.default_rng(11)
    rows = [
        {name: values[draws.integers(len(values))] for name, values in choices.items()}
        | {name: value if draws.random() < 0.05 else None for name, value in rare.items()}
        for _ in range(1500)
    ]
    batch = Batch.from_columns({name: [row[name] for row in rows] for name in rows[0]}, len(rows))
    assert 100 < len(batch.refused) < len(rows) - 100
    for fields, found in zip(rows, batch.rows(), strict=True):
        try:
            assert found == cfst.Specimen(**fields)
        except cfst.CfstError:
            assert isinstance(found, Rejected)


def test_a_specimen_survives_a_batch():
    rows = [DEEP.replace(L=900, end_top=250.0, extra={"note": "x"}), CIRCLE.replace(ends="flat", id="a")]
    rows += [
        CIRCLE.replace(setup="cantilever", L=900, drifts="0.01x2", axial_ratio=0.2),
        Rejected("r", "bad", extra={"note": ""}),
    ]
    batch = Batch.of(rows)
    assert batch.rows() == rows and batch.row(0).extra == {"note": "x"}
    assert Batch.from_cases(batch[:3].given, 3).rows() == rows[:3]


def test_a_specimen_and_its_column_have_the_same_fields_and_defaults():
    own = defaults_of(cfst.Specimen)
    assert own.keys() == FIELDS.keys()
    assert all(DEFAULTS[name] == value for name, value in own.items() if value)


def test_us_units_are_the_same_specimen():
    us = cfst.Specimen(shape="circular", D=10, t=0.25, fy=50, fc=5, L=120, end_top=100.0, units="us")
    assert (us.D, us.fy, us.Es, us.end_top) == approx((254, 344.738, 200_000, 135.582), rel=1e-5)
    assert us.replace(e=1, units="us") == us.replace(e=25.4)


def test_the_words_of_a_protocol_are_its_turning_points():
    typed = (0.01, -0.01, 0.01, -0.01, 0.02, -0.02, 0.0)
    for drifts in ("0.01x2 0.02x1", "1% × 2; ±2%", cfst.cycles([0.01, 0.02], [2, 1]), np.array(typed)):
        assert CIRCLE.replace(setup="beam", L=2000, drifts=drifts).drifts == typed


def test_a_rotated_unsymmetric_section_buckles_at_the_same_load():
    outer = shapely.Polygon([(0, 0), (260, 0), (90, 200)])
    laws = cfst.laws(CIRCLE, model="han")
    loads = []
    for degrees in (0, 71, 180):
        turned = shapely.affinity.rotate(outer, degrees)
        core = turned.buffer(-5, join_style="mitre")
        section = cfst.Section([cfst.Region(turned - core, laws.steel), cfst.Region(core, laws.concrete)])
        loads.append(cfst.simulate(cfst.Column(section=section, L=3000), mesh=20, points=3).N_max)
    assert loads == approx([loads[0]] * 3, rel=1e-4)
