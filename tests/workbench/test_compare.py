"""The measured curves here are synthetic: closed forms, or one model's own curve."""

import numpy as np
import pytest
from click.testing import CliRunner

import cfst
from cfst.cli.main import cli

STUB = cfst.Specimen(id="S", shape="circular", D=140, t=2.5, fy=355, fc=40, L=420)
COLUMN = STUB.replace(id="C", L=2500, e=20)
FLAGS = ("--shape", "circular", "--D", "140", "--t", "2.5", "--fy", "355", "--fc", "40")


@pytest.fixture(scope="module")
def stub_curve():
    result = cfst.simulate(STUB, model="zhou", max_strain=0.04, points=400)
    return result.strain, result.N


def run(*arguments):
    return CliRunner().invoke(cli, ("compare", *map(str, arguments)), catch_exceptions=False)


def test_errors_against_a_closed_form():
    tube = cfst.Specimen(shape="circular", D=100, t=5, fy=400, filled=False)
    squash = np.pi * 95 * 5 * 0.4
    curve = {"strain": [0, 0.001, 0.0025, 0.01, 0.03], "N": np.array([0, 0.5, 1.25, 1.25, 1.25]) * squash}
    errors = cfst.compare(curve, tube, model="zhou").errors["zhou"]
    assert errors["N_max"] == pytest.approx(-20, abs=0.01)
    assert errors["stiffness"] == pytest.approx(0, abs=0.01)
    assert errors["deformation_peak"] == pytest.approx(-20, abs=0.5)
    assert errors["energy"] == pytest.approx(100 * (0.029 / (1.25 * 0.02875) - 1), abs=0.02)


@pytest.mark.parametrize(
    ("specimen", "kind", "solver"),
    [(STUB, "strain", "stub"), (COLUMN, "um", "sine"), (COLUMN, "shortening", "member")],
)
def test_a_model_matches_its_own_curve_and_another_does_not(specimen, kind, solver):
    own = cfst.simulate(specimen, model="zhou", solver=solver)
    found = cfst.compare({kind: getattr(own, kind), "N": own.N}, specimen, model=["zhou", "han"])
    assert abs(found.errors["zhou"]["N_max"]) < 0.05
    assert found.errors["zhou"]["curve"] < 0.3
    assert found.errors["han"]["curve"] > 1


def test_a_stub_is_followed_to_the_end_of_its_record(stub_curve):
    strain, N = stub_curve
    found = cfst.compare({"shortening": strain * 420, "N": N}, STUB, model="zhou")
    assert found.predicted["zhou"]["shortening"][-1] == pytest.approx(0.04 * 420)
    assert abs(found.errors["zhou"]["energy"]) < 0.05


@pytest.mark.parametrize("end", [0.002, 0.04])
@pytest.mark.parametrize(("factor", "unit"), [(1e6, "µε"), (-1e6, "µε"), (100, "%")])
def test_an_unstated_strain_unit_is_inferred_and_stated(stub_curve, factor, unit, end):
    strain, N = (values[stub_curve[0] <= end] for values in stub_curve)
    found = cfst.compare({"strain": strain * factor, "N": N}, STUB, model="zhou")
    assert f"in {unit}" in found.corrections[0]
    assert found.measured["strain"][-1] == pytest.approx(strain[-1])


@pytest.mark.parametrize(
    ("kind", "x_factor", "N_factor", "words"),
    [
        ("strain", 1000, 1, "--units strain="),
        ("strain", 1, 1000, "--units N="),
        ("strain", 1, 1 / 9.81, "--units N="),
        ("shortening", 0.42, 1, "--units shortening="),
        ("shortening", 420 / 25.4, 1, "--units shortening="),
        ("um", 1e6, 1, "--units um="),
    ],
)
def test_other_unit_slips_are_refused(stub_curve, kind, x_factor, N_factor, words):
    with pytest.raises(cfst.CfstError, match=words):
        cfst.compare({kind: stub_curve[0] * x_factor, "N": stub_curve[1] * N_factor}, STUB, model="zhou")


def test_units_can_be_insisted_on(stub_curve):
    found = cfst.compare({"strain": stub_curve[0], "N": stub_curve[1] / 10}, STUB, model="zhou", keep="units")
    assert found.errors["zhou"]["N_max"] == pytest.approx(900, abs=1)


def test_what_cannot_be_compared(stub_curve):
    curve = {"shortening": stub_curve[0] * 420, "N": stub_curve[1]}
    with pytest.raises(cfst.CfstError, match="length L"):
        cfst.compare(curve, STUB.replace(L=None))
    with pytest.raises(cfst.CfstError, match="sine solver gives no shortening"):
        cfst.compare(curve, STUB, solver="sine")
    with pytest.raises(cfst.CfstError, match="dict with N"):
        cfst.compare({"N": [1, 2]}, STUB)


def test_command_with_flags_and_with_a_table(stub_curve, tmp_path):
    curve, table = tmp_path / "S2.csv", tmp_path / "tests.csv"
    np.savetxt(curve, -np.c_[stub_curve] * [100, 1], delimiter=",", header="strain,stress", comments="")
    table.write_text("id,shape,D,wall,fy,fc\nS1,square,120,4,300,30\nS2,circular,140,2.5,355,40\n", "utf-8")
    reading = ("--map", "N=stress", "--units", "strain=%", "--model", "zhou")
    by_flags = run(curve, *FLAGS, *reading, "-o", tmp_path / "S2.png", "--csv", tmp_path / "errors.csv")
    by_table = run(curve, "--table", table, "--map", "t=wall", *reading)
    assert by_flags.exit_code == by_table.exit_code == 0
    assert by_flags.stdout == by_table.stdout
    assert "sign of the load" in by_flags.stdout
    assert "zhou 0.0 %" in by_flags.stdout
    assert (tmp_path / "S2.png").stat().st_size > 10_000
    assert len((tmp_path / "errors.csv").read_text("utf-8").splitlines()) == 7

    square = run(curve, "--table", table, "--map", "t=wall", "--id", "S1", *reading, "--model", "han")
    assert square.exit_code == 1
    assert "zhou failed" in square.stdout
    assert "give the specimen" in run(curve, *reading).stderr


def test_a_member_is_followed_past_the_usual_strain_limit():
    short = COLUMN.replace(L=700)
    own = cfst.simulate(short, model="zhou", strain_limit=0.06)
    found = cfst.compare({"um": own.um, "N": own.N}, short, model="zhou")
    assert found.predicted["zhou"]["um"][-1] >= own.um[-1] > cfst.simulate(short, model="zhou").um[-1]
    assert found.errors["zhou"]["curve"] < 0.1


def test_the_strain_of_a_bent_member_carries_a_caution(stub_curve):
    found = cfst.compare({"strain": stub_curve[0], "N": stub_curve[1]}, STUB.replace(e=2), model="zhou")
    assert any("on the member's axis" in caution for caution in found.cautions)


def test_a_curve_may_have_other_columns():
    own = cfst.simulate(STUB, model="zhou")
    assert cfst.compare(own.curve, STUB, model="zhou").errors["zhou"]["curve"] < 0.1
