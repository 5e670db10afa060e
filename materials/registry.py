"""Every built-in part, by the slot of a model that it fills."""

from materials.concrete import calibrated as calibrated_concrete
from materials.concrete import han as han_concrete
from materials.concrete import mander
from materials.concrete import sakino as sakino_concrete
from materials.part import Part
from materials.rules import beta_c, bow, pressure, size_factor
from materials.steel import calibrated, elastic_plastic, han, rasmussen, sakino, yun_gardner

LAW_SLOTS = ("steel", "concrete")


def _by_name(*parts: Part) -> dict[str, Part]:
    return {part.name: part for part in parts}


PARTS = {
    "steel": _by_name(
        calibrated.CALIBRATED,
        elastic_plastic.ELASTIC_PLASTIC,
        han.HAN,
        elastic_plastic.LIANG,
        sakino.SAKINO,
        yun_gardner.YUN_GARDNER,
        rasmussen.RASMUSSEN,
    ),
    "concrete": _by_name(
        calibrated_concrete.CALIBRATED,
        han_concrete.HAN,
        mander.MANDER,
        sakino_concrete.SAKINO,
    ),
    "pressure": _by_name(pressure.ZHOU, pressure.LIANG, pressure.HU, pressure.NONE),
    "beta_c": _by_name(beta_c.HU, beta_c.LIANG, beta_c.NONE),
    "size_factor": _by_name(size_factor.ZHOU, size_factor.LIANG, size_factor.NONE),
    "bow": _by_name(bow.THOUSANDTH, bow.CALIBRATED),
}
