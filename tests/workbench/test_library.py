"""Whole curves: the bundled library, a user's folder, and the rig's flexibility."""

import errno
import shutil
from pathlib import Path

import numpy as np
import pandas
import pytest
from click.testing import CliRunner

import cfst
from cfst.cli.main import cli

STUB = cfst.Specimen(id="S", shape="circular", D=140, t=4, fy=355, fc=40, L=420)
TABLE = "id,source,shape,D,t,fy,fc,L,gauge,N_test\nS,A,circular,140,4,355,40,420,platens,1400\n"
FLAGS = ("--shape", "circular", "--D", "140", "--t", "4", "--fy", "355", "--fc", "40", "--L", "420")
EA = (200_000 * STUB.As + 22_000 * 4**0.3 * STUB.Ac) / 1000
LOADS = np.array([0, 200, 400, 600, 900, 1200, 1400, 1350, 1300])
STRAINS = LOADS / EA + np.array([0, 0, 0, 0, 0, 0.001, 0.004, 0.01, 0.02])
# Synthetic: the same test seen through a machine of 1,000 kN/mm, with 0.5 mm of seating.
TRAVEL = 420 * STRAINS + LOADS / 1000 + 0.5 * (LOADS > 0)


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module")
def library():
    return cfst.measured_tests()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lab/curves").mkdir(parents=True)
    Path("lab/specimens.csv").write_text(TABLE, encoding="utf-8")
    np.savetxt(
        "lab/curves/S.csv", np.c_[TRAVEL, LOADS], delimiter=",", header="shortening (mm),N (kN)", comments=""
    )
    return Path("lab")


def test_every_bundled_curve_is_read_and_credited(library):
    sources = (library.folder / "SOURCES.md").read_text(encoding="utf-8")
    assert (len(library), library.unread, "model-digitised" in sources) == (119, {}, True)
    assert all(f"## {row.source}\n" in sources and not row.unmodelled for row in library.specimens)


def test_scores_agree_with_an_independent_script():
    """The script read the files itself, and solved one specimen at a time."""
    expected = {"sakino": (9.26, 8.61, 0.21, 14.98), "han": (10.38, 10.34, 0.31, 13.79)}
    found = {
        (row["tests"], row["predictor"]): row
        for row in cfst.validate(model=list(expected)).curve_statistics()
    }
    for name, figures in expected.items():
        stubs, members = found["stub", name], found["member", name]
        assert (stubs["n"], members["n"]) == (89, 16)
        assert (stubs["gap"], stubs["shape_gap"], stubs["strain_error"], members["gap"]) == pytest.approx(
            figures, abs=0.006
        )
    assert sum(row["n"] for row in found.values()) == 2 * 119


def test_a_new_law_gets_a_verdict_beside_the_usual_models(tmp_path):
    (tmp_path / "mine.py").write_text('base = "liang"\ndef beta_c(s):\n    return 0.2\n', encoding="utf-8")
    result = run("validate", "--model", f"This study={tmp_path / 'mine.py'}")
    peaks, curves = result.stdout.split("119 whole curves")
    assert result.exit_code == 0
    assert ("This study" in peaks, "sakino" in peaks, "This study" in curves, "sakino" in curves) == (
        True,
        False,
        True,
        True,
    )
    assert "not fully checked" in curves
    assert "This study is number" in " ".join(curves.split())


def test_a_law_for_circles_alone_is_ranked_on_circles():
    found = cfst.validate(model=["zhou", "han"])
    zhou, han = found.curve_statistics()[:2]
    assert (zhou["n"] + zhou["not_covered"], han["n"], zhou["failed"]) == (89, 89, 0)
    assert [row["n"] for row in found.curve_statistics(common=True)[:2]] == [zhou["n"]] * 2 != [89] * 2


def test_only_a_model_fitted_to_the_bundled_curves_is_marked_so():
    text = repr(cfst.validate(model=["calibrated", "calibrated-1", "han"]))
    marked = {line.split()[1] for line in text.splitlines() if "fitted to these curves" in line}
    assert marked == {cfst.get_model().name} - {"calibrated-1"}


