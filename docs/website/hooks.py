"""What MkDocs needs beyond the Markdown files: notebooks, equations, and pages made from the code."""

import html
import posixpath
import re
import sys
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from docs.website import notebooks, reference  # noqa: E402

# Files outside docs/ that the manual links to. The site holds them under "project/".
_PROJECT_FILES = ("README.md", "CHANGELOG.md", "CITATION.cff", "examples/**/*.*", "cfst/data/**/*.md")
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")
_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


class _Notebook(File):
    def is_documentation_page(self) -> bool:
        return True


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for file in [file for file in files if file.src_uri.endswith(".ipynb")]:
        files.remove(file)
        files.append(_Notebook(file.src_uri, file.src_dir, file.dest_dir, file.use_directory_urls))
    for path in (path for pattern in _PROJECT_FILES for path in ROOT.glob(pattern) if path.suffix != ".pyc"):
        uri = f"project/{path.relative_to(ROOT).as_posix()}"
        files.append(File.generated(config, uri, abs_src_path=str(path), inclusion=InclusionLevel.NOT_IN_NAV))
    for name, text in reference.pages().items():
        files.append(File.generated(config, f"generated/{name}.md", content=text))
    return files


def on_page_read_source(page: Page, config: MkDocsConfig) -> str | None:
    return notebooks.markdown(Path(page.file.abs_src_path)) if isinstance(page.file, _Notebook) else None


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Links are written for the repository; this points them at the same files in the site."""
    if page.file.abs_src_path is None:
        return markdown
    folder = Path(page.file.abs_src_path).parent.relative_to(ROOT).as_posix()

    def in_site(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(folder, link[0]))
        uri = path.removeprefix("docs/") if path.startswith("docs/") else f"project/{path}"
        return posixpath.relpath(uri, posixpath.dirname(page.file.src_uri) or ".")

    return _LINK.sub(in_site, markdown)


def on_page_content(content: str, page: Page, **_: object) -> str:
    """Equations become MathML, which browsers typeset with no script or download."""

    def typeset(equation: re.Match[str]) -> str:
        tag, source = equation[1], html.unescape(equation[2])
        mathml = convert(source, display="block" if tag == "div" else "inline")
        if unknown := re.search(r"\\[a-zA-Z]+", mathml):
            raise PluginError(f"{page.file.src_uri}: cannot typeset {unknown[0]} in {source}")
        # Browsers would space a slash as widely as a plus sign.
        mathml = mathml.replace("<mo>&#x0002F;", '<mo lspace="0" rspace="0">/')
        return f'<{tag} class="equation">{mathml}</{tag}>'

    return _EQUATION.sub(typeset, content)
