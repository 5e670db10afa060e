"""A specimen table, or specimens made in Python, as a Source."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cfst.reading.specimens import TableLike, stream_specimens
from cfst_fibre.specimens.batch import Batch


class Rows:
    """Specimen, Column and Rejected objects."""

    def __init__(self, rows: Sequence[Any]) -> None:
        self._rows = list(rows)
        self.provenance: dict[str, str] = {}
        self.inputs = [getattr(rows, "path", None)]

    def __len__(self) -> int:
        return len(self._rows)

    def batches(self, size: int, start: int) -> Iterator[Batch]:
        for first in range(start, len(self), size):
            rows = self._rows[first : first + size]
            batch = Batch.of(rows)
            if batch.polygons is not None:
                batch.extra["section_polygons"] = np.array(_sections(rows), dtype=object)
            yield batch

    def fingerprint(self) -> str:
        digest = hashlib.sha256()
        for row, section in zip(self._rows, _sections(self._rows), strict=True):
            digest.update(ascii(sorted({**vars(row), "section": section}.items())).encode())
        return digest.hexdigest()


class TableRows:
    """A table, from a file or in memory, that is read as it is solved. `table` has the notes on it."""

    def __init__(self, table: TableLike, **reading: Any) -> None:
        self.table = stream_specimens(table, **reading)
        self.inputs = [self.table.path]
        named = {"table": self.table.path.name} if self.table.path else {}
        self.provenance = named | {"table_notes": "\n".join(self.table.notes)}

    def __len__(self) -> int:
        return len(self.table)

    def batches(self, size: int, start: int) -> Iterator[Batch]:
        return (chunk.batch() for chunk in self.table.chunks(size, start))

    def fingerprint(self) -> str:
        return self.table.fingerprint()


def _sections(rows: Sequence[Any]) -> list[str]:
    """A description of each row's section of polygons, if it has one."""
    sections = {id(row.section): row.section for row in rows if hasattr(row, "section")}
    if not sections:
        return [""] * len(rows)
    from cfst.batch.sections import describe_section

    texts = {key: describe_section(section) for key, section in sections.items()}
    return [texts[id(row.section)] if hasattr(row, "section") else "" for row in rows]
