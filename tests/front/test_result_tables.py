"""Results as DataFrames, table files, text and HTML."""

import contextlib
import io
import pickle
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import cfst
from cfst.results.attributes import CaseColumns, CurveQuantities
from cfst.store.derived import RATIOS
from cfst_solvers.solution import CASE_COLUMNS, CURVE_KINDS, FLAG, TEXT

TUBE = {"shape": "circular", "D": 140, "t": 4, "fy": 355, "fc": 40}
AWKWARD = "=1+1 <script>&_$ξ试件"


@pytest.fixture(scope="module")
def results():
    rows = [
        {"id": AWKWARD, **TUBE, "t": 12, "L": 420, "batch no": "007", "age": "28"},
        {"id": "bad", **TUBE, "t": 90},
        {"id": "column", **TUBE, "L": 2100, "e": 20, "e_bottom": 0, "N_test": 700, "age": "31.5"},
    ]
    return cfst.run(rows, model="han", points=12, jobs=1)


def test_a_row_for_each_case_with_the_useful_columns_first(results):
    frame = results.to_pandas()
    assert list(frame)[:5] == ["id", "status", "N_max", "N_test", "shape"]
    assert sorted(frame) == sorted(results.columns)
    np.testing.assert_array_equal(frame.N_max, results.N_max)
    assert (frame["D/t"][2], frame["L/D"][2]) == (results[2].D_over_t, results.L_over_D[2]) == (35, 15)
    assert (frame["batch no"][0], frame.age[2]) == ("007", 31.5)
    assert results[2].to_pandas().N_max.tolist() == [results[2].N_max]
    assert results[:0].to_pandas().shape == (0, frame.shape[1])


def test_the_indices_by_hand(results):
    core = np.pi * 66**2
    steel = np.pi * 70**2 - core
    column = results["column"]
    assert column.squash_load == pytest.approx((steel * 355 + core * 40) / 1000)
    assert column.strength_index == pytest.approx(column.N_max / column.squash_load)
    assert column.xi == pytest.approx(steel * 355 / (core * column.fck))


def test_curves_in_long_form_follow_the_selection(results):
    frame = results[[2, 1, 0]].to_pandas(curves=True)
    assert frame.groupby(["case", "curve"], sort=False).groups.keys() == {
        (0, "member"),
        (0, "shape"),
        (2, "stub"),
    }
    member = frame[frame.curve == "member"]
    np.testing.assert_array_equal(member[["um", "N"]].T, [results[2].um, results[2].N])
    assert member.point.tolist() == list(range(1, len(member) + 1))
    assert frame[frame.curve == "stub"].um.isna().all()
    chosen = results.to_pandas(curves=True, columns=["L/D", "N"], units="us")
    assert list(chosen) == ["L/D", "N (kip)"]
    assert set(chosen["L/D"]) == {3, 15}


def test_an_unknown_column_is_named(results):
    with pytest.raises(cfst.CfstError, match="Did you mean 'N_max'"):
        results.to_pandas(columns=["N_mx"])


def test_a_workbook_and_a_latex_table(results, command):
    results.save("a.h5")
    assert command("export a.h5 -o a.xlsx").exit_code == command("export a.h5 -o a.tex").exit_code == 0
    sheet = openpyxl.load_workbook("a.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type) == (AWKWARD, "s")
    assert sheet["C4"].value == pytest.approx(results.N_max[2])
    needs, _, _, header, *_ = Path("a.tex").read_text(encoding="utf-8").splitlines()
    assert needs.startswith("%") and "ctex" in needs
    assert r"N\_max (kN)" in header
    assert header.count("&") < 14


def test_run_writes_a_real_workbook(command):
    command("run --shape circular --D 140 --t 4 --fy 355 --fc 40 --model han --csv out.xlsx")
    assert openpyxl.load_workbook("out.xlsx").active["B2"].value == "ok"


@pytest.fixture(scope="module")
def everything(results):
    """One of each kind of object that users print."""
    specimen = results[0].specimen.replace(N_test=2500)
    tests = [specimen.replace(D=D) for D in (136, 140, 144)]
    return [
        results,
        results[0],
        results[0].fibres(),
        specimen,
        cfst.get_model("han").replace(name=AWKWARD),
        cfst.laws(specimen, model="han"),
        cfst.Law.from_points([0, 0.01], [0, 300], material="steel", name=AWKWARD),
        cfst.capacity(specimen, method="cecs28"),
        cfst.capacity(tests, method="cecs28"),
        cfst.column_curves(specimen, method="ec4", points=5),
        cfst.validate(tests, model="han"),
        cfst.compare({"strain": results[0].strain, "N": results[0].N}, specimen, model="han"),
        cfst.fit(tests, model="han", parameters="fc_factor", folds=0),
        cfst.reliability(tests, method="ec4"),
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_everything_prints_where_there_are_no_greek_letters(everything, encoding):
    failed = []
    with contextlib.redirect_stdout(io.TextIOWrapper(stored := io.BytesIO(), encoding, write_through=True)):
        for item in everything:
            try:
                print(item, repr(item))
            except UnicodeEncodeError:
                failed.append(type(item).__name__)
        text = stored.getvalue().decode(encoding)
    assert not failed, " ".join(failed)
    assert r"xi\u8bd5\u4ef6" in text


def test_everything_displays_with_users_text_as_text(everything):
    for item in everything:
        if not isinstance(item, cfst.Specimen):
            tags = []
            parser = HTMLParser()
            parser.handle_starttag = lambda tag, _, tags=tags: tags.append(tag)
            parser.feed(item._repr_html_())
            assert "div" in tags and "script" not in tags, type(item)
    assert "&lt;script&gt;" in everything[0]._repr_html_()


def test_a_pickled_result_keeps_its_numbers_and_its_model(tmp_path):
    result = cfst.simulate(cfst.Specimen(**TUBE), model="zhou", points=10)
    copy = pickle.loads(pickle.dumps(result))
    assert str(copy) == str(result)
    np.testing.assert_array_equal(copy.fibres().stress, result.fibres().stress)


def test_every_attribute_is_declared_for_editors():
    declared = {name: kind.__name__ for name, kind in CaseColumns.__annotations__.items()}
    kinds = {name: {TEXT: "Text", FLAG: "Flag"}.get(unit, "Number") for name, unit in CASE_COLUMNS.items()}
    assert declared | {"warnings": "Text", "warning_codes": "Text"} == kinds | dict.fromkeys(RATIOS, "Number")
    quantities = {name for kind, names in CURVE_KINDS.items() if kind != "shape" for name in names}
    assert CurveQuantities.__annotations__.keys() == quantities


def test_a_cantilever_is_printed_drawn_and_analysed_from_flags(command):
    line = "run --shape circular --D 219 --t 5 --fy 355 --fc 40 --L 1000 --setup cantilever --model han"
    printed = command(f"{line} --N-held 500 --drifts 0.02x1 --H-test 100 -o a.h5").stdout
    result = cfst.load("a.h5")[0]
    assert f"100 kN, {100 / np.abs(result.H).max():.3f} of H_max" in printed
    drawn = result.plot("drift").axes[0].lines[0].get_xydata()
    assert drawn == pytest.approx(np.c_[result.displacement / 1000, result.H])
    assert result.plot("curvature").axes[0].lines[0].get_ydata() == pytest.approx(result.M)
    (cycle,) = result.analyse().cycles
    assert cycle.energy == pytest.approx(np.trapezoid(result.H, result.displacement) / 1000)
    assert "damping" in command("show a.h5 --analyse").stdout
