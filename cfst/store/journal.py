"""A file that HDF5 can change without a crash ever leaving it half changed.

HDF5 rewrites its indexes in place, so a writer that is killed corrupts its file. Here, bytes beyond
the committed end go straight to disk, where nothing refers to them yet, and changes to earlier bytes
wait in memory. `commit` puts those in a journal, renames it into place, and only then applies them.
After a crash the file is thus in its old state, or `recover` takes it to the new one.
"""

import os
import struct
from contextlib import suppress
from io import FileIO
from pathlib import Path

_PATCH_HEADER = struct.Struct("<QQ")  # offset, length
_END_ADDRESS = struct.Struct("<28xQ")  # in a version 2 HDF5 superblock
_WRITE_BEHIND = 64 << 20

Patch = tuple[int, bytes]


class JournalledFile:
    """A file object for h5py, good for one transaction."""

    def __init__(self, file: FileIO, committed: int) -> None:
        self._file = file
        self._committed = self._size = committed
        self._position = 0
        self._patches: list[Patch] = []
        self._failure: OSError | None = None

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = (
            offset + {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._size}[whence]
        )
        return self._position

    def tell(self) -> int:
        return self._position

    def read(self, size: int) -> bytes:
        buffer = bytearray(size)
        self.readinto(buffer)
        return bytes(buffer)

    def readinto(self, buffer: bytearray) -> int:
        view = memoryview(buffer).cast("B")
        start, stop = self._position, self._position + len(view)
        self._file.seek(start)
        filled = self._file.readinto(view) or 0
        view[filled:] = bytes(len(view) - filled)
        for offset, data in self._patches:
            if offset < stop and start < offset + len(data):
                low, high = max(start, offset), min(stop, offset + len(data))
                view[low - start : high - start] = data[low - offset : high - offset]
        self._position = stop
        return len(view)

    def write(self, buffer: bytes) -> int:
        view = memoryview(buffer).cast("B")
        start = self._position
        held = min(max(self._committed - start, 0), len(view))
        if held < len(view) and self._failure is None:
            try:
                _write_at(self._file, start + held, view[held:])
            except OSError as error:
                self._failure = error
        # HDF5 cannot close a file cleanly once a write has failed, so it is not told: `commit` raises.
        if self._failure is not None:
            held = len(view)
        if held:
            self._patches.append((start, bytes(view[:held])))
        self._position += len(view)
        self._size = max(self._size, self._position)
        return len(view)

    def truncate(self, size: int) -> int:
        self._size = size
        return size

    def flush(self) -> None:
        """Nothing is buffered but the patches, and they wait for `commit`."""

    def commit(self, journal: Path | None) -> None:
        """Make the changes take effect. Without a journal a crash in here spoils the file."""
        if self._failure is not None:
            raise self._failure
        self._file.truncate(max(self._size, self._committed))
        if journal is not None:
            aside = journal.with_suffix(".new")
            with aside.open("wb") as stream:
                for offset, data in self._patches:
                    stream.write(_PATCH_HEADER.pack(offset, len(data)) + data)
            aside.replace(journal)
        for offset, data in self._patches:
            _write_at(self._file, offset, memoryview(data))
        if journal is not None:
            journal.unlink()
        self._file.truncate(self._size)
        self._write_behind()

    def _write_behind(self) -> None:
        """Start the disk on earlier commits, so that gigabytes do not pile up in the page cache.

        This commit is spared, because the next one reads its indexes back.
        """
        length = min(self._committed, _WRITE_BEHIND)
        if length and hasattr(os, "posix_fadvise"):
            start = self._committed - length
            with suppress(OSError):
                os.posix_fadvise(self._file.fileno(), start, length, os.POSIX_FADV_DONTNEED)


def recover(file: FileIO, journal: Path) -> None:
    """Finish the commit that a crash interrupted, if any, and cut off whatever was never committed."""
    if journal.exists():
        with journal.open("rb") as stream:
            while len(header := stream.read(_PATCH_HEADER.size)) == _PATCH_HEADER.size:
                offset, length = _PATCH_HEADER.unpack(header)
                _write_at(file, offset, memoryview(stream.read(length)))
        journal.unlink()
    size = file.seek(0, os.SEEK_END)
    if size >= _END_ADDRESS.size:
        file.seek(0)
        (end,) = _END_ADDRESS.unpack(file.read(_END_ADDRESS.size))
        file.truncate(min(end, size))


def _write_at(file: FileIO, offset: int, data: memoryview) -> None:
    file.seek(offset)
    while data:
        data = data[file.write(data) :]
