"""Specimens with their measured curves: the bundled library, a user's folder, or a table and some files."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from cfst.reading.arguments import CurveLike, Tests, measured_curve, specimen_named, split_reading
from cfst.reading.specimens import as_rows
from cfst.results.library import BUNDLED, Library
from cfst_common.errors import InputError
from cfst_common.files import FilePath
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.curves.measured import MeasuredCurve, MeasuredTest
from cfst_validation.curves.rig import GAUGES

Curves = FilePath | Mapping[str, CurveLike] | None

CURVE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def measured_tests(
    folder: FilePath | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Library:
    """The bundled measured curves with their specimens, or those of your own folder.

    The bundled curves were model-digitised from published figures. Cite their authors, who are listed in
    `SOURCES.md` in the library's `folder`.

    Args:
        folder: holds the table `specimens.csv` (or .xlsx), and a file for each curve that is named after
            its specimen's id, either in `curves/` or beside the table.
        sheet, columns, units: as for `read_specimens` and `read_curve`.

    Returns:
        A Library, in mm, MPa and kN.

    Examples:
        >>> import cfst
        >>> test = cfst.measured_tests()["schneider-1998_C1"]
        >>> test.specimen.shape, test.curve.kind
        ('circular', 'shortening')
    """
    if folder is not None and not Path(folder).is_dir():
        raise InputError(f"{folder} is not a folder")
    return as_library(BUNDLED if folder is None else folder, sheet=sheet, columns=columns, units=units)


def as_library(
    tests: "Tests | Library",
    curves: Curves = None,
    *,
    sheet: str | None = None,
    curve_sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Library:
    """A folder's faulty curves are set aside with their reasons. Among `curves`, any fault is an error."""
    if isinstance(tests, Library):
        if curves or sheet or columns or units:
            raise InputError(
                "a library has been read already, so it takes no curves, sheet, columns or units"
            )
        return tests
    folder = Path(tests) if isinstance(tests, str | PathLike) and Path(tests).is_dir() else None
    named: Mapping[str, Any] = curve_files([curves]) if isinstance(curves, str | PathLike) else curves or {}
    found: Mapping[str, Any] = {}
    if folder is not None:
        tests, found = _contents(folder)
    for_curve, for_table = split_reading(columns, units)
    if not (named or found):
        for_table = {"columns": columns, "units": units}
    rows = as_rows(tests, sheet=sheet, **for_table)
    paired, unread = {}, {}
    for name, source in {**found, **named}.items():
        try:
            specimen = specimen_named(rows, name)
            reading = {} if isinstance(source, MeasuredCurve) else for_curve
            lateral = specimen.setup != "column"
            curve = measured_curve(source, lateral=lateral, name=name, sheet=curve_sheet, **reading)
            paired[name] = MeasuredTest(specimen, curve, _gauge(specimen))
        except InputError as error:
            if name in named:
                raise
            unread[name] = str(error)
    files = [getattr(rows, "path", None), *found.values(), *named.values()]
    in_order = [paired[row.id] for row in rows if row.id in paired] if paired else []
    return Library(rows, in_order, unread, folder, files)


def curve_files(entries: Iterable[FilePath]) -> dict[str, Path]:
    """Curve files by their specimens' ids. An entry is a file named after its id, ID=FILE, or a folder."""
    files: dict[str, Path] = {}
    for entry in map(str, entries):
        path = Path(entry)
        if path.is_dir():
            found = [(file.stem, file) for file in _tables_in(path)]
            if not found:
                raise InputError(f"{entry} holds no {', '.join(CURVE_SUFFIXES)} file")
        elif "=" in entry and not path.exists():
            name, _, file_name = entry.partition("=")
            found = [(name, Path(file_name))]
        else:
            found = [(path.stem, path)]
        for name, file in found:
            if files.setdefault(name, file) != file:
                raise InputError(f"{files[name]} and {file} are both curves of specimen {name!r}")
    return files


def _contents(folder: Path) -> tuple[Path, dict[str, Path]]:
    """A folder's table, and its curves by id."""
    tables = [file for file in _tables_in(folder) if file.stem.lower() == "specimens"]
    if len(tables) != 1:
        raise InputError(
            f"{folder} must hold one table named specimens.csv or specimens.xlsx, with the curves in "
            f"curves/ID.csv; it has {len(tables)}"
        )
    curves = curve_files([folder / "curves" if (folder / "curves").is_dir() else folder])
    return tables[0], {name: file for name, file in curves.items() if file != tables[0]}


def _tables_in(folder: Path) -> list[Path]:
    listed = [file for file in sorted(folder.iterdir()) if not file.name.startswith((".", "~$"))]
    return [file for file in listed if file.suffix.lower() in CURVE_SUFFIXES]


def _gauge(specimen: Specimen) -> str:
    """The column `gauge`. A table may use that heading for something else, such as a wall's thickness."""
    stated = {heading.casefold(): text for heading, text in specimen.extra.items()}.get("gauge", "")
    word = stated.strip().casefold()
    return next((gauge for gauge in GAUGES if word in (gauge, gauge.removesuffix("s"))), "")
