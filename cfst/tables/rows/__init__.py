"""Stage 5: which rows are specimens, and their cells as a Batch."""

from typing import Any

# Until cfst.batch reads chunks.
RawRow = Any
read_rows = iter
