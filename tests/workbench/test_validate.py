import csv
import json
from html.parser import HTMLParser

import numpy as np
import pytest
from click.testing import CliRunner

import cfst
from cfst.cli.main import cli

TABLE = """id,source,shape,D,B,t,fy,fc,L,e,N_test,M_test
<b>C1</b>,Lab <A> & B,circular,140,,4,355,40,420,0,1400,
=1+1,Lab <A> & B,circular,140,,4,355,40,2000,20,650,
R1,$x$,rectangular,150,100,4,355,40,400,0,1200,
B1,$x$,square,150,,4,355,40,,,,55
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tests.csv").write_text(TABLE, encoding="utf-8")
    return tmp_path / "tests.csv"


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def records(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_scores_agree_with_an_independent_implementation():
    tests = [test for test in cfst.paper_tests() if test.source == "Han et al. 2001"]
    ratio = np.array([test.N_test / float(test.extra["N_reference"]) for test in tests])
    (found,) = cfst.validate(tests, model="han").statistics()
    assert found["n"] == 49
    assert found["mean"] == pytest.approx(ratio.mean(), abs=0.003)
    assert found["mape"] == pytest.approx(100 * np.abs(1 / ratio - 1).mean(), abs=0.2)


def test_beams_are_scored_on_moment():
    beam = cfst.Specimen(shape="square", D=100, t=5, fy=300, filled=False, M_test=20)
    model = cfst.get_model("liang").replace(steel="elastic-plastic")
    (row,) = cfst.validate(beam, model=model).predictions()
    plastic_moment = 300 * (100**3 - 90**3) / 4 / 1e6
    assert (row["measured"], row["unit"]) == (20, "kN m")
    assert row["predicted"] == pytest.approx(plastic_moment, rel=0.005)


def test_namesakes_stay_apart(table):
    other = cfst.get_model("han").replace(name="han", parameters={"fy_factor": 1.1})
    found = cfst.validate(table, model=["han", "han", other], method="han")
    assert found.predictors == ["han", "han #2", "han formula"]


def test_a_fitted_model_carries_a_caution(table):
    assert "fitted to published tests" in cfst.validate(table, model="calibrated").cautions[0]
    assert cfst.validate(table, model="han").cautions == []
    adjusted = cfst.get_model("han").replace(parameters={"fc_factor": 1.1})
    assert "adjusted parameters" in cfst.validate(table, model=adjusted).cautions[0]


def test_report_folder(table):
    folder = table.parent / "out"
    result = run("validate", "tests.csv", "--model", "zhou", "--model", "han", "--method", "ec4", "-o", "out")
    assert result.exit_code == 0
    assert "On the rows that all score" in result.stdout
    zhou = records(folder / "overall.csv")[0]
    assert (zhou["n"], zhou["not_covered"], zhou["failed"]) == ("2", "2", "0")
    assert [row["n"] for row in records(folder / "overall-common.csv")] == ["2"] * 3
    rows = records(folder / "predictions.csv")
    assert len(rows) == 12
    assert not rows[1]["id"].startswith("=")
    assert (folder / "parity-beams.pdf").read_bytes().startswith(b"%PDF")

    page = Page(folder / "report.html")
    assert "<b>C1</b>" in page.texts
    assert "Lab <A> & B" in page.texts
    assert not page.tags & {"b", "link"}
    assert all(address.startswith(("data:", "#")) for address in page.addresses)

    assert run("validate", "tests.csv", "--model", "han", "-o", "out").exit_code == 0
    assert not (folder / "overall-common.csv").exists()


def test_a_report_replaces_no_other_file(table):
    (table.parent / "predictions.csv").write_text("mine", encoding="utf-8")
    assert run("validate", "tests.csv", "--model", "han", "-o", ".").exit_code == 2
    assert (table.parent / "predictions.csv").read_text(encoding="utf-8") == "mine"
    assert run("validate", "tests.csv", "--csv", "tests.csv", "--overwrite").exit_code == 2
    assert table.read_text(encoding="utf-8") == TABLE


def test_bad_rows_and_a_faulty_law_are_counted(table):
    table.write_text(TABLE + "bad,A,circular,140,,80,355,40,420,0,1400,\n", encoding="utf-8")
    law = 'base = "liang"\ndef beta_c(s):\n    return 1 / (s.D - 150) ** 0.5 if s.D == 150 else 1.0\n'
    (table.parent / "mine.py").write_text(law, encoding="utf-8")
    result = run("validate", "tests.csv", "--model", "mine.py", "--csv", "rows.csv")
    assert result.exit_code == 1
    statuses = [row["status"] for row in records(table.parent / "rows.csv")]
    assert statuses == ["ok", "ok", "law_error", "law_error", "invalid_input"]
    assert "leaves no core" in result.stdout


def test_nothing_to_score():
    with pytest.raises(cfst.CfstError, match="no N_test or M_test"):
        cfst.validate(cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40), model="han")
    assert "Did you mean 'ec4'" in run("validate", "--method", "ec-4").stderr


def test_demo_replaces_an_earlier_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cfst-demo").mkdir()
    for earlier in ("paper-tests.h5", "stub-curve.png"):
        (tmp_path / "cfst-demo" / earlier).write_text("an earlier demo's", encoding="utf-8")
    result = run("demo")
    assert result.exit_code == 0
    assert "115 rows" in result.stdout
    results = cfst.load(tmp_path / "cfst-demo" / "paper-tests.h5")
    assert list(results.status) == ["ok"] * 115
    assert json.loads(results.provenance["model"])["name"] == cfst.get_model().name
    assert len(list((tmp_path / "cfst-demo").glob("*.png"))) == 6
    assert "119 whole curves" in result.stdout
    assert (tmp_path / "cfst-demo" / "report.html").read_text("utf-8").count('class="measured"') == 119
