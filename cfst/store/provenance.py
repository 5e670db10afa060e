"""How a set of results was made, as the text attributes of its file."""

import json
from dataclasses import asdict

from cfst.version import __version__
from cfst_fibre.models.model import Model
from cfst_solvers.settings import Settings


def provenance_of(model: Model, settings: Settings) -> dict[str, str]:
    return {
        "program_version": __version__,
        "model": model.describe(),
        "settings": json.dumps(asdict(settings), default=lambda number: number.item()),
    }
