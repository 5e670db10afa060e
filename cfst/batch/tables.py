"""A specimen table, or specimens made in Python, as a source of chunks."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.solution import Solution

if TYPE_CHECKING:
    from cfst.tables.rows import RawRow


@dataclass(frozen=True)
class RowChunk:
    members: Sequence[Any]

    def __len__(self) -> int:
        return len(self.members)

    def rows(self) -> Sequence[Any]:
        return self.members

    def annotate(self, solution: Solution) -> None:
        """Carry the sections of polygons along as a column of text."""
        if "polygons" in solution.cases["shape"]:
            solution.extra["section_polygons"] = np.array(_sections(self.members), dtype=object)


@dataclass(frozen=True)
class CellChunk:
    """Rows of a table as text, so that the process that solves them is also the one to read them."""

    raw_rows: Sequence["RawRow"]

    def __len__(self) -> int:
        return len(self.raw_rows)

    def rows(self) -> Sequence[Any]:
        from cfst.tables.rows import read_rows

        return list(read_rows(self.raw_rows))

    def annotate(self, solution: Solution) -> None:
        """The rows say all there is."""


class Rows:
    """Specimens that are in memory."""

    def __init__(self, rows: Sequence[Any]) -> None:
        self._rows = list(rows)
        self.provenance: dict[str, str] = {}
        self.inputs: list[Any] = []

    def __len__(self) -> int:
        return len(self._rows)

    def chunks(self, size: int, start: int) -> Iterator[RowChunk]:
        return (RowChunk(self._rows[first : first + size]) for first in range(start, len(self), size))

    def fingerprint(self) -> str:
        digest = hashlib.sha256()
        for row, section in zip(self._rows, _sections(self._rows), strict=True):
            digest.update(ascii(sorted({**vars(row), "section": section}.items())).encode())
        return digest.hexdigest()


class TableFile:
    """A table that is read as it is solved. `table` has the notes on how its columns were taken."""

    def __init__(self, path: Path, **reading: Any) -> None:
        from cfst.tables.specimens import stream_specimens

        self._path, self._reading = path, reading
        self.inputs: list[Any] = [path]
        self.table = stream_specimens(path, **reading)
        self.provenance = {"table": path.name, "table_notes": "\n".join(self.table.notes)}

    def __len__(self) -> int:
        return len(self.table)

    def chunks(self, size: int, start: int) -> Iterator[CellChunk]:
        rows = islice(self.table.raw_rows(), start, None)
        while raw_rows := list(islice(rows, size)):
            yield CellChunk(raw_rows)

    def fingerprint(self) -> str:
        with self._path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256")
        reading = {name: value for name, value in self._reading.items() if value}
        digest.update(json.dumps(reading, sort_keys=True, default=str).encode())
        return digest.hexdigest()


def _sections(rows: Sequence[Any]) -> list[str]:
    """A description of each row's section of polygons, if it has one."""
    sections = {id(row.section): row.section for row in rows if hasattr(row, "section")}
    if not sections:
        return [""] * len(rows)
    from cfst.batch.sections import describe_section

    texts = {key: describe_section(section) for key, section in sections.items()}
    return [texts[id(row.section)] if hasattr(row, "section") else "" for row in rows]
