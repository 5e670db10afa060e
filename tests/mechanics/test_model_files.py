"""Changing, describing, saving and opening models."""

import errno
import json
import os
from math import sqrt
from pathlib import Path

import cloudpickle
import numpy as np
import pytest
from pytest import approx

import cfst
from cfst import Specimen, laws
from cfst_fibre.models.model_files import from_description

from .common import CIRCLE, MODELS, capacities

LIANG = cfst.get_model("liang")
RULE = """
base = "liang"
SHARE = 0.01


def scaled(value):
    return SHARE * value


def pressure(specimen, gain=2.0):
    return gain * scaled(specimen.fy)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def pressure_of(model):
    return cfst.simulate(CIRCLE, model=model).fr


def test_replace_leaves_the_original_alone_and_names_the_changes():
    before = LIANG.describe()
    changed = LIANG.replace(steel="han", unloading=True, parameters={"k1": 3.0})
    assert LIANG.describe() == before
    assert changed.name == "liang(steel=han, unloading=True, k1=3)"
    assert changed.replace(parameters={"k2": 10}).parameters["k1"] == 3
    assert "k1" not in changed.replace(concrete="han").parameters


def test_every_change_shows_in_the_description():
    changes = [{}, {"steel": "han"}, {"pressure": "hu"}, {"unloading": True}, {"local_buckling": True}]
    changes += [{"residual_stress": 0.1}, {"cold_formed_corners": True}, {"parameters": {"k1": 4.1000001}}]
    changes += [{"steel": ([0.002], [fy])} for fy in (400, 401)]
    changes += [{"pressure": lambda s: 1.0}, {"pressure": lambda s: 2.0}]
    assert len({LIANG.replace(name="same", **change).describe() for change in changes}) == len(changes)


@pytest.mark.parametrize("name", MODELS)
def test_defaults_lie_within_their_bounds(name):
    model = cfst.get_model(name)
    assert all(low <= model.parameters[key] <= high for key, (low, high) in model.bounds.items())


@pytest.mark.parametrize(
    ("base", "changes", "message"),
    [
        ("liang", {"steel": "hann"}, "unknown steel law 'hann'"),
        ("liang", {"parameters": {"k3": 1}}, "unknown parameter 'k3'"),
        ("liang", {"parameters": {"k1": 99}}, "k1 = 99 must lie between"),
        ("liang", {"residual_stress": 100}, "share of fy"),
        ("liang", {"unloading": "no"}, "true or false"),
        ("liang", {"pressure": lambda s, k1=1.0: k1}, "two parts .* 'k1'"),
        ("han", {"pressure": "hu"}, "would have no effect"),
    ],
)
def test_bad_changes_are_refused(base, changes, message):
    with pytest.raises(cfst.CfstError, match=message):
        cfst.get_model(base).replace(**changes)


@pytest.mark.parametrize(
    ("base", "changes"),
    [
        ("liang", {"steel": "rasmussen", "pressure": "hu", "residual_stress": 0.2, "parameters": {"n": 9.5}}),
        (
            "han",
            {"concrete": "mander", "size_factor": "zhou", "unloading": True, "cold_formed_corners": True},
        ),
        ("zhou", {"concrete": "sakino"}),
        ("zhou+han", {"parameters": {"k1": 3.3, "softening": 2.0}}),
        ("calibrated", {"parameters": {"confinement_round": 0.3}}),
    ],
)
def test_a_saved_model_opens_by_name_and_gives_the_same(base, changes):
    model, rows = cfst.get_model(base).replace(name="mine", **changes), [CIRCLE, CIRCLE.replace(L=3000, e=10)]
    model.save("mine.toml")
    assert cfst.get_model("mine").describe() == model.describe()
    assert (
        capacities(rows, "mine").tolist()
        == capacities(rows, model).tolist()
        != capacities(rows, base).tolist()
    )


def test_a_python_file_replaces_one_part_and_travels_by_pickle():
    model = cfst.get_model(written("rule.py", RULE))
    assert model.parts == LIANG.parts | {"pressure": "pressure"}
    assert pressure_of("rule") == approx(7.1)
    copy = cloudpickle.loads(cloudpickle.dumps(model))
    assert (pressure_of(copy), copy.describe()) == (approx(7.1), model.describe())


def test_parameters_fitted_to_a_python_file_move_with_its_folder():
    cfst.get_model(written("old/rule.py", RULE)).replace(parameters={"gain": 1.0}).save("old/tuned.toml")
    Path("old").rename("new")
    assert pressure_of("new/tuned.toml") == approx(3.55)


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("0.01", "0.02", True),
        ("SHARE * value", "SHARE * value + 1", True),
        ("base =", "# a note\nbase =", False),
    ],
)
def test_the_hash_follows_what_the_code_computes(old, new, changes):
    hashes = [
        json.loads(cfst.get_model(written("rule.py", text)).describe())["code"]
        for text in (RULE, RULE.replace(old, new))
    ]
    assert (hashes[0] != hashes[1]) == changes


def test_a_saved_result_will_not_take_fibres_from_an_edited_law():
    cfst.simulate(CIRCLE, model=written("rule.py", RULE)).save("one.h5")
    result = cfst.load("one.h5")[0]
    assert result.fibres().stress @ result.fibres().area / 1e3 == approx(result.N_max)
    written("rule.py", RULE.replace("0.01", "0.02"))
    with pytest.raises(cfst.CfstError, match="was edited"):
        result.fibres()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("bad.py", "def steel(:\n", "line 1 is not valid Python"),
        ("bad.py", "x = 1\n1 / 0\n", "ZeroDivisionError.*line 2"),
        ("bad.py", "def concret(strain, specimen): ...\n", "must define"),
        ("bad.py", "model = 'han'\n", "must be a Model"),
        ("bad.toml", "base = han", "not valid TOML"),
        ("bad.toml", "stel = 'han'", "Did you mean 'steel'"),
        ("bad.toml", "base = 'bad.toml'", "its own base"),
        ("bad.toml", "base = 'gone.py'", "cannot read"),
        ("bad.toml", "parameters = 3", "must map names"),
    ],
)
def test_a_bad_file_is_refused_by_name(name, text, message):
    with pytest.raises(cfst.CfstError, match=f"{name}: .*{message}"):
        cfst.get_model(written(name, text))


@pytest.mark.parametrize(
    ("model", "path", "message"),
    [
        (LIANG, "han.toml", "built-in"),
        (LIANG, "mine.json", "end in .toml"),
        (LIANG.replace(pressure=lambda s: 1.0), "mine.toml", "not in a model file"),
    ],
)
def test_what_cannot_be_saved_leaves_no_file(model, path, message):
    with pytest.raises(cfst.CfstError, match=message):
        model.save(path)
    assert not Path(path).exists()


def test_a_saved_model_is_not_replaced_unasked(tmp_path):
    path = tmp_path / "kept.toml"
    cfst.get_model("han").save(path)
    with pytest.raises(cfst.CfstError, match="already exists"):
        cfst.get_model("liang").save(path)
    assert cfst.get_model(path).parts["concrete"] == "han"
    cfst.get_model("liang").save(path, overwrite=True)
    assert cfst.get_model(path).parts["concrete"] == "mander"


@pytest.mark.parametrize("text", ["a = " + "[" * 5000 + "]" * 5000, "steel" + ".a" * 2000 + " = 1"])
def test_deep_nesting_is_refused(text):
    with pytest.raises(cfst.CfstError, match=r"deep.toml: .*nested more than"):
        cfst.get_model(written("deep.toml", text))


def test_a_full_disk_leaves_the_saved_model_whole(monkeypatch):
    LIANG.save("kept.toml")

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"kept\.toml"):
        cfst.get_model("han").save("kept.toml", overwrite=True)
    assert cfst.get_model("kept.toml").parts == LIANG.parts and os.listdir() == ["kept.toml"]


def test_a_toml_says_when_it_runs_python(capsys):
    cfst.get_model(written("rule.py", RULE)).save("tuned.toml")
    assert capsys.readouterr().err == ""
    cfst.get_model(written("outer.toml", "base = 'tuned.toml'"))
    assert f"outer.toml runs the Python file {Path('rule.py').resolve()}" in capsys.readouterr().err


@pytest.mark.parametrize("base", ["theirs.py", "theirs", "chain.toml"])
def test_a_description_runs_only_files_run_before_or_trusted(base):
    described = json.loads(cfst.get_model(written("rule.py", RULE)).describe())
    written("theirs.py", RULE + "open('ran', 'w').close()")
    written("chain.toml", "base = 'theirs.py'")
    text = json.dumps(described | {"base": base})
    with pytest.raises(cfst.CfstError, match=r"theirs.py: .* not run it before.*trust=True"):
        from_description(text)
    assert not Path("ran").exists()
    assert (
        pressure_of(from_description(text, trust=True)) == pressure_of(from_description(text)) == approx(7.1)
    )


def test_a_trusted_file_must_still_give_the_same_values():
    text = cfst.get_model(written("rule.py", RULE)).replace(parameters={"gain": 1}).describe()
    written("rule.py", RULE.replace("SHARE * value", "value * SHARE"))
    assert pressure_of(from_description(text, trust=True)) == approx(3.55)
    written("rule.py", RULE.replace("0.01", "0.02"))
    with pytest.raises(cfst.CfstError, match="was edited"):
        from_description(text, trust=True)


def test_a_description_with_a_hash_of_bytecode_opens():
    described = json.loads(cfst.get_model(written("rule.py", RULE)).describe())
    del described["cold_formed_corners"]
    assert pressure_of(from_description(json.dumps(described | {"code": {"pressure": "0" * 16}}))) == approx(
        7.1
    )


KNOTS = np.array([0.0, 0.002, 0.01])


def shape_of(strain):
    return np.interp(strain, KNOTS, [0, 1, 0.8])


def test_functions_from_a_notebook_are_saved_beside_the_model():
    share = 0.9

    def my_law(strain, specimen, gain=1.0):
        return gain * share * specimen.fc * shape_of(strain) * sqrt(1.1)

    model = LIANG.replace(concrete=my_law, steel=([0.002], [400]), unloading=True, parameters={"gain": 1.2})
    model.save("mine.toml")
    assert "def shape_of(strain):" in Path("mine_laws.py").read_text(encoding="utf-8")
    assert capacities([CIRCLE], "mine") == capacities([CIRCLE], model)
    cfst.get_model("mine").replace(parameters={"gain": 1.3}).save("mine.toml", overwrite=True)
    assert cfst.get_model("mine").parameters["gain"] == 1.3


def test_points_are_saved_in_the_toml():
    model = LIANG.replace(name="mine", steel=(np.array([0.002, 0.1]), [400, 450]))
    model.save("mine.toml")
    assert cfst.get_model("mine").describe() == model.describe() and os.listdir() == ["mine.toml"]


def test_a_rule_is_unchecked_only_for_the_families_whose_concrete_uses_it():
    assert "beta_c hu" in cfst.get_model("zhou").unchecked(["rectangular"])
    assert "beta_c hu" not in cfst.get_model("zhou+han").unchecked()


def test_a_model_saved_by_release_1_1_0_opens_and_gives_the_same():
    saved = Path(__file__).parents[1] / "data" / "saved-by-1.1.0.toml"
    result = cfst.simulate(cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40), model=saved)
    assert result.fr == approx(1.5 * 0.01 * 355)
    assert result.N_max == approx(1489.979677, rel=1e-8)


def test_a_saved_function_imports_public_names_from_cfst():
    def steel(strain, specimen: Specimen):
        return laws(specimen, model="han").steel(strain)

    LIANG.replace(steel=steel).save("mine.toml")
    assert "from cfst import Specimen\nfrom cfst import laws\n" in Path("mine_laws.py").read_text("utf-8")
