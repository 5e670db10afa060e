"""The gallery: each snippet on its page is run, and draws the figure that is shown above it."""

import contextlib
import re
from pathlib import Path

from cfst_fibre.specimens.specimen import Specimen

_ENTRY = re.compile(r"\]\(figures/(gallery-[\w-]+\.png)\)\s+```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    names = {}
    with contextlib.chdir(figures.parents[1]):
        for name, code in _ENTRY.findall((figures.parent / "gallery.md").read_text(encoding="utf-8")):
            exec(code, names)
            names["figure"].savefig(figures / name, dpi=90)
    return {}