def test_a_spring_in_series_is_taken_out_only_when_asked():
    record = {"shortening": TRAVEL, "N": LOADS}
    found = cfst.compare(record, STUB, model="han", remove_rig=True)
    assert found.measured["shortening"] == pytest.approx(420 * STRAINS[[0, *range(2, 9)]])
    assert f"{100 * 0.001 / (0.001 + 420 / EA):.0f} % of that recorded" in found.corrections[-1]
    assert "--remove-rig" in " ".join(cfst.compare(record, STUB, model="han").cautions)
    with pytest.raises(cfst.CfstError, match="concentric"):
        cfst.compare(record, STUB.replace(e=20), model="han", remove_rig=True)


def test_a_folder_a_table_with_curves_and_arrays_give_one_score(folder):
    own = {"strain": STRAINS[[0, *range(2, 9)]], "N": LOADS[[0, *range(2, 9)]]}
    frame = pandas.read_csv(folder / "specimens.csv")
    ways = (
        cfst.validate(folder, model="han"),
        cfst.validate(frame, curves=folder / "curves", model="han"),
        cfst.validate(STUB, curves={"S": own}, model="han"),
        cfst.validate(STUB, curves={"S": pandas.read_csv("lab/curves/S.csv")}, model="han", remove_rig=True),
    )
    gaps = [found.curve_scores()[0]["gap"] for found in ways]
    assert gaps == pytest.approx([gaps[0]] * 4)
    assert ["rig's flexibility" in repr(found) for found in ways] == [True, True, False, True]
    assert cfst.validate(folder, model="han", remove_rig=False).curve_scores()[0]["gap"] > 2 * gaps[0]
    fitted = cfst.fit(folder, model="han", parameters="fc_factor", to="curves")
    assert fitted.statistics()[0]["rms"] == pytest.approx(gaps[0], rel=0.02)
    assert "rig's flexibility" in repr(fitted)
    loose = cfst.fit(frame, curves=folder / "curves", model="han", parameters="fc_factor")
    assert "which was left in" in loose.cautions[-1]


def test_a_narrowed_library_keeps_its_scores(library):
    chosen = library.where(lambda specimen: specimen.t > 4, source=["schneider-1998"], shape="circular")
    assert list(chosen.curves) == [row.id for row in chosen.specimens] == ["schneider-1998_C2"]
    (alone,) = cfst.validate(chosen, model=["han", "sakino"]).curve_scores()[:1]
    among = next(row for row in cfst.validate(model="han").curve_scores() if row["id"] == alone["id"])
    assert alone["gap"] == pytest.approx(among["gap"])


def test_flat_ends_make_schneiders_tubes_stubs(library):
    test = library["schneider-1998_S3"]
    flat, pinned = (
        cfst.compare(test.curve, test.specimen.replace(ends=ends), model="sakino")
        for ends in ("flat", "pinned")
    )
    stub = cfst.simulate(test.specimen.replace(L=None), model="sakino", max_strain=0.1, points=2000)
    x, N = flat.predicted["sakino"].values()
    assert np.interp(x / test.specimen.L, stub.strain, stub.N) == pytest.approx(N, rel=0.005)
    assert pinned.predicted["sakino"]["N"][-1] < 0.9 * N[-1]


def test_a_bad_curve_is_named_and_the_rest_are_scored(folder):
    shutil.copy("lab/curves/S.csv", "lab/curves/stray.csv")
    result = run("validate", folder, "--model", "han")
    assert (result.exit_code, "1 whole curves" in result.stdout, "stray" in result.stdout) == (1, True, True)


def test_what_is_not_modelled_is_said_in_every_output(folder):
    hot, curves = STUB.replace(N_test=1400, unmodelled="heat"), {"S": "lab/curves/S.csv"}
    scores = cfst.validate(hot, curves=curves, model="han", method="ec4")
    fitted = cfst.fit(hot, curves=curves, model="han", parameters="fc_factor")
    for found in (scores, fitted, cfst.compare(curves["S"], hot, model="han")):
        assert "heat" in repr(found) and "heat" in found._repr_html_()
    assert all(
        "heat" in row["warnings"]
        for row in (*scores.predictions(), *scores.curve_scores(), *fitted.predictions())
    )


def test_the_report_draws_each_curve_and_omits_lone_groups(folder):
    page = cfst.validate(folder, model=["han", "sakino"]).report("out").read_text(encoding="utf-8")
    assert page.count("<polyline") == 3
    assert not [stem for stem in ("shape", "member-type", "programme", "bias") if f'id="{stem}"' in page]
    assert {"curve-scores.csv", "curve-sample.pdf"} <= {file.name for file in Path("out").iterdir()}


