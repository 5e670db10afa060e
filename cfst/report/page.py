"""The validation report: one HTML file that holds its figures and its CSV tables."""

import base64
import io
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from jinja2 import Environment, StrictUndefined

from cfst.plots.canvas import finish
from cfst.plots.validation import plot_bias, plot_parities
from cfst.report.tables import Records, cell, heading, save_records
from cfst.version import __version__
from materials.errors import InputError
from validation.scorecard import Scorecard

WORST_COUNT = 10
PAGE_ROWS = 2000
GROUPINGS = {"overall": None, "shape": "shape", "member-type": "member_type", "programme": "source"}
FOLDER_FILES = (
    *(f"{stem}{suffix}.csv" for stem in GROUPINGS for suffix in ("", "-common")),
    *(f"{stem}.csv" for stem in ("bias", "worst", "unscored", "predictions")),
    *(f"{stem}.{suffix}" for stem in ("parity", "parity-beams", "bias") for suffix in ("png", "pdf")),
)
SIGNATURE = b'<meta name="generator" content="cfst'


@dataclass(frozen=True)
class Preamble:
    """What was scored and how: the table's name, cautions, reading notes, and each predictor's definition."""

    title: str
    cautions: Sequence[str]
    notes: Sequence[str]
    definitions: Mapping[str, str]


def _tables(card: Scorecard) -> dict[str, Records]:
    """Every table that has rows, by the stem of its file name."""
    tables: dict[str, Records] = {}
    for stem, by in GROUPINGS.items():
        tables[stem] = card.statistics(by)
        if card.coverage_differs and card.common.any():
            tables[f"{stem}-common"] = card.statistics(by, common=True)
    tables |= {"bias": card.bias(), "worst": card.worst(WORST_COUNT)}
    tables |= {"unscored": card.unscored(), "predictions": card.rows()}
    return {stem: records for stem, records in tables.items() if records}


def write_report(card: Scorecard, preamble: Preamble, path: Path) -> Path:
    """Write the page alone if `path` ends in .html, or else a folder with the tables and figures too.

    An earlier report is replaced, and nothing else is.
    """
    alone = path.suffix.lower() in (".html", ".htm")
    page = path if alone else path / "report.html"
    beside = [] if alone else [path / name for name in FOLDER_FILES]
    if not (page.is_file() and SIGNATURE in page.read_bytes()[:1000]):
        for file in filter(Path.exists, [page, *beside]):
            raise InputError(f"{file} exists and is not part of a cfst report; choose another name")
    page.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:
        text = _page(card, preamble, Path(scratch), figure_files=not alone)
        page.write_text(text, encoding="utf-8")
        for file in beside:
            # An earlier report's files would otherwise pass for this one's.
            file.unlink(missing_ok=True)
            if (made := Path(scratch, file.name)).exists():
                shutil.copyfile(made, file)
    return page


def _page(card: Scorecard, preamble: Preamble, folder: Path, *, figure_files: bool) -> str:
    tables = _tables(card)
    downloads = {}
    for stem, records in tables.items():
        save_records(folder / f"{stem}.csv", records)
        downloads[stem] = _data_address("text/csv", (folder / f"{stem}.csv").read_bytes())
    figures = {
        "parity": plot_parities(card, beams=False),
        "parity-beams": plot_parities(card, beams=True),
        "bias": plot_bias(card),
    }
    images = {}
    for stem, figure in figures.items():
        if figure is None:
            continue
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=200)
        images[stem] = {"address": _data_address("image/png", png.getvalue()), "width": figure.get_figwidth()}
        if figure_files:
            (folder / f"{stem}.png").write_bytes(png.getvalue())
            finish(figure, folder / f"{stem}.pdf")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string((files("cfst.report") / "report.html").read_text(encoding="utf-8"))
    return template.render(
        preamble=preamble,
        verdict=card.verdict(),
        row_count=len(card.ids),
        tables=tables,
        downloads=downloads,
        images=images,
        page_rows=PAGE_ROWS,
        heading=heading,
        cell=cell,
        version=__version__,
    )


def _data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode('ascii')}"
