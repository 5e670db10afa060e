"""`cfst capacity`, its figures, and `cfst reliability`, as a user meets them."""

import csv
import pickle
import re
import subprocess
import sys

import numpy as np
import pandas
import pytest
from click.testing import CliRunner

import cfst
from cfst.cli.main import cli

TABLE = """id,shape,D,t,fy,fc,Ec,L,e,N_test,batch,chi
=long,square,200,10,300,40,30000,4000,0,3000,a,x
strong,square,200,10,690,40,30000,600,0,6000,b,y
solid,square,200,150,300,40,30000,600,0,3000,c,z
eccentric,square,200,10,300,40,30000,4000,203.04,700,d,w
"""
FLAGS = "--shape square --D 200 --t 10 --fy 300 --fc 40 --Ec 30000 --L 4000"
COLUMN = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40, Ec=30_000, L=4000)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tests.csv").write_text(TABLE, encoding="utf-8")
    return lambda line: CliRunner().invoke(cli, line.split(), catch_exceptions=False)


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_has_a_row_for_each_input_row(run):
    assert run("capacity tests.csv --method ec4 --factored --csv out.csv").exit_code == 1
    long, strong, solid, eccentric = rows = rows_of("out.csv")
    assert [row["status"] for row in rows] == ["ok", "ok", "invalid_input", "ok"]
    assert [float(row["N_max"]) for row in (long, eccentric)] == pytest.approx([2971.4, 648], rel=1e-4)
    assert float(long["N_design"]) == pytest.approx(0.83094 * 3144, rel=1e-4)
    assert float(long["chi"]) == pytest.approx(0.83094, rel=1e-4)
    assert (long["batch"], long["input_chi"], long["warnings"]) == ("a", "x", "")
    assert not long["id"].startswith("=")
    assert "fy = 690" in strong["warnings"]
    assert solid["N_max"] == "" and "no core" in solid["message"]


def test_exit_status_tells_how_many_rows_failed(run):
    assert run(f"capacity {FLAGS} --method ec4 --csv one.csv").exit_code == 0
    some = run("capacity tests.csv --method aij")
    assert some.exit_code == 1 and "no rule for eccentric load" in some.output
    assert run("capacity tests.csv --method cecs28 --csv none.csv").exit_code == 2
    assert len(rows_of("none.csv")) == 4


def test_an_existing_csv_is_replaced_only_when_asked(run):
    line = f"capacity {FLAGS} --csv one.csv --method"
    run(f"{line} ec4")
    assert "already exists" in run(f"{line} aij").output
    assert rows_of("one.csv")[0]["method"] == "ec4"
    run(f"{line} aij --overwrite")
    assert rows_of("one.csv")[0]["method"] == "aij"


def test_one_specimen_shows_its_working_by_each_method(run):
    shown = run(f"capacity {FLAGS} --method ec4 --method sans")
    assert shown.exit_code == 0
    assert [round(float(load)) for load in re.findall(r"N_max +(\S+) kN", shown.output)] == [2971, 2926]
    assert "0.8309" in shown.output


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("capacity tests.csv", "give --method"),
        ("capacity --method ec4", "give either a TABLE"),
        ("capacity tests.csv --method aisc-360-61", "Did you mean"),
        ("capacity tests.csv --method ec4 --method aij", "one --method"),
        ("capacity tests.csv --method ec4 --model han", "for the figures"),
        ("capacity tests.csv --method ec4 --csv tests.csv", "is the input"),
        ("capacity tests.csv --method ec4 --phi-c 1.5", "give 1/γ"),
        ("capacity tests.csv --method aij --phi 0.9", "give phi and phi_c"),
        ("capacity tests.csv --column-curves c.png", "needs a specimen"),
        (f"capacity {FLAGS} --method liang", "no rule for square tubes"),
        (f"capacity {FLAGS} --method liang --column-curves c.png", "no curve to draw"),
        (f"capacity {FLAGS} --factored --column-curves c.png", "nominal"),
        ("reliability --method ec4 --cov fc=high", "must be a ratio"),
        ("reliability tests.csv --method ec4", "fewer than 3"),
    ],
)
def test_mistakes_get_a_message(run, line, message):
    result = run(line)
    assert result.exit_code == 2
    assert message in result.output


