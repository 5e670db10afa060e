"""One square tube, stated as a built-in shape and as polygons with the same laws, gives the same answers."""

import json

import pytest
import shapely
from pytest import approx

import cfst

TUBE = cfst.Specimen(id="A", shape="square", D=200, t=6, fy=355, fc=40)
HAN = cfst.laws(TUBE, model="han")
OUTLINE, CORE = shapely.box(0, 0, 200, 200), shapely.box(6, 6, 194, 194)
REGIONS = [cfst.Region(OUTLINE - CORE, HAN.steel, "wall"), cfst.Region(CORE, HAN.concrete)]
DRAWN = cfst.Column(id="A", section=cfst.Section(REGIONS))
TESTS = [
    {"id": "stub", "L": 600, "N_test": 3100},
    {"id": "column", "L": 4000, "N_test": 2400},
    {"id": "eccentric", "L": 3000, "e": 30, "N_test": 1800},
    {"id": "beam", "M_test": 150},
    {"id": "pier", "setup": "cantilever", "L": 1500, "N_held": 500, "H_test": 100},
]
# The two are meshed differently.
CLOSE = 5e-3


def both_ways(**fields):
    return TUBE.replace(**fields), DRAWN.replace(**fields)


def programme(specimen):
    return [specimen.replace(**fields) for fields in TESTS]


def test_sweep_varies_the_member():
    tube, drawn = both_ways(L=3000)
    vary = {"L": [2000, 4000], "e": [10, 40], "bow/L": [0.001], "ends": ["pinned", 2000]}
    expected, found = cfst.sweep(tube, vary=vary, model="han"), cfst.sweep(drawn, vary=vary)
    assert found.status.tolist() == ["ok"] * 8
    assert found.N_max == approx(expected.N_max, rel=CLOSE)
    assert found.bow.tolist() == [2] * 4 + [4] * 4


def test_a_sweep_refuses_bad_cases_one_by_one_and_stores_its_section(tmp_path):
    cfst.sweep(DRAWN, vary={"L": [3, 3000]}, path=tmp_path / "sweep.h5")
    stored = cfst.load(tmp_path / "sweep.h5")
    assert stored.status.tolist() == ["invalid_input", "ok"] and "is it in m?" in stored.message[0]
    assert json.loads(stored.column("section_polygons")[1])["regions"][0]["name"] == "wall"
    other = cfst.Column(id="A", section=cfst.Section(REGIONS[:1]))
    with pytest.raises(cfst.InputError, match=r"differ|other"):
        cfst.sweep(other, vary={"L": [3, 3000]}, path=tmp_path / "sweep.h5", resume=True)


@pytest.mark.parametrize(("name", "field"), [("D", "D"), ("t", "t"), ("fc", "fc"), ("L/D", "D")])
def test_sweep_refuses_a_tubes_field_by_name(name, field):
    with pytest.raises(cfst.InputError, match=f"vary {name}: a Column has no {field},"):
        cfst.sweep(DRAWN, vary={name: [10, 20]})


def test_one_column_takes_no_model():
    curve = {"strain": [0, 0.001, 0.002, 0.01], "N": [0, 2000, 3000, 2800]}
    for call in (
        lambda: cfst.sweep(DRAWN, vary={"L": [3000]}, model="han"),
        lambda: cfst.laws(DRAWN, model="han"),
        lambda: cfst.compare(curve, DRAWN, model="han"),
    ):
        with pytest.raises(cfst.InputError, match="carries its own laws"):
            call()


def test_laws_gives_each_region_and_bar():
    found, strains = cfst.laws(DRAWN), [-0.01, 0.001, 0.01]
    assert found.steel(strains) == approx(HAN.steel(strains))
    assert found.concrete(strains) == approx(HAN.concrete(strains))
    assert found.bars is None and list(HAN.parts) == ["steel", "concrete"]

    rebar = cfst.Law.elastic_plastic(fy=500)
    bars = [cfst.Bar(x, 50, 20, rebar, name) for x, name in ((50, ""), (100, "top"), (150, "top"))]
    found = cfst.laws(cfst.Column(section=cfst.Section(REGIONS, bars)))
    assert list(found.parts) == ["wall", "region 2", "bar 1", "top", "top (bar 3)"]
    assert found.parts["top"](0.01) == found.bars(0.01) == approx(500)
    assert set(found.points().part) == set(found.parts) and "wall, region 2" in repr(found)
    assert [ax.get_title() for ax in found.plot().axes] == ["Wall", "Region 2", "Bar 1 and 2 more"]


