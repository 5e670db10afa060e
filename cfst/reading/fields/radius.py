"""A bare r is the corner radius to us, and the share of recycled aggregate in many papers."""

import math

from cfst.reading.fields.layout import Doubt, Layout
from cfst.reading.fields.terms import SIZES
from cfst_common.cautions import Caution
from cfst_common.errors import InputError

MAY_BE_A_SHARE = Caution(
    "doubtful_member",
    "column {heading!r} is read as the corner radius, but looks like a percentage; "
    "give its unit, or say --map r= if it is no radius",
)

_LARGEST_USUAL_RADIUS = 5  # wall thicknesses; cold-formed tubes have two or three
_USUAL_PERCENTAGES = {*range(0, 101, 5), 33, 66, 67}
_ROUNDING = 0.005


def doubts_about_radius(layout: Layout) -> list[Doubt]:
    """Fractions are refused, as is 0 to 100 or past half a side. Other large round numbers are warned of."""
    radius, wall = layout.quantities.get("r"), layout.quantities["t"]
    if radius is None or radius.column.symbol not in ("r", "R") or radius.column.unit_text:
        return []
    values = {row: value for row, value in radius.column.values_by_row().items() if value}
    if not values or radius.unit_index is not None or (radius.stated and radius.unit.factor == 1):
        return []
    walls, halves = wall.column.values_by_row(), _half_sides(layout)
    if wall.inverse or wall.part:
        walls = {}
    if max(values.values()) <= 1 and not radius.stated:
        unusual = [row for row, value in values.items() if value < walls.get(row, math.inf) / 2]
        is_certain = True
    elif set(values.values()) <= _USUAL_PERCENTAGES:
        # Half a side is how some tables say that a tube is circular.
        unusual = [
            row
            for row, value in values.items()
            if value > _LARGEST_USUAL_RADIUS * walls.get(row, 0) * wall.unit.factor / radius.unit.factor
            and (layout.has("shape") or not math.isclose(value, halves.get(row, 0), rel_tol=_ROUNDING))
        ]
        too_large = any(values[row] > (1 + _ROUNDING) * halves.get(row, math.inf) for row in unusual)
        is_certain = too_large or {0, 100} <= set(radius.column.values)
    else:
        return []
    heading = radius.column.heading
    if unusual and is_certain:
        raise InputError(
            f"column {heading!r} does not suit a corner radius, and may be a share of recycled aggregate. "
            f'If it is the radius, say --map r="{heading}"; if not, --map r= (nothing)'
        )
    return [Doubt(radius.column.index, MAY_BE_A_SHARE.about(heading=heading))] if unusual else []


def _half_sides(layout: Layout) -> dict[int, float]:
    """Half the least side of each row of the sample, in the unit of r."""
    halves: dict[int, float] = {}
    for q in layout.numbers:
        if q.field in SIZES:
            for row, value in q.column.values_by_row().items():
                if value > 0:
                    half = value * q.unit.factor / layout.quantities["r"].unit.factor / 2
                    halves[row] = min(half, halves.get(row, math.inf))
    return halves
