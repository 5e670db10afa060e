"""`run` and `show` print the warnings' codes, and `show`, `plot` and `export` choose cases by them."""

import shutil
from pathlib import Path

import pytest
from matplotlib.figure import Figure

# Hu's rules end at D/t = 150, which `thin` and `both` pass. An e of 0.02 mm looks like metres.
TABLE = """id,shape,D,t,fy,fc,L,e
sound,circular,140,6,355,40,420,0
thin,circular,140,0.5,355,40,420,0
slip,circular,140,6,355,40,2000,0.02
both,circular,140,0.5,355,40,2000,0.02
"""
TUBE = "--shape circular --D 140 --fy 355 --fc 40 --model liang"


@pytest.fixture
def solved(command):
    Path("tests.csv").write_text(TABLE)
    return command("run tests.csv --model liang --jobs 1 -o all.h5")


@pytest.mark.parametrize(
    ("choice", "ids"),
    [
        ("--warned over_range", "thin both"),
        ("--warned over_range --warned doubtful_input", "thin slip both"),
        ("--not-warned over_range", "sound slip"),
        ("--not-warned over_range --not-warned doubtful_input", "sound"),
        ("--warned doubtful_input --not-warned over_range", "slip"),
        ("--not-warned may_fracture", "sound thin slip both"),
        ("--id both --id sound --id thin --warned over_range", "both thin"),
        ("--position 0 --position 1 --not-warned over_range", "sound"),
    ],
)
def test_export_writes_the_chosen_cases(choice, ids, solved, command):
    assert command(f"export all.h5 {choice} --columns id -o out.csv").exit_code == 0
    assert Path("out.csv").read_text(encoding="utf-8-sig").split()[1:] == ids.split()


def test_show_lists_the_chosen_cases(solved, command):
    printed = command("show all.h5 --warned doubtful_input").stdout
    assert printed.startswith("2 cases in all.h5")
    assert "\nslip " in printed
    assert "\nthin " not in printed


def test_plot_draws_the_chosen_cases(solved, command, monkeypatch):
    figures, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda *a, **k: figures.append(a[0]) or save(*a, **k))
    assert command("plot all.h5 --warned doubtful_input -o out.png").exit_code == 0
    labels = " ".join(line.get_label() for ax in figures[0].axes for line in ax.lines)
    assert [name for name in ("sound", "thin", "slip", "both") if name in labels] == ["slip", "both"]


@pytest.mark.parametrize("name", ["show", "plot", "export"])
@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ("--warned over-range", "Did you mean 'over_range'?"),
        ("--warned may_fracture --not-warned overrange", "Did you mean 'over_range'?"),
        ("--warned may_fracture", "all.h5: --warned may_fracture leaves no case, out of 4"),
        ("--id thin --not-warned over_range", "--not-warned over_range leaves no case, out of 1"),
    ],
)
def test_a_misspelt_code_or_an_empty_choice_is_refused(name, choice, message, solved, command):
    done = command(f"{name} all.h5 {choice}")
    assert done.exit_code == 2
    assert message in done.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["all.h5", "tests.csv"]


def test_the_codes_are_counted_after_the_warnings(solved, command):
    for printed in (solved.stderr, command("show all.h5").stdout):
        *_, warning, counts = printed.splitlines()
        assert warning.startswith("both: warning:")
        assert counts.startswith("Cases by warning code: ")
        assert {"over_range 2", "doubtful_input 2"} <= set(counts.split(": ")[1].split(", "))


def test_one_case_has_its_codes_listed(solved, command):
    assert "Warning codes: doubtful_input" in command("show all.h5 --id slip").stdout
    assert "Warning codes: over_range" in command(f"run {TUBE} --t 0.5").stderr


def test_no_warning_gives_no_line(solved, command):
    assert "code" not in command("show all.h5 --id sound").output
    assert "code" not in command(f"run {TUBE} --t 6").output


def test_a_file_from_before_codes_is_shown_but_not_filtered(command):
    shutil.copy(Path(__file__).parents[1] / "data" / "format-1-lateral.h5", "old.h5")
    shown = command("show old.h5")
    assert "warning:" in shown.stdout
    assert "warning code" not in shown.stdout
    refused = command("show old.h5 --not-warned over_range")
    assert refused.exit_code == 2
    assert "before warnings had codes" in refused.stderr
