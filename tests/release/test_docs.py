"""The manual's snippets and the docstrings' examples print what they say, and links lead somewhere."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest

import cfst
from cfst_fibre.geometry.shapes import SHAPES
from cfst_materials.registry import PARTS
from cfst_validation.codes import METHODS

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").rglob("*.md")), ROOT / "cfst" / "data" / "README.md"]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks_of(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, code) for language, code in found if language in ("python", "pycon", "sh")]


def run_page(page, command):
    names = {"__name__": "manual"}
    for language, code in blocks_of(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
        else:
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                outcome = command(*arguments)
                assert (program, outcome.exit_code) == ("cfst", 0), f"{line}\n{outcome.output}"
    return names


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=name_of)
def test_snippets(page, command):
    run_page(page, command)


def docstrings_of(public):
    members = inspect.getmembers(public) if inspect.isclass(public) else []
    return [inspect.getdoc(public) or "", *(inspect.getdoc(m) or "" for name, m in members if name[0] != "_")]


@pytest.mark.parametrize("name", cfst.__all__)
def test_docstring_examples(name, workspace):
    for text in docstrings_of(getattr(cfst, name)):
        test = doctest.DocTestParser().get_doctest(text, {"cfst": cfst}, name, None, 0)
        assert doctest.DocTestRunner().run(test).failed == 0


@pytest.mark.parametrize("name", cfst.__all__)
def test_every_public_name_has_an_example(name):
    assert any(">>>" in text for text in docstrings_of(getattr(cfst, name)))


def test_the_citation_and_the_changelog_name_this_version():
    assert f"\nversion: {cfst.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\n## {cfst.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")


def test_a_law_a_shape_and_a_code_each_take_one_line_of_registration(command, monkeypatch):
    names = run_page(ROOT / "docs" / "how-to" / "contributing.md", command)
    monkeypatch.setitem(PARTS["steel"], "bilinear", names["BILINEAR"])
    monkeypatch.setitem(SHAPES, "obround", names["OBROUND"])
    monkeypatch.setitem(METHODS, "squash", names["SQUASH"])
    tube = cfst.Specimen(shape="obround", D=100, B=200, t=5, fy=300, filled=False)
    result = cfst.simulate(tube, model=cfst.get_model("han").replace(steel="bilinear"))
    area = 3.14159265 * 95 * 5 + 2 * 100 * 5
    assert result.N_max == pytest.approx(area * (300 + 2000 * (0.02 - 0.0015)) / 1000)
    square = cfst.Specimen(shape="square", D=100, t=5, fy=300, fc=40)
    assert cfst.capacity(square, method="squash").N_max == pytest.approx((1900 * 300 + 8100 * 40) / 1000)


def anchors(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)$", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve_and_generated_tables_are_filled(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    assert "-->\n<!-- end -->" not in text