def test_a_full_disk_leaves_the_earlier_report(folder, monkeypatch):
    cfst.validate(folder, model="han", curves=False).report("out")
    before, write = {file: file.read_bytes() for file in Path("out").iterdir()}, Path.write_bytes

    def filling(path, content):
        if "worst" not in path.name:
            return write(path, content)
        write(path, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", filling)
    with pytest.raises(OSError, match="No space"):
        cfst.validate(folder, model="sakino", curves=False).report("out")
    assert {file: file.read_bytes() for file in Path("out").iterdir()} == before


def test_no_input_is_replaced(folder):
    Path("out").mkdir()
    Path("out/report.html").write_text('<meta name="generator" content="cfst 1.0.0">', encoding="utf-8")
    Path("out/predictions.csv").write_text(TABLE, encoding="utf-8")
    cfst.get_model("han").replace(parameters={"fc_factor": 1.1}).save("mine.toml")
    before = {file: file.read_bytes() for file in Path().rglob("*.*")}
    for arguments in (
        ("validate", "out/predictions.csv", "-o", "out"),
        ("validate", folder, "--csv", "lab/curves/S.csv"),
        ("validate", folder, "--summary", "lab/specimens.csv"),
        ("compare", "lab/curves/S.csv", *FLAGS, "--cycles-csv", "lab/curves/S.csv"),
        ("fit", folder, "--model", "mine", "-p", "fc_factor", "-o", "mine.toml"),
    ):
        assert "is the input" in run(*arguments, "--overwrite").stderr
    with pytest.raises(cfst.CfstError, match="is the input"):
        cfst.validate(folder, model="han").to_csv("lab/specimens.csv", overwrite=True)
    assert {file: file.read_bytes() for file in Path().rglob("*.*")} == before


@pytest.mark.parametrize(
    "line",
    [
        "validate --method ec4 --mesh 20",
        "validate --sheet A",
        "validate lab/specimens.csv --remove-rig",
        "validate lab/specimens.csv --curve-sheet A",
        "validate lab/specimens.csv --curve lab/curves --method ec4",
        "validate lab --library",
        f"compare lab/curves/S.csv {' '.join(FLAGS)} --table-sheet A",
        f"compare lab/curves/S.csv {' '.join(FLAGS)} --units Es=GPa",
        "fit lab/specimens.csv -p fc_factor --keep noise",
        "fit lab -p fc_factor --folds 0 --seed 3",
        "fit lab -p fc_factor --loss linear --loss-scale 0.1",
    ],
)
def test_an_option_that_would_do_nothing_is_refused_or_noted(folder, line):
    result = run(*line.split())
    assert "No such option" not in result.stderr
    assert result.exit_code == 2 or "has no effect" in result.stderr


def test_tables_and_figures_in_other_forms_and_units(folder):
    scores = cfst.validate(folder, model={"A & B": "han"})
    row = scores.to_pandas(units="us").iloc[0]
    assert (row["measured"], row["fy (ksi)"]) == pytest.approx((1400 / 4.448222, 355 / 6.894757))
    assert row["unit"] == "kip"
    scores.to_table("scores.tex", "statistics")
    assert r"A \& B & 1 & " in Path("scores.tex").read_text(encoding="utf-8")
    scores.to_table("curves.xlsx", "curve_scores")
    assert pandas.read_excel("curves.xlsx")["gap"][0] == pytest.approx(scores.curve_scores()[0]["gap"])
    assert scores.plot("curves", units="us").axes[0].lines[-1].get_ydata().max() == pytest.approx(
        1400 / 4.448222
    )
    inches = (
        "--D",
        140 / 25.4,
        "--t",
        4 / 25.4,
        "--L",
        420 / 25.4,
        "--fy",
        355 / 6.894757,
        "--fc",
        40 / 6.894757,
    )
    by_flags = ("compare", "lab/curves/S.csv", "--model", "han")
    us = run(*by_flags, "--shape", "circular", *inches, "--units", "us").stdout
    assert us == run(*by_flags, *FLAGS, "--output-units", "us").stdout
    assert "kip" in us
