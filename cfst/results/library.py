"""Tests, with the curves that were measured in them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from cfst.reading.specimens import as_batch
from cfst.results.tabular import Tables, Tabular
from cfst_common.errors import unknown_name
from cfst_common.sheet import Sheet
from cfst_common.units import Units
from cfst_fibre.columns import per_value
from cfst_fibre.fields import FIELDS
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.specimen import Specimen
from cfst_validation.curves.measured import MeasuredCurve, MeasuredTest
from cfst_validation.scoring.predictors import Row, measured_peaks

BUNDLED = Path(__file__).parent.parent / "data" / "measured"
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

    Examples:
        >>> len(cfst.measured_tests())
        119
    """

    def __init__(
        self,
        specimens: Sequence[Row],
        tests: list[MeasuredTest],
        unread: dict[str, str],
        folder: Path | None,
        files: Iterable[object],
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
        for name in fields:
            if name not in FIELDS:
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

    @cached_property
    def _batch(self) -> Batch:
        return as_batch(self.specimens)

    def _peak_rows(self) -> Batch:
        """A row that is only there to describe a curve's specimen is not a missing peak."""
        has_curve = per_value(self.curves.__contains__, self._batch.id, bool)
        return self._batch[(measured_peaks(self._batch) > 0) | ~has_curve]

    def _tables(self) -> Tables:
        return {"tests": self._sheet}

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        return [self._sheet().without_blank_columns().head(max_rows)]

    def _sheet(self) -> Sheet:
        units = {"D": "mm", "B": "mm", "t": "mm", "L": "mm", "e": "mm", "fy": "MPa", "fc": "MPa"}
        fields = ("id", "source", "shape", *units, "fc_type")
        columns = {name: [getattr(test.specimen, name) for test in self] for name in fields} | {
            "curve": [f"{test.curve.load}–{test.curve.kind}" for test in self],
            "points": [len(test.curve.x) for test in self],
            "gauge": [test.gauge for test in self],
        }
        place = f" in {self.folder}" if self.folder else ""
        title = f"{len(self.tests):,} measured curves of {len(self.specimens):,} specimens{place}"
        notes = [CREDIT] if self.folder == BUNDLED else list(self.unread.values())
        return Sheet(columns, units, title=title, notes=notes)