def test_capacity_needs_no_numba(run):
    code = (
        "import sys; from cfst.cli.main import cli;"
        "cli('capacity tests.csv --method ec4 --csv out.csv'.split(), standalone_mode=False);"
        "sys.exit(bool({'numba', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
    assert len(rows_of("out.csv")) == 4


def test_column_curves_pass_through_the_single_results():
    diagram = cfst.column_curves(COLUMN, method=["ec4", "liang"], model="han", max_slenderness=20, points=20)
    assert list(diagram.curves) == ["ec4", "han (fibre)"]
    assert diagram.curves["ec4"]["L"][-1] == 4000
    assert diagram.curves["ec4"]["N"][-1] == pytest.approx(2971.4, rel=1e-4)
    assert diagram.curves["han (fibre)"]["N"][-1] == pytest.approx(cfst.simulate(COLUMN, model="han").N_max)
    assert diagram.notes[0].startswith("liang: no value at 20 of 20 points")


def test_interaction_diagram_passes_through_the_single_results():
    diagram = cfst.interaction_diagram(COLUMN, method=["ec4", "sans"], model="han")
    fibre = cfst.simulate(COLUMN.replace(e=203.04), model="han").N_max
    for name, N in (("ec4", 648), ("han (fibre)", fibre)):
        curve = diagram.curves[name]
        order = np.argsort(curve["N"])
        assert np.interp(N, curve["N"][order], curve["M"][order]) == pytest.approx(N * 0.20304, rel=3e-3)
    assert np.isfinite(diagram.curves["sans"]["N"]).sum() == 1


def test_like_tests_are_drawn_on_dimensionless_axes():
    tests = [
        COLUMN.replace(N_test=1788),
        COLUMN.replace(N_test=1788, e=50),
        COLUMN.replace(N_test=1788, L=600),
        COLUMN.replace(N_test=1788, shape="circular"),
    ]

    def points(figure):
        return figure(COLUMN, method="ec4", tests=tests).plot().axes[0].collections[0].get_offsets().data

    assert points(cfst.column_curves) == pytest.approx(np.array([[0.73451, 0.5], [0.11018, 0.5]]), rel=1e-4)
    assert points(cfst.interaction_diagram) == pytest.approx(np.array([[0, 0.5], [89.4 / 180.825, 0.5]]))


def test_figures_and_their_points_are_written(run, tmp_path):
    figures = "--column-curves c.png --interaction-diagram i.svg"
    assert run(f"capacity tests.csv {FLAGS} --method ec4 --model han {figures}").exit_code == 0
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    assert "Han (fibre)" in (tmp_path / "i.svg").read_text(encoding="utf-8")
    run(f"capacity {FLAGS} --method ec4 --points 7 --column-curves c.png --csv points.csv")
    assert [list(row) for row in rows_of("points.csv")] == [["curve", "L", "N", "flagged"]] * 7


def test_results_plot_themselves():
    assert cfst.capacity(COLUMN, method="ec4").plot().axes[0].get_xlabel() == "Slenderness L/D"
    assert "115 tests" in cfst.capacity(cfst.paper_tests(), method="ec4").plot().axes[0].get_title()


def test_reliability_writes_groups_rows_and_figure(run, tmp_path):
    result = run("reliability --method ec4 --phi 0.9 --cov fc=0.15 --csv g.csv --rows-csv r.csv --plot f.png")
    assert result.exit_code == 1
    assert "fewer than 3 circular columns" in result.output
    expected = cfst.reliability(method="ec4", phi=0.9, cov={"fc": 0.15}).groups
    assert {row["group"]: float(row["b"]) for row in rows_of("g.csv")} == pytest.approx(
        {name: group.b for name, group in expected.items()}
    )
    assert len(rows_of("r.csv")) == 115
    assert (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")


def test_reliability_of_a_codes_own_factors(run, tmp_path):
    rows = "".join(f"square,200,10,300,40,{N}\n" for N in (3500, 3700, 3900))
    (tmp_path / "stubs.csv").write_text(f"shape,D,t,fy,fc,N_test\n{rows}", encoding="utf-8")
    result = run("reliability stubs.csv --method as5100 --factored")
    assert result.exit_code == 0
    assert "reliability of φ = 0.9, φc = 0.6" in result.output
    assert f"{3700 / 3576:.3f}" in result.output


def test_flags_and_output_in_inches_ksi_and_kips(run):
    tube = "--shape square --D 8 --t 0.5 --fy 50 --fc 4 --method aci"
    # 15 in² × 50 ksi + 0.85 × 49 in² × 4 ksi
    assert "916.6 kip" in run(f"capacity {tube} --units us").output
    assert "4077.2 kN" in run(f"capacity {tube} --units length=in,stress=ksi").output
    run(f"capacity {tube} --units us --csv out.csv")
    (row,) = rows_of("out.csv")
    assert (float(row["N_max (kip)"]), float(row["fc_used (ksi)"])) == pytest.approx((916.6, 4))
    assert run(f"capacity {tube} --units us --sheet one").exit_code == 2


def test_a_dataframe_goes_in_and_comes_out():
    frame = pandas.DataFrame({"shape": "square", "D": 200, "t": [10, 150], "fy": 300, "fc": 40, "lab": "<b>"})
    results = cfst.capacity(frame, method="ec4")
    table = results.to_pandas()
    assert table["status"].tolist() == ["ok", "invalid_input"] and table["lab"].tolist() == ["<b>"] * 2
    assert table["N_max"][0] == results[0].to_pandas()["N_max"][0] == pytest.approx(3576)
    assert "3576" in results._repr_html_() and "3576 kN" in results[0]._repr_html_()
    reliability = cfst.reliability(method="ec4")
    assert reliability.to_pandas()["b"].tolist() == [group.b for group in reliability.groups.values()]
    first = reliability.to_pandas(rows=True, units="us").iloc[0]
    assert (first["measured"], first["unit"]) == (
        pytest.approx(reliability.rows[0].measured / 4.44822),
        "kip",
    )


def test_a_table_of_several_blocks_keeps_its_order_and_all_its_columns(run, tmp_path, monkeypatch):
    monkeypatch.setattr("cfst.api.design.BLOCK_ROWS", 3)
    results = cfst.capacity("tests.csv", method="ec4")
    assert [entry.id for entry in results[::-1]] == ["eccentric", "solid", "strong", "=long"]
    assert pickle.loads(pickle.dumps(results))[-1].N_max == results.N_max[3]
    results.to_table("out.csv")
    assert [row["alpha_M"] for row in rows_of("out.csv")] == ["", "", "", "0.9"]
    with pytest.raises(cfst.CfstError, match="is the input"):
        results.to_csv("tests.csv", overwrite=True)


def test_a_diagram_takes_units_and_labels():
    axes = cfst.interaction_diagram(COLUMN, method="ec4").plot(units="us", labels={"ec4": "Mine"}).axes[0]
    assert "kip·ft" in axes.get_xlabel() and axes.get_legend().get_texts()[0].get_text() == "Mine"
    assert axes.lines[0].get_ydata()[0] == pytest.approx(2971.4 / 4.44822, rel=1e-4)
