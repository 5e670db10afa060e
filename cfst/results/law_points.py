"""A law as points joined by straight lines, which is the form that other programs take."""

from collections.abc import Iterator, Mapping

import numpy as np

from cfst.results.tabular import Tables, Tabular
from cfst_common.arrays import Array
from cfst_common.errors import InputError, unknown_name
from cfst_common.sheet import Sheet
from cfst_common.units import Units, UnitsLike, get_units
from cfst_fibre.specimens.member import check_number
from cfst_materials.corners import corners
from cfst_materials.law import StressStrain
from cfst_materials.user.tabulate import TENSILE_REACH

_SIGNS = {"positive": 1, "negative": -1}


class LawPoints(Tabular):
    """The points of one law, or of each part's law in turn. It unpacks as `strain, stress`.

    Attributes:
        part: the part that each point belongs to, such as "steel".
        strain: rising within each part.
        stress: in the units that were asked for.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> strain, stress = cfst.laws(tube).steel.points()
    """

    _file_units = "si"

    def __init__(self, parts: Mapping[str, tuple[Array, Array]], title: str, units: UnitsLike) -> None:
        self.part = np.repeat(list(parts), [len(strain) for strain, _ in parts.values()])
        self.strain, self._stress = np.concatenate(list(parts.values()), axis=1)
        self.stress = get_units(units).outward(self._stress, "MPa")
        self._title, self._default_units = title, units

    def __iter__(self) -> Iterator[Array]:
        return iter((self.strain, self.stress))

    def _sheet(self) -> Sheet:
        part = {"part": self.part} if self.part[0] != self.part[-1] else {}
        columns = part | {"strain": self.strain, "stress": self._stress}
        return Sheet(columns, {"stress": "MPa"}, title=self._title)

    def _tables(self) -> Tables:
        return {"points": self._sheet}

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        return [self._sheet().head(max_rows)]


def points_of(
    laws: Mapping[str, StressStrain], max_strain: float, tolerance: float, compression: str, units: UnitsLike
) -> LawPoints:
    for name, value, low, high in (
        ("max_strain", max_strain, 1e-4, TENSILE_REACH),
        ("tolerance", tolerance, 1e-6, 0.1),
    ):
        check_number(name, value)
        if not low <= value <= high:
            raise InputError(f"{name} = {value:g} must lie between {low:g} and {high:g} (a ratio, not %)")
    if compression not in _SIGNS:
        raise unknown_name("sign of compression", compression, _SIGNS)
    parts = {
        part: corners(law._tabulate(max(max_strain, 0.02)), max_strain, tolerance, _SIGNS[compression])
        for part, law in laws.items()
    }
    title = f"Stress–strain points, within {100 * tolerance:g} %; compression is {compression}"
    return LawPoints(parts, title, units)
