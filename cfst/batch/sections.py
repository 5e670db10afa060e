"""A section of polygons as text, since it fits no column of the case table."""

import hashlib
import json
from typing import Any

import numpy as np

from cfst_common.errors import CfstError
from cfst_fibre.sections.section import Section
from cfst_materials.law import StressStrain

_COMPRESSIVE = np.geomspace(1e-5, 0.02, 400)
_PROBED_STRAINS = np.concatenate([-_COMPRESSIVE, _COMPRESSIVE])


def describe_section(section: Section) -> str:
    """JSON with each polygon as WKT. A law appears by its name and a hash of its stresses."""
    used = {region.law for region in section.regions} | {bar.law for bar in section.bars}
    laws = {law: _described(law) for law in used}
    return json.dumps(
        {
            "regions": [
                {"name": r.name, "polygon": r.polygon.wkt, "law": laws[r.law]} for r in section.regions
            ],
            "bars": [
                {"name": b.name, "x": b.x, "y": b.y, "diameter": b.diameter, "law": laws[b.law]}
                for b in section.bars
            ],
            "unloading": section.unloading,
        },
        default=lambda number: number.item(),
    )


def _described(law: StressStrain) -> dict[str, Any]:
    try:
        # Single precision, so that machines whose `pow` differs in the last bit agree.
        stresses = hashlib.sha256(law(_PROBED_STRAINS).astype(np.float32).tobytes()).hexdigest()[:16]
    except CfstError:
        stresses = None
    return {"name": law.name, "material": law.material, "stresses_sha256": stresses}
