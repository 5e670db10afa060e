"""Cyclic records with a laboratory's faults. All are synthetic, and their answers follow by hand."""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import shapely
from click.testing import CliRunner

import cfst
from cfst import analyse_curve
from cfst.cli.main import cli
from cfst_validation.curves.backbone import report_measures

RECORDS = Path(__file__).with_name("records")
PILE = cfst.Specimen(setup="cantilever", shape="circular", D=200, t=4, fy=350, fc=40, L=1000)
GROWING = (0, 5, -5, 10, -10, 20, -20, 20, -20, 30, -30, 40, -40, 0)


def along(path, step=0.5):
    legs = [np.linspace(a, b, math.ceil(abs(b - a) / step) + 1)[1:] for a, b in pairwise(path)]
    return np.concatenate([[0.0], *legs])


def plastic(path, step=0.5):
    """10 kN/mm up to 100 kN."""
    x, load = along(path, step), [0.0]
    for move in np.diff(x):
        load.append(np.clip(load[-1] + 10 * move, -100, 100))
    return x, np.array(load)


def analysed(x, load, **options):
    return analyse_curve({"displacement": x, "H": load}, **options)


def yields(found):
    return [side.yield_deformation for side in found.backbones.values()]


def measured(record, measure):
    rows = cfst.compare(RECORDS / record, PILE, model="han", points=40).table()
    return next(row["measured"] for row in rows if row["measure"] == measure)


def test_a_fracture_does_not_turn_the_load():
    found = analyse_curve(RECORDS / "fracture-flips-sign.csv")
    side = found.backbones["positive"]
    assert (found.corrections, side.peak_load, side.yield_deformation) == ([], 80, pytest.approx(10))
    # The last push holds 80 kN up to 30 mm, and then loses 50 kN in 8 mm.
    assert side.ultimate_deformation == pytest.approx(30 + 8 * 12 / 50)
    assert measured("fracture-flips-sign.csv", "energy") == pytest.approx(5.669)


def test_coarse_early_cycles_stay():
    found = analyse_curve(RECORDS / "coarse-small-cycles.csv")
    assert [loop.deformation_max for loop in found.cycles] == [1, 2, 3, 6, 12, 24, 40, 70]
    assert [loop.secant_stiffness for loop in found.cycles[:3]] == pytest.approx([20] * 3)
    assert [side.ductility for side in found.backbones.values()] == pytest.approx([70 / 5.5] * 2)
    assert found.corrections == []
    assert len(cfst.drifts_of(RECORDS / "coarse-small-cycles.csv", L=1000)) == 17


def test_a_slip_is_no_cycle():
    found = analyse_curve(RECORDS / "slip-is-a-cycle.csv")
    assert [loop.energy for loop in found.cycles] == pytest.approx([7.5, 8.0])
    assert [loop.damping for loop in found.cycles] == pytest.approx([7.5 / 6 / math.pi, 8 / 6 / math.pi])
    assert "1 slip" in found.corrections[0]
    assert cfst.drifts_of(RECORDS / "slip-is-a-cycle.csv", L=1000) == (0.03, -0.03, 0.03, -0.03, 0)


def test_a_side_of_one_chord_has_no_yield_point():
    found = analyse_curve(RECORDS / "constant-amplitude.csv")
    assert yields(found) == pytest.approx([10, math.nan], nan_ok=True)
    assert found.to_pandas("landmarks")["warning_codes"].tolist() == ["", "left_blank"]
    assert "one chord" in found.cautions[0]
    assert found.cautions[0] in " ".join(found.to_text().split())
    assert measured("constant-amplitude.csv", "yield_deformation") == pytest.approx(10)
    assert measured("constant-amplitude.csv", "stiffness") == pytest.approx(10)


def test_both_means_of_a_comparison_are_over_the_same_directions():
    x, load = plastic(GROWING)
    lopsided = x, np.where(load < 0, 2 * load, load)
    theirs, ours = report_measures([plastic((0, 40, -40, 0)), lopsided], "H")
    assert (theirs["yield_load"], ours["yield_load"]) == pytest.approx((100, 100))


