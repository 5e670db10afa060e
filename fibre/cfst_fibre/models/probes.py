"""The specimens on which users' laws are known. Changing them changes every stored fingerprint."""

from copy import copy
from functools import cache
from typing import Any

import numpy as np

from cfst_fibre.specimens.specimen import Specimen
from cfst_materials.tubes import estimated_fu

# (D, D/t, fy, fc, L/D, e/D), from thick and weak to thin and strong, and from stubs to slender members.
_SIZES = (
    (76.1, 9.7, 213.0, 14.3, 0.0, 0.0),
    (114.3, 23.9, 783.0, 147.0, 2.9, 0.0),
    (165.2, 36.7, 347.0, 41.3, 11.3, 0.0),
    (219.1, 53.3, 463.0, 67.9, 5.3, 0.19),
    (406.4, 83.1, 289.0, 97.1, 23.7, 0.73),
    (1016.0, 171.0, 571.0, 29.3, 41.9, 0.07),
)


@cache
def probe_specimens() -> tuple[Specimen, ...]:
    specimens = []
    for number, (D, slenderness, fy, fc, length, eccentricity) in enumerate(_SIZES):
        t = D / slenderness
        shared: dict[str, Any] = {"D": D, "t": t, "fy": fy, "fu": fy + 137, "fc": fc}
        shared |= {"L": length * D or None, "e": eccentricity * D}
        if number % 2:
            shared |= {"Es": 207_300.0, "Ec": 4_610 * fc**0.5, "forming": ("cold-formed", "welded")[D > 200]}
        others: list[dict[str, Any]] = [
            {"shape": "rectangular", "B": 0.63 * D},
            {"shape": "elliptical", "B": 0.57 * D},
            {"shape": "double-skin", "Di": 0.47 * D, "ti": 0.7 * t},
        ]
        shapes: list[dict[str, Any]] = [
            {"shape": "circular"},
            {"shape": "square", "r": number % 2 * 2 * t},
            others[number % 3],
        ]
        specimens += [Specimen(**shared, **shape) for shape in shapes]
    return tuple(specimens)


def as_laws_see(specimen: Specimen) -> Specimen:
    """A law may count on `fu`, which the solvers estimate where it is not given."""
    seen = copy(specimen)
    vars(seen)["fu"] = specimen.fu or estimated_fu(np.array(specimen.fy)).item()
    return seen
