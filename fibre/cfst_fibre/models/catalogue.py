"""The built-in models."""

from cfst_fibre.models.model import Model
from cfst_fibre.models.scatter import CALIBRATED_1, CALIBRATED_2
from cfst_materials.part import Part, by_family
from cfst_materials.registry import PARTS

DEFAULT = "calibrated"


def _parts(**chosen: str) -> dict[str, Part]:
    # A law that takes no rules keeps Liang's, in case the user swaps in one that does.
    names = {"pressure": "liang", "beta_c": "liang", "size_factor": "liang", "bow": "L/1000", **chosen}
    return {slot: PARTS[slot][name] for slot, name in names.items()}


_HAN = _parts(steel="han", concrete="han")
_ZHOU = _parts(steel="elastic-plastic", concrete="mander", pressure="zhou", beta_c="hu", size_factor="zhou")

_CALIBRATED = {
    name: Model(name, _parts(steel=name, concrete=name, bow=name), _base=name, _scatter=intervals)
    for name, intervals in {"calibrated-2": CALIBRATED_2, "calibrated-1": CALIBRATED_1}.items()
}

MODELS = {DEFAULT: _CALIBRATED["calibrated-2"], **_CALIBRATED} | {
    name: Model(name, parts, _base=name)
    for name, parts in {
        "han": _HAN,
        "han-2005": _parts(steel="han", concrete="han-2005"),
        "zhou": _ZHOU,
        "liang": _parts(steel="liang", concrete="mander"),
        "sakino": _parts(steel="sakino", concrete="sakino"),
        "zhou+han": _ZHOU | {slot: by_family(_ZHOU[slot], _HAN[slot]) for slot in ("steel", "concrete")},
    }.items()
}
