"""`cfst moment-curvature`, `cfst interaction` and `cfst models`."""

import csv

import numpy as np
import pytest

import cfst
from cfst_fibre.models.lookup import MODELS
from cfst_validation.codes import METHODS

BARE = ("--shape", "circular", "--D", 200, "--t", 10, "--fy", 300, "--no-filled", "--model", "zhou")
PLASTIC_MOMENT = 300 * (200**3 - 180**3) / 6e6
SQUASH_LOAD = 300 * np.pi * 190 * 10 / 1e3
TABLE = """\
id,shape,D,t,fy,fc,L
good,square,200,6,355,40,3000
bad,square,200,150,355,40,3000
short,square,200,6,355,40,
"""


def test_moment_curvature_reaches_the_plastic_moment(command, workspace):
    assert command("moment-curvature", *BARE, "--angle", 30, "-o", "m.h5", "--plot", "m.png").exit_code == 0
    assert cfst.load("m.h5")[0].M_max == pytest.approx(PLASTIC_MOMENT, rel=0.005)
    assert (workspace / "m.png").stat().st_size > 10_000
    assert "already exists" in command("moment-curvature", *BARE, "-o", "m.h5").output


def test_a_load_that_the_section_cannot_carry_is_refused(command):
    outcome = command("moment-curvature", *BARE, "--N", 1.01 * SQUASH_LOAD)
    assert outcome.exit_code == 2
    assert "cannot carry" in outcome.output


def test_interaction_of_a_thin_ring_is_a_cosine(command):
    assert command("interaction", *BARE, "--points", 11, "-o", "i.h5").exit_code == 0
    diagram = cfst.load("i.h5")[0]
    assert diagram.N_max == pytest.approx(SQUASH_LOAD)
    np.testing.assert_allclose(
        diagram.M / PLASTIC_MOMENT, np.cos(np.pi / 2 * diagram.N / SQUASH_LOAD), atol=0.015
    )


def test_biaxial_contour_of_a_ring_is_a_circle(command):
    assert command("interaction", *BARE, "--biaxial", "--N", 0, "--points", 9, "-o", "b.h5").exit_code == 0
    contour = cfst.load("b.h5")[0]
    np.testing.assert_allclose(np.hypot(contour.M, contour.M_lateral), PLASTIC_MOMENT, rtol=0.005)
    assert np.isnan(contour.N_max)


@pytest.mark.parametrize(
    ("arguments", "last"),
    [
        (["moment-curvature"], "ok"),
        (["interaction", "--points", 5], "ok"),
        (["interaction", "--member", "--points", 5], "invalid_input"),
    ],
)
def test_a_bad_row_keeps_its_place(arguments, last, command, workspace):
    (workspace / "t.csv").write_text(TABLE, encoding="utf-8")
    assert command(*arguments, "t.csv", "--csv", "out.csv").exit_code == 1
    rows = csv.DictReader((workspace / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["id"], row["status"]) for row in rows] == [
        ("good", "ok"),
        ("bad", "invalid_input"),
        ("short", last),
    ]


@pytest.mark.parametrize(
    "flags", [("--biaxial", "--member"), ("--N", 100), ("--member", "--angle", 10, "--L", 3000)]
)
def test_flags_that_contradict_each_other_are_refused(flags, command):
    assert command("interaction", *BARE, *flags).exit_code == 2


def test_models_lists_every_name_with_its_source_and_range(command):
    text = command("models").output
    assert all(f"\n  {name} " in text for name in [*MODELS, *METHODS, "yun-gardner", "mander"])
    assert text.count("source:") == text.count("range:") > len(METHODS)
    assert "pressure_factor" in command("models", "zhou").output
