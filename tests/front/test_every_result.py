"""Every public result prints, converts and saves alike."""

import csv
import inspect
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cfst
from cfst.results.tabular import Printable, Tabular

AWKWARD = "=1+1 <script>&"
KIP = 4.4482216152605
TUBE = cfst.Specimen(id=AWKWARD, shape="circular", D=140, t=4, fy=355, fc=40, L=420, N_test=1500)
TESTS = [TUBE.replace(D=D, fc=fc) for D, fc in ((136, 44), (140, 40), (144, 38))]
INPUTS = {"Specimen", "Section", "Region", "Bar", "Column", "Model", "Table", "MeasuredCurve", "MeasuredTest"}
RESULTS = [
    name
    for name in cfst.__all__
    if inspect.isclass(kind := getattr(cfst, name)) and not issubclass(kind, Exception) and name not in INPUTS
]
WITH_TABLES = [name for name in RESULTS if name != "Script"]


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    stub = cfst.simulate(TUBE, model="han")
    pier = TUBE.replace(setup="cantilever", L=1000, N_test=None, drifts="0.02x1")
    loops = cfst.simulate(pier, model="han")
    law = cfst.Law.from_points([0, 0.01], [0, 300], material="steel", name=AWKWARD)
    curve = {"strain": stub.strain, "N": stub.N}
    made = [
        stub,
        stub.fibres(),
        loops.analyse(),
        law,
        law.points(),
        cfst.laws(TUBE, model="han"),
        cfst.run(TESTS, model="han", jobs=1),
        cfst.capacity(TUBE, method="ec4"),
        cfst.capacity(TESTS, method="ec4"),
        cfst.column_curves(TUBE, method="ec4", points=5),
        cfst.measured_tests(),
        cfst.validate([*TESTS[::2], TUBE.replace(id="S")], model="han", curves={"S": curve}),
        cfst.compare({"displacement": loops.displacement, "H": loops.H}, pier, model="han"),
        cfst.fit(TESTS, model="han", parameters="fc_factor", folds=0),
        cfst.reliability(TESTS, method="ec4"),
        cfst.to_opensees(TUBE, tmp_path_factory.mktemp("script") / "tube.py", model="han"),
    ]
    return {type(result).__name__: result for result in made}


@pytest.mark.parametrize("name", RESULTS)
def test_it_prints_and_displays(examples, name):
    result = examples[name]
    for method in ("to_text", "__repr__", "_repr_html_"):
        assert getattr(type(result), method) is getattr(Printable, method)
    assert str(result) == repr(result) == result.to_text(units="si") != ""
    assert "(kN)" not in result.to_text(units="us", max_rows=2)
    assert result.exit_status == 0
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.feed(result._repr_html_())
    assert "script" not in tags
    assert ("table" in tags) == (name in WITH_TABLES)


@pytest.mark.parametrize("name", WITH_TABLES)
def test_it_takes_the_same_arguments(name):
    kind = getattr(cfst, name)
    assert issubclass(kind, Tabular)
    assert kind.to_csv is kind.to_table
    for method in ("to_pandas", "to_table"):
        own, usual = (inspect.signature(getattr(each, method)).parameters for each in (kind, Tabular))
        assert [p for p in own.values() if p.name not in ("curves", "rows")] == list(usual.values())


@pytest.mark.parametrize("name", WITH_TABLES)
def test_each_of_its_tables_is_saved_as_its_dataframe(examples, name, tmp_path):
    result = examples[name]
    pd.testing.assert_frame_equal(result.to_pandas(), result.to_pandas(result.table_names[0]))
    for table in result.table_names:
        frame = result.to_pandas(table, units="us")
        assert not any(unit in heading for heading in frame for unit in ("(kN", "(mm", "(MPa"))
        result.to_table(tmp_path / f"{table}.csv", table, units="us")
        saved = pd.read_csv(tmp_path / f"{table}.csv")
        assert len(saved) == len(frame) > 0
        assert set(frame) - set(saved) <= {"case"}
        for heading in frame.select_dtypes(float):
            np.testing.assert_allclose(saved[heading], frame[heading], rtol=1e-12, err_msg=heading)
        result.to_table(tmp_path / f"{table}.tex", table)
        assert (tmp_path / f"{table}.tex").read_text(encoding="utf-8").count("\\\\\n") == len(frame) + 1


