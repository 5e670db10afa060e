"""The validation report: one HTML file that holds its figures and its CSV tables."""

import base64
from collections.abc import Iterable
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from jinja2 import Environment, StrictUndefined

from cfst.output.plots.canvas import COLOURS, finish
from cfst.output.plots.comparison import plot_overlays
from cfst.output.plots.validation import plot_bias, plot_parities
from cfst.output.report.contents import CURVE_LEGEND, GROUPINGS, Contents, needs_common_table
from cfst.output.report.overlays import HEIGHT, WIDTH, overlays
from cfst.output.table_files import write_sheets
from cfst.output.workbench import FORMATS, without_unused, workbench_sheet
from cfst.version import __version__
from cfst_common.errors import InputError
from cfst_common.files import refuse_clashes, replacing
from cfst_common.sheet import Sheet, cell
from cfst_common.units import SI, Units
from cfst_validation.scoring.peak_card import PROPERTY_UNITS

WORST_COUNT = 10
PAGE_ROWS = 2000
PARITIES = {"parity": "N", "parity-beams": "M", "parity-lateral": "H"}
CURVE_GROUPINGS = {"curve-overall": None, "curve-shape": "shape", "curve-programme": "source"}
FOLDER_FILES = (
    *(f"{stem}{suffix}.csv" for stem in (*GROUPINGS, *CURVE_GROUPINGS) for suffix in ("", "-common")),
    *(
        f"{stem}.csv"
        for stem in ("bias", "worst", "unscored", "predictions", "curve-scores", "curve-unscored")
    ),
    *(f"{stem}.{suffix}" for stem in (*PARITIES, "bias", "curve-sample") for suffix in ("png", "pdf")),
)
SIGNATURE = b'<meta name="generator" content="cfst'


def report_files(path: Path) -> list[Path]:
    """The page, and then every other file that a report at `path` may write or remove."""
    if path.suffix.lower() in (".html", ".htm"):
        return [path]
    return [path / name for name in ("report.html", *FOLDER_FILES)]


def check_report(path: Path, others: Iterable[object]) -> None:
    """An earlier report may be replaced, and nothing else: least of all one of `others`."""
    page, *beside = report_files(path)
    refuse_clashes(others, [page, *beside])
    if beside and path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file; a report is a folder, or a file whose name ends in .html")
    if page.is_file():
        with page.open("rb") as stream:
            if SIGNATURE in stream.read(1000):
                return
    for file in filter(Path.exists, [page, *beside]):
        raise InputError(f"{file} exists and is not part of a cfst report; choose another name")


def write_report(contents: Contents, path: Path, units: Units, inputs: Iterable[object]) -> Path:
    """Write the page alone if `path` ends in .html, or else a folder with the tables and figures too."""
    check_report(path, inputs)
    page, *beside = report_files(path)
    text, made = _page(contents, units, figure_files=bool(beside))
    written = {page: text.encode(errors="replace")} | {
        file: made[file.name] for file in beside if file.name in made
    }
    page.parent.mkdir(parents=True, exist_ok=True)
    # Nothing is replaced until all is written, so a full disk leaves the earlier report whole.
    with ExitStack() as stack:
        for file, content in written.items():
            stack.enter_context(replacing(file)).write_bytes(content)
    # An earlier report's files would otherwise pass for this one's.
    for file in set(beside) - set(written):
        file.unlink(missing_ok=True)
    return page


def _tables(contents: Contents) -> dict[str, Sheet]:
    """Every table that has rows, by the stem of its file name. A breakdown into one group says nothing."""
    peaks, curves = contents.peaks, contents.curves
    records = {"bias": peaks.bias(), "worst": peaks.worst(WORST_COUNT)}
    records |= {"unscored": peaks.unscored(), "predictions": peaks.rows()}
    if curves is not None:
        records |= {"curve-scores": curves.rows(), "curve-unscored": curves.unscored()}
    tables = {stem: workbench_sheet(rows, PROPERTY_UNITS) for stem, rows in records.items()}
    for card, groupings in ((peaks, GROUPINGS), (curves, CURVE_GROUPINGS)):
        for stem, by in groupings.items():
            if card is not None and card.ids and (by is None or len(set(card.groups[by])) > 1):
                tables[stem] = contents.statistics(card, by)
                if needs_common_table(card):
                    tables[f"{stem}-common"] = contents.statistics(card, by, common=True)
    return {stem: sheet for stem, sheet in tables.items() if len(sheet)}


def _page(contents: Contents, units: Units, *, figure_files: bool) -> tuple[str, dict[str, bytes]]:
    """The page, and the content of each file that can go beside it."""
    tables, widths = _tables(contents), {}
    figures = {stem: plot_parities(contents.peaks, peak, units) for stem, peak in PARITIES.items()}
    figures["bias"] = plot_bias(contents.peaks, units)
    if figure_files and contents.curves and contents.curves.ids:
        figures["curve-sample"] = plot_overlays(contents.curves, contents.curves.choose(None), units)
    with TemporaryDirectory() as scratch:
        for stem, sheet in tables.items():
            write_sheets(Path(scratch, f"{stem}.csv"), [sheet], None if units is SI else units, stem)
        for stem, figure in figures.items():
            if figure is not None:
                widths[stem] = int(100 * figure.get_figwidth())
                for suffix in ("png", "pdf") if figure_files else ("png",):
                    finish(figure, Path(scratch, f"{stem}.{suffix}"))
        made = {file.name: file.read_bytes() for file in Path(scratch).iterdir()}

    def address(name: str) -> str:
        kind = "text/csv" if name.endswith(".csv") else "image/png"
        return f"data:{kind};base64,{base64.b64encode(made[name]).decode('ascii')}"

    def html_table(stem: str, omit: Iterable[str]) -> str:
        sheet = without_unused(tables[stem], "note").head(PAGE_ROWS)
        # Converted first, since the column of units may be one that is left out.
        return sheet.converted(units).without(*omit).html_table()

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(
        (files("cfst.output.report") / "report.html").read_text(encoding="utf-8")
    )
    text = template.render(
        contents=contents,
        tables=tables,
        widths=widths,
        overlays=overlays(contents.curves, units) if contents.curves else {},
        area=(WIDTH, HEIGHT),
        colours=COLOURS,
        curve_legend=CURVE_LEGEND,
        page_rows=PAGE_ROWS,
        address=address,
        html_table=html_table,
        cell=cell,
        formats=FORMATS,
        version=__version__,
    )
    return text, made
