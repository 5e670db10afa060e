"""A LaTeX table compiles with just what its comments ask for. That is tried if TeX is installed."""

import re
import shutil
import subprocess

import pytest

from cfst.output.table_files import write_table

AWKWARD = [
    r"\input{x} 5% & $ #1 ~^_ <|>",
    "[3mm]*",
    "*\n\n\x00\x85\u200b\u2028\ud800",
    "C--1 !` ?`",
    "αβγδεζηθικλμνξοπρςστυφχψω",
    "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
    "Portole\u0301s, Łódź, Ø140 ‰ “a” —",
    "f′c ≥ 5 N/mm², 10⁻³, λ₀ ≠ ∞, 20 ℃ \u2126",
]


@pytest.fixture
def written(tmp_path):
    def write(texts):
        write_table(tmp_path / "table.tex", ["id", "ξ (kN·m)"], ([text, -1.5e-7] for text in texts))
        return (tmp_path / "table.tex").read_text(encoding="utf-8")

    return write


@pytest.fixture
def compiled(tmp_path):
    """The text of each page, from a document with only the packages that the table's comments name."""

    def compile_table(table):
        comments = "".join(re.findall("^%.*", table, re.MULTILINE))
        engine = "xelatex" if "XeLaTeX" in comments else "pdflatex"
        if not (shutil.which(engine) and shutil.which("pdftotext")):
            pytest.skip(f"{engine} and pdftotext are not both installed")
        for name in re.findall(r"usepackage\{(\w+)", comments):
            if subprocess.run(["kpsewhich", f"{name}.sty"], capture_output=True).returncode:
                pytest.skip(f"the LaTeX package {name} is not installed")
        packages = "".join(re.findall(r"\\usepackage\{\w+\}", comments))
        (tmp_path / "paper.tex").write_text(
            rf"\documentclass[12pt]{{article}}{packages}\begin{{document}}\input{{table}}\end{{document}}"
        )
        done = subprocess.run(
            [engine, "-halt-on-error", "paper"], cwd=tmp_path, input=b"", capture_output=True
        )
        log = (tmp_path / "paper.log").read_text(encoding="utf-8", errors="replace")
        assert done.returncode == 0 and "Missing character" not in log and r"Overfull \vbox" not in log, log
        text = subprocess.run(["pdftotext", "-layout", "paper.pdf", "-"], cwd=tmp_path, capture_output=True)
        return text.stdout.decode().split("\f")[:-1]

    return compile_table


def test_awkward_text_and_greek_need_no_package(written, compiled):
    table = written(AWKWARD)
    assert "Needs" not in table
    (page,) = compiled(table)
    assert "5% & $ #1" in page and "[3mm]*" in page and "C--1" in page and "αβγδ" in page


def test_every_latin_letter_compiles_or_is_named(written, compiled):
    letters = [chr(code) for code in range(0x20, 0x180)] + list("—‘’“”†‡•…‰€™")
    plain = [letter for letter in letters if "Needs" not in written([letter])]
    assert len(plain) > 300 and {"é", "ß", "Ž"} < set(plain) and "ą" not in plain
    assert compiled(written(plain))


@pytest.mark.parametrize(("text", "package"), [("试件（一）、ξ", "ctex"), ("Dąbrowski «A»", "fontspec")])
def test_other_scripts_name_their_package(text, package, written, compiled):
    table = written([*AWKWARD, *["plain"] * 200, text])
    assert f"% Needs XeLaTeX and \\usepackage{{{package}}}" in table
    assert text[:2] in compiled(table)[-1]


@pytest.mark.parametrize("rows", [26, 34])
def test_chinese_rows_stay_on_their_pages(rows, written, compiled):
    assert "".join(compiled(written(["试件"] * rows))).count("试件") == rows


@pytest.mark.parametrize(("rows", "words"), [(34, 1), (35, 1), (300, 1), (20, 40)])
def test_every_row_is_on_a_page_under_its_headings(rows, words, written, compiled):
    table = written(f"row{number}" + " word" * words for number in range(rows))
    assert (r"% Needs \usepackage{longtable}" in table) == (rows != 34)
    pages = compiled(table)
    assert re.findall(r"row(\d+)", "".join(pages)) == [str(number) for number in range(rows)]
    assert all(page.split()[0] == "id" for page in pages)


def test_numbers_with_a_printouts_digits_are_set_to_the_right(written):
    assert written(["0.990", "-1,200.5", ""]).startswith(r"\begin{tabular}{rr}")
