"""Slips that newcomers make get a message that says what to do."""

import pytest

import cfst

FLAGS = ("--shape", "square", "--D", 200, "--t", 6, "--fy", 355, "--fc", 40)
STUB = cfst.Specimen(shape="square", D=200, t=6, fy=355, fc=40, L=600)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (("run", "--model", "han", "--model", "zhou"), "cfst validate"),
        (("run", "--concrete", "law.py"), "--model law.py"),
        (("run", "examples/columns.csv"), "--map shape=circular"),
        (("capacity", "--method", "EC4"), "Did you mean 'ec4'"),
        (("capacity", "--model", "ec4"), "--method"),
        (("moment-curvature", "--N", 800_000), "is it in kN?"),
    ],
)
def test_refusals_point_the_way(arguments, advice, command):
    outcome = command(*arguments, *FLAGS)
    assert outcome.exit_code == 2
    assert outcome.output.count(advice) == 1


def test_flags_in_another_case_are_understood(command):
    typed = ("--shape", "square", "--d", 200, "--T", 6, "--Fy", 355, "--fc", 40, "--fc_type", "cylinder")
    assert command("run", *typed).output == command("run", *FLAGS).output != ""


def test_an_eccentricity_in_metres_is_queried_but_not_within_a_diagram():
    column = STUB.replace(L=4000)
    assert cfst.simulate(column.replace(e=0.02)).warnings == ["e is under 0.5 mm; is it in m?"]
    assert cfst.interaction(column, member=True).warnings == []


def test_a_load_in_newtons_is_called_out_in_the_scores():
    assert not cfst.validate([STUB.replace(N_test=3000)], model="han").cautions
    (caution,) = cfst.validate([STUB.replace(id="S9", N_test=3e6)], model="han").cautions
    assert "S9" in caution
    assert "kN" in caution


def test_a_plateau_is_not_called_a_true_peak():
    assert "plateau" in str(cfst.simulate(STUB.replace(t=12), model="liang"))
    assert "true peak" in str(cfst.simulate(STUB, model="han"))


def test_python_slips():
    result = cfst.simulate(STUB)
    with pytest.raises(AttributeError, match="did you mean 'N_max'"):
        _ = result.Nmax
    with pytest.raises(cfst.CfstError, match="path="):
        result.plot("curve.png")
    with pytest.raises(cfst.CfstError, match=r"replace\(unloading="):
        cfst.run([STUB], unloading=True)
    assert result.plot("shortening").axes[0].lines[0].get_xdata()[-1] == pytest.approx(0.02 * 600)
