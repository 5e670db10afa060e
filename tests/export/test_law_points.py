"""A law's points stay within their stated accuracy, whatever the sign, units or route."""

import numpy as np
import pandas as pd
import pytest

import cfst

TUBE = cfst.Specimen(shape="square", D=200, t=4, fy=355, fc=60)
FLAGS = ("--shape", "square", "--D", 200, "--t", 4, "--fy", 355, "--fc", 60, "--model", "han")


@pytest.mark.parametrize("model", ["calibrated", "han", "liang", "sakino"])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-5])
def test_lines_between_the_points_are_within_the_tolerance(model, tolerance):
    strain = np.random.default_rng(0).uniform(-1, 1, 20_000) ** 3 * 0.05
    for tube in (TUBE, TUBE.replace(shape="circular")):
        laws = cfst.laws(tube, model=model)
        for law in (laws.steel, laws.concrete):
            points, exact = law.points(tolerance=tolerance), law(np.append(strain, 0.05))[:-1]
            allowed = tolerance * np.maximum(np.abs(exact), 0.1 * np.abs(points.stress).max())
            assert (np.abs(np.interp(strain, *points) - exact) <= allowed).all()
            assert (np.diff(points.strain) > 0).all() and len(points.strain) < 5 / tolerance**0.5


def test_sign_and_units():
    law = cfst.Law.from_points([0.002, 0.01], [68.94757, 34.473785], material="concrete")
    points = law.points(max_strain=0.02, compression="negative", units="us")
    assert points.strain.tolist() == [-0.02, -0.01, -0.002, 0, 0.02]
    assert points.stress == pytest.approx([-5, -5, -10, 0, 0])
    assert points.to_pandas()["stress (ksi)"].min() == pytest.approx(-10)
    assert points.to_pandas(units="si")["stress (MPa)"].min() == pytest.approx(-68.94757)


def test_a_jump_keeps_both_of_its_stresses():
    law = cfst.Law.from_function(lambda e: np.where(e > 0.003, 10, 1e4 * e.clip(0)), material="concrete")
    assert np.interp([0.002999, 0.003001], *law.points()) == pytest.approx([29.99, 10], rel=1e-3)


@pytest.mark.parametrize("bad", [{"max_strain": 2}, {"tolerance": 0}, {"compression": "minus"}])
def test_a_bad_argument_is_named(bad):
    with pytest.raises(cfst.CfstError, match=next(iter(bad))):
        cfst.laws(TUBE).points(**bad)


def test_the_command_writes_the_same_points_and_keeps_an_existing_file(command):
    arguments = ("laws", *FLAGS, "--compression", "negative", "-o", "laws.csv")
    assert command(*arguments).exit_code == 0
    table, law = pd.read_csv("laws.csv"), cfst.laws(TUBE, model="han").concrete
    own = table[table.part == "concrete"]
    assert own["stress (MPa)"].tolist() == pytest.approx(-law(-own.strain), abs=1e-9)
    assert "already exists" in command(*arguments).output


def test_a_name_stays_text_in_a_notebook():
    law = cfst.Law.from_points([0.002], [400], material="steel", name="<script>")
    assert "&lt;script&gt;" in law._repr_html_() and ">400<" in law._repr_html_()
