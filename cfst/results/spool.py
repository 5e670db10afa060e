"""A long list that lives on disk, so that a table of any length takes the same memory."""

import pickle
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

Item = TypeVar("Item")
BLOCK = 2000


class Spool(Sequence[Item]):
    """The items in order. One block of them is in memory at a time; the others are in a temporary file."""

    def __init__(self, items: Iterable[Item]) -> None:
        self._file = tempfile.SpooledTemporaryFile(max_size=2**22)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._starts: list[int] = []
        self._count = 0
        self._held: tuple[int, list[Item]] = (-1, [])
        remaining = iter(items)
        while block := list(islice(remaining, BLOCK)):
            self._starts.append(self._file.tell())
            self._count += len(block)
            pickle.dump(block, self._file)

    def _block(self, number: int) -> list[Item]:
        if self._held[0] != number:
            self._file.seek(self._starts[number])
            self._held = number, pickle.load(self._file)
        return self._held[1]

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Item]:
        for number in range(len(self._starts)):
            yield from self._block(number)

    def __getitem__(self, index: Any) -> Any:
        places = range(self._count)[index]
        if isinstance(places, range):
            return [self[place] for place in places]
        return self._block(places // BLOCK)[places % BLOCK]

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool, (list(self),)
