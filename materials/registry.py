"""Every built-in part, by the slot of a model that it fills."""

from materials.concrete import calibrated as calibrated_concrete
from materials.concrete import denavit_hajjar, kent_park, mander
from materials.concrete import han as han_concrete
from materials.concrete import sakino as sakino_concrete
from materials.part import Part
from materials.rules import beta_c, bow, pressure, size_factor
from materials.steel import calibrated, elastic_plastic, han, menegotto_pinto, rasmussen, sakino, yun_gardner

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
        menegotto_pinto.MENEGOTTO_PINTO,
    ),
    "concrete": _by_name(
        calibrated_concrete.CALIBRATED,
        han_concrete.HAN,
        han_concrete.HAN_2005,
        mander.MANDER,
        sakino_concrete.SAKINO,
        denavit_hajjar.DENAVIT_HAJJAR,
        kent_park.KENT_PARK,
    ),
    "pressure": _by_name(pressure.ZHOU, pressure.LIANG, pressure.HU, pressure.NONE),
    "beta_c": _by_name(beta_c.HU, beta_c.LIANG, beta_c.NONE),
    "size_factor": _by_name(size_factor.ZHOU, size_factor.LIANG, size_factor.NONE),
    "bow": _by_name(bow.THOUSANDTH, bow.CALIBRATED),
}