def test_a_first_cycle_far_past_yield_hides_the_second_direction():
    found = analysed(*plastic((0, 30, -30, 40, -40, 0)))
    assert yields(found) == pytest.approx([10, math.nan], nan_ok=True)


def test_a_count_of_the_points_is_no_offset():
    found = analyse_curve(RECORDS / "count-row.csv")
    assert (yields(found), len(found.cycles)) == (pytest.approx([10, -10]), 3)
    assert cfst.drifts_of(RECORDS / "count-row.csv", L=1000)[:2] == (0.01, -0.01)


@pytest.mark.parametrize("path", [GROWING[:-1], (0, 40)])
@pytest.mark.parametrize(
    ("before", "after"),
    [([(900, 0)], []), ([(25, 0)], []), ([(0, 900)], []), ([(900, 2), (7, 300)], []), ([], [(0, 0)])],
)
def test_stray_rows_are_dropped(path, before, after):
    record = np.c_[plastic(path)]
    found = analysed(*np.array([*before, *record, *after]).T)
    np.testing.assert_allclose(np.c_[*found.curve.values()], record)


def test_the_backbone_joins_the_first_cycles_tips():
    """Each reloading aims at a load 20 % under the last tip's, so it passes that amplitude low down."""
    tips = {5: 50, 10: 100, 20: 100, 30: 90, 40: 70}
    corners, last = [(0, 0)], None
    for amplitude, load in tips.items():
        for share, creep in ((1, 1), (0.8, 1.02)):
            for sign in (1, -1):
                if last and share == 1:
                    corners.append((sign * 1.1 * last, sign * 0.8 * tips[last]))
                corners += [(sign * creep * amplitude, sign * share * load), (sign * (amplitude - 4), 0)]
        last = amplitude
    found = analysed(*np.array(corners).T, keep="noise")
    for sign, side in zip((1, -1), found.backbones.values(), strict=True):
        assert (sign * side.x).tolist() == [0, *tips]
        assert (sign * side.load).tolist() == [0, *tips.values()]
        assert side.ductility == pytest.approx(3.25)


def test_load_shed_while_a_tip_is_held_is_not_failure():
    x, load = plastic(GROWING)
    tips = np.flatnonzero(np.diff(np.sign(np.diff(x)))) + 1
    found = analysed(np.insert(x, tips + 1, 1.002 * x[tips]), np.insert(load, tips + 1, 0.8 * load[tips]))
    for side in found.backbones.values():
        assert (side.ductility, side.ultimate_reached) == (pytest.approx(4), False)


def test_one_sided_reloading_leaves_no_step():
    x = [0, 10, 20, 10, 20, 21, 23, 30, 20, 30, 31, 33, 40]
    load = [0, 100, 100, 0, 70, 80, 100, 100, 0, 70, 80, 100, 100]
    assert analysed(x, load).backbones["positive"].load.tolist() == [0] + [100] * 6


def test_a_stiffening_curve_has_no_yield_point():
    x = np.linspace(0, 10, 30)
    for method in ("secant", "energy"):
        found = analysed(x, x**2, keep="slack", yield_method=method)
        assert math.isnan(found.backbones["positive"].ductility)
        assert "does not soften" in found.cautions[0]


def test_impossible_loops_are_blank_and_say_why():
    ratchet = analysed(*plastic((0, 30, 20, 50, 40)))  # 2E/(π ΔF Δx) = 4/π
    assert [math.isnan(loop.damping) for loop in ratchet.cycles] == [True, True]
    assert [loop.energy for loop in ratchet.cycles] == pytest.approx([2, 2])
    assert ratchet.to_pandas()["warning_codes"].tolist() == ["left_blank"] * 2
    assert len(ratchet.cautions) == 1
    angle = np.linspace(0, 4 * math.pi, 401)
    lagging = analysed(np.sin(angle), np.sin(angle - 0.1), keep="all")
    assert np.isnan([loop[4:7] for loop in lagging.cycles]).all()
    assert "gives back more work" in lagging.to_text()


def test_small_cycles_after_large_ones_are_not_slips():
    found = analysed(*plastic((0, 100, -100, 8, -8, 100, -100, 0)))
    assert [loop.deformation_max for loop in found.cycles] == [100, 8, 100]


