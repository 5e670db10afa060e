"""Specimens with their measured curves: the bundled library, a user's folder, or a table and some files."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from cfst.api.tabular import Sheet, Tabular
from cfst.api.workbench_inputs import CurveLike, Tests, measured_curve, specimen_named, split_reading
from cfst.tables.specimens import as_rows
from cfst_common.errors import InputError, unknown_name
from cfst_common.files import FilePath
from cfst_fibre.fields import FIELDS
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.curves.measured import MeasuredCurve, MeasuredTest
from cfst_validation.curves.rig import GAUGES
from cfst_validation.scoring.predictors import Row, measured_peaks

Curves = FilePath | Mapping[str, CurveLike] | None

BUNDLED = Path(__file__).parent.parent / "data" / "measured"
CURVE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
CREDIT = (
    "The bundled curves were model-digitised from published figures. Cite their authors: the package's "
    "data/measured/SOURCES.md has each paper and the doubts about it."
)


class Library(Tabular):
    """Specimens and their measured curves. `validate` and `fit` take it whole; `library[id]` is one test.

    Attributes:
        specimens: every row of the table, with or without a curve.
        tests: for each curve, its `specimen`, its `curve` and its `gauge`.
        unread: why each other curve file of a folder could not be used.
        folder: where it was read from, if it is a folder.
    """

    def __init__(
        self,
        specimens: Sequence[Row],
        tests: list[MeasuredTest],
        unread: dict[str, str],
        folder: Path | None,
        files: list[object],
    ) -> None:
        self.specimens, self.tests, self.unread, self.folder = specimens, tests, unread, folder
        self._files = files

    @property
    def curves(self) -> dict[str, MeasuredCurve]:
        """The curves as they were read, by their specimens' ids."""
        return {test.specimen.id: test.curve for test in self.tests}

    def __len__(self) -> int:
        return len(self.tests)

    def __iter__(self) -> Iterator[MeasuredTest]:
        return iter(self.tests)

    def __getitem__(self, id: str) -> MeasuredTest:
        for test in self.tests:
            if test.specimen.id == id:
                return test
        raise unknown_name("curve", id, self.curves)

    def where(self, keep: Callable[[Specimen], object] | None = None, **fields: Any) -> "Library":
        """The specimens that meet every condition, with their curves.

        Args:
            keep: a function that says whether to keep a specimen.
            fields: a value that the field must have, or a list of such values.

        Examples:
            >>> import cfst
            >>> len(cfst.measured_tests().where(source="schneider-1998", shape="circular"))
            2
        """
        for name in fields.keys() - FIELDS.keys():
            raise unknown_name("specimen field", name, FIELDS)
        allowed = {name: v if isinstance(v, list | tuple | set) else [v] for name, v in fields.items()}

        def meets(row: Row) -> bool:
            if not isinstance(row, Specimen) or (keep is not None and not keep(row)):
                return False
            return all(getattr(row, name) in values for name, values in allowed.items())

        tests = [test for test in self.tests if meets(test.specimen)]
        return Library(list(filter(meets, self.specimens)), tests, {}, self.folder, self._files)

    @property
    def _title(self) -> str:
        if self.folder == BUNDLED:
            return "The bundled library"
        path = self.folder or getattr(self.specimens, "path", None)
        return Path(path).resolve().name if path else "Tests"

    def _notes(self) -> list[str]:
        """How the table and the curves were read."""
        if self.folder == BUNDLED:
            return []
        notes = list(getattr(self.specimens, "notes", ()))
        alike: dict[tuple[str, ...], list[str]] = {}
        for first, *rest in (test.curve.notes for test in self.tests if test.curve.notes):
            alike.setdefault(tuple(rest), []).append(first)
        for how, (first, *others) in alike.items():
            notes += [f"{first}; and {len(others):,} more read alike" if others else first, *how]
        return notes

    def _peak_rows(self) -> list[Row]:
        """A row that is only there to describe a curve's specimen is not a missing peak."""
        described, peaks = self.curves, measured_peaks(self.specimens)
        return [
            row
            for row, peak in zip(self.specimens, peaks, strict=True)
            if peak > 0 or row.id not in described
        ]

    def _inputs(self) -> list[object]:
        return self._files

    def _sheet(self) -> Sheet:
        units = {"D": "mm", "B": "mm", "t": "mm", "L": "mm", "e": "mm", "fy": "MPa", "fc": "MPa"}
        records = [
            {name: getattr(test.specimen, name) for name in ("id", "source", "shape", *units, "fc_type")}
            | {
                "curve": f"{test.curve.load}–{test.curve.kind}",
                "points": len(test.curve.x),
                "gauge": test.gauge,
            }
            for test in self.tests
        ]
        title = f"{len(self.tests):,} measured curves of {len(self.specimens):,} specimens"
        notes = [CREDIT] if self.folder == BUNDLED else list(self.unread.values())
        return Sheet.of_records(records, units, f"{title} in {self.folder}" if self.folder else title, notes)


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
    in_order = [paired[row.id] for row in rows if row.id in paired]
    return Library(rows, in_order, unread, folder, files)


def curve_files(entries: Iterable[FilePath]) -> dict[str, Path]:
    """Curve files by their specimens' ids. An entry is a file named after its id, ID=FILE, or a folder."""
    files: dict[str, Path] = {}
    for entry in map(str, entries):
        path = Path(entry)
        if path.is_dir():
            if not (found := [(file.stem, file) for file in _tables_in(path)]):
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
