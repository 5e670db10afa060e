"""The bibliography's list of measured programmes, copied from the credits that ship with the data."""

import re
from importlib.resources import files
from pathlib import Path

from cfst_fibre.specimens.specimen import Specimen


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    sources = (files("cfst") / "data/measured/SOURCES.md").read_text(encoding="utf-8")
    entries = re.findall(r"^## (\S+)\n+(.*?)\n+Used:", sources, re.DOTALL | re.MULTILINE)
    return {
        "measured-programmes": "\n".join(f"- `{name}`: {' '.join(text.split())}" for name, text in entries)
    }
