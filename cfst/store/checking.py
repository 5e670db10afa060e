"""Check, as they are read, the two HDF5 structures that carry no checksum.

The HDF5 library loops for ever on a text heap with some bytes zeroed, and crashes on such a chunk index.
The layouts are "global heap" and "version 1 B-tree" in the HDF5 file format specification.
"""

import os
import struct
from io import FileIO
from typing import Any

_HEAP_SIGNATURE = b"GCOL\x01\0\0\0"
_OBJECT_HEADER = struct.Struct("<H6xQ")  # index, size; a heap's own header has its size in the same place
_HEADER_BYTES = _OBJECT_HEADER.size
_INDEX_SIGNATURE = b"TREE\x01"
_INDEX_HEADER = struct.Struct("<6xH16x")  # number of entries
_INDEX_ENTRY = struct.Struct("<I20xQ")  # of a one-dimensional dataset: size and address of a chunk


class CheckedFile(FileIO):
    """A file object for h5py to read from."""

    def readinto(self, buffer: Any) -> int:
        start = self.tell()
        view = memoryview(buffer).cast("B")
        filled = super().readinto(view) or 0
        view[filled:] = bytes(len(view) - filled)
        if len(view) >= _INDEX_HEADER.size:
            if view[: len(_HEAP_SIGNATURE)] == _HEAP_SIGNATURE and not self._heap_is_sound(start, view):
                raise OSError(f"the text at byte {start:,} is corrupt")
            if view[: len(_INDEX_SIGNATURE)] == _INDEX_SIGNATURE and not _index_is_sound(view):
                raise OSError(f"the index at byte {start:,} is corrupt")
        self.seek(start + filled)
        return len(view)

    def _heap_is_sound(self, start: int, beginning: memoryview) -> bool:
        size = _OBJECT_HEADER.unpack_from(beginning)[1]
        if start + size > self.seek(0, os.SEEK_END):
            return False
        self.seek(start)
        heap = self.read(size)
        position, last, unpack = _HEADER_BYTES, size - _HEADER_BYTES, _OBJECT_HEADER.unpack_from
        while position <= last:
            index, length = unpack(heap, position)
            if index == 0:  # the free space, which comes last
                return position + length == size
            position += _HEADER_BYTES + ((length + 7) & -8)
        return position <= size


def _index_is_sound(node: memoryview) -> bool:
    (count,) = _INDEX_HEADER.unpack_from(node)
    end = _INDEX_HEADER.size + count * _INDEX_ENTRY.size
    entries = node[_INDEX_HEADER.size : end]
    return count > 0 and end <= len(node) and all(map(all, _INDEX_ENTRY.iter_unpack(entries)))
