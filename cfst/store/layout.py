"""What the writer and the reader of format 1 agree on. docs/reference/hdf5-format.md is the specification."""

from typing import Any

import numpy as np

from cfst_common.arrays import AnyArray

FORMAT = "cfst-results"
FORMAT_VERSION = 1
# Root attributes that describe the file itself. All others are provenance.
STRUCTURAL_ATTRIBUTES = ("format", "format_version", "count")
# Every format-1 file has these. Any other column that a file lacks was added after it was written.
REQUIRED_COLUMNS = ("id", "status", "N_max", "solver")
# What a partial folder holds.
UNFINISHED_FILE, JOURNAL = "results.h5", "journal"

# HDF5's chunk index has no checksum, and a chunk that it has lost reads as the fill value. So that is one
# which is never stored: by kind of dtype, a NaN of our own, an impossible flag and an impossible offset.
NEVER_WRITTEN: dict[str, Any] = {
    "f": np.uint64(0x7FF8_0000_0000_CF57).view(np.float64),
    "u": np.uint8(255),
    "i": np.int64(-1),
}

# An HDF5 string ends at its first NUL, so one inside a text takes the two-byte form of "modified UTF-8".
_STORED_NUL = b"\xc0\x80"


def encode_text(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass").replace(b"\0", _STORED_NUL)


def decode_text(stored: bytes) -> str:
    return stored.replace(_STORED_NUL, b"\0").decode("utf-8", "surrogatepass")


def decode_texts(stored: AnyArray) -> AnyArray:
    """An object array of str. Equal texts share one object, which keeps a million statuses small."""
    items = stored.tolist()
    distinct = list(set(items))
    try:
        texts = b"\0".join(distinct).decode("utf-8").split("\0")
    except UnicodeDecodeError:
        texts = []
    if len(texts) != len(distinct):
        texts = [decode_text(item) for item in distinct]
    decoded = dict(zip(distinct, texts, strict=True))
    return np.fromiter(map(decoded.__getitem__, items), dtype=object, count=len(items))


def extra_dataset(number: int) -> str:
    """Users' headings need not be valid HDF5 names, so their columns are numbered."""
    return f"extra/column_{number}"
