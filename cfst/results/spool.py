"""A list of large items that lives on disk, so that a table of any length takes the same memory."""

import pickle
import tempfile
import weakref
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")


class Spool(Sequence[Item]):
    """The items in order. One of them is in memory at a time; the others are in a temporary file."""

    def __init__(self, items: Iterable[Item]) -> None:
        self._file = tempfile.SpooledTemporaryFile(max_size=2**22)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._starts: list[int] = []
        self._held: tuple[int, Any] = (-1, None)
        for item in items:
            self._starts.append(self._file.tell())
            pickle.dump(item, self._file)

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: Any) -> Any:
        start = self._starts[index]
        if self._held[0] != start:
            self._file.seek(start)
            self._held = start, pickle.load(self._file)
        return self._held[1]

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool, (list(self),)
