"""The figure of docs/how-to/batches.md."""

from pathlib import Path

import cfst
from cfst_fibre.specimens.specimen import Specimen

STUDY = Path(__file__).parents[2] / "examples" / "slenderness-grid.toml"


def generate(figures: Path, database: list[Specimen] | None) -> dict[str, str]:
    cfst.sweep(STUDY, curves=False).plot().savefig(figures / "sweep-grid.png", dpi=100)
    return {}