def test_unloading_at_the_end_is_half_a_cycle():
    assert len(analysed(*plastic((0, 30, -30, 40, 30))).cycles) == 1


def test_the_reversal_threshold_is_the_only_rule():
    record = RECORDS / "slip-is-a-cycle.csv"  # Its slip is 1 mm in a range of 60.
    assert [len(analyse_curve(record, reversal=share).cycles) for share in (0, 0.016, 0.017)] == [3, 3, 2]
    assert len(analysed(*plastic(GROWING), reversal=0.15).cycles) == 5
    assert len(cfst.drifts_of(record, L=1000, reversal=0.016)) == 7
    for wrong in (-0.1, 1, math.nan, "2 mm"):
        with pytest.raises(cfst.InputError, match="share of the deformation's range"):
            analyse_curve(record, reversal=wrong)
    with pytest.raises(cfst.InputError, match="bending test"):
        cfst.compare({"um": range(5), "N": range(5)}, PILE.replace(setup="column"), reversal=0.1)


def test_the_commands_take_the_threshold(tmp_path):
    def cycles_printed(*arguments):
        done = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
        first_words = [line.split()[0] for line in done.stdout.splitlines() if line.strip()]
        return max(int(word) for word in first_words if word.isdigit())

    flags = ("--setup=cantilever", "--shape=circular", "--D=200", "--t=4", "--fy=350", "--fc=40", "--L=1000")
    compare = ("compare", RECORDS / "slip-is-a-cycle.csv", *flags, "--model=han", "--points=40")
    ways = ((), ("--reversal=0.01",), ("--keep=slips",))
    assert [cycles_printed(*compare, *way) for way in ways] == [2, 3, 3]
    cfst.run([PILE.replace(drifts="0.001x1 0.02x2")], model="han", jobs=1, path=tmp_path / "r.h5")
    show = ("show", tmp_path / "r.h5", "--analyse")
    assert [cycles_printed(*show), cycles_printed(*show, "--reversal=0.1")] == [3, 2]


def faulty(name):
    x, load = plastic((0, 30, 22, 40) if name == "unloading" else (0, 40), step=0.1)
    noise = np.random.default_rng(0).normal(0, 1, len(x))
    rows = np.arange(len(x))
    return {
        "spikes": (x, np.where(rows == 200, 900, load)),
        "signs": (-x, -load),
        "unloading": (x, load),
        "noise": (x, load + noise * (rows > 0)),
        "slips": (np.where(rows == 200, 19.85, x), load),
        "slack": (x + 5, load),
    }[name]


@pytest.mark.parametrize(
    ("name", "word"),
    [
        *[("spikes", "spikes"), ("signs", "sign"), ("unloading", "unloading")],
        *[("noise", "Smoothed"), ("slips", "slipped"), ("slack", "slack")],
    ],
)
def test_each_correction_can_be_turned_off(name, word):
    x, load = faulty(name)
    assert word in " ".join(analysed(x, load).corrections)
    assert word not in " ".join(analysed(x, load, keep=name).corrections)
    if name != "slack":
        np.testing.assert_array_equal(list(analysed(x, load, keep="all").curve.values()), (x, load))


def test_a_record_that_runs_backwards_is_refused_if_its_order_is_kept():
    x, load = (values[::-1] for values in plastic((0, 40)))
    assert yields(analysed(x, load)) == pytest.approx([10])
    with pytest.raises(cfst.InputError, match="1 point of loading"):
        analysed(x, load, keep="order")


@pytest.mark.parametrize("name", ["signs", "unloading", "slips"])
def test_an_axial_comparison_says_what_it_cannot_keep(name):
    x, load = faulty(name)
    with pytest.raises(cfst.InputError, match=f"{name} cannot be kept"):
        cfst.compare({"um": x, "N": 10 * load}, PILE.replace(setup="column"), keep=name)