def test_validate_scores_and_groups_it_alike(tmp_path):
    expected, found = cfst.validate(programme(TUBE), model="han"), cfst.validate(programme(DRAWN))
    assert found.predictors == ["own laws"] and found.cautions == []
    for theirs, ours in zip(expected.predictions(), found.predictions(), strict=True):
        assert (ours["status"], ours["shape"]) == ("ok", "polygons")
        assert ours["predicted"] == approx(theirs["predicted"], rel=CLOSE)
        for key in ("member_type", "unit", "measured", "L/D", "e/D"):
            assert ours[key] == approx(theirs[key], nan_ok=True)
    kinds = [row["member_type"] for row in found.predictions()]
    assert kinds == ["stub", "column", "beam-column", "beam", "cantilever"]
    assert "own laws has a mean" in found.report(tmp_path / "report.html").read_text("utf-8")


def test_among_tubes_it_is_scored_by_every_model_and_covered_by_no_formula():
    found = cfst.validate(both_ways(L=600, N_test=3100), model=["han", "sakino"], method="ec4")
    han, sakino, ec4 = (row for row in found.predictions() if row["shape"] == "polygons")
    assert han["predicted"] == sakino["predicted"] == approx(found.predictions()[0]["predicted"], rel=CLOSE)
    assert ec4["status"] == "not_covered" and found.statistics()[2]["failed"] == 0
    assert any("carries its own laws" in caution for caution in found.cautions)


@pytest.mark.parametrize(
    ("fields", "kind", "load"),
    [
        ({"L": 600}, "strain", "N"),
        ({"L": 3000, "e": 30}, "um", "N"),
        ({"setup": "cantilever", "L": 1500, "N_held": 500}, "displacement", "H"),
    ],
)
def test_a_curve_is_compared_and_scored_alike(fields, kind, load, tmp_path):
    tube, drawn = both_ways(**fields)
    made = cfst.simulate(tube, model="han")
    x = getattr(made, kind)
    curve = {kind: x - x[0], load: getattr(made, load) / 1.1}
    expected = cfst.compare(curve, tube, model="han").errors["han"]
    found = cfst.compare(curve, drawn).errors["own laws"]
    assert found[f"{load}_max"] == approx(10, abs=0.6)
    assert found["curve"] == approx(expected["curve"], abs=0.5)

    scored = cfst.validate(drawn, curves={"A": curve})
    (theirs,), (ours,) = (
        cfst.validate(tube, model="han", curves={"A": curve}).curve_scores(),
        scored.curve_scores(),
    )
    assert ours["tests"] == theirs["tests"] and ours["gap"] == approx(theirs["gap"], abs=0.5)
    assert "polygons" in scored.report(tmp_path / "report.html").read_text("utf-8")


def test_moment_curvature_records_of_both_kinds_share_a_run():
    tube, drawn = both_ways(setup="cantilever", L=1500, axial_ratio=0.3)
    made = cfst.moment_curvature(TUBE, N=0.3 * cfst.simulate(TUBE).squash_load, model="han")
    curve = {"curvature": made.curvature, "M": made.M}
    found = cfst.validate([tube, drawn.replace(id="B")], model="han", curves={"A": curve, "B": curve})
    assert [row["gap"] for row in found.curve_scores()] == approx([0, 0], abs=1)


def test_the_rig_is_taken_out_alike():
    made = cfst.simulate(TUBE, model="han")
    curve = {"strain": made.strain + made.N / 2e6, "N": made.N}
    theirs = cfst.compare(curve, TUBE, model="han", remove_rig=True).measured["strain"]
    assert cfst.compare(curve, DRAWN, remove_rig=True).measured["strain"] == approx(theirs, abs=5e-5)


def test_anchor_scores_it_and_learns_from_the_tubes_alone():
    tube, drawn = both_ways(L=600, N_test=3300)
    ratio = 3300 / cfst.simulate(tube, model="han").N_max
    with pytest.warns(UserWarning, match=rf"carries its own laws.*B \({ratio:.2f}\)") as caught:
        mixed = cfst.anchor([drawn.replace(id="B"), tube], "han")
    assert len(caught) == 1
    assert mixed.parameters == cfst.anchor(tube, "han").parameters != cfst.get_model("han").parameters
    with pytest.warns(UserWarning, match="cannot update a model"):
        assert cfst.anchor(drawn, "han").parameters == cfst.get_model("han").parameters


def test_fit_scores_it_and_is_not_moved_by_it():
    tube, drawn = both_ways(L=600, N_test=3300)
    alone, mixed = (cfst.fit(tests, model="han", parameters="fc_factor") for tests in ([tube], [tube, drawn]))
    assert mixed.parameters == approx(alone.parameters, rel=1e-3)
    theirs, ours = mixed.predictions()
    assert ours["start"] == ours["fitted"] == approx(theirs["start"], rel=CLOSE)
    assert any("carries its own laws" in caution for caution in mixed.cautions)
