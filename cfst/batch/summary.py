"""Moved to cfst.api.summary."""

from typing import Any

from cfst.api.summary import overview, remarks  # noqa: F401
from materials.units import SI


def describe(selection: Any, rows: int = 10, *, stored: bool = True) -> str:
    return overview(selection, rows, SI, stored=stored).text()