@pytest.mark.parametrize("seed", range(40))
def test_faults_together_leave_the_figures(seed):
    rng = np.random.default_rng(seed)
    x, load = plastic(GROWING, step=rng.choice([0.1, 0.5, 2.5]))
    flowing = np.flatnonzero((np.abs(load) == 100) & (np.abs(x) < 15))
    for i in np.sort(rng.choice(flowing[len(flowing) // 2 :], 3, replace=False))[::-1]:
        x = np.insert(x, i + 1, [x[i] - load[i] / 100, x[i]])
        load = np.insert(load, i + 1, [0.9 * load[i], load[i]])
    x, load = x + rng.normal(0, 0.03, len(x)), load + rng.normal(0, 0.4, len(x))
    x, load = rng.choice([1, -1]) * x + rng.choice([0, 7]), rng.choice([1, -1]) * load
    found = analysed(np.r_[len(x), x], np.r_[0, load])
    assert len(found.cycles) == 6
    assert found.cycles[3].energy == pytest.approx(4, rel=0.03)
    assert found.cycles[3].damping == pytest.approx(1 / math.pi, rel=0.03)
    assert np.abs(yields(found)) == pytest.approx([10, 10], rel=0.05)


@pytest.mark.parametrize("seed", range(60))
def test_no_record_gives_an_impossible_figure(seed):
    rng = np.random.default_rng(seed)
    x, load = plastic(np.r_[0, 40, -40, rng.normal(0, 30, rng.integers(2, 12))], step=rng.choice([0.5, 5]))
    load = load * np.linspace(1, rng.uniform(0, 2), len(x)) - rng.uniform(0, 3) * x
    start = rng.integers(len(x) // 3 + 1)
    found = analysed(x[start:], (load + rng.normal(0, rng.choice([0, 3]), len(x)))[start:])
    for loop in found.cycles:
        assert not (loop.energy < 0 or loop.cumulative_energy < 0 or loop.secant_stiffness <= 0)
        assert not (loop.damping < 0 or loop.damping > 2 / math.pi)
    for side in found.backbones.values():
        share = side.yield_deformation / side.peak_deformation
        assert not (side.ductility < 1 or share <= 0 or share > 1 or side.yield_load / side.peak_load <= 0)
    figures = [*found.cycles, *(side[3:9] for side in found.backbones.values())]
    assert any(np.isnan(each).any() for each in figures) == bool(found.cautions)


def reinforced(bars_at):
    concrete = cfst.laws(PILE, model="han").concrete
    bars = [cfst.Bar(x, y, size, cfst.Law.elastic_plastic(fy=500)) for x in (50, 150) for y, size in bars_at]
    section = cfst.Section([cfst.Region(shapely.box(0, 0, 200, 300), concrete)], bars)
    return cfst.Column(section=section, L=1500, setup="cantilever", drifts=0.01)


@pytest.mark.parametrize("load_sign", [1, -1])
@pytest.mark.parametrize(("kind", "load"), [("displacement", "H"), ("curvature", "M")])
def test_a_negative_push_is_that_of_the_mirrored_section(kind, load, load_sign):
    column, mirrored = reinforced([(40, 25), (260, 12)]), reinforced([(260, 25), (40, 12)])
    own = cfst.simulate(mirrored) if load == "H" else cfst.moment_curvature(mirrored.section)
    x, y = own.curve[kind], own.curve[load]
    found = cfst.compare({kind: -x, load: load_sign * y}, column)
    (errors,) = found.errors.values()
    assert errors["curve"] < 0.5
    assert abs(errors[f"{load}_max"]) < 0.5
    assert [list(each.backbones) for each in found.analyses.values()] == [["negative"]] * 2
    assert found.plot().axes[0].get_xlim()[1] == 0
    assert next(iter(cfst.compare({kind: x, load: y}, column).errors.values()))["curve"] > 20


def test_a_negative_push_on_a_symmetric_tube_is_turned():
    own = cfst.simulate(PILE, model="han")
    record = {"displacement": -own.displacement, "H": -own.H}
    turned, left = (cfst.compare(record, PILE, model="han", keep=keep) for keep in ((), "signs"))
    assert turned.measured["H"] == pytest.approx(-left.measured["H"])
    assert turned.measured["H"].min() == 0
    assert max(turned.errors["han"]["curve"], left.errors["han"]["curve"]) < 0.1


def assert_is_the_growing_record(x, load):
    """It yields at 10 mm and goes on to 40 mm, in six cycles."""
    found = analysed(x, load)
    assert [loop.deformation_max for loop in found.cycles] == pytest.approx([5, 10, 20, 20, 30, 40])
    assert [side.ductility for side in found.backbones.values()] == pytest.approx([4, 4])
    assert np.abs(found.curve["H"]).max() == 100
    assert all("(spikes)" in correction for correction in found.corrections)
    assert cfst.drifts_of({"displacement": x, "H": load}, L=1) == pytest.approx(GROWING[1:])


@pytest.mark.parametrize(
    "rows", [[(841, 0), (2, 0)], [(2, 0)], [(841, 0)] * 5, [(841, 2), (841, 2)], [(-999, -999)] * 3]
)
def test_several_stray_rows_before_a_record(rows):
    assert_is_the_growing_record(*np.vstack([rows, np.column_stack(plastic(GROWING))]).T)


@pytest.mark.parametrize("rows", [[(-999, -999)] * 2, [(0, 999)] * 3, [(0, 0)] * 4])
def test_several_stray_rows_after_a_record(rows):
    assert_is_the_growing_record(*np.vstack([np.column_stack(plastic(GROWING)), rows]).T)


@pytest.mark.parametrize("count", [2, 3, 5, 10])
@pytest.mark.parametrize("channels", [[0], [1], [0, 1]])
def test_a_run_of_stray_rows_anywhere_in_a_record(count, channels):
    random = np.random.default_rng(count)
    rows = np.column_stack(plastic(GROWING))
    for place in random.integers(20, len(rows) - 20, 5):
        strays = np.tile(rows[place], (count, 1))
        strays[:, channels] = random.choice([-999, 999], (count, 1))
        assert_is_the_growing_record(*np.insert(rows, place, strays, axis=0).T)


def test_holds_in_a_coarse_record_are_not_strays():
    x = np.repeat([0, 1, 0, -1] * 6 + [0], 2)[:-1] * 10.0
    found = analysed(x, 5 * x)
    assert (found.corrections, len(found.cycles)) == ([], 6)


def test_a_tip_reached_in_stages_is_not_a_run_of_strays():
    x = np.r_[np.repeat([0, 5, 10, 15, 10, 5], 4), along((0, -15, 15, 0), 0.1)]
    assert analysed(x, 5 * x).cycles[0].deformation_max == 15


@pytest.mark.parametrize("reversal", [None, 0.02])
@pytest.mark.parametrize("offset", [100, -3])
def test_drifts_lose_a_gauge_offset(offset, reversal):
    x, load = plastic(GROWING)
    with pytest.warns(UserWarning, match=f"Subtracted a zero offset of {offset} mm"):
        drifts = cfst.drifts_of({"displacement": x + offset, "H": load}, L=1000, reversal=reversal)
    assert drifts == pytest.approx(np.array(GROWING[1:]) / 1000)


def test_an_offset_that_no_load_confirms_stays_with_a_warning():
    with pytest.warns(UserWarning, match="starts at 100 mm"):
        assert cfst.drifts_of([100, 110, 90, 100], L=1000) == (0.11, 0.09, 0.1)


@pytest.mark.parametrize("method", ["secant", "energy"])
@pytest.mark.parametrize("first", [1, -1])
@pytest.mark.parametrize("small", [2, 5, 7])
def test_a_wide_gap_between_amplitudes_does_not_hide_the_yield(small, first, method):
    path = first * np.array([0, small, -small, 40, -40, 40, -40, 0])
    found = analysed(*plastic(path), yield_method=method)
    traced, other = list(found.backbones.values())[::first]
    assert (first * traced.yield_deformation, traced.ductility) == pytest.approx((10, 4))
    # The way back has yielded before it passes the small amplitude, so it shows no first yield.
    assert list(-first * other.x) == [0, small, 40]
    assert math.isnan(other.ductility)
    assert ["wide gap" in caution for caution in found.cautions] == [True]


def test_tips_alone_do_not_give_a_yield_in_a_wide_gap():
    found = analysed([0, 5, -5, 40, -40, 0], [0, 50, -50, 100, -100, 100])
    assert np.isnan(yields(found)).all()


def test_a_wide_gap_that_stays_elastic_hides_nothing():
    assert yields(analysed(*plastic((0, 1, -1, 10, -10, 20, -20, 0)))) == pytest.approx([10, -10])
