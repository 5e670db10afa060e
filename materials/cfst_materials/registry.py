"""Every built-in part, by the slot of a model that it fills."""

from cfst_materials.concrete import calibrated_1 as concrete_1
from cfst_materials.concrete import calibrated_2 as concrete_2
from cfst_materials.concrete import denavit_hajjar, kent_park, mander
from cfst_materials.concrete import han as han_concrete
from cfst_materials.concrete import sakino as sakino_concrete
from cfst_materials.part import Part
from cfst_materials.rules import beta_c, bow, pressure, size_factor
from cfst_materials.steel import (
    calibrated_1,
    calibrated_2,
    elastic_plastic,
    han,
    menegotto_pinto,
    rasmussen,
    sakino,
    yun_gardner,
)

LAW_SLOTS = ("steel", "concrete")


def _by_name(*parts: Part) -> dict[str, Part]:
    return {part.name: part for part in parts}


PARTS = {
    "steel": _by_name(
        calibrated_2.CALIBRATED_2,
        calibrated_1.CALIBRATED_1,
        elastic_plastic.ELASTIC_PLASTIC,
        han.HAN,
        elastic_plastic.LIANG,
        sakino.SAKINO,
        yun_gardner.YUN_GARDNER,
        rasmussen.RASMUSSEN,
        menegotto_pinto.MENEGOTTO_PINTO,
    ),
    "concrete": _by_name(
        concrete_2.CALIBRATED_2,
        concrete_1.CALIBRATED_1,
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
    "bow": _by_name(bow.THOUSANDTH, bow.CALIBRATED_2, bow.CALIBRATED_1),
}