@pytest.mark.parametrize("name", WITH_TABLES)
def test_users_text_is_never_a_formula(examples, name, tmp_path):
    examples[name].to_table(tmp_path / "a.csv")
    examples[name].to_table(tmp_path / "a.xlsx")
    with open(tmp_path / "a.csv", encoding="utf-8", newline="") as file:
        assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert not any(cell.data_type == "f" for row in sheet for cell in row)


@pytest.mark.parametrize("name", WITH_TABLES)
def test_it_chooses_columns_and_refuses_mistakes(examples, name, tmp_path):
    result, path = examples[name], tmp_path / "a.csv"
    first, second, *_ = result.to_pandas()
    assert list(result.to_pandas(columns=[second, first])) == [second, first]
    with pytest.raises(cfst.InputError, match=result.table_names[0]):
        result.to_pandas("nonsense")
    with pytest.raises(cfst.InputError, match="nonsense"):
        result.to_table(path, columns=["nonsense"])
    with pytest.raises(cfst.InputError, match="cannot be written as"):
        result.to_table(tmp_path / "a.png")
    with pytest.raises(cfst.InputError, match="max_rows"):
        result.to_text(max_rows=-1)
    assert not any(tmp_path.iterdir())
    path.write_text("mine")
    with pytest.raises(cfst.InputError, match="already exists"):
        result.to_table(path)
    assert path.read_text() == "mine"
    result.to_table(path, columns=first, overwrite=True)
    assert path.read_text(encoding="utf-8").splitlines()[0] == first


@pytest.mark.parametrize(("name", "flag"), [("Results", "curves"), ("Reliability", "rows")])
def test_a_flag_names_the_same_table(examples, name, flag):
    result = examples[name]
    pd.testing.assert_frame_equal(result.to_pandas(flag), result.to_pandas(**{flag: True}))
    with pytest.raises(cfst.InputError, match="not both"):
        result.to_pandas(result.table_names[0], **{flag: True})


@pytest.mark.parametrize(("name", "table"), [("Validation", None), ("Fit", None), ("Reliability", "rows")])
def test_a_value_whose_unit_is_in_its_row_keeps_it(examples, name, table):
    frame = examples[name].to_pandas(table, columns=["measured"], units="us")
    assert frame.to_dict("list") == {"measured": pytest.approx([1500 / KIP] * 3), "unit": ["kip"] * 3}


@pytest.mark.parametrize("name", ["Results", "Capacities", "Library", "LawPoints"])
def test_a_list_is_cut_at_max_rows(examples, name):
    result = examples[name]
    assert f"... and {len(result.to_pandas()) - 2} more" in result.to_text(max_rows=2)
    assert "... and" not in result.to_text(max_rows=1000) + result.to_text(max_rows=0)


def test_the_exit_status_counts_the_rows():
    good = {"shape": "circular", "D": 140, "t": 4, "fy": 355, "fc": 40, "N_test": 1500}
    bad = good | {"t": 90}
    for rows, status in (([good], 0), ([good, bad], 1), ([bad], 2)):
        assert cfst.capacity(rows, method="ec4").exit_status == status
        assert cfst.run(rows, model="han", jobs=1).exit_status == status
    assert cfst.validate([good, bad], method="ec4").exit_status == 1
    assert cfst.reliability([good, good | {"D": 150}, good | {"D": 130}, bad], method="ec4").exit_status == 1


def test_a_validation_prints_its_groups_if_asked(examples):
    found = examples["Validation"]
    assert "circular" in str(found.grouped("shape")) and "circular" not in str(found)
    with pytest.raises(cfst.InputError, match="Did you mean 'shape'"):
        found.grouped("shap")
